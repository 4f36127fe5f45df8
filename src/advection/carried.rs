//! What the flow carries, and where it is too abrupt to be carried along paths.

use super::Momentum;
use crate::grid::{Axis, FILM, G, Scene, Step};
use crate::lattice::prelude::*;
use crate::model::Advection;

/// A loss of speed across a cell counts from 1 % of the wave speed, and fully from 11 %.
const CONVERGENCE_GAIN: f32 = 10.0;
const CONVERGENCE_ONSET: f32 = 0.1;
/// A change of depth from cell to cell along the flow counts from a fifth, and fully from a half.
const DEPTH_GAIN: f32 = 10.0;
const DEPTH_ONSET: f32 = 1.0;

/// Gravity and friction at the old time.
#[derive(Clone, Copy)]
pub(super) struct OldForces<'a> {
    step: Step,
    velocity: [View<'a, f32>; 2],
    lag: [View<'a, f32>; 2],
    rise: [View<'a, f32>; 2],
}

impl<'a> OldForces<'a> {
    pub fn new(scene: Scene<'a>) -> Self {
        let [velocity, lag, rise] = [&scene.flow.velocity, &scene.flow.lag, &scene.surface.rise]
            .map(|pair| pair.each_ref().map(Plane::view));
        Self {
            step: scene.step,
            velocity,
            lag,
            rise,
        }
    }

    /// `−(1 − θ) Δt (g ∂η/∂x + r u)`, which is zero at a closed face.
    #[inline(always)]
    pub fn impulse<S: Simd>(self, tile: Tile<S>, axis: Axis) -> Lanes<S> {
        let lag = tile.get(self.lag[axis.own]);
        let friction = tile.get(self.velocity[axis.own]) / lag.max(1e-20);
        -self.step.old_time(lag)
            * tile
                .get(self.rise[axis.own])
                .mul_add(G * axis.per_length, friction)
    }
}

impl Momentum {
    /// The old forces travel with the water. Added on arrival instead, as the plain scheme does,
    /// they make it unstable in fast flow, and far less accurate at long steps.
    pub fn load(&mut self, scene: Scene<'_>) {
        let (axes, forces, depth) = (
            scene.grid.axes(),
            OldForces::new(scene),
            scene.surface.depth.view(),
        );
        let travelling = if self.numerics.advection == Advection::SemiLagrangian {
            0.0
        } else {
            1.0
        };
        let (carried, abruptness) = (
            self.carried.each_mut().map(Plane::out),
            self.abruptness.out(),
        );
        let cell_size = scene.grid.cell_area().sqrt() as f32;
        sweep!(scene.grid.machine, scene.spans, |tile| {
            let (zero, own_depth) = (tile.splat(0.0), tile.get(depth));
            let (mut convergence, mut depth_change, mut depth_scale) =
                (zero, zero, tile.splat(1e-20));
            for axis in axes {
                let velocity = tile.get(forces.velocity[axis.own]);
                let value = forces.impulse(tile, axis).mul_add(travelling, velocity);
                let open = tile.get(forces.lag[axis.own]).simd_gt(0.0);
                tile.set(carried[axis.own], open.select(value, tile.splat(f32::NAN)));

                let next = tile.near(forces.velocity[axis.own], axis.along);
                let (behind, ahead) = (tile.near(depth, -axis.along), tile.near(depth, axis.along));
                let drift = (velocity + next) * axis.per_length;
                convergence += (velocity - next) * (axis.per_length * cell_size);
                depth_change += drift * (ahead - behind);
                depth_scale += drift.abs() * own_depth.mul_add(2.0, ahead + behind);
            }
            let celerity = (own_depth.max(FILM) * G).sqrt();
            let jump = (convergence / celerity).mul_add(CONVERGENCE_GAIN, -CONVERGENCE_ONSET);
            let front = (depth_change.abs() / depth_scale).mul_add(DEPTH_GAIN, -DEPTH_ONSET);
            tile.set(abruptness, jump.max(front).max(0.0).min(1.0));
        });
    }
}
