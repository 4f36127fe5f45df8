//! Numbers, pairs and tables, as series in SI units and model time.

use super::{Builder, NamedSeries, records};
use crate::input::{self, Quantity, Record, TableOptions, Unit, read_series};
use crate::model::Series;
use crate::scenario::duration::{rounded, show};
use crate::scenario::key::Key;
use crate::scenario::keys::values::{
    self, Cell, Column, DateOrder, Decimal, FilePath, Interpolation, Pair, SeriesOptions, Timing,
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
    /// Whether a table's depths of rain are running totals.
    pub cumulative: Option<bool>,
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
            cumulative: None,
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
        let Record { series, unit: own } = match series {
            values::Series::Constant(value) => {
                let unit = self.inline_unit(key, reading)?;
                let series = Series::constant(value * unit.to_si);
                Record { series, unit }
            }
            values::Series::Pairs(pairs) => self.pairs(key, pairs, reading)?,
            values::Series::Tide(tide) => {
                let unit = self.inline_unit(key, reading)?;
                let points = self.tide(key, tide, reading)?.into_iter();
                let series = Series::new(points.map(|it| (it.0, it.1 * unit.to_si)).collect());
                Record { series, unit }
            }
            values::Series::Table(path) => self.table(key, path, reading)?,
        };
        let points = series.points().iter();
        let points = points.map(|&(time, value)| (time, value * reading.scale + reading.offset));
        let series = Series::new(points.collect());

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
        let end = self.duration.unwrap_or(f64::MAX);
        if let Some(text) = records::passed_by(&series, reading.quantity, end) {
            self.warn(key, text);
        }
        self.series.push(NamedSeries {
            key: key.to_string(),
            series: series.clone(),
            unit,
            own,
        });
        Some(series)
    }

    fn inline_unit(&mut self, key: &Key, reading: Reading) -> Option<Unit> {
        let of_tables = [
            ("missing", reading.timing.missing.is_some()),
            ("select", reading.timing.select.is_some()),
        ];
        // The depth of an inlet, and the wind, share these keys with another series.
        if reading.unit.0 == "unit" && key.parent() != Key::of("wind") {
            self.refuse_unused(&key.parent(), &of_tables, "this is for a table");
        }
        let (name, text) = reading.unit;
        let unit = self.unit(&key.parent().child(name), text, reading.quantity)?;
        Some(unit.unwrap_or(reading.quantity.default_unit()))
    }

    fn pairs(&mut self, key: &Key, pairs: &[Pair], reading: Reading) -> Option<Record> {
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
        let is_rain = reading.quantity == Quantity::Rate;
        self.question_pairs(key, &points, reading);
        match self.duration.filter(|_| reading.timing.hold != Some(true)) {
            Some(duration) if last < duration * (1.0 - 1e-9) => self.refuse(
                key,
                format!("the series ends at {}, before the run does at {}", show(last), show(duration)),
                match is_rain {
                    true => "extend it, or end it with a rate of 0 and set hold = true beside it",
                    false => "extend it, shorten time.duration, or set hold = true beside it to keep its last value",
                },
            ),
            Some(_) if first > 0.0 => self.refuse(
                key,
                format!("the series starts at {}, after the run does", show(first)),
                match is_rain {
                    true => "start it at 0, with a rate of 0 until the rain begins",
                    false => "start it at 0, or set hold = true beside it to keep its first value until then",
                },
            ),
            _ => {
                let interpolation = reading.timing.interpolation.unwrap_or(Interpolation::Linear);
                let series = Series::new(input::Interpolation::from(interpolation).apply(points));
                Some(Record { series, unit })
            }
        }
    }

    /// Pairs that `hold` stretches over a far longer run. Two of them are an ordinary ramp.
    fn question_pairs(&mut self, key: &Key, points: &[(f64, f64)], reading: Reading) {
        let (Some(duration), Some(true), &[_, _, .., (last, value)]) =
            (self.duration, reading.timing.hold, points)
        else {
            return;
        };
        if reading.timing.time_unit.is_none() && last <= 48.0 && 200.0 * last < duration {
            self.warn(key, format!("its times are seconds, so it lasts {} of a run of {}; set `time_unit` to \"s\", \"min\" or \"h\"", show(last), show(duration)));
        } else if reading.quantity == Quantity::Rate && value > 0.0 && last < duration {
            self.warn(key, format!("its last rate is held from {} to the end of the run; if the rain stops, end it with a rate of 0", show(last)));
        }
    }

    fn table(&mut self, key: &Key, path: &FilePath, reading: Reading) -> Option<Record> {
        let timing = reading.timing;
        let max_gap = timing
            .max_gap
            .as_ref()
            .map(|gap| self.seconds(&key.parent().child("max_gap"), gap));
        let path = self.find(key, path)?;
        let wanted = |(column, cell): (&String, &Cell)| match cell {
            Cell::Number(number) => (column.clone(), number.to_string()),
            Cell::Text(text) => (column.clone(), text.clone()),
        };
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
                missing: timing.missing.clone(),
            },
            column: reading.column.map(Column::text),
            time_column: timing.time_column.as_ref().map(Column::text),
            unit: reading.unit.1.cloned(),
            duration: self.duration,
            hold: timing.hold.unwrap_or(false),
            max_gap: max_gap.map_or(Some(None), |gap| gap.map(Some))?,
            select: timing.select.iter().flatten().map(wanted).collect(),
            interpolation: timing.interpolation.map(Into::into),
            cumulative: reading.cumulative,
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

impl From<Interpolation> for input::Interpolation {
    fn from(interpolation: Interpolation) -> Self {
        match interpolation {
            Interpolation::Linear => Self::Linear,
            Interpolation::UntilNext => Self::UntilNext,
            Interpolation::SincePrevious => Self::SincePrevious,
        }
    }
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
