//! All the ways in and out of a cell other than plain faces, as the solve sees them.

use crate::boundary::Boundaries;
use crate::forcing::Sources;
use crate::grid::{Budget, Cell, Exchanges, Scene};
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
    pub fn begin(&mut self, scene: Scene<'_>, budget: &mut Budget) {
        self.exchanges
            .items
            .iter_mut()
            .for_each(|exchange| exchange.volume = 0.0);
        self.sources.begin(scene, &mut self.exchanges);
        self.structures.begin(scene);
        self.exchanges.post(&mut budget.gain);
    }

    pub(super) fn assemble(&mut self, scene: Scene<'_>, budget: &mut Budget) {
        self.boundaries.assemble(scene, budget, &mut self.exchanges);
        self.structures.assemble(scene, budget);
    }

    pub(super) fn linearise(&mut self, scene: Scene<'_>, iteration: usize, budget: &mut Budget) {
        budget.clear_leaks();
        self.boundaries.add_leaks(scene, budget);
        self.sources.linearise(scene, budget, &mut self.exchanges);
        self.structures
            .linearise(scene, iteration, budget, &mut self.exchanges);
        self.exchanges.post(&mut budget.gain);
    }

    pub(super) fn correct(
        &mut self,
        scene: Scene<'_>,
        correction: &Plane<f32>,
        budget: &mut Budget,
    ) {
        self.boundaries.correct(scene, correction, budget);
        self.structures.correct(scene.grid, correction);
    }

    pub(super) fn finish(&mut self, scene: Scene<'_>, budget: &mut Budget) {
        self.boundaries.finish(scene.grid, budget);
        self.sources.finish(&mut self.exchanges);
        self.structures.finish(scene, budget, &mut self.exchanges);
        self.exchanges.post(&mut budget.gain);
    }
}
