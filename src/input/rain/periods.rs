//! The period in which each grid's rain falls.

use super::RainOptions;
use super::stack::Stack;
use super::totals::Totals;
use crate::input::Interpolation;
use crate::input::error::{Note, Result};

const DAY: f64 = 86_400.0;

/// Periods end to end, in model time.
#[derive(Debug)]
pub(super) struct Periods {
    pub times: Vec<f64>,
    /// `None` is a gap between grids.
    pub grids: Vec<Option<usize>>,
}

impl Periods {
    /// `zero` is the time of the stack at which the run starts; without it, the first period does.
    pub fn of(
        stack: &Stack,
        totals: Option<&Totals>,
        zero: Option<f64>,
        options: &RainOptions,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let bounds: Option<Vec<_>> = stack.times.iter().map(|times| times.bounds).collect();
        let periods = match (totals, bounds) {
            (Some(totals), _) => between_totals(stack, totals),
            (None, Some(bounds)) => {
                let own = |(grid, [from, to]): (usize, [f64; 2])| {
                    (
                        grid,
                        [stack.shared_period(grid).map_or(from, |it| it[1]), to],
                    )
                };
                bounds.into_iter().enumerate().map(own).collect()
            }
            (None, None) if stack.times.len() < 2 => Vec::new(),
            (None, None) => from_stamps(stack, options, notes),
        };
        let Some(&(_, [first, _])) = periods.first() else {
            let remedy = "add time bounds, or give all the storm's files, as in \"rain_*.nc\"";
            return Err(stack.error(0, "one grid does not show how long its rain lasts", remedy));
        };
        let seconds = |time: f64| ((time - zero.unwrap_or(first)) * 1e3).round() / 1e3;
        let mut read = Self {
            times: vec![seconds(first)],
            grids: Vec::new(),
        };
        for (grid, ends) in periods {
            let ([from, to], latest) = (ends.map(seconds), read.span()[1]);
            let slack = 0.01 * (to - from);
            if !(to > from && to > latest && from >= latest - slack && to.is_finite()) {
                let cause = format!(
                    "the time of grid {} runs backwards, or overlaps that of the one before",
                    grid + 1
                );
                let remedy = match stack.holds_depths() && totals.is_none() {
                    true => {
                        "give each time once and in order; for totals since the start, set `cumulative = true`"
                    }
                    false => "give each time once and in order",
                };
                return Err(stack.error(grid, cause, remedy));
            }
            if from > latest + slack {
                read.times.push(from);
                read.grids.push(None);
            }
            read.times.push(to);
            read.grids.push(Some(grid));
        }
        Ok(read)
    }

    pub fn span(&self) -> [f64; 2] {
        [self.times[0], self.times[self.grids.len()]]
    }

    /// Drops the periods that a run of `duration` does not meet.
    pub fn keep_within(&mut self, duration: f64) {
        let first = self.times[1..]
            .partition_point(|&end| end <= 0.0)
            .min(self.grids.len() - 1);
        let end = self
            .times
            .partition_point(|&start| start < duration)
            .clamp(first + 1, self.grids.len());
        self.times = self.times[first..=end].to_vec();
        self.grids = self.grids[first..end].to_vec();
    }
}

/// A first total that has nothing to be taken from has no period.
fn between_totals(stack: &Stack, totals: &Totals) -> Vec<(usize, [f64; 2])> {
    let end = |grid: usize| {
        let times = stack.times[grid];
        times.bounds.map_or(times.stamp, |ends| ends[1])
    };
    let period = |grid: usize| match totals.restarts[grid] {
        Some(began) => (began != end(grid)).then_some((grid, [began, end(grid)])),
        None => Some((grid, [end(grid.checked_sub(1)?), end(grid)])),
    };
    (0..stack.times.len()).filter_map(period).collect()
}

/// Each grid with its period, where the file gives only one time for it.
fn from_stamps(
    stack: &Stack,
    options: &RainOptions,
    notes: &mut Vec<Note>,
) -> Vec<(usize, [f64; 2])> {
    let stamps = Vec::from_iter(stack.times.iter().map(|times| times.stamp));
    let steps = Vec::from_iter(stamps.windows(2).map(|pair| pair[1] - pair[0]));
    let shortest = steps.iter().copied().fold(f64::INFINITY, f64::min);
    // GRIB stamps a mean or a sum with the end of its period, and ECMWF's older NetCDF does too.
    let is_grib = ["avg", "accum"].contains(&&*stack.says("GRIB_stepType"))
        || stack
            .says("long_name")
            .contains("mean total precipitation rate");
    let names_days = stack.zone.is_some() && stamps.iter().all(|stamp| stamp % DAY == 0.0);
    let is_after = match options.interpolation {
        Some(given) => given == Interpolation::UntilNext,
        None => !is_grib && (names_days || !stack.holds_depths()),
    };
    let noun = if stack.holds_depths() {
        "depth"
    } else {
        "rate"
    };
    let (way, other) = match is_after {
        true => ("begins", "since_previous"),
        false => ("ends", "until_next"),
    };
    let reading = format!(
        "it has no time bounds, so each {noun} was taken for the period that {way} at its time"
    );
    notes.push(match is_grib || options.interpolation.is_some() {
        true => Note::Info(reading),
        false => Note::Warning(format!("{reading}; `interpolation = \"{other}\"` gives the other reading, and either choice ends this warning")),
    });
    // A step that is longer than those on both sides of it has lost grids.
    let length = |step: usize| {
        let beside = [step.wrapping_sub(1), step + 1].map(|other| steps.get(other).copied());
        let usual = beside.into_iter().flatten().reduce(f64::max);
        let is_inner = beside.iter().all(Option::is_some);
        usual
            .filter(|usual| is_inner && steps[step] > 1.5 * usual)
            .unwrap_or(steps[step])
    };
    if (0..steps.len()).any(|step| length(step) > 1.5 * shortest) {
        let text = "its steps are uneven, so grids may be missing";
        notes.push(Note::Warning(text.into()));
    }
    let period = |(grid, &stamp): (usize, &f64)| match is_after {
        true => (grid, [stamp, stamp + length(grid.min(steps.len() - 1))]),
        false => (grid, [stamp - length(grid.saturating_sub(1)), stamp]),
    };
    stamps.iter().enumerate().map(period).collect()
}
