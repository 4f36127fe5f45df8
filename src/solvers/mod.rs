//! Numerical solvers that know no water. Each returns its last point with a [`Report`].

mod report;

pub use report::{Report, Status};
