//! Semi-Lagrangian advection: each face takes the velocity found at its departure point.
//!
//! A path carries a moving pattern at its true speed, however long the step. But it feels the forces
//! only at its two ends, and misses the riffle, crest or bore between them. That shows as a gap
//! between its answer and the upwind one. The upwind one errs only in how it carries the change
//! downstream, so a path that differs by much more than that *drift* is wrong. It counts for
//!
//! `drift² / (drift² + (gap / TRUST)²)`.
//!
//! As the flow settles the drift vanishes, and with it any error of the path.

use super::Momentum;
use super::bicubic::Patch;
use super::departure::PathLines;
use super::imbalance::OldForces;
use super::jumps::jump_at;
use crate::grid::{Axis, G, StepContext};
use crate::lattice::prelude::*;
use crate::model::{Advection, Closure};

/// A path counts half where its gap is this multiple of the drift.
const TRUST: f32 = 2.0;
/// A drift below this share of the velocity needs no path.
const STEADY: f32 = 0.002;

impl Momentum {
    /// Adds to the carried velocities what acts on the water before it arrives: the old time's share
    /// of gravity and friction, and the `pushes` of viscosity, wind and the Earth's rotation. Added on
    /// arrival instead, as in the plain scheme, they make paths unstable in fast flow.
    pub(super) fn load_paths(
        &self,
        context: StepContext<'_>,
        pushes: &[Plane<f32>; 2],
        carried: &mut [Plane<f32>; 2],
    ) {
        if self.numerics.advection == Advection::Hybrid && self.numerics.has(Closure::Paths) {
            let (axes, step, old_forces) =
                (context.grid.axes(), context.step, OldForces::new(context));
            let (pushes, carried) = (
                pushes.each_ref().map(Plane::view),
                carried.each_mut().map(Plane::out),
            );
            sweep!(context.grid.machine, context.spans, |tile| {
                both_axes!(axes, |axis| {
                    let old_time = step.old_time(old_forces.friction.time(*tile, axis.own));
                    let pushed = tile.held(carried[axis.own]) + tile.get(pushes[axis.own]);
                    tile.set(
                        carried[axis.own],
                        old_time.mul_add(old_forces.at(tile, axis), pushed),
                    );
                });
            });
        }
        context.grid.exchange(carried, context.grid.shape.halo);
    }

