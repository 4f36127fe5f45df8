//! Gravity and friction at the start of the step.

use crate::grid::{Axis, FrictionView, G, StepContext};
use crate::lattice::Cursor;
use crate::lattice::prelude::*;

#[derive(Clone, Copy)]
pub(crate) struct OldForces<'a> {
    pub velocity: [View<'a, f32>; 2],
    pub friction: FrictionView<'a>,
    rise: [View<'a, f32>; 2],
}

impl<'a> OldForces<'a> {
    pub fn new(context: StepContext<'a>) -> Self {
        Self {
            velocity: views(&context.flow.velocity),
            friction: context.flow.friction(),
            rise: views(&context.surface.rise),
        }
    }

    /// `−g ∂η/∂x − r u`, m/s².
    #[inline(always)]
    pub fn at<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Lanes<S> {
        let velocity = face.get(self.velocity[axis.own]);
        let friction = self.friction.rate_times(face, axis.own, velocity);
        let (rise, gravity_per_rise) = (face.get(self.rise[axis.own]), G * axis.per_length);
        -rise.mul_add(gravity_per_rise, friction)
    }

    #[inline(always)]
    pub fn prefetch<S: Simd>(self, tile: Tile<S>, axis: Axis) {
        tile.prefetch([self.velocity[axis.own], self.rise[axis.own]]);
        self.friction.prefetch(tile, axis.own);
    }
}
