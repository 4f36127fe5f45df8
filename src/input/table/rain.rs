//! Rain in a table: rates, the depth of each period, or totals since the start.

use super::heading::Stated;
use super::series::Reading;
use super::{Interpolation, SeriesOptions, Table};
use crate::input::date::spell_duration;
use crate::input::error::{InputError, Note, Result};
use crate::input::{Quantity, Unit};

pub(super) const DAY: f64 = 86_400.0;

impl Table {
    pub(super) fn holds_totals(&self, column: usize, options: &SeriesOptions) -> bool {
        (options.cumulative).unwrap_or(self.heading(column).names_running_total())
    }

    /// A length for depths and totals, else a rate.
    pub(super) fn rain_unit(&mut self, column: usize, options: &SeriesOptions) -> Result<Unit> {
        let given = options.unit.as_deref();
        if !self.holds_totals(column, options) {
            if given.is_none()
                && self.heading(column).names_amount()
                && self.stated_unit(column, Quantity::Rate)? == Stated::Nothing
            {
                return Err(self.header_error(
                    format!("{} seems to hold depths, and states no unit", self.label(column)),
                    "set `unit = \"mm\"` or \"in\" if each value is the depth that fell since the row before, or `unit = \"mm/h\"` if it is a rate",
                ));
            }
            let quantity = match given.and_then(|unit| Unit::find(unit, Quantity::Length)) {
                Some(_) => Quantity::Length,
                None => Quantity::Rate,
            };
            return self.unit(column, quantity, given, "unit");
        }
        match self.stated_unit(column, Quantity::Rate)? {
            Stated::Unit(own) if own.quantity == Quantity::Length && given.is_none() => Ok(own),
            Stated::Nothing if given.is_none() => {
                self.unit(column, Quantity::Length, Some("mm"), "unit")
            }
            _ => self.unit(column, Quantity::Length, given, "unit"),
        }
    }

    /// Rates in m/s.
    pub(super) fn rain(
        &mut self,
        [time, value]: [usize; 2],
        unit: Unit,
        readings: &[Reading],
        options: &SeriesOptions,
    ) -> Result<Vec<(f64, f64)>> {
        let by_day = self.holds_days(time) && self.clock_column(time).is_none();
        let default = by_day.then_some(Interpolation::UntilNext);
        if by_day && options.interpolation.is_none() {
            let text = "each daily value falls on the day of its date, from midnight to midnight";
            self.notes.push(Note::Info(text.into()));
        }
        let interpolation = options.interpolation.or(default);
        if unit.quantity == Quantity::Rate {
            return Ok(rates(readings, interpolation));
        }
        if readings.len() < 2 {
            return Err(InputError::new(
                &self.path,
                "one depth does not show how long it took to fall",
                "add a row with 0 before it",
            ));
        }
        let is_after = interpolation == Some(Interpolation::UntilNext);
        let mut ends = period_ends(readings, is_after);
        let mut depths = Vec::from_iter(readings.iter().map(|reading| reading.value));
        if self.holds_totals(value, options) {
            depths = self.increments(readings)?;
            // Nothing tells when the first total fell, unless the times count from the storm's start.
            if readings[0].time > 0.0 && !self.holds_dates(time) {
                ends[0] = 0.0;
            } else {
                if depths[0] > 0.0 && ends[1] > 0.0 {
                    let text = "the first total was taken as the gauge's reading before the rain; if it fell in the run, add a row with 0 before it";
                    self.notes.push(Note::Warning(text.into()));
                }
                depths[0] = 0.0;
            }
        } else {
            self.question_depths(readings, &ends, options, interpolation.is_some());
        }
        let mut points = vec![(ends[0], 0.0)];
        for (index, (&[from, to], depth)) in ends.array_windows().zip(depths).enumerate() {
            // A total may be written again as 0 where it restarts.
            if to == from && depth == 0.0 && self.holds_totals(value, options) {
                continue;
            }
            let rate = depth / (to - from);
            if !rate.is_finite() {
                let row = readings[index.max(1)].row;
                return Err(self.error(
                    row,
                    "this time is repeated",
                    "give one depth for each time",
                ));
            }
            points.extend([(from, rate), (to, rate)]);
        }
        points.push((ends[ends.len() - 1], 0.0));
        Ok(points)
    }

    fn question_depths(
        &mut self,
        readings: &[Reading],
        ends: &[f64],
        options: &SeriesOptions,
        is_timing_known: bool,
    ) {
        let mut warn = |text: &str| self.notes.push(Note::Warning(text.into()));
        if ends[1] == 0.0 && readings[0].value != 0.0 {
            warn(
                "the first row's depth fell before time 0, and so before the run; if each falls after its time, set `interpolation = \"until_next\"`",
            );
        } else if !is_timing_known && ends.windows(2).all(|pair| pair[1] - pair[0] > 0.95 * DAY) {
            warn(
                "each daily total was taken to have fallen in the day before its time; set `interpolation` to \"since_previous\" to confirm, or to \"until_next\" for the day after",
            );
        }
        let count = |test: fn(f64, f64) -> bool| {
            let pairs = readings.windows(2);
            pairs
                .filter(|pair| test(pair[0].value, pair[1].value))
                .count()
        };
        let [rises, falls] = [count(|a, b| b > a), count(|a, b| b < a)];
        let kept = count(|a, b| b >= a && a > 0.0);
        let restarts = count(|a, b| b < a / 2.0);
        if options.cumulative.is_none() && rises > 2 && falls == restarts && kept >= 12 * falls {
            warn(
                "its depths hardly ever fall; set `cumulative = true` if they are running totals, or `cumulative = false` if not",
            );
        }
    }

    /// Makes it dry before and after the record.
    pub(super) fn end_rain(&mut self, points: &mut Vec<(f64, f64)>, duration: f64) {
        let (first, last) = (points[0], points[points.len() - 1]);
        let slack = 1e-4 * duration;
        if last.1 > 0.0 && last.0 < duration - slack {
            self.notes.push(Note::Warning(format!(
                "it is still raining at its end, at {}, and no rain falls after that; add rows if the rain goes on, or end with a rate of 0",
                spell_duration(last.0)
            )));
            points.push((last.0, 0.0));
        }
        if first.1 > 0.0 && first.0 > slack {
            points.insert(0, (first.0, 0.0));
        }
    }
}

/// One more time than there are rows: the period at the open end is as long as its neighbour.
fn period_ends(readings: &[Reading], is_after: bool) -> Vec<f64> {
    let mut ends = Vec::from_iter(readings.iter().map(|reading| reading.time));
    match (is_after, &ends[..]) {
        (true, &[.., before, last]) => ends.push(2.0 * last - before),
        (false, &[first, second, ..]) => ends.insert(0, 2.0 * first - second),
        _ => {}
    }
    ends
}

fn rates(readings: &[Reading], interpolation: Option<Interpolation>) -> Vec<(f64, f64)> {
    let interpolation = interpolation.unwrap_or(Interpolation::Linear);
    let mut points = interpolation.apply(readings.iter().map(|it| (it.time, it.value)).collect());
    let ends = period_ends(readings, interpolation == Interpolation::UntilNext);
    match interpolation {
        Interpolation::Linear => {}
        Interpolation::UntilNext => points.push((ends[ends.len() - 1], points[points.len() - 1].1)),
        Interpolation::SincePrevious => points.insert(0, (ends[0], points[0].1)),
    }
    points
}
