//! Carrying momentum with the flow: semi-Lagrangian where it is smooth, and in a form that
//! conserves momentum at bores, jumps and fronts.

mod bicubic;
mod carried;
mod conserving;
mod corner;
mod departure;
mod passive;
mod uneven;

pub(crate) use passive::Current;

use crate::grid::{Axis, Grid, Scene};
use crate::lattice::Spans;
use crate::lattice::prelude::*;
use crate::model::{Advection, Numerics};
use bicubic::Patch;
use departure::Tracer;
use uneven::Uneven;

/// The weight of the conserving form below which it is not computed.
const NEGLIGIBLE: f32 = 1e-3;

/// Each face's momentum equation: `u = explicit − response · (g ∂η/∂x + friction)`, with the
/// forces at the new time. The planes for `explicit` are borrowed.
pub(crate) struct Momentum {
    numerics: Numerics,
    /// What the flow carries: the velocity with the old time's share of gravity and friction.
    /// NaN at a closed face, whose zero is a velocity only at a sharp corner. Free for other use once advected.
    pub carried: [Plane<f32>; 2],
    /// How abrupt the flow is in each cell, from 0 to 1. Also free once advected.
    pub abruptness: Plane<f32>,
    /// The depth of each cell's water that loses its momentum in the step, m.
    pub stilled: Plane<f32>,
    /// The time for which the new forces act, s.
    pub response: [Plane<f32>; 2],
    /// The weight of the conserving form.
    pub blend: [Plane<f32>; 2],
    /// Only subgrid terrain needs these.
    face_depth: Option<[Plane<f32>; 2]>,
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
            face_depth: None,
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
        let uneven = Uneven::new(scene, &mut self.face_depth);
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
            let zero = tile.splat(0.0);
            let (mut weights, mut traced) = ([zero; 2], [zero.is_nan(); 2]);
            both_axes!(axes, |axis| {
                let open = !tile.get(carried[axis.own]).is_nan();
                if scheme == Advection::Hybrid {
                    let mut weight = around(tile, axis, abruptness);
                    if let Some(uneven) = uneven {
                        weight *= uneven.shows_jumps(tile, axis);
                    }
                    weight = weight.max(conserving.narrowness(tile, axis));
                    weights[axis.own] = (open & weight.simd_gt(NEGLIGIBLE)).select(weight, zero);
                }
                if scheme != Advection::None {
                    traced[axis.own] = open & weights[axis.own].simd_lt(1.0);
                }
            });
            let mut points = [[zero; 2]; 2];
            if (traced[0] | traced[1]).any_true() {
                points = tracer.trace_from_faces(tile, traced);
            }
            both_axes!(axes, |axis| {
                let (own, weight, traced) = (
                    tile.get(carried[axis.own]),
                    weights[axis.own],
                    traced[axis.own],
                );
                // A face that is about to get wet has the velocity of the water that comes to it.
                let (from_behind, from_ahead) = (
                    tile.near(velocity[axis.own], -axis.along),
                    tile.near(velocity[axis.own], axis.along),
                );
                let own = own
                    .is_nan()
                    .select(from_behind.max(0.0) + from_ahead.min(0.0), own);
                let (mut value, mut inertia) = (own, tile.splat(1.0));
                if traced.any_true() {
                    let patch = Patch::around(*tile, axis, points[axis.own]);
                    let mut nodes = patch.nodes(carried[axis.own]);
                    if let Some(uneven) = uneven {
                        nodes = uneven.felt((tile, axis, patch), own, nodes);
                    }
                    let found = patch.interpolate::<true>(nodes);
                    value = (traced & !found.is_nan()).select(found, own);
                }
                if weight.simd_gt(0.0).any_true() {
                    let (change, added_inertia) = conserving.advect(tile, axis);
                    let conserved =
                        added_inertia.mul_add(tile.get(velocity[axis.own]), own + change);
                    inertia = weight.mul_add(added_inertia, 1.0);
                    value = weight.mul_add(conserved - value, value) / inertia;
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
