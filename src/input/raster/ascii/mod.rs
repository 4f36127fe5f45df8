//! ESRI ASCII grids. The text is parsed once, on first use, and the numbers are kept.

mod header;
mod sidecars;
mod values;

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use encoding_rs::UTF_8;
use ndarray::Array2;

use super::grid::{Grid, Opened, Window};
use crate::input::crs::Vertical;
use crate::input::error::{InputError, Result};
use crate::input::{Crs, limits, read_text, text};
use header::Header;
pub(super) use header::recognises;

/// A grid with more values than this is kept in a temporary file, so that no process holds it.
const MOST_IN_MEMORY: usize = 50_000;
/// Up to this many (64 MB of them) may stay in memory where no such file can be made.
const MOST_WITHOUT_A_FILE: usize = 8_000_000;

pub(super) fn open(path: &Path) -> Result<Opened> {
    let (mut reader, length) = open_text(path)?;
    let mut head = Vec::new();
    let read = reader.by_ref().take(header::LONGEST).read_to_end(&mut head);
    read.map_err(|error| InputError::io(path, &error))?;
    let header = Header::parse(path, &head, length)?;
    let opened = Opened {
        format: "ESRI ASCII",
        placement: header.placement,
        placed: true,
        turn: None,
        crs: Crs::beside(path)?,
        vertical: Vertical::default(),
        notes: header.no_data.note().into_iter().collect(),
        grid: Arc::new(AsciiGrid {
            path: path.to_owned(),
            header,
            text: Mutex::new(Box::new(Cursor::new(head).chain(reader))),
            store: OnceLock::new(),
        }),
    };
    sidecars::apply(path, opened)
}

/// The file as ASCII bytes, and how many there are. Only UTF-16 has to be held whole.
fn open_text(path: &Path) -> Result<(Box<dyn Read + Send>, u64)> {
    let (mut file, length) = limits::open(path)?;
    let mut head = Vec::new();
    let read = (&file)
        .take(512)
        .read_to_end(&mut head)
        .and_then(|_| file.rewind());
    read.map_err(|error| InputError::io(path, &error))?;
    if text::marked_encoding(&head).is_none_or(|encoding| encoding == UTF_8) {
        return Ok((Box::new(file), length));
    }
    let text = read_text(path)?.value;
    let length = text.len() as u64;
    Ok((Box::new(Cursor::new(text)), length))
}

struct AsciiGrid {
    path: PathBuf,
    header: Header,
    /// Kept open, so that the values are those of the file that gave the header.
    text: Mutex<Box<dyn Read + Send>>,
    store: OnceLock<Result<Store>>,
}

/// The values in the file's order.
enum Store {
    Memory(Vec<f64>),
    /// Has no name, so the system removes it however the program ends.
    Spool(Mutex<File>),
}

impl AsciiGrid {
    fn load(&self) -> Result<Store> {
        let [columns, rows] = self.header.placement.size;
        let mut text = self.text.lock().unwrap_or_else(PoisonError::into_inner);
        let reader = std::mem::replace(&mut *text, Box::new(io::empty()));
        let spool = match (columns * rows > MOST_IN_MEMORY).then(tempfile::tempfile) {
            Some(Err(error)) if columns * rows > MOST_WITHOUT_A_FILE => {
                return Err(self.spool_failed(&error));
            }
            made => made.and_then(io::Result::ok),
        };
        let Some(mut spool) = spool else {
            let mut all = Vec::with_capacity(columns * rows);
            values::parse(&self.path, &self.header, reader, |values| {
                all.extend_from_slice(values);
                Ok(())
            })?;
            return Ok(Store::Memory(all));
        };
        values::parse(&self.path, &self.header, reader, |values| {
            spool
                .write_all(bytemuck::cast_slice(values))
                .map_err(|error| self.spool_failed(&error))
        })?;
        Ok(Store::Spool(Mutex::new(spool)))
    }

    fn spool_failed(&self, error: &io::Error) -> InputError {
        InputError::new(
            &self.path,
            format!("its values cannot be kept in a temporary file ({error})"),
            "point TMPDIR at a disk with 8 bytes free for each pixel, or convert the grid to GeoTIFF",
        )
    }
}

impl Grid for AsciiGrid {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let store = self
            .store
            .get_or_init(|| self.load())
            .as_ref()
            .map_err(Clone::clone)?;
        let mut values = Array2::zeros(window.shape());
        for (line, row) in values.rows_mut().into_iter().zip(window.rows.clone()) {
            let line = line
                .into_slice()
                .expect("the rows of a new array are contiguous");
            // Counting from the south here keeps the header's corner free of rounding.
            let [columns, rows] = self.header.placement.size;
            let first = (rows - 1 - row) * columns + window.columns.start;
            match store {
                Store::Memory(all) => line.copy_from_slice(&all[first..first + line.len()]),
                Store::Spool(file) => {
                    let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                    file.seek(SeekFrom::Start((first * size_of::<f64>()) as u64))
                        .and_then(|_| file.read_exact(bytemuck::cast_slice_mut(line)))
                        .map_err(|error| self.spool_failed(&error))?;
                }
            }
        }
        Ok(values)
    }
}

impl fmt::Debug for AsciiGrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AsciiGrid").field(&self.path).finish()
    }
}
