//! Grids that span the globe, whose last column lies beside their first.

use ndarray::{Array2, s};

use super::grid::{Grid, Window};
use crate::input::error::Result;
use crate::model::Layout;

/// Such a grid as if it began at another of its columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Roll {
    first: usize,
    /// Columns in 360°. A file may repeat its first one at the end.
    period: usize,
}

impl Roll {
    /// Moves `layout`, if it spans the globe, so that `column` comes to lie in its middle.
    pub fn centring(layout: &mut Layout, column: f64) -> Option<Self> {
        let period = (360.0 / layout.spacing[0]).round();
        let closes = (period * layout.spacing[0] - 360.0).abs() < 0.05 * layout.spacing[0];
        if !closes || period > layout.columns as f64 {
            return None;
        }
        let shift = (column - period / 2.0).round();
        layout.origin[0] += shift * layout.spacing[0];
        layout.columns = period as usize;
        Some(Self {
            first: shift.rem_euclid(period) as usize,
            period: period as usize,
        })
    }

    pub fn read(self, grid: &dyn Grid, window: &Window) -> Result<Array2<f64>> {
        let mut values = Array2::zeros(window.shape());
        let mut done = 0;
        while done < window.columns.len() {
            let start = (self.first + window.columns.start + done) % self.period;
            let count = (window.columns.len() - done).min(self.period - start);
            let part = grid.read(&Window {
                rows: window.rows.clone(),
                columns: start..start + count,
            })?;
            values.slice_mut(s![.., done..done + count]).assign(&part);
            done += count;
        }
        Ok(values)
    }
}
