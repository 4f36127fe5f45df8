//! The depths and speeds that bear on the next step.

use serde::{Deserialize, Serialize};

use crate::grid::{Cell, G, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Peak, hypot};

/// The flow Courant number where nothing but upwinding steadies the depths. The fastest faces lie
/// above the mean, and a front is held back once it passes 0.8.
const SUPERCRITICAL_COURANT: f32 = 0.55;
/// The factor on the time, `1 / (r Fr²)`, in which the surface slope evens out a kinematic wave.
const DIFFUSIVE_ALLOWANCE: f32 = 1.0;

/// How often something happens, 1/s, and the cell that weighs most in that.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Rate {
    pub value: f64,
    pub cell: Cell,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct FlowStatistics {
    pub wet_cells: f64,
    /// Over the wet cells, m.
    pub mean_depth: f64,
    /// The mean depth, weighted by volume, m.
    pub typical_depth: f64,
    /// The sum of `h √(g h)`: the scale of discharges, m²/s.
    pub wave_discharge: f64,
    /// The fastest crossing of a cell by a wave.
    pub wave: Rate,
    /// The crossing of cells by the current, and one over the longest stable step.
    ///
    /// Each is an eighth-power mean, weighted by discharge. It is near the largest value that holds
    /// for a real share of the flow, and a film or a single fast cell hardly moves it.
    pub current: Rate,
    pub fast_flow: Rate,
}

impl FlowStatistics {
    pub fn of(context: StepContext<'_>, last: Self) -> Self {
        let (axes, depth, deepest) = (
            context.grid.axes(),
            context.surface.depth.view(),
            context.terrain_view().deepest,
        );
        let (velocity, friction) = (
            views(&context.flow.centre_velocity),
            context.flow.friction(),
        );
        let per_length = axes[0].per_length.max(axes[1].per_length);
        // Eighth powers stay in range if they are taken of ratios to the last values.
        let units = [last.current, last.fast_flow].map(|rate| rate.value.clamp(1e-4, 1e4));
        let per_unit = units.map(|unit| (1.0 / unit) as f32);
        let totals: Totals<7, 3> = sweep!(context.grid.machine, context.spans, |tile, tally| {
            let (depth, deepest) = (tile.get(depth), tile.get(deepest));
            let (u, v) = (tile.get(velocity[0]), tile.get(velocity[1]));
            let (speed, celerity) = (hypot(u, v), (deepest * G).sqrt());
            let crossings = [u.abs() * axes[0].per_length, v.abs() * axes[1].per_length];
            let weight = depth * speed;

            // `Δt ≤ Courant / transport + (1/Fr² − ½) / r`, the last term in subcritical flow only.
            let mut friction_time = tile.splat(0.0);
            both_axes!(axes, |axis| {
                friction.prefetch(tile, axis.own);
                for face in [*tile, tile.shifted(axis.along)] {
                    friction_time = friction_time.max(friction.time(face, axis.own));
                }
            });
            let per_froude_squared = (deepest * G) / (speed * speed).max(1e-12);
            let margin = (per_froude_squared - 0.5).max(0.0).min(1e6);
            let diffusion_time = friction_time.min(1e9) * margin * DIFFUSIVE_ALLOWANCE;
            let allowance = margin.simd_gt(0.5).select(diffusion_time, tile.splat(0.0));
            let transport = crossings[0] + crossings[1];
            let fast_flow = transport / allowance.mul_add(transport, SUPERCRITICAL_COURANT);

            tally.sums[0] += depth.simd_gt(0.0).select(tile.splat(1.0), tile.splat(0.0));
            tally.sums[1] += depth;
            tally.sums[2] += depth * deepest;
            tally.sums[3] += depth * celerity;
            tally.sums[4] += weight;
            tally.raise(
                0,
                tile,
                (celerity + speed * (depth * 1e3).min(1.0)) * per_length,
            );
            for (at, rate) in [crossings[0].max(crossings[1]), fast_flow]
                .into_iter()
                .enumerate()
            {
                let ratio = (rate * per_unit[at]).max(1e-2).min(1e3);
                let fourth = (ratio * ratio) * (ratio * ratio);
                tally.sums[5 + at] += fourth * fourth * weight;
                tally.raise(1 + at, tile, fourth * fourth * weight);
            }
        });
        let [wet_cells, depths, squares, wave_discharge, weights, ..] = totals.sums;
        let ratio = |a: f64, b: f64| if b > 0.0 { a / b } else { 0.0 };
        let rate = |value: f64, peak: Peak| Rate {
            value: value.min(1e12),
            cell: peak.cell,
        };
        let mean = |at: usize| {
            rate(
                units[at] * ratio(totals.sums[5 + at], weights).powf(0.125),
                totals.peaks[1 + at],
            )
        };
        Self {
            wet_cells,
            mean_depth: ratio(depths, wet_cells),
            typical_depth: ratio(squares, depths),
            wave_discharge,
            wave: rate(totals.peaks[0].value, totals.peaks[0]),
            current: mean(0),
            fast_flow: mean(1),
        }
    }
}
