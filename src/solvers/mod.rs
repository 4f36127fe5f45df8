//! Numerical solvers that know no water. Each returns its last point with a [`Report`].

pub mod complementarity;
pub(crate) mod dense;
#[cfg(test)]
mod draws;
mod line_search;
mod linear;
pub mod piecewise_linear;
mod report;

pub use report::{Report, Status};
