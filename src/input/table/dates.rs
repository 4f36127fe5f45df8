//! A column of dates: the order of day and month, and the zone.

use jiff::civil::DateTime;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::times::military;
use super::{Table, is_missing};
use crate::input::DateOrder;
use crate::input::date::{Stamp, parse_zone};
use crate::input::error::{InputError, Note, Result, quote};

pub(super) const FORMS: &str =
    "write dates as in 2002-06-10 08:00, with a zone such as Z or +02:00 if any";

impl Table {
    /// With the time of day and the zone from their own columns, where they have them.
    fn stamps(&self, column: usize) -> Result<Vec<Option<Stamp>>> {
        let clock = self.clock_column(column);
        let names_zone = |&other: &usize| {
            ["tz", "tz cd", "zone", "time zone", "timezone", "utc offset"]
                .iter()
                .any(|name| self.heading(other).is(name))
        };
        let zones = (0..self.shape.width).find(|other| {
            names_zone(other)
                && (self.heading(*other).0.len() != 4
                    || self.holds(*other, |cell| parse_zone(cell).is_some()))
        });
        let stamp = |(row, date): (usize, &str)| {
            let cell = |other: Option<usize>| {
                other.map_or("", |other| self.cells.get(self.rows[row], other))
            };
            if is_missing(date) && cell(clock).is_empty() {
                return Ok(None);
            }
            let text = match cell(clock) {
                "" => date.to_owned(),
                time if let Some([hour, minute]) = military(time) => {
                    format!("{date} {hour}:{minute:02}")
                }
                time => format!("{date} {time}"),
            };
            let mut stamp = Stamp::parse(&text)
                .or_else(|| Stamp::from_serial(&text))
                .ok_or_else(|| self.error(row, format!("{} is not a date", quote(&text)), FORMS))?;
            if stamp.zone.is_none() && !cell(zones).is_empty() {
                let unknown = || {
                    self.error(
                        row,
                        format!("{} is not a known zone", quote(cell(zones))),
                        "write its offset, such as +02:00",
                    )
                };
                stamp.zone = Some(parse_zone(cell(zones)).ok_or_else(unknown)?);
            }
            Ok(Some(stamp))
        };
        self.cells_of(column).enumerate().map(stamp).collect()
    }

    fn date_order(&self, column: usize, stamps: &[Option<Stamp>]) -> Result<DateOrder> {
        let name = self
            .heading(column)
            .0
            .to_lowercase()
            .replace(['-', '.'], "/");
        let formats = [
            ("dd/mm", DateOrder::DayFirst),
            ("mm/dd/y", DateOrder::MonthFirst),
        ];
        let in_header = formats
            .into_iter()
            .find(|(format, _)| name.contains(format));
        let shown = stamps.iter().flatten().find_map(Stamp::order_shown);
        let order = self
            .options
            .date_order
            .or(shown)
            .or(in_header.map(|format| format.1));
        let open = stamps
            .iter()
            .position(|stamp| stamp.is_some_and(|stamp| stamp.order().is_err()));
        match (order, open) {
            (None, Some(row)) => {
                let cell = quote(self.cells.get(self.rows[row], column));
                Err(self.error(
                    row,
                    format!("in {cell} the day could be the month"),
                    "set `date_order` to \"dmy\" or \"mdy\"",
                ))
            }
            (order, _) => Ok(order.unwrap_or(DateOrder::DayFirst)),
        }
    }

    /// The zone of dates that state none: the user's, or one in the header as in `time (UTC)`.
    fn default_zone(&self, column: usize) -> Result<Option<TimeZone>> {
        if let Some(name) = &self.options.time_zone {
            let zone = parse_zone(name)
                .map(TimeZone::fixed)
                .or_else(|| TimeZone::get(name).ok());
            let unknown = || {
                InputError::new(
                    &self.path,
                    format!("{} is not a known zone", quote(name)),
                    "set `time_zone` to one such as \"UTC\", \"+01:00\" or \"Europe/Berlin\"",
                )
            };
            return zone.map(Some).ok_or_else(unknown);
        }
        let names = [Some(column), self.clock_column(column)]
            .into_iter()
            .flatten()
            .map(|column| self.heading(column).0);
        let mut words = names.flat_map(|name| name.split([' ', '_', '(', ')', '[', ']', ',', '/']));
        Ok(words
            .find_map(|word| parse_zone(word).filter(|_| word.len() > 1))
            .map(TimeZone::fixed))
    }

