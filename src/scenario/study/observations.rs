//! The table of measurements that a calibration fits, or that a report draws.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::{Measure, Probe};
use crate::input::{InputError, Quantity, Table};
use crate::model::{Gauge, Model, Point};
use crate::scenario::duration::show;
use crate::scenario::fault::suggest;
use crate::scenario::keys::study::Reading;

/// The headings that each column may have, in order of preference.
const GAUGE: &[&str] = &["gauge", "gage", "station", "site", "mark", "name", "id"];
const TIME: &[&str] = &["time", "date", "datetime", "date time", "timestamp", "t"];
const MEASURES: [(Measure, &[&str]); 5] = [
    (
        Measure::WaterLevel,
        &["water_level", "level", "stage", "wse"],
    ),
    (Measure::Depth, &["depth", "water_depth"]),
    (Measure::Speed, &["speed", "velocity"]),
    (Measure::VelocityX, &["velocity_x"]),
    (Measure::VelocityY, &["velocity_y"]),
];
/// One slip, such as a misspelt gauge, tends to repeat on every row.
const MOST_FAULTS: usize = 10;

#[derive(Clone, Debug)]
pub(crate) struct Observation {
    /// The name of its gauge or mark.
    pub place: String,
    pub probe: Probe,
    pub value: f64,
    /// Multiplies its misfit. At 0 it is left out of the fit, and only scored.
    pub weight: f64,
    /// In the table.
    pub line: usize,
}

#[derive(Debug, Default)]
pub(super) struct Observed {
    pub observations: Vec<Observation>,
    pub marks: Vec<Gauge>,
    pub doubts: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Needs at least one value within the run.
    Fit,
    Draw,
}

type Column = Vec<Option<f64>>;
/// A cause and its remedy.
type Slip = (String, String);

/// A column that the table lacks is empty.
struct Columns {
    names: Vec<String>,
    times: Column,
    places: [Column; 2],
    weights: Column,
    values: Vec<(Measure, Column)>,
    unused: Vec<String>,
}

impl Columns {
    fn read(table: &mut Table, path: &Path, keys: &Reading) -> Result<Self, InputError> {
        let mut used = Vec::new();
        let mut find =
            |table: &Table, names: &[&str]| table.find(names).inspect(|found| used.extend(*found));
        let names = find(table, GAUGE)?.map(|column| table.texts(column));
        let names = Vec::from_iter(names.into_iter().flatten().map(str::to_owned));
        let times = find(table, TIME)?.map(|column| table.times(column));
        let mut plain = |names| {
            let numbers = find(table, names)?.map(|column| table.plain_numbers(column));
            numbers.unwrap_or(Ok(Vec::new()))
        };
        let places = [plain(&["x", "easting"])?, plain(&["y", "northing"])?];
        let weights = plain(&["weight"])?;
        let mut values = Vec::new();
        for (measure, names) in MEASURES {
            let (quantity, key, unit) = match measure.unit() {
                "m" => (Quantity::Length, "level_unit", &keys.level_unit),
                _ => (Quantity::Velocity, "speed_unit", &keys.speed_unit),
            };
            if let Some(column) = find(table, names)? {
                values.push((
                    measure,
                    table.numbers_by(column, quantity, key, unit.as_deref())?,
                ));
            }
        }
        let lacking = if values.is_empty() {
            Some("water_level, depth, speed, velocity_x or velocity_y")
        } else {
            (names.is_empty() && places.iter().any(Vec::is_empty)).then_some("gauge, nor x and y")
        };
        if let Some(lacking) = lacking {
            let remedy = "start it with a header such as gauge,time_s,water_level";
            return Err(InputError::new(
                path,
                format!("it has no column {lacking}"),
                remedy,
            ));
        }
        Ok(Self {
            names,
            times: times.transpose()?.unwrap_or_default(),
            places,
            weights,
            values,
            unused: table.numeric_columns_beside(&used),
        })
    }
}

fn cell(column: &Column, row: usize) -> Option<f64> {
    column.get(row).copied().flatten()
}

/// The model's gauges, and the marks met so far.
struct Places<'a> {
    gauges: &'a [Gauge],
    marks: Vec<Gauge>,
    numbers: HashMap<String, usize>,
}

impl Places<'_> {
    /// The name and number of a row's place. A gauge's name counts before any coordinates.
    fn find(&mut self, name: &str, at: Option<Point>) -> Result<(String, usize), Slip> {
        let name = match at {
            Some([x, y]) if name.is_empty() => format!("({x}, {y})"),
            _ => name.to_owned(),
        };
        match (self.numbers.get(&name), at) {
            (Some(&number), _) => {
                let mark = number.checked_sub(self.gauges.len());
                match mark
                    .zip(at)
                    .is_some_and(|(mark, at)| self.marks[mark].at != at)
                {
                    true => Err((
                        format!("`{name}` has other coordinates on an earlier line"),
                        "give each place a name of its own".to_owned(),
                    )),
                    false => Ok((name, number)),
                }
            }
            (None, Some(at)) => {
                let number = self.gauges.len() + self.marks.len();
                self.numbers.insert(name.clone(), number);
                self.marks.push(Gauge {
                    name: name.clone(),
                    at,
                });
                Ok((name, number))
            }
            (None, None) if name.is_empty() => Err((
                "the row has no gauge, and no x and y".to_owned(),
                "fill in one or the other".to_owned(),
            )),
            (None, None) => Err(unknown_gauge(&name, self.gauges)),
        }
    }
}

