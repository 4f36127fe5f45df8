//! Minimising the largest of several functions.

mod correction;
mod linear;
pub(crate) mod merit;
pub(crate) mod penalty;
pub(crate) mod slp;
#[cfg(test)]
mod tests;

pub use linear::chebyshev;

use super::search::{Bounds, Constraints, Functions, Options, Search, Solution};

/// How to minimise a maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Wrobel's sequential linear programming in a trust region.
    Slp,
    /// The same, but a step that fails is first bent back towards the kink that it follows.
    #[default]
    CorrectiveSlp,
}

/// Minimises the largest objective within the bounds, keeping `constraints` by an exact penalty.
///
/// `Infeasible` means that no feasible point was met, and that none is in sight of the returned one.
///
/// # Panics
/// If the sizes of `start`, `bounds` and the Jacobian disagree, or there is no objective.
pub fn minimize(
    functions: &mut dyn Functions,
    constraints: Constraints,
    start: &[f64],
    bounds: &Bounds,
    method: Method,
    options: &Options,
) -> Solution {
    Search::run(
        functions,
        constraints,
        start,
        bounds,
        options,
        &|search, point| {
            penalty::minimize(search, point, &|search, point, merit| {
                slp::minimize(search, point, merit, method)
            })
        },
    )
}
