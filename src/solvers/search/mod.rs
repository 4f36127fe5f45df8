//! What the nonlinear optimisers share: costly [`Functions`] of variables within [`Bounds`], the
//! [`Options`] that end a search, and its [`Solution`].
//!
//! Lengths of steps are the largest change of any variable, as a share of its range rounded to a
//! power of two. A variable without a finite range is measured as it is.

mod constraints;
mod state;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

use ndarray::Array2;

pub use constraints::Constraints;
pub(crate) use state::{Outcome, Point, Search};

use super::Report;

/// A vector of functions, such as the residuals of a fit or an objective and its constraints.
///
/// No solver asks for a point outside the bounds.
pub trait Functions {
    /// The values at `x`, always as many. `None`, a NaN or an infinity marks too long a step.
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>>;

    /// The derivatives at `x`, a row for each function, given the `values` there.
    ///
    /// It is asked for only where a step made progress, and at the bundle method's null steps.
    /// A failure marks too long a step.
    fn jacobian(&mut self, x: &[f64], values: &[f64]) -> Option<Array2<f64>>;

    /// The evaluations that one Jacobian counts for. The default suits forward differences.
    fn jacobian_cost(&self, variables: usize) -> usize {
        variables
    }

    /// Whether to end the search now, as if its budget had run out.
    fn interrupted(&self) -> bool {
        false
    }
}

/// A box `lower ≤ x ≤ upper`. A bound may be infinite, and equal bounds fix a variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Bounds {
    /// The least value of each variable.
    pub lower: Vec<f64>,
    /// The greatest value of each variable.
    pub upper: Vec<f64>,
}

impl Bounds {
    /// No bounds on so many variables.
    pub fn none(variables: usize) -> Self {
        Self {
            lower: vec![f64::NEG_INFINITY; variables],
            upper: vec![f64::INFINITY; variables],
        }
    }
}

/// How a search starts and when it ends.
///
/// The defaults suit exact functions. With noisy ones, raise `step_tolerance`, `gain_tolerance`
/// and `feasibility_tolerance` to the noise; `Stationary` is then the usual end.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// `Converged` needs this first-order error, relative to the objective where that exceeds one.
    pub tolerance: f64,
    /// Steps this short end the search as `Stationary`.
    pub step_tolerance: f64,
    /// So does a step that promises only this share of the objective.
    pub gain_tolerance: f64,
    /// The violation of a constraint that still counts as keeping it, in the constraint's unit.
    pub feasibility_tolerance: f64,
    /// The budget, Jacobians included. It is never exceeded; its end gives `IterationLimit`.
    pub max_evaluations: usize,
    /// The most steps to try.
    pub max_iterations: usize,
    /// The length of the first step. By default a quarter if every range is finite, or else one.
    pub first_step: Option<f64>,
    /// The first weight σ of an exact penalty. By default it follows from the first Jacobian.
    pub penalty: Option<f64>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            step_tolerance: 1e-12,
            gain_tolerance: 0.0,
            feasibility_tolerance: 1e-8,
            max_evaluations: usize::MAX,
            max_iterations: 1000,
            first_step: None,
            penalty: None,
        }
    }
}

/// The last accepted point of a search.
///
/// If not even the start could be evaluated, `x` is the start and the other arrays are empty.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The variables.
    pub x: Vec<f64>,
    /// The functions at `x`.
    pub values: Vec<f64>,
    /// Their derivatives at `x`.
    pub jacobian: Array2<f64>,
    /// What was minimised, without any penalty.
    pub objective: f64,
    /// The largest violation of a constraint.
    pub violation: f64,
    /// The slope of the optimum in each function: zero for one that does not bind.
    pub multipliers: Vec<f64>,
    /// `residual` is the first-order error, or the violation if that is larger and not tolerated.
    pub report: Report,
}
