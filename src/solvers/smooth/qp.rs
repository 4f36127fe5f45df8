//! The primal active-set method for convex quadratic programs (Algorithm 6.11), extended from
//! `x ≥ 0` to general rows.

use ndarray::{Array2, ArrayView1};

use crate::solvers::dense::{
    Cholesky, add_scaled, dot, max_norm, moved, norm, scaled, times, transpose_times,
};
use crate::solvers::lp::fit::{self, Measure, by_continuation};
use crate::solvers::lp::rows::Rows;
use crate::solvers::{Report, Status};

const TOLERANCE: f64 = 1e-9;

/// Minimise `g'x + x'Hx/2` subject to `Ax ≤ b`.
///
/// Rows may depend on each other, so an equality is written as two opposite rows.
#[derive(Clone, Debug)]
pub struct QuadraticProgram {
    /// H, symmetric and positive definite.
    pub hessian: Array2<f64>,
    /// g
    pub gradient: Vec<f64>,
    /// A
    pub matrix: Array2<f64>,
    /// b
    pub right_side: Vec<f64>,
}

/// The answer to a [`QuadraticProgram`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QuadraticSolution {
    /// The variables.
    pub x: Vec<f64>,
    /// One for each row, none negative.
    pub multipliers: Vec<f64>,
    /// `residual` is the relative error in the KKT conditions, at most 1e-9 if converged.
    pub report: Report,
}

/// Solves a quadratic program. `Singular` means that H is not positive definite.
///
/// # Panics
/// If the sizes of the program's parts disagree.
pub fn quadratic(program: &QuadraticProgram) -> QuadraticSolution {
    let QuadraticProgram {
        hessian,
        gradient,
        matrix,
        right_side,
    } = program;
    let size = matrix.ncols();
    assert_eq!(
        (hessian.dim(), gradient.len()),
        ((size, size), size),
        "one column for each variable"
    );
    let start = fit::unbounded(matrix, right_side, Measure::PositiveSum, by_continuation);
    let status = if !hessian
        .iter()
        .chain(gradient)
        .all(|entry| entry.is_finite())
    {
        Status::NonFinite
    } else if Cholesky::new(hessian).is_none() {
        Status::Singular
    } else if start.objective <= TOLERANCE * (1.0 + max_norm(right_side))
        && start.report.status != Status::NonFinite
    {
        return program.descend(start.x, Vec::new());
    } else if start.report.converged() {
        Status::Infeasible
    } else {
        start.report.status
    };
    let multipliers = vec![0.0; right_side.len()];
    QuadraticSolution {
        x: start.x,
        multipliers,
        report: Report::unstarted().ended(status),
    }
}

impl QuadraticProgram {
    /// Solves from a feasible `x` on which the `working` rows are active. H has to be definite
    /// only on the null space of the working rows.
    pub(super) fn descend(&self, mut x: Vec<f64>, mut working: Vec<usize>) -> QuadraticSolution {
        let lengths = self
            .matrix
            .rows()
            .into_iter()
            .map(|row| norm(&row.to_vec()));
        let lengths: Vec<f64> = lengths
            .map(|length| if length > 0.0 { length } else { 1.0 })
            .collect();
        let mut multipliers = vec![0.0; lengths.len()];
        let mut report = Report::unstarted();
        let patience = 20 + 2 * (lengths.len() + x.len());
        while report.iterations < 10 * patience {
            report.iterations += 1;
            let entry = |(k, j): (usize, usize)| self.matrix[[working[k], j]] / lengths[working[k]];
            let rows = Rows::new(&Array2::from_shape_fn((working.len(), x.len()), entry));
            let Some(direction) = self.newton(&x, &rows.null_basis) else {
                report.status = Status::Singular;
                break;
            };
            let (step, blocking) = self.longest_step(&x, &direction, &lengths, &working);
            add_scaled(&mut x, step, &direction);
            if let Some(row) = blocking {
                working.push(row);
                continue;
            }
            let forces = rows.combination(&scaled(-1.0, &self.slope(&x)));
            multipliers.fill(0.0);
            for (&row, force) in working.iter().zip(&forces) {
                multipliers[row] = force.max(0.0) / lengths[row];
            }
            let pulling = (0..working.len()).filter(|&k| forces[k] < -1e-12 * max_norm(&forces));
            // Bland's rule is slower, but cannot cycle at a degenerate vertex.
            let released = if report.iterations < patience {
                pulling.min_by(|&a, &b| forces[a].total_cmp(&forces[b]))
            } else {
                pulling.min_by_key(|&k| working[k])
            };
            let Some(k) = released else {
                report.status = Status::Stationary;
                break;
            };
            working.remove(k);
        }
        report.residual = self.kkt_error(&x, &multipliers);
        if report.residual <= TOLERANCE {
            report.status = Status::Converged;
        }
        QuadraticSolution {
            x,
            multipliers,
            report,
        }
    }

    fn slope(&self, x: &[f64]) -> Vec<f64> {
        moved(&self.gradient, 1.0, &times(&self.hessian, x))
    }

    /// The step to the minimum along the columns of `basis`.
    fn newton(&self, x: &[f64], basis: &Array2<f64>) -> Option<Vec<f64>> {
        let image = |column: ArrayView1<f64>| {
            transpose_times(basis, &times(&self.hessian, &column.to_vec()))
        };
        let columns: Vec<Vec<f64>> = basis.columns().into_iter().map(image).collect();
        let reduced = Array2::from_shape_fn((columns.len(), columns.len()), |(i, j)| columns[j][i]);
        let shares = Cholesky::new(&reduced)?.solve(&transpose_times(basis, &self.slope(x)));
        Some(scaled(-1.0, &times(basis, &shares)))
    }

    /// The feasible share of `direction`, and the row that ends it.
    fn longest_step(
        &self,
        x: &[f64],
        direction: &[f64],
        lengths: &[f64],
        working: &[usize],
    ) -> (f64, Option<usize>) {
        let slacks = moved(&self.right_side, -1.0, &times(&self.matrix, x));
        // A row that depends on the working rows has a rate of mere rounding, and never joins them.
        let rounding = 1e-11 * norm(direction);
        let mut longest = (1.0, None);
        for (row, rate) in times(&self.matrix, direction).into_iter().enumerate() {
            let step = slacks[row].max(0.0) / rate;
            if rate > rounding * lengths[row] && step < longest.0 && !working.contains(&row) {
                longest = (step, Some(row));
            }
        }
        longest
    }

    fn kkt_error(&self, x: &[f64], multipliers: &[f64]) -> f64 {
        let (slope, loads) = (self.slope(x), times(&self.matrix, x));
        let stationarity = max_norm(&moved(
            &slope,
            1.0,
            &transpose_times(&self.matrix, multipliers),
        ));
        let excess = moved(&loads, -1.0, &self.right_side);
        max_norm(&[
            stationarity / (1.0 + max_norm(&self.gradient) + max_norm(&slope)),
            Measure::Largest.of(&excess).max(0.0) / (1.0 + max_norm(&loads)),
            dot(multipliers, &excess) / (1.0 + dot(&slope, x).abs() + dot(&self.gradient, x).abs()),
        ])
    }
}
