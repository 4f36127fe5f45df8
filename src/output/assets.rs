//! The worst that the flood brought to each building, road or other asset.

use std::ops::Range;

use ndarray::Array2;

use super::settings::Asset;
use super::sheet::Sheet;
use super::units::Dimension::{Fixed, Length, Speed};
use crate::input::{Extent, Geometry, Zones};
use crate::model::{Layout, Point, RowSource};
use crate::simulation::Maxima;

pub(super) const NAME: &str = "assets.csv";

/// Over an asset's pixels. Every value is NaN for one that lies outside the model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exposure {
    pub depth: f64,
    pub level: f64,
    pub speed: f64,
    /// The earliest; NaN if it was never flooded.
    pub arrival_time: f64,
    pub hazard: f64,
}

pub(super) struct Exposures<'a> {
    pub assets: &'a [Asset],
    pub found: Vec<Exposure>,
    /// Around each asset, in map coordinates.
    extents: Vec<Extent>,
    layout: Layout,
}

impl<'a> Exposures<'a> {
    pub fn new(assets: &'a [Asset], layout: Layout) -> Self {
        let unknown = Exposure {
            depth: f64::NAN,
            level: f64::NAN,
            speed: f64::NAN,
            arrival_time: f64::NAN,
            hazard: f64::NAN,
        };
        let extent = |asset: &Asset| {
            let corners = asset.parts.iter().flat_map(vertices).flatten().copied();
            Extent::around(corners).expect("an asset has a vertex")
        };
        Self {
            assets,
            found: vec![unknown; assets.len()],
            extents: assets.iter().map(extent).collect(),
            layout,
        }
    }

    pub fn add(&mut self, first_row: usize, maxima: &Maxima, hazard: &Array2<f64>) {
        let band = [
            0..self.layout.columns,
            first_row..first_row + hazard.nrows(),
        ];
        for ((asset, extent), worst) in self.assets.iter().zip(&self.extents).zip(&mut self.found) {
            let [low, high] = [extent.min, extent.max].map(|at| self.layout.to_grid(at));
            let window = [0, 1].map(|axis| {
                let first = ((low[axis] - 1.0) as usize).max(band[axis].start);
                first..((high[axis] + 2.0) as usize).min(band[axis].end)
            });
            if window.iter().any(Range::is_empty) {
                continue;
            }
            for part in &asset.parts {
                visit_pixels(part, &self.layout, &window, &mut |[column, row]| {
                    let at = [row - first_row, column];
                    improve(&mut worst.depth, maxima.depth[at], f64::gt);
                    improve(&mut worst.level, maxima.water_level[at], f64::gt);
                    improve(&mut worst.speed, maxima.speed[at], f64::gt);
                    improve(&mut worst.arrival_time, maxima.arrival_time[at], f64::lt);
                    improve(&mut worst.hazard, hazard[at], f64::gt);
                });
            }
        }
    }

    /// The middle of the rectangle around each asset.
    pub fn centres(&self) -> impl Iterator<Item = Point> {
        let centre = |extent: &Extent| [0, 1].map(|k| 0.5 * (extent.min[k] + extent.max[k]));
        self.extents.iter().map(centre)
    }

    pub fn sheet(&self) -> Sheet {
        let rows = self.assets.iter().zip(self.centres()).zip(&self.found);
        let rows = rows.map(|((asset, centre), at)| {
            let values = [at.depth, at.level, at.speed, at.arrival_time, at.hazard];
            (asset.name.clone(), [&centre[..], &values].concat())
        });
        Sheet {
            key: "asset",
            columns: &[
                ("x", Fixed),
                ("y", Fixed),
                ("max_depth", Length),
                ("max_water_level", Length),
                ("max_speed", Speed),
                ("arrival_time", Fixed),
                ("hazard", Fixed),
            ],
            rows: rows.collect(),
        }
    }
}

fn improve(kept: &mut f64, value: f64, is_worse: fn(&f64, &f64) -> bool) {
    if kept.is_nan() || is_worse(&value, kept) {
        *kept = value;
    }
}

fn vertices(shape: &Geometry) -> Vec<&[Point]> {
    match shape {
        Geometry::Point(point) => vec![std::slice::from_ref(point)],
        Geometry::Line { vertices, .. } => vec![vertices],
        Geometry::Polygon(polygon) => polygon.rings.iter().map(Vec::as_slice).collect(),
    }
}

/// Visits the pixels of a shape that lie in the `window` of columns and rows, some more than once.
///
/// A polygon has the pixels on both sides of its walls as well, since a building that is raised in
/// the terrain, or cut out of it, has no water inside.
fn visit_pixels(
    shape: &Geometry,
    layout: &Layout,
    window: &[Range<usize>; 2],
    visit: &mut impl FnMut([usize; 2]),
) {
    let mut visit_at = |grid: [f64; 2]| {
        let pixel = grid.map(|at| at as usize);
        if (0..2).all(|axis| grid[axis] >= 0.0 && window[axis].contains(&pixel[axis])) {
            visit(pixel);
        }
    };
    let mut walk = |ends: [Point; 2], offsets: &[[f64; 2]]| {
        for [x, y] in places_along(ends.map(|end| layout.to_grid(end)), window) {
            offsets
                .iter()
                .for_each(|[dx, dy]| visit_at([x + dx, y + dy]));
        }
    };
    match shape {
        Geometry::Point(point) => visit_at(layout.to_grid(*point)),
        Geometry::Line { vertices, .. } => {
            (vertices.windows(2)).for_each(|ends| walk([ends[0], ends[1]], &[[0.0; 2]]));
        }
        Geometry::Polygon(polygon) => {
            const AROUND: [[f64; 2]; 4] = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]];
            for ring in &polygon.rings {
                let walls = ring.iter().zip(ring.iter().cycle().skip(1));
                walls.for_each(|(&from, &to)| walk([from, to], &AROUND));
            }
            let corner = window.each_ref().map(|span| span.start as f64);
            let part = Layout {
                columns: window[0].len(),
                rows: window[1].len(),
                origin: layout.to_map(corner),
                ..*layout
            };
            let zones = Zones::new(part, [(polygon.clone(), 1.0)]).read_rows(0..part.rows);
            for ((row, column), zone) in zones.unwrap_or_default().indexed_iter() {
                if !zone.is_nan() {
                    visit_at([corner[0] + column as f64, corner[1] + row as f64]);
                }
            }
        }
    }
}

/// Places a quarter of a pixel apart on the part of a segment that is within a pixel of `window`.
/// They do not depend on the window, so no result depends on the bands.
fn places_along(
    [from, to]: [[f64; 2]; 2],
    window: &[Range<usize>; 2],
) -> impl Iterator<Item = [f64; 2]> {
    let change = [0, 1].map(|axis| to[axis] - from[axis]);
    let count = (4.0 * change[0].hypot(change[1])).ceil().max(1.0);
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for axis in (0..2).filter(|&axis| change[axis] != 0.0) {
        let sides = [
            window[axis].start as f64 - 1.0,
            window[axis].end as f64 + 1.0,
        ];
        let [a, b] = sides.map(|side| (side - from[axis]) / change[axis]);
        (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
    }
    let steps = (enters * count) as u64..=(leaves * count) as u64;
    steps.map(move |step| [0, 1].map(|axis| from[axis] + change[axis] * step as f64 / count))
}
