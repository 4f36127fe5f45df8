//! Where the water that arrives at a face was a step earlier.

mod runge_kutta;
mod sut;

use fearless_simd::i32x8;

use crate::grid::StepContext;
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, gather_runs};
use crate::model::Departure;

/// No path takes more partial steps; only one that circles a corner gets near.
const MOST_PARTIAL_STEPS: usize = 128;

#[derive(Clone, Copy)]
pub(super) struct PathLines<'a> {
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

impl<S: Simd> Place<S> {
    /// The way to here, in cells, from a place within the lane's own cell.
    #[inline(always)]
    pub fn offset_from(self, origin: [f32; 2]) -> [Lanes<S>; 2] {
        [
            self.cell[0] + (self.fraction[0] - origin[0]),
            self.cell[1] + (self.fraction[1] - origin[1]),
        ]
    }
}

impl<'a> PathLines<'a> {
    pub fn for_step(context: StepContext<'a>, method: Departure) -> Self {
        let grid = context.grid;
        let velocity = context.flow.velocity.each_ref().map(Plane::view);
        let scale = grid
            .axes()
            .map(|axis| -(context.step.length as f32) * axis.per_length);
        let mut partial_steps = MOST_PARTIAL_STEPS;
        if method != Departure::Sut {
            // Martin and Gorelick's eq. 14: no partial step is longer than a cell.
            let totals: Totals<0, 1> = sweep!(grid.machine, context.spans, |tile, tally| {
                let (x, y) = (
                    tile.get(velocity[0]) * scale[0],
                    tile.get(velocity[1]) * scale[1],
                );
                tally.raise(0, tile, x.abs().max(y.abs()));
            });
            partial_steps = (totals.peaks[0].value.ceil() as usize).clamp(1, MOST_PARTIAL_STEPS);
        }
        let reach = if grid.machine.ranks.count() > 1 {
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

    /// The departure points of the `wanted` west and south faces, in cells along x and y from each.
    #[inline(always)]
    pub fn trace_from_faces<S: Simd>(
        self,
        tile: Tile<S>,
        wanted: [Mask<S>; 2],
    ) -> [[Lanes<S>; 2]; 2] {
        let zero = tile.splat(0.0);
        let mut starts = [Place {
            cell: [zero; 2],
            fraction: [tile.splat(0.5); 2],
        }; 2];
        for (axis, start) in starts.iter_mut().enumerate() {
            // The path starts in the upwind cell.
            let forward = tile.get(self.velocity[axis]).simd_gt(0.0);
            let behind = forward.select(tile.splat(1.0), zero);
            (start.cell[axis], start.fraction[axis]) = (-behind, behind);
        }
        let ([west, south], _) = self.trace(*tile, starts, wanted);
        [west.offset_from([0.0, 0.5]), south.offset_from([0.5, 0.0])]
    }

    /// Where `N` sets of paths end, and the partial steps that the longest took.
    #[inline(always)]
    pub fn trace<S: Simd, const N: usize>(
        self,
        at: Cursor<S>,
        mut places: [Place<S>; N],
        wanted: [Mask<S>; N],
    ) -> ([Place<S>; N], usize) {
        if self.method == Departure::Sut {
            return sut::trace(self, at, places, wanted);
        }
        for set in 0..N {
            let (start, wanted) = (places[set], wanted[set]);
            places[set] = at.simd.vectorize(
                #[inline(always)]
                || runge_kutta::trace(self, at, start, wanted),
            );
        }
        (places, self.partial_steps)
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
