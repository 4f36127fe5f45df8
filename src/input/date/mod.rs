//! Dates and zones, counted from the start of the run.

mod stamp;

use std::sync::{Arc, OnceLock};

use jiff::civil::DateTime;
use jiff::tz::Offset;
pub(super) use stamp::{Stamp, parse_clock, parse_zone};

use super::error::{Note, quote};

/// How to read a date such as 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DateOrder {
    /// `dmy`
    DayFirst,
    /// `mdy`
    MonthFirst,
}

/// The date of model time zero. Parse it once and hand clones to every reader.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    clock: DateTime,
    offset: Option<Offset>,
    /// Without a zone of its own it takes that of the first file with one. Clones share this, so
    /// that two files cannot each put it in another.
    adopted: Arc<OnceLock<Offset>>,
}

impl Start {
    /// `2002-06-10 08:00`, with or without a zone (`Z`, `+02:00`, `EDT`). The error is the cause.
    pub fn parse(text: &str) -> Result<Self, String> {
        let stamp = Stamp::parse(text).filter(|stamp| stamp.has_century());
        let read = stamp.and_then(|stamp| Some((stamp.clock(stamp.order().ok()?, 0)?, stamp.zone)));
        let (clock, offset) = read.ok_or_else(|| {
            format!(
                "{} is not a date such as \"2002-06-10 08:00\" or \"2002-06-10 08:00 +02:00\"",
                quote(text)
            )
        })?;
        Ok(Self {
            clock,
            offset,
            adopted: Arc::default(),
        })
    }

    /// The date and time as written.
    pub fn clock(&self) -> DateTime {
        self.clock
    }

    /// The zone, if one was written.
    pub fn offset(&self) -> Option<Offset> {
        self.offset
    }

    /// Its zone, for a file whose own is `local` at that date. The error is a cause and a remedy.
    pub(super) fn zone_for(
        &self,
        local: Offset,
        notes: &mut Vec<Note>,
    ) -> Result<Offset, [String; 2]> {
        if let Some(offset) = self.offset {
            return Ok(offset);
        }
        let adopted = *self.adopted.get_or_init(|| local);
        let spelt = |offset: Offset| {
            let (sign, minutes) = (
                if offset.is_negative() { '-' } else { '+' },
                offset.seconds().abs() / 60,
            );
            format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
        };
        let (own, other) = (spelt(local), spelt(adopted));
        let remedy = format!(
            "state it, as in \"{} {own}\"",
            self.clock.strftime("%Y-%m-%d %H:%M:%S")
        );
        if adopted != local {
            return Err([
                format!(
                    "its dates are in UTC{own}, another file's are in UTC{other}, and time.start has no zone"
                ),
                remedy,
            ]);
        }
        let taken = format!("time.start has no zone, and was taken to be in this file's, UTC{own}");
        notes.push(match local.is_zero() {
            true => Note::Info(taken),
            false => Note::Warning(format!("{taken}; {remedy}")),
        });
        Ok(local)
    }

    /// Model time at `clock`, on a clock that runs `ahead` seconds ahead of the start's.
    pub(super) fn seconds_until(&self, clock: DateTime, ahead: i32) -> f64 {
        clock.duration_since(self.clock).as_secs_f64() - f64::from(ahead)
    }
}

/// `90 s`, `2.5 h` or `12 days`.
pub(super) fn spell_duration(seconds: f64) -> String {
    let (count, unit) = match seconds.abs() {
        ..3600.0 => (seconds, "s"),
        ..259_200.0 => (seconds / 3600.0, "h"),
        _ => (seconds / 86_400.0, "days"),
    };
    format!("{} {unit}", (count * 1e3).round() / 1e3)
}

/// Checks that a record's `span` of model time covers a run of `duration`, or with `hold` that it
/// meets it. `held` says what holding would do. The error is a cause and a remedy.
pub(super) fn covers(
    span: [f64; 2],
    duration: f64,
    hold: bool,
    held: &str,
) -> Result<(), [String; 2]> {
    // Twenty minutes may be written as 0.3333 h.
    let slack = 1e-4 * duration;
    let [first, last, end] = [span[0], span[1], duration].map(spell_duration);
    let extend = || format!("extend it, or set `hold = true` {held}");
    if span[0] > duration || span[1] < 0.0 {
        Err([
            format!("it runs from {first} to {last}, wholly outside the run from 0 to {end}"),
            "check its times and time.start".into(),
        ])
    } else if !hold && span[0] > slack {
        Err([format!("it begins {first} after the run does"), extend()])
    } else if !hold && span[1] < duration - slack {
        Err([
            format!("it ends at {last}, before the run does at {end}"),
            extend(),
        ])
    } else {
        Ok(())
    }
}
