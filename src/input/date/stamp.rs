//! A date as it is written, before it is known whether the day or the month comes first.

use jiff::SignedDuration;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;

use super::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// Hours east of Greenwich. CST is the American one and BST the British.
#[rustfmt::skip]
const ZONES: [(&str, f64); 36] = [
    ("z", 0.0), ("utc", 0.0), ("gmt", 0.0), ("wet", 0.0), ("west", 1.0), ("bst", 1.0),
    ("cet", 1.0), ("cest", 2.0), ("mez", 1.0), ("mesz", 2.0), ("eet", 2.0), ("eest", 3.0),
    ("ast", -4.0), ("adt", -3.0), ("est", -5.0), ("edt", -4.0), ("cst", -6.0), ("cdt", -5.0),
    ("mst", -7.0), ("mdt", -6.0), ("pst", -8.0), ("pdt", -7.0), ("akst", -9.0), ("akdt", -8.0),
    ("hst", -10.0), ("chst", 10.0), ("jst", 9.0), ("kst", 9.0), ("sast", 2.0), ("awst", 8.0),
    ("acst", 9.5), ("acdt", 10.5), ("aest", 10.0), ("aedt", 11.0), ("nzst", 12.0), ("nzdt", 13.0),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) struct Stamp {
    /// Below 100 where the century is left out.
    year: i16,
    /// Day and month, or with `open` the two numbers in the order written.
    numbers: [i8; 2],
    open: bool,
    seconds: f64,
    /// Whether a time of day is written.
    pub timed: bool,
    pub zone: Option<Offset>,
}

impl Stamp {
    /// `2002-06-10T08:00Z`, `10.06.2002 08:00`, `6/10/02 8:00 AM`, `10JUN2002 0800` and the like.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 64 {
            return None;
        }
        let text = text.trim().to_lowercase();
        let (date, time) = match text.find(':') {
            Some(colon) => text.split_at(
                text[..colon]
                    .trim_end_matches(|c: char| c.is_ascii_digit())
                    .len(),
            ),
            None => (text.as_str(), ""),
        };
        let mut words = words(date);
        let written = words.concat().len();
        let (seconds, zone) = match time {
            "" => compact_time(&mut words, date)?,
            _ => time_of_day(time)?,
        };
        let month = |word: &str| {
            Some(
                MONTHS
                    .iter()
                    .position(|month| word.len() >= 3 && month.starts_with(word))?
                    as i8
                    + 1,
            )
        };
        let small = |word: &str| {
            word.parse::<i8>()
                .ok()
                .filter(|number| (1..=31).contains(number) && word.len() <= 2)
        };
        let (year, numbers, open) = match words[..] {
            [all] if all.len() == 8 && all.is_ascii() => {
                (&all[..4], [small(&all[6..])?, small(&all[4..6])?], false)
            }
            [year, middle, day] if year.len() == 4 && month(year).is_none() => {
                (year, [small(day)?, month(middle).or(small(middle))?], false)
            }
            [day, name, year] | [name, day, year] if month(name).is_some() => {
                (year, [small(day)?, month(name)?], false)
            }
            // Nobody writes the month first with points.
            [first, second, year] => (year, [small(first)?, small(second)?], !date.contains('.')),
            _ => return None,
        };
        // Numbers with separators, such as 1,5 10 or 2.5 3 12, are no dates.
        let marks = date
            .trim_end_matches([' ', ',', 't'])
            .matches(['-', '/', '.'])
            .count();
        let spelt_out = words.len() == 1 || words.iter().any(|word| month(word).is_some());
        let sound =
            [2, 4].contains(&year.len()) && (spelt_out || marks == 2) && !date.starts_with('-');
        let year = year.parse().ok().filter(|_| sound)?;
        let stamp = Self {
            year,
            numbers,
            open,
            seconds,
            timed: !time.is_empty() || words.concat().len() < written,
            zone,
        };
        let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
        orders
            .iter()
            .any(|&order| stamp.clock(order, 2000).is_some())
            .then_some(stamp)
    }

    /// A spreadsheet's count of days since 30 December 1899, from 1954 to 2118.
    pub fn from_serial(text: &str) -> Option<Self> {
        let days: f64 = text.replace(',', ".").parse().ok()?;
        if !(20_000.0..80_000.0).contains(&days) {
            return None;
        }
        let date = Date::constant(1899, 12, 30)
            .checked_add(SignedDuration::from_hours(24 * days as i64))
            .ok()?;
        // Few decimals miss the minute that is meant by seconds.
        let decimals = text
            .split_once(['.', ','])
            .map_or(0, |(_, it)| it.len().min(9));
        let slack = 86_400.0 / 10_f64.powi(decimals as i32);
        let seconds = days.fract() * 86_400.0;
        let minute = (seconds / 60.0).round() * 60.0;
        Some(Self {
            year: date.year(),
            numbers: [date.day(), date.month()],
            open: false,
            seconds: if (seconds - minute).abs() <= slack {
                minute
            } else {
                seconds.round()
            },
            timed: seconds > 0.0,
            zone: None,
        })
    }

    pub fn has_century(&self) -> bool {
        self.year >= 100
    }

    /// The order that this date must have, if it shows one.
    pub fn order_shown(&self) -> Option<DateOrder> {
        match self.numbers {
            [13..=31, _] if self.open => Some(DateOrder::DayFirst),
            [_, 13..=31] if self.open => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// An order that reads it rightly, or an error if that takes knowing more.
    pub fn order(&self) -> Result<DateOrder, ()> {
        let either = !self.open || self.numbers[0] == self.numbers[1];
        self.order_shown()
            .or(either.then_some(DateOrder::DayFirst))
            .ok_or(())
    }

    /// A year of two digits is put within fifty years of `near`.
    pub fn clock(&self, order: DateOrder, near: i16) -> Option<DateTime> {
        let [day, month] = match order {
            DateOrder::MonthFirst if self.open => [self.numbers[1], self.numbers[0]],
            _ => self.numbers,
        };
        let year = match self.has_century() {
            true => self.year,
            false => near - 50 + (self.year - near + 50).rem_euclid(100),
        };
        let midnight = Date::new(year, month, day).ok()?.at(0, 0, 0, 0);
        midnight
            .checked_add(SignedDuration::from_secs_f64(self.seconds))
            .ok()
    }
}

/// The runs of digits and of letters, less weekdays, ordinal endings and ISO's `T`.
fn words(date: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut rest in date.split([' ', '\u{a0}', '-', '/', '.', ',', '_']) {
        while let Some(first) = rest.chars().next() {
            let end = rest.find(|c: char| c.is_ascii_digit() != first.is_ascii_digit());
            let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
            let weekday = word.len() >= 3 && WEEKDAYS.iter().any(|day| day.starts_with(word));
            if !weekday && !["t", "st", "nd", "rd", "th"].contains(&word) {
                words.push(word);
            }
            rest = after;
        }
    }
    words
}

/// Takes a time with no colon (`0800`, `080000Z`) off the end of `words`.
fn compact_time(words: &mut Vec<&str>, date: &str) -> Option<(f64, Option<Offset>)> {
    let zone = words.last().and_then(|word| named_zone(word));
    words.truncate(words.len() - usize::from(zone.is_some()));
    let digits = match words[..] {
        [all] if [10, 12, 14].contains(&all.len()) && all.is_ascii() => {
            words[0] = &all[..8];
            &all[8..]
        }
        [day, time] if day.len() == 8 && time.len() == 4 && date.get(8..9) == Some(" ") => {
            words.pop();
            time
        }
        // In a table set apart by spaces, 2002-06-10 1200 is a date and a value.
        [_, time] | [_, _, _, time] if date.contains(char::is_alphabetic) => {
            words.pop();
            time
        }
        _ => return Some((0.0, zone)),
    };
    let pairs: Vec<_> = (0..3)
        .map(|pair| digits.get(2 * pair..2 * pair + 2).unwrap_or("00"))
        .collect();
    let seconds = parse_clock(&pairs.join(":")).filter(|&seconds| seconds <= 86_400.0);
    Some((seconds.filter(|_| [2, 4, 6].contains(&digits.len()))?, zone))
}

/// `8:00:30.5 pm +02:00`, in seconds. 24:00 is the end of the day.
fn time_of_day(text: &str) -> Option<(f64, Option<Offset>)> {
    const NOON: f64 = 43_200.0;
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (clock, rest) = text.split_at(end.unwrap_or(text.len()));
    let seconds = parse_clock(clock).filter(|&seconds| seconds <= 2.0 * NOON)?;
    let rest = rest.replace('.', "");
    let rest = rest.trim();
    let (seconds, zone) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
        (None, None) => (seconds, rest),
        _ if seconds >= NOON + 3600.0 => return None,
        (Some(zone), _) => (seconds % NOON, zone),
        (_, Some(zone)) => (seconds % NOON + NOON, zone),
    };
    match zone.trim() {
        "" | "uhr" => Some((seconds, None)),
        zone => Some((seconds, Some(parse_zone(zone)?))),
    }
}

