//! What the flow carries, where it is too abrupt to be carried along paths, and what it loses.

use super::Momentum;
use super::corner::Corners;
use crate::grid::{Axis, FILM, G, Scene, Step};
use crate::lattice::prelude::*;
use crate::lattice::{hypot, narrow};
use crate::model::Advection;

/// A loss of speed across a cell counts from 3 % of the wave speed, and fully from 13 %.
const CONVERGENCE_GAIN: f32 = 10.0;
const CONVERGENCE_ONSET: f32 = 0.3;
/// A difference of speed from side to side counts from 5 % of the wave speed, and fully from 15 %.
const SHEAR_GAIN: f32 = 10.0;
const SHEAR_ONSET: f32 = 0.5;
/// A change of depth from cell to cell along the flow counts from a fifth, and fully from a half.
const DEPTH_GAIN: f32 = 10.0;
const DEPTH_ONSET: f32 = 1.0;
/// An abrupt expansion loses `Δu² / 2g` (Borda-Carnot). A grid spreads it over about this many
/// cells, each of which sees that share of `Δu`.
const EXPANSION_CELLS: f32 = 4.0;
/// Flow separates only from a rough bed, so the loss is at most this multiple of the friction.
const MOST_EXPANSION_LOSS: f32 = 30.0;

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

/// How the flow changes across a cell.
#[derive(Clone, Copy)]
struct Gradients<S: Simd> {
    depth: Lanes<S>,
    speed: Lanes<S>,
    /// `−Δ ∇·u`, m/s.
    convergence: Lanes<S>,
    /// `Δ u·∇h / h`, m/s, which in steady flow is the same.
    deepening: Lanes<S>,
    /// The change of depth from cell to cell along the flow, over the sum of the two depths.
    depth_contrast: Lanes<S>,
    /// The largest difference of velocity between open faces side by side, m/s.
    shear: Lanes<S>,
}

impl<S: Simd> Gradients<S> {
    #[inline(always)]
    fn at(
        tile: Tile<S>,
        axes: [Axis; 2],
        (velocity, lag): ([View<'_, f32>; 2], [View<'_, f32>; 2]),
        depth: View<'_, f32>,
        cell_size: f32,
    ) -> Self {
        let (zero, own_depth) = (tile.splat(0.0), tile.get(depth));
        let (mut convergence, mut change, mut scale, mut mean) =
            (zero, zero, tile.splat(1e-20), [zero; 2]);
        let mut shear = zero;
        both_axes!(axes, |axis| {
            let (own, next) = (
                tile.near(velocity[axis.own], 0),
                tile.near(velocity[axis.own], axis.along),
            );
            let (behind, ahead) = (tile.near(depth, -axis.along), tile.near(depth, axis.along));
            mean[axis.own] = (own + next) * 0.5;
            let drift = mean[axis.own] * (axis.per_length * cell_size);
            convergence += (own - next) * (axis.per_length * cell_size);
            change += drift * (ahead - behind);
            scale += drift.abs() * own_depth.mul_add(2.0, ahead + behind);
            for side in [-axis.across, axis.across] {
                let both_open = tile
                    .near(lag[axis.own], 0)
                    .min(tile.near(lag[axis.own], side))
                    .simd_gt(0.0);
                shear = both_open.select(
                    shear.max((tile.near(velocity[axis.own], side) - own).abs()),
                    shear,
                );
            }
        });
        let depth = own_depth.max(FILM);
        let speed = hypot(mean[0], mean[1]).max(1e-10);
        Self {
            depth,
            speed,
            convergence,
            deepening: change * 0.5 / depth,
            depth_contrast: change.abs() / scale,
            shear,
        }
    }

    /// From 0 in smooth flow to 1 at a bore, a jump, a front or the edge of a jet.
    #[inline(always)]
    fn abruptness(self, courant_per_speed: f32) -> Lanes<S> {
        let per_celerity = 1.0 / (self.depth * G).sqrt();
        let jump = (self.convergence * per_celerity).mul_add(CONVERGENCE_GAIN, -CONVERGENCE_ONSET);
        let jet = (self.shear * per_celerity).mul_add(SHEAR_GAIN, -SHEAR_ONSET);
        let front = self.depth_contrast.mul_add(DEPTH_GAIN, -DEPTH_ONSET);
        // No front moves two cells in a step: at such speeds the contrast is a bank or a groyne.
        let front = front
            .max(jet)
            .min(self.speed.mul_add(-courant_per_speed, 2.0));
        jump.max(front).max(0.0).min(1.0)
    }

    /// The rate of loss of momentum times the cell size, m/s, where a current slows because the
    /// bed falls away. It is of second order in the slowing, so it vanishes on a fine grid.
    #[inline(always)]
    fn expansion_loss(self) -> Lanes<S> {
        // A rising tide converges too, but there the two measures disagree.
        let (least, most) = (
            self.deepening.min(self.convergence).max(0.0),
            self.deepening.max(self.convergence),
        );
        let slowing = least * (least * 1.5 / most.max(1e-20)).min(1.0);
        slowing * (slowing / self.speed).min(1.0) * (0.5 * EXPANSION_CELLS)
    }
}

impl Momentum {
    /// `gain` is what rain and sources bring, which has no momentum.
    ///
    /// The old forces travel with the water. Added on arrival instead, as the plain scheme does,
    /// they make it unstable in fast flow, and far less accurate at long steps.
    pub fn load(&mut self, scene: Scene<'_>, gain: &Plane<f64>) {
        let (axes, forces) = (scene.grid.axes(), OldForces::new(scene));
        let (depth, gain) = (scene.surface.depth.view(), gain.view());
        let travelling = if self.numerics.advection == Advection::SemiLagrangian {
            0.0
        } else {
            1.0
        };
        let (length, cell_size) = (
            scene.step.length as f32,
            scene.grid.cell_area().sqrt() as f32,
        );
        // The mean depths of subgrid cells change with the share of channel in them, not with the bed.
        let has_losses =
            self.numerics.advection == Advection::Hybrid && scene.terrain.tables.is_none();
        let most_loss = if has_losses {
            MOST_EXPANSION_LOSS * length
        } else {
            0.0
        };
        let courant_per_speed = length / cell_size;
        let corners = Corners::new(scene);
        let carried = self.carried.each_mut().map(Plane::out);
        let (abruptness, stilled) = (self.abruptness.out(), self.stilled.out());
        sweep!(scene.grid.machine, scene.spans, |tile| {
            let mut longest_lag = tile.splat(1e-20);
            both_axes!(axes, |axis| {
                let lag = tile.near(forces.lag[axis.own], 0);
                let value = forces
                    .impulse(tile, axis)
                    .mul_add(travelling, tile.near(forces.velocity[axis.own], 0));
                tile.set(
                    carried[axis.own],
                    (lag.simd_gt(0.0) | corners.at(tile, axis)).select(value, tile.splat(f32::NAN)),
                );
                longest_lag = longest_lag.max(lag.max(tile.near(forces.lag[axis.own], axis.along)));
            });
            let gradients =
                Gradients::at(tile, axes, (forces.velocity, forces.lag), depth, cell_size);
            let abrupt = gradients.abruptness(courant_per_speed);
            // The conserving form has this loss already.
            let lost = (gradients.expansion_loss() * courant_per_speed)
                .min(most_loss / longest_lag)
                * (1.0 - abrupt);
            tile.set(abruptness, abrupt);
            tile.set(
                stilled,
                lost.mul_add(tile.near(depth, 0), narrow(tile.get_wide(gain)).max(0.0)),
            );
        });
    }
}
