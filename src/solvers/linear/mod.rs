//! Solvers for linear systems that are sparse, or known only by their products.

mod conjugate_gradient;
mod lsqr;
mod sparse;

pub(crate) use conjugate_gradient::conjugate_gradient;
pub(crate) use lsqr::lsqr;
pub(crate) use sparse::{
    CholeskyFactor, IncompleteCholesky, SparseCholesky, compensated_times, sparse_times,
};

/// A linear map, given by its product with a vector.
pub(crate) type Operator<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

/// Where an iterative solve ended. The caller judges it by its own residual.
pub(crate) struct Approximation {
    pub x: Vec<f64>,
    pub iterations: usize,
}
