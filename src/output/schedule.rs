//! The model times at which records are due.

use serde::{Deserialize, Serialize};

use super::words::{round_down, tidy};

/// Time zero, the multiples of an interval, and the end of the run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Schedule {
    interval: f64,
    /// The time of the latest record.
    last: Option<f64>,
}

impl Schedule {
    pub fn new(interval: f64) -> Self {
        Self {
            interval,
            last: None,
        }
    }

    /// Due at the multiples of `interval` that come after `time`.
    pub fn after(interval: f64, time: f64) -> Self {
        Self {
            interval,
            last: Some(time),
        }
    }

    /// Takes another interval from `now` on, if one is given.
    pub fn change(&mut self, interval: Option<f64>, now: f64) {
        if let Some(interval) = interval.filter(|&interval| interval != self.interval) {
            let before = self.last.unwrap_or(0.0).max(now.next_down());
            *self = Self::after(interval, before);
        }
    }

    /// Whether anything has come due by `now`. Passes over all that has.
    pub fn pass(&mut self, now: f64, end: f64) -> bool {
        self.take_due(now, end)
            .map(|_| self.last = Some(now))
            .is_some()
    }

    /// The next record's time, if a run that ends at `end` has reached it by `now`.
    pub fn take_due(&mut self, now: f64, end: f64) -> Option<f64> {
        let next = match self.last {
            None => 0.0,
            Some(last) if last >= end => return None,
            Some(last) => {
                // A multiple that only rounding sets apart from a record is that record.
                let slack = 1e-6 * self.interval.min(end);
                let multiple = (((last + slack) / self.interval).floor() + 1.0) * self.interval;
                if multiple > end - slack {
                    end
                } else {
                    multiple
                }
            }
        };
        // Rounding takes longer than all the rest, and most calls end here.
        if next > now * (1.0 + 1e-12) {
            return None;
        }
        let next = if next == end { end } else { tidy(next) };
        (next <= now).then(|| *self.last.insert(next))
    }
}

/// The longest interval that reads well on a clock and fits `count` times into `duration`.
pub(super) fn round_interval(duration: f64, count: f64) -> f64 {
    const CLOCK: [f64; 17] = [
        10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0, 10800.0,
        21600.0, 43200.0, 86400.0, 172800.0, 432000.0,
    ];
    let most = duration / count * (1.0 + 1e-12);
    match CLOCK.into_iter().rfind(|&interval| interval <= most) {
        Some(_) if most >= 864000.0 => 86400.0 * round_down(most / 86400.0),
        Some(interval) => interval,
        None => round_down(most),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn times(mut schedule: Schedule, step: f64, end: f64) -> Vec<f64> {
        let steps = (0..=(end / step) as usize).map(|k| (k as f64 * step).min(end));
        let due = |now| Vec::from_iter(std::iter::from_fn(|| schedule.take_due(now, end)));
        steps.chain([end]).flat_map(due).collect()
    }

    #[test]
    fn the_first_and_last_instants_are_recorded_once() {
        assert_eq!(times(Schedule::new(0.1), 0.07, 0.3), [0.0, 0.1, 0.2, 0.3]);
        assert_eq!(times(Schedule::new(4.0), 9.0, 10.0), [0.0, 4.0, 8.0, 10.0]);
        assert_eq!(times(Schedule::new(1e9), 1.0, 2.0), [0.0, 2.0]);
    }

    #[test]
    fn default_intervals_read_well() {
        assert_eq!(round_interval(6.0 * 3600.0, 20.0), 900.0);
        assert_eq!(round_interval(70.0, 20.0), 2.0);
        assert_eq!(round_interval(40.0, 500.0), 0.05);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn times_do_not_depend_on_the_steps(
            interval in 0.01..5.0, step in 0.01..30.0, end in 0.1..50.0_f64,
        ) {
            let recorded = times(Schedule::new(interval), step, end);
            prop_assert_eq!(&recorded, &times(Schedule::new(interval), end, end));
            prop_assert_eq!(recorded.len(), (end / interval).ceil() as usize + 1);
        }
    }
}
