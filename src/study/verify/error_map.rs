//! The estimated errors of the peak level at each pixel.

use std::collections::BTreeMap;
use std::ops::Range;

use ndarray::Array2;

use super::refinement::{COARSENING, OtherCells, Runs};
use crate::model::{Model, ReadError};
use crate::output::map::{Atlas, Layer, Overview, Palette, Ramp};
use crate::output::units::Units;
use crate::output::{Contents, Quantity};
use crate::scenario::{Pixels, block_means};
use crate::study::maps::Band;
use crate::study::runner::Mapped;

pub(super) const CONTENTS: Contents = Contents {
    stem: "verify",
    quantities: &[
        Quantity::fixed(
            "step_error",
            "error of the peak level from the time step",
            "m",
        ),
        Quantity::fixed(
            "grid_error",
            "error of the peak level from the cell size",
            "m",
        ),
    ],
};

/// Counts of values by the leading bits of their floats, which keeps them to 1 %.
#[derive(Default)]
pub(super) struct Histogram(BTreeMap<u32, u64>);

impl Histogram {
    fn add(&mut self, value: f64) {
        *self.0.entry((value as f32).to_bits() >> 16).or_default() += 1;
    }

    /// The value that `share` of all do not exceed; 0 if there are none.
    pub fn quantile(&self, share: f64) -> f64 {
        let mut wanted = share * self.0.values().sum::<u64>() as f64;
        let found = self.0.iter().find(|(_, count)| {
            wanted -= **count as f64;
            wanted <= 0.0
        });
        found.map_or(0.0, |(bits, _)| f32::from_bits(bits << 16).into())
    }
}

pub(super) struct ErrorMap<'a> {
    model: &'a Model,
    flood_depth: f64,
    pub runs: &'a Runs<Mapped>,
    pub cells: OtherCells,
    /// Over the ground that the given run floods.
    pub depths: Histogram,
    pub step_errors: Histogram,
    pub grid_errors: Histogram,
    /// What each run floods, m².
    pub areas: Runs<f64>,
}

pub(super) struct Layers {
    pub ground: Overview,
    pub step: Layer,
    pub grid: Layer,
    pub level: Layer,
}

impl<'a> ErrorMap<'a> {
    pub fn new(
        model: &'a Model,
        flood_depth: f64,
        runs: &'a Runs<Mapped>,
        cells: OtherCells,
    ) -> Result<Self, ReadError> {
        let area = |run: &Mapped| run.peaks.flooded_area(&model.layout, flood_depth);
        let other_pixels = cells.pixels.layout(&model.layout);
        Ok(Self {
            model,
            flood_depth,
            runs,
            cells,
            depths: Histogram::default(),
            step_errors: Histogram::default(),
            grid_errors: Histogram::default(),
            areas: Runs {
                given: area(&runs.given)?,
                half_step: area(&runs.half_step)?,
                quarter_step: area(&runs.quarter_step)?,
                other_cells: runs
                    .other_cells
                    .peaks
                    .flooded_area(&other_pixels, flood_depth)?,
            },
        })
    }

    /// The runs share their ground, so depths differ as levels do, and dry ground needs no care.
    pub fn band(&mut self, rows: Range<usize>) -> Result<Band, ReadError> {
        let layout = &self.model.layout;
        let given = self.runs.given.peaks.band(layout, rows.clone())?;
        let read = |run: &Mapped| run.peaks.depths(layout, rows.clone());
        let grids = Runs {
            given: given.depth,
            half_step: read(&self.runs.half_step)?,
            quarter_step: read(&self.runs.quarter_step)?,
            other_cells: match self.cells.pixels {
                Pixels::Given => read(&self.runs.other_cells)?,
                Pixels::Merged => self.unmerged(rows.clone())?,
                Pixels::Split => {
                    let (fine, parts) = (
                        Pixels::Split.layout(layout),
                        COARSENING * rows.start..COARSENING * rows.end,
                    );
                    block_means(
                        &self.runs.other_cells.peaks.depths(&fine, parts)?,
                        COARSENING,
                    )
                }
            },
        };
        let [mut step, mut grid] = [(); 2].map(|()| Array2::from_elem(grids.given.dim(), f64::NAN));
        for (at, _) in grids.given.indexed_iter() {
            let depths = grids.map(|grid| grid[at]);
            let floods = depths.map(|&depth| depth >= self.flood_depth);
            if floods.given || floods.quarter_step || floods.other_cells {
                (step[at], grid[at]) = (depths.step_error(), depths.grid_error(&self.cells));
            }
            if floods.given {
                self.depths.add(depths.given);
                self.step_errors.add(step[at]);
                self.grid_errors.add(grid[at]);
            }
        }
        Ok(Band {
            stored: vec![step, grid],
            shown: vec![given.level, self.model.bed.read_rows(layout, rows)?],
            importance: grids.given,
        })
    }

    /// The run on merged pixels, on the given ones: each has its own depth at the half step, and
    /// what the merged pixel has more than the mean of its parts.
    fn unmerged(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let (layout, blocks) = (
            &self.model.layout,
            rows.start / COARSENING..rows.end.div_ceil(COARSENING),
        );
        let whole = COARSENING * blocks.start..layout.rows.min(COARSENING * blocks.end);
        let fine = self.runs.half_step.peaks.depths(layout, whole.clone())?;
        let merged = self
            .runs
            .other_cells
            .peaks
            .depths(&self.cells.pixels.layout(layout), blocks)?;
        let excess = merged - block_means(&fine, COARSENING);
        Ok(Array2::from_shape_fn(
            (rows.len(), layout.columns),
            |(row, column)| {
                let at = [row + rows.start - whole.start, column];
                fine[at] + excess[at.map(|index| index / COARSENING)]
            },
        ))
    }
}

impl Layers {
    /// Both errors get the same classes, set by the `tolerance`.
    pub fn new(atlas: &Atlas, units: Units, tolerance: f64) -> Self {
        let ([step, grid, level, ground], unit) = (atlas.grids(), units.height());
        let starts = [0.0, 0.2, 0.5, 1.0, 2.0, 5.0].map(|share| share * tolerance / unit.size);
        let colours = |title: &str, _: &Overview| Ramp::starting_at(title, Palette::SPEED, &starts);
        Self {
            ground,
            level: Layer::of_levels("Peak level", level.within(&step), unit),
            step: Layer::new("Error from the step", step, unit, colours),
            grid: Layer::new("Error from the cells", grid, unit, colours),
        }
    }
}
