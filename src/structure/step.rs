//! The structures' part in a step, in the order of its calls.

use super::ends::Jet;
use super::joint::Joint;
use super::local::{Linearised, Local};
use super::passage::{Law, Passage};
use super::{Structures, pools};
use crate::grid::{Budget, Exchanges, Flow, Grid, StepContext};
use crate::lattice::Plane;
use crate::model::Advection;

impl Structures {
    /// Sets the openings for a step, and starts from the last one's flows.
    pub fn begin(&mut self, context: StepContext<'_>) {
        self.failure = None;
        self.ends.begin(context);
        if self.ends.water.iter().any(|water| water.pool.is_some()) {
            self.ends.water.iter_mut().for_each(|it| it.pool = None);
            self.regroup();
        }
        for (at, passage) in self.passages.iter_mut().enumerate() {
            passage.solution = Linearised::steady(self.memory.flows[at]);
            passage.position.offsets = self.memory.offsets[at];
        }
        for (placed, state) in self.placed.iter().zip(&self.memory.states) {
            let passages = &mut self.passages[placed.passages.clone()];
            placed.operate(passages, state, &self.ends.water, context.step);
        }
    }

    fn regroup(&mut self) {
        self.groups = pools::groups(&self.placed, &self.passages, &self.ends.water);
    }

    /// Only this scheme keeps Bernoulli's head, and so only it charges for a jet's speed.
    fn is_bernoulli(&self) -> bool {
        self.numerics.advection == Advection::Hybrid
    }

    /// Adds the momentum of the last step's jets to `Δt` times the forces at the faces.
    pub fn push_jets(&mut self, context: StepContext<'_>, imbalance: &mut [Plane<f32>; 2]) {
        if !self.is_bernoulli() {
            return;
        }
        self.jets.fill(Jet::default());
        let last = self.memory.flows.iter().zip(&self.memory.jets);
        for (passage, (&flow, speed)) in self.passages.iter().zip(last) {
            let jet = &mut self.jets[passage.way.nodes[usize::from(flow > 0.0)]];
            jet.flow += flow.abs();
            for axis in 0..2 {
                jet.momentum[axis] += flow * speed * passage.heading[axis];
            }
        }
        self.ends.push(&self.jets, context, imbalance);
    }

    /// After the advection: takes the velocity heads, and puts the last step's losses at bridges
    /// into the `explicit` velocities, so that friction is judged by the speed that they leave.
    pub fn meet_current(
        &mut self,
        context: StepContext<'_>,
        kinetic_energy: &Plane<f32>,
        explicit: &mut [Plane<f32>; 2],
    ) {
        let kinetic_energy = self.is_bernoulli().then_some(kinetic_energy);
        self.ends.note_velocity_heads(context, kinetic_energy);
        for (at, passage) in self.passages.iter_mut().enumerate() {
            passage.note_approach(&self.ends.water, self.memory.flows[at]);
            if let Law::Deck(face) = &mut passage.law {
                face.held = self.memory.losses[at];
                passage.way.hold_back(face.held, context, explicit);
            }
        }
    }

    /// Between the two passes: puts the predicted losses in the place of those.
    pub fn renew_losses(&mut self, context: StepContext<'_>, explicit: &mut [Plane<f32>; 2]) {
        for passage in &mut self.passages {
            if let Law::Deck(face) = &mut passage.law {
                let levels = passage.way.nodes.map(|node| self.ends.water[node].level);
                let loss = face.loss(passage.solution.offered, levels);
                let held = std::mem::replace(&mut face.held, loss);
                passage.way.hold_back(loss - held, context, explicit);
            }
        }
    }

