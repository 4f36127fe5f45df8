//! One step: try it, shorten it if it fails, and accept it.

use super::control::Plan;
use super::progress::Phase;
use super::{Limit, RunError, Simulation};
use crate::free_surface::{
    FreeSurface, Movement, Unsolved, update_centre_velocities, update_face_velocities,
};
use crate::grid::{Step, StepContext, WetSet};
use crate::lattice::LANES;
use crate::model::Advection;
use crate::solvers::Status;

/// Above a half by enough to damp the shortest waves: little where the step follows them, and
/// more on the way to nine times the step that does.
const THETA: [f64; 2] = [0.52, 0.55];
/// A step that has failed this often, each time at half the length or less, will not succeed.
const MOST_ATTEMPTS: usize = 20;
/// A step this many times too long for a front leaves it far behind.
const OUTRUN: f64 = 8.0;
/// Steps between looks at whether much of the wet set has dried.
const STEPS_BETWEEN_TRIMS: u64 = 200;

/// The context of a step. A macro, so that the simulation's other fields stay free to change.
macro_rules! context {
    ($simulation:ident, $step:expr) => {
        StepContext {
            grid: &$simulation.grid,
            spans: &$simulation.wet_set.spans,
            terrain: &$simulation.terrain,
            flow: &$simulation.flow,
            surface: &$simulation.surface,
            step: $step,
        }
    };
}

impl Simulation {
    pub(super) fn advance(&mut self) -> Result<(), RunError> {
        self.stopwatch.start();
        self.previous_time = self.time();
        let mut plan = self
            .progress
            .control
            .plan(&self.model, &self.schedule, self.time());
        let mut attempts = 0;
        loop {
            let step = self.step_of(plan);
            if step.length.is_nan() || step.length <= 0.0 {
                let cell = self.progress.control.statistics.wave.cell;
                return Err(self.stuck(
                    Unsolved {
                        status: Status::NonFinite,
                        cell,
                    },
                    step,
                ));
            }
            self.prepare(step)?;
            attempts += 1;
            plan = match self.attempt(step) {
                Ok(movement) => match self.progress.control.shorten(plan, movement, &self.grid) {
                    Some(shorter) if attempts < MOST_ATTEMPTS && plan.limit != Limit::Fixed => {
                        shorter
                    }
                    shorter => {
                        let outrun = shorter.is_some_and(|it| OUTRUN * it.length() < plan.length());
                        self.progress.effort.outrun_steps += u64::from(outrun);
                        self.accept(step, plan, movement);
                        return Ok(());
                    }
                },
                Err(unsolved) if attempts < MOST_ATTEMPTS => plan.halved(unsolved.cell),
                Err(unsolved) => return Err(self.stuck(unsolved, step)),
            };
            self.progress.effort.retried_steps += 1;
        }
    }

