//! A scenario on a coarser copy of its terrain.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, s};

use super::{Builder, build_merged};
use crate::model::{Field, Layout, Model, ReadError, RowSource};
use crate::scenario::{Scenario, ScenarioError};

/// The mean of each square block of `values`, whose last blocks may be cut short. No-data is left
/// out of it.
pub(crate) fn block_means(values: &Array2<f64>, side: usize) -> Array2<f64> {
    let (rows, columns) = values.dim();
    Array2::from_shape_fn(
        (rows.div_ceil(side), columns.div_ceil(side)),
        |(row, column)| {
            let span = |block: usize, count: usize| side * block..count.min(side * (block + 1));
            let block = values.slice(s![span(row, rows), span(column, columns)]);
            let known = block.iter().filter(|value| !value.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        },
    )
}

#[derive(Debug)]
struct Merged {
    bed: Field,
    fine: Layout,
    side: usize,
}

impl RowSource for Merged {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let [start, end] = [rows.start, rows.end].map(|row| self.fine.rows.min(self.side * row));
        Ok(block_means(
            &self.bed.read_rows(&self.fine, start..end)?,
            self.side,
        ))
    }
}

impl Builder<'_> {
    /// Coarsens the frame too, so that every later input is laid on the merged pixels.
    pub(super) fn merged(&mut self, bed: Field, side: usize) -> Option<Field> {
        if side == 1 {
            return Some(bed);
        }
        let frame = self.frame.as_mut()?;
        let fine = frame.layout;
        frame.layout = fine.coarsened([side; 2]);
        Some(Field::Rows(Arc::new(Merged { bed, fine, side })))
    }
}

impl Scenario {
    /// The model as it would be on a terrain whose pixels are `side` times as wide.
    pub(crate) fn merged_model(&self, side: usize) -> Result<Model, ScenarioError> {
        match build_merged(&self.draft, side) {
            (Some(scenario), faults) if faults.is_empty() => Ok(scenario.model),
            (_, faults) => Err(self.draft.report(faults)),
        }
    }
}
