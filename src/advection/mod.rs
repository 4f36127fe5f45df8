//! Carrying momentum with the flow.
//!
//! Each face's velocity changes by the imbalance of the forces on its water,
//!
//! `R = −u·∇u − g ∂η/∂x − r u + viscosity + wind + Coriolis`,
//!
//! which the current carries downstream during the step. `R` does not depend on the step, and a
//! steady flow is one in which it vanishes. So steady levels are the same at any step.
//!
//! The change is found twice: along each face's path, as in Casulli's semi-Lagrangian scheme, and
//! by an implicit upwind solve. The path's answer holds as far as the two agree.

mod bicubic;
mod conserving;
mod departure;
mod imbalance;
mod jumps;
mod kinetic;
mod passive;
mod paths;
mod upwind;
mod vortex;

pub(crate) use jumps::jump_at;
pub(crate) use passive::Current;

use crate::forcing::{BodyForces, EddyViscosity, ShallowFriction};
use crate::grid::{FILM, Grid, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Scratch, Spans};
use crate::model::{Advection, Closure, Model, Numerics};

/// The explicit part of each face's momentum equation,
/// `u = explicit − θ Δt (g ∂η/∂x + r u)`, whose other forces are those at the end of the step.
pub(crate) struct Momentum {
    numerics: Numerics,
    pub viscosity: Option<EddyViscosity>,
    pub body_forces: Option<BodyForces>,
    pub shallow_friction: Option<ShallowFriction>,
    /// `|u|² / 2` of each cell, m²/s².
    pub kinetic_energy: Plane<f32>,
    /// From 0 in a cell with smooth flow to 1 in one with a bore, a jump or a sudden change of section.
    pub jump: Plane<f32>,
}

impl Momentum {
    pub fn new(grid: &Grid, model: &Model, shallow_friction: Option<ShallowFriction>) -> Self {
        Self {
            numerics: model.numerics,
            viscosity: EddyViscosity::new(model),
            body_forces: BodyForces::new(model),
            shallow_friction,
            kinetic_energy: Plane::zeros(grid.shape),
            jump: Plane::zeros(grid.shape),
        }
    }

    /// Clears what a step reads from beyond its own tiles.
    pub fn clear(&mut self, spans: &Spans) {
        spans.fill(&mut self.kinetic_energy, 0.0);
        spans.fill(&mut self.jump, 0.0);
    }

    /// Takes the velocities of the open faces. A wall has none, so it adds no friction. But water
    /// that runs along a wall to a sharp corner does arrive with no speed across it, and that is
    /// what makes the current break away there.
    fn load(&self, context: StepContext<'_>, carried: &mut [Plane<f32>; 2]) {
        let (axes, terrain) = (context.grid.axes(), context.terrain_view());
        let (velocity, friction) = (
            context.flow.velocity.each_ref().map(Plane::view),
            context.flow.friction(),
        );
        let separates = self.numerics.has(Closure::Corners);
        let carried = carried.each_mut().map(Plane::out);
        sweep!(context.grid.machine, context.spans, |tile| {
            both_axes!(axes, |axis| {
                friction.prefetch(tile, axis.own);
                let mut counts = friction.is_open(*tile, axis.own);
                if separates {
                    let depth = tile
                        .near(terrain.deepest, -axis.along)
                        .max(tile.get(terrain.deepest));
                    counts |=
                        depth.simd_gt(FILM) & terrain.sharp_height(*tile, axis).simd_gt(depth);
                }
                let velocity = counts.select(tile.get(velocity[axis.own]), tile.splat(f32::NAN));
                tile.set(carried[axis.own], velocity);
            });
        });
    }

    /// Writes the `explicit` velocities. `courant` is the step's flow Courant number, and
    /// `add_inlets` writes the velocities of the open boundaries.
    pub fn advect(
        &mut self,
        context: StepContext<'_>,
        courant: f64,
        scratch: Scratch<'_>,
        add_inlets: impl FnOnce(&mut [Plane<f32>; 2]),
        explicit: &mut [Plane<f32>; 2],
    ) {
        let Scratch {
            single: viscosity,
            pairs: [pushes, first, second],
            pair_amid_nan: carried,
        } = scratch;
        self.load(context, carried);
        add_inlets(carried);
        context.grid.exchange(&mut *carried, 2);
        let mixing = (self.viscosity.as_mut()).map(|it| it.measure(context, carried, viscosity));
        let vorticity = self.measure(context, carried, first);
        self.find_imbalance(context, carried, mixing, vorticity, explicit, pushes);
        if let Some(forces) = &self.body_forces {
            forces.push(context, [&mut *explicit, &mut *pushes]);
        }
        self.load_paths(context, pushes, carried);
        let transport = upwind::Transport {
            context,
            mixing,
            jump: self.jump.view(),
            courant: (self.numerics.advection == Advection::Hybrid).then_some(courant),
        };
        transport.spread(explicit, [pushes, first], second);
        self.follow_paths(context, carried, explicit, &mut pushes[0]);
    }
}
