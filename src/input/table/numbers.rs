//! A column of numbers: its decimal mark and its unit.

use super::heading::{Stated, unit_mentioned};
use super::{Table, is_missing, usgs};
use crate::input::error::{InputError, Note, Result, quote};
use crate::input::number::{is_number, mark_shown};
use crate::input::{Decimal, Quantity, Unit};

/// A dry stream, or a trace of rain.
fn means_zero(cell: &str, quantity: Quantity) -> bool {
    match quantity {
        Quantity::Discharge => usgs::means_no_flow(cell),
        Quantity::Length | Quantity::Rate => cell == "T" || cell.eq_ignore_ascii_case("trace"),
        _ => false,
    }
}

impl Table {
    /// In SI, from `unit`, else the header's, else the default. `None` is an empty cell.
    pub fn numbers(
        &mut self,
        column: usize,
        quantity: Quantity,
        unit: Option<&str>,
    ) -> Result<Vec<Option<f64>>> {
        let unit = self.unit(column, quantity, unit, "unit")?;
        self.numbers_in(column, unit)
    }

    pub(super) fn numbers_in(&mut self, column: usize, unit: Unit) -> Result<Vec<Option<f64>>> {
        let decimal = self.decimal(column)?;
        let number = |(row, cell): (usize, &str)| match decimal
            .parse(cell)
            .map(|value| (value, value * unit.to_si))
        {
            Some((value, _)) if self.is_code(value) && unit.quantity != Quantity::Time => Ok(None),
            Some((_, si)) if si.abs() < 1e30 => Ok(Some(si)),
            None if means_zero(cell, unit.quantity) => Ok(Some(0.0)),
            None if is_missing(cell) => Ok(None),
            None if is_number(cell) => {
                let mark = if decimal == Decimal::Point {
                    "point"
                } else {
                    "comma"
                };
                let cause = format!(
                    "{} in {} is not a number with a decimal {mark}, as the table's others are",
                    quote(cell),
                    self.label(column)
                );
                Err(self.error(row, cause, "write all numbers alike"))
            }
            Some(_) => Err(self.error(
                row,
                format!(
                    "{} in {} is too large to be a measurement",
                    quote(cell),
                    self.label(column)
                ),
                "correct it, or leave the cell empty",
            )),
            None => Err(self.error(
                row,
                format!("{} in {} is not a number", quote(cell), self.label(column)),
                "write a plain number, with its unit in the header",
            )),
        };
        self.cells_of(column).enumerate().map(number).collect()
    }

    /// 1,250 and 1.250 read either way, so the mark is taken from the numbers that show it.
    fn decimal(&mut self, column: usize) -> Result<Decimal> {
        let shown =
            |column: usize, rows: usize| self.cells_of(column).take(rows).find_map(mark_shown);
        if let Some(decimal) = self.options.decimal {
            return Ok(decimal);
        }
        let open = self.filled(column).find(|(_, cell)| {
            cell.contains(['.', ',']) && is_number(cell) && mark_shown(cell).is_none()
        });
        let own = shown(column, usize::MAX);
        let Some((row, cell)) = open else {
            return Ok(own.unwrap_or(Decimal::Point));
        };
        let written = if cell.contains(',') {
            Decimal::Comma
        } else {
            Decimal::Point
        };
        // Semicolons part the columns where commas mark decimals and points may mark thousands.
        let customary = written == Decimal::Point && self.cells.delimiter != b';';
        let elsewhere = || (0..self.shape.width).find_map(|other| shown(other, 1000));
        let decimal = own
            .or_else(elsewhere)
            .or(customary.then_some(Decimal::Point));
        let either = format!(
            "{} in {} may have a decimal mark or a separator of thousands",
            quote(cell),
            self.label(column)
        );
        let remedy = "set `decimal` to \".\" or \",\"";
        let decimal = decimal.ok_or_else(|| self.error(row, &either, remedy))?;
        if decimal != written {
            let (line, value) = (self.line(row), decimal.parse(cell).unwrap_or(f64::NAN));
            self.notes.push(Note::Warning(format!("on line {line}, {either}; going by the table's other numbers it was read as {value}; {remedy} to confirm")));
        }
        Ok(decimal)
    }

    /// ZRXP states its unit among the fields of a comment: `#CUNITl/s|*|`.
    fn zrxp_unit(&self) -> Option<&str> {
        let comments = self.cells.comments.iter();
        comments
            .flat_map(|(_, text)| text.split(['|', ';']))
            .find_map(|field| field.trim_start_matches(['#', ' ']).strip_prefix("CUNIT"))
            .map(str::trim)
            .filter(|unit| !unit.is_empty())
    }

