//! Each face's transfer, as a linear function of the change in the levels on its two sides.

use crate::advection::{Momentum, jump_at};
use crate::forcing::{cross_velocity, implicit_speed};
use crate::grid::{Budget, FILM, G, Grid, Section, StepContext, Upwind};
use crate::lattice::narrow;
use crate::lattice::prelude::*;
use crate::model::{Closure, Numerics};

/// How far through the step the depths are taken. Beyond a half it damps, as θ does.
const MIDDLE: f32 = 0.55;

#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub context: StepContext<'a>,
    pub second: bool,
    pub numerics: Numerics,
}

/// Depths in each cell that only the assembly needs, m.
pub(super) struct Depths {
    /// Over the lowest ground, in mid-step.
    middle: Plane<f32>,
    /// What rain and sources bring in the step.
    arriving: Plane<f32>,
}

impl Depths {
    pub fn new(grid: &Grid) -> Self {
        Self {
            middle: Plane::zeros(grid.shape),
            arriving: Plane::zeros(grid.shape),
        }
    }

    pub fn note_arrivals(&mut self, context: StepContext<'_>, gain: &Plane<f64>) {
        let (gain, arriving) = (gain.view(), self.arriving.out());
        sweep!(context.grid.machine, context.spans, |tile| tile
            .set(arriving, narrow(tile.get_wide(gain)).max(0.0)));
        context.grid.exchange([&mut self.arriving], 1);
    }
}

impl Pass<'_> {
    pub fn assemble(
        self,
        momentum: &Momentum,
        explicit: &[Plane<f32>; 2],
        depths: &mut Depths,
        budget: &mut Budget,
    ) {
        let middle_depth = &mut depths.middle;
        self.guess_levels(middle_depth, &mut budget.change);
        let StepContext {
            grid,
            flow,
            step,
            surface,
            ..
        } = self.context;
        let (axes, terrain, length) =
            (grid.axes(), self.context.terrain_view(), step.length as f32);
        let deepest = if self.second {
            middle_depth.view()
        } else {
            terrain.deepest
        };
        let terrain = terrain.with(self.numerics);
        let (change, arriving, depth) = (
            budget.change.view(),
            depths.arriving.view(),
            surface.depth.view(),
        );
        let [explicit, rise, velocity, discharge, friction_time] = [
            explicit,
            &surface.rise,
            &flow.velocity,
            &flow.discharge,
            &flow.friction_time,
        ]
        .map(|pair| pair.each_ref().map(Plane::view));
        let (kinetic_energy, jump) = (momentum.kinetic_energy.view(), momentum.jump.view());
        let shallow = momentum.shallow_friction.as_ref().map(|it| it.view());
        let chokes = self.numerics.has(Closure::Crests);
        let [transfer, conductance, face_depth, friction_rate] = [
            &mut budget.transfer,
            &mut budget.conductance,
            &mut budget.face_depth,
            &mut budget.friction_rate,
        ]
        .map(|pair| pair.each_mut().map(Plane::out));
        sweep!(grid.machine, self.context.spans, |tile| {
            both_axes!(axes, |axis| {
                let (own, behind) = (axis.own, tile.shifted(-axis.along));
                let (old_velocity, old_rise) = (tile.get(velocity[own]), tile.get(rise[own]));
                let old_share = step.old_share(tile.get(friction_time[own]));
                let theta = 1.0 - old_share;
                let per_depth = 1.0 / (behind.get(depth) + tile.get(depth)).max(FILM);

                // Momentum is conserved only if gravity pushes on the depth in mid-step.
                let deepening = ((behind.get(change) + tile.get(change)) * per_depth * MIDDLE)
                    .max(-0.5)
                    .min(1.0);
                let extra_weight = jump_at(*tile, axis, jump) * deepening;
                let response = theta * length;
                let pull = response * (G * axis.per_length);
                let new_rise = old_rise + (tile.get(change) - behind.get(change));
                let weighted_rise =
                    extra_weight.mul_add(old_rise.mul_add(old_share / theta, new_rise), new_rise);
                let driven = pull.mul_add(-weighted_rise, tile.get(explicit[own]));

                let forward = theta.mul_add(driven, old_share * old_velocity).simd_gt(0.0);
                let Section {
                    depth: wet_depth,
                    drag,
                    critical,
                    growth,
                } = terrain.section(
                    tile,
                    axis,
                    Upwind {
                        forward,
                        deepest,
                        rise: rise[own],
                        velocity_head: forward
                            .select(behind.get(kinetic_energy), tile.get(kinetic_energy))
                            * (1.0 / G),
                    },
                );
                let drag = match shallow {
                    Some(shallow) => shallow.drag(tile, axis, drag),
                    None => drag,
                };

                // Rain and sources arrive with no momentum: `−u R / h`.
                let dilution =
                    (behind.get(arriving) + tile.get(arriving)) * per_depth * (1.0 / length);
                let diluted = 1.0 / response.mul_add(dilution, 1.0);
                let stiffness = response * drag * diluted;
                let old = [
                    old_velocity,
                    cross_velocity(tile, axis, velocity, discharge),
                ];
                let (speed, kept) = implicit_speed(driven * diluted, stiffness, old);
                let mut kept = diluted * kept;
                let mut rate = drag.mul_add(speed, dilution);
                let free = (kept * driven).abs() * wet_depth;
                let choked = free.simd_gt(critical);
                if chokes && choked.any_true() {
                    // The fall beyond that which gives critical flow drives nothing. It is taken up as drag.
                    let throttle = choked.select((critical / free).max(1e-6), tile.splat(1.0));
                    rate += (1.0 / throttle - 1.0) / (kept * response);
                    kept *= throttle;
                }
                let kept = theta * kept;

                let passage = wet_depth * (length * axis.per_length);
                tile.set(
                    transfer[own],
                    passage * kept.mul_add(driven, old_share * old_velocity),
                );
                let by_slope = kept * pull.mul_add(extra_weight, pull);
                let by_depth = (kept * driven).abs() * growth;
                tile.set(conductance[own], passage * by_slope.max(by_depth));
                tile.set(face_depth[own], wet_depth);
                tile.set(friction_rate[own], rate);
            });
        });
        grid.exchange([&mut budget.conductance[1]], 1);
    }

    /// The first pass starts from the last step's trend, and the second from the first. No level
    /// starts below the bed, so that every pool has a wet cell.
    fn guess_levels(self, middle_depth: &mut Plane<f32>, change: &mut Plane<f32>) {
        let Self {
            context, second, ..
        } = self;
        let (deepest, rate) = (
            context.terrain_view().deepest,
            context.flow.level_rate.view(),
        );
        let (length, middle, guess) =
            (context.step.length as f32, middle_depth.out(), change.out());
        sweep!(context.grid.machine, context.spans, |tile| {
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
        context.grid.exchange([change], 1);
        if second {
            context.grid.exchange([middle_depth], 2);
        }
    }
}
