//! Numerical solvers that know no water. Each returns its last point with a [`Report`].

pub(crate) mod dense;
mod line_search;
pub mod piecewise_linear;
mod report;

pub use report::{Report, Status};
