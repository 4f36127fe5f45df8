//! The kinetic energy of a cell's water, `K = |u|² / 2`.
//!
//! Advection is `u·∇u = ∇K − u × ω`. With one `K` to a cell, the first term is a pure gradient, and
//! Bernoulli's `g η + K` holds along any channel, however its section varies from face to face.

use crate::grid::{Axis, FILM};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, minmod, or_zero};

/// A jet counts in a cell with up to this multiple of the speed that its discharge would have over
/// the cell's whole depth. The rest is stirred away.
const NARROWING: f32 = 2.0;

/// The faces around a cell.
#[derive(Clone, Copy)]
pub(super) struct Faces<'a> {
    /// NaN where a face is closed.
    pub velocity: [View<'a, f32>; 2],
    pub discharge: [View<'a, f32>; 2],
}

impl Faces<'_> {
    /// The most that the speed at a `face` counts for in water that is `depth` deep, m/s.
    #[inline(always)]
    pub fn speed_in<S: Simd>(self, face: Cursor<S>, axis: Axis, depth: Lanes<S>) -> Lanes<S> {
        face.get(self.discharge[axis.own]).abs() * (NARROWING / axis.per_length) / depth.max(FILM)
    }

    /// One component's part of `K`: that which the water brings in, by the faster face. It has
    /// the slopes of the conserving form, so that no energy is made where one form gives way to the other.
    #[inline(always)]
    pub fn kinetic_energy<S: Simd>(self, cell: Cursor<S>, axis: Axis, depth: Lanes<S>) -> Lanes<S> {
        let velocity = self.velocity[axis.own];
        let (back, front) = (cell.get(velocity), cell.near(velocity, axis.along));
        let within = or_zero(front - back);
        let before = or_zero(back - cell.near(velocity, -axis.along));
        let beyond = or_zero(cell.near(velocity, 2 * axis.along) - front);
        let forward = minmod(before, within)
            .mul_add(0.5, or_zero(back))
            .min(self.speed_in(cell, axis, depth))
            .max(0.0);
        let backward = minmod(beyond, within)
            .mul_add(0.5, -or_zero(front))
            .min(self.speed_in(cell.shifted(axis.along), axis, depth))
            .max(0.0);
        forward.max(backward) * forward.max(backward) * 0.5
    }
}
