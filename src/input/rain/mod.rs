//! Rain from NetCDF grids in time.

mod axis;
mod periods;
mod rasters;
mod rates;
mod source;
mod stack;
#[cfg(test)]
mod tests;
mod totals;

use std::ops::Range;
use std::path::PathBuf;

pub(super) use axis::{Axis, EPOCH};
use ndarray::Array2;
use periods::Periods;
use rates::RateSummary;
use source::{Reader, Source};
use stack::Stack;
use totals::Totals;

use super::date::{covers, spell_duration};
use super::error::{Note, Noted, Result};
use super::raster::{Kernel, Regridder, Window};
use super::{Crs, Frame, Interpolation, Start, Unit};
use crate::model::{RainGrids, ReadError};

#[derive(Clone, Debug, Default)]
pub(crate) struct RainOptions {
    pub variable: Option<String>,
    /// A rate (`mm/h`) or a depth in each period (`mm`), in place of the file's.
    pub unit: Option<String>,
    /// The coordinate system of a file that states none.
    pub crs: Option<Crs>,
    /// `time.start`. Without it, the run starts with the file's first period.
    pub start: Option<Start>,
    /// The length of the run, s. The grids must cover it, unless `hold` is set.
    pub duration: Option<f64>,
    /// Allow grids that cover only part of the run; no rain falls outside them.
    pub hold: bool,
    /// Whether depths are running totals, as forecasts give them.
    pub cumulative: Option<bool>,
    /// On which side of its time a grid's period lies, where the file has no bounds.
    pub interpolation: Option<Interpolation>,
    /// Numbers that stand for no value, besides negative ones.
    pub missing: Vec<f64>,
}

/// Rain grids on the model's pixels.
#[derive(Debug)]
pub(crate) struct RainFile {
    source: Source,
    totals: Option<Totals>,
    /// Those that the run meets.
    periods: Periods,
}

/// One mm/h, in m/s.
const MM_PER_HOUR: f64 = 1e-3 / 3600.0;

impl RainFile {
    /// Reads the times of all the files. [`Self::summarise`] then finds any damage.
    pub fn open(paths: &[PathBuf], target: &Frame, options: &RainOptions) -> Result<Noted<Self>> {
        let stack = Stack::open(paths, options)?;
        let Noted {
            value: regridder,
            mut notes,
        } = Regridder::new(&paths[0], &stack.frame, target, Kernel::Conserving)?;
        if !regridder.covers() {
            let text = "its grids cover only part of the model's rectangle, and no rain falls on the rest; use grids that reach further";
            notes.push(Note::Warning(text.into()));
        }
        notes.extend(stack.note());
        if let Some(own) = stack.own_unit().filter(|own| !own.agrees_with(stack.unit)) {
            notes.push(Note::Warning(format!(
                "it says {}, but was read in {}, as `unit` says",
                own.name, stack.unit.name
            )));
        }
        if stack.unit != stack.unit.plain() {
            notes.push(Note::Warning(format!(
                "its own unit has a multiplier, so its values were multiplied by {:.4} to give {}",
                stack.unit.to_si / stack.unit.plain().to_si,
                stack.unit.name
            )));
        }
        let zero = zero(&stack, options, &mut notes)?;
        let duration = options.duration.unwrap_or(f64::INFINITY);
        let near = near(&stack, zero.unwrap_or(stack.times[0].stamp), duration);
        let source = Source {
            stack,
            regridder,
            missing: options.missing.clone(),
        };
        let totals = Totals::find(&source, near, options, &mut notes)?;
        let stack = &source.stack;
        let mut periods = Periods::of(stack, totals.as_ref(), zero, options, &mut notes)?;
        if let Some(duration) = options.duration {
            covers(
                periods.span(),
                duration,
                options.hold,
                "to have no rain outside it",
            )
            .map_err(|[cause, remedy]| stack.error(0, cause, &remedy))?;
        }
        periods.keep_within(duration);
        let gap = periods.grids.iter().position(Option::is_none);
        if let Some(gap) = gap.filter(|_| !options.hold) {
            let [from, to] = [gap, gap + 1].map(|end| spell_duration(periods.times[end]));
            return Err(stack.error(
                0,
                format!("it has no grid from {from} to {to}"),
                "fill the gap, or set `hold = true` to have no rain in it",
            ));
        }
        let value = Self {
            source,
            totals,
            periods,
        };
        Ok(Noted { value, notes })
    }

    /// Reads the part of every grid that the run needs.
    pub fn summarise(&self) -> Result<Noted<RateSummary>> {
        let mut notes = Vec::new();
        let value = RateSummary::of(self, &mut notes)?;
        Ok(Noted { value, notes })
    }

    /// The unit that the values were read in, without any multiplier.
    pub fn unit(&self) -> Unit {
        self.source.stack.unit.plain()
    }

    /// m/s on the file's own pixels, counted from the south-west.
    fn rates(&self, period: usize, window: &Window) -> Result<Array2<f64>> {
        let Periods { times, grids } = &self.periods;
        let values = match (grids[period], &self.totals) {
            (None, _) => return Ok(Array2::zeros(window.shape())),
            (Some(grid), None) => match self.source.stack.shared_period(grid) {
                Some([began, from]) => {
                    let share = (from - began) / (times[period + 1] - times[period]);
                    let mean = self.source.read(grid, window)?;
                    (&mean - self.source.read(grid - 1, window)?) * share + mean
                }
                None => self.source.read(grid, window)?,
            },
            (Some(grid), Some(totals)) => totals.increment(&self.source, grid, window)?,
        };
        Ok(match self.source.stack.holds_depths() {
            true => values / (times[period + 1] - times[period]),
            false => values,
        })
    }
}

/// The time of the stack at which the run starts, if the run has a date or the stack has none.
fn zero(stack: &Stack, options: &RainOptions, notes: &mut Vec<Note>) -> Result<Option<f64>> {
    match (stack.zone, &options.start) {
        (None, start) => {
            let text = "its times are no dates, and were counted from time.start";
            notes.extend(start.as_ref().map(|_| Note::Warning(text.into())));
            Ok(Some(0.0))
        }
        (Some(_), None) => {
            let text = "there is no time.start, so the run starts with its first period";
            notes.push(Note::Warning(text.into()));
            Ok(None)
        }
        (Some(own), Some(start)) => {
            let zone = start.zone_for(own, notes);
            let zone = zone.map_err(|[cause, remedy]| stack.error(0, cause, &remedy))?;
            Ok(Some(-start.seconds_until(axis::EPOCH, -zone.seconds())))
        }
    }
}

/// The grids within a day of the run, and one more on each side.
fn near(stack: &Stack, zero: f64, duration: f64) -> Range<usize> {
    let [first, end] = [-86_400.0, duration + 86_400.0].map(|time| {
        stack
            .times
            .partition_point(|times| times.stamp < zero + time)
    });
    first.saturating_sub(1)..(end + 1).min(stack.times.len())
}

impl RainGrids for RainFile {
    fn times(&self) -> &[f64] {
        &self.periods.times
    }

    fn read_rows(&self, period: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        // `max` also turns NaN into zero.
        let rates = |window: &Window| Ok(self.rates(period, window)?.mapv_into(|it| it.max(0.0)));
        Ok(self.source.regridder.read(&Reader(rates), rows)?)
    }
}
