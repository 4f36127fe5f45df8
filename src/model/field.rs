//! Values on the terrain's pixels, read in bands so that nobody has to hold them whole.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, s};

use super::Layout;

/// An input that could not be read; the text names the file, the cause and the remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[error("{0}")]
pub(crate) struct ReadError(pub String);

/// A grid on the model's [`Layout`] that gives any band of its rows, any number of times.
pub(crate) trait RowSource: Debug + Send + Sync {
    /// The rows, south first, each at its full width. No-data is NaN.
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError>;
}

impl RowSource for Array2<f64> {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.slice(s![rows, ..]).to_owned())
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Field {
    Uniform(f64),
    Rows(Arc<dyn RowSource>),
}

impl Field {
    /// A function of each pixel's centre, held in memory.
    pub fn from_fn(layout: &Layout, value: impl Fn(f64, f64) -> f64) -> Self {
        Self::from(Array2::from_shape_fn(
            (layout.rows, layout.columns),
            |(row, column)| {
                let [x, y] = layout.centre(column, row);
                value(x, y)
            },
        ))
    }

    pub fn read_rows(&self, layout: &Layout, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        match self {
            Self::Uniform(value) => Ok(Array2::from_elem((rows.len(), layout.columns), *value)),
            Self::Rows(source) => source.read_rows(rows),
        }
    }
}

impl From<Array2<f64>> for Field {
    fn from(values: Array2<f64>) -> Self {
        Self::Rows(Arc::new(values))
    }
}
