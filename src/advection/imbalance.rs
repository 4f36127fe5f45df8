//! The imbalance of the forces at each face, at the start of the step.

use super::jumps::{JumpSensor, jump_at};
use super::kinetic::Faces;
use super::vortex::{self, Curl, Vorticity};
use super::{Momentum, conserving};
use crate::forcing::{Mixing, OldForces};
use crate::grid::{Axis, StepContext};
use crate::lattice::prelude::*;
use crate::model::{Advection, Closure};

/// `u·∇u` in its two forms.
#[derive(Clone, Copy)]
struct Inertia<'a> {
    kinetic_energy: View<'a, f32>,
    vortex_force: vortex::Force<'a>,
    conserving: conserving::Form<'a>,
    jump: View<'a, f32>,
}

impl Inertia<'_> {
    /// `(1 − jump) (∇K − u × ω) + jump · conserving form`, m/s².
    #[inline(always)]
    fn at<S: Simd>(self, tile: Tile<S>, axis: Axis, is_open: Mask<S>) -> Lanes<S> {
        let energy_rise =
            tile.get(self.kinetic_energy) - tile.near(self.kinetic_energy, -axis.along);
        let keeping_head = energy_rise * axis.per_length - self.vortex_force.at(*tile, axis);
        let jump = is_open.select(jump_at(*tile, axis, self.jump), tile.splat(0.0));
        if jump.simd_gt(0.0).all_false() {
            return keeping_head;
        }
        let keeping_momentum = self.conserving.advection(*tile, axis);
        keeping_head + jump * (keeping_momentum - keeping_head)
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
            let [velocity, discharge] = [carried, &context.flow.discharge].map(views);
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
            let sensor = JumpSensor::new(context, terrain, faces, self.numerics);
            let senses = self.numerics.has(Closure::Jumps);
            let (kinetic_energy, jump) = (self.kinetic_energy.out(), self.jump.out());
            let [relative, potential] = outs(room);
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
            let cells = [&mut self.kinetic_energy, &mut self.jump];
            (context.grid).exchange(cells.into_iter().chain(&mut *room), 2);
        }
        let [relative, potential] = views(room);
        Vorticity {
            relative,
            potential,
        }
    }

    /// `Δt R = Δt (viscosity − g ∂η/∂x − r u − u·∇u)`
    ///
    /// Writes that into `imbalance`, and its first term into `pushes`. Both are zero at a closed face.
    /// The plain scheme takes the other terms along its paths alone.
    pub(super) fn find_imbalance(
        &self,
        context: StepContext<'_>,
        carried: &[Plane<f32>; 2],
        mixing: Option<Mixing<'_>>,
        vorticity: Vorticity<'_>,
        imbalance: &mut [Plane<f32>; 2],
        pushes: &mut [Plane<f32>; 2],
    ) {
        let (axes, length) = (context.grid.axes(), context.step.length as f32);
        let (scheme, gravity_and_friction) = (self.numerics.advection, OldForces::new(context));
        let damps = self.numerics.has(Closure::EddyDamping);
        let inertia = Inertia {
            kinetic_energy: self.kinetic_energy.view(),
            vortex_force: vortex::Force::new(context, vorticity, damps),
            conserving: conserving::Form::new(context, carried),
            jump: self.jump.view(),
        };
        let (carried, [imbalance, pushes]) = (views(carried), [imbalance, pushes].map(outs));
        sweep!(context.grid.machine, context.spans, |tile| {
            tile.prefetch([vorticity.relative, vorticity.potential, inertia.jump]);
            both_axes!(axes, |axis| {
                gravity_and_friction.prefetch(tile, axis);
                let is_open = gravity_and_friction.friction.is_open(*tile, axis.own);
                let zero = tile.splat(0.0);
                let viscous = match mixing {
                    Some(mixing) if mixing.stated.is_some() => {
                        mixing.force(*tile, axis, carried[axis.own])
                    }
                    Some(mixing) => mixing.force_on_rotation(*tile, axis, vorticity.relative),
                    None => zero,
                };
                let mut force = viscous;
                if scheme != Advection::SemiLagrangian {
                    force += gravity_and_friction.at(*tile, axis);
                }
                if scheme == Advection::Hybrid {
                    force -= inertia.at(tile, axis, is_open);
                }
                tile.set(imbalance[axis.own], is_open.select(force * length, zero));
                tile.set(pushes[axis.own], is_open.select(viscous * length, zero));
            });
        });
    }
}
