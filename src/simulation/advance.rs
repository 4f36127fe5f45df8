//! The time loop: try a step, shorten it if it fails, and accept it.

use super::control::{Plan, Verdict};
use super::progress::Phase;
use super::{RunError, Simulation};
use crate::free_surface::{Movement, Unsolved, Unsteadiness, VelocityUpdate};
use crate::grid::Step;

/// A step that has failed this often, each time at half the length or less, will not succeed.
const MOST_ATTEMPTS: usize = 20;

/// The context of a step. A macro, so that the simulation's other fields stay free to change.
macro_rules! context {
    ($simulation:ident, $step:expr) => {
        $crate::grid::StepContext {
            grid: &$simulation.grid,
            spans: &$simulation.wet_set.spans,
            terrain: &$simulation.terrain,
            flow: &$simulation.flow,
            surface: &$simulation.surface,
            step: $step,
        }
    };
}
pub(super) use context;

impl Simulation {
    /// Takes one step, which ends no later than `pause`, s.
    pub(super) fn advance(&mut self, pause: f64) -> Result<(), RunError> {
        self.stopwatch.start();
        // The attempts write over the previous flow.
        self.previous_time = self.time();
        let mut plan =
            (self.progress.control).plan(&self.model, &self.schedule, self.time()..pause);
        for attempt in 1.. {
            let (step, is_last) = (self.step_of(plan)?, attempt == MOST_ATTEMPTS);
            self.prepare(step)?;
            plan = match self.attempt(step) {
                Err(unsolved) if is_last => return Err(self.stuck(unsolved, step)),
                Err(unsolved) => plan.halved(unsolved.cell),
                Ok(movement) => match self
                    .progress
                    .control
                    .judge(plan, movement, &self.grid, is_last)
                {
                    Verdict::Retry(shorter) => shorter,
                    Verdict::Accept { is_outrun } => {
                        self.progress.effort.outrun_steps += u64::from(is_outrun);
                        self.accept(step, plan, movement);
                        break;
                    }
                },
            };
            self.progress.effort.retried_steps += 1;
        }
        Ok(())
    }

    /// Finds the step's transfers and new depths. It leaves the flow as it was.
    fn attempt(&mut self, step: Step) -> Result<Movement, Unsolved> {
        let (context, statistics) = (context!(self, step), self.progress.control.statistics);
        let Self {
            momentum,
            free_surface,
            outlets,
            stopwatch,
            ..
        } = self;
        let (new_depth, explicit) = (&mut self.previous.depth, &mut self.previous.velocity);

        if self.supply.write(context, &mut free_surface.budget.gain) {
            outlets.exchanges.note_areal(&free_surface.budget.gain);
        }
        outlets.begin(context, &mut free_surface.budget);
        free_surface.note_arrivals(context);
        stopwatch.lap(Phase::Forcing);

        let (courant, scratch) = (
            statistics.current.value * step.length,
            free_surface.budget.lend(),
        );
        let add_inlets = |carried: &mut _| outlets.boundaries.load(context.grid, carried);
        let add_jets = |imbalance: &mut _| outlets.structures.push_jets(context, imbalance);
        momentum.advect(context, courant, scratch, add_inlets, add_jets, explicit);
        (outlets.structures).meet_current(context, &momentum.kinetic_energy, explicit);
        stopwatch.lap(Phase::Advection);

        free_surface.assemble(context, false, momentum, explicit, outlets);
        stopwatch.lap(Phase::Assembly);
        if free_surface.predicts() {
            free_surface.predict(context, statistics.mean_depth, outlets)?;
            stopwatch.lap(Phase::Solve);
            outlets.structures.renew_losses(context, explicit);
            free_surface.assemble(context, true, momentum, explicit, outlets);
            stopwatch.lap(Phase::Assembly);
        }
        free_surface.solve(context, statistics.mean_depth, outlets)?;
        if let Some((status, cell)) = outlets.structures.failure() {
            return Err(Unsolved { status, cell });
        }
        stopwatch.lap(Phase::Solve);

        let moved = (&mut free_surface.budget, &mut outlets.exchanges);
        let shallow = self.progress.control.shallow();
        Ok((self.volumes).update((context, &self.wet_set), moved, shallow, new_depth))
    }

    fn accept(&mut self, step: Step, plan: Plan, movement: Movement) {
        let (context, budget) = (context!(self, step), &self.free_surface.budget);
        (self.progress).book(context, budget, &mut self.outlets, &self.supply);
        self.supply.accept(&self.grid, &self.wet_set.spans);
        let unsteadiness = self.update_flow(step);
        self.progress.time = plan.end;
        self.stopwatch.lap(Phase::Update);

        self.take_stock(step.length);
        let viscous = self.momentum.longest_viscous_step();
        (self.progress.control).learn(&self.model, plan, movement, unsteadiness, viscous);
        let surface = std::mem::take(&mut self.free_surface.counts);
        let structures = std::mem::take(&mut self.outlets.structures.counts);
        self.progress.count(&self.grid, plan, surface, structures);
        self.trim_wet_set();
        self.stopwatch.lap(Phase::Records);
    }

    /// Makes the attempt's flow the present one, and the present one the previous.
    fn update_flow(&mut self, step: Step) -> Unsteadiness {
        let previous_length = self.progress.control.last_length.unwrap_or(step.length);
        let unsteadiness = self.velocity_update().at_faces(step, previous_length);
        (self.outlets.structures).keep_losses(&self.grid, &mut self.flow);
        let face_depth = &mut self.free_surface.budget.face_depth;
        (self.outlets.boundaries).show(&self.grid, &mut self.flow, face_depth);
        std::mem::swap(&mut self.flow.depth, &mut self.previous.depth);
        std::mem::swap(&mut self.flow.centre_velocity, &mut self.previous.velocity);
        self.flow.exchange_faces(&self.grid);
        self.grid.exchange([&mut self.flow.depth], 2);
        self.grow_wet_set();
        self.measure_surface();
        self.velocity_update().at_centres();
        unsteadiness
    }

    fn velocity_update(&mut self) -> VelocityUpdate<'_> {
        VelocityUpdate {
            grid: &self.grid,
            spans: &self.wet_set.spans,
            terrain: &self.terrain,
            surface: &self.surface,
            budget: &mut self.free_surface.budget,
            flow: &mut self.flow,
        }
    }
}
