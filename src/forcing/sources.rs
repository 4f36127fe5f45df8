//! Point sources, and sinks that take no more than gets to them.

use crate::grid::{Budget, Cell, Exchanges, Grid, Scene};
use crate::model::{GRAVITY, Series};

/// How much of its demand a sink gives up for each metre that its cell's level would fall below
/// the bed. So a pool is never asked for more than it has, and the system has a solution.
const GIVING_WAY: f64 = 30.0;

struct Source {
    cell: Cell,
    discharge: Series,
    exchange: usize,
    /// The depth that it would add in this step, m.
    demand: f64,
}

#[derive(Default)]
pub(crate) struct Sources {
    sources: Vec<Source>,
    samples: Vec<[f64; 1]>,
    has_sinks: bool,
}

impl Sources {
    pub fn add(&mut self, grid: &Grid, exchanges: &mut Exchanges, cell: Cell, discharge: Series) {
        self.has_sinks |= discharge.range().0 < 0.0;
        let exchange = exchanges.add(grid, [None, Some(cell)]);
        self.sources.push(Source {
            cell,
            discharge,
            exchange,
            demand: 0.0,
        });
    }

    /// The exchange of each source, in order.
    pub fn exchanges(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().map(|source| source.exchange)
    }

    pub fn begin(&mut self, scene: Scene<'_>, exchanges: &mut Exchanges) {
        let (step, area) = (scene.step, scene.grid.cell_area());
        if self.has_sinks {
            let read = |_: &Source, cell: usize| [most_drawn(scene, cell)];
            scene
                .grid
                .sample(&self.sources, |source| source.cell, read, &mut self.samples);
        }
        for (at, source) in self.sources.iter_mut().enumerate() {
            let most_drawn = self.samples.get(at).map_or(0.0, |sample| sample[0]);
            source.demand =
                (source.discharge.integral(step.start, step.end()) / area).max(-most_drawn);
            exchanges.items[source.exchange].volume = source.demand;
        }
    }

    /// Lets the sinks give way at the current levels.
    pub fn linearise(&mut self, scene: Scene<'_>, budget: &mut Budget, exchanges: &mut Exchanges) {
        if !self.has_sinks {
            return;
        }
        let read = |_: &Source, cell: usize| [scene.deepest(cell) + f64::from(budget.change[cell])];
        scene
            .grid
            .sample(&self.sources, |source| source.cell, read, &mut self.samples);
        for (source, &[depth]) in self
            .sources
            .iter()
            .zip(&self.samples)
            .filter(|s| s.0.demand < 0.0)
        {
            exchanges.items[source.exchange].volume = source.demand - GIVING_WAY * depth.min(0.0);
            if depth < 0.0 {
                budget.add_leak(scene.grid, source.cell, GIVING_WAY);
            }
        }
    }

    /// No sink may end up giving water.
    pub fn finish(&self, exchanges: &mut Exchanges) {
        for source in self.sources.iter().filter(|source| source.demand < 0.0) {
            let volume = &mut exchanges.items[source.exchange].volume;
            *volume = volume.min(0.0);
        }
    }
}

/// A bound on the depth that a cell can yield in the step: its own, and critical flow from the
/// deepest water around it through all four faces.
fn most_drawn(scene: Scene<'_>, cell: usize) -> f64 {
    let inflow = scene.grid.axes().map(|axis| {
        let around = [-axis.along, 0, axis.along]
            .map(|offset| scene.deepest(cell.wrapping_add_signed(offset)));
        let deepest = around.into_iter().fold(0.0, f64::max);
        2.0 * deepest * (GRAVITY * deepest).sqrt() * f64::from(axis.per_length)
    });
    scene.flow.depth[cell] + scene.step.length * (inflow[0] + inflow[1])
}
