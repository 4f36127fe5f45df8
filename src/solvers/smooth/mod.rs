//! The descent methods of Bonnans, Gilbert, Lemaréchal and Sagastizábal, each within bounds.

pub(crate) mod box_newton;
mod bundle;
mod curvature;
mod epigraph;
mod qp;
mod quasi_newton;
mod sqp;
#[cfg(test)]
mod tests;

pub use qp::{QuadraticProgram, QuadraticSolution, quadratic};

use super::minimax::penalty;
use super::search::{Bounds, Constraints, Functions, Options, Search, Solution};

/// What a quasi-Newton method remembers of the curvature.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Memory {
    /// A full matrix: BFGS.
    #[default]
    Full,
    /// The last ten steps: L-BFGS.
    Limited,
}

/// Minimises one smooth function by BFGS or L-BFGS with Wolfe's search.
///
/// # Panics
/// If the sizes of `start`, `bounds` and the Jacobian disagree, or there is not exactly one function.
pub fn bfgs(
    function: &mut dyn Functions,
    start: &[f64],
    bounds: &Bounds,
    memory: Memory,
    options: &Options,
) -> Solution {
    Search::run(
        function,
        Constraints::NONE,
        start,
        bounds,
        options,
        &|search, point| quasi_newton::minimize(search, point, memory),
    )
}

/// Minimises the largest of smooth objectives under smooth constraints, by line-search SQP.
///
/// `Infeasible` means that no feasible point was met, and that none is in sight of the returned one.
///
/// # Panics
/// If the sizes of `start`, `bounds` and the Jacobian disagree, or there is no objective.
pub fn sqp(
    functions: &mut dyn Functions,
    constraints: Constraints,
    start: &[f64],
    bounds: &Bounds,
    options: &Options,
) -> Solution {
    Search::run(
        functions,
        constraints,
        start,
        bounds,
        options,
        &sqp::minimize,
    )
}

/// Minimises the largest objective by the proximal bundle method, keeping `constraints` by an
/// exact penalty. The functions may have kinks, where any subgradient will do.
///
/// It needs a Jacobian at every trial point. Its residual, the nominal decrease, proves a minimum
/// only for convex functions.
///
/// # Panics
/// If the sizes of `start`, `bounds` and the Jacobian disagree, or there is no objective.
pub fn bundle(
    functions: &mut dyn Functions,
    constraints: Constraints,
    start: &[f64],
    bounds: &Bounds,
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
                bundle::minimize(search, point, merit, bundle::CAPACITY)
            })
        },
    )
}
