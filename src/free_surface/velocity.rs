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

/// `surface` is still from the start of the step.
pub(crate) fn update_face_velocities(
    (grid, spans, terrain, surface): (&Grid, &Spans, &Terrain, &Surface),
    (step, previous_length): (Step, f64),
    budget: &mut Budget,
    flow: &mut Flow,
) -> Unsteadiness {
    grid.exchange([&mut budget.change], 1);
    let (axes, deepest, change) = (
        grid.axes(),
        terrain.view(&surface.depth).deepest,
        budget.change.view(),
    );
    let (length, per_time) = (step.length as f32, (1.0 / step.length) as f32);
    let per_interval = (2.0 / (step.length + previous_length)) as f32;
    let [transfer, face_depth, friction_rate] =
        [&budget.transfer, &budget.face_depth, &budget.friction_rate]
            .map(|pair| pair.each_ref().map(Plane::view));
    let [velocity, friction_time, discharge, trend] = [
        &mut flow.velocity,
        &mut flow.friction_time,
        &mut flow.discharge,
        &mut flow.discharge_trend,
    ]
    .map(|pair| pair.each_mut().map(Plane::out));
    let level_rate = flow.level_rate.out();
    let totals: Totals<2, 1> = sweep!(grid.machine, spans, |tile, tally| {
        let (zero, mut curvature) = (tile.splat(0.0), tile.splat(0.0));
        tile.set(
            level_rate,
            tile.get(change).max(-tile.get(deepest)) * per_time,
        );
        both_axes!(axes, |axis| {
            let (own, behind, spacing) =
                (axis.own, tile.shifted(-axis.along), 1.0 / axis.per_length);
            let (new_discharge, depth) = (
                tile.get(transfer[own]) * per_time,
                tile.get(face_depth[own]),
            );
            // A cell that ran dry held its outflow back, and that is no velocity to go on with.
            let left = new_discharge.simd_gt(0.0).select(
                behind.get(deepest) + behind.get(change),
                tile.get(deepest) + tile.get(change),
            );
            let open = depth.simd_gt(0.0) & left.simd_gt(0.0);
            let old_share = step.old_share(tile.held(friction_time[own]));
            let moved =
                (depth * old_share).mul_add(-tile.held(velocity[own]), new_discharge * spacing);
            let new_velocity = moved / depth.mul_add(-old_share, depth);
            tile.set(
                velocity[own],
                (open & new_velocity.abs().simd_gt(STILL)).select(new_velocity, zero),
            );
            tile.set(
                friction_time[own],
                open.select(
                    1.0 / tile.get(friction_rate[own]).max(1.0 / Flow::NO_FRICTION),
                    zero,
                ),
            );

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

/// The mean of each cell's two faces. A face far shallower than the cell, such as a ledge that
/// spills into a pool, counts by its discharge rather than its speed.
pub(crate) fn update_centre_velocities(
    (grid, spans, surface): (&Grid, &Spans, &Surface),
    face_depth: &mut [Plane<f32>; 2],
    flow: &mut Flow,
) {
    grid.exchange([&mut face_depth[1]], 1);
    let (axes, depth) = (grid.axes(), surface.depth.view());
    let [velocity, face_depth] =
        [&flow.velocity, &*face_depth].map(|pair| pair.each_ref().map(Plane::view));
    let centre = flow.centre_velocity.each_mut().map(Plane::out);
    sweep!(grid.machine, spans, |tile| {
        let per_depth = tile
            .get(depth)
            .simd_gt(FILM)
            .select(1.0 / tile.get(depth), tile.splat(0.0));
        both_axes!(axes, |axis| {
            let mut mean = tile.splat(0.0);
            for face in [*tile, tile.shifted(axis.along)] {
                mean = (face.get(face_depth[axis.own]) * per_depth)
                    .min(0.5)
                    .mul_add(face.get(velocity[axis.own]), mean);
            }
            tile.set(centre[axis.own], mean);
        });
    });
}
