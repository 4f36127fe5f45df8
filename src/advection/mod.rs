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
mod drift;
mod imbalance;
mod jumps;
mod kinetic;
mod passive;
mod paths;
#[cfg(test)]
mod tests;
mod upwind;
mod vortex;

pub(crate) use jumps::jump_at;
pub(crate) use passive::Current;

use crate::forcing::{BodyForces, EddyViscosity, ShallowFriction};
use crate::grid::{Grid, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Peak, Scratch, Spans};
use crate::model::{Advection, Closure, Model, Numerics};

/// The explicit part of each face's momentum equation,
/// `u = explicit − θ Δt (g ∂η/∂x + r u)`, whose other forces are those at the end of the step.
pub(crate) struct Momentum {
    numerics: Numerics,
    viscosity: Option<EddyViscosity>,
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

    /// The longest step that suits a stated viscosity, s, and the cell that sets it.
    pub fn longest_viscous_step(&self) -> Option<Peak> {
        self.viscosity.as_ref()?.longest_step()
    }

    /// Clears the tiles that a `new` wet set has given up, since a step reads beyond its own.
    pub fn clear(&mut self, old: &Spans, new: &Spans) {
        for (row, columns) in old.runs() {
            for column in columns.filter(|&column| !new.covers([column, row])) {
                let cell = old.shape().index(column, row);
                (self.kinetic_energy[cell], self.jump[cell]) = (0.0, 0.0);
            }
        }
    }

    /// Writes the `explicit` velocities. `courant` is the step's flow Courant number, and
    /// `add_inlets` writes the velocities of the open boundaries. `add_jets` adds to `Δt R`.
    pub fn advect(
        &mut self,
        context: StepContext<'_>,
        courant: f64,
        scratch: Scratch<'_>,
        add_inlets: impl FnOnce(&mut [Plane<f32>; 2]),
        add_jets: impl FnOnce(&mut [Plane<f32>; 2]),
        explicit: &mut [Plane<f32>; 2],
    ) {
        let (carried, viscosity) = (scratch.pair_amid_nan, scratch.single);
        self.load(context, carried);
        add_inlets(carried);
        context.grid.exchange(&mut *carried, 2);
        let mixing = (self.viscosity.as_mut()).map(|it| it.measure(context, carried, viscosity));

        let [pushes, corners, changes] = scratch.pairs;
        let imbalance = explicit;
        let vorticity = self.measure(context, carried, corners);
        self.find_imbalance(context, carried, mixing, vorticity, imbalance, pushes);
        add_jets(imbalance);
        if let Some(forces) = &self.body_forces {
            forces.push(context, [&mut *imbalance, &mut *pushes]);
        }
        let departing = self.load_paths(context, pushes, carried);

        let (weights, impulse) = ([pushes, corners], imbalance);
        let transport = upwind::Transport {
            context,
            mixing,
            jump: self.jump.view(),
            courant: (self.numerics.advection == Advection::Hybrid).then_some(courant),
        };
        transport.spread(impulse, weights, changes);

        let [drift, _] = changes;
        self.follow_paths(context, departing, impulse, drift);
    }

    /// Writes the velocities that the flow carries, with NaN at a closed face. A wall has none, so
    /// it adds no friction. But water that runs along a wall to a sharp corner does arrive with no
    /// speed across it, and that is what makes the current break away there.
    fn load(&self, context: StepContext<'_>, carried: &mut [Plane<f32>; 2]) {
        let (axes, terrain) = (context.grid.axes(), context.terrain_view());
        let (velocity, friction) = (views(&context.flow.velocity), context.flow.friction());
        let (separates, carried) = (self.numerics.has(Closure::Corners), outs(carried));
        sweep!(context.grid.machine, context.spans, |tile| {
            both_axes!(axes, |axis| {
                friction.prefetch(tile, axis.own);
                let mut counts = friction.is_open(*tile, axis.own);
                if separates {
                    let depth =
                        (tile.near(terrain.deepest, -axis.along)).max(tile.get(terrain.deepest));
                    counts |= jumps::stands_out(terrain.sharp_height(*tile, axis), depth);
                }
                let velocity = counts.select(tile.get(velocity[axis.own]), tile.splat(f32::NAN));
                tile.set(carried[axis.own], velocity);
            });
        });
    }
}
