//! Numbers, pairs and tables, as series in SI units and model time.

use super::{Builder, NamedSeries};
use crate::input::{self, Quantity, TableOptions, Unit, read_series};
use crate::model::Series;
use crate::scenario::duration::{rounded, show};
use crate::scenario::key::Key;
use crate::scenario::keys::values::{
    self, Column, DateOrder, Decimal, FilePath, Interpolation, Pair, SeriesOptions, Timing,
};

/// How to read one series. Its options are keys beside it.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub quantity: Quantity,
    pub column: Option<&'a Column>,
    /// The name of the key that gives the unit, and its value.
    pub unit: (&'static str, Option<&'a String>),
    pub scale: f64,
    /// Added after scaling, in SI.
    pub offset: f64,
    /// The remedy for a negative value, where none is allowed.
    pub never_negative: Option<&'static str>,
    pub timing: &'a Timing,
}

impl<'a> Reading<'a> {
    pub fn plain(quantity: Quantity, column: Option<&'a Column>, timing: &'a Timing) -> Self {
        Self {
            quantity,
            column,
            unit: ("unit", None),
            scale: 1.0,
            offset: 0.0,
            never_negative: None,
            timing,
        }
    }

    pub fn of(quantity: Quantity, options: &'a SeriesOptions) -> Self {
        Self {
            unit: ("unit", options.unit.as_ref()),
            scale: options.scale.unwrap_or(1.0),
            ..Self::plain(quantity, options.column.as_ref(), &options.timing)
        }
    }

    pub fn never_negative(self) -> Self {
        Self {
            never_negative: Some(
                "it must be 0 or more; look for a code for missing values, such as -9999",
            ),
            ..self
        }
    }
}

