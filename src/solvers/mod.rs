//! Numerical solvers that know no water. Each returns its last point with a [`Report`].

pub mod complementarity;
pub(crate) mod dense;
#[cfg(test)]
pub(crate) mod draws;
mod line_search;
mod linear;
pub mod lp;
pub mod minimax;
pub mod piecewise_linear;
pub mod regression;
mod report;
pub mod search;
pub mod smooth;
pub(crate) mod stencil;

pub use report::{Report, Status};
