//! The *drift*: the part of a step's change of velocity that the upwind sweeps have moved downstream.
//! Only that part has their error, so it measures how far they can be wrong.

use crate::grid::{Axis, StepContext};
use crate::lattice::prelude::*;

/// Writes each cell's `min(|θ Δt u·∇ impulse|², |impulse|²)`, m²/s². Both are vectors, since one
/// component passes through zero in a moving eddy.
pub(super) fn measure(
    context: StepContext<'_>,
    impulse: &mut [Plane<f32>; 2],
    drift: &mut Plane<f32>,
) {
    context.grid.exchange(&mut *impulse, 1);
    let (axes, out) = (context.grid.axes(), drift.out());
    let new_time = (context.step.theta * context.step.length) as f32;
    let [impulse, current] = [&*impulse, &context.flow.centre_velocity].map(views);
    sweep!(context.grid.machine, context.spans, |tile| {
        let (mut whole, mut moved) = (tile.splat(0.0), tile.splat(0.0));
        both_axes!(axes, |axis| {
            let (own, ahead) = (impulse[axis.own], tile.shifted(axis.along));
            let (back, front) = (tile.get(own), ahead.get(own));
            let upper = tile.near(own, axis.across) + ahead.near(own, axis.across);
            let lower = tile.near(own, -axis.across) + ahead.near(own, -axis.across);
            let along = (front - back) * tile.get(current[axis.own]) * axis.per_length;
            let across = (upper - lower)
                * tile.get(current[axis.other])
                * (0.25 * axes[axis.other].per_length);
            let advected = (along + across) * new_time;
            whole += back.mul_add(back, front * front) * 0.5;
            moved += advected * advected;
        });
        tile.set(out, whole.min(moved));
    });
    context.grid.exchange([drift], 1);
}

/// The square of the drift at a face.
#[inline(always)]
pub(super) fn squared_at<S: Simd>(tile: Tile<S>, axis: Axis, drift: View<'_, f32>) -> Lanes<S> {
    (tile.near(drift, -axis.along) + tile.get(drift)) * 0.5
}
