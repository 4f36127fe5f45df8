//! Weirs, gates, culverts, bridges and pumps, solved together with the free surface.
//!
//! A structure is laid on the grid as passages: one for each face of its line, or for each lane
//! between its mouths. In each Newton iteration, every passage first finds the flow that meets its
//! law, as a complementarity problem where the flow has bounds, supposing that the levels at its
//! ends yield to it locally. The law is linearised there and joins the global system. At convergence
//! the supposed response has dropped out, and laws and continuity hold together at the new time.
//!
//! Every rank holds all passages, and computes the same flows from the same samples.

mod bridge;
mod ends;
mod joint;
mod law;
mod local;
mod memory;
mod operation;
mod passage;
mod performance;
mod place;
mod pools;
mod step;
mod transect;

use std::ops::Range;

pub(crate) use law::Control;
pub(crate) use memory::Memory;
pub(crate) use performance::Performance;
pub(crate) use transect::Transect;

use crate::grid::{Cell, Grid};
use crate::model::{Numerics, Point, Structure, StructureKind};
use crate::solvers::Status;
use crate::solvers::stencil::Link;
use bridge::Deck;
use ends::{Ends, Jet, Way};
use passage::Passage;

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub iterations: u64,
    pub fallbacks: u64,
}

/// A structure on the grid.
struct Placed {
    kind: StructureKind,
    passages: Range<usize>,
    /// Where along its levee each breach is centred, m.
    breach_centres: Vec<f64>,
    /// The node of the gauge that it follows, and the ground there.
    gauge: Option<(usize, f64)>,
    deck: Option<Deck>,
}

pub(crate) struct Structures {
    placed: Vec<Placed>,
    numerics: Numerics,
    passages: Vec<Passage>,
    /// Of all passages, and of those through bridges.
    ways: Vec<Way>,
    open_ways: Vec<Way>,
    /// The passages that are solved as one complementarity problem. The others have no bounds and
    /// are solved alone.
    groups: Vec<Vec<usize>>,
    ends: Ends,
    /// For each node.
    jets: Vec<Jet>,
    pub memory: Memory,
    pub counts: Counts,
    /// Why no flow was found for a passage in this step, and which it was.
    failure: Option<(Status, usize)>,
}

impl Structures {
    /// Gives a gate another series of openings.
    pub fn restate(&mut self, number: usize, structure: &Structure) {
        self.placed[number].kind = structure.kind.clone();
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.ends.cells()
    }

    pub fn links(&self) -> &[Link] {
        &self.ends.links
    }

    /// Whether [`Self::linearise`] changes conductances of faces.
    pub fn has_faces(&self) -> bool {
        self.ways.iter().any(|way| way.face().is_some())
    }

    /// How many passages do not yet carry the flow that their law gives.
    pub fn unsettled(&self) -> usize {
        let solutions = self.passages.iter().map(|passage| &passage.solution);
        solutions.filter(|it| it.offered != it.flow).count()
    }

    /// Why and where a solver and its fallback both failed in this step, which is then worthless.
    pub fn failure(&self) -> Option<(Status, Cell)> {
        let (status, passage) = self.failure?;
        Some((status, self.ends.cells_of(self.ways[passage])[0]))
    }

    /// The exchanges of the pumps that discharge outside the model.
    pub fn outfalls(&self) -> impl Iterator<Item = usize> {
        let outfalls = self.ways.iter().filter(|way| way.leaves_model());
        outfalls.filter_map(|way| way.exchange())
    }

    /// Each structure's discharge in the last step, m³/s.
    pub fn discharges(&self) -> Vec<f64> {
        let total = |placed: &Placed| {
            let flow = |at: usize| self.passages[at].sign * self.memory.flows[at];
            (placed.passages.clone()).fold(0.0, |sum, at| sum + flow(at))
        };
        self.placed.iter().map(total).collect()
    }

    /// The passages that join two cells across no face, each with its number for [`Self::flow`].
    pub fn pipes(&self) -> impl Iterator<Item = (usize, [Cell; 2])> {
        let ways = self.ways.iter().enumerate();
        ways.filter(|(_, way)| way.face().is_none() && !way.leaves_model())
            .map(|(number, way)| (number, self.ends.cells_of(*way)))
    }

    /// Through a passage in the last step, m³/s.
    pub fn flow(&self, passage: usize) -> f64 {
        self.memory.flows[passage]
    }

    /// Each structure's faces, and the lines between the cells that it joins.
    pub fn snapped(&self, grid: &Grid) -> Vec<Vec<[Point; 2]>> {
        let lines = |placed: &Placed| {
            let ways = &self.ways[placed.passages.clone()];
            let mut lines = Vec::from_iter(ways.iter().map(|way| self.ends.on_map(grid, *way)));
            // A breach may share its faces with the levee.
            let mut seen = std::collections::HashSet::new();
            lines.retain(|line| seen.insert(line.map(|end| end.map(f64::to_bits))));
            lines
        };
        self.placed.iter().map(lines).collect()
    }
}
