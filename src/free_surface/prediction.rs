//! Keeping the first pass's levels plausible on subgrid terrain.

use crate::grid::{Budget, StepContext};

/// A rise of up to this share of the depth hardly changes a cell's wet area.
const MILD_RISE: f64 = 0.25;

/// One Newton iteration piles all of a cell's inflow on its present wet area, which may be one
/// pixel. Face depths from such a level would empty the cell in a jet. So no level stays above
/// that which the inflow really gives.
pub(super) fn spread_inflows(context: StepContext<'_>, budget: &mut Budget) {
    let Some(tables) = &context.terrain.tables else {
        return;
    };
    context.grid.exchange([&mut budget.transfer[1]], 1);
    let ([eastward, northward], gain) = (&budget.transfer, &budget.gain);
    let (change, depth, stride) = (
        budget.change.out(),
        &context.flow.depth,
        context.grid.shape.stride,
    );
    context.grid.machine.sum_runs(context.spans, |run| {
        for cell in run.cells() {
            let (rise, deepest) = (
                f64::from(run.held(change, cell)),
                f64::from(tables.deepest()[cell]),
            );
            if rise > MILD_RISE * deepest {
                let across = (eastward[cell] - eastward[cell + 1])
                    + (northward[cell] - northward[cell + stride]);
                let filled = (depth[cell] + gain[cell] + f64::from(across)).max(0.0);
                let most = tables.depth_over_floor(cell, filled) - deepest;
                run.set(change, cell, rise.min(most.max(MILD_RISE * deepest)) as f32);
            }
        }
        []
    });
}
