//! The new velocities, from the transfers.

use crate::grid::{Budget, FILM, Flow, Grid, Step, Surface, Terrain};
use crate::lattice::prelude::*;
use crate::lattice::{Peak, Spans};

/// Smaller speeds, m/s, are set to zero before they decay into numbers that are slow to compute.
const STILL: f32 = 1e-18;

/// How far the discharges are from changing steadily. Both are sums over the faces, m²/s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unsteadiness {
    pub discharge: f64,
    /// The second difference from step to step.
    pub curvature: f64,
    pub place: Peak,
}

/// A solved step, and the flow that it is to change.
pub(crate) struct VelocityUpdate<'a> {
    pub grid: &'a Grid,
    pub spans: &'a Spans,
    pub terrain: &'a Terrain,
    pub surface: &'a Surface,
    pub budget: &'a mut Budget,
    pub flow: &'a mut Flow,
}

impl VelocityUpdate<'_> {
    /// Finds each face's new `u` from its discharge in the step, `q = h [θ u + (1 − θ) u_old]`.
    /// The surface must still be that of the start of the step.
    pub fn at_faces(self, step: Step, previous_length: f64) -> Unsteadiness {
        let Self {
            grid, budget, flow, ..
        } = self;
        grid.exchange([&mut budget.change], 1);
        let (axes, change) = (grid.axes(), budget.change.view());
        let deepest = self.terrain.view(&self.surface.depth).deepest;
        let (length, per_time) = (step.length as f32, (1.0 / step.length) as f32);
        let per_interval = (2.0 / (step.length + previous_length)) as f32;
        let [transfer, face_depth, friction_rate] =
            [&budget.transfer, &budget.face_depth, &budget.friction_rate].map(views);
        let [velocity, friction_time] = [&mut flow.velocity, &mut flow.friction_time].map(outs);
        let [discharge, trend] = [&mut flow.discharge, &mut flow.discharge_trend].map(outs);
        let level_rate = flow.level_rate.out();
        let totals: Totals<2, 1> = sweep!(grid.machine, self.spans, |tile, tally| {
            let (zero, mut curvature) = (tile.splat(0.0), tile.splat(0.0));
            let rise = tile.get(change).max(-tile.get(deepest));
            tile.set(level_rate, rise * per_time);
            both_axes!(axes, |axis| {
                let (own, behind) = (axis.own, tile.shifted(-axis.along));
                let (depth, spacing) = (tile.get(face_depth[own]), 1.0 / axis.per_length);
                let new_discharge = tile.get(transfer[own]) * per_time;

                // A cell that ran dry held its outflow back, and that is no velocity to go on with.
                let left_upstream = new_discharge.simd_gt(0.0).select(
                    behind.get(deepest) + behind.get(change),
                    tile.get(deepest) + tile.get(change),
                );
                let is_open = depth.simd_gt(0.0) & left_upstream.simd_gt(0.0);

                let old_share = step.old_share(tile.held(friction_time[own]));
                let old_velocity = tile.held(velocity[own]);
                let new_part = (depth * old_share).mul_add(-old_velocity, new_discharge * spacing);
                let theta_depth = depth.mul_add(-old_share, depth);
                let new_velocity = new_part / theta_depth;
                let moves = is_open & new_velocity.abs().simd_gt(STILL);
                tile.set(velocity[own], moves.select(new_velocity, zero));
                let time = 1.0 / tile.get(friction_rate[own]).max(1.0 / Flow::NO_FRICTION);
                tile.set(friction_time[own], is_open.select(time, zero));

                let new_trend = (new_discharge - tile.held(discharge[own])) * per_interval;
                curvature += (new_trend - tile.held(trend[own])).abs() * (length * spacing);
                tally.sums[0] += new_discharge.abs() * spacing;
                tile.set(trend[own], new_trend);
                tile.set(discharge[own], new_discharge);
            });
            tally.sums[1] += curvature;
            tally.raise(0, tile, curvature);
        });
        Unsteadiness {
            discharge: totals.sums[0],
            curvature: totals.sums[1],
            place: totals.peaks[0],
        }
    }

    /// `u = Σ min(½, h_face / h) u_face` over a cell's two faces, with the new surface. That is their
    /// mean, but a far shallower face, such as a ledge that spills into a pool, counts by its discharge.
    pub fn at_centres(self) {
        let Self {
            grid, budget, flow, ..
        } = self;
        grid.exchange([&mut budget.face_depth[1]], 1);
        let (axes, depth) = (grid.axes(), self.surface.depth.view());
        let [velocity, face_depth] = [&flow.velocity, &budget.face_depth].map(views);
        let centre = outs(&mut flow.centre_velocity);
        sweep!(grid.machine, self.spans, |tile| {
            let is_wet = tile.get(depth).simd_gt(FILM);
            let per_depth = is_wet.select(1.0 / tile.get(depth), tile.splat(0.0));
            both_axes!(axes, |axis| {
                let mut mean = tile.splat(0.0);
                for face in [*tile, tile.shifted(axis.along)] {
                    let weight = (face.get(face_depth[axis.own]) * per_depth).min(0.5);
                    mean = weight.mul_add(face.get(velocity[axis.own]), mean);
                }
                tile.set(centre[axis.own], mean);
            });
        });
    }
}
