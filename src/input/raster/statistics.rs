//! One pass over a whole grid.

use crate::model::{Layout, ReadError, RowSource};

/// Of the values that are not NaN. Without any, `min` is infinite and `mean` is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Statistics {
    pub valid: usize,
    pub min: f64,
    pub max: f64,
    pub mean: f64,
}

impl Statistics {
    /// Reads every row once, in bands. Call it before the run, so that damage shows then.
    pub fn of(source: &dyn RowSource, layout: &Layout) -> Result<Self, ReadError> {
        let band = ((1 << 20) / layout.columns).max(1);
        let (mut valid, mut min, mut max, mut sum) = (0, f64::INFINITY, f64::NEG_INFINITY, 0.0);
        for first in (0..layout.rows).step_by(band) {
            let values = source.read_rows(first..(first + band).min(layout.rows))?;
            for &value in values.iter().filter(|value| !value.is_nan()) {
                (valid, min, max, sum) = (valid + 1, min.min(value), max.max(value), sum + value);
            }
        }
        Ok(Self {
            valid,
            min,
            max,
            mean: sum / valid as f64,
        })
    }
}
