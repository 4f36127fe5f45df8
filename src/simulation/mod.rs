//! The time loop, step control and the volume ledger. Opens no file.
#![allow(unused_variables)]

mod error;
mod readings;

use std::io::{self, Read, Write};
use std::ops::Range;

pub(crate) use error::{Fault, Subject};
pub use error::{RunError, SetupError};
pub use readings::Fields;
pub(crate) use readings::{
    Account, AccountKind, Effort, GaugeReading, Ledger, Limit, LimitTally, Maxima, Segment,
    SnappedLines, StepRecord,
};

use crate::model::Model;

/// A model in motion.
pub struct Simulation {
    model: Model,
}

impl Simulation {
    /// Lays the model on its grid at time zero, to run on `threads` threads (0 means all cores).
    pub fn new(model: &Model, threads: usize) -> Result<Self, SetupError> {
        todo!()
    }
    /// Takes one step. It lands on the end of the run, and on no other particular time.
    pub fn step(&mut self) -> Result<(), RunError> {
        todo!()
    }
    /// Model time, s.
    pub fn time(&self) -> f64 {
        todo!()
    }
    /// Whether the time has reached the model's duration.
    pub fn is_finished(&self) -> bool {
        todo!()
    }
    /// The flow now, on the whole terrain.
    pub fn fields(&self) -> Result<Fields, RunError> {
        todo!()
    }
    pub(crate) fn model(&self) -> &Model {
        &self.model
    }
    /// The memory that a simulation of `model` needs when all of it is wet, in bytes.
    pub(crate) fn memory_needed(model: &Model) -> u64 {
        todo!()
    }
    /// The flow at a `time` within the last step, on a band of the terrain's rows.
    pub(crate) fn fields_at(&self, time: f64, rows: Range<usize>) -> Result<Fields, RunError> {
        todo!()
    }
    pub(crate) fn maxima(&self, rows: Range<usize>) -> Result<Maxima, RunError> {
        todo!()
    }
    /// The model's gauges at a `time` within the last step.
    pub(crate) fn gauges_at(&self, time: f64) -> Vec<GaugeReading> {
        todo!()
    }
    /// m³/s at a `time` within the last step: the model's sections, then its boundaries (positive
    /// inward), then its structures (positive from `from` to `to`, or to the right of the line).
    pub(crate) fn discharges_at(&self, time: f64) -> Vec<f64> {
        todo!()
    }
    pub(crate) fn ledger(&self) -> &Ledger {
        todo!()
    }
    pub(crate) fn effort(&self) -> &Effort {
        todo!()
    }
    pub(crate) fn last_step(&self) -> Option<StepRecord> {
        todo!()
    }
    /// What has limited the step, most frequent first.
    pub(crate) fn limits(&self) -> Vec<LimitTally> {
        todo!()
    }
    /// Wall seconds that this process has spent in each phase of the step.
    pub(crate) fn phase_seconds(&self) -> Vec<(&'static str, f64)> {
        todo!()
    }
    pub(crate) fn snapped_lines(&self) -> SnappedLines {
        todo!()
    }
    /// The times at which the steps from now on must end, in place of the automatic step. Runs
    /// that share them differ smoothly with the model's parameters.
    pub(crate) fn follow_schedule(&mut self, times: Vec<f64>) {
        todo!()
    }
    /// Streams all that a later step depends on, the maxima and the ledger too.
    pub(crate) fn save(&self, to: &mut dyn Write) -> io::Result<()> {
        todo!()
    }
    /// Continues from what [`Self::save`] wrote for the same model, and reads no further. Until
    /// the next step, readings exist for the restored time only.
    pub(crate) fn restore(&mut self, from: &mut dyn Read) -> io::Result<()> {
        todo!()
    }
}
