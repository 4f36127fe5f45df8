//! Rain from a NetCDF file of grids in time.

mod periods;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::Path;

use ndarray::Array2;
use periods::Periods;

use super::date::{covers, spell_duration};
use super::error::{InputError, Note, Noted, Result, quote};
use super::raster::{Dataset, Grid, Kernel, Regridder, Window};
use super::{Crs, Frame, Quantity, Start, Unit};
use crate::model::{RainGrids, ReadError};

#[derive(Clone, Debug, Default)]
pub(crate) struct RainOptions {
    pub variable: Option<String>,
    /// A rate (`mm/h`) or a depth in each period (`mm`), where the file states none.
    pub unit: Option<String>,
    /// The coordinate system of a file that states none.
    pub crs: Option<Crs>,
    /// `time.start`. Without it, the run starts with the file's first period.
    pub start: Option<Start>,
    /// The length of the run, s. The grids must cover it, unless `hold` is set.
    pub duration: Option<f64>,
    /// Allow grids that cover only part of the run; no rain falls outside them.
    pub hold: bool,
    /// Whether depths are totals since the first grid, as forecasts give them.
    pub cumulative: bool,
}

/// Rain grids on the model's pixels.
#[derive(Debug)]
pub(crate) struct RainFile {
    dataset: Dataset,
    regridder: Regridder,
    unit: Unit,
    cumulative: bool,
    /// The ends of the periods that the run meets.
    times: Vec<f64>,
    /// The grid of each of those periods; `None` is dry.
    grids: Vec<Option<usize>>,
}

/// One mm/h, in m/s.
const MM_PER_HOUR: f64 = 1e-3 / 3600.0;
/// Packed and differenced values come out slightly below zero.
const LEAST_RATE: f64 = -0.1 * MM_PER_HOUR;
/// Above the heaviest minute of rain on record, about 2000 mm/h.
const GREATEST_RATE: f64 = 5000.0 * MM_PER_HOUR;

impl RainFile {
    /// Reads the part of every grid that the run needs, so that damage shows now. The notes give
    /// the span and the peak.
    pub fn open(path: &Path, target: &Frame, options: &RainOptions) -> Result<Noted<Self>> {
        let dataset = Dataset::open(
            path,
            options.variable.as_deref(),
            options.crs.as_ref(),
            true,
        )?;
        let frame = Frame::new(path, dataset.placement.layout(path)?, dataset.crs.clone())?;
        let Noted {
            value: regridder,
            mut notes,
        } = Regridder::new(path, &frame, target, Kernel::Conserving)?;
        if !regridder.covers() {
            notes.push(Note::Warning(
                "its grids cover only part of the model's rectangle, and no rain falls on the rest"
                    .into(),
            ));
        }
        let unit = unit(&dataset, options)?;
        let mut periods = Periods::read(
            &dataset,
            options,
            unit.quantity == Quantity::Length,
            &mut notes,
        )?;
        if let Some(duration) = options.duration {
            let covered = covers(
                periods.span(),
                duration,
                options.hold,
                "to have no rain outside it",
            );
            covered.map_err(|[cause, remedy]| InputError::new(path, cause, remedy))?;
        }
        periods.keep_within(options.duration.unwrap_or(f64::INFINITY));
        if let Some(gap) = periods
            .grids
            .iter()
            .position(Option::is_none)
            .filter(|_| !options.hold)
        {
            let [from, to] = [gap, gap + 1].map(|end| spell_duration(periods.times[end]));
            return Err(InputError::new(
                path,
                format!("it has no grid from {from} to {to}"),
                "fill the gap, or set `hold = true` to have no rain in it",
            ));
        }
        let Periods { times, grids } = periods;
        let rain = Self {
            dataset,
            regridder,
            unit,
            cumulative: options.cumulative,
            times,
            grids,
        };
        rain.survey(&mut notes)?;
        Ok(Noted { value: rain, notes })
    }

