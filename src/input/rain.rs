//! Rain from a NetCDF file of grids in time.

use std::ops::Range;
use std::path::Path;

use ndarray::Array2;

use super::error::{InputError, Noted, Result};
use super::{Crs, Frame, Start};
use crate::model::{RainGrids, ReadError};

#[derive(Clone, Debug, Default)]
pub(crate) struct RainOptions {
    pub variable: Option<String>,
    /// A rate (`mm/h`) or a depth in each period (`mm`), where the file states none.
    pub unit: Option<String>,
    /// The coordinate system of a file that states none.
    pub crs: Option<Crs>,
    /// `time.start`. Without it, the run starts with the file's first period.
    pub start: Option<Start>,
    /// The length of the run, s. The grids must cover it, unless `hold` is set.
    pub duration: Option<f64>,
    /// Allow grids that cover only part of the run; no rain falls outside them.
    pub hold: bool,
    /// Whether depths are totals since the first grid, as forecasts give them.
    pub cumulative: bool,
}

/// Rain grids on the model's pixels.
#[derive(Debug)]
pub(crate) struct RainFile {
    times: Vec<f64>,
}

impl RainFile {
    /// Reads the part of every grid that the run needs, so that damage shows now. The notes give
    /// the span and the peak.
    pub fn open(path: &Path, _target: &Frame, _options: &RainOptions) -> Result<Noted<Self>> {
        Err(InputError::new(
            path,
            "rain grids are not read yet",
            "give a series",
        ))
    }
}

impl RainGrids for RainFile {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read_rows(&self, _period: usize, _rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Err(ReadError("rain grids are not read yet".into()))
    }
}
