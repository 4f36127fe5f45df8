//! Shortening a step until it passes a test of sufficient decrease.

use std::collections::VecDeque;

/// Tries the steps 1, `factor`, `factor²`, and so on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Backtracking {
    pub factor: f64,
    pub max_trials: usize,
}

/// The outcome of a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Search {
    /// The accepted step, which is always the last one tried.
    pub step: Option<f64>,
    /// Evaluations of the merit function.
    pub trials: usize,
}

impl Backtracking {
    /// Finds the first step `t` with `merit(t) ≤ ceiling(t)`.
    ///
    /// Armijo's ceiling is `reference + σ·t·slope`. A merit that is not finite, as outside a
    /// function's domain, marks a step as too long.
    pub(crate) fn search(
        &self,
        mut merit: impl FnMut(f64) -> f64,
        ceiling: impl Fn(f64) -> f64,
    ) -> Search {
        let mut step = 1.0;
        for trials in 1..=self.max_trials {
            let value = merit(step);
            if value.is_finite() && value <= ceiling(step) {
                return Search {
                    step: Some(step),
                    trials,
                };
            }
            step *= self.factor;
        }
        Search {
            step: None,
            trials: self.max_trials,
        }
    }

    /// As [`Self::search`], but keeps the accepted `trial(t)` and counts the trials.
    pub(crate) fn find<Trial>(
        &self,
        trial: impl Fn(f64) -> Trial,
        merit: impl Fn(&Trial) -> f64,
        ceiling: impl Fn(f64) -> f64,
        evaluations: &mut usize,
    ) -> Option<Trial> {
        let mut last = None;
        let search = self.search(|step| merit(last.insert(trial(step))), ceiling);
        *evaluations += search.trials;
        search.step.and(last)
    }
}

/// The reference of a nonmonotone search: the largest of the last few merit values.
#[derive(Clone, Debug)]
pub(crate) struct RecentMaximum {
    window: usize,
    values: VecDeque<f64>,
}

impl RecentMaximum {
    /// A window of one gives the monotone rule.
    pub(crate) fn new(window: usize) -> Self {
        Self {
            window,
            values: VecDeque::new(),
        }
    }

    /// Records the current merit and returns the reference.
    pub(crate) fn push(&mut self, merit: f64) -> f64 {
        if self.values.len() >= self.window {
            self.values.pop_front();
        }
        self.values.push_back(merit);
        self.values.iter().copied().fold(merit, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HALVING: Backtracking = Backtracking {
        factor: 0.5,
        max_trials: 10,
    };

    #[test]
    fn steps_outside_the_domain_are_too_long() {
        let search = HALVING.search(|t| (0.25 - t).ln(), |_| 0.0);
        assert_eq!(
            search,
            Search {
                step: Some(0.125),
                trials: 4
            }
        );
    }

    #[test]
    fn an_uphill_search_gives_up() {
        assert_eq!(
            HALVING.search(|t| t, |_| 0.0),
            Search {
                step: None,
                trials: 10
            }
        );
    }

    #[test]
    fn old_values_leave_the_window() {
        let mut recent = RecentMaximum::new(2);
        assert_eq!(
            [5.0, 1.0, 2.0, 0.0].map(|merit| recent.push(merit)),
            [5.0, 5.0, 2.0, 2.0]
        );
    }
}
