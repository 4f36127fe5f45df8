//! The new volumes, from the transfers.

use super::outflow_limit::OutflowLimit;
use crate::grid::{Budget, Exchanges, Grid, StepContext, WetSet};
use crate::lattice::prelude::*;
use crate::lattice::{Peak, TileFlags, Wide, narrow, widen};

/// How much the depths changed in a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Movement {
    /// The sum of the changes, m.
    pub total: f64,
    /// The same, with each weighted by its share of the cell's depth.
    pub abrupt: f64,
    /// Where that is largest.
    pub place: Peak,
    /// The largest new depth, m.
    pub deepest: f64,
}

pub(crate) struct Volumes {
    overdrawn: TileFlags,
    limit: OutflowLimit,
}

impl Volumes {
    pub fn new(grid: &Grid) -> Self {
        Self {
            overdrawn: TileFlags::new(grid.shape),
            limit: OutflowLimit::default(),
        }
    }

    /// Writes the new depths. Changes to depths far below `shallow`, m, do not count as abrupt.
    pub fn update(
        &mut self,
        (context, wet_set): (StepContext<'_>, &WetSet),
        (budget, exchanges): (&mut Budget, &mut Exchanges),
        shallow: f64,
        new_depth: &mut Plane<f64>,
    ) -> Movement {
        let (grid, terrain) = (context.grid, context.terrain_view());
        grid.exchange([&mut budget.transfer[1]], 1);
        let (stride, old, gain, new) = (
            grid.shape.stride as isize,
            context.flow.depth.view(),
            budget.gain.view(),
            new_depth.out(),
        );
        let [eastward, northward] = budget.transfer.each_ref().map(Plane::view);
        let (overdrawn, known, newly_wet) = (&self.overdrawn, wet_set.known(), &wet_set.newly_wet);
        let shallow = (shallow as f32).max(1e-12);
        let totals: Totals<2, 2> = sweep!(grid.machine, context.spans, |tile, tally| {
            let across_x = widen(tile.get(eastward)) - widen(tile.near(eastward, 1));
            let across_y = widen(tile.get(northward)) - widen(tile.near(northward, stride));
            let inside = widen(
                terrain
                    .is_inside(tile)
                    .select(tile.splat(1.0), tile.splat(0.0)),
            );
            let depth =
                ((tile.get_wide(old) + tile.get_wide(gain)) + (across_x + across_y)) * inside + 0.0;
            tile.set_wide(new, depth);
            let zero = Wide::splat(tile.simd, 0.0);
            overdrawn.set(tile.index, depth.simd_lt(zero).to_bitmask());
            newly_wet.set(
                tile.index,
                depth.simd_ne(zero).to_bitmask() & !known.get(tile.index),
            );

            // Rain that stays where it fell is no movement, and nor is rain that runs off steadily.
            let difference = narrow(depth - tile.get_wide(old));
            let moved = difference
                .abs()
                .min((difference - narrow(tile.get_wide(gain))).abs());
            let abrupt = moved * moved / (narrow(depth) - difference.min(0.0) + shallow);
            tally.sums[0] += moved;
            tally.sums[1] += abrupt;
            tally.raise(0, tile, abrupt);
            tally.raise(1, tile, narrow(depth));
        });
        self.limit
            .cover_overdrafts(context, &self.overdrawn, (budget, exchanges), new_depth);
        Movement {
            total: totals.sums[0],
            abrupt: totals.sums[1],
            place: totals.peaks[0],
            deepest: totals.peaks[1].value,
        }
    }
}