    /// Takes the levels and their stiffness from a freshly assembled system.
    pub fn assemble(&mut self, context: StepContext<'_>, budget: &Budget) {
        self.ends.assemble(context, budget);
        if self.open_ways.is_empty() {
            return;
        }
        let faces = Vec::from_iter(self.ends.face_flows(&self.open_ways, context, budget));
        let mut faces = &faces[..];
        for placed in &mut self.placed {
            if let Some(deck) = &mut placed.deck {
                let (own, rest) = faces.split_at(placed.passages.len());
                let passages = &mut self.passages[placed.passages.clone()];
                deck.assemble(passages, own, &self.ends.water);
                faces = rest;
            }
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
        // The first correction answers the whole system, and not the pumps' swing alone.
        if iteration >= 2 && pools::find(&self.passages, &mut self.ends.water) {
            self.regroup();
        }
        // Caution grows if the iteration does not settle.
        self.solve(2_f64.powi(iteration.saturating_sub(5) as i32).min(64.0));
        self.post(context, |solution| solution.offered, budget, exchanges);
        self.ends.links.clear();
        for Passage { way, solution, .. } in &self.passages {
            if solution.slopes != [0.0; 2] {
                self.ends.couple(*way, solution.slopes, context, budget);
            }
        }
    }

    fn solve(&mut self, caution: f64) {
        let local = |at: usize| Local::new(&self.passages[at], &self.ends.water, caution);
        let mut solved = vec![None; self.passages.len()];
        let (mut members, mut solutions) = (Vec::new(), Vec::new());
        for group in &self.groups {
            members.clear();
            members.extend(group.iter().map(|&at| local(at)));
            let solver = self.numerics.structures;
            if let Err(status) = Joint::solve(&members, solver, &mut self.counts, &mut solutions) {
                self.failure = Some((status, group[0]));
                solutions.extend(members.iter().map(|member| member.passage.solution));
            }
            for (&at, solution) in group.iter().zip(solutions.drain(..)) {
                solved[at] = Some(solution);
            }
        }
        for (at, passage) in self.passages.iter_mut().enumerate() {
            let alone = || Local::new(passage, &self.ends.water, caution).solve();
            match solved[at].map_or_else(alone, Ok) {
                Ok(solution) => passage.solution = solution,
                Err(status) => self.failure = Some((status, at)),
            }
        }
    }

    /// Follows a correction of the levels.
    pub fn correct(&mut self, grid: &Grid, correction: &Plane<f32>) {
        self.ends.correct(grid, correction);
        for Passage { way, solution, .. } in &mut self.passages {
            let rises = way.nodes.map(|node| self.ends.water[node].rise);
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
        for way in &self.ways {
            way.clear(context.grid, budget);
        }
        for Passage { way, solution, .. } in &self.passages {
            way.post(flow(solution), context, budget, exchanges);
        }
    }

    /// Remembers the flows as they were really moved, and opens the breaches that are due.
    pub fn accept(&mut self, context: StepContext<'_>, budget: &Budget, exchanges: &Exchanges) {
        if self.passages.is_empty() {
            return;
        }
        let memory = &mut self.memory;
        for (flow, passage) in memory.flows.iter_mut().zip(&self.passages) {
            *flow = passage.solution.flow;
        }
        (self.ends).cut_to_moved(&self.ways, &mut memory.flows, context, budget, exchanges);
        for (at, passage) in self.passages.iter().enumerate() {
            memory.offsets[at] = passage.position.offsets;
            memory.jets[at] = passage.jet(memory.flows[at]);
            if let Law::Deck(face) = &passage.law {
                memory.losses[at] = face.loss(passage.solution.flow, passage.solution.levels);
            }
        }
        for (placed, state) in self.placed.iter().zip(&mut memory.states) {
            let (passages, flows) = (
                &self.passages[placed.passages.clone()],
                &memory.flows[placed.passages.clone()],
            );
            placed.settle(passages, state, context.step);
            (state.performance).add(placed, passages, flows, context.step);
        }
    }

    /// Once the new velocities are known: leaves the losses at bridges in their faces' friction.
    pub fn keep_losses(&self, grid: &Grid, flow: &mut Flow) {
        let losses = self.ways.iter().zip(&self.memory.losses);
        for (way, &loss) in losses.filter(|(_, loss)| **loss != 0.0) {
            way.keep_as_friction(loss, grid, flow);
        }
    }
}
