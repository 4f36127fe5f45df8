//! Piecewise linear systems.
//!
//! [`solve_finite_newton`], [`solve_damped_newton`] and [`solve_complementarity`] all solve
//! `max(0, x) + T x = b`. T is square, sparse and symmetric, with both triangles stored, no
//! positive entry off its diagonal and no negative row sum. It may have empty rows and many
//! connected components. Each function starts from `x` and leaves its last point there.
//!
//! A component whose rows all sum to zero keeps `Σ max(0, x) = Σ b`. If the mean of b over one is
//! below `−tolerance`, no point meets the tolerance and the status is `Infeasible`.
//!
//! ```
//! use thalweg::solvers::piecewise_linear::{Options, solve_finite_newton};
//!
//! let t = sprs::CsMat::new((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![1.0, -1.0, -1.0, 1.0]);
//! let mut x = [1.0, 1.0];
//! let report = solve_finite_newton(&t, &[3.0, -2.0], &mut x, &Options::default());
//! assert!(report.converged());
//! assert!((x[0] - 1.0).abs() < 1e-9 && (x[1] + 1.0).abs() < 1e-9);
//! ```
//!
//! Every function here panics if the sizes of its arguments differ.

mod as_complementarity;
mod damped_newton;
mod equations;
mod finite_newton;
mod nonnegative;
mod sparse_newton;
#[cfg(test)]
mod tests;

pub use as_complementarity::solve_complementarity;
pub use damped_newton::{solve_damped_newton, solve_min_max};
pub(crate) use finite_newton::{Linearisation, PiecewiseLinearSystem, finite_newton};
pub use nonnegative::nonnegative_least_squares;
pub use sparse_newton::solve_finite_newton;

/// When to stop, and how to solve sparse Newton systems.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The largest residual of any equation at a solution. Default 1e-10.
    pub tolerance: f64,
    /// The most Newton iterations. Default 200.
    pub max_iterations: usize,
    /// Used by [`solve_finite_newton`] and [`solve_damped_newton`].
    pub linear_solver: LinearSolver,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-10,
            max_iterations: 200,
            linear_solver: LinearSolver::default(),
        }
    }
}

/// A method for the sparse system of one Newton iteration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinearSolver {
    /// Sparse Cholesky, whose cost does not depend on the sizes of T's entries.
    #[default]
    Cholesky,
    /// Conjugate gradients with an incomplete Cholesky preconditioner, in less memory.
    /// If they stall, as on entries that span many orders, Cholesky finishes the solve.
    ConjugateGradient,
}
