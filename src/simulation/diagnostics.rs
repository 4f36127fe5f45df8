//! What the scheme itself saw, for a user who wants to know why it did what it did.

use std::ops::Range;

use ndarray::Array2;

use super::Simulation;
use super::remote::Command;

impl Simulation {
    /// The jump weight in the last step, on a band of the terrain's rows. Each pixel has its cell's.
    pub(crate) fn jump_weights(&self, rows: Range<usize>) -> Array2<f64> {
        self.announce(&Command::JumpWeights(rows.clone()));
        let (shape, columns) = (self.grid.shape, self.model.layout.columns);
        let [width, height] = self.model.pixels_per_cell;
        let owned = rows.filter(|row| shape.owned_rows().contains(&(row / height)));
        let cells = owned.flat_map(|row| {
            (0..columns).map(move |column| shape.index(column / width, row / height))
        });
        let weights = Vec::from_iter(cells.map(|cell| f64::from(self.momentum.jump[cell])));
        let weights = self.grid.machine.ranks.gather(weights);
        Array2::from_shape_vec((weights.len() / columns, columns), weights).expect("whole rows")
    }
}
