//! Roughness that varies with depth: a thin sheet among grass meets more of it than a flood.

use crate::grid::{Axis, BadInput, Grid, Input, cell_means};
use crate::lattice::prelude::*;
use crate::model::{Field, GRAVITY, Model};

pub(crate) struct ShallowFriction {
    /// Each cell's ordinary `g n²`, and that of thin sheets.
    roughness: [Plane<f32>; 2],
    /// m.
    depths: [f32; 2],
}

#[derive(Clone, Copy)]
pub(crate) struct ShallowView<'a> {
    roughness: [View<'a, f32>; 2],
    depths: [f32; 2],
}

impl ShallowFriction {
    pub fn load(grid: &Grid, model: &Model) -> Result<Option<Self>, BadInput> {
        let Some(shallow) = &model.shallow_roughness else {
            return Ok(None);
        };
        let means = |field: &Field| {
            let mut plane = Plane::zeros(grid.shape);
            let read = |rows| field.read_rows(&model.layout, rows);
            // `max` turns NaN, outside the model, into zero.
            let set = |cell, n: f64| plane[cell] = (GRAVITY * n * n).max(0.0) as f32;
            cell_means(grid, model, read, set).map_err(BadInput::unreadable(Input::Friction))?;
            Ok(plane)
        };
        Ok(Some(Self {
            roughness: [means(&model.manning)?, means(&shallow.manning)?],
            depths: shallow.depths.map(|depth| depth as f32),
        }))
    }

    pub fn view(&self) -> ShallowView<'_> {
        ShallowView {
            roughness: self.roughness.each_ref().map(Plane::view),
            depths: self.depths,
        }
    }
}

impl ShallowView<'_> {
    /// From the `drag` that the ordinary n gives, `g n² / h^(4/3)`. That also tells the depth `h` at
    /// which the water runs, in a ditch or as a sheet, whatever share of a subgrid face is wet.
    #[inline(always)]
    pub fn drag<S: Simd>(self, tile: Tile<S>, axis: Axis, drag: Lanes<S>) -> Lanes<S> {
        let ordinary = face_mean(tile, axis, self.roughness[0]);
        let power = ordinary / drag.max(1e-12);
        let depth = (power * power.sqrt()).sqrt();
        let [low, high] = self.depths;
        let deep = ((depth - low) * (1.0 / (high - low))).max(0.0).min(1.0);
        // It is 1/n that varies evenly. An even fall of n ends so steeply that waves form on a sheet.
        let shallow = (ordinary / face_mean(tile, axis, self.roughness[1])).sqrt();
        let smoothness = deep.mul_add(1.0 - shallow, shallow);
        drag / (smoothness * smoothness)
    }
}

#[inline(always)]
fn face_mean<S: Simd>(tile: Tile<S>, axis: Axis, cells: View<'_, f32>) -> Lanes<S> {
    ((tile.near(cells, -axis.along) + tile.get(cells)) * 0.5).max(1e-9)
}
