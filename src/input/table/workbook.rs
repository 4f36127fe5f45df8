//! A sheet of an `.xlsx` workbook, as the text that saving it would give.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};

use crate::input::error::{InputError, Note, Noted, Result, list, quote};
use crate::input::limits;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

pub(super) fn is_workbook(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    suffix.eq_ignore_ascii_case("xlsx") || suffix.eq_ignore_ascii_case("xlsm")
}

/// The sheet of this name, or the only one with cells. A row's line is its number in the sheet.
pub(super) fn read(path: &Path, sheet: Option<&str>) -> Result<Noted<String>> {
    let bytes = limits::read(path, limits::TEXT_BYTES)?;
    let read = || {
        let book = Xlsx::new(Cursor::new(bytes));
        let mut book = book.map_err(|error| InputError::damaged(path, error))?;
        let name = choose(path, &mut book, sheet)?;
        Ok(Noted {
            value: text_of(path, &mut book, &name)?,
            notes: vec![Note::Info(format!("read the sheet {}", quote(&name)))],
        })
    };
    catch_unwind(AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(InputError::damaged(path, "its cells cannot be read")))
}

fn choose(path: &Path, book: &mut Workbook, wanted: Option<&str>) -> Result<String> {
    let names = book.sheet_names();
    let mut fitting = names.clone();
    fitting.retain(|name| match wanted {
        Some(wanted) => name.to_lowercase() == wanted.to_lowercase(),
        None => book
            .worksheet_cells_reader(name)
            .is_ok_and(|mut cells| !matches!(cells.next_cell(), Ok(None))),
    });
    let cause = match (fitting.len(), wanted) {
        (1, _) => return Ok(fitting.swap_remove(0)),
        (_, Some(wanted)) => format!("it has no sheet {}", quote(wanted)),
        (0, None) => return Err(InputError::damaged(path, "no sheet has any cells")),
        (_, None) => "it has several sheets".to_owned(),
    };
    let remedy = format!("set `sheet` to one of {}", list(names));
    Err(InputError::new(path, cause, remedy))
}

fn text_of(path: &Path, book: &mut Workbook, sheet: &str) -> Result<String> {
    let damaged = |error: XlsxError| InputError::damaged(path, error);
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut cells, mut bytes) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let ((row, column), text) = (cell.get_position(), spell(cell.get_value()));
        if text.is_empty() {
            continue;
        }
        bytes += text.len() as u64 + u64::from(column) + 1;
        if row as usize > limits::TABLE_ROWS || bytes > 8 * limits::TEXT_BYTES {
            let remedy = "keep only the part that the model needs";
            return Err(InputError::new(path, "the sheet is too large", remedy));
        }
        cells.push((row, column, text));
    }
    cells.sort();
    let first_column = cells.iter().map(|cell| cell.1).min().unwrap_or(0);
    let (mut text, mut at) = (String::new(), (0, first_column));
    for (row, column, cell) in cells {
        if row > at.0 {
            text.extend((at.0..row).map(|_| '\n'));
            at.1 = first_column;
        }
        text.extend((at.1..column).map(|_| '\t'));
        text += &cell;
        at = (row, column);
    }
    Ok(text)
}

fn spell(cell: &DataRef) -> String {
    let plain = |text: &str| text.replace(['\t', '\n', '\r', '"'], " ");
    match cell {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => plain(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            plain(text)
        }
        DataRef::DateTime(time) => spell_time(time),
    }
}

/// A workbook counts days. Less than a year of them is a span or a time of day, and not a date.
fn spell_time(time: &ExcelDateTime) -> String {
    let days = time.as_f64();
    let seconds = (days * 86_400.0).round();
    if (0.0..366.0).contains(&days) {
        let whole = seconds as u64;
        return format!("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
    }
    let date = time.as_datetime().filter(|_| (0.0..3e6).contains(&days));
    // Filling a column by adding hours leaves times such as 02:59:59.997.
    let rounded = date.and_then(|date| {
        let second = (date.and_utc().timestamp_millis() + 500).div_euclid(1000);
        jiff::Timestamp::from_second(second).ok()
    });
    rounded.map_or(days.to_string(), |date| {
        date.strftime("%Y-%m-%d %H:%M:%S").to_string()
    })
}
