//! Stelling and Duinmeijer's (2003) upwind advection, which conserves momentum:
//!
//! `u·∇u = [δ(q̄ u*) − u δq̄] / (h̄ Δx)`
//!
//! `q̄` averages the discharges of the last step, the very ones that produced the depths `h̄`.
//! `u*` comes from upwind, with the gentler of the slopes there.

use crate::grid::{Axis, FILM, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, minmod, or_zero};

/// `q̄ / (h̄ Δx)`, 1/s, on the sides of the box between the centres of a face's two cells: behind,
/// ahead, and on the lower and the upper side across. The `discharge`s are along and across the axis.
#[inline(always)]
pub(super) fn side_flows<S: Simd>(
    face: Cursor<S>,
    axis: Axis,
    discharge: [View<'_, f32>; 2],
    depth: View<'_, f32>,
) -> [Lanes<S>; 4] {
    let per_depth = 1.0 / (face.near(depth, -axis.along) + face.get(depth)).max(FILM);
    let ([along, across], beside) = (discharge, face.shifted(axis.across));
    [
        (face.near(along, -axis.along) + face.get(along)) * per_depth,
        (face.get(along) + face.near(along, axis.along)) * per_depth,
        (face.near(across, -axis.along) + face.get(across)) * per_depth,
        (beside.near(across, -axis.along) + beside.get(across)) * per_depth,
    ]
}

#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    depth: View<'a, f32>,
    discharge: [View<'a, f32>; 2],
    /// NaN where a face is closed.
    velocity: [View<'a, f32>; 2],
}

impl<'a> Form<'a> {
    pub fn new(context: StepContext<'a>, velocity: &'a [Plane<f32>; 2]) -> Self {
        let [discharge, velocity] =
            [&context.flow.discharge, velocity].map(|pair| pair.each_ref().map(Plane::view));
        Self {
            depth: context.surface.depth.view(),
            discharge,
            velocity,
        }
    }

    /// m/s². Water that comes from a wall starts at rest, but a wall beside it does not rub.
    #[inline(always)]
    pub fn advection<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Lanes<S> {
        let discharge = [self.discharge[axis.own], self.discharge[axis.other]];
        let [back, front, lower, upper] = side_flows(face, axis, discharge, self.depth);
        let velocity = self.velocity[axis.own];
        let own = or_zero(face.get(velocity));
        let along = [
            own - or_zero(face.near(velocity, -axis.along)),
            or_zero(face.near(velocity, axis.along)) - own,
        ];
        let across = [
            or_zero(own - face.near(velocity, -axis.across)),
            or_zero(face.near(velocity, axis.across) - own),
        ];
        let [behind, ahead] = upwind_excess(face, velocity, axis.along, along, [back, front]);
        let [below, above] = upwind_excess(face, velocity, axis.across, across, [lower, upper]);
        // Where the flow speeds up it loses no energy. Conserving momentum there would add some.
        let back = behind.simd_lt(0.0).select(
            at_least(back, behind.mul_add(0.5, own) * axis.per_length),
            back,
        );
        let front = ahead.simd_gt(0.0).select(
            at_least(front, ahead.mul_add(0.5, own) * axis.per_length),
            front,
        );
        front.mul_add(ahead, -back * behind) + upper.mul_add(above, -lower * below)
    }
}

/// A `flow`, or the `other` if that is stronger in the same direction.
#[inline(always)]
fn at_least<S: Simd>(flow: Lanes<S>, other: Lanes<S>) -> Lanes<S> {
    flow.simd_gt(0.0).select(flow.max(other), flow.min(other))
}

/// `u* − u` on two opposite sides with these `flows`. The velocity rises by `inner` from its
/// neighbour at `-offset`, and again to the one at `offset`.
#[inline(always)]
fn upwind_excess<S: Simd>(
    face: Cursor<S>,
    velocity: View<'_, f32>,
    offset: isize,
    inner: [Lanes<S>; 2],
    flows: [Lanes<S>; 2],
) -> [Lanes<S>; 2] {
    let before = or_zero(face.near(velocity, -offset) - face.near(velocity, -2 * offset));
    let beyond = or_zero(face.near(velocity, 2 * offset) - face.near(velocity, offset));
    let own_half_rise = minmod(inner[0], inner[1]) * 0.5;
    [
        flows[0].simd_gt(0.0).select(
            minmod(before, inner[0]).mul_add(0.5, -inner[0]),
            -own_half_rise,
        ),
        flows[1].simd_gt(0.0).select(
            own_half_rise,
            minmod(inner[1], beyond).mul_add(-0.5, inner[1]),
        ),
    ]
}
