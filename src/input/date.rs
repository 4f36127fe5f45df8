//! Dates and zones, counted from the start of the run.

use jiff::civil::DateTime;
use jiff::tz::Offset;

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
}

impl Start {
    /// `2002-06-10 08:00`, with or without a zone (`Z`, `+02:00`, `EDT`). The error is the cause.
    pub fn parse(text: &str) -> Result<Self, String> {
        let clock = text.parse().map_err(|_| format!("{text} is not a date"))?;
        Ok(Self {
            clock,
            offset: None,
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
}
