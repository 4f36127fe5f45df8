//! Tables of text: series in time, curves, and named columns.

mod cells;
mod choice;
mod codes;
mod curve;
mod dates;
mod heading;
mod numbers;
mod optional;
mod points;
mod rain;
mod rows;
mod series;
mod shape;
#[cfg(test)]
mod tests;
mod times;
mod totals;
mod usgs;
mod workbook;

use std::path::{Path, PathBuf};

use cells::Cells;
pub(crate) use curve::{CurveOptions, read_curve};
use heading::Heading;
pub(crate) use series::{Interpolation, Record, SeriesOptions, read_series};
use shape::Shape;

use super::error::{InputError, Note, Noted, Result, list, quote};
use super::{DateOrder, Decimal, Memory, Start, read_text};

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
    /// The sheet of a workbook that has several.
    pub sheet: Option<String>,
    /// Numbers that stand for no value. Without the list, one that looks like it is an error.
    pub missing: Option<Vec<f64>>,
}

/// Rows of cells under an optional header. Each reader of a column gives one entry a row.
#[derive(Debug)]
pub(crate) struct Table {
    path: PathBuf,
    options: TableOptions,
    cells: Cells,
    shape: Shape,
    /// The rows of `cells` that are read, in the order in which they are.
    rows: Vec<usize>,
    notes: Vec<Note>,
}

/// Empty, a word for "no value", or a remark of the USGS in place of one.
fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 14] = [
        "", "na", "n/a", "#n/a", "#nv", "nan", "null", "none", "missing", "-", "--", "---", "m",
        "***",
    ];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word)) || usgs::is_remark(cell)
}

impl Table {
    pub fn read(path: &Path, options: &TableOptions) -> Result<Self> {
        let Noted {
            value: text,
            mut notes,
        } = match (workbook::is_workbook(path), &options.sheet) {
            (true, sheet) => workbook::read(path, sheet.as_deref())?,
            (false, None) => read_text(path)?,
            (false, Some(_)) => {
                let cause = "it is not a workbook, so it has no sheets";
                return Err(InputError::new(path, cause, "remove the sheet's name"));
            }
        };
        const BYTES_A_ROW: usize = 200;
        Memory::require(
            path,
            (4 * text.len() + BYTES_A_ROW * text.lines().count()) as u64,
        )?;
        let cells = Cells::parse(path, &text)?;
        let shape = Shape::find(path, &cells, &mut notes)?;
        Ok(Self {
            path: path.to_owned(),
            options: options.clone(),
            cells,
            rows: shape.body.clone().collect(),
            shape,
            notes,
        })
    }

    /// The column of this name, in any letter case and with any unit after it (`time` finds
    /// `Time (h)` and `time_s`), or of this number from 1. The error lists the columns.
    pub fn column(&self, name: &str) -> Result<usize> {
        let names = &self.shape.names;
        let matching = |fits: &dyn Fn(&str) -> bool| {
            (0..names.len())
                .filter(|&at| fits(&names[at]))
                .collect::<Vec<_>>()
        };
        let mut found = matching(&|own| own == name);
        if found.is_empty() {
            found = matching(&|own| {
                Heading(own).is(name)
                    || Heading(own)
                        .usgs_codes()
                        .is_some_and(|codes| codes.0 == name)
            });
        }
        let numbered = name
            .parse()
            .ok()
            .filter(|number| (1..=self.shape.width).contains(number));
        let (cause, remedy) = match (&found[..], numbered) {
            (&[only], _) => return Ok(only),
            ([], Some(number)) => return Ok(number - 1),
            ([], None) if names.is_empty() => (
                format!("it has no header, so no column {}", quote(name)),
                "add a header, or give the column's number".to_owned(),
            ),
            ([], None) => (
                format!("it has no column {}", quote(name)),
                format!("its columns are {}", list(names)),
            ),
            _ => (
                format!(
                    "{} fits several columns, {}",
                    quote(name),
                    self.list(&found)
                ),
                "give the whole name, or the column's number".to_owned(),
            ),
        };
        Err(self.header_error(cause, remedy))
    }

    /// The line of the file that holds a row, for messages.
    pub fn line(&self, row: usize) -> usize {
        self.cells.line(self.rows[row])
    }

    pub fn texts(&self, column: usize) -> Vec<&str> {
        self.cells_of(column).collect()
    }

    /// What was converted or assumed in the columns read so far.
    pub fn into_notes(self) -> Vec<Note> {
        self.notes
    }

    fn cells_of(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        (self.rows.iter()).map(move |&row| self.cells.get(row, column))
    }

    /// The cells that hold a value, with their rows.
    fn filled(&self, column: usize) -> impl Iterator<Item = (usize, &str)> {
        self.cells_of(column)
            .enumerate()
            .filter(|(_, cell)| !is_missing(cell))
    }

    /// Whether any of the first values of a column passes `test`.
    fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.filled(column).take(5).any(|(_, cell)| test(cell))
    }

    fn heading(&self, column: usize) -> Heading<'_> {
        Heading(self.shape.names.get(column).map_or("", String::as_str))
    }

    /// `column "flow"` or `column 2`.
    fn label(&self, column: usize) -> String {
        match self.heading(column).0 {
            "" => format!("column {}", column + 1),
            name => format!("column {}", quote(name)),
        }
    }

    fn list(&self, columns: &[usize]) -> String {
        list(columns.iter().map(|&column| match self.heading(column).0 {
            "" => (column + 1).to_string(),
            name => name.to_owned(),
        }))
    }

    fn error(&self, row: usize, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(&self.path, cause, remedy).at_line(self.line(row))
    }

    fn header_error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError {
            line: self.shape.header_line,
            ..InputError::new(&self.path, cause, remedy)
        }
    }
}
