//! Fitting parameters to data, in least squares or so that outliers count for little.

mod loss;
mod step;
#[cfg(test)]
mod tests;
mod trust_region;

use ndarray::Array2;

pub use loss::Loss;

use super::lp::LinearFit;
use super::lp::fit::{self, Measure, by_continuation};
use super::minimax::{Method, merit::Merit, slp};
use super::search::{Bounds, Constraints, Functions, Options, Search, Solution};

/// What a fit minimises.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Norm {
    /// `Σ ρ(f_i)`, by Edlund's trust-region method.
    Sum(Loss),
    /// `Σ |f_i|`, by steps from the Huber continuation.
    L1,
    /// `max |f_i|`, by steps from Pinar and Elhedhli's continuation.
    LInfinity,
}

/// Minimises a norm of the `residuals` within the bounds.
///
/// # Panics
/// If the sizes of `start`, `bounds` and the Jacobian disagree, if there is no residual, or if the
/// constant of a [`Loss`] is outside its range.
pub fn fit(
    residuals: &mut dyn Functions,
    norm: Norm,
    start: &[f64],
    bounds: &Bounds,
    options: &Options,
) -> Solution {
    if let Norm::Sum(loss) = norm {
        assert!(loss.is_valid(), "the constant of {loss:?} is out of range");
    }
    Search::run(
        residuals,
        Constraints::NONE,
        start,
        bounds,
        options,
        &|search, point| {
            let count = point.values.len();
            assert!(count > 0, "a fit needs data");
            match norm {
                Norm::Sum(loss) => trust_region::minimize(search, point, loss),
                Norm::L1 => {
                    slp::minimize(search, point, &mut Merit::absolute_sum(count), Method::Slp)
                }
                Norm::LInfinity => slp::minimize(
                    search,
                    point,
                    &mut Merit::largest_magnitude(count),
                    Method::CorrectiveSlp,
                ),
            }
        },
    )
}

/// Minimises `|Ax − b|₁`.
///
/// # Panics
/// If `b` does not have one entry for each row of `a`.
pub fn least_absolute(a: &Array2<f64>, b: &[f64]) -> LinearFit {
    fit::unbounded(a, b, Measure::AbsoluteSum, by_continuation)
}
