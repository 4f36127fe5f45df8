//! Finding the cell of a point on the map.

use serde::{Deserialize, Serialize};

use super::{Cell, Grid, Pixel, Terrain};
use crate::model::{Model, Point};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Spot {
    /// The cell whose water is there: with subgrid terrain, a neighbour if a barrier intervenes.
    pub cell: Cell,
    /// The cell in which the point lies.
    pub within: Cell,
    pub bed: f64,
    pub pixel: Option<Pixel>,
}

impl Terrain {
    /// The error completes a sentence about the point. Every rank gets the same answer.
    pub fn locate(&self, grid: &Grid, model: &Model, point: Point) -> Result<Spot, String> {
        let (layout, [x, y]) = (&model.layout, point);
        let Some((column, row)) = layout.locate(point) else {
            let ([west, south], [east, north]) = (
                layout.origin,
                layout.to_map([layout.columns as f64, layout.rows as f64]),
            );
            let hint = if layout.locate([y, x]).is_some() {
                " (x and y seem to be swapped)"
            } else if x.abs().max(y.abs()) <= 180.0 && west.abs().max(south.abs()) > 10_000.0 {
                " (these look like degrees, not the terrain's coordinates)"
            } else {
                ""
            };
            return Err(format!(
                "at ({x}, {y}) is off the terrain, which spans x {west:.2} to {east:.2} and y {south:.2} to {north:.2}{hint}"
            ));
        };
        let within = [
            column / model.pixels_per_cell[0],
            row / model.pixels_per_cell[1],
        ];
        let found = grid.owned(within).map(|index| {
            let pixel = self
                .tables
                .as_ref()
                .and_then(|tables| tables.pixels(column, row).next());
            let bed = match pixel {
                Some(_) => model
                    .bed
                    .read_rows(layout, row..row + 1)
                    .map_err(|error| error.0)?[[0, column]],
                None => self.datum[index],
            };
            if bed.is_nan() {
                return Err(format!("at ({x}, {y}) is on no-data, outside the model"));
            }
            Ok(Spot {
                cell: pixel.map_or(within, |pixel| pixel.owner),
                within,
                bed,
                pixel,
            })
        });
        grid.machine
            .ranks
            .pool(found.into_iter().collect())
            .swap_remove(0)
    }
}