pub(super) fn unknown_gauge(name: &str, gauges: &[Gauge]) -> Slip {
    let names = Vec::from_iter(gauges.iter().map(|gauge| gauge.name.as_str()));
    let remedy = match names.is_empty() {
        true => "add a [[gauge]] of that name".to_owned(),
        false => suggest(name, &names),
    };
    (format!("no gauge is named `{name}`"), remedy)
}

impl Observed {
    pub fn read(
        table: &mut Table,
        path: &Path,
        keys: &Reading,
        model: &Model,
        purpose: Purpose,
    ) -> Result<Self, Vec<InputError>> {
        let columns = Columns::read(table, path, keys).map_err(|error| vec![error])?;
        let numbers = model.gauges.iter().zip(0..);
        let mut places = Places {
            gauges: &model.gauges,
            marks: Vec::new(),
            numbers: numbers
                .map(|(gauge, number)| (gauge.name.clone(), number))
                .collect(),
        };
        let (mut observed, mut errors, mut outside) = (Self::default(), Vec::new(), 0);
        for row in 0..columns.values[0].1.len() {
            // A logger's record is often longer than the run.
            if cell(&columns.times, row)
                .is_some_and(|time| time < 0.0 || time > model.duration * (1.0 + 1e-9))
            {
                outside += 1;
            } else if let Err((cause, remedy)) =
                observed.add(&columns, row, table.line(row), &mut places)
                && errors.iter().all(|error: &InputError| error.cause != cause)
            {
                errors.push(InputError::new(path, cause, remedy).at_line(table.line(row)));
                if errors.len() == MOST_FAULTS {
                    break;
                }
            }
        }
        if errors.is_empty() && (purpose == Purpose::Fit || !observed.observations.is_empty()) {
            errors.extend(observed.unfit(path, columns.times.is_empty(), model.duration));
        }
        if outside > 0 {
            let span = show(model.duration);
            let doubt =
                format!("{outside} rows lie outside the {span} of the run, and are skipped");
            observed.doubts.push(doubt);
        }
        let unused = columns
            .unused
            .iter()
            .map(|label| format!("{label} is not used"));
        observed.doubts.extend(unused);
        for time in observed
            .observations
            .iter_mut()
            .filter_map(|row| row.probe.time.as_mut())
        {
            *time = time.min(model.duration);
        }
        observed.marks = places.marks;
        if errors.is_empty() {
            Ok(observed)
        } else {
            Err(errors)
        }
    }

    fn add(
        &mut self,
        columns: &Columns,
        row: usize,
        line: usize,
        places: &mut Places,
    ) -> Result<(), Slip> {
        let (time, weight) = (
            cell(&columns.times, row),
            cell(&columns.weights, row).unwrap_or(1.0),
        );
        let slip = |cause: &str, remedy: &str| Err((cause.to_owned(), remedy.to_owned()));
        if weight < 0.0 {
            return slip(
                "the weight is negative",
                "write 0 to leave a row out of the fit",
            );
        }
        let [x, y] = columns.places.each_ref().map(|column| cell(column, row));
        for (measure, column) in &columns.values {
            let (measure, Some(value)) = (*measure, cell(column, row)) else {
                continue;
            };
            if time.is_none() && matches!(measure, Measure::VelocityX | Measure::VelocityY) {
                return slip(
                    "a velocity along an axis has no peak",
                    "give its time, or a speed",
                );
            }
            let name = columns.names.get(row).map_or("", String::as_str);
            let (place, gauge) = places.find(name, x.zip(y).map(Point::from))?;
            let probe = Probe {
                gauge,
                measure,
                time,
            };
            self.observations.push(Observation {
                place,
                probe,
                value,
                weight,
                line,
            });
        }
        Ok(())
    }

    /// What is wrong with the table as a whole.
    fn unfit(&self, path: &Path, lacks_times: bool, duration: f64) -> Option<InputError> {
        if self.observations.iter().all(|row| row.weight == 0.0) {
            let cause = format!(
                "no row has a value to fit within the {} of the run",
                show(duration)
            );
            return Some(InputError::new(
                path,
                cause,
                "check its times, their unit and its weights",
            ));
        }
        // A record whose column of times was not recognised must not pass for a list of peaks.
        let mut seen = HashSet::new();
        let mut rows = self.observations.iter().filter(|_| lacks_times);
        let again = rows.find(|row| !seen.insert((row.probe.gauge, row.probe.measure.noun())))?;
        let cause = format!(
            "`{}` is observed again, and there is no column of times",
            again.place
        );
        Some(InputError::new(path, cause, "head that column `time` or `date`").at_line(again.line))
    }
}
