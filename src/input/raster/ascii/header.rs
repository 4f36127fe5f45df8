//! The keys at the top of an ESRI ASCII grid.

use std::collections::HashMap;
use std::path::Path;

use encoding_rs::UTF_8;

use super::values::unusual_number;
use crate::input::error::{InputError, Result, quote};
use crate::input::raster::grid::{NoData, Placement, check_size};
use crate::input::text;

/// Bytes.
pub(super) const LONGEST: u64 = 16 << 10;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

pub(super) struct Header {
    pub placement: Placement,
    pub no_data: NoData,
    /// A no-data marker that is not a number, such as `*`.
    pub no_data_word: Option<String>,
    /// Whether a number here has a decimal comma.
    pub decimal_comma: bool,
    /// The byte and the line at which the values begin.
    pub body: (usize, usize),
}

pub(in crate::input::raster) fn recognises(head: &[u8]) -> bool {
    let (text, ..) = text::marked_encoding(head).unwrap_or(UTF_8).decode(head);
    let mut words = text
        .split(['\n', '\r'])
        .filter_map(|line| line.split_whitespace().next());
    words.any(|word| ["ncols", "nrows"].contains(&word.to_lowercase().as_str()))
}

/// Each key's value and line.
struct Keys<'a> {
    path: &'a Path,
    found: HashMap<&'static str, (String, usize)>,
}

impl Header {
    /// `head` is the start of a file of `length` bytes.
    pub fn parse(path: &Path, head: &[u8], length: u64) -> Result<Self> {
        let (keys, body) = Keys::read(path, head)?;
        let size = [keys.count("ncols")?, keys.count("nrows")?];
        check_size(path, size)?;
        let spacing = match keys.found.contains_key("dx") || keys.found.contains_key("dy") {
            true => [keys.spacing("dx")?, keys.spacing("dy")?],
            false => [keys.spacing("cellsize")?; 2],
        };
        let west = keys.edge("xllcorner", "xllcenter", spacing[0])?;
        let south = keys.edge("yllcorner", "yllcenter", spacing[1])?;
        // A value takes a digit and a space at the least.
        let room = (length - body.0 as u64).div_ceil(2);
        if (size[0] * size[1]) as u64 > room {
            let [columns, rows] = size;
            return Err(InputError::damaged(
                path,
                format!(
                    "its header promises {columns} × {rows} values, and its {length} bytes cannot hold them"
                ),
            ));
        }
        let marker = keys.found.get("nodata_value").map(|entry| entry.0.as_str());
        Ok(Self {
            placement: Placement {
                size,
                corner: [west, south],
                step: spacing,
            },
            no_data: NoData(marker.map(|marker| unusual_number(marker).unwrap_or(f64::NAN))),
            no_data_word: marker
                .filter(|marker| unusual_number(marker).is_none())
                .map(str::to_owned),
            decimal_comma: keys.found.values().any(|entry| entry.0.contains(',')),
            body,
        })
    }
}

impl<'a> Keys<'a> {
    /// Also gives the byte and the line of the first value.
    fn read(path: &'a Path, head: &[u8]) -> Result<(Self, (usize, usize))> {
        let mut keys = Self {
            path,
            found: HashMap::new(),
        };
        let (mut at, mut line) = (
            if head.starts_with(b"\xef\xbb\xbf") {
                3
            } else {
                0
            },
            1,
        );
        for bytes in head[at..].split_inclusive(|byte| b"\n\r".contains(byte)) {
            let text = String::from_utf8_lossy(bytes);
            let words: Vec<_> = text.split_whitespace().collect();
            if let Some(word) = words.first().filter(|word| !word.starts_with('#')) {
                let marker = keys.found.get("nodata_value").map(|entry| entry.0.as_str());
                let worded = word.starts_with(|c: char| c.is_ascii_alphabetic())
                    && unusual_number(word).is_none();
                if !worded || marker == Some(word) {
                    break;
                }
                keys.insert(&words, line)
                    .map_err(|error| error.at_line(line))?;
            }
            at += bytes.len();
            line += usize::from(bytes.ends_with(b"\n") || head.get(at) != Some(&b'\n'));
        }
        Ok((keys, (at, line)))
    }

    fn insert(&mut self, words: &[&str], line: usize) -> Result<()> {
        let spelt = words[0].to_lowercase().replace("centre", "center");
        let spelt = if spelt == "nodata" {
            "nodata_value"
        } else {
            &spelt
        };
        let Some(key) = KEYS.into_iter().find(|key| *key == spelt) else {
            let cause = format!("{} is not a key of an ESRI ASCII grid", quote(words[0]));
            return Err(InputError::new(
                self.path,
                cause,
                format!("the keys are {}", KEYS.join(", ")),
            ));
        };
        let [_, value] = words else {
            return Err(InputError::new(
                self.path,
                format!("{key} needs one value"),
                "write one key and its value on each line",
            ));
        };
        match self.found.insert(key, ((*value).to_owned(), line)) {
            Some(_) => Err(InputError::new(
                self.path,
                format!("{key} is given twice"),
                "keep one",
            )),
            None => Ok(()),
        }
    }

    fn number(&self, key: &str, expected: &str, fits: fn(f64) -> bool) -> Result<f64> {
        let missing = || {
            InputError::new(
                self.path,
                format!("its header has no {key}"),
                "add it, or export the grid again",
            )
        };
        let (text, line) = self.found.get(key).ok_or_else(missing)?;
        unusual_number(text)
            .filter(|&value| value.is_finite() && fits(value))
            .ok_or_else(|| {
                InputError::new(
                    self.path,
                    format!("{key} is {}", quote(text)),
                    format!("it must be {expected}"),
                )
                .at_line(*line)
            })
    }

    fn count(&self, key: &str) -> Result<usize> {
        let count = self.number(key, "a whole number above zero", |n| {
            n >= 1.0 && n.fract() == 0.0
        });
        Ok(count? as usize)
    }

    fn spacing(&self, key: &str) -> Result<f64> {
        self.number(key, "a number above zero", |size| size > 0.0)
    }

    fn edge(&self, corner: &str, centre: &str, spacing: f64) -> Result<f64> {
        match [corner, centre].map(|key| self.found.get(key)) {
            [Some(_), Some((_, line))] => {
                let cause = format!("it has both {corner} and {centre}");
                Err(InputError::new(self.path, cause, "keep one").at_line(*line))
            }
            [None, Some(_)] => Ok(self.number(centre, "a number", |_| true)? - spacing / 2.0),
            _ => self.number(corner, "a number", |_| true),
        }
    }
}
