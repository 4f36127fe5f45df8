//! The imbalance of the forces at each face, at the start of the step.

use super::jumps::{JumpSensor, jump_at};
use super::kinetic::Faces;
use super::vortex::{self, Curl, Vorticity};
use super::{Momentum, conserving};
use crate::forcing::Mixing;
use crate::grid::{Axis, FrictionView, G, StepContext};
use crate::lattice::prelude::*;
use crate::model::{Advection, Closure};

/// Gravity and friction at the start of the step.
#[derive(Clone, Copy)]
pub(super) struct OldForces<'a> {
    pub velocity: [View<'a, f32>; 2],
    pub friction: FrictionView<'a>,
    rise: [View<'a, f32>; 2],
}

impl<'a> OldForces<'a> {
    pub fn new(context: StepContext<'a>) -> Self {
        let [velocity, rise] = [&context.flow.velocity, &context.surface.rise]
            .map(|pair| pair.each_ref().map(Plane::view));
        Self {
            velocity,
            friction: context.flow.friction(),
            rise,
        }
    }

    /// `−g ∂η/∂x − r u`, m/s².
    #[inline(always)]
    pub fn at<S: Simd>(self, tile: Tile<S>, axis: Axis) -> Lanes<S> {
        self.friction.prefetch(tile, axis.own);
        let friction = self
            .friction
            .rate_times(*tile, axis.own, tile.get(self.velocity[axis.own]));
        -tile
            .get(self.rise[axis.own])
            .mul_add(G * axis.per_length, friction)
    }
}

impl Momentum {
    /// Finds each cell's kinetic energy and jumps, and each corner's vorticity, which it leaves in `room`.
    pub(super) fn measure<'a>(
        &mut self,
        context: StepContext<'_>,
        carried: &[Plane<f32>; 2],
        room: &'a mut [Plane<f32>; 2],
    ) -> Vorticity<'a> {
        if self.numerics.advection == Advection::Hybrid {
            let (axes, depth) = (context.grid.axes(), context.surface.depth.view());
            let [velocity, discharge] =
                [carried, &context.flow.discharge].map(|pair| pair.each_ref().map(Plane::view));
            let faces = Faces {
                velocity,
                discharge,
            };
            let terrain = context.terrain_view().with(self.numerics);
            let curl = Curl {
                faces,
                axes,
                terrain,
                is_subgrid: context.grid.is_subgrid,
            };
            let sensor =
                JumpSensor::new(context, terrain, faces, self.numerics.has(Closure::Corners));
            let senses = self.numerics.has(Closure::Jumps);
            let (kinetic_energy, jump) = (self.kinetic_energy.out(), self.jump.out());
            let [relative, potential] = room.each_mut().map(Plane::out);
            sweep!(context.grid.machine, context.spans, |tile| {
                tile.prefetch([velocity[0], velocity[1], discharge[0], discharge[1]]);
                let (depth, mut energy) = (tile.get(depth), tile.splat(0.0));
                both_axes!(axes, |axis| energy +=
                    faces.kinetic_energy(*tile, axis, depth));
                tile.set(kinetic_energy, energy);
                if senses {
                    tile.set(jump, sensor.at(*tile));
                }
                let vorticity = curl.at(*tile);
                tile.set(relative, vorticity[0]);
                tile.set(potential, vorticity[1]);
            });
            context.grid.exchange(
                [&mut self.kinetic_energy, &mut self.jump]
                    .into_iter()
                    .chain(&mut *room),
                2,
            );
        }
        Vorticity {
            relative: room[0].view(),
            potential: room[1].view(),
        }
    }

    /// Writes `Δt R` into `imbalance`, and the part of it that is viscosity into `rubbing`. Both are
    /// zero at a closed face. The plain scheme takes all other forces along its paths alone.
    pub(super) fn find_imbalance(
        &self,
        context: StepContext<'_>,
        carried: &[Plane<f32>; 2],
        mixing: Option<Mixing<'_>>,
        vorticity: Vorticity<'_>,
        imbalance: &mut [Plane<f32>; 2],
        rubbing: &mut [Plane<f32>; 2],
    ) {
        let (axes, length, scheme) = (
            context.grid.axes(),
            context.step.length as f32,
            self.numerics.advection,
        );
        let (old_forces, conserving) = (
            OldForces::new(context),
            conserving::Form::new(context, carried),
        );
        let friction = context.flow.friction();
        let vortex_force =
            vortex::Force::new(context, vorticity, self.numerics.has(Closure::EddyDamping));
        let (kinetic_energy, jump) = (self.kinetic_energy.view(), self.jump.view());
        let carried = carried.each_ref().map(Plane::view);
        let [imbalance, rubbing] = [imbalance, rubbing].map(|pair| pair.each_mut().map(Plane::out));
        sweep!(context.grid.machine, context.spans, |tile| {
            tile.prefetch([vorticity.relative, vorticity.potential, jump]);
            both_axes!(axes, |axis| {
                let (open, zero) = (friction.is_open(*tile, axis.own), tile.splat(0.0));
                let viscous = match mixing {
                    Some(mixing) if mixing.stated.is_some() => {
                        mixing.force(*tile, axis, carried[axis.own])
                    }
                    Some(mixing) => mixing.force_on_rotation(*tile, axis, vorticity.relative),
                    None => zero,
                };
                let mut force = viscous;
                if scheme != Advection::SemiLagrangian {
                    force += old_forces.at(tile, axis);
                }
                if scheme == Advection::Hybrid {
                    let energy_gradient = (tile.get(kinetic_energy)
                        - tile.near(kinetic_energy, -axis.along))
                        * axis.per_length;
                    let mut advection = energy_gradient - vortex_force.at(*tile, axis);
                    let weight = open.select(jump_at(*tile, axis, jump), zero);
                    if weight.simd_gt(0.0).any_true() {
                        advection += weight * (conserving.advection(*tile, axis) - advection);
                    }
                    force -= advection;
                }
                tile.set(imbalance[axis.own], open.select(force * length, zero));
                tile.set(rubbing[axis.own], open.select(viscous * length, zero));
            });
        });
    }
}
