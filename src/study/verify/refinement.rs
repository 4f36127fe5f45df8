//! The runs of a verification, and Richardson's estimate of the error from their differences.

use toml_edit::Array;

use crate::model::Model;
use crate::scenario::Pixels;
use crate::scenario::study::Change;

/// Pixels along the side of a coarser cell, and parts along that of a split pixel.
pub(super) const COARSENING: usize = 2;

/// Something of each of the four runs.
#[derive(Clone, Copy, Debug)]
pub(super) struct Runs<T> {
    /// The scenario as it stands.
    pub given: T,
    /// With each of its steps cut in two, and in four.
    pub half_step: T,
    pub quarter_step: T,
    /// On other cells, with the half steps.
    pub other_cells: T,
}

impl<T> Runs<T> {
    pub fn map<'a, U>(&'a self, mut change: impl FnMut(&'a T) -> U) -> Runs<U> {
        Runs {
            given: change(&self.given),
            half_step: change(&self.half_step),
            quarter_step: change(&self.quarter_step),
            other_cells: change(&self.other_cells),
        }
    }
}

impl Runs<f64> {
    /// How far the given run is from the limit of short steps.
    ///
    /// What is left after the quarter step is taken to be the last change again. That is exact at
    /// first order, and makes the estimate an eighth too large at second.
    pub fn step_error(&self) -> f64 {
        (self.given - (2.0 * self.quarter_step - self.half_step)).abs()
    }

    /// How far it is from the limit of small cells.
    pub fn grid_error(&self, cells: &OtherCells) -> f64 {
        cells.error_per_change() * (self.other_cells - self.half_step).abs()
    }
}

/// Cells of about half the size, or of twice the size.
#[derive(Clone, Copy, Debug)]
pub(super) struct OtherCells {
    /// Along x and y, m.
    pub size: [f64; 2],
    /// Their size over that of the given ones.
    ratio: f64,
    /// Other pixels make them flat cells, as the given ones then are.
    pub pixels: Pixels,
}

impl OtherCells {
    pub fn finer(model: &Model) -> Self {
        match model.pixels_per_cell {
            [1, 1] => Self {
                size: Pixels::Split.layout(&model.layout).ground_spacing(),
                ratio: 0.5,
                pixels: Pixels::Split,
            },
            given => Self::of(model, given.map(|count| (count / 2).max(1))),
        }
    }

    /// For a model whose cells are its pixels.
    pub fn coarser(model: &Model) -> Self {
        Self::of(model, [COARSENING; 2])
    }

    fn of(model: &Model, pixels: [usize; 2]) -> Self {
        let given = model.pixels_per_cell;
        let ratios = [0, 1].map(|axis| pixels[axis] as f64 / given[axis] as f64);
        Self {
            size: model.layout.coarsened(pixels).ground_spacing(),
            ratio: ratios[0].min(ratios[1]),
            pixels: Pixels::Given,
        }
    }

    pub fn are_finer(&self) -> bool {
        self.ratio < 1.0
    }

    /// What the scenario's keys need for them.
    pub fn changes(&self) -> Vec<Change> {
        let size = Change::new("grid.cell_size", Array::from_iter(self.size));
        Vec::from_iter((self.pixels == Pixels::Given).then_some(size))
    }

    /// An error of order p changes by `|ratioᵖ − 1|` of itself. The scheme is of second order in
    /// smooth flow and of first at fronts and on rough ground, so this is the geometric mean.
    fn error_per_change(&self) -> f64 {
        1.0 / ((self.ratio - 1.0) * (self.ratio.powi(2) - 1.0)).sqrt()
    }
}

/// The ends of steps that are each cut into `parts`.
pub(super) fn subdivided(ends: &[f64], parts: u32) -> Vec<f64> {
    let steps = [0.0].iter().chain(ends).zip(ends);
    Vec::from_iter(steps.flat_map(|(start, end)| {
        let left = (0..parts).rev().map(f64::from);
        left.map(move |left| end - (end - start) * left / f64::from(parts))
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_of_first_and_second_order_are_found_within_a_factor_of_two() {
        for order in [1.0, 1.5, 2.0] {
            for ratio in [1.0 / 3.0, 0.4, 0.5, 2.0_f64] {
                let level = |step: f64, cell: f64| 10.0 + 0.3 * step.powf(order) - cell.powf(order);
                let runs = Runs {
                    given: level(1.0, 1.0),
                    half_step: level(0.5, 1.0),
                    quarter_step: level(0.25, 1.0),
                    other_cells: level(0.5, ratio),
                };
                let size = [1.0; 2];
                assert!((0.299..0.338).contains(&runs.step_error()));
                assert!((0.5..2.0).contains(&runs.grid_error(&OtherCells {
                    size,
                    ratio,
                    pixels: Pixels::Given
                })));
            }
        }
    }

    #[test]
    fn cut_steps_end_where_the_whole_ones_did() {
        assert_eq!(subdivided(&[0.1, 0.5], 2), [0.05, 0.1, 0.3, 0.5]);
    }
}
