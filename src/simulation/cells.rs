//! A caller's direct access to the water: a view of the cells, and a new water level.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, ArrayView2, s};

use super::{AccountKind, SetError, Simulation};
use crate::grid::{FILM, load};
use crate::lattice::Plane;
use crate::model::{Field, InitialWater, Model, ReadError, RowSource};

/// The deepest water on Earth, m.
const DEEPEST: f64 = 12_000.0;

/// The flow in the cells of the grid, borrowed from a simulation and not copied.
///
/// Arrays are indexed `[row, column]`, south first. Outside the model every value is 0. The cells
/// are the terrain's pixels, unless the scenario has a `grid.cell_size`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cells<'a> {
    /// The volume of each cell's water over its area, m.
    pub depth: ArrayView2<'a, f64>,
    /// Depth-averaged velocity along x, m/s.
    pub velocity_x: ArrayView2<'a, f32>,
    /// Depth-averaged velocity along y, m/s.
    pub velocity_y: ArrayView2<'a, f32>,
}

impl Simulation {
    /// The flow now. Unlike [`Self::fields`] it costs nothing, so it suits a call after each step.
    pub fn cells(&self) -> Cells<'_> {
        let (shape, layout) = (self.grid.shape, self.grid.layout);
        let size = [layout.columns, layout.rows];
        Cells {
            depth: self.flow.depth.window(shape, size),
            velocity_x: self.flow.centre_velocity[0].window(shape, size),
            velocity_y: self.flow.centre_velocity[1].window(shape, size),
        }
    }

    /// Puts the water at these `levels`, m, which are laid out like [`Fields`](super::Fields).
    ///
    /// A pixel is dry where its level is NaN or no higher than its bed. Water that remains keeps its
    /// velocity. A subgrid cell takes the volume that the levels give, as at the start of a run.
    pub fn set_water_level(&mut self, levels: ArrayView2<'_, f64>) -> Result<(), SetError> {
        let pixels = (self.model.layout.rows, self.model.layout.columns);
        if levels.dim() != pixels {
            return Err(SetError(format!(
                "the water levels have {:?} rows and columns, and the terrain has {pixels:?}",
                levels.dim()
            )));
        }
        let depth = match self.grid.is_subgrid {
            true => self.subgrid_depths(levels)?,
            false => self.flat_depths(levels)?,
        };
        if depth.as_slice() == self.flow.depth.as_slice() {
            return Ok(());
        }
        self.hold_back_flow(&depth);
        (self.flow.depth, self.previous_time) = (depth, self.time());
        let before = self.ledger().current;
        self.renew_wet_set();
        self.take_stock(0.0);
        self.progress.control.start_afresh();
        let ledger = &mut self.progress.ledger;
        let added = ledger.current - before;
        (ledger.account(AccountKind::SetLevel, "water level")).enter(added);
        Ok(())
    }

    fn flat_depths(&self, levels: ArrayView2<'_, f64>) -> Result<Plane<f64>, SetError> {
        let mut depths = Plane::zeros(self.grid.shape);
        for ((row, column), &level) in levels.indexed_iter() {
            let cell = self.grid.shape.index(column, row);
            let (bed, own) = (self.terrain.datum[cell], self.flow.depth[cell]);
            // The level that was read back has lost the last digits of the depth.
            let depth = if level == bed + own { own } else { level - bed };
            if depth >= DEEPEST {
                return Err(SetError(format!(
                    "the water level at [{row}, {column}] cannot be {level}"
                )));
            } else if depth > 0.0 {
                depths[cell] = depth;
            }
        }
        Ok(depths)
    }

    fn subgrid_depths(&self, levels: ArrayView2<'_, f64>) -> Result<Plane<f64>, SetError> {
        let mut model: Model = self.model.clone();
        model.initial.water = InitialWater::Level(Field::Rows(Arc::new(Levels(levels.to_owned()))));
        let loaded = load(&self.grid, &model, self.threads());
        let (_, flow) = loaded
            .map_err(|bad| SetError(format!("the water level cannot be set: {}", bad.cause)))?;
        Ok(flow.depth)
    }

    /// Cuts each discharge as much as the water beside it falls, and closes the faces of dried cells.
    fn hold_back_flow(&mut self, depth: &Plane<f64>) {
        let (shape, flow) = (self.grid.shape, &mut self.flow);
        for row in shape.owned_rows() {
            for cell in shape.index(0, row)..shape.index(shape.columns, row) {
                if depth[cell] >= flow.depth[cell] {
                    continue;
                }
                let is_dry = depth[cell] <= f64::from(FILM);
                let share = if is_dry {
                    0.0
                } else {
                    (depth[cell] / flow.depth[cell]) as f32
                };
                flow.level_rate[cell] *= share;
                for axis in self.grid.axes() {
                    for face in [cell, cell.wrapping_add_signed(axis.along)] {
                        // Each of a face's two cells has half a say.
                        flow.discharge[axis.own][face] *= share.sqrt();
                        if is_dry {
                            flow.velocity[axis.own][face] = 0.0;
                            flow.friction_time[axis.own][face] = 0.0;
                            flow.centre_velocity[axis.own][cell] = 0.0;
                        }
                    }
                }
            }
        }
    }
}

#[derive(Debug)]
struct Levels(Array2<f64>);

impl RowSource for Levels {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.0.slice(s![rows, ..]).to_owned())
    }
}