    /// Goes through every value under the model.
    fn survey(&self, notes: &mut Vec<Note>) -> Result<()> {
        let Some(reach) = self.regridder.reach() else {
            return Ok(());
        };
        let band = ((1 << 20) / reach.columns.len()).max(1);
        let (mut peak, mut missing, mut totals) = (0.0_f64, 0, Vec::new());
        for period in 0..self.grids.len() {
            let when = || spell_duration(self.times[period]);
            let mut total = 0.0;
            for first in reach.rows.clone().step_by(band) {
                let window = Window {
                    rows: first..(first + band).min(reach.rows.end),
                    ..reach.clone()
                };
                for rate in self.rates(period, &window)? {
                    if rate.is_nan() {
                        missing += 1;
                    } else if (LEAST_RATE..GREATEST_RATE).contains(&rate) {
                        (peak, total) = (peak.max(rate), total + rate);
                    } else {
                        let cause = format!(
                            "the grid that begins at {} has rain of {:.1} mm/h",
                            when(),
                            rate / MM_PER_HOUR
                        );
                        return Err(InputError::new(
                            &self.dataset.path,
                            cause,
                            "check its unit and its _FillValue, and `cumulative`",
                        ));
                    }
                }
            }
            totals.push(total);
        }
        if missing > 0 {
            notes.push(Note::Warning(format!(
                "{missing} of its values over the model are missing, and count as no rain"
            )));
        }
        let growing =
            totals.len() > 3 && totals.is_sorted() && totals[0] < totals[totals.len() - 1];
        if growing && self.unit.quantity == Quantity::Length && !self.cumulative {
            notes.push(Note::Warning("its depths never fall; if they are totals since the start, set `cumulative = true`".into()));
        }
        let [from, to] = [0, self.grids.len()].map(|end| spell_duration(self.times[end]));
        let (name, count, unit) = (quote(&self.dataset.name), self.grids.len(), self.unit.name);
        notes.push(Note::Info(format!(
            "read {name} in {unit}: {count} periods from {from} to {to}, with a peak of {:.1} mm/h",
            peak / MM_PER_HOUR
        )));
        Ok(())
    }

    /// m/s on the file's own pixels, counted from the south-west.
    fn rates(&self, period: usize, window: &Window) -> Result<Array2<f64>> {
        let Some(grid) = self.grids[period] else {
            return Ok(Array2::zeros(window.shape()));
        };
        let read = |grid| {
            self.dataset
                .placement
                .read(window, |stored| self.dataset.read(grid, stored))
        };
        let mut values = read(grid)?;
        if self.cumulative && grid > 0 {
            values -= &read(grid - 1)?;
        }
        let seconds = match self.unit.quantity {
            Quantity::Length => self.times[period + 1] - self.times[period],
            _ => 1.0,
        };
        Ok(values * (self.unit.to_si / seconds))
    }
}

/// A rate, or a length for the depth in each period.
fn unit(dataset: &Dataset, options: &RainOptions) -> Result<Unit> {
    let find = |text: &str| {
        Unit::find(text, Quantity::Rate).or_else(|| Unit::find(text, Quantity::Length))
    };
    let written = dataset.text(&dataset.name, "units");
    let state_it =
        "set `unit` to a rate such as \"mm/h\", or to \"mm\" for the depth in each period";
    let name = quote(&dataset.name);
    let (cause, remedy) = match (
        written.as_deref().and_then(find),
        options.unit.as_deref().map(|text| (text, find(text))),
    ) {
        (_, Some((text, None))) => (format!("{} is not a unit of rain", quote(text)), state_it),
        (Some(own), Some((_, Some(given)))) if !own.agrees_with(given) => (
            format!("{name} is in {}, but `unit` says {}", own.name, given.name),
            "remove `unit`, or correct the file",
        ),
        (_, Some((_, Some(unit)))) | (Some(unit), None) => {
            match options.cumulative && unit.quantity == Quantity::Rate {
                true => (
                    format!("{name} is a rate in {}, not a total", unit.name),
                    "remove `cumulative`",
                ),
                false => return Ok(unit),
            }
        }
        (None, None) => (
            format!(
                "{name} has {} for its unit",
                written.map_or("nothing".into(), |text| quote(&text))
            ),
            state_it,
        ),
    };
    Err(InputError::new(&dataset.path, cause, remedy))
}

/// The rain of one period, never below zero.
#[derive(Debug)]
struct Period<'a>(&'a RainFile, usize);

impl Grid for Period<'_> {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        // `max` also turns NaN into zero.
        Ok(self
            .0
            .rates(self.1, window)?
            .mapv_into(|rate| rate.max(0.0)))
    }
}

impl RainGrids for RainFile {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read_rows(&self, period: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.regridder.read(&Period(self, period), rows)?)
    }
}
