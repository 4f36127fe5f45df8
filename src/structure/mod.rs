//! Weirs, gates, culverts and pumps, solved together with the free surface.
//!
//! In each of its Newton iterations, every passage first finds the flow that meets its law, as a
//! complementarity problem where the flow has bounds, supposing that the levels at its ends yield
//! to it locally. The law is linearised there and joins the global system. At convergence the
//! supposed response has dropped out, and laws and continuity hold together at the new time.
//!
//! Every rank holds all passages, and computes the same flows from the same samples.

mod course;
mod law;
mod local;
mod place;

use serde::{Deserialize, Serialize};

use crate::grid::{Budget, Cell, Exchanges, Face, Grid, StepContext};
use crate::lattice::Plane;
use crate::model::{BreachTrigger, Structure, StructureKind, StructureSolver};
use crate::solvers::stencil::Link;
use law::Law;
use local::Linearised;

/// How far a cell's level yields to a flow, as a multiple of one over its diagonal in the system.
/// Its neighbours yield too, so that is well above 1; too little lets bounded flows cycle.
const YIELD: f64 = 4.0;

#[derive(Clone, Copy)]
enum Route {
    /// Across a face, whose axis points to the right of the line if `sign` is positive.
    Face {
        face: Face,
        sign: f64,
        chainage: [f64; 2],
    },
    Exchange(usize),
}

/// One way for water from one cell to another, or out of the model.
struct Passage {
    structure: usize,
    route: Route,
    from: Cell,
    to: Option<Cell>,
    /// The lowest ground of the two cells, m.
    floors: [f64; 2],
    law: Law,
    /// The best guess at the two new levels, m, and how far they yield to a flow, m per m³/s.
    levels: [f64; 2],
    yields: [f64; 2],
    solution: Linearised,
}

/// What the structures remember from step to step.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Memory {
    /// Through each passage, m³/s.
    flows: Vec<f64>,
    /// When each structure's breach began, s.
    breached: Vec<Option<f64>>,
}

impl Memory {
    pub fn take_flows(&mut self, other: &Self) {
        self.flows.clone_from(&other.flows);
    }

    pub fn breach_starts(&self) -> &[Option<f64>] {
        &self.breached
    }

