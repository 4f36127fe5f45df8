//! The numbers of an ESRI ASCII grid, in one pass and a piece at a time.

use std::io::{self, Read};
use std::path::Path;

use super::header::Header;
use crate::input::error::{InputError, Result, quote};
use crate::input::number;

const CHUNK_BYTES: usize = if cfg!(test) { 4096 } else { 1 << 17 };

/// White space, and the end-of-file mark of DOS.
fn is_gap(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | 0x1a)
}

/// Hands the values to `keep` in order, with NaN for no data.
pub(super) fn parse(
    path: &Path,
    header: &Header,
    mut reader: impl Read,
    mut keep: impl FnMut(&[f64]) -> Result<()>,
) -> Result<()> {
    let failed = |error| InputError::io(path, &error);
    io::copy(
        &mut reader.by_ref().take(header.body.0 as u64),
        &mut io::sink(),
    )
    .map_err(failed)?;
    let mut parser = Parser {
        path,
        header,
        line: header.body.1,
        count: 0,
        lines: Lines::default(),
        marks: Marks::default(),
    };
    let (mut bytes, mut values) = (Vec::with_capacity(2 * CHUNK_BYTES), Vec::new());
    loop {
        let read = reader
            .by_ref()
            .take(CHUNK_BYTES as u64)
            .read_to_end(&mut bytes)
            .map_err(failed)?;
        // The last word, or the CR of a CR LF, may go on in the next chunk.
        let last_gap = bytes[..bytes.len().saturating_sub(1)]
            .iter()
            .rposition(|&byte| is_gap(byte));
        let end = last_gap
            .filter(|_| read == CHUNK_BYTES)
            .map_or(bytes.len(), |gap| gap + 1);
        values.clear();
        parser.parse(&bytes, end, &mut values)?;
        keep(&values)?;
        bytes.drain(..end);
        if read < CHUNK_BYTES {
            return parser.finish();
        }
    }
}

struct Parser<'a> {
    path: &'a Path,
    header: &'a Header,
    line: usize,
    count: usize,
    lines: Lines,
    marks: Marks,
}

/// How the values are spread over lines, to tell where a row went wrong.
#[derive(Default)]
struct Lines {
    /// Values before the present line.
    before: usize,
    /// Values on the first line.
    usual: Option<usize>,
    /// The first line with another number of them, and that number.
    odd: Option<(usize, usize)>,
}

/// What the values so far show about their commas.
#[derive(Default)]
struct Marks {
    /// The line and text of the first value with a comma.
    comma: Option<(usize, String)>,
    /// A comma that cannot be setting off thousands.
    decimal_comma: bool,
    point: bool,
    /// A value, other than no-data, with no comma.
    plain: bool,
}

impl Parser<'_> {
    /// Parses `bytes[..end]`.
    fn parse(&mut self, bytes: &[u8], end: usize, values: &mut Vec<f64>) -> Result<()> {
        let [columns, rows] = self.header.placement.size;
        let mut at = 0;
        while at < end {
            let byte = bytes[at];
            if is_gap(byte) {
                at += 1;
                if byte == b'\n' || byte == b'\r' && bytes.get(at) != Some(&b'\n') {
                    self.end_line();
                }
                continue;
            }
            let rest = &bytes[at..end];
            let (value, length) = match fast_float2::parse_partial::<f64, _>(rest) {
                Ok((value, length)) if rest.get(length).is_none_or(|&next| is_gap(next)) => {
                    let value = self.header.no_data.mask(value);
                    if !self.marks.point && !value.is_nan() {
                        self.marks.plain = true;
                        self.marks.point = rest[..length].contains(&b'.');
                    }
                    (value, length)
                }
                _ => self.unusual(rest)?,
            };
            if self.count == columns * rows {
                return Err(self.miscounted("more"));
            }
            values.push(value);
            self.count += 1;
            at += length;
        }
        Ok(())
    }

    fn end_line(&mut self) {
        let count = self.count - self.lines.before;
        if count > 0 && *self.lines.usual.get_or_insert(count) != count {
            self.lines.odd.get_or_insert((self.line, count));
        }
        self.lines.before = self.count;
        self.line += 1;
    }

    #[cold]
    fn unusual(&mut self, rest: &[u8]) -> Result<(f64, usize)> {
        let length = rest
            .iter()
            .position(|&byte| is_gap(byte))
            .unwrap_or(rest.len());
        let word = String::from_utf8_lossy(&rest[..length]);
        if self.header.no_data_word.as_deref() == Some(&word) {
            return Ok((f64::NAN, length));
        }
        let value = unusual_number(&word).ok_or_else(|| {
            let remedy = "set values apart with spaces, and write no separators of thousands";
            InputError::new(
                self.path,
                format!("{} is not a number", quote(&word)),
                remedy,
            )
            .at_line(self.line)
        })?;
        if word.contains(',') {
            self.marks.decimal_comma =
                self.marks.decimal_comma || !number::may_be_grouped(&word, ',');
            self.marks
                .comma
                .get_or_insert_with(|| (self.line, word.into_owned()));
        }
        Ok((self.header.no_data.mask(value), length))
    }

    fn miscounted(&self, held: &str) -> InputError {
        let [columns, rows] = self.header.placement.size;
        let mut cause =
            format!("its header promises {columns} × {rows} values, but it holds {held}");
        let mut line = self.line;
        match (self.lines.usual, self.lines.odd) {
            (Some(usual), Some((odd, count))) if usual == columns => {
                cause += &format!(", and this line has {count}");
                line = odd;
            }
            (Some(usual), None) => cause += &format!(", {usual} to a line"),
            _ => {}
        }
        InputError::new(
            self.path,
            cause,
            "correct ncols and nrows, or copy the file again if it was cut short",
        )
        .at_line(line)
    }

    fn finish(mut self) -> Result<()> {
        let [columns, rows] = self.header.placement.size;
        self.end_line();
        self.line -= 1;
        if self.count < columns * rows {
            return Err(self.miscounted(&format!("only {}", self.count)));
        }
        // Lines of equal length that do not divide a row are no wrapped rows.
        if self.lines.usual == Some(rows)
            && self.lines.odd.is_none()
            && columns % rows != 0
            && columns > 1
        {
            let cause = format!(
                "it has {columns} lines of {rows} values, but its header says {rows} rows of {columns}"
            );
            return Err(InputError::new(self.path, cause, "swap ncols and nrows"));
        }
        let Marks {
            comma,
            decimal_comma,
            point,
            plain,
        } = self.marks;
        let unclear = point || plain && !decimal_comma && !self.header.decimal_comma;
        match comma.filter(|_| unclear) {
            Some((line, word)) => Err(InputError::new(
                self.path,
                format!(
                    "the comma in {} may mark decimals or thousands",
                    quote(&word)
                ),
                "write every value with a decimal point and no separators of thousands",
            )
            .at_line(line)),
            None => Ok(()),
        }
    }
}

/// Also with a decimal comma, a Fortran exponent, a typeset minus, or any spelling of NaN.
pub(super) fn unusual_number(word: &str) -> Option<f64> {
    let plain = word
        .replace(',', ".")
        .replace('−', "-")
        .replace(['d', 'D'], "e");
    plain.parse().ok().or_else(|| {
        let word = word.trim_start_matches(['-', '+']).to_lowercase();
        let nan = ["na", "null", "nan(ind)"].contains(&word.as_str()) || word.starts_with("1.#");
        nan.then_some(f64::NAN)
    })
}