    /// Reads the step's rain, and extends the wet set to wherever water comes in.
    fn prepare(&mut self, step: Step) -> Result<(), RunError> {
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

    fn attempt(&mut self, step: Step) -> Result<Movement, Unsolved> {
        let (context, mean_depth) = (
            context!(self, step),
            self.progress.control.statistics.mean_depth,
        );
        let courant = self.progress.control.statistics.current.value * step.length;
        let Self {
            momentum,
            free_surface,
            outlets,
            previous,
            stopwatch,
            ..
        } = self;

        if self.supply.write(context, &mut free_surface.budget.gain) {
            outlets.exchanges.note_areal(&free_surface.budget.gain);
        }
        outlets.begin(context, &mut free_surface.budget);

        stopwatch.lap(Phase::Forcing);

        free_surface.note_arrivals(context);

        momentum.advect(
            context,
            courant,
            free_surface.budget.lend(),
            |carried| outlets.boundaries.load(context.grid, carried),
            &mut previous.velocity,
        );
        stopwatch.lap(Phase::Advection);

        free_surface.assemble(context, false, momentum, &previous.velocity, outlets);
        stopwatch.lap(Phase::Assembly);
        if free_surface.predicts() {
            free_surface.predict(context, mean_depth, outlets)?;
            stopwatch.lap(Phase::Solve);
            free_surface.assemble(context, true, momentum, &previous.velocity, outlets);
            stopwatch.lap(Phase::Assembly);
        }
        free_surface.solve(context, mean_depth, outlets)?;
        stopwatch.lap(Phase::Solve);

        let moved = (&mut free_surface.budget, &mut outlets.exchanges);
        Ok(self.volumes.update(
            (context, &self.wet_set),
            moved,
            self.progress.control.shallow(),
            &mut previous.depth,
        ))
    }

    fn accept(&mut self, step: Step, plan: Plan, movement: Movement) {
        self.progress.book(
            context!(self, step),
            &self.free_surface.budget,
            &mut self.outlets,
            &self.supply,
        );
        self.supply.accept(&self.grid, &self.wet_set.spans);
        let place = (
            &self.grid,
            &self.wet_set.spans,
            &self.terrain,
            &self.surface,
        );
        let (budget, lengths) = (
            &mut self.free_surface.budget,
            (
                step,
                self.progress.control.last_length.unwrap_or(step.length),
            ),
        );
        let unsteadiness = update_face_velocities(place, lengths, budget, &mut self.flow);
        self.outlets
            .boundaries
            .show(&self.grid, &mut self.flow, &mut budget.face_depth);
        std::mem::swap(&mut self.flow.depth, &mut self.previous.depth);
        std::mem::swap(&mut self.flow.centre_velocity, &mut self.previous.velocity);
        self.flow.exchange_faces(&self.grid);
        self.grid.exchange([&mut self.flow.depth], 2);
        if self
            .wet_set
            .grow(&self.grid, &self.flow.depth, &mut self.cell_list)
        {
            self.free_surface.cover(&self.wet_set.spans);
        }
        self.measure_surface();
        let place = (&self.grid, &self.wet_set.spans, &self.surface);
        update_centre_velocities(
            place,
            &mut self.free_surface.budget.face_depth,
            &mut self.flow,
        );
        self.progress.time = plan.end;
        self.stopwatch.lap(Phase::Update);

        self.take_stock(step.length);
        let viscous = self
            .momentum
            .viscosity
            .as_ref()
            .and_then(|viscosity| viscosity.longest_step());
        self.progress
            .control
            .learn(&self.model, plan, movement, unsteadiness, viscous);
        let counts = (
            std::mem::take(&mut self.free_surface.counts),
            std::mem::take(&mut self.outlets.structures.counts),
        );
        self.progress.count(&self.grid, plan, counts);
        if self
            .progress
            .effort
            .steps
            .is_multiple_of(STEPS_BETWEEN_TRIMS)
        {
            self.trim_wet_set();
        }
        self.stopwatch.lap(Phase::Records);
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
            super::statistics::FlowStatistics::of(context, self.progress.control.statistics);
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

    fn step_of(&self, plan: Plan) -> Step {
        let numerics = self.model.numerics;
        let unresolved = ((plan.length() * self.progress.control.statistics.wave.value - 1.0)
            / 8.0)
            .clamp(0.0, 1.0);
        let usual = match numerics.advection {
            Advection::SemiLagrangian => 1.0,
            _ => THETA[0] + unresolved * (THETA[1] - THETA[0]),
        };
        // Before the first step the friction is not known, and the levels may be far from balance.
        let theta = if self.progress.effort.steps == 0 {
            1.0
        } else {
            numerics.theta.unwrap_or(usual)
        };
        Step {
            start: plan.start,
            length: plan.length(),
            theta,
        }
    }

    fn measure_surface(&mut self) {
        self.surface.measure(
            &self.grid,
            &self.wet_set.spans,
            &mut self.terrain,
            &self.flow,
        );
    }

    /// Starts again from a smaller wet set once half of it has dried.
    fn trim_wet_set(&mut self) {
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
        let spans = &self.wet_set.spans;
        self.momentum.clear(spans);
        self.free_surface = FreeSurface::new(&self.grid, self.model.numerics);
        self.wet_set = WetSet::around(&self.grid, &self.flow, &self.previous, self.outlets.cells());
        self.free_surface.cover(&self.wet_set.spans);
        self.measure_surface();
    }

    fn stuck(&self, unsolved: Unsolved, step: Step) -> RunError {
        let (cause, remedy) = match unsolved.status {
            Status::Infeasible => (
                "more water is drawn from a pool than it holds",
                "reduce the outflow that is prescribed there",
            ),
            Status::NonFinite => (
                "the flow grew beyond any bound",
                "check the terrain, the initial state and the inflows there for impossible values",
            ),
            _ => (
                "the water levels could not be solved for",
                "check the terrain, boundaries and structures there, or leave `[numerics]` at its defaults",
            ),
        };
        RunError {
            time: step.start,
            place: Some(self.grid.centre(unsolved.cell)),
            cause: format!("{cause}, even in a step of {:.1e} s", step.length),
            remedy: remedy.to_owned(),
        }
    }
}
