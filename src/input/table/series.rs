//! A quantity in time: its two columns, its order, its gaps and its span.

use std::path::Path;

use super::{Table, TableOptions};
use crate::input::date::{covers, spell_duration};
use crate::input::error::{Note, Noted, Result};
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
    /// Columns' names, with what the wanted rows hold in them.
    pub select: Vec<(String, String)>,
    /// Default: linear, and for depths of rain what their times suggest.
    pub interpolation: Option<Interpolation>,
    /// Whether depths of rain are totals since the start. Default: as the heading says.
    pub cumulative: Option<bool>,
}

/// What happens between two times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Linear,
    UntilNext,
    SincePrevious,
}

impl Interpolation {
    /// Adds the corners that make a line through the points a staircase.
    pub fn apply(self, points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
        // Which end of a piece gives its corner's time; the other gives the value.
        let end = match self {
            Self::Linear => return points,
            Self::UntilNext => 1,
            Self::SincePrevious => 0,
        };
        let steps = points
            .windows(2)
            .flat_map(|pair| [(pair[end].0, pair[1 - end].1), pair[1]]);
        let mut steps: Vec<_> = points[..1].iter().copied().chain(steps).collect();
        steps.dedup();
        steps
    }
}

#[derive(Debug)]
pub(crate) struct Record {
    /// In SI, against model time in seconds.
    pub series: Series,
    /// The unit that the file has it in.
    pub unit: Unit,
}

/// A row with a time and a value.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub row: usize,
    pub time: f64,
    pub value: f64,
    /// The first of the rows without a value that come just before it.
    pub missing_from: Option<usize>,
}

pub(crate) fn read_series(
    path: &Path,
    quantity: Quantity,
    options: &SeriesOptions,
) -> Result<Noted<Record>> {
    let mut table = Table::read(path, &options.table)?;
    for (name, wanted) in &options.select {
        table.select(name, wanted)?;
    }
    let [time, value] = table.series_columns(quantity, options)?;
    table.notes.push(Note::Info(format!(
        "read {} against {}",
        table.label(value),
        table.label(time)
    )));
    let is_rain = quantity == Quantity::Rate;
    if !is_rain {
        table.note_usgs_meaning(value);
    }
    let mut times = table.times(time)?;
    let dated = table.holds_dates(time);
    table.refuse_mixed(&times, [time, value])?;
    table.put_oldest_first(&mut times, dated);
    let unit = match is_rain {
        true => table.rain_unit(value, options)?,
        false => table.unit(value, quantity, options.unit.as_deref(), "unit")?,
    };
    let values = table.numbers_in(value, unit)?;
    table.check_codes(&values, unit)?;
    let readings = table.readings(times, values)?;
    if readings.is_empty() {
        return Err(table.header_error(
            format!("{} has no values", table.label(value)),
            "choose another with `column`",
        ));
    }
    let is_total = is_rain && table.holds_totals(value, options);
    let depths = unit.quantity != quantity && !is_total;
    table.check_gaps(&readings, options, depths, dated)?;
    let mut points = match is_rain {
        true => table.rain([time, value], unit, &readings, options)?,
        false => (options.interpolation.unwrap_or(Interpolation::Linear))
            .apply(readings.iter().map(|it| (it.time, it.value)).collect()),
    };
    if readings.len() > 2 && readings.iter().all(|it| it.time == readings[0].time) {
        return Err(table.header_error(
            format!(
                "{} was taken for the times, but is the same in every row",
                table.label(time)
            ),
            "choose the times with `time_column`",
        ));
    }
    if let Some(duration) = options.duration {
        let span = [points[0].0, points[points.len() - 1].0];
        let held = match is_rain {
            true => "to have no rain outside it",
            false => "to keep its first and last values",
        };
        let is_brief = table.assumes_seconds(time) && is_brief(&readings, duration);
        covers(span, duration, options.hold, held).map_err(|[cause, mut remedy]| {
            let (first, last) = (readings[0], readings[readings.len() - 1]);
            let (row, missing) = match span[0] > 0.0 {
                true => (first.row, first.missing_from),
                false => (
                    last.row,
                    Some(last.row + 1).filter(|&row| row < table.rows.len()),
                ),
            };
            if let Some(row) = missing {
                return table.error(
                    row,
                    format!("{} has no value here, so {cause}", table.label(value)),
                    "fill it in, or shorten the run",
                );
            }
            if is_brief {
                remedy = format!("if its times are not seconds, set `time_unit`; else {remedy}");
            }
            table.error(row, cause, remedy)
        })?;
        if is_brief {
            let [length, run] = [span[1] - span[0], duration].map(spell_duration);
            table.notes.push(Note::Warning(format!(
                "its times state no unit and were read as seconds, so that its {} rows last {length} of a run of {run}; set `time_unit` to \"s\", \"min\" or \"h\"",
                readings.len()
            )));
        }
        if is_rain && options.hold {
            table.end_rain(&mut points, duration);
        }
    }
    let series = Series::new(points);
    Ok(Noted {
        value: Record {
            series,
            unit: unit.plain(),
        },
        notes: table.into_notes(),
    })
}

/// Whether the times, as seconds, are too short or too close for a run of `duration`.
fn is_brief(readings: &[Reading], duration: f64) -> bool {
    let span = readings[readings.len() - 1].time - readings[0].time;
    let is_dense = duration >= 3600.0 && span < readings.len() as f64;
    span > 0.0 && (20.0 * span < duration || is_dense)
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
        let last = times.len() - 1;
        for (row, (time, value)) in times.into_iter().zip(values).enumerate() {
            let Some(time) = time else {
                let sum = || readings.iter().map(|it: &Reading| it.value).sum::<f64>();
                match value {
                    Some(total) if row == last && row > 1 && (total / sum() - 1.0).abs() < 2e-3 => {
                        let line = self.line(row);
                        let text = format!("line {line} sums up the rows, and was passed over");
                        self.notes.push(Note::Info(text));
                        continue;
                    }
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
}
