//! Carrying momentum with the flow: semi-Lagrangian where it is smooth, and in a form that
//! conserves momentum at bores, jumps and fronts.

mod bicubic;
mod carried;
mod conserving;
mod departure;
mod passive;
mod resolution;

pub(crate) use passive::Current;

use crate::grid::{Axis, Grid, Scene};
use crate::lattice::Spans;
use crate::lattice::prelude::*;
use crate::model::{Advection, Numerics};
use departure::Tracer;

/// The weight of the conserving form below which it is not computed.
const NEGLIGIBLE: f32 = 1e-3;

/// Each face's momentum equation: `u = explicit − response · (g ∂η/∂x + friction)`, with the
/// forces at the new time. The planes for `explicit` are borrowed.
pub(crate) struct Momentum {
    numerics: Numerics,
    /// What the flow carries: the velocity with the old time's share of gravity and friction.
    /// NaN at a closed face, whose zero is not a velocity. Free for other use once advected.
    pub carried: [Plane<f32>; 2],
    /// How abrupt the flow is in each cell, from 0 to 1. Also free once advected.
    pub abruptness: Plane<f32>,
    /// The depth of each cell's water that loses its momentum in the step, m.
    pub stilled: Plane<f32>,
    /// The time for which the new forces act, s.
    pub response: [Plane<f32>; 2],
    /// The weight of the conserving form.
    pub blend: [Plane<f32>; 2],
}

impl Momentum {
    pub fn new(grid: &Grid, numerics: Numerics) -> Self {
        Self {
            numerics,

            carried: [0, 1].map(|_| Plane::filled(grid.shape, f32::NAN)),
            abruptness: Plane::zeros(grid.shape),
            stilled: Plane::zeros(grid.shape),
            response: grid.planes(),
            blend: grid.planes(),
        }
    }

    /// Clears what a step reads from beyond its own tiles.
    pub fn clear(&mut self, spans: &Spans) {
        self.carried
            .iter_mut()
            .for_each(|plane| spans.fill(plane, f32::NAN));
        spans.fill(&mut self.abruptness, 0.0);
        spans.fill(&mut self.stilled, 0.0);
    }

    /// Takes the carried field from each face's departure point, and blends in the conserving form.
    pub fn advect(
        &mut self,
        scene: Scene<'_>,
        viscosity: Option<&Plane<f32>>,
        explicit: &mut [Plane<f32>; 2],
    ) {
        let Scene {
            grid, flow, step, ..
        } = scene;

        grid.exchange(&mut self.carried, grid.shape.halo);
        grid.exchange([&mut self.abruptness, &mut self.stilled], 2);
        let resolution = resolution::Resolution::new(scene);
        let scheme = self.numerics.advection;
        let tracer = Tracer::for_step(scene, self.numerics.departure);
        let conserving = conserving::Form::new(scene, &self.carried, viscosity);
        let old_forces = carried::OldForces::new(scene);
        let (axes, abruptness) = (grid.axes(), self.abruptness.view());
        let [carried, velocity, lag] =
            [&self.carried, &flow.velocity, &flow.lag].map(|pair| pair.each_ref().map(Plane::view));
        let [explicit, response, blend] = [explicit, &mut self.response, &mut self.blend]
            .map(|pair| pair.each_mut().map(Plane::out));
        sweep!(grid.machine, scene.spans, |tile| {
            both_axes!(axes, |axis| {
                let (zero, own) = (tile.splat(0.0), tile.get(carried[axis.own]));
                let open = !own.is_nan();
                // A face that is about to get wet has the velocity of the water that comes to it.
                let (from_behind, from_ahead) = (
                    tile.near(velocity[axis.own], -axis.along),
                    tile.near(velocity[axis.own], axis.along),
                );
                let own = open.select(own, from_behind.max(0.0) + from_ahead.min(0.0));
                let (mut weight, mut narrowness) = (zero, zero);
                if scheme == Advection::Hybrid {
                    narrowness = conserving.narrowness(tile, axis);
                    weight = around(tile, axis, abruptness).max(narrowness);
                    weight = (open & weight.simd_gt(NEGLIGIBLE)).select(weight, zero);
                }
                let (mut value, mut inertia) = (own, tile.splat(1.0));
                let traced = open & weight.simd_lt(1.0);
                if scheme != Advection::None && traced.any_true() {
                    let point = tracer.trace_from_face(tile, axis, traced);
                    let found =
                        bicubic::interpolate::<_, true>(*tile, axis, carried[axis.own], point);
                    value = (traced & !found.is_nan()).select(found, own);
                }
                if weight.simd_gt(0.0).any_true() {
                    let (change, added_inertia) = conserving.advect(tile, axis);
                    let conserved =
                        added_inertia.mul_add(tile.get(velocity[axis.own]), own + change);
                    inertia = weight.mul_add(added_inertia, 1.0);
                    value = weight.mul_add(conserved - value, value) / inertia;
                }
                if let Some(resolution) = resolution {
                    let share = resolution.at(tile, axis, weight).max(narrowness);
                    let advected = value.mul_add(inertia, -own);
                    inertia = share.mul_add(inertia - 1.0, 1.0);
                    value = share.mul_add(advected, own) / inertia;
                }
                if scheme == Advection::SemiLagrangian {
                    value += old_forces.impulse(tile, axis);
                }
                let new_time = step.length as f32 - step.old_time(tile.get(lag[axis.own]));
                tile.set(explicit[axis.own], value);
                tile.set(response[axis.own], new_time / inertia);
                tile.set(blend[axis.own], weight);
            });
        });
    }
}

/// The largest value in the two cells on each side of a face.
#[inline(always)]
fn around<S: Simd>(tile: Tile<S>, axis: Axis, cells: View<'_, f32>) -> Lanes<S> {
    let behind = tile
        .near(cells, -2 * axis.along)
        .max(tile.near(cells, -axis.along));
    behind.max(tile.get(cells).max(tile.near(cells, axis.along)))
}
