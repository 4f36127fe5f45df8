//! What every format's decoder provides.

use std::fmt::Debug;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, Axis};

use crate::input::crs::Vertical;
use crate::input::error::{InputError, Note, Result, quote};
use crate::input::{Crs, Quantity, Unit, limits};
use crate::model::{Layout, Point};

/// A rectangle of pixels.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::input) struct Window {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

impl Window {
    pub fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }
}

/// Pixels that can be read a window at a time, from several threads.
pub(in crate::input) trait Grid: Debug + Send + Sync {
    /// `window` lies within the grid and is not empty. No-data is NaN.
    fn read(&self, window: &Window) -> Result<Array2<f64>>;
}

/// Where a file's pixels lie, in the order in which it stores them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) struct Placement {
    /// Columns and rows.
    pub size: [usize; 2],
    /// The outer corner of the first pixel.
    pub corner: Point,
    /// From one column and from one row to the next; negative towards the west or south.
    pub step: [f64; 2],
}

impl Placement {
    pub fn layout(&self, path: &Path) -> Result<Layout> {
        check_size(path, self.size)?;
        let far = [0, 1].map(|axis| self.corner[axis] + self.step[axis] * self.size[axis] as f64);
        let sound = |axis: usize| {
            let reach = self.corner[axis].abs().max(far[axis].abs());
            far[axis].is_finite() && reach < 1e12 && self.step[axis].abs() > 1e-12 * reach.max(1.0)
        };
        if !(sound(0) && sound(1)) {
            let cause = format!(
                "a corner at {:?} and pixels of {:?} are no place on a map",
                self.corner,
                self.step.map(f64::abs)
            );
            return Err(InputError::new(path, cause, "correct its georeferencing"));
        }
        Ok(Layout {
            origin: [0, 1].map(|axis| self.corner[axis].min(far[axis])),
            ..Layout::local(self.size[0], self.size[1], self.step.map(f64::abs))
        })
    }

    /// Reads a window that is counted from the south-west, through `read` in the file's order.
    pub fn read(
        &self,
        window: &Window,
        read: impl FnOnce(&Window) -> Result<Array2<f64>>,
    ) -> Result<Array2<f64>> {
        let stored = |axis: usize, range: &Range<usize>| match self.step[axis] < 0.0 {
            true => self.size[axis] - range.end..self.size[axis] - range.start,
            false => range.clone(),
        };
        let mut values = read(&Window {
            columns: stored(0, &window.columns),
            rows: stored(1, &window.rows),
        })?;
        for axis in (0..2).filter(|&axis| self.step[axis] < 0.0) {
            values.invert_axis(Axis(1 - axis));
        }
        Ok(values)
    }
}

pub(super) fn check_size(path: &Path, [columns, rows]: [usize; 2]) -> Result<()> {
    let (side, pixels) = (limits::RASTER_SIDE, limits::RASTER_PIXELS);
    if columns == 0 || rows == 0 {
        return Err(InputError::damaged(path, "it has no pixels"));
    }
    if columns.max(rows) > side || columns as u64 * rows as u64 > pixels {
        return Err(InputError::new(
            path,
            format!(
                "it has {columns} × {rows} pixels, and the limit is {side} a side and {pixels} in all"
            ),
            "check its header, or clip it to the model's area",
        ));
    }
    Ok(())
}

/// A file whose header has been read.
pub(super) struct Opened {
    pub format: &'static str,
    pub placement: Placement,
    /// False where the file does not say where it lies.
    pub placed: bool,
    /// Of a rotated grid, whose `placement` is in coordinates of its own.
    pub turn: Option<super::turn::Turn>,
    pub crs: Option<Crs>,
    pub vertical: Vertical,
    /// In the file's order.
    pub grid: Arc<dyn Grid>,
    pub notes: Vec<Note>,
}

/// Which stored values mean no data.
#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct NoData(pub Option<f64>);

impl NoData {
    /// Taken as no data where a file states no value for it.
    const CUSTOMARY: [f64; 4] = [-9999.0, -99999.0, -32767.0, -32768.0];

    /// Nothing measured is this large. The markers near the largest `f32` are, however a header
    /// rounds them.
    const HUGE: f64 = 1e30;

    /// NaN for no data, else `value`.
    #[inline]
    pub fn mask(self, value: f64) -> f64 {
        let marked = match self.0 {
            Some(marker) => value == marker,
            None => value < 0.0 && Self::CUSTOMARY.contains(&value),
        };
        if marked || value.abs() >= Self::HUGE {
            f64::NAN
        } else {
            value
        }
    }

    pub fn note(self) -> Option<Note> {
        let text =
            "it states no no-data value, so any -9999, -99999, -32767 or -32768 is taken as one";
        self.0.is_none().then(|| Note::Info(text.into()))
    }
}

/// The unit that a file's metadata names, with a note where it is not a known one.
pub(super) fn stated_unit(text: Option<&str>, notes: &mut Vec<Note>) -> Option<Unit> {
    let text =
        text.filter(|text| !["", "1", "-", "none", "unknown", "unspecified"].contains(text))?;
    let unit = Unit::recognise(text, Quantity::Length);
    // As in "feet above NAVD88".
    let unit = unit.or_else(|| Unit::find(text.split_once(" above ")?.0, Quantity::Length));
    if unit.is_none() {
        notes.push(Note::Warning(format!(
            "it states the unit {}, which is not converted",
            quote(text)
        )));
    }
    unit
}
