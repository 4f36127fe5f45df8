//! Seeded random numbers for tests that build whole problems from them.

use std::ops::Range;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

pub(crate) struct Draws(TestRunner);

impl Draws {
    pub(crate) fn seeded() -> Self {
        Self(TestRunner::deterministic())
    }

    pub(crate) fn uniform(&mut self, range: Range<f64>) -> f64 {
        range.new_tree(&mut self.0).unwrap().current()
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.uniform(0.0..1.0) < probability
    }

    /// Ten to a uniform power.
    pub(crate) fn magnitude(&mut self, powers: Range<f64>) -> f64 {
        10f64.powf(self.uniform(powers))
    }
}
