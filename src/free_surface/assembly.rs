//! Each face's transfer, as a linear function of the change in the levels on its two sides.

use super::face_momentum::{Gravity, Resistance};
use crate::advection::{Momentum, jump_at};
use crate::forcing::cross_velocity;
use crate::grid::{Budget, FILM, G, Grid, StepContext, Upwind};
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
    /// With `u` from the [face's momentum](super::face_momentum), and its depth `h` from upstream:
    ///
    /// `transfer = h [θ u + (1 − θ) u_old] Δt / Δx`, and `conductance = ∂transfer / ∂η_behind`.
    pub fn assemble(
        self,
        momentum: &Momentum,
        explicit: &[Plane<f32>; 2],
        depths: &mut Depths,
        budget: &mut Budget,
    ) {
        self.guess_levels(&mut depths.middle, &mut budget.change);
        let StepContext {
            grid,
            flow,
            step,
            surface,
            ..
        } = self.context;
        let (axes, length) = (grid.axes(), step.length as f32);
        let terrain = self.context.terrain_view().with(self.numerics);
        let deepest = if self.second {
            depths.middle.view()
        } else {
            terrain.deepest
        };
        let [change, arriving, depth] =
            [&budget.change, &depths.arriving, &surface.depth].map(Plane::view);
        let [explicit, rise, velocity, discharge] =
            [explicit, &surface.rise, &flow.velocity, &flow.discharge].map(views);
        let (kinetic_energy, jump) = (momentum.kinetic_energy.view(), momentum.jump.view());
        let shallow = momentum.shallow_friction.as_ref().map(|it| it.view());
        let (friction, chokes) = (flow.friction(), self.numerics.has(Closure::Crests));
        let [transfer, conductance] = [&mut budget.transfer, &mut budget.conductance].map(outs);
        let [face_depth, friction_rate] =
            [&mut budget.face_depth, &mut budget.friction_rate].map(outs);
        sweep!(grid.machine, self.context.spans, |tile| {
            both_axes!(axes, |axis| {
                let (own, behind) = (axis.own, tile.shifted(-axis.along));
                friction.prefetch(tile, own);
                let old_share = step.old_share(friction.time(*tile, own));
                let theta = 1.0 - old_share;
                let (old_velocity, old_rise) = (tile.get(velocity[own]), tile.get(rise[own]));
                let (old_part, new_time) = (old_share * old_velocity, theta * length);
                let per_depth = 1.0 / (behind.get(depth) + tile.get(depth)).max(FILM);

                let deepening = (behind.get(change) + tile.get(change)) * per_depth * MIDDLE;
                let gravity = Gravity {
                    pull: new_time * (G * axis.per_length),
                    extra_weight: jump_at(*tile, axis, jump) * deepening.max(-0.5).min(1.0),
                    old_rise,
                    new_rise: old_rise + (tile.get(change) - behind.get(change)),
                    old_over_new: old_share / theta,
                };
                let driven = gravity.drive(tile.get(explicit[own]));

                let forward = theta.mul_add(driven, old_part).simd_gt(0.0);
                let energy = forward.select(behind.get(kinetic_energy), tile.get(kinetic_energy));
                let upwind = Upwind {
                    forward,
                    deepest,
                    rise: rise[own],
                    velocity_head: energy * (1.0 / G),
                };
                let section = terrain.section(tile, axis, upwind);
                let drag = match shallow {
                    Some(shallow) => shallow.drag(tile, axis, section.drag),
                    None => section.drag,
                };

                // Rain and sources arrive with no momentum: `−u R / h`.
                let dilution =
                    (behind.get(arriving) + tile.get(arriving)) * per_depth * (1.0 / length);
                let old = [
                    old_velocity,
                    cross_velocity(tile, axis, velocity, discharge),
                ];
                let mut resistance = Resistance::new(driven, new_time, drag, dilution, old);
                if chokes {
                    let free_discharge = (resistance.kept * driven).abs() * section.depth;
                    resistance.choke(free_discharge, section.critical);
                }

                let new_weight = theta * resistance.kept;
                let mean_velocity = new_weight.mul_add(driven, old_part);
                let by_slope = new_weight * gravity.drive_per_fall();
                let by_depth = (new_weight * driven).abs() * section.growth;
                let per_velocity = section.depth * (length * axis.per_length);
                tile.set(transfer[own], per_velocity * mean_velocity);
                tile.set(conductance[own], per_velocity * by_slope.max(by_depth));
                tile.set(face_depth[own], section.depth);
                tile.set(friction_rate[own], resistance.rate);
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
