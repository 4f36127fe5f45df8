//! Rules for the length of a step along a search direction.

mod backtracking;

pub(crate) use backtracking::{Backtracking, RecentMaximum, Search};
