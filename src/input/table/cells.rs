//! Text to rows of cells, with the delimiter found from the text.

use std::path::Path;

use crate::input::date::{Stamp, parse_clock, parse_zone};
use crate::input::error::{InputError, Result};
use crate::input::{limits, number};

/// Whether a cell is a number, a date or a time.
pub(super) fn is_datum(cell: &str) -> bool {
    cell.contains(|c: char| c.is_ascii_digit())
        && (number::is_number(cell) || parse_clock(cell).is_some() || Stamp::parse(cell).is_some())
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    // A spreadsheet's errors begin like comments.
    let errors = [
        "#N/A", "#NV", "#DIV/0", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#WERT!",
        "#BEZUG!", "#ZAHL!",
    ];
    let too_wide =
        line.starts_with("###") && line.trim_start_matches('#').starts_with([',', ';', '\t']);
    let is_error = too_wide || errors.iter().any(|error| line.starts_with(error));
    line.starts_with(['#', '%', '!']) && !is_error || line.starts_with("//")
}

/// The rows that hold anything, without their empty last cells. Held in one text, since a string
/// for each cell would take ten times the file's size.
#[derive(Debug, Default)]
pub(super) struct Cells {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Each row's first cell in `ends`, and its line.
    rows: Vec<(u32, u32)>,
    /// `b' '` stands for any run of spaces and tabs.
    pub delimiter: u8,
    /// The lines that are comments, by number and without their marks.
    pub comments: Vec<(usize, String)>,
}

impl Cells {
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        const MOST_COMMENTS: usize = 10_000;
        // Excel reads the delimiter from a first line such as "sep=;".
        let stated = match text
            .lines()
            .next()
            .unwrap_or_default()
            .trim_matches('"')
            .as_bytes()
        {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => Some(*delimiter),
            _ => None,
        };
        let (mut body, mut comments) = (String::with_capacity(text.len() + 1), Vec::new());
        for (index, line) in text
            .lines()
            .enumerate()
            .map(|(index, line)| (index, line.trim_start_matches('\u{feff}')))
        {
            if !is_comment(line) {
                body.push_str(if index == 0 && stated.is_some() {
                    ""
                } else {
                    line
                });
            } else if comments.len() < MOST_COMMENTS {
                comments.push((
                    index + 1,
                    line.trim()
                        .trim_start_matches(['"', '#', '%', '!', '/'])
                        .trim()
                        .to_owned(),
                ));
            }
            body.push('\n');
        }
        let cells = Self::split(
            path,
            &body,
            stated.unwrap_or_else(|| find_delimiter(path, &body)),
        )?;
        Ok(Self { comments, ..cells })
    }

    pub fn split(path: &Path, text: &str, delimiter: u8) -> Result<Self> {
        let spaced = (delimiter == b' ').then(|| text.replace(['\t', '\u{a0}'], " "));
        let text = spaced.as_deref().unwrap_or(text);
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let mut cells = Self {
            delimiter,
            ..Self::default()
        };
        let mut record = csv::StringRecord::new();
        let (mut at, mut line) = (0, 1);
        let too_large = |line| {
            let (rows, columns, all) = (
                limits::TABLE_ROWS,
                limits::TABLE_COLUMNS,
                limits::TABLE_CELLS,
            );
            let cause = format!(
                "the table passes the limit of {rows} rows, {columns} columns or {all} cells"
            );
            InputError::new(path, cause, "keep only the part that the model needs").at_line(line)
        };
        if let Some(index) = text.lines().position(|line| line.len() > 1 << 20) {
            return Err(too_large(index + 1));
        }
        while reader
            .read_record(&mut record)
            .map_err(|error| InputError::damaged(path, error))?
        {
            let raw = &text.as_bytes()[at..reader.position().byte() as usize];
            let count = |byte: u8| raw.iter().filter(|&&other| other == byte).count();
            let blank_before = raw.iter().take_while(|&&byte| byte == b'\n').count();
            let first_line = line + blank_before;
            (at, line) = (at + raw.len(), line + count(b'\n'));
            // A quote left open takes in the rows after it. A header's cell may have a line break.
            let taken_in = record.as_slice().matches('\n').count();
            if taken_in > 0 && count(b'"') % 2 == 1 || taken_in > record.len() + 8 {
                return Err(InputError::new(
                    path,
                    "a quotation mark is not closed",
                    "close it or remove it",
                )
                .at_line(first_line));
            }
            let width = cells.push(&record, first_line);
            if width > limits::TABLE_COLUMNS
                || cells.len() > limits::TABLE_ROWS
                || cells.ends.len() > limits::TABLE_CELLS
            {
                return Err(too_large(first_line));
            }
        }
        Ok(cells)
    }

    /// Gives the row's width.
    fn push(&mut self, record: &csv::StringRecord, line: usize) -> usize {
        let first = self.ends.len();
        let mut width = 0;
        for cell in record.iter().map(unquote) {
            if self.delimiter == b' ' {
                if cell.is_empty() {
                    continue;
                }
                if width > 0 && continues(self.by_index(self.ends.len() - 1), cell) {
                    self.ends.pop();
                    self.text.push(' ');
                }
            }
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                width = self.ends.len() - first;
            }
        }
        self.ends.truncate(first + width);
        if width > 0 {
            self.rows.push((first as u32, line as u32));
        }
        width
    }

    fn by_index(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.rows[row].1 as usize
    }

    pub fn width(&self, row: usize) -> usize {
        let end = self
            .rows
            .get(row + 1)
            .map_or(self.ends.len(), |next| next.0 as usize);
        end - self.rows[row].0 as usize
    }

    /// Empty past the end of the row.
    pub fn get(&self, row: usize, column: usize) -> &str {
        match column < self.width(row) {
            true => self.by_index(self.rows[row].0 as usize + column),
            false => "",
        }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.get(row, column))
    }
}

