//! Numbers that stand for no value.

use super::Table;
use crate::input::error::{Note, Result};
use crate::input::{Quantity, Unit};

/// What loggers and agencies write, and what nobody measures.
const CERTAIN: [f64; 7] = [
    -999.0, -999.9, -999.99, -9999.0, -9999.9, -99999.0, -999_999.0,
];

/// What some write, with either sign, and others may measure.
#[rustfmt::skip]
const LIKELY: [f64; 27] = [
    99.0, 99.9, 99.99, 99.999, 999.0, 999.9, 999.99, 999.999, 9999.0, 9999.9, 9999.99, 99999.0,
    99999.9, 999_999.0, 9_999_999.0, 777.0, 7777.0, 888.0, 8888.0, 88888.0, 901.0, 902.0, 998.0,
    9998.0, 32767.0, 32768.0, 65535.0,
];

/// What others write, and many measure.
const SMALL: [f64; 4] = [0.0, -1.0, -9.0, -9.9];

/// No water level leaps by this many metres from all the others of its record.
const LEAP: f64 = 10.0;

impl Table {
    pub(super) fn is_code(&self, value: f64) -> bool {
        CERTAIN.contains(&value)
            || self
                .options
                .missing
                .iter()
                .flatten()
                .any(|&code| code == value)
    }

    /// Names a value of a series that looks like a code and lies far from the others.
    pub(super) fn check_codes(&mut self, values: &[Option<f64>], unit: Unit) -> Result<()> {
        if self.options.missing.is_some() {
            return Ok(());
        }
        let code_of = |value: f64| {
            let written = (value / unit.to_si).abs();
            let code = LIKELY.iter().find(|&code| (written - code).abs() < 1e-6);
            code.map(|code| code.copysign(value))
        };
        let others = values
            .iter()
            .flatten()
            .filter(|value| code_of(**value).is_none());
        let (count, low, high) = others.fold((0, f64::MAX, f64::MIN), |(count, low, high), &it| {
            (count + 1, low.min(it), high.max(it))
        });
        let is_apart = |value: f64| match unit.quantity {
            Quantity::Length => value < low - LEAP || value > high + LEAP,
            _ => value < 0.0 && low >= 0.0 || count > 4 && value.abs() > 5.0 * high.max(-low),
        };
        let found = values.iter().enumerate().find_map(|(row, value)| {
            Some((
                row,
                code_of(value.filter(|&it| count > 0 && is_apart(it))?)?,
            ))
        });
        let Some((row, code)) = found else {
            self.question_small_codes(values, unit);
            return Ok(());
        };
        let cause =
            format!("{code} lies far from the other values, and looks like a code for none");
        let remedy = format!("set `missing = [{code}]` if it is one, or `missing = []` if not");
        // A flood may well peak at 999.
        if code > 0.0 && unit.quantity != Quantity::Length {
            let line = self.line(row);
            self.notes
                .push(Note::Warning(format!("on line {line}, {cause}; {remedy}")));
            return Ok(());
        }
        Err(self.error(row, cause, remedy))
    }

    /// A flow that is negative only at one of these, or a level that drops far to one and comes back.
    fn question_small_codes(&mut self, values: &[Option<f64>], unit: Unit) {
        let found = SMALL.into_iter().find_map(|code| {
            let is_code = |value: &f64| (value / unit.to_si - code).abs() < 1e-9;
            let row = values
                .iter()
                .position(|it| it.as_ref().is_some_and(is_code))?;
            let others = Vec::from_iter(values.iter().flatten().filter(|it| !is_code(it)));
            let [low, high] =
                [f64::min, f64::max].map(|pick| others.iter().map(|it| **it).reduce(pick));
            let is_apart = match unit.quantity {
                Quantity::Discharge => code < 0.0 && low? >= 0.0 && high? > 0.0,
                Quantity::Length => row > 0 && row < others.len() && low? > LEAP,
                _ => false,
            };
            (is_apart && others.len() > 2).then_some((row, code))
        });
        if let Some((row, code)) = found {
            let line = self.line(row);
            self.notes.push(Note::Warning(format!(
                "on line {line}, {code} lies apart from the other values, and looks like a code for none; set `missing = [{code}]` if it is one, or `missing = []` if not"
            )));
        }
    }
}
