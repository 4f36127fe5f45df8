//! Complementarity problems: find `l ≤ x ≤ u` with `Fᵢ ≥ 0` where `xᵢ = lᵢ`, `Fᵢ ≤ 0` where
//! `xᵢ = uᵢ`, and `Fᵢ = 0` between.
//!
//! Each solver starts from `x` and leaves its last point there. All are judged by the natural
//! residual `|x − clamp(x − F, l, u)|∞`, so a solution may lie outside its bounds by the
//! tolerance. Scale x and F to order one.
//!
//! ```
//! use ndarray::Array2;
//! use thalweg::solvers::complementarity::{Options, Problem, kanzow_petra};
//!
//! /// F = x² − 9 on [0, 2].
//! struct Capped;
//!
//! impl Problem for Capped {
//!     fn bounds(&self, _: usize) -> (f64, f64) {
//!         (0.0, 2.0)
//!     }
//!     fn evaluate(&self, x: &[f64], f: &mut [f64]) {
//!         f[0] = x[0] * x[0] - 9.0;
//!     }
//!     fn jacobian(&self, x: &[f64], jacobian: &mut Array2<f64>) {
//!         jacobian[[0, 0]] = 2.0 * x[0];
//!     }
//! }
//!
//! let mut x = [1.0];
//! assert!(kanzow_petra(&Capped, &mut x, &Options::default()).converged());
//! assert!((x[0] - 2.0).abs() < 1e-8);
//! ```

mod bonettini_tinti;
mod facchinei_kanzow;
mod kanzow_petra;
mod kanzow_pieper;
mod ncp;
mod problem;
#[cfg(test)]
mod tests;

pub use bonettini_tinti::bonettini_tinti;
pub use facchinei_kanzow::{MatrixFreeProblem, facchinei_kanzow};
pub use kanzow_petra::kanzow_petra;
pub use kanzow_pieper::kanzow_pieper;
pub use problem::Problem;

/// When to stop, and the settings that the papers leave open.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The largest natural residual of a solution. Default 1e-8.
    pub tolerance: f64,
    /// The most outer iterations. Default 300.
    pub max_iterations: usize,
    /// The most steps of conjugate gradients or LSQR in one iteration. Default 200.
    pub max_inner_iterations: usize,
    /// How many past residuals [`bonettini_tinti()`] may rise to; 1 is monotone. Default 3.
    pub memory: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            max_iterations: 300,
            max_inner_iterations: 200,
            memory: 3,
        }
    }
}
