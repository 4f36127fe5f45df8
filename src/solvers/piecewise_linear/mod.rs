//! Piecewise linear systems such as `max(0, x) + T x = b`.

mod finite_newton;

pub(crate) use finite_newton::{Linearisation, PiecewiseLinearSystem, finite_newton};
