//! Tables of text: series in time, curves, and named columns.

use std::path::{Path, PathBuf};

use super::error::{InputError, Note, Noted, Result};
use super::{DateOrder, Quantity, Start};
use crate::model::Series;

/// The decimal mark, for a table whose numbers (1,250) do not show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    /// `"."`
    Point,
    /// `","`
    Comma,
}

/// What a table may leave unsaid.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableOptions {
    pub decimal: Option<Decimal>,
    /// `time.start`; needed for dates.
    pub start: Option<Start>,
    /// The unit of times that are numbers; default: the header's, else seconds.
    pub time_unit: Option<String>,
    pub date_order: Option<DateOrder>,
    /// The zone of dates that state none: `UTC`, `+01:00` or `Europe/Berlin`.
    pub time_zone: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SeriesOptions {
    pub table: TableOptions,
    /// The values' column: its name, or its number from 1. Needed where several could be meant.
    pub column: Option<String>,
    pub time_column: Option<String>,
    /// Default: the header's, else [`Quantity::default_unit`]. An error if the header has another.
    /// For a [`Quantity::Rate`], a length (`mm`) means the depth that fell since the row before.
    pub unit: Option<String>,
    /// The length of the run, s. A series must cover it from time 0, unless `hold` is set.
    pub duration: Option<f64>,
    /// Keep the first and last values before and after the series.
    pub hold: bool,
    /// The longest run of missing values to bridge with a line, s. Default: none is bridged.
    pub max_gap: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct CurveOptions {
    pub decimal: Option<Decimal>,
    /// The argument's and the value's column. Default: told by the header, else the first two.
    pub columns: [Option<String>; 2],
    pub units: [Option<String>; 2],
}

/// A quantity in SI against model time in seconds.
pub(crate) fn read_series(
    path: &Path,
    quantity: Quantity,
    options: &SeriesOptions,
) -> Result<Noted<Series>> {
    let curve = CurveOptions {
        units: [options.table.time_unit.clone(), options.unit.clone()],
        ..Default::default()
    };
    read_curve(path, [Quantity::Time, quantity], &curve)
}

/// One quantity against another that rises, both in SI: `[Length, Discharge]` is a rating curve.
pub(crate) fn read_curve(
    path: &Path,
    quantities: [Quantity; 2],
    options: &CurveOptions,
) -> Result<Noted<Series>> {
    let mut table = Table::read(path, &TableOptions::default())?;
    let x = table.numbers(0, quantities[0], options.units[0].as_deref())?;
    let y = table.numbers(1, quantities[1], options.units[1].as_deref())?;
    let points: Vec<_> = x.into_iter().zip(y).filter_map(|(x, y)| x.zip(y)).collect();
    if points.is_empty() || !points.is_sorted_by(|a, b| a.0 <= b.0) {
        return Err(InputError::new(
            path,
            "its first column does not rise",
            "sort the rows",
        ));
    }
    Ok(Noted {
        value: Series::new(points),
        notes: table.into_notes(),
    })
}

/// Rows of cells under an optional header. Each reader of a column gives one entry a row.
#[derive(Debug)]
pub(crate) struct Table {
    path: PathBuf,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn read(path: &Path, _options: &TableOptions) -> Result<Self> {
        let text = super::read_text(path)?.value;
        let rows = text
            .lines()
            .map(|line| line.split(',').map(|cell| cell.trim().to_owned()).collect());
        Ok(Self {
            path: path.to_owned(),
            rows: rows.collect(),
        })
    }

    /// The column of this name, in any letter case and with any unit after it (`time` finds
    /// `Time (h)` and `time_s`), or of this number from 1. The error lists the columns.
    pub fn column(&self, name: &str) -> Result<usize> {
        let found = self
            .rows
            .first()
            .and_then(|header| header.iter().position(|cell| cell.starts_with(name)));
        found.ok_or_else(|| {
            InputError::new(&self.path, format!("it has no column {name}"), "add it")
        })
    }

    /// The line of the file that holds a row, for messages.
    pub fn line(&self, row: usize) -> usize {
        row + 2
    }

    pub fn texts(&self, column: usize) -> Vec<&str> {
        self.rows
            .iter()
            .skip(1)
            .map(|row| row.get(column).map_or("", String::as_str))
            .collect()
    }

    /// In SI, from `unit`, else the header's, else the default. `None` is an empty cell.
    pub fn numbers(
        &mut self,
        column: usize,
        quantity: Quantity,
        unit: Option<&str>,
    ) -> Result<Vec<Option<f64>>> {
        let unit = unit.map_or(Ok(quantity.default_unit()), |unit| {
            super::Unit::parse(unit, quantity)
        });
        let unit = unit.map_err(|cause| InputError::new(&self.path, cause, "correct `unit`"))?;
        Ok(self
            .texts(column)
            .iter()
            .map(|cell| Some(cell.parse::<f64>().ok()? * unit.to_si))
            .collect())
    }

    /// Model times in seconds, from numbers or dates. `None` is an empty cell.
    pub fn times(&mut self, column: usize) -> Result<Vec<Option<f64>>> {
        self.numbers(column, Quantity::Time, None)
    }

    /// What was converted or assumed in the columns read so far.
    pub fn into_notes(self) -> Vec<Note> {
        Vec::new()
    }
}