/// Seconds in `h:mm` or `h:mm:ss`, with any number of hours.
pub(in crate::input) fn parse_clock(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "0"));
    let (hours, minutes): (u32, u32) = (hours.parse().ok()?, minutes.parse().ok()?);
    let seconds: f64 = seconds.replace(',', ".").parse().ok()?;
    let sound = minutes < 60 && (0.0..61.0).contains(&seconds);
    sound.then(|| f64::from(hours) * 3600.0 + f64::from(minutes) * 60.0 + seconds)
}

fn named_zone(name: &str) -> Option<Offset> {
    let (_, hours) = ZONES
        .iter()
        .find(|zone| zone.0.eq_ignore_ascii_case(name))?;
    Offset::from_seconds((hours * 3600.0) as i32).ok()
}

/// `Z`, `EDT`, `+02:00`, `-0500` or `UTC+1`.
pub(in crate::input) fn parse_zone(text: &str) -> Option<Offset> {
    let text = text.trim_matches(['(', ')', ' ']).replace('−', "-");
    let Some(sign) = text.find(['+', '-']) else {
        return named_zone(&text);
    };
    let (name, digits) = (text[..sign].trim(), &text[sign + 1..]);
    if !name.is_empty() && !named_zone(name)?.is_zero() {
        return None;
    }
    let seconds = match digits.len() {
        _ if digits.contains(':') => parse_clock(digits)?,
        1 | 2 => parse_clock(&format!("{digits}:00"))?,
        4 => parse_clock(&format!("{}:{}", digits.get(..2)?, digits.get(2..)?))?,
        _ => return None,
    };
    let seconds = Some(seconds as i32).filter(|&seconds| seconds <= 14 * 3600)?;
    Offset::from_seconds(if text[sign..].starts_with('-') {
        -seconds
    } else {
        seconds
    })
    .ok()
}
