//! What one pass over the maxima finds: peaks, areas, and water against the model's rim.

use std::collections::HashSet;

use ndarray::Array2;
use serde::Serialize;

use crate::model::{Layout, Model, Point};
use crate::simulation::{Maxima, SnappedLines};

/// Water less deep than this, m, against a wall is not worth a warning.
const PILED_DEPTH: f64 = 0.1;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(super) struct Peak {
    pub value: f64,
    pub at: Option<Point>,
}

impl Peak {
    fn consider(&mut self, value: f64, at: impl FnOnce() -> Point) {
        if value > self.value {
            (self.value, self.at) = (value, Some(at()));
        }
    }
}

/// A pixel on the model's outline, with the depth that a flood brought to it.
#[derive(Clone, Copy, Debug)]
struct RimPixel {
    column: usize,
    row: usize,
    flooded_to: f64,
}

/// Water that reached one side of the model and found it closed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pile {
    pub side: &'static str,
    /// m.
    pub length: f64,
    pub deepest: Peak,
}

#[derive(Clone, Debug)]
pub(super) struct Inundation {
    layout: Layout,
    pub depth: Peak,
    pub speed: Peak,
    /// The depth, m, from which ground counts in the headline area, and the pixels that had it.
    pub headline_depth: f64,
    pub headline_pixels: u64,
    /// Pixels that were never flooded, then those in each hazard class.
    pixels: [u64; 7],
    /// The outermost pixel of each row to the west and east, and of each column to the south
    /// and north. The walls of buildings lie inside these.
    rim: [Vec<Option<RimPixel>>; 4],
}

impl Inundation {
    pub fn new(layout: Layout, headline_depth: f64) -> Self {
        let (rows, columns) = (layout.rows, layout.columns);
        Self {
            layout,
            depth: Peak::default(),
            speed: Peak::default(),
            headline_depth,
            headline_pixels: 0,
            pixels: [0; 7],
            rim: [rows, rows, columns, columns].map(|count| vec![None; count]),
        }
    }

    /// Takes in the bands, south first.
    pub fn add(&mut self, first_row: usize, maxima: &Maxima, hazard: &Array2<f64>) {
        let [west, east, south, north] = &mut self.rim;
        for (at @ (index, column), &depth) in maxima.depth.indexed_iter() {
            if depth.is_nan() {
                continue;
            }
            let row = first_row + index;
            let centre = || self.layout.centre(column, row);
            self.depth.consider(depth, centre);
            self.speed.consider(maxima.speed[at], centre);
            self.pixels[hazard[at] as usize] += 1;
            self.headline_pixels += u64::from(hazard[at] > 0.0 && depth >= self.headline_depth);
            // Water that lay against a wall at the start was put there on purpose.
            let flooded_to = if maxima.arrival_time[at] > 0.0 {
                depth
            } else {
                0.0
            };
            let pixel = RimPixel {
                column,
                row,
                flooded_to,
            };
            west[row].get_or_insert(pixel);
            south[column].get_or_insert(pixel);
            (east[row], north[column]) = (Some(pixel), Some(pixel));
        }
    }

    /// m² that were never flooded, then m² in each hazard class.
    pub fn areas(&self) -> [f64; 7] {
        let [dx, dy] = self.layout.ground_spacing();
        self.pixels.map(|count| count as f64 * dx * dy)
    }

    pub fn flooded_pixels(&self) -> u64 {
        self.pixels[1..].iter().sum()
    }

    pub fn flooded_area(&self) -> f64 {
        self.areas()[1..].iter().sum()
    }

    /// Whether the terrain is a river's channel alone, cut out along its banks: a long, thin strip
    /// between no-data, most of which is under water.
    pub fn is_bare_channel(&self) -> bool {
        let Layout { columns, rows, .. } = self.layout;
        let is_cut = |it: &&RimPixel| {
            (1..columns - 1).contains(&it.column) && (1..rows - 1).contains(&it.row)
        };
        let outline = self.rim.iter().flatten().flatten().filter(is_cut).count() as u64;
        let area = self.pixels[0] + self.flooded_pixels();
        // A strip that is 23 times as long as it is wide has this outline.
        outline * outline > 100 * area && 2 * self.flooded_pixels() > area
    }

    pub fn piles(&self, model: &Model, snapped: &SnappedLines) -> Vec<Pile> {
        let cells = self.layout.coarsened(model.pixels_per_cell);
        let mut open = HashSet::new();
        for &end in snapped.boundaries.iter().flatten().flatten() {
            let [x, y] = cells.to_grid(end).map(|at| at.round() as i64);
            open.extend([(x, y), (x - 1, y), (x, y - 1), (x - 1, y - 1)]);
        }
        let [across, up] = model.pixels_per_cell;
        let is_closed = |pixel: &&RimPixel| {
            !open.contains(&((pixel.column / across) as i64, (pixel.row / up) as i64))
        };
        let [dx, dy] = self.layout.ground_spacing();
        let sides = [("west", dy), ("east", dy), ("south", dx), ("north", dx)];
        let pile = |(pixels, (side, width)): (&Vec<Option<RimPixel>>, _)| {
            let (mut length, mut deepest) = (0.0, Peak::default());
            let deep = pixels
                .iter()
                .flatten()
                .filter(|p| p.flooded_to >= PILED_DEPTH);
            for pixel in deep.filter(is_closed) {
                length += width;
                deepest.consider(pixel.flooded_to, || {
                    self.layout.centre(pixel.column, pixel.row)
                });
            }
            (length > 0.0).then_some(Pile {
                side,
                length,
                deepest,
            })
        };
        self.rim.iter().zip(sides).filter_map(pile).collect()
    }
}
