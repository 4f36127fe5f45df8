//! Where the water that arrives at a face was a step earlier.

mod runge_kutta;
mod sut;

use fearless_simd::i32x8;

use crate::grid::{Axis, Scene};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, gather_runs};
use crate::model::Departure;

/// No path takes more partial steps; only one that circles a corner gets near.
const MOST_PARTIAL_STEPS: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct Tracer<'a> {
    pub method: Departure,
    pub velocity: [View<'a, f32>; 2],
    /// Turns a velocity into cells per step, backwards.
    pub scale: [f32; 2],
    pub stride: i32,
    /// How many partial steps Euler and RK4 take, and the most that SUT may.
    pub partial_steps: usize,
    /// How many rows a path may leave its own by.
    pub reach: f32,
}

/// Each lane's place on its path.
#[derive(Clone, Copy)]
pub(super) struct Place<S: Simd> {
    /// The cell, counted along x and y from the lane's own.
    pub cell: [Lanes<S>; 2],
    /// The place within that cell, from 0 to 1.
    pub fraction: [Lanes<S>; 2],
}

impl<'a> Tracer<'a> {
    pub fn for_step(scene: Scene<'a>, method: Departure) -> Self {
        let grid = scene.grid;
        let velocity = scene.flow.velocity.each_ref().map(Plane::view);
        let scale = grid
            .axes()
            .map(|axis| -(scene.step.length as f32) * axis.per_length);
        let mut partial_steps = MOST_PARTIAL_STEPS;
        if method != Departure::Sut {
            // Martin and Gorelick's eq. 14: no partial step is longer than a cell.
            let totals: Totals<0, 1> = sweep!(grid.machine, scene.spans, |tile, tally| {
                let (x, y) = (
                    tile.get(velocity[0]) * scale[0],
                    tile.get(velocity[1]) * scale[1],
                );
                tally.raise(0, tile, x.abs().max(y.abs()));
            });
            partial_steps = (totals.peaks[0].value.ceil() as usize).clamp(1, MOST_PARTIAL_STEPS);
        }
        let reach = if grid.split_levels.is_some() {
            (grid.shape.halo - 3) as f32
        } else {
            f32::MAX
        };
        Self {
            method,
            velocity,
            scale,
            stride: grid.shape.stride as i32,
            partial_steps,
            reach,
        }
    }

    /// The departure points of the `wanted` faces, in cells along x and y from each.
    #[inline(always)]
    pub fn trace_from_face<S: Simd>(
        self,
        tile: Tile<S>,
        axis: Axis,
        wanted: Mask<S>,
    ) -> [Lanes<S>; 2] {
        let (zero, half) = (tile.splat(0.0), tile.splat(0.5));
        // The path starts in the upwind cell.
        let behind = tile
            .get(self.velocity[axis.own])
            .simd_gt(0.0)
            .select(tile.splat(1.0), zero);
        let (start, face) = if axis.own == 0 {
            (
                Place {
                    cell: [-behind, zero],
                    fraction: [behind, half],
                },
                [0.0, 0.5],
            )
        } else {
            (
                Place {
                    cell: [zero, -behind],
                    fraction: [half, behind],
                },
                [0.5, 0.0],
            )
        };
        let (end, _) = self.trace(*tile, start, wanted);
        [
            end.cell[0] + (end.fraction[0] - face[0]),
            end.cell[1] + (end.fraction[1] - face[1]),
        ]
    }

    /// Where the paths end, and the partial steps that the longest took.
    #[inline(always)]
    pub fn trace<S: Simd>(
        self,
        at: Cursor<S>,
        start: Place<S>,
        wanted: Mask<S>,
    ) -> (Place<S>, usize) {
        match self.method {
            Departure::Sut => sut::trace(self, at, start, wanted),
            Departure::Euler | Departure::Rk4 => at.simd.vectorize(
                #[inline(always)]
                || {
                    (
                        runge_kutta::trace(self, at, start, wanted),
                        self.partial_steps,
                    )
                },
            ),
        }
    }

    /// Each lane's offset in memory to a cell.
    #[inline(always)]
    fn offset<S: Simd>(self, cell: [Lanes<S>; 2]) -> i32x8<S> {
        let (column, row): (i32x8<S>, i32x8<S>) = (cell[0].to_int(), cell[1].to_int());
        row * self.stride + column + i32x8::load_array(column.simd, [0, 1, 2, 3, 4, 5, 6, 7])
    }

    /// The backward velocities, in cells per step, on a cell's lower and upper face of each axis.
    #[inline(always)]
    fn faces<S: Simd>(self, at: Cursor<S>, cell: [Lanes<S>; 2]) -> [[Lanes<S>; 2]; 2] {
        let offset = self.offset(cell);
        let [west, east, ..] = gather_runs(self.velocity[0], at.index, offset);
        let south = gather_runs(self.velocity[1], at.index, offset)[0];
        let north = gather_runs(self.velocity[1], at.index, offset + self.stride)[0];
        [
            [west * self.scale[0], east * self.scale[0]],
            [south * self.scale[1], north * self.scale[1]],
        ]
    }
}
