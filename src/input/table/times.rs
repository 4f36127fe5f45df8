//! A column of times: numbers, hours and minutes, or dates.

use super::dates::FORMS;
use super::heading::Stated;
use super::{Table, is_missing};
use crate::input::date::{Stamp, parse_clock};
use crate::input::error::{Note, Result, quote};
use crate::input::number::is_number;
use crate::input::{DateOrder, Quantity};

fn is_time_of_day(cell: &str) -> bool {
    cell.contains(':') && Stamp::parse(&format!("2000-01-01 {cell}")).is_some()
}

/// The hour and minute of `0800` or `2400`. A spreadsheet drops the leading zeros.
pub(super) fn military(cell: &str) -> Option<[u16; 2]> {
    let number: u16 = cell.parse().ok().filter(|_| cell.len() <= 4)?;
    (number <= 2400 && number % 100 < 60).then_some([number / 100, number % 100])
}

impl Table {
    /// Model times in seconds, from numbers or dates. `None` is an empty cell.
    pub fn times(&mut self, column: usize) -> Result<Vec<Option<f64>>> {
        // "time" may be the time of day beside its date.
        let beside = column
            .checked_sub(1)
            .filter(|&date| self.clock_column(date) == Some(column));
        let column = beside.unwrap_or(column);
        if self.holds_dates(column) {
            return self.dates(column);
        }
        if self.holds(column, |cell| parse_clock(cell).is_some()) {
            return self.durations(column);
        }
        let unit = self.options.time_unit.clone();
        if let Some((row, cell)) = self.filled(column).next()
            && (self.heading(column).names_date() && unit.is_none() && cell != "0"
                || !is_number(cell) && cell.contains([':', '/']))
        {
            return Err(self.error(
                row,
                format!("{} in {} is not a date", quote(cell), self.label(column)),
                FORMS,
            ));
        }
        let unit = self.unit(column, Quantity::Time, unit.as_deref(), "time_unit")?;
        self.numbers_in(column, unit)
    }

    pub(super) fn holds_dates(&self, column: usize) -> bool {
        // 20020610 is a date only where the header says so; 200206100800 is no count of seconds.
        let compact = |cell: &str| cell.len() >= 12 || self.heading(column).names_date();
        let is_date = |cell: &str| {
            Stamp::parse(cell).is_some()
                && (!is_number(cell)
                    || compact(cell) && matches!(cell.get(..2), Some("18" | "19" | "20" | "21")))
        };
        self.holds(column, is_date) || self.holds_serial_dates(column)
    }

    /// A spreadsheet's days since 1900: under a heading for dates, or around `time.start`.
    fn holds_serial_dates(&self, column: usize) -> bool {
        let heading = self.heading(column);
        let has_unit = || matches!(heading.unit(Quantity::Time), Stated::Unit(_));
        let is_serial = |cell: &str| Stamp::from_serial(cell).is_some();
        let is_near_start = |(_, cell): (usize, &str)| {
            let clock = Stamp::from_serial(cell).and_then(|it| it.clock(DateOrder::DayFirst, 0));
            let both = clock.zip(self.options.start.as_ref());
            both.is_some_and(|(clock, start)| start.seconds_until(clock, 0).abs() < 31.0 * 86_400.0)
        };
        self.holds(column, is_serial)
            && self.options.time_unit.is_none()
            && !has_unit()
            && self.filled(column).all(|(_, cell)| is_serial(cell))
            && (heading.names_date()
                || (column == 0 || heading.names_time()) && self.filled(column).any(is_near_start))
    }

    /// Whether the column has dates, none of which has a time of day.
    pub(super) fn holds_days(&self, column: usize) -> bool {
        let is_timed = |cell: &str| {
            let stamp = Stamp::parse(cell).or_else(|| Stamp::from_serial(cell));
            stamp.is_some_and(|stamp| stamp.timed)
        };
        self.holds_dates(column) && !self.holds(column, is_timed)
    }

    /// Whether the times are numbers that were taken for seconds because nothing says otherwise.
    pub(super) fn assumes_seconds(&self, column: usize) -> bool {
        self.options.time_unit.is_none()
            && self.heading(column).unit(Quantity::Time) == Stated::Nothing
            && self.holds(column, is_number)
            && !self.holds_dates(column)
            && column
                .checked_sub(1)
                .and_then(|date| self.clock_column(date))
                .is_none()
    }

    /// The column with the time of day of the dates in `column`.
    pub(super) fn clock_column(&self, column: usize) -> Option<usize> {
        let next = column + 1;
        let is_military = || {
            let has_unit = matches!(self.heading(next).unit(Quantity::Time), Stated::Unit(_));
            let digits = if has_unit { 4 } else { 3 };
            self.heading(next).names_time()
                && self.holds(next, |cell| {
                    cell.len() >= digits && military(cell).is_some()
                })
        };
        (self.holds_days(column) && (self.holds(next, is_time_of_day) || is_military()))
            .then_some(next)
    }

    fn durations(&mut self, column: usize) -> Result<Vec<Option<f64>>> {
        let name = self.heading(column).0.to_lowercase();
        let scale = if name.contains("mm:ss") && !name.contains("h:mm") {
            1.0 / 60.0
        } else {
            1.0
        };
        let duration = |(row, cell): (usize, &str)| match parse_clock(cell) {
            None if !is_missing(cell) => Err(self.error(
                row,
                format!("{} is not a time like the others", quote(cell)),
                "write h:mm or h:mm:ss throughout",
            )),
            seconds => Ok(seconds.map(|seconds| seconds * scale)),
        };
        let times: Vec<_> = self
            .cells_of(column)
            .enumerate()
            .map(duration)
            .collect::<Result<_>>()?;
        let starts_by_day = self
            .options
            .start
            .as_ref()
            .is_some_and(|start| start.clock() != start.clock().start_of_day());
        if let Some(row) = times
            .iter()
            .position(Option::is_some)
            .filter(|&row| starts_by_day && times[row] != Some(0.0))
        {
            return Err(self.error(
                row,
                "times with no date may be times of day or times since the start",
                "add the dates, or count from 0:00",
            ));
        }
        let form = if scale == 1.0 {
            "hours:minutes"
        } else {
            "minutes:seconds"
        };
        self.notes.push(Note::Info(format!(
            "{} was read as {form} since the start",
            self.label(column)
        )));
        Ok(times)
    }
}