    pub fn fits(&self, other: &Self) -> bool {
        self.flows.len() == other.flows.len() && self.breached.len() == other.breached.len()
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counts {
    pub iterations: u64,
    pub fallbacks: u64,
}

pub(crate) struct Structures {
    stated: Vec<Structure>,
    solver: StructureSolver,
    passages: Vec<Passage>,
    /// Both ends of each passage; one that leads outside repeats its start.
    ends: Vec<Cell>,
    /// Where along its levee each breach is centred, m.
    breach_chainage: Vec<f64>,
    pub memory: Memory,
    pub counts: Counts,
    pub links: Vec<Link>,
    samples: Vec<[f64; 2]>,
}

impl Structures {
    /// Gives a gate another series of openings.
    pub fn restate(&mut self, number: usize, structure: &Structure) {
        self.stated[number] = structure.clone();
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.ends.iter().copied()
    }

    /// Whether [`Self::linearise`] changes conductances of faces.
    pub fn has_faces(&self) -> bool {
        self.passages
            .iter()
            .any(|passage| matches!(passage.route, Route::Face { .. }))
    }

    /// How many passages do not yet carry the flow that their law gives.
    pub fn unsettled(&self) -> usize {
        self.passages
            .iter()
            .filter(|passage| passage.solution.offered != passage.solution.flow)
            .count()
    }

    /// The exchanges of the pumps that discharge outside the model.
    pub fn outfalls(&self) -> impl Iterator<Item = usize> {
        self.passages
            .iter()
            .filter_map(|passage| match passage.route {
                Route::Exchange(exchange) if passage.to.is_none() => Some(exchange),
                _ => None,
            })
    }

    /// Each structure's discharge in the last step, m³/s.
    pub fn discharges(&self) -> Vec<f64> {
        let mut discharges = vec![0.0; self.stated.len()];
        for (passage, flow) in self.passages.iter().zip(&self.memory.flows) {
            discharges[passage.structure] += match passage.route {
                Route::Face { sign, .. } => sign * flow,
                Route::Exchange(_) => *flow,
            };
        }
        discharges
    }

    /// Sets the openings for a step, and starts from the last one's flows.
    pub fn begin(&mut self, context: StepContext<'_>) {
        for (passage, &flow) in self.passages.iter_mut().zip(&self.memory.flows) {
            passage.solution = Linearised::steady(flow);
            let (kind, number) = (&self.stated[passage.structure].kind, passage.structure);
            if let Route::Face { chainage, .. } = passage.route {
                let breach = (self.memory.breached[number], self.breach_chainage[number]);
                passage.law.open(kind, context.step.end(), breach, chainage);
            }
        }
    }

    /// Takes the levels and their stiffness from a freshly assembled system.
    pub fn assemble(&mut self, context: StepContext<'_>, budget: &Budget) {
        let read = |_: &Cell, cell: usize| {
            let conductances = context.grid.axes().map(|axis| {
                let plane = &budget.conductance[axis.own];
                f64::from(plane[cell] + plane[cell.wrapping_add_signed(axis.along)])
            });
            let diagonal = context.terrain.shares(cell).1 + conductances[0] + conductances[1];
            [
                context.level(cell) + f64::from(budget.change[cell]),
                YIELD * context.depth_per_discharge() / diagonal,
            ]
        };
        context
            .grid
            .sample(&self.ends, |&cell| cell, read, &mut self.samples);
        for (passage, ends) in self.passages.iter_mut().zip(self.samples.chunks(2)) {
            passage.levels = [ends[0][0], ends[1][0]];
            passage.yields = [ends[0][1], ends[1][1]];
        }
    }

    /// Solves each passage at the current levels, and puts its linearised law into the system.
    /// `iteration` counts the earlier ones in this pass.
    pub fn linearise(
        &mut self,
        context: StepContext<'_>,
        iteration: usize,
        budget: &mut Budget,
        exchanges: &mut Exchanges,
    ) {
        // Caution grows if the iteration does not settle.
        let caution = 2_f64.powi(iteration.saturating_sub(5) as i32).min(64.0);
        for passage in &mut self.passages {
            let yields = passage.yields.map(|value| value * caution);
            let local = local::Local {
                law: &passage.law,
                floors: passage.floors,
                levels: passage.levels,
                yields,
                expected: passage.solution.offered,
            };
            passage.solution = local.solve(self.solver, &mut self.counts);
        }
        self.post(context, |solution| solution.offered, budget, exchanges);
        self.links.clear();
        for passage in &self.passages {
            // The system is symmetric: what one end feels more than the other goes on its diagonal.
            let slopes = passage
                .solution
                .slopes
                .map(|slope| slope * context.depth_per_discharge());
            let shared = slopes[0].min(slopes[1]);
            let mut diagonal = slopes.map(|slope| slope - shared);
            match (passage.route, passage.to) {
                (Route::Face { face, .. }, _) => {
                    if let Some(index) = context.grid.owned(face.cell) {
                        budget.conductance[face.axis][index] += shared as f32;
                    }
                }
                (Route::Exchange(_), Some(to)) if shared > 0.0 => {
                    self.links.push(Link {
                        ends: [passage.from, to],
                        conductance: shared as f32,
                    });
                    diagonal = diagonal.map(|entry| entry + 2.0 * shared);
                }
                (Route::Exchange(_), _) => {}
            }
            budget.add_to_diagonal(context.grid, passage.from, diagonal[0]);
            budget.add_to_diagonal(
                context.grid,
                passage.to.unwrap_or(passage.from),
                diagonal[1],
            );
        }
    }

    /// Follows a correction of the levels.
    pub fn correct(&mut self, grid: &Grid, correction: &Plane<f32>) {
        grid.sample(
            &self.ends,
            |&cell| cell,
            |_, cell| [correction[cell].into(), 0.0],
            &mut self.samples,
        );
        for (passage, ends) in self.passages.iter_mut().zip(self.samples.chunks(2)) {
            let (rises, solution) = ([ends[0][0], ends[1][0]], &mut passage.solution);
            passage.levels = [passage.levels[0] + rises[0], passage.levels[1] + rises[1]];
            solution.offered += solution.slopes[0] * rises[0] - solution.slopes[1] * rises[1];
        }
    }

    /// Moves the flows that meet the laws and their bounds exactly.
    pub fn finish(&self, context: StepContext<'_>, budget: &mut Budget, exchanges: &mut Exchanges) {
        self.post(context, |solution| solution.flow, budget, exchanges);
    }

    fn post(
        &self,
        context: StepContext<'_>,
        flow: impl Fn(&Linearised) -> f64,
        budget: &mut Budget,
        exchanges: &mut Exchanges,
    ) {
        let owned_face = |passage: &Passage| match passage.route {
            Route::Face { face, .. } => context
                .grid
                .owned(face.cell)
                .map(|index| (face.axis, index)),
            Route::Exchange(_) => None,
        };
        // A gate and the levee around it may share a face.
        for (axis, index) in self.passages.iter().filter_map(owned_face) {
            (
                budget.transfer[axis][index],
                budget.conductance[axis][index],
            ) = (0.0, 0.0);
        }
        for passage in &self.passages {
            let volume = flow(&passage.solution) * context.depth_per_discharge();
            if let Route::Exchange(exchange) = passage.route {
                exchanges.items[exchange].volume = volume;
            } else if let Some((axis, index)) = owned_face(passage) {
                budget.transfer[axis][index] += volume as f32;
            }
        }
    }

    /// Remembers the flows as they were really moved, and opens the breaches that are due.
    pub fn accept(&mut self, context: StepContext<'_>, budget: &Budget, exchanges: &Exchanges) {
        let read = |passage: &Passage, index: usize| match passage.route {
            Route::Face { face, .. } => [budget.transfer[face.axis][index].into(), 0.0],
            Route::Exchange(_) => [0.0; 2],
        };
        context.grid.sample(
            &self.passages,
            |passage| passage.to.unwrap_or(passage.from),
            read,
            &mut self.samples,
        );
        for (at, passage) in self.passages.iter().enumerate() {
            let wanted = passage.solution.flow;
            self.memory.flows[at] = match passage.route {
                Route::Exchange(exchange) => {
                    exchanges.items[exchange].volume / context.depth_per_discharge()
                }
                Route::Face { .. } => wanted
                    .abs()
                    .min(self.samples[at][0].abs() / context.depth_per_discharge())
                    .copysign(wanted),
            };
            let number = passage.structure;
            if let (
                StructureKind::Weir {
                    breach: Some(breach),
                    ..
                },
                Route::Face { chainage, .. },
            ) = (&self.stated[number].kind, passage.route)
                && let BreachTrigger::Level(trigger) = breach.trigger
                && (chainage[0]..=chainage[1]).contains(&self.breach_chainage[number])
                && (0..2).any(|end| {
                    passage.levels[end] >= trigger
                        && passage.levels[end] > passage.floors[end] + law::DRY
                })
            {
                self.memory.breached[number].get_or_insert(context.step.end());
            }
        }
    }
}
