//! Bonettini and Tinti's nonmonotone semismooth inexact Newton method (Algorithm 4.1).
//!
//! Each finite bound gets a multiplier κ, and the Karush-Kuhn-Tucker conditions become the square
//! system Φ = 0: `F − κ_l + κ_u`, `φ(κ_l, x − l)` and `φ(κ_u, u − x)`.

use ndarray::{Array2, s};

use super::ncp::{Bounds, fischer_burmeister};
use super::problem::{Point, Reduced, solve_reduced};
use super::{Options, Problem};
use crate::solvers::dense::{Lu, moved, norm, scaled, times, transpose_times};
use crate::solvers::line_search::{Backtracking, RecentMaximum};
use crate::solvers::linear::lsqr;
use crate::solvers::{Report, Status};

/// The full step and thirty halvings.
const BACKTRACKING: Backtracking = Backtracking {
    factor: 0.5,
    max_trials: 31,
};
/// β
const DECREASE: f64 = 1e-4;
/// The range of the forcing term η. The paper's first value, one, would admit a step of zero.
const MIN_FORCING: f64 = 1e-8;
const MAX_FORCING: f64 = 0.9;

/// Solves a [`Problem`] by Bonettini and Tinti's inexact Newton method, with LSQR for its steps.
///
/// The residual may rise to the largest of the last [`Options::memory`], which helps in curved
/// valleys, and a singular Jacobian still gives a step.
pub fn bonettini_tinti(problem: &dyn Problem, x: &mut [f64], options: &Options) -> Report {
    solve_reduced(problem, x, |problem, point, report| {
        let mut system = KktSystem::new(problem);
        let mut recent = RecentMaximum::new(options.memory);
        loop {
            if let Some(status) = report.judge(
                problem.residual(point),
                options.tolerance,
                options.max_iterations,
            ) {
                return status;
            }
            if let Err(status) = system.advance(point, &mut recent, options, report) {
                return status;
            }
            report.iterations += 1;
        }
    })
}

/// The constraint `sign · (x[index] − bound) ≥ 0`.
struct Constraint {
    index: usize,
    bound: f64,
    sign: f64,
}

impl Constraint {
    /// φ, and its derivatives by the multiplier and by the slack.
    fn condition(&self, point: &Point, multiplier: f64) -> (f64, f64, f64) {
        fischer_burmeister(
            multiplier,
            self.sign * (point.x[self.index] - self.bound),
            0.0,
            (1.0, 1.0),
        )
    }
}

struct KktSystem<'a> {
    problem: &'a Reduced<'a>,
    constraints: Vec<Constraint>,
    multipliers: Vec<f64>,
}

impl<'a> KktSystem<'a> {
    fn new(problem: &'a Reduced<'a>) -> Self {
        let both = |(index, bounds): (usize, &Bounds)| {
            [(bounds.lower, 1.0), (bounds.upper, -1.0)].map(|(bound, sign)| Constraint {
                index,
                bound,
                sign,
            })
        };
        let all = problem.bounds.iter().enumerate().flat_map(both);
        let constraints: Vec<_> = all
            .filter(|constraint| constraint.bound.is_finite())
            .collect();
        Self {
            problem,
            multipliers: vec![0.0; constraints.len()],
            constraints,
        }
    }

    /// Steps 3 to 5.
    fn advance(
        &mut self,
        point: &mut Point,
        recent: &mut RecentMaximum,
        options: &Options,
        report: &mut Report,
    ) -> Result<(), Status> {
        let values = self.values(point, &self.multipliers);
        let reference = recent.push(norm(&values));
        let forcing = (1.0 / (1.0 + report.iterations as f64)).clamp(MIN_FORCING, MAX_FORCING);
        let matrix = self.derivatives(point)?;
        let (direction, left) = inexact_step(
            &matrix,
            &scaled(-1.0, &values),
            forcing * reference,
            options,
            report,
        );
        if left >= norm(&values) {
            return Err(Status::Stationary);
        }
        // A singular system may leave more than was asked for.
        let forcing = forcing.max(left / reference);
        let (in_x, in_multipliers) = direction.split_at(point.x.len());
        let next = BACKTRACKING.find(
            |step| {
                (
                    self.problem.trial(point, step, in_x),
                    moved(&self.multipliers, step, in_multipliers),
                )
            },
            |(trial, multipliers)| norm(&self.values(trial, multipliers)),
            |step| (1.0 - DECREASE * step * (1.0 - forcing)) * reference,
            &mut report.evaluations,
        );
        (*point, self.multipliers) = next.ok_or(Status::LineSearchFailed)?;
        Ok(())
    }

    /// Φ
    fn values(&self, point: &Point, multipliers: &[f64]) -> Vec<f64> {
        let mut values = point.f.clone();
        for (constraint, &multiplier) in self.constraints.iter().zip(multipliers) {
            values[constraint.index] -= constraint.sign * multiplier;
            values.push(constraint.condition(point, multiplier).0);
        }
        values
    }

    /// H, an element of the B-subdifferential of Φ.
    fn derivatives(&self, point: &Point) -> Result<Array2<f64>, Status> {
        let unknowns = point.x.len();
        let size = unknowns + self.constraints.len();
        let mut matrix = Array2::zeros((size, size));
        matrix
            .slice_mut(s![..unknowns, ..unknowns])
            .assign(&self.problem.jacobian(point)?);
        for (k, constraint) in self.constraints.iter().enumerate() {
            let (_, by_multiplier, by_slack) = constraint.condition(point, self.multipliers[k]);
            let row = unknowns + k;
            matrix[[constraint.index, row]] = -constraint.sign;
            matrix[[row, constraint.index]] = constraint.sign * by_slack;
            matrix[[row, row]] = by_multiplier;
        }
        Ok(matrix)
    }
}

/// A step s that aims for `|Hs − right_side| ≤ target`, and the residual that it leaves.
///
/// An LU factor preconditions LSQR from the right, which keeps the residual's norm. A singular H
/// has no such factor, and plain LSQR then tends to the shortest least-squares step.
fn inexact_step(
    matrix: &Array2<f64>,
    right_side: &[f64],
    target: f64,
    options: &Options,
    report: &mut Report,
) -> (Vec<f64>, f64) {
    let left_by = |step: &[f64]| norm(&moved(&times(matrix, step), -1.0, right_side));
    let factor = Lu::new(matrix);
    let found = lsqr(
        &|v| times(matrix, &factor.solve(v)),
        &|v| factor.solve_transposed(&transpose_times(matrix, v)),
        right_side,
        target,
        options.max_inner_iterations,
    );
    report.inner_iterations += found.iterations;
    let step = factor.solve(&found.x);
    let left = left_by(&step);
    if left <= target && left < norm(right_side) {
        return (step, left);
    }
    let found = lsqr(
        &|v| times(matrix, v),
        &|v| transpose_times(matrix, v),
        right_side,
        target,
        options.max_inner_iterations,
    );
    report.inner_iterations += found.iterations;
    let left = left_by(&found.x);
    (found.x, left)
}
