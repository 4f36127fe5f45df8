//! Kanzow and Petra's least-squares method for mixed complementarity problems.

use ndarray::{Array2, s};

use super::ncp::{
    Bounds, Condition, Term, conditions, derivatives, is_stationary, linearised_conditions, values,
};
use super::problem::{Point, Reduced, solve_reduced};
use super::{Options, Problem};
use crate::solvers::dense::{PivotedQr, dot, norm, scaled, times, transpose_times};
use crate::solvers::line_search::{Backtracking, RecentMaximum};
use crate::solvers::{Report, Status};

/// λ, the weight of the Fischer-Burmeister terms against the complementarity gaps.
const WEIGHT: f64 = 0.1;
const BACKTRACKING: Backtracking = Backtracking {
    factor: 0.55,
    max_trials: 60,
};
const ARMIJO: f64 = 1e-4;
const MONOTONE_ITERATIONS: usize = 5;
const WINDOW: usize = 10;

/// Solves a [`Problem`] by Kanzow and Petra's semismooth Levenberg-Marquardt method.
///
/// Each unknown gives two residuals, so that a step also lowers the complementarity gap.
pub fn kanzow_petra(problem: &dyn Problem, x: &mut [f64], options: &Options) -> Report {
    solve_reduced(problem, x, |problem, point, report| {
        let mut recent = RecentMaximum::new(WINDOW);
        loop {
            if let Some(status) = report.judge(
                problem.residual(point),
                options.tolerance,
                options.max_iterations,
            ) {
                return status;
            }
            let current = merit(point, &problem.bounds);
            let largest = recent.push(current);
            let reference = if report.iterations < MONOTONE_ITERATIONS {
                current
            } else {
                largest
            };
            match next_point(problem, point, reference, &mut report.evaluations) {
                Ok(next) => *point = next,
                Err(status) => return status,
            }
            report.iterations += 1;
        }
    })
}

fn next_point(
    problem: &Reduced,
    point: &Point,
    reference: f64,
    evaluations: &mut usize,
) -> Result<Point, Status> {
    let jacobian = problem.jacobian(point)?;
    let conditions = linearised_conditions(point, &problem.bounds, &|v| times(&jacobian, v));
    let terms: Vec<Term> = (0..2)
        .flat_map(|part| {
            conditions
                .iter()
                .map(move |condition| residuals(condition)[part])
        })
        .collect();
    let (values, matrix) = (values(&terms), derivatives(&terms, &jacobian));
    let gradient = transpose_times(&matrix, &values);
    if is_stationary(&gradient, &values) {
        return Err(Status::Stationary);
    }
    let direction = direction(&matrix, &values, norm(&gradient).min(1.0));
    let slope = dot(&gradient, &direction);
    BACKTRACKING
        .find(
            |step| problem.trial(point, step, &direction),
            |trial| merit(trial, &problem.bounds),
            |step| reference + ARMIJO * step * slope,
            evaluations,
        )
        .ok_or(Status::LineSearchFailed)
}

/// The Gauss-Newton step or, if H has lost rank, the solution of `(H'H + damping·I) d = −H'Φ`.
fn direction(matrix: &Array2<f64>, values: &[f64], damping: f64) -> Vec<f64> {
    let (rows, size) = matrix.dim();
    let mut right_side = scaled(-1.0, values);
    let mut factors = PivotedQr::new(matrix);
    if factors.rank() < size {
        let mut damped = Array2::zeros((rows + size, size));
        damped.slice_mut(s![..rows, ..]).assign(matrix);
        damped
            .slice_mut(s![rows.., ..])
            .diag_mut()
            .fill(damping.sqrt());
        right_side.resize(rows + size, 0.0);
        factors = PivotedQr::new(&damped);
    }
    factors.least_squares(&right_side)
}

/// `λ φ(x − l, φ(u − x, −F))` and `(1 − λ) ((x − l)₊ F₊ + (u − x)₊ (−F)₊)`.
fn residuals(condition: &Condition) -> [Term; 2] {
    let Condition {
        above_lower,
        below_upper,
        f,
        ..
    } = *condition;
    // The sign of F leaves only one of the two products.
    let (distance, push) = if f.value > 0.0 {
        (above_lower, f)
    } else {
        (below_upper, f.times(-1.0))
    };
    let gap = match distance {
        Some(a) if a.value > 0.0 && push.value > 0.0 => {
            Term::of(a, push, (a.value * push.value, push.value, a.value))
        }
        _ if above_lower.is_none() && below_upper.is_none() => push,
        _ => push.times(0.0),
    };
    [
        condition.fischer_burmeister(0.0).times(WEIGHT),
        gap.times(1.0 - WEIGHT),
    ]
}

/// Ψ, half the sum of the squared residuals.
pub(super) fn merit(point: &Point, bounds: &[Bounds]) -> f64 {
    let terms = conditions(point, bounds).flat_map(|condition| residuals(&condition));
    0.5 * terms.map(|term| term.value * term.value).sum::<f64>()
}
