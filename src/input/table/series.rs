//! A quantity in time: its two columns, its order, its gaps and its span.

use std::path::Path;

use super::{Table, TableOptions};
use crate::input::date::{covers, spell_duration};
use crate::input::error::{InputError, Note, Noted, Result};
use crate::input::{Quantity, Unit};
use crate::model::Series;

#[derive(Clone, Debug, Default)]
pub(crate) struct SeriesOptions {
    pub table: TableOptions,
    /// The values' column: its name, or its number from 1. Needed where several could be meant.
    pub column: Option<String>,
    pub time_column: Option<String>,
    /// Default: the header's, else [`Quantity::default_unit`]. An error if the header has another.
    /// For a [`Quantity::Rate`], a length (`mm`) means the depth that fell since the row before.
    pub unit: Option<String>,
    /// The length of the run, s. A series must cover it from time 0, unless `hold` is set.
    pub duration: Option<f64>,
    /// Keep the first and last values before and after the series.
    pub hold: bool,
    /// The longest run of missing values to bridge with a line, s. Default: none is bridged.
    pub max_gap: Option<f64>,
}

/// A row with a time and a value.
#[derive(Clone, Copy)]
struct Reading {
    row: usize,
    time: f64,
    value: f64,
    /// The first of the rows without a value that come just before it.
    missing_from: Option<usize>,
}

/// A quantity in SI against model time in seconds.
pub(crate) fn read_series(
    path: &Path,
    quantity: Quantity,
    options: &SeriesOptions,
) -> Result<Noted<Series>> {
    let mut table = Table::read(path, &options.table)?;
    let [time, value] = table.series_columns(quantity, options)?;
    table.notes.push(Note::Info(format!(
        "read {} against {}",
        table.label(value),
        table.label(time)
    )));
    table.note_usgs_meaning(value);
    let unit = options.unit.as_deref();
    let depths = quantity == Quantity::Rate
        && unit.is_some_and(|unit| Unit::find(unit, Quantity::Length).is_some());
    let times = table.times(time)?;
    let values = table.numbers(
        value,
        if depths { Quantity::Length } else { quantity },
        unit,
    )?;
    let readings = table.readings(times, values)?;
    if readings.is_empty() {
        return Err(table.header_error(
            format!("{} has no values", table.label(value)),
            "choose another with `column`",
        ));
    }
    let dated = table.holds_dates(time);
    table.check_gaps(&readings, options, depths, dated)?;
    let points = match depths {
        true => table.rates(&readings)?,
        false => readings
            .iter()
            .map(|reading| (reading.time, reading.value))
            .collect(),
    };
    if let Some(duration) = options.duration {
        let span = [points[0].0, points[points.len() - 1].0];
        let held = if depths {
            "to have no rain outside it"
        } else {
            "to keep its first and last values"
        };
        covers(span, duration, options.hold, held).map_err(|[cause, mut remedy]| {
            let (first, last) = (readings[0], readings[readings.len() - 1]);
            let (row, missing) = match span[0] > 0.0 {
                true => (first.row, first.missing_from),
                false => (
                    last.row,
                    Some(last.row + 1).filter(|&row| row < table.shape.body.len()),
                ),
            };
            if let Some(row) = missing {
                return table.error(
                    row,
                    format!("{} has no value here, so {cause}", table.label(value)),
                    "fill it in, or shorten the run",
                );
            }
            if !dated && span[1] * 60.0 <= duration && options.table.time_unit.is_none() {
                remedy += "; if its times are not seconds, set `time_unit`";
            }
            table.error(row, cause, remedy)
        })?;
    }
    Ok(Noted {
        value: Series::new(points),
        notes: table.into_notes(),
    })
}

impl Table {
    fn note_usgs_meaning(&mut self, column: usize) {
        let heading = self.heading(column);
        let (code, statistic) = heading.usgs_codes().unwrap_or_default();
        let gauge_height = ["00065", "30207"].contains(&code).then_some(
            "gage height is measured from the gauge's own datum, which may not be the terrain's",
        );
        let daily =
            statistic.map(|_| "each daily value is placed at the midnight that begins its day");
        self.notes
            .extend(gauge_height.map(|text| Note::Warning(text.into())));
        self.notes.extend(daily.map(|text| Note::Info(text.into())));
    }

