//! The finite Newton iteration of Brugnano and Casulli (2008), apart from its linear algebra.
//!
//! To solve `max(0, x) + T x = b`, repeat `(P + T) x = b` with `P = diag(x > 0)`. After the first
//! solve the iterates only fall, so P can change only finitely often.

use crate::solvers::{Report, Status};

/// What a system found on choosing its pieces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Linearisation {
    /// The residual of the original problem at the iterate.
    pub residual: f64,
    /// Unknowns that lie on another piece than at the previous call.
    pub changed_pieces: usize,
}

/// A convex piecewise linear system that holds its own iterate.
pub(crate) trait PiecewiseLinearSystem {
    /// Chooses the pieces P at the iterate.
    fn linearise(&mut self) -> Linearisation;

    /// Solves with `P + T` and moves the iterate. Returns the inner iterations.
    fn advance(&mut self) -> Result<usize, Status>;
}

/// Solves that may in a row change no piece and find no lower residual.
const MAX_FRUITLESS_SOLVES: usize = 3;

/// Iterates until the residual meets `tolerance`. The report's `iterations` are linear solves.
///
/// Unchanged pieces prove a solution only if the solve was exact, so the iteration goes on while
/// that lowers the residual. It ends as `Stationary` on a tolerance that rounding cannot meet.
pub(crate) fn finite_newton(
    system: &mut impl PiecewiseLinearSystem,
    tolerance: f64,
    max_iterations: usize,
) -> Report {
    let mut report = Report::unstarted();
    let mut lowest_on_these_pieces = f64::INFINITY;
    let mut fruitless_solves = 0;
    loop {
        let Linearisation {
            residual,
            changed_pieces,
        } = system.linearise();
        report.evaluations += 1;
        if changed_pieces > 0 || residual < lowest_on_these_pieces {
            (lowest_on_these_pieces, fruitless_solves) = (residual, 0);
        } else {
            fruitless_solves += 1;
        }
        if let Some(status) = report.judge(residual, tolerance, max_iterations) {
            return report.ended(status);
        }
        if fruitless_solves == MAX_FRUITLESS_SOLVES {
            return report.ended(Status::Stationary);
        }
        match system.advance() {
            Ok(inner_iterations) => report.inner_iterations += inner_iterations,
            Err(status) => {
                // A failed solve may have moved the iterate.
                report.residual = system.linearise().residual;
                return report.ended(status);
            }
        }
        report.iterations += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One unknown on one piece, whose residual each solve multiplies by `contraction`.
    struct Inexact {
        residual: f64,
        contraction: f64,
    }

    impl PiecewiseLinearSystem for Inexact {
        fn linearise(&mut self) -> Linearisation {
            Linearisation {
                residual: self.residual,
                changed_pieces: 0,
            }
        }

        fn advance(&mut self) -> Result<usize, Status> {
            self.residual *= self.contraction;
            Ok(2)
        }
    }

    fn solve(contraction: f64) -> (Status, usize, usize) {
        let report = finite_newton(
            &mut Inexact {
                residual: 1.0,
                contraction,
            },
            0.1,
            10,
        );
        (report.status, report.iterations, report.inner_iterations)
    }

    #[test]
    fn inexact_solves_go_on_until_the_residual_is_met() {
        assert_eq!(solve(0.5), (Status::Converged, 4, 8));
    }

    #[test]
    fn failures_are_named() {
        assert_eq!(solve(0.99), (Status::IterationLimit, 10, 20));
        assert_eq!(solve(1.0), (Status::Stationary, 3, 6));
        assert_eq!(solve(f64::NAN), (Status::NonFinite, 1, 2));
    }
}
