//! The state that one step hands to the next.

use super::{FILM, Grid, Terrain};
use crate::lattice::Cursor;
use crate::lattice::prelude::*;

pub(crate) struct Flow {
    /// Each cell's volume over its area, m. Only this is in double precision, since only this
    /// adds up in the ledger.
    pub depth: Plane<f64>,
    /// Across each face, m/s.
    pub velocity: [Plane<f32>; 2],
    /// The time in which friction would stop the flow across each face, s. A closed face stops it
    /// at once. Kernels read it through [`Self::friction`].
    pub friction_time: [Plane<f32>; 2],
    /// The last step's discharge across each face over the cell's area, m/s.
    pub discharge: [Plane<f32>; 2],
    /// The discharge's rate of change, m/s².
    pub discharge_trend: [Plane<f32>; 2],
    /// How fast the level rose in the last step, m/s.
    pub level_rate: Plane<f32>,
    /// At cell centres, m/s.
    pub centre_velocity: [Plane<f32>; 2],
}

/// Between steps, the depth and centre velocity before the last one, from which readings are
/// interpolated. A step borrows the planes, for its new depth and its explicit velocity.
pub(crate) struct PreviousFlow {
    pub depth: Plane<f64>,
    pub velocity: [Plane<f32>; 2],
}

impl PreviousFlow {
    pub fn new(grid: &Grid) -> Self {
        Self {
            depth: Plane::zeros(grid.shape),
            velocity: grid.planes(),
        }
    }
}

/// What the last step found of each face: whether it is open, and how strong its friction is.
#[derive(Clone, Copy)]
pub(crate) struct FrictionView<'a>([View<'a, f32>; 2]);

impl FrictionView<'_> {
    #[inline(always)]
    pub fn is_open<S: Simd>(self, face: Cursor<S>, axis: usize) -> Mask<S> {
        self.time(face, axis).simd_gt(0.0)
    }

    /// One over the friction rate, s.
    #[inline(always)]
    pub fn time<S: Simd>(self, face: Cursor<S>, axis: usize) -> Lanes<S> {
        face.get(self.0[axis])
    }

    /// `r` times a value, for the friction rate `r`. It is finite at a closed face too.
    #[inline(always)]
    pub fn rate_times<S: Simd>(self, face: Cursor<S>, axis: usize, value: Lanes<S>) -> Lanes<S> {
        value / self.time(face, axis).max(1e-20)
    }

    #[inline(always)]
    pub fn prefetch<S: Simd>(self, tile: Tile<S>, axis: usize) {
        tile.prefetch([self.0[axis]]);
    }
}

impl Flow {
    /// The friction time of an open face without friction.
    pub const NO_FRICTION: f32 = 1e20;

    pub fn dry(grid: &Grid) -> Self {
        Self {
            depth: Plane::zeros(grid.shape),
            velocity: grid.planes(),
            friction_time: grid.planes(),
            discharge: grid.planes(),
            discharge_trend: grid.planes(),
            level_rate: Plane::zeros(grid.shape),
            centre_velocity: grid.planes(),
        }
    }

    pub fn friction(&self) -> FrictionView<'_> {
        FrictionView(self.friction_time.each_ref().map(Plane::view))
    }

    /// Opens the faces between wet cells, with the mean of their centre velocities.
    pub fn open_wet_faces(&mut self, grid: &Grid, terrain: &Terrain) {
        for row in grid.shape.owned_rows() {
            for cell in grid.shape.index(0, row)..grid.shape.index(grid.layout.columns, row) {
                for axis in grid.axes() {
                    let pair = [cell.wrapping_add_signed(-axis.along), cell];
                    let depths = pair.map(|cell| self.depth[cell]);
                    if depths[0].min(depths[1]) <= f64::from(FILM) {
                        continue;
                    }
                    let level = terrain
                        .level(pair[0], depths[0])
                        .min(terrain.level(cell, depths[1]));
                    if terrain.is_submerged(axis.own, cell, level) {
                        let centres = &self.centre_velocity[axis.own];
                        let velocity = 0.5 * (centres[pair[0]] + centres[cell]);
                        let depth = (0.5 * (depths[0] + depths[1])) as f32;
                        self.velocity[axis.own][cell] = velocity;
                        self.discharge[axis.own][cell] = velocity * depth * axis.per_length;
                        self.friction_time[axis.own][cell] = Self::NO_FRICTION;
                    }
                }
            }
        }
    }

    /// The single-precision planes that a later step or a reading of the present depends on.
    pub fn kept_planes(&self) -> impl Iterator<Item = &Plane<f32>> {
        let pairs = [
            &self.velocity,
            &self.friction_time,
            &self.discharge,
            &self.discharge_trend,
            &self.centre_velocity,
        ];
        pairs.into_iter().flatten().chain([&self.level_rate])
    }

    /// Fills the halos that the next step reads.
    pub fn exchange_faces(&mut self, grid: &Grid) {
        grid.exchange(&mut self.velocity, grid.shape.halo);
        grid.exchange(
            self.discharge
                .iter_mut()
                .chain(&mut self.friction_time)
                .chain([&mut self.level_rate]),
            1,
        );
    }
}
