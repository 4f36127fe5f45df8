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
use super::drift;
use super::jumps::jump_at;
use crate::forcing::OldForces;
use crate::grid::{Axis, G, StepContext};
use crate::lattice::prelude::*;
use crate::model::{Advection, Closure};

/// A path counts half where its gap is this multiple of the drift.
const TRUST: f32 = 2.0;
/// A drift below this share of the velocity needs no path.
const STEADY: f32 = 0.002;

/// What the paths count for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The plain scheme.
    Alone,
    Blended,
    Unused,
}

/// What says how far a path can be trusted.
#[derive(Clone, Copy)]
struct Trust<'a> {
    drift: View<'a, f32>,
    jump: View<'a, f32>,
    deepest: View<'a, f32>,
}

impl Trust<'_> {
    /// Whether a face with this `speed` is worth a path.
    #[inline(always)]
    fn wants_path<S: Simd>(self, tile: Tile<S>, axis: Axis, speed: Lanes<S>) -> Mask<S> {
        let least = speed * STEADY;
        let changes =
            drift::squared_at(tile, axis, self.drift).simd_gt(least * least) & speed.simd_gt(0.0);
        // In supercritical flow, paths would keep waves going that the sweeps let die.
        let depth = (tile.near(self.deepest, -axis.along)).min(tile.get(self.deepest));
        let is_subcritical = (speed * speed).simd_lt(depth * G);
        changes & is_subcritical & jump_at(*tile, axis, self.jump).simd_lt(1.0)
    }

    /// `upwind + (1 − jump) agreement (by_path − upwind)`, or `upwind` where `by_path` is NaN.
    #[inline(always)]
    fn blend<S: Simd>(
        self,
        tile: Tile<S>,
        axis: Axis,
        upwind: Lanes<S>,
        by_path: Lanes<S>,
    ) -> Lanes<S> {
        let gap = by_path - upwind;
        let trusted = drift::squared_at(tile, axis, self.drift) * (TRUST * TRUST);
        let agreement = trusted / gap.mul_add(gap, trusted).max(1e-30);
        let weight = agreement * (1.0 - jump_at(*tile, axis, self.jump));
        by_path.is_nan().select(upwind, weight.mul_add(gap, upwind))
    }
}

impl Momentum {
    fn role_of_paths(&self) -> Role {
        match self.numerics.advection {
            Advection::SemiLagrangian => Role::Alone,
            Advection::Hybrid if self.numerics.has(Closure::Paths) => Role::Blended,
            _ => Role::Unused,
        }
    }

    /// Turns the `carried` velocities into those with which the water departs:
    ///
    /// `u + pushes + (1 − θ) Δt (−g ∂η/∂x − r u)`
    ///
    /// The `pushes` are those of viscosity, wind and the Earth's rotation. Added on arrival instead,
    /// as in the plain scheme, these terms make paths unstable in fast flow.
    pub(super) fn load_paths<'a>(
        &self,
        context: StepContext<'_>,
        pushes: &[Plane<f32>; 2],
        carried: &'a mut [Plane<f32>; 2],
    ) -> &'a [Plane<f32>; 2] {
        let (grid, step, role) = (context.grid, context.step, self.role_of_paths());
        if role == Role::Blended {
            let (axes, old) = (grid.axes(), OldForces::new(context));
            let (pushes, carried) = (views(pushes), outs(carried));
            sweep!(grid.machine, context.spans, |tile| {
                both_axes!(axes, |axis| {
                    old.prefetch(tile, axis);
                    let old_time = step.old_time(old.friction.time(*tile, axis.own));
                    let pushed = tile.held(carried[axis.own]) + tile.get(pushes[axis.own]);
                    tile.set(
                        carried[axis.own],
                        old_time.mul_add(old.at(*tile, axis), pushed),
                    );
                });
            });
        }
        if role != Role::Unused {
            grid.exchange(&mut *carried, grid.shape.halo);
        }
        carried
    }

    /// Turns each face's `impulse` into its explicit velocity. With `F = −g ∂η/∂x − r u`, that is
    ///
    /// - in the plain scheme, `u_departing + impulse + (1 − θ) Δt F`;
    /// - by the upwind sweeps, `u + impulse − θ Δt F`, since the impulse has all of `Δt F`;
    /// - by a path, `u_departing`.
    pub(super) fn follow_paths(
        &self,
        context: StepContext<'_>,
        departing: &[Plane<f32>; 2],
        impulse: &mut [Plane<f32>; 2],
        drift: &mut Plane<f32>,
    ) {
        let (axes, step, role) = (context.grid.axes(), context.step, self.role_of_paths());
        let paths =
            (role != Role::Unused).then(|| PathLines::for_step(context, self.numerics.departure));
        if role == Role::Blended {
            drift::measure(context, impulse, drift);
        }
        let trust = Trust {
            drift: drift.view(),
            jump: self.jump.view(),
            deepest: context.terrain_view().deepest,
        };
        let (old, departing, explicit) = (OldForces::new(context), views(departing), outs(impulse));
        sweep!(context.grid.machine, context.spans, |tile| {
            let zero = tile.splat(0.0);
            let mut is_traced = [zero.is_nan(); 2];
            both_axes!(axes, |axis| {
                old.prefetch(tile, axis);
                if role == Role::Alone {
                    is_traced[axis.own] = !tile.get(departing[axis.own]).is_nan();
                } else if role == Role::Blended {
                    let speed = tile.near(old.velocity[axis.own], 0).abs();
                    is_traced[axis.own] = trust.wants_path(tile, axis, speed);
                }
            });
            let mut departures = [[zero; 2]; 2];
            if let Some(paths) = paths
                && (is_traced[0] | is_traced[1]).any_true()
            {
                departures = paths.trace_from_faces(tile, is_traced);
            }
            both_axes!(axes, |axis| {
                let (own, mut by_path) = (axis.own, tile.splat(f32::NAN));
                if is_traced[own].any_true() {
                    let patch = Patch::around(*tile, axis, departures[own]);
                    let found = patch.interpolate::<true>(patch.nodes(departing[own]));
                    by_path = is_traced[own].select(found, by_path);
                }
                let (velocity, impulse) =
                    (tile.near(old.velocity[own], 0), tile.held(explicit[own]));
                let (forces, old_time) = (
                    old.at(*tile, axis),
                    step.old_time(old.friction.time(*tile, own)),
                );
                let at_open_face = if role == Role::Alone {
                    by_path.is_nan().select(velocity, by_path) + old_time.mul_add(forces, impulse)
                } else {
                    let new_time = step.length as f32 - old_time;
                    let upwind = velocity + (-new_time).mul_add(forces, impulse);
                    trust.blend(tile, axis, upwind, by_path)
                };
                // A face that is about to get wet has the velocity of the water that comes to it.
                let arriving = tile.near(old.velocity[own], -axis.along).max(0.0)
                    + tile.near(old.velocity[own], axis.along).min(0.0);
                let is_open = old.friction.is_open(*tile, own);
                tile.set(explicit[own], is_open.select(at_open_face, arriving));
            });
        });
    }
}