/// Also undoes quotes after a space, and a spreadsheet's ways of keeping a number as text.
fn unquote(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    let inside = [("\"", "\""), ("=\"", "\""), ("'", "'")]
        .iter()
        .find_map(|(open, close)| cell.strip_prefix(open)?.strip_suffix(close));
    inside
        .or_else(|| cell.strip_prefix('\'').filter(|rest| is_datum(rest)))
        .unwrap_or(cell)
        .trim()
}

/// Whether a word belongs to the one before: a unit in brackets, or the time or zone of a date.
fn continues(before: &str, word: &str) -> bool {
    let open = || {
        before.len() < 200
            && before.matches(['(', '[']).count() > before.matches([')', ']']).count()
    };
    let of_a_date = match word.as_bytes()[0] {
        b'0'..=b'9' => word.contains(':'),
        b'+' | b'-' => word.contains(':') && parse_zone(word).is_some(),
        _ => true,
    };
    word.starts_with(['(', '['])
        || open()
        || of_a_date
            && Stamp::parse(&format!("{before} {word}")).is_some()
            && Stamp::parse(before).is_some()
}

/// Judged on the last lines, which are data whatever stands above them.
fn find_delimiter(path: &Path, text: &str) -> u8 {
    let lines = text
        .lines()
        .rev()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let sample: Vec<_> = lines.filter(|line| line.len() < 1 << 16).take(60).collect();
    // The lines that it splits into data, and how much of them is data.
    let score = |delimiter: u8| {
        let sample: Vec<_> = sample
            .iter()
            .copied()
            .filter(|line| line.matches('"').count() % 2 == 0)
            .collect();
        let cells = Cells::split(path, &sample.join("\n"), delimiter).unwrap_or_default();
        let stray = |row: usize| {
            cells.row(row).take(2).any(|cell| {
                cell.ends_with([',', ';'])
                    && is_datum(cells.get(row, 0).trim_end_matches([',', ';']))
            })
        };
        let split = (0..cells.len())
            .filter(|&row| cells.width(row) > 1 && !(b" \t".contains(&delimiter) && stray(row)));
        let shares = split.map(|row| {
            let filled = || cells.row(row).filter(|cell| !cell.is_empty());
            filled().filter(|cell| is_datum(cell)).count() as f64 / filled().count() as f64
        });
        shares
            .filter(|&share| share > 0.0)
            .fold((0, 0.0), |(lines, sum), share| (lines + 1, sum + share))
    };
    let [tab, semicolon, bar, comma, space] =
        b"\t;|, ".map(|delimiter| (delimiter, score(delimiter)));
    // These three stand inside no number or date, as a comma and a space may.
    let most = comma.1.0.max(space.1.0);
    let plain = [bar, semicolon, tab]
        .into_iter()
        .max_by_key(|candidate| candidate.1.0);
    match plain.filter(|(_, (lines, _))| *lines > 0 && 2 * lines >= most) {
        Some((delimiter, _)) => delimiter,
        None if space.1.1 > comma.1.1 => b' ',
        None => b',',
    }
}
