//! A series from a tide's harmonic constants.

use std::f64::consts::TAU;

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::Builder;
use super::series::Reading;
use crate::input::{Constituent, Quantity};
use crate::scenario::key::Key;
use crate::scenario::keys::values::{Harmonic, Tide};

/// Straight lines between so many points miss a wave by 0.03 % of its amplitude.
const POINTS_A_PERIOD: f64 = 120.0;
const MOST_POINTS: f64 = 5e6;

enum Wave {
    Astronomical(Constituent, Timestamp),
    Period(f64),
}

impl Builder<'_> {
    /// Model times, with values in the series' own unit.
    pub(super) fn tide(
        &mut self,
        key: &Key,
        tide: &Tide,
        reading: Reading,
    ) -> Option<Vec<(f64, f64)>> {
        if !matches!(
            reading.quantity,
            Quantity::Length | Quantity::Velocity | Quantity::Discharge
        ) {
            return self.refuse(
                key,
                "this cannot be a tide",
                "give a number, pairs or a table",
            );
        }
        let is_measured = self.measured.iter().any(|own| own.is_within(key));
        if is_measured && (reading.unit.1.is_some() || reading.quantity != Quantity::Length) {
            return self.refuse(
                key,
                "its numbers have a unit besides that of the series",
                "give plain numbers",
            );
        }
        let mut waves = Vec::new();
        for (index, harmonic) in tide.constituents.iter().enumerate() {
            let entry = key
                .child("constituents")
                .entry(index, harmonic.as_ref()?.name.as_deref());
            waves.push((self.wave(&entry, harmonic.as_ref()?)?, harmonic.as_ref()?));
        }
        let period = |wave: &Wave| match wave {
            Wave::Astronomical(constituent, _) => constituent.period(),
            Wave::Period(period) => *period,
        };
        let interval = waves
            .iter()
            .map(|it| period(&it.0))
            .fold(f64::INFINITY, f64::min)
            / POINTS_A_PERIOD;
        let count = (self.duration? / interval).ceil();
        if count > MOST_POINTS {
            return self.refuse(
                key,
                "its shortest period is too short for so long a run",
                "check each `period`",
            );
        }
        let level = |time: f64| {
            let heights = waves.iter().map(
                |(
                    wave,
                    Harmonic {
                        amplitude, phase, ..
                    },
                )| match wave {
                    Wave::Astronomical(constituent, start) => {
                        amplitude * constituent.height(*start, time, *phase)
                    }
                    Wave::Period(period) => {
                        amplitude * (TAU * time / period - phase.to_radians()).cos()
                    }
                },
            );
            (time, tide.mean.unwrap_or(0.0) + heights.sum::<f64>())
        };
        Some(
            (0..=count as usize)
                .map(|index| level(index as f64 * interval))
                .collect(),
        )
    }

    fn wave(&mut self, key: &Key, harmonic: &Harmonic) -> Option<Wave> {
        let name = match (&harmonic.period, &harmonic.name) {
            (Some(period), _) => {
                return self.seconds(&key.child("period"), period).map(Wave::Period);
            }
            (None, Some(name)) => name,
            (None, None) => return self.refuse(key, "it has no speed", "add `name` or `period`"),
        };
        let Some(constituent) = Constituent::named(name) else {
            let remedy = format!(
                "give its `period`, or one of {}",
                Constituent::names().join(", ")
            );
            return self.refuse(
                &key.child("name"),
                format!("`{name}` is not a known constituent"),
                remedy,
            );
        };
        let start = self.start.as_ref().and_then(|start| {
            start
                .clock()
                .to_zoned_datetime(TimeZone::fixed(start.offset()?))
                .ok()
        });
        let Some(start) = start else {
            let remedy = "set time.start with its zone, as in \"2024-06-01 00:00 UTC\"";
            return self.refuse(
                &key.parent().parent(),
                "phases at Greenwich need the date and its zone",
                remedy,
            );
        };
        Some(Wave::Astronomical(constituent, start.timestamp()))
    }
}
