//! A small complementarity problem, and the view of it that the dense solvers share.

use ndarray::{Array2, Axis};

use super::ncp::{Bounds, natural_residual};
use crate::solvers::dense::moved;
use crate::solvers::{Report, Status};

/// A complementarity problem with a dense Jacobian.
pub trait Problem {
    /// The lower and upper bound of an unknown. Either may be infinite, and they may be equal.
    fn bounds(&self, index: usize) -> (f64, f64);

    /// Writes F(x). Iterates can leave the bounds; a NaN there makes the step shorter.
    fn evaluate(&self, x: &[f64], f: &mut [f64]);

    /// Writes `∂Fᵢ/∂xⱼ` at `[i, j]` of a matrix that holds zeros.
    fn jacobian(&self, x: &[f64], jacobian: &mut Array2<f64>);
}

/// The unknowns, and F there.
pub(super) struct Point {
    pub x: Vec<f64>,
    pub f: Vec<f64>,
}

/// A problem without the unknowns whose bounds are equal, which the methods exclude.
pub(super) struct Reduced<'a> {
    problem: &'a dyn Problem,
    /// Every unknown, with the fixed ones at their bounds.
    whole: &'a [f64],
    /// The places in `whole` of the unknowns that remain.
    movable: Vec<usize>,
    pub bounds: Vec<Bounds>,
}

/// Runs `method` on the reduced problem. It moves the point, keeps the report and says why it ended.
pub(super) fn solve_reduced(
    problem: &dyn Problem,
    x: &mut [f64],
    method: impl FnOnce(&Reduced, &mut Point, &mut Report) -> Status,
) -> Report {
    let mut report = Report::unstarted();
    let (mut movable, mut bounds) = (Vec::new(), Vec::new());
    for (index, x) in x.iter_mut().enumerate() {
        let (lower, upper) = problem.bounds(index);
        if lower < upper {
            movable.push(index);
            bounds.push(Bounds { lower, upper });
        } else if lower == upper && lower.is_finite() {
            *x = lower;
        } else {
            return report.ended(Status::Infeasible);
        }
    }
    let reduced = Reduced {
        problem,
        whole: x,
        movable,
        bounds,
    };
    let mut point = reduced.point(reduced.restrict(x));
    report.evaluations = 1;
    let status = method(&reduced, &mut point, &mut report);
    let whole = reduced.expand(&point.x);
    x.copy_from_slice(&whole);
    report.ended(status)
}

impl Reduced<'_> {
    fn point(&self, x: Vec<f64>) -> Point {
        let mut f = vec![0.0; self.whole.len()];
        self.problem.evaluate(&self.expand(&x), &mut f);
        Point {
            x,
            f: self.restrict(&f),
        }
    }

    /// The point `x + step · direction`.
    pub(super) fn trial(&self, from: &Point, step: f64, direction: &[f64]) -> Point {
        self.point(moved(&from.x, step, direction))
    }

    pub(super) fn jacobian(&self, point: &Point) -> Result<Array2<f64>, Status> {
        let size = self.whole.len();
        let mut jacobian = Array2::zeros((size, size));
        self.problem.jacobian(&self.expand(&point.x), &mut jacobian);
        if self.movable.len() < size {
            jacobian = jacobian
                .select(Axis(0), &self.movable)
                .select(Axis(1), &self.movable);
        }
        let finite = jacobian.iter().all(|entry| entry.is_finite());
        finite.then_some(jacobian).ok_or(Status::NonFinite)
    }

    pub(super) fn residual(&self, point: &Point) -> f64 {
        natural_residual(point, &self.bounds)
    }

    fn restrict(&self, whole: &[f64]) -> Vec<f64> {
        self.movable.iter().map(|&index| whole[index]).collect()
    }

    fn expand(&self, x: &[f64]) -> Vec<f64> {
        let mut whole = self.whole.to_vec();
        self.movable
            .iter()
            .zip(x)
            .for_each(|(&index, &x)| whole[index] = x);
        whole
    }
}
