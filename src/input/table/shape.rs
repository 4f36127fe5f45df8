//! Which rows of a table are its title, its header and its data.

use std::ops::Range;
use std::path::Path;

use super::cells::{Cells, is_datum};
use super::heading::{Heading, is_unit_cell};
use super::is_missing;
use crate::input::error::{InputError, Note, Result, quote};

#[derive(Debug)]
pub(super) struct Shape {
    /// One for each column, or none without a header. A row of units is joined on in brackets.
    pub names: Vec<String>,
    pub header_line: Option<usize>,
    pub body: Range<usize>,
    pub width: usize,
    /// Titles and comments above the header, with their lines.
    pub preamble: Vec<(usize, String)>,
}

impl Shape {
    pub fn find(path: &Path, cells: &Cells, notes: &mut Vec<Note>) -> Result<Self> {
        let keys = data_columns(cells);
        let mut body = find_body(cells, &keys).ok_or_else(|| {
            let cause = match cells.len() {
                0 => "the file is empty",
                1 if !cells.row(0).any(is_datum) => "it has a header but no rows",
                count if cells.width(count - 1) == 1 && is_datum(cells.get(count - 1, 0)) => "only its first column has values",
                _ => "it has no rows of numbers in two or more columns",
            };
            InputError::new(path, cause, "give one row for each point, with commas, semicolons, tabs or spaces between the columns")
        })?;
        if body.end < cells.len() {
            let (line, text) = (cells.line(body.end), quote(cells.get(body.end, 0)));
            notes.push(Note::Warning(format!(
                "the text from line {line} on, {text}, is not data and was passed over"
            )));
        }
        while body.len() > 1 && is_summary(cells, body.end - 1, keys[0]) {
            body.end -= 1;
            let line = cells.line(body.end);
            notes.push(Note::Info(format!(
                "line {line} sums up the rows, and was passed over"
            )));
        }
        let first_line = cells.line(body.start);
        let among_data = |(line, text): &&(usize, String)| {
            *line > first_line && text.contains(|c: char| c.is_ascii_digit())
        };
        if let Some((line, text)) = cells.comments.iter().find(among_data) {
            notes.push(Note::Warning(format!(
                "line {line}, {}, is marked as a comment; it and any like it were passed over",
                quote(text)
            )));
        }
        let width = body.clone().map(|row| cells.width(row)).max().unwrap_or(0);
        let mut shape = Self {
            names: Vec::new(),
            header_line: None,
            body,
            width,
            preamble: Vec::new(),
        };
        let title_rows = shape.find_header(cells, &keys).unwrap_or(shape.body.start);
        let comments = cells
            .comments
            .iter()
            .filter(|comment| comment.0 < first_line);
        shape.preamble.extend(comments.cloned());
        if shape.names.is_empty() {
            shape.find_commented_header(path, cells);
        }
        let titles = (0..title_rows).map(|row| {
            (
                cells.line(row),
                cells.row(row).collect::<Vec<_>>().join(" "),
            )
        });
        shape.preamble.extend(titles.take(1000));
        shape.check_widths(path, cells)?;
        shape.width = shape.width.max(shape.names.len());
        Ok(shape)
    }

    /// Gives the header's row.
    fn find_header(&mut self, cells: &Cells, keys: &[usize]) -> Option<usize> {
        let above = (0..self.body.start)
            .rev()
            .take_while(|&row| cells.width(row) > 1);
        // RDB has a row of formats (5s 15s 20d), and HEC-DSS one of types.
        let is_format = |cell: &str| {
            cell.len() < 5
                && cell
                    .strip_suffix(['s', 'd', 'n'])
                    .is_some_and(|digits| digits.parse::<u8>().is_ok())
        };
        let is_rule = |cell: &str| cell.chars().all(|c| "-=_".contains(c));
        let mut above = above.filter(|&row| {
            !cells.row(row).all(is_format)
                && !cells.row(row).all(is_rule)
                && !cells
                    .row(row)
                    .any(|cell| cell.starts_with("INST-") || cell.starts_with("PER-"))
        });
        let (mut header, mut units) = (above.next()?, None);
        let holds_units = cells.get(header, 0).eq_ignore_ascii_case("units")
            || keys.iter().all(|&key| is_unit_cell(cells.get(header, key)));
        if let Some(upper) = above
            .next()
            .filter(|&upper| holds_units && cells.width(upper) >= cells.width(header))
        {
            (header, units) = (upper, Some(header));
        }
        let name = |(column, name): (usize, &str)| {
            let unit = units
                .map_or("", |units| cells.get(units, column))
                .trim_matches(['(', ')', '[', ']']);
            let name = name.replace('\n', " ");
            if ["", "-", "Units"].contains(&unit) {
                name
            } else {
                format!("{name} ({unit})")
            }
        };
        let mut names: Vec<_> = cells.row(header).enumerate().map(name).collect();
        if cells.delimiter == b' ' {
            names = regroup(names, self.width)?;
        }
        (self.names, self.header_line) = (names, Some(cells.line(header)));
        Some(header)
    }