    /// Turns each face's impulse into its explicit velocity.
    pub(super) fn follow_paths(
        &self,
        context: StepContext<'_>,
        carried: &[Plane<f32>; 2],
        explicit: &mut [Plane<f32>; 2],
        room: &mut Plane<f32>,
    ) {
        let (axes, step, old_forces) = (context.grid.axes(), context.step, OldForces::new(context));
        let is_plain = self.numerics.advection == Advection::SemiLagrangian;
        let is_blended =
            self.numerics.advection == Advection::Hybrid && self.numerics.has(Closure::Paths);
        let paths = PathLines::for_step(context, self.numerics.departure);
        let (carried, jump) = (carried.each_ref().map(Plane::view), self.jump.view());
        if is_blended {
            measure_drift(context, explicit, room);
        }
        let (drift, deepest) = (room.view(), context.terrain_view().deepest);
        let explicit = explicit.each_mut().map(Plane::out);
        sweep!(context.grid.machine, context.spans, |tile| {
            let zero = tile.splat(0.0);
            let mut traced = [zero.is_nan(); 2];
            both_axes!(axes, |axis| {
                if is_plain {
                    traced[axis.own] = !tile.get(carried[axis.own]).is_nan();
                } else if is_blended {
                    let speed = tile.get(old_forces.velocity[axis.own]).abs();
                    let changes = drift_at(tile, axis, drift)
                        .simd_gt((speed * STEADY) * (speed * STEADY))
                        & speed.simd_gt(0.0);
                    // In supercritical flow, paths would keep waves going that the sweeps let die.
                    let depth = tile.near(deepest, -axis.along).min(tile.get(deepest));
                    let is_subcritical = (speed * speed).simd_lt(depth * G);
                    traced[axis.own] =
                        changes & is_subcritical & jump_at(*tile, axis, jump).simd_lt(1.0);
                }
            });
            let mut points = [[zero; 2]; 2];
            if (traced[0] | traced[1]).any_true() {
                points = paths.trace_from_faces(tile, traced);
            }
            both_axes!(axes, |axis| {
                let (velocity, friction_time) = (
                    old_forces.velocity[axis.own],
                    old_forces.friction.time(*tile, axis.own),
                );
                let (impulse, forces, old_time) = (
                    tile.held(explicit[axis.own]),
                    old_forces.at(tile, axis),
                    step.old_time(friction_time),
                );
                let mut found = tile.splat(f32::NAN);
                if traced[axis.own].any_true() {
                    let patch = Patch::around(*tile, axis, points[axis.own]);
                    found = traced[axis.own].select(
                        patch.interpolate::<true>(patch.nodes(carried[axis.own])),
                        found,
                    );
                }
                let value = if is_plain {
                    found.is_nan().select(tile.get(velocity), found)
                        + old_time.mul_add(forces, impulse)
                } else {
                    let upwind = tile.get(velocity)
                        + (old_time - step.length as f32).mul_add(forces, impulse);
                    let (gap, trusted) = (
                        found - upwind,
                        drift_at(tile, axis, drift) * (TRUST * TRUST),
                    );
                    let agreement = trusted / gap.mul_add(gap, trusted).max(1e-30);
                    let weight = agreement * (1.0 - jump_at(*tile, axis, jump));
                    found.is_nan().select(upwind, weight.mul_add(gap, upwind))
                };
                // A face that is about to get wet has the velocity of the water that comes to it.
                let arriving = tile.near(velocity, -axis.along).max(0.0)
                    + tile.near(velocity, axis.along).min(0.0);
                tile.set(
                    explicit[axis.own],
                    old_forces
                        .friction
                        .is_open(*tile, axis.own)
                        .select(value, arriving),
                );
            });
        });
    }
}

/// Writes the square of each cell's drift, m²/s²: of `θ Δt u·∇ impulse`, or of the impulse itself
/// if that is less. Both are vectors, since one component passes through zero in a moving eddy.
fn measure_drift(context: StepContext<'_>, impulse: &mut [Plane<f32>; 2], drift: &mut Plane<f32>) {
    context.grid.exchange(&mut *impulse, 1);
    let (axes, new_time, out) = (
        context.grid.axes(),
        (context.step.theta * context.step.length) as f32,
        drift.out(),
    );
    let [impulse, current] =
        [&*impulse, &context.flow.centre_velocity].map(|pair| pair.each_ref().map(Plane::view));
    sweep!(context.grid.machine, context.spans, |tile| {
        let (mut whole, mut carried) = (tile.splat(0.0), tile.splat(0.0));
        both_axes!(axes, |axis| {
            let (own, ahead) = (impulse[axis.own], tile.shifted(axis.along));
            let (back, front) = (tile.get(own), ahead.get(own));
            let across = (tile.near(own, axis.across) + ahead.near(own, axis.across))
                - (tile.near(own, -axis.across) + ahead.near(own, -axis.across));
            let rate = (front - back) * tile.get(current[axis.own]) * axis.per_length
                + across * tile.get(current[axis.other]) * (0.25 * axes[axis.other].per_length);
            whole += back.mul_add(back, front * front) * 0.5;
            carried += (rate * new_time) * (rate * new_time);
        });
        tile.set(out, whole.min(carried));
    });
    context.grid.exchange([drift], 1);
}

/// The square of the drift at a face.
#[inline(always)]
fn drift_at<S: Simd>(tile: Tile<S>, axis: Axis, drift: View<'_, f32>) -> Lanes<S> {
    (tile.near(drift, -axis.along) + tile.get(drift)) * 0.5
}