    /// The unit that the column's name states, or a column of units beside it.
    pub(super) fn stated_unit(&self, column: usize, wanted: Quantity) -> Result<Stated> {
        let stated = self.heading(column).unit(wanted);
        let named = |names: &[&str]| {
            (0..self.shape.width).find(|&other| names.iter().any(|it| self.heading(other).is(it)))
        };
        let parameters = named(&["parameter code", "parameter cd", "parm cd"])
            .filter(|&other| self.holds(other, |cell| usgs::unit_of(cell).is_some()));
        let units = named(&[
            "unit",
            "units",
            "unit of measure",
            "unit name",
            "uom",
            "einheit",
            "parametereinheit",
            "unite",
            "unité",
            "libelle unite",
            "unidad",
            "eenheid",
        ])
        .or(parameters)
        .filter(|_| stated == Stated::Nothing && wanted != Quantity::Time);
        let mut cells = units
            .into_iter()
            .flat_map(|units| self.cells_of(units).enumerate())
            .filter(|(_, cell)| !cell.is_empty());
        let Some((_, first)) = cells.next() else {
            let in_comment = self
                .zrxp_unit()
                .filter(|_| stated == Stated::Nothing && wanted != Quantity::Time);
            return Ok(in_comment.map_or(stated, |text| {
                Unit::recognise(text, wanted)
                    .map_or_else(|| Stated::Unknown(text.to_owned()), Stated::Unit)
            }));
        };
        if let Some((row, other)) = cells.find(|(_, cell)| *cell != first) {
            return Err(self.error(
                row,
                format!("the unit changes from {} to {}", quote(first), quote(other)),
                "keep the rows of one quantity in one unit, or choose them with `select`",
            ));
        }
        Ok(
            Unit::recognise(usgs::unit_of(first).unwrap_or(first), wanted)
                .map_or_else(|| Stated::Unknown(first.to_owned()), Stated::Unit),
        )
    }

    /// The user's unit, with the multiplier of a file that says `1000 cfs` or `0.1 mm`.
    fn multiplied(&mut self, label: &str, text: &str, given: Unit, key: &str) -> Result<Unit> {
        // "15 min" is a step, and "10 m" beside a wind is a height.
        let is_alike = |own: Unit| match (own.quantity, given.quantity) {
            (Quantity::Time, _) => false,
            (Quantity::Length, Quantity::Rate) => true,
            (own, given) => own == given,
        };
        let found = Unit::multiple(text, given.quantity);
        let Some((factor, own)) =
            found.filter(|&(factor, own)| is_alike(own) && !own.times(factor).agrees_with(given))
        else {
            return Ok(given);
        };
        let (text, name) = (quote(text), given.name);
        if ![0.001, 0.01, 0.1, 1e3, 1e6].contains(&factor) {
            self.notes.push(Note::Warning(format!(
                "{label} says {text}, but was read in {name} with no multiplier, as `{key}` says"
            )));
            return Ok(given);
        }
        if !own.agrees_with(given) {
            return Err(self.header_error(
                format!("{label} is in {text}, but `{key}` says {name}"),
                format!(
                    "set `{key} = \"{}\"`, and the multiplier is applied",
                    own.name
                ),
            ));
        }
        self.notes.push(Note::Warning(format!(
            "{label} says {text}, so its values were multiplied by {factor}; if they are in {name} already, take that number out of the file"
        )));
        Ok(given.times(factor))
    }

    /// The user's unit, given under `key`, checked against the file's.
    pub(super) fn unit(
        &mut self,
        column: usize,
        quantity: Quantity,
        given: Option<&str>,
        key: &str,
    ) -> Result<Unit> {
        let given = given.map(|given| Unit::parse(given, quantity)).transpose();
        let given = given
            .map_err(|cause| InputError::new(&self.path, cause, format!("correct `{key}`")))?;
        let (label, noun, default) = (self.label(column), quantity.noun(), quantity.default_unit());
        let state_it = format!("state the unit with `{key}`");
        let unit = match (self.stated_unit(column, quantity)?, given) {
            (Stated::Unit(own), Some(given)) if own.quantity != quantity => {
                self.notes.push(Note::Warning(format!(
                    "{label} says {}, but was read in {}, as `{key}` says",
                    own.name, given.name
                )));
                given
            }
            (Stated::Unit(own), Some(given)) if !own.agrees_with(given) => {
                return Err(self.header_error(
                    format!(
                        "{label} is in {}, but `{key}` says {}",
                        own.name, given.name
                    ),
                    format!("correct one of them, or remove `{key}`"),
                ));
            }
            (Stated::Unknown(text), Some(given)) => self.multiplied(&label, &text, given, key)?,
            (_, Some(given)) => given,
            (Stated::Unit(own), None) if own.quantity == quantity => own,
            (Stated::Unit(own), None) => {
                let remedy = match (own.quantity, quantity) {
                    (Quantity::Length, Quantity::Rate) => format!(
                        "set `{key} = \"{}\"` if each value is the depth that fell since the row before, or `cumulative = true` if they are totals since the start",
                        own.name
                    ),
                    _ => format!("choose another with `column`, or {state_it}"),
                };
                return Err(self.header_error(
                    format!("{label} is in {}, which is not a unit of {noun}", own.name),
                    remedy,
                ));
            }
            (Stated::Unknown(text), None) => {
                return Err(self.header_error(
                    format!(
                        "{label} has {} where a unit of {noun} would be",
                        quote(&text)
                    ),
                    state_it,
                ));
            }
            (Stated::Nothing, None) => {
                let mut mentions = self
                    .shape
                    .preamble
                    .iter()
                    .filter_map(|(line, text)| Some((*line, unit_mentioned(text, quantity)?)));
                if let Some((line, unit)) = mentions.find(|(_, unit)| *unit != default) {
                    let cause = format!(
                        "this line speaks of {}, and {label} states no unit",
                        unit.name
                    );
                    return Err(InputError::new(&self.path, cause, state_it).at_line(line));
                }
                default
            }
        };
        if unit != default {
            self.notes.push(Note::Info(format!(
                "{label} was converted from {}",
                unit.name
            )));
        }
        Ok(unit)
    }
}
