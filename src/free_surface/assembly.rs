//! Each face's transfer, as a linear function of the change in the levels on its two sides.

use crate::advection::Momentum;
use crate::forcing::{cross_velocity, implicit_speed};
use crate::grid::{Budget, FILM, G, Scene, Section};

use crate::lattice::prelude::*;

/// How far through the step the depths are taken. Beyond a half it damps, as θ does.
const MIDDLE: f32 = 0.55;

#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub scene: Scene<'a>,
    pub second: bool,
    /// Whether face depths are of second order.
    pub sloping: bool,
}

impl Pass<'_> {
    /// Reuses two of the momentum's planes that have done their job: `abruptness` for the depths
    /// in mid-step, and `carried` for each face's friction rate, 1/s, which it leaves there.
    pub fn assemble(
        self,
        momentum: &mut Momentum,
        explicit: &[Plane<f32>; 2],
        budget: &mut Budget,
    ) {
        let middle_depth = &mut momentum.abruptness;
        self.guess_levels(middle_depth, &mut budget.change);
        let Scene {
            grid,
            flow,
            step,
            surface,
            ..
        } = self.scene;
        let (axes, terrain, length) = (grid.axes(), self.scene.terrain_view(), step.length as f32);
        let deepest = if self.second {
            middle_depth.view()
        } else {
            terrain.deepest
        };
        let sloping = if self.sloping { 1.0 } else { 0.0 };
        let (change, stilled, depth) = (
            budget.change.view(),
            momentum.stilled.view(),
            surface.depth.view(),
        );
        let [explicit, response, blend, rise, velocity, discharge, lag] = [
            explicit,
            &momentum.response,
            &momentum.blend,
            &surface.rise,
            &flow.velocity,
            &flow.discharge,
            &flow.lag,
        ]
        .map(|pair| pair.each_ref().map(Plane::view));
        let [transfer, conductance, face_depth, friction_rate] = [
            &mut budget.transfer,
            &mut budget.conductance,
            &mut budget.face_depth,
            &mut momentum.carried,
        ]
        .map(|pair| pair.each_mut().map(Plane::out));
        sweep!(grid.machine, self.scene.spans, |tile| {
            both_axes!(axes, |axis| {
                let (own, behind) = (axis.own, tile.shifted(-axis.along));
                let (old_velocity, old_rise) = (tile.get(velocity[own]), tile.get(rise[own]));
                let old_share = step.old_share(tile.get(lag[own]));
                let theta = 1.0 - old_share;
                let per_depth = 1.0 / (behind.get(depth) + tile.get(depth)).max(FILM);

                // Momentum is conserved only if gravity pushes on the depth in mid-step.
                let deepening = ((behind.get(change) + tile.get(change)) * per_depth * MIDDLE)
                    .max(-0.5)
                    .min(1.0);
                let extra_weight = tile.get(blend[own]) * deepening;
                let pull = tile.get(response[own]) * (G * axis.per_length);
                let new_rise = old_rise + (tile.get(change) - behind.get(change));
                let weighted_rise =
                    extra_weight.mul_add(old_rise.mul_add(old_share / theta, new_rise), new_rise);
                let driven = pull.mul_add(-weighted_rise, tile.get(explicit[own]));

                let forward = theta.mul_add(driven, old_share * old_velocity).simd_gt(0.0);
                let Section {
                    depth: wet_depth,
                    drag,
                } = terrain.section((tile, axis), forward, (deepest, rise[own]), sloping);

                // Rain and sources arrive with no momentum: `−u R / h`.
                let dilution =
                    (behind.get(stilled) + tile.get(stilled)) * per_depth * (1.0 / length);
                let diluted = 1.0 / tile.get(response[own]).mul_add(dilution, 1.0);
                let stiffness = tile.get(response[own]) * drag * diluted;
                let old = [
                    old_velocity,
                    cross_velocity(tile, axis, velocity, discharge),
                ];
                let (speed, kept) = implicit_speed(driven * diluted, stiffness, old);
                let kept = theta * diluted * kept;

                let passage = wet_depth * (length * axis.per_length);
                tile.set(
                    transfer[own],
                    passage * kept.mul_add(driven, old_share * old_velocity),
                );
                tile.set(
                    conductance[own],
                    passage * kept * pull.mul_add(extra_weight, pull),
                );
                tile.set(face_depth[own], wet_depth);
                tile.set(friction_rate[own], drag.mul_add(speed, dilution));
            });
        });
        grid.exchange([&mut budget.conductance[1]], 1);
    }

    /// The first pass starts from the last step's trend, and the second from the first. No level
    /// starts below the bed, so that every pool has a wet cell.
    fn guess_levels(self, middle_depth: &mut Plane<f32>, change: &mut Plane<f32>) {
        let Self { scene, second, .. } = self;
        let (deepest, rate) = (scene.terrain_view().deepest, scene.flow.level_rate.view());
        let (length, middle, guess) = (scene.step.length as f32, middle_depth.out(), change.out());
        sweep!(scene.grid.machine, scene.spans, |tile| {
            let wanted = if second {
                tile.held(guess)
            } else {
                tile.get(rate) * length
            };
            let allowed = wanted.max(-tile.get(deepest));
            tile.set(guess, allowed);
            if second {
                tile.set(middle, allowed.mul_add(MIDDLE, tile.get(deepest)));
            }
        });
        scene.grid.exchange([change], 1);
        if second {
            scene.grid.exchange([middle_depth], 2);
        }
    }
}