    fn readings(
        &mut self,
        times: Vec<Option<f64>>,
        values: Vec<Option<f64>>,
    ) -> Result<Vec<Reading>> {
        let mut readings = Vec::new();
        let (mut latest, mut missing_from) = (None, None);
        for (row, (time, value)) in times.into_iter().zip(values).enumerate() {
            let Some(time) = time else {
                match value {
                    Some(_) => {
                        return Err(self.error(
                            row,
                            "this row has a value but no time",
                            "fill it in, or remove the row",
                        ));
                    }
                    None => continue,
                }
            };
            if let Some((before, earlier)) = latest.filter(|&(_, earlier)| time < earlier) {
                let cause = format!(
                    "time runs backwards, by {} from line {}",
                    spell_duration(earlier - time),
                    self.line(before)
                );
                return Err(self.error(
                    row,
                    cause,
                    "sort the rows by time; if the clocks went back, set `time_zone`",
                ));
            }
            latest = Some((row, time));
            match value {
                Some(value) => readings.push(Reading {
                    row,
                    time,
                    value,
                    missing_from: missing_from.take(),
                }),
                None => _ = missing_from.get_or_insert(row),
            }
        }
        let leading = readings.first().and_then(|first| first.missing_from);
        for (row, side) in [(leading, "begins"), (missing_from, "ends")] {
            let note = row.map(|row| {
                format!(
                    "it {side} with missing values from line {}, which were left out",
                    self.line(row)
                )
            });
            self.notes.extend(note.map(Note::Warning));
        }
        Ok(readings)
    }

    /// A gap is a run of missing values, or of rows left out of a record with a regular step.
    fn check_gaps(
        &mut self,
        readings: &[Reading],
        options: &SeriesOptions,
        depths: bool,
        dated: bool,
    ) -> Result<()> {
        let mut steps: Vec<_> = readings
            .windows(2)
            .map(|pair| pair[1].time - pair[0].time)
            .collect();
        steps.sort_by(f64::total_cmp);
        let usual = steps.get(steps.len() / 2).copied().unwrap_or(0.0);
        let usual_steps = steps
            .iter()
            .filter(|&&step| (step - usual).abs() <= 0.01 * usual)
            .count();
        let regular = usual > 0.0 && usual_steps >= 4 && 5 * usual_steps >= 4 * steps.len();
        let mut bridged = Vec::new();
        for (index, &[from, to]) in readings.array_windows().enumerate() {
            let length = to.time - from.time;
            if to.time <= 0.0 || options.duration.is_some_and(|end| from.time >= end) {
                continue;
            }
            if dated && length == 0.0 && from.value != to.value {
                return Err(self.error(
                    to.row,
                    "this date is repeated with another value",
                    "remove one of the rows; if the clocks went back, set `time_zone`",
                ));
            }
            // A hydrograph typed by hand often opens and closes with one long step.
            let inside = dated || index > 0 && index + 1 < steps.len();
            if to.missing_from.is_none() && !(regular && inside && length > 1.5 * usual) {
                continue;
            }
            let row = to.missing_from.unwrap_or(to.row);
            let cause = format!(
                "there is a gap of {} between lines {} and {}",
                spell_duration(length),
                self.line(from.row),
                self.line(to.row)
            );
            match options.max_gap {
                _ if depths && to.missing_from.is_some() => {
                    return Err(self.error(
                        row,
                        cause,
                        "fill in the depths, with 0 where no rain fell",
                    ));
                }
                Some(longest) if length <= longest => bridged.push(cause),
                None if to.missing_from.is_none() => bridged.push(cause),
                _ => return Err(self.error(
                    row,
                    cause,
                    format!(
                        "fill it in, or set `max_gap = {length}` to bridge it with a straight line"
                    ),
                )),
            }
        }
        if let Some(first) = bridged.first() {
            let count = if bridged.len() > 1 {
                format!(", the first of {}", bridged.len())
            } else {
                String::new()
            };
            let filling = if depths {
                "the depth after it was spread over it"
            } else {
                "a straight line bridges it"
            };
            self.notes
                .push(Note::Warning(format!("{first}{count}; {filling}")));
        }
        Ok(())
    }

    /// Steps whose areas are the depths. The first row's period is as long as the second's.
    fn rates(&mut self, depths: &[Reading]) -> Result<Vec<(f64, f64)>> {
        let [first, second, ..] = depths else {
            return Err(InputError::new(
                &self.path,
                "one depth does not show how long it took to fall",
                "add a row with 0 before it",
            ));
        };
        let mut from = first.time - (second.time - first.time);
        if first.time == 0.0 && first.value != 0.0 {
            self.notes.push(Note::Warning(
                "the first row's depth fell before time 0, and so before the run".into(),
            ));
        }
        let mut points = vec![(from, 0.0)];
        for reading in depths {
            let rate = reading.value / (reading.time - from);
            if !rate.is_finite() {
                return Err(self.error(
                    reading.row.max(second.row),
                    "this time is repeated",
                    "give one depth for each time",
                ));
            }
            points.extend([(from, rate), (reading.time, rate)]);
            from = reading.time;
        }
        points.push((from, 0.0));
        Ok(points)
    }
}