    pub(super) fn dates(&mut self, column: usize) -> Result<Vec<Option<f64>>> {
        let stamps = self.stamps(column)?;
        let order = self.date_order(column, &stamps)?;
        let first = stamps.iter().position(Option::is_some).unwrap_or(0);
        let Some(start) = self.options.start.clone() else {
            let example = stamps[first]
                .and_then(|stamp| stamp.clock(order, 2000))
                .unwrap_or_default();
            let remedy = format!(
                "set time.start, for example to \"{}\"",
                example.strftime("%Y-%m-%d %H:%M:%S")
            );
            return Err(self.error(
                first,
                "its times are dates, and the run has no starting date",
                remedy,
            ));
        };
        let zone = self.default_zone(column)?;
        // Each row's time on the start's clock but for the zones, and its own zone.
        let mut read: Vec<Option<(f64, Option<Offset>)>> = Vec::with_capacity(stamps.len());
        let mut before = None;
        for (row, stamp) in stamps.iter().enumerate() {
            let Some(stamp) = stamp else {
                read.push(None);
                continue;
            };
            let clock = stamp.clock(order, start.clock().year());
            let clock = clock.ok_or_else(|| {
                self.error(
                    row,
                    "this date has its day and month the other way round",
                    "write all dates alike, and check `date_order`",
                )
            })?;
            let offset = match (stamp.zone, &zone) {
                (None, Some(zone)) => Some(offset_in(zone, clock, before).ok_or_else(|| {
                    self.error(
                        row,
                        "the clocks skip this time in the zone given",
                        "check `time_zone`: loggers often keep winter time all year",
                    )
                })?),
                (own, _) => own,
            };
            if read
                .get(first)
                .copied()
                .flatten()
                .is_some_and(|(_, other)| other.is_some() != offset.is_some())
            {
                return Err(self.error(
                    row,
                    "some dates have a zone and some have none",
                    "give the others' zone with `time_zone`",
                ));
            }
            before = offset.map(|offset| (clock, offset));
            read.push(Some((start.seconds_until(clock, 0), offset)));
        }
        let nearest = read
            .iter()
            .flatten()
            .min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        let base = match nearest.and_then(|nearest| nearest.1) {
            Some(local) => start
                .zone_for(local, &mut self.notes)
                .map_err(|[cause, remedy]| InputError::new(&self.path, cause, remedy))?
                .seconds(),
            None => {
                let assumed = "its dates have no zone, and were taken to be in that of time.start; `time_zone` gives another";
                self.notes
                    .extend(start.offset().map(|_| Note::Warning(assumed.into())));
                0
            }
        };
        let seconds = |(seconds, offset): (f64, Option<Offset>)| {
            seconds - f64::from(offset.map_or(0, |offset| offset.seconds() - base))
        };
        Ok(read.into_iter().map(|row| row.map(seconds)).collect())
    }
}

/// In the hour that is repeated in autumn, summer time holds until the clock goes back.
fn offset_in(
    zone: &TimeZone,
    clock: DateTime,
    row_before: Option<(DateTime, Offset)>,
) -> Option<Offset> {
    match zone.to_ambiguous_timestamp(clock).offset() {
        AmbiguousOffset::Unambiguous { offset } => Some(offset),
        AmbiguousOffset::Gap { .. } => None,
        AmbiguousOffset::Fold { before, after } => {
            let went_back = row_before.is_some_and(|(earlier, offset)| {
                earlier.date() == clock.date() && (clock <= earlier || offset == after)
            });
            Some(if went_back { after } else { before })
        }
    }
}
