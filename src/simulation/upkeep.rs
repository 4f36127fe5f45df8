//! What follows the flow from step to step: the wet set, the surface and the statistics.

use super::advance::context;
use super::statistics::FlowStatistics;
use super::{RunError, Simulation};
use crate::free_surface::FreeSurface;
use crate::grid::{Step, WetSet};
use crate::lattice::LANES;

/// Steps between looks at whether much of the wet set has dried.
const STEPS_BETWEEN_TRIMS: u64 = 200;

impl Simulation {
    /// Reads the step's rain and weather, and extends the wet set to wherever water comes in.
    pub(super) fn prepare(&mut self, step: Step) -> Result<(), RunError> {
        let rains = self.supply.prepare(&self.grid, &self.model, step);
        let rains = rains.map_err(|error| RunError::unreadable(step.start, error))?;
        if let Some(forces) = &mut self.momentum.body_forces {
            let read = forces.prepare(&self.grid, &self.model, step);
            read.map_err(|error| RunError::unreadable(step.start, error))?;
        }
        let mut grew = rains && self.wet_set.cover_terrain(&self.grid, &self.terrain);
        self.cell_list.clear();
        self.outlets
            .boundaries
            .wake(context!(self, step), |cell| self.cell_list.push(cell));
        grew |= self.wet_set.cover_inlets(&self.cell_list);
        if grew {
            self.free_surface.cover(&self.wet_set.spans);
        }
        if self.grid.machine.ranks.any(grew) {
            self.measure_surface();
        }
        Ok(())
    }

    /// Measures the present flow, which has lasted `elapsed` seconds since the last time.
    pub(super) fn take_stock(&mut self, elapsed: f64) {
        let context = context!(
            self,
            Step {
                start: self.progress.time,
                length: elapsed,
                theta: 1.0
            }
        );
        self.progress.control.statistics =
            FlowStatistics::of(context, self.progress.control.statistics);
        self.extremes.update(context, self.model.flood_depth);
        let [depths] = context.grid.machine.sum_runs(context.spans, |run| {
            let (tiles, _) = context.flow.depth.as_slice()[run.cells()].as_chunks::<LANES>();
            let lanes = tiles.iter().fold([0.0; LANES], |sums, tile| {
                std::array::from_fn(|lane| sums[lane] + tile[lane])
            });
            [lanes.iter().sum()]
        });
        self.progress.ledger.current = depths * self.grid.cell_area();
        if self.terrain.tables.is_some() {
            // Pixels may share the water of a cell in another rank's rows.
            self.grid.exchange(&mut self.flow.centre_velocity, 1);
            self.extremes.exchange(&self.grid);
        }
    }

    pub(super) fn measure_surface(&mut self) {
        self.surface.measure(
            &self.grid,
            &self.wet_set.spans,
            &mut self.terrain,
            &self.flow,
        );
    }

    /// Covers the rim of the cells that the last step wetted.
    pub(super) fn grow_wet_set(&mut self) {
        if (self.wet_set).grow(&self.grid, &self.flow.depth, &mut self.cell_list) {
            self.free_surface.cover(&self.wet_set.spans);
        }
    }

    /// Starts again from a smaller wet set once half of it has dried.
    pub(super) fn trim_wet_set(&mut self) {
        if !self.effort().steps.is_multiple_of(STEPS_BETWEEN_TRIMS) {
            return;
        }
        let mut covered = [(self.wet_set.spans.tiles() * LANES) as f64];
        self.grid.machine.ranks.sum(&mut covered);
        if self.model.infiltration.is_some()
            && self.progress.control.statistics.wet_cells < 0.5 * covered[0]
        {
            self.renew_wet_set();
        }
    }

    /// Finds the wet set afresh, and clears what the steps have left on the old one.
    pub(super) fn renew_wet_set(&mut self) {
        self.measure_surface();
        self.free_surface = FreeSurface::new(&self.grid, self.model.numerics);
        let wet_set = WetSet::around(&self.grid, &self.flow, &self.previous, self.outlets.cells());
        self.momentum.clear(&self.wet_set.spans, &wet_set.spans);
        self.wet_set = wet_set;
        self.free_surface.cover(&self.wet_set.spans);
        self.measure_surface();
    }
}
