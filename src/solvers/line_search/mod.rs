//! Rules for the length of a step along a search direction.

mod backtracking;
mod exact;
mod wolfe;

pub(crate) use backtracking::{Backtracking, RecentMaximum, Search};
pub(crate) use exact::exact_minimum;
pub(crate) use wolfe::{Line, SUFFICIENT_DECREASE, interpolate, wolfe};
