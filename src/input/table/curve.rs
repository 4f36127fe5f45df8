//! One quantity against another, such as a rating curve.

use std::path::Path;

use super::{Table, TableOptions};
use crate::input::error::{InputError, Note, Noted, Result};
use crate::input::{Decimal, Quantity};
use crate::model::Series;

#[derive(Clone, Debug, Default)]
pub(crate) struct CurveOptions {
    pub decimal: Option<Decimal>,
    pub sheet: Option<String>,
    /// The argument's and the value's column. Default: told by the header, else the first two.
    pub columns: [Option<String>; 2],
    pub units: [Option<String>; 2],
}

/// One quantity against another that rises, both in SI: `[Length, Discharge]` is a rating curve.
pub(crate) fn read_curve(
    path: &Path,
    quantities: [Quantity; 2],
    options: &CurveOptions,
) -> Result<Noted<Series>> {
    let mut table = Table::read(
        path,
        &TableOptions {
            decimal: options.decimal,
            sheet: options.sheet.clone(),
            ..TableOptions::default()
        },
    )?;
    let columns = table.curve_columns(quantities, &options.columns)?;
    let labels = columns.map(|column| table.label(column));
    table.notes.push(Note::Info(format!(
        "read {} against {}",
        labels[1], labels[0]
    )));
    let arguments = table.numbers(columns[0], quantities[0], options.units[0].as_deref())?;
    let values = table.numbers(columns[1], quantities[1], options.units[1].as_deref())?;
    let mut points: Vec<(f64, f64)> = Vec::new();
    for (row, pair) in arguments.into_iter().zip(values).enumerate() {
        let point = match pair {
            (Some(argument), Some(value)) => (argument, value),
            (None, None) => continue,
            (argument, _) => {
                let cause = format!("{} has no value", labels[usize::from(argument.is_some())]);
                return Err(table.error(row, cause, "fill it in, or remove the row"));
            }
        };
        match points.last() {
            Some(last) if *last == point => {}
            Some(last) if point.0 <= last.0 => {
                let cause = format!("{} does not rise from the row before", labels[0]);
                return Err(table.error(row, cause, "sort the rows by it, with each value once"));
            }
            _ => points.push(point),
        }
    }
    if points.len() < 2 {
        return Err(InputError::new(
            path,
            "a curve needs two points or more",
            "add rows",
        ));
    }
    Ok(Noted {
        value: Series::new(points),
        notes: table.into_notes(),
    })
}