    /// NumPy and gnuplot write the header as the last comment.
    fn find_commented_header(&mut self, path: &Path, cells: &Cells) -> Option<()> {
        let (line, text) = self.preamble.last()?;
        let comment = Cells::split(path, text, cells.delimiter)
            .ok()
            .filter(|comment| comment.len() == 1)?;
        let names = regroup(comment.row(0).map(str::to_owned).collect(), self.width)?;
        (self.names, self.header_line) = (names, Some(*line));
        self.preamble.pop().map(drop)
    }

    /// A row with cells to spare, or with spaces and too few, has its values in the wrong columns.
    fn check_widths(&self, path: &Path, cells: &Cells) -> Result<()> {
        let expected = if self.names.is_empty() {
            self.width
        } else {
            self.names.len()
        };
        let spaced = cells.delimiter == b' ' && expected > 2;
        let misfit =
            |&row: &usize| cells.width(row) > expected || spaced && cells.width(row) < expected;
        let Some(row) = self.body.clone().find(misfit) else {
            return Ok(());
        };
        let others = if self.names.is_empty() {
            "others have"
        } else {
            "the header has"
        };
        let cause = format!(
            "this row has {} cells, and {others} {expected}",
            cells.width(row)
        );
        let remedy = match cells.delimiter {
            b',' => {
                "name every column, and put numbers that have commas in quotes or use semicolons between the columns"
            }
            _ => "give every row the same columns, and name each of them",
        };
        Err(InputError::new(path, cause, remedy).at_line(cells.line(row)))
    }
}

/// A total, a mean or the like under the data. `first` is the first column of data.
fn is_summary(cells: &Cells, row: usize, first: usize) -> bool {
    const WORDS: &str = "total totals totaal totale sum summe somme suma gesamt mean average avg \
                         mittel moyenne max maximum min minimum peak count volume";
    let is_such = |word: &str| {
        WORDS
            .split_whitespace()
            .any(|it| it.eq_ignore_ascii_case(word))
    };
    let mut labels = cells.row(row).take(first + 1);
    !is_datum(cells.get(row, first))
        && labels.any(|cell| cell.split(|c: char| !c.is_alphabetic()).any(is_such))
}

/// Makes `width` names of words that spaces have parted, if it is plain how.
fn regroup(mut names: Vec<String>, width: usize) -> Option<Vec<String>> {
    // A date and its time are one cell here.
    let timed = names
        .windows(2)
        .position(|pair| pair.iter().all(|name| Heading(name).names_time()));
    if let Some(first) = timed.filter(|_| names.len() > width) {
        let second = names.remove(first + 1);
        names[first] += &format!(" {second}");
    }
    if names.len() > width && width == 2 && Heading(&names[0]).names_time() {
        let rest = names.split_off(1).join(" ");
        names.push(rest);
    }
    if names.len() > width {
        let groups = names.split_inclusive(|name| name.ends_with([')', ']']));
        names = groups.map(|words| words.join(" ")).collect();
    }
    (names.len() == width).then_some(names)
}

/// The columns that mostly hold numbers or dates near the end of the table.
fn data_columns(cells: &Cells) -> Vec<usize> {
    let with_data = |&row: &usize| cells.width(row) > 1 && cells.row(row).any(is_datum);
    let sample: Vec<_> = (0..cells.len())
        .rev()
        .take(1000)
        .filter(with_data)
        .take(40)
        .collect();
    let width = sample
        .iter()
        .map(|&row| cells.width(row))
        .max()
        .unwrap_or(0);
    let holds_data = |&column: &usize| {
        let filled = || {
            sample
                .iter()
                .map(|&row| cells.get(row, column))
                .filter(|cell| !is_missing(cell))
        };
        let data = filled().filter(|cell| is_datum(cell)).count();
        data > 0 && 2 * data >= filled().count()
    };
    (0..width).filter(holds_data).collect()
}

/// Errs on the side of data: a damaged row is then reported, and not taken for a title.
fn find_body(cells: &Cells, keys: &[usize]) -> Option<Range<usize>> {
    let key_cells = |row: usize| keys.iter().map(move |&key| cells.get(row, key));
    let has_data = |row: usize| key_cells(row).any(is_datum);
    let is_sound = |row: usize| {
        cells.width(row) > 1
            && has_data(row)
            && key_cells(row).all(|cell| is_datum(cell) || is_missing(cell))
    };
    let mut start = (0..cells.len()).find(|&row| is_sound(row))?;
    while let Some(row) = start.checked_sub(1).filter(|&row| has_data(row)) {
        let lead = cells.get(row, keys[0]);
        let numeric = lead.starts_with(|c: char| c.is_ascii_digit());
        let under_header =
            row > 0 && cells.width(row - 1) == cells.width(row) && !has_data(row - 1);
        if cells.width(row) == 1 && !is_datum(lead)
            || Heading(lead).names_time()
            || !numeric && !under_header
        {
            break;
        }
        start = row;
    }
    let has_digit = |row: usize| {
        has_data(row)
            || cells
                .get(row, keys[0])
                .starts_with(|c: char| c.is_ascii_digit())
    };
    let is_footer = |&row: &usize| !has_digit(row) && (keys[0] == 0 || cells.width(row) == 1);
    Some(start..cells.len() - (start..cells.len()).rev().take_while(is_footer).count())
}
