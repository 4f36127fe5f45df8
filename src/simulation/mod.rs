//! The time loop, step control and the volume ledger. Opens no file.

mod advance;
mod cells;
mod control;
mod coupling;
mod diagnostics;
mod error;
mod handover;
mod maxima;
mod meters;
mod observe;
mod progress;
mod readings;
mod remote;
mod saved;
mod series_limits;
mod setup;
mod state;
mod statistics;
mod steady;
mod steering;
#[cfg(test)]
mod tests;
mod theta;
mod upkeep;

pub use cells::Cells;
pub(crate) use control::FLOW_COURANT;
pub(crate) use error::{Fault, Subject};
pub use error::{RunError, SetupError};
pub(crate) use handover::{Handover, OpenBreach};
pub use readings::Fields;
pub(crate) use readings::{
    Account, AccountKind, Effort, GaugeReading, Ledger, Limit, LimitTally, Maxima, Segment,
    SnappedLines, StepRecord,
};
pub use steering::SetError;

use crate::advection::Momentum;
use crate::forcing::Supply;
use crate::free_surface::{FreeSurface, Outlets, Volumes};
use crate::grid::{Cell, Flow, Grid, PreviousFlow, Surface, Terrain, WetSet};
use crate::lattice::Ranks;
use crate::model::Model;
use maxima::Extremes;
use meters::Meters;
use progress::{Progress, Stopwatch};
use remote::Command;

/// Waiting threads spin, so a crowd of them on one core stalls the whole machine.
pub(crate) const MOST_THREADS_PER_CORE: usize = 4;

/// How many threads this machine runs at once.
pub(crate) fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// A model in motion.
pub struct Simulation {
    model: Model,
    grid: Grid,
    terrain: Terrain,
    wet_set: WetSet,
    flow: Flow,
    previous: PreviousFlow,
    /// The time that `previous` belongs to, s; the present if it holds no earlier flow.
    previous_time: f64,
    surface: Surface,
    supply: Supply,
    momentum: Momentum,
    free_surface: FreeSurface,
    outlets: Outlets,
    volumes: Volumes,
    extremes: Extremes,
    meters: Meters,
    progress: Progress,
    /// Times at which steps must end, in place of the automatic ones.
    schedule: Vec<f64>,
    stopwatch: Stopwatch,
    cell_list: Vec<Cell>,
}

impl Simulation {
    /// What each of the model's structures has done so far.
    pub(crate) fn performances(&self) -> impl Iterator<Item = &crate::structure::Performance> {
        self.outlets.structures.memory.performances()
    }

    /// Lays the model on its grid at time zero, to run on `threads` threads (0 means all cores).
    ///
    /// Results are the same, bit for bit, on any number of threads. At most four to a core are used.
    pub fn new(model: &Model, threads: usize) -> Result<Self, SetupError> {
        Self::on_ranks(model, threads, Ranks::default())
    }

    /// Takes one step, unless the run is finished. It lands on the end of the run, and on no other
    /// particular time: see [`Self::advance_to`].
    pub fn step(&mut self) -> Result<(), RunError> {
        if self.is_finished() {
            return Ok(());
        }
        self.announce(&Command::Step);
        self.advance(f64::INFINITY)
    }

    /// Model time, s.
    pub fn time(&self) -> f64 {
        self.progress.time
    }

    /// Whether the time has reached the model's duration.
    pub fn is_finished(&self) -> bool {
        self.time() >= self.model.duration
    }

    /// The flow now, on the whole terrain.
    pub fn fields(&self) -> Result<Fields, RunError> {
        self.fields_at(self.time(), 0..self.model.layout.rows)
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    pub(crate) fn threads(&self) -> usize {
        self.grid.machine.threads()
    }

    pub(crate) fn ledger(&self) -> &Ledger {
        &self.progress.ledger
    }

    pub(crate) fn effort(&self) -> &Effort {
        &self.progress.effort
    }

    pub(crate) fn last_step(&self) -> Option<StepRecord> {
        self.progress.last_step
    }

    /// What has limited the step, most frequent first.
    pub(crate) fn limits(&self) -> Vec<LimitTally> {
        self.progress.limits(&self.grid)
    }

    /// Wall seconds that this process has spent in each phase of the step.
    pub(crate) fn phase_seconds(&self) -> Vec<(&'static str, f64)> {
        self.stopwatch.seconds()
    }

    /// The times at which the steps from now on must end, in place of the automatic step. Runs
    /// that share them differ smoothly with the model's parameters.
    pub(crate) fn follow_schedule(&mut self, times: Vec<f64>) {
        self.announce(&Command::Schedule(times.clone()));
        self.schedule = times;
    }
}
