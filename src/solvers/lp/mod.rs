//! Linear programs with general bounds, solved to a duality certificate.

pub(crate) mod continuation;
pub(crate) mod fit;
mod interior_point;
mod newton;
mod program;
pub(crate) mod rows;
pub(crate) mod scaling;
#[cfg(test)]
mod tests;

pub use fit::LinearFit;
pub use program::{Certificate, Program};

use super::{Report, Status, dense::dot};
use scaling::Scaled;

/// The largest error in the certificate of a converged solution.
const TOLERANCE: f64 = 1e-9;

/// How to solve a linear program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Madsen, Nielsen and Pinar's Huber continuation, with Edlund's general bounds.
    #[default]
    Continuation,
    /// The predictor-corrector of Bonnans et al. Slower; it checks the continuation.
    InteriorPoint,
}

/// The answer to a [`Program`]. Unless it converged, the points are only the best ones met.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The variables y, within their bounds.
    pub primal: Vec<f64>,
    /// The multipliers x: the objective's gain per unit of each right side.
    pub dual: Vec<f64>,
    /// `c'y`
    pub objective: f64,
    /// How far the two points are from optimal.
    pub certificate: Certificate,
    /// `residual` is the certificate's largest entry, at most 1e-9 if converged. `Infeasible` and
    /// `Unbounded` each rest on a ray that was checked.
    pub report: Report,
}

/// Solves a linear program. The rows need not be independent.
///
/// # Panics
/// If the lengths of the program's vectors do not match its matrix.
pub fn solve(program: &Program, method: Method) -> Solution {
    if let Some(status) = program.defect() {
        let (rows, columns) = program.matrix.dim();
        let report = Report::unstarted().ended(status);
        return Solution::new(program, vec![0.0; columns], vec![0.0; rows], report);
    }
    let scaled = Scaled::new(program);
    let found = match method {
        Method::Continuation => continuation::solve(&scaled.program),
        Method::InteriorPoint => interior_point::solve(&scaled.program),
    };
    let (primal, dual) = scaled.restore(&found);
    let mut solution = Solution::new(program, primal, dual, found.report);
    if solution.report.converged() && !solution.is_certified() {
        solution.report.status = Status::Stationary;
    }
    solution
}

impl Solution {
    fn new(program: &Program, primal: Vec<f64>, dual: Vec<f64>, mut report: Report) -> Self {
        let certificate = program.certify(&primal, &dual);
        report.residual = certificate.largest();
        let objective = dot(&program.objective, &primal);
        Self {
            primal,
            dual,
            objective,
            certificate,
            report,
        }
    }

    fn is_certified(&self) -> bool {
        self.report.residual <= TOLERANCE
    }

    /// Ends a solve with `Converged` if the certificate holds, and otherwise with `report.status`.
    fn concluded(mut self, report: Report) -> Self {
        let status = if self.is_certified() {
            Status::Converged
        } else {
            report.status
        };
        self.report = Report {
            status,
            residual: self.report.residual,
            ..report
        };
        self
    }

    fn keep_better(&mut self, other: Self) {
        if other.report.residual < self.report.residual || self.report.residual.is_nan() {
            *self = other;
        }
    }
}
