//! One pass over the terrain and the initial water, which keeps only their outlines.

use std::collections::HashSet;

use ndarray::{Array2, ArrayView1};

use super::channel::Trenches;
use super::regions::Regions;
use crate::model::{CrestLine, Field, InitialWater, Layout, Model, Point, StructureKind};

/// More outline than this would take too much memory to look into.
const MOST_PIECES: usize = 6_000_000;
/// The water in a ditch is no deeper than this, m.
const PUDDLE: f64 = 0.25;
/// Rows on each side of a band that its pixels are compared with.
const MARGIN: usize = 3;

/// A pixel's side that faces no-data or the raster's edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rim {
    /// Column and row.
    pub pixel: [u32; 2],
    /// The step to the outside.
    pub outward: [i8; 2],
    pub bed: f32,
    /// At the start.
    pub depth: f32,
}

pub(super) struct Ground {
    pub layout: Layout,
    pub land: Regions,
    pub voids: Regions,
    /// Under a level that is the same everywhere; else empty.
    pub ponds: Regions,
    /// The parts of those that are more than puddles.
    pub deeps: Regions,
    pub trenches: Trenches,
    pub rim: Vec<Rim>,
    /// The first pixel whose height is exactly 0, as its column and row.
    pub zero: Option<[usize; 2]>,
    /// The least and the greatest of the other heights, m.
    pub heights: [f64; 2],
}

impl Rim {
    pub fn inside(&self) -> [usize; 2] {
        self.pixel.map(|at| at as usize)
    }

    pub fn outside(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.inside()[axis].wrapping_add_signed(self.outward[axis].into()))
    }

    pub fn midpoint(&self, layout: &Layout) -> Point {
        let along =
            |axis: usize| f64::from(self.pixel[axis]) + 0.5 + 0.5 * f64::from(self.outward[axis]);
        layout.to_map([0, 1].map(along))
    }
}

impl Ground {
    /// `None` where the outlines are too many to hold, or a file has become unreadable.
    pub fn of(model: &Model) -> Option<Self> {
        let layout = model.layout;
        let mut ground = Self {
            layout,
            land: Regions::by_sides(),
            voids: Regions::by_corners(),
            ponds: Regions::by_sides(),
            deeps: Regions::by_sides(),
            trenches: Trenches::new(),
            rim: Vec::new(),
            zero: None,
            heights: [f64::INFINITY, f64::NEG_INFINITY],
        };
        let water = &model.initial.water;
        let (InitialWater::Depth(field) | InitialWater::Level(field)) = water;
        let pond = match water {
            InitialWater::Level(Field::Uniform(level)) => Some((*level, dikes(model, *level))),
            _ => None,
        };
        let band = ((1 << 19) / layout.columns).max(8 * MARGIN);
        for first in (0..layout.rows).step_by(band) {
            let rows = first..(first + band).min(layout.rows);
            let held = first.saturating_sub(MARGIN)..(rows.end + MARGIN).min(layout.rows);
            let bed = model.bed.read_rows(&layout, held.clone()).ok()?;
            let initial = field.read_rows(&layout, rows.clone()).ok()?;
            for row in rows {
                let (index, line) = (row - held.start, bed.row(row - held.start));
                ground.land.push_row(line.iter().map(|bed| !bed.is_nan()));
                ground.voids.push_row(line.iter().map(|bed| bed.is_nan()));
                if let Some((level, dikes)) = &pond {
                    let under = |depth: f64| {
                        line.iter().enumerate().map(move |(column, bed)| {
                            level - bed > depth && !dikes.contains(&[column, row])
                        })
                    };
                    ground.ponds.push_row(under(0.0));
                    ground.deeps.push_row(under(PUDDLE));
                }
                ground.add_heights(line, row);
                ground.trenches.push_row(&bed, index, row);
                ground.add_rim(&bed, [index, row], water, initial.row(row - first));
            }
            let regions = [
                &ground.land,
                &ground.ponds,
                &ground.deeps,
                &ground.trenches.regions,
            ];
            if ground.rim.len() + regions.map(Regions::run_count).iter().sum::<usize>()
                > MOST_PIECES
            {
                return None;
            }
        }
        Some(ground)
    }

    fn add_heights(&mut self, line: ArrayView1<f64>, row: usize) {
        for (column, &height) in line.indexed_iter() {
            if height == 0.0 {
                self.zero.get_or_insert([column, row]);
            } else {
                self.heights = [self.heights[0].min(height), self.heights[1].max(height)];
            }
        }
    }

    /// `row` is the one at `index` in `bed`.
    fn add_rim(
        &mut self,
        bed: &Array2<f64>,
        [index, row]: [usize; 2],
        water: &InitialWater,
        initial: ArrayView1<f64>,
    ) {
        let beside =
            [index.wrapping_sub(1), index + 1].map(|at| (at < bed.nrows()).then(|| bed.row(at)));
        let line = bed.row(index);
        for (column, &height) in line.indexed_iter().filter(|it| !it.1.is_nan()) {
            let around = [
                ([-1, 0], line.get(column.wrapping_sub(1)).copied()),
                ([1, 0], line.get(column + 1).copied()),
                ([0, -1], beside[0].map(|line| line[column])),
                ([0, 1], beside[1].map(|line| line[column])),
            ];
            for (outward, _) in around.into_iter().filter(|it| it.1.is_none_or(f64::is_nan)) {
                self.rim.push(Rim {
                    pixel: [column as u32, row as u32],
                    outward,
                    bed: height as f32,
                    depth: water.depth(initial[column], height) as f32,
                });
            }
        }
    }

    /// The region of `regions` at a place on the map, or within `reach` pixels of it.
    pub fn region_near(&self, regions: &Regions, place: Point, reach: usize) -> Option<usize> {
        let [column, row] = self.layout.to_grid(place).map(|at| at as usize);
        [0, 1, reach].into_iter().find_map(|distance| {
            let around = |middle: usize| middle.saturating_sub(distance)..=middle + distance;
            around(row).find_map(|row| around(column).find_map(|column| regions.at([column, row])))
        })
    }
}

/// The pixels under the weirs that stand above `level`.
fn dikes(model: &Model, level: f64) -> HashSet<[usize; 2]> {
    let (layout, mut pixels) = (&model.layout, HashSet::new());
    let parts = model.structures.iter().flat_map(|it| match &it.kind {
        StructureKind::Weir(weir) => &weir.parts[..],
        _ => &[],
    });
    for CrestLine { line, crest } in parts {
        for (ends, crests) in line.windows(2).zip(crest.windows(2)) {
            let [from, to] = [ends[0], ends[1]].map(|end| layout.to_grid(end));
            let length = (to[0] - from[0]).hypot(to[1] - from[1]);
            let steps = (2.0 * length).clamp(1.0, 4e6).ceil();
            let on_line = (0..=steps as usize).map(|step| {
                [0, 1].map(|axis| {
                    (from[axis] + (to[axis] - from[axis]) * step as f64 / steps) as usize
                })
            });
            pixels.extend(on_line.filter(|_| crests[0].min(crests[1]) > level));
        }
    }
    pixels
}
