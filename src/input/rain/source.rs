//! The files' values in SI, and their way onto the model.

use ndarray::Array2;

use super::rates::LEAST_RATE;
use super::stack::Stack;
use crate::input::error::Result;
use crate::input::raster::{Grid, Regridder, Window};

#[derive(Debug)]
pub(super) struct Source {
    pub stack: Stack,
    pub regridder: Regridder,
    pub missing: Vec<f64>,
}

impl Source {
    /// Whether a value as written is further below zero than rounding takes it.
    pub fn is_negative(&self, value: f64) -> bool {
        let seconds = if self.stack.holds_depths() {
            3600.0
        } else {
            1.0
        };
        value * self.stack.unit.to_si <= 0.5 * LEAST_RATE * seconds
    }

    /// In SI, with NaN for codes.
    pub fn read(&self, grid: usize, window: &Window) -> Result<Array2<f64>> {
        let is_named = |value: f64| self.missing.iter().any(|&code| code as f32 == value as f32);
        Ok(self.stack.read(grid, window)?.mapv_into(|value| {
            match self.is_negative(value) || is_named(value) {
                true => f64::NAN,
                false => value.clamp(0.0, f64::MAX) * self.stack.unit.to_si,
            }
        }))
    }

    /// The pixels under the model, in pieces that are small enough to hold.
    pub fn bands(&self) -> impl Iterator<Item = Window> {
        self.regridder.reach().into_iter().flat_map(|reach| {
            let band = ((1 << 20) / reach.columns.len()).max(1);
            reach.rows.clone().step_by(band).map(move |first| Window {
                rows: first..(first + band).min(reach.rows.end),
                columns: reach.columns.clone(),
            })
        })
    }

    /// One of the [bands](Self::bands), through `read` on the file's own pixels.
    pub fn under_model(
        &self,
        band: &Window,
        read: impl Fn(&Window) -> Result<Array2<f64>> + Send + Sync,
    ) -> Result<Array2<f64>> {
        self.regridder.read_source(&Reader(read), band)
    }
}

pub(super) struct Reader<F>(pub F);

impl<F: Fn(&Window) -> Result<Array2<f64>> + Send + Sync> Grid for Reader<F> {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        self.0(window)
    }
}

impl<F> std::fmt::Debug for Reader<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Reader")
    }
}