impl Builder<'_> {
    pub(super) fn series(
        &mut self,
        key: &Key,
        series: &values::Series,
        reading: Reading,
    ) -> Option<Series> {
        let points = match series {
            values::Series::Constant(value) => {
                vec![(0.0, value * self.inline_unit(key, reading)?.to_si)]
            }
            values::Series::Pairs(pairs) => self.pairs(key, pairs, reading)?,
            values::Series::Tide(tide) => {
                let to_si = self.inline_unit(key, reading)?.to_si;
                let points = self.tide(key, tide, reading)?.into_iter();
                points.map(|(time, value)| (time, value * to_si)).collect()
            }
            values::Series::Table(path) => self.table(key, path, reading)?.points().to_vec(),
        };
        let points = points
            .into_iter()
            .map(|(time, value)| (time, value * reading.scale + reading.offset));
        let series = Series::new(stepped(points.collect(), reading.timing.interpolation));

        let unit = reading.quantity.default_unit();
        let place = |&(time, value): &(f64, f64)| {
            format!(
                "{} {} at {}",
                rounded(value / unit.to_si),
                unit.name,
                show(time)
            )
        };
        if let Some(point) = series
            .points()
            .iter()
            .find(|point| point.1.abs() > largest(reading.quantity))
        {
            return self.refuse(
                key,
                format!("{} is beyond any real flood", place(point)),
                "check the unit, and look for a code for missing values",
            );
        }
        if let Some((point, remedy)) = series
            .points()
            .iter()
            .find(|point| point.1 < 0.0)
            .zip(reading.never_negative)
        {
            return self.refuse(key, format!("{} is negative", place(point)), remedy);
        }
        self.series.push(NamedSeries {
            key: key.to_string(),
            series: series.clone(),
            unit,
        });
        Some(series)
    }

    fn inline_unit(&mut self, key: &Key, reading: Reading) -> Option<Unit> {
        let (name, text) = reading.unit;
        let unit = self.unit(&key.parent().child(name), text, reading.quantity)?;
        Some(unit.unwrap_or(reading.quantity.default_unit()))
    }

    fn pairs(&mut self, key: &Key, pairs: &[Pair], reading: Reading) -> Option<Vec<(f64, f64)>> {
        let time_unit = self.unit(
            &key.parent().child("time_unit"),
            reading.timing.time_unit.as_ref(),
            Quantity::Time,
        );
        let unit = self.inline_unit(key, reading)?;
        let seconds = time_unit?.map_or(1.0, |unit| unit.to_si);
        let points: Vec<_> = pairs
            .iter()
            .map(|Pair([time, value])| (time * seconds, value * unit.to_si))
            .collect();
        if let Some(index) = points.windows(2).position(|pair| pair[1].0 < pair[0].0) {
            let cause = format!(
                "the time runs backwards, from {} to {}",
                pairs[index].0[0],
                pairs[index + 1].0[0]
            );
            return self.refuse(
                &key.element(index + 1),
                cause,
                "put the pairs [time, value] in order of time",
            );
        }
        let (first, last) = (points.first()?.0, points.last()?.0);
        match self.duration.filter(|_| reading.timing.hold != Some(true)) {
            Some(duration) if last < duration * (1.0 - 1e-9) => self.refuse(
                key,
                format!("the series ends at {}, before the run does at {}", show(last), show(duration)),
                "extend it, shorten time.duration, or set hold = true beside it to keep its last value",
            ),
            Some(_) if first > 0.0 => self.refuse(
                key,
                format!("the series starts at {}, after the run does", show(first)),
                "start it at 0, or set hold = true beside it to keep its first value until then",
            ),
            _ => Some(points),
        }
    }

    fn table(&mut self, key: &Key, path: &FilePath, reading: Reading) -> Option<Series> {
        let timing = reading.timing;
        let max_gap = timing
            .max_gap
            .as_ref()
            .map(|gap| self.seconds(&key.parent().child("max_gap"), gap));
        let path = self.find(key, path)?;
        let options = input::SeriesOptions {
            table: TableOptions {
                decimal: timing.decimal.map(Decimal::into),
                start: self.start.clone(),
                time_unit: timing.time_unit.clone(),
                date_order: timing.date_order.map(|order| match order {
                    DateOrder::Dmy => input::DateOrder::DayFirst,
                    DateOrder::Mdy => input::DateOrder::MonthFirst,
                }),
                time_zone: timing.time_zone.clone(),
                sheet: timing.sheet.clone(),
            },
            column: reading.column.map(Column::text),
            time_column: timing.time_column.as_ref().map(Column::text),
            unit: reading.unit.1.cloned(),
            duration: self.duration,
            hold: timing.hold.unwrap_or(false),
            max_gap: max_gap.map_or(Some(None), |gap| gap.map(Some))?,
        };
        self.read(key, read_series(&path, reading.quantity, &options))
    }
}

/// The largest size of a value, in SI.
fn largest(quantity: Quantity) -> f64 {
    match quantity {
        Quantity::Length => 9000.0,
        Quantity::Discharge => 1e8,
        Quantity::Velocity => 150.0,
        Quantity::Rate => 0.1,
        Quantity::Time => f64::INFINITY,
    }
}

/// Adds the corners that make a line through the points a staircase.
fn stepped(points: Vec<(f64, f64)>, interpolation: Option<Interpolation>) -> Vec<(f64, f64)> {
    // Which end of a piece gives its corner's time; the other gives the value.
    let end = match interpolation {
        None | Some(Interpolation::Linear) => return points,
        Some(Interpolation::UntilNext) => 1,
        Some(Interpolation::SincePrevious) => 0,
    };
    let steps = points
        .windows(2)
        .flat_map(|pair| [(pair[end].0, pair[1 - end].1), pair[1]]);
    let mut steps: Vec<_> = points[..1].iter().copied().chain(steps).collect();
    steps.dedup();
    steps
}

impl Column {
    pub(super) fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Heading(heading) => heading.clone(),
        }
    }
}

impl From<Decimal> for input::Decimal {
    fn from(mark: Decimal) -> Self {
        match mark {
            Decimal::Point => Self::Point,
            Decimal::Comma => Self::Comma,
        }
    }
}
