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

use crate::forcing::{BodyForces, EddyViscosity};
use crate::grid::{Budget, FILM, Grid, Scene};
use crate::lattice::Spans;
use crate::lattice::prelude::*;
use crate::model::{Advection, Closure, Model, Numerics};

/// The explicit part of each face's momentum equation,
/// `u = explicit − θ Δt (g ∂η/∂x + r u)`, whose other forces are those at the end of the step.
pub(crate) struct Momentum {
    numerics: Numerics,
    pub viscosity: Option<EddyViscosity>,
    body_forces: Option<BodyForces>,
    /// What the flow carries, m/s. NaN at a closed face, whose zero is no velocity. Once it has
    /// been advected, the assembly keeps each face's friction rate here.
    pub carried: [Plane<f32>; 2],
    /// `|u|² / 2` of each cell, m²/s².
    pub kinetic_energy: Plane<f32>,
    /// From 0 in a cell with smooth flow to 1 in one with a bore, a jump or a sudden change of section.
    pub jump: Plane<f32>,
}

impl Momentum {
    pub fn new(grid: &Grid, model: &Model) -> Self {
        Self {
            numerics: model.numerics,
            viscosity: EddyViscosity::new(model),
            body_forces: BodyForces::new(model),
            carried: [0, 1].map(|_| Plane::filled(grid.shape, f32::NAN)),
            kinetic_energy: Plane::zeros(grid.shape),
            jump: Plane::zeros(grid.shape),
        }
    }

    /// Clears what a step reads from beyond its own tiles.
    pub fn clear(&mut self, spans: &Spans) {
        for plane in &mut self.carried {
            spans.fill(plane, f32::NAN);
        }
        spans.fill(&mut self.kinetic_energy, 0.0);
        spans.fill(&mut self.jump, 0.0);
    }

    /// Takes the velocities of the open faces. A wall has none, so it adds no friction. But water
    /// that runs along a wall to a sharp corner does arrive with no speed across it, and that is
    /// what makes the current break away there.
    pub fn load(&mut self, scene: Scene<'_>) {
        let (axes, terrain) = (scene.grid.axes(), scene.terrain_view());
        let [velocity, lag] =
            [&scene.flow.velocity, &scene.flow.lag].map(|pair| pair.each_ref().map(Plane::view));
        let separates = self.numerics.has(Closure::Corners);
        let carried = self.carried.each_mut().map(Plane::out);
        sweep!(scene.grid.machine, scene.spans, |tile| {
            both_axes!(axes, |axis| {
                let mut counts = tile.get(lag[axis.own]).simd_gt(0.0);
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

    /// Writes the `explicit` velocities. `courant` is the step's flow Courant number. The planes of
    /// the `budget` that the assembly will fill serve as scratch until then.
    pub fn advect(
        &mut self,
        scene: Scene<'_>,
        courant: f64,
        budget: &mut Budget,
        explicit: &mut [Plane<f32>; 2],
    ) {
        let (viscosity, [scratch, first, second]) = budget.scratch();
        scene.grid.exchange(&mut self.carried, 2);
        let mixing =
            (self.viscosity.as_mut()).map(|it| it.measure(scene, &self.carried, viscosity));
        let vorticity = self.measure(scene, first);
        self.find_imbalance(scene, mixing, vorticity, explicit, scratch);
        if let Some(forces) = &self.body_forces {
            forces.push(scene, [&mut *explicit, &mut *scratch]);
        }
        self.load_paths(scene, scratch);
        let transport = upwind::Transport {
            scene,
            mixing,
            jump: self.jump.view(),
            courant: (self.numerics.advection == Advection::Hybrid).then_some(courant),
        };
        transport.spread(explicit, [scratch, first], second);
        self.follow_paths(scene, explicit, &mut scratch[0]);
    }
}
