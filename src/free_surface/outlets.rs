//! All the ways in and out of a cell other than plain faces, as the solve sees them.

use crate::boundary::Boundaries;
use crate::forcing::Sources;
use crate::grid::{Budget, Cell, Exchanges, StepContext};
use crate::lattice::Plane;
use crate::structure::Structures;

pub(crate) struct Outlets {
    pub boundaries: Boundaries,
    pub sources: Sources,
    pub structures: Structures,
    pub exchanges: Exchanges,
}

impl Outlets {
    /// The cells in which water may appear, other than by a boundary.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.exchanges.cells().chain(self.structures.cells())
    }

    /// Leaves only rain, losses and sources in the gains: the water that arrives with no momentum.
    pub fn begin(&mut self, context: StepContext<'_>, budget: &mut Budget) {
        self.exchanges
            .items
            .iter_mut()
            .for_each(|exchange| exchange.volume = 0.0);
        self.sources.begin(context, &mut self.exchanges);
        self.structures.begin(context);
        self.exchanges.post(&mut budget.gain);
    }

    pub(super) fn assemble(&mut self, context: StepContext<'_>, budget: &mut Budget) {
        self.boundaries
            .assemble(context, budget, &mut self.exchanges);
        self.structures.assemble(context, budget);
    }

    pub(super) fn linearise(
        &mut self,
        context: StepContext<'_>,
        iteration: usize,
        budget: &mut Budget,
    ) {
        budget.clear_diagonal();
        self.boundaries.add_to_diagonal(context, budget);
        self.sources.linearise(context, budget, &mut self.exchanges);
        self.structures
            .linearise(context, iteration, budget, &mut self.exchanges);
        self.exchanges.post(&mut budget.gain);
    }

    pub(super) fn correct(
        &mut self,
        context: StepContext<'_>,
        correction: &Plane<f32>,
        budget: &mut Budget,
    ) {
        self.boundaries.correct(context, correction, budget);
        self.structures.correct(context.grid, correction);
    }

    pub(super) fn finish(&mut self, context: StepContext<'_>, budget: &mut Budget) {
        self.boundaries.finish(context.grid, budget);
        self.sources.finish(&mut self.exchanges);
        self.structures.finish(context, budget, &mut self.exchanges);
        self.exchanges.post(&mut budget.gain);
    }
}
