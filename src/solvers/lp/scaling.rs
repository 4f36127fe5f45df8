//! Units in which a program's numbers are near one. They are powers of two, which round nothing.

use ndarray::{Array2, ArrayViewMut1};

use super::{Program, Solution};
use crate::solvers::dense::{max_norm, norm};

pub(super) struct Scaled {
    pub program: Program,
    primal_units: Vec<f64>,
    dual_units: Vec<f64>,
}

impl Scaled {
    /// Equilibrates the matrix, then gives its columns unit length, as Edlund does.
    pub fn new(original: &Program) -> Self {
        let mut matrix: Array2<f64> = original.matrix.clone();
        let mut rows = vec![1.0; matrix.nrows()];
        let mut columns = vec![1.0; matrix.ncols()];
        for last in [false, false, false, true] {
            for (row, factor) in matrix.rows_mut().into_iter().zip(&mut rows) {
                *factor *= normalize(row, if last { max_norm } else { half_way });
            }
            for (column, factor) in matrix.columns_mut().into_iter().zip(&mut columns) {
                *factor *= normalize(column, if last { norm } else { half_way });
            }
        }
        let right_side = product(&original.right_side, &rows, 1.0);
        let objective = product(&original.objective, &columns, 1.0);
        let inverse: Vec<f64> = columns.iter().map(|factor| 1.0 / factor).collect();
        let bounds = [&original.lower, &original.upper].map(|side| product(side, &inverse, 1.0));
        // Bounds may be far looser than the solution, so only the tightest hints at its size.
        let sizes = bounds.iter().flatten().map(|bound| bound.abs());
        let tightest = sizes
            .filter(|&size| size > 0.0)
            .fold(f64::INFINITY, f64::min);
        let quantity = power_of_two(match max_norm(&right_side) {
            0.0 => tightest,
            size => size.max(tightest.min(1.0)),
        });
        let price = power_of_two(max_norm(&objective));
        Self {
            program: Program {
                objective: product(&original.objective, &columns, 1.0 / price),
                matrix,
                right_side: product(&original.right_side, &rows, 1.0 / quantity),
                lower: product(&original.lower, &inverse, 1.0 / quantity),
                upper: product(&original.upper, &inverse, 1.0 / quantity),
            },
            primal_units: columns.iter().map(|factor| factor * quantity).collect(),
            dual_units: rows.iter().map(|factor| factor * price).collect(),
        }
    }

    /// The primal and dual points in the original units.
    pub fn restore(&self, solution: &Solution) -> (Vec<f64>, Vec<f64>) {
        (
            product(&solution.primal, &self.primal_units, 1.0),
            product(&solution.dual, &self.dual_units, 1.0),
        )
    }
}

/// The power of two nearest to `size`, or one if that is zero or infinite.
pub(crate) fn power_of_two(size: f64) -> f64 {
    if size.is_normal() {
        2.0_f64.powi(size.log2().round().min(1023.0) as i32)
    } else {
        1.0
    }
}

/// Rows and columns share the work of bringing a large entry to one. Small entries are left
/// alone: lifting those of a polynomial basis would spread the costs over many decades.
fn half_way(entries: &[f64]) -> f64 {
    max_norm(entries).sqrt()
}

/// Divides a row or column by its size, and returns the factor applied.
fn normalize(mut line: ArrayViewMut1<f64>, size: fn(&[f64]) -> f64) -> f64 {
    let factor = 1.0 / power_of_two(size(&line.to_vec()));
    line.iter_mut().for_each(|entry| *entry *= factor);
    factor
}

fn product(a: &[f64], b: &[f64], factor: f64) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b * factor).collect()
}
