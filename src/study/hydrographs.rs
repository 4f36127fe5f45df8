//! Taking each gauge's peak level, and the course of the first few, from a run in memory.

use super::run::Readings;
use crate::scenario::study::{Measure, Probe};

/// The most gauges whose course is taken, since no page draws more.
pub(super) const MOST_DRAWN: usize = 24;
const INTERVALS: u32 = 200;

/// The probes of one run: each gauge's peak, and then the drawn ones at each time.
pub(super) struct Gauging {
    gauges: usize,
    pub times: Vec<f64>,
}

impl Gauging {
    /// At even times up to `span`, as far as a run of `duration` gets.
    pub fn new(gauges: usize, span: f64, duration: f64) -> Self {
        let times = (0..=INTERVALS).map(|k| span * (f64::from(k) / f64::from(INTERVALS)));
        Self {
            gauges,
            times: times.take_while(|&time| time <= duration).collect(),
        }
    }

    pub fn probes(&self) -> Vec<Probe> {
        let probe = |gauge, time| Probe {
            gauge,
            measure: Measure::WaterLevel,
            time,
        };
        let courses = (0..self.gauges.min(MOST_DRAWN))
            .flat_map(|gauge| self.times.iter().map(move |&time| probe(gauge, Some(time))));
        Vec::from_iter(
            (0..self.gauges)
                .map(|gauge| probe(gauge, None))
                .chain(courses),
        )
    }

    /// The levels at [`Self::times`], for one of the first [`MOST_DRAWN`] gauges.
    pub fn course<'a>(&self, readings: &'a Readings, gauge: usize) -> &'a [f64] {
        &readings.values[self.gauges + gauge * self.times.len()..][..self.times.len()]
    }
}

impl Readings {
    /// Of a run with the probes of a [`Gauging`]. A gauge that stayed dry has its ground's level.
    pub fn peak_level(&self, gauge: usize) -> f64 {
        self.values[gauge]
    }

    pub fn got_wet(&self, gauge: usize) -> bool {
        self.dry.binary_search(&gauge).is_err()
    }
}
