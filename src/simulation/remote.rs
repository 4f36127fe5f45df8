//! How the other ranks follow rank 0. It announces each call that needs them, and they make the
//! same call; so nothing above the simulation has to know of ranks.

use std::io;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Simulation;

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Command {
    Step,
    Schedule(Vec<f64>),
    Fields(f64, Range<usize>),
    Maxima(Range<usize>),
    JumpWeights(Range<usize>),
    Gauges(f64),
    Discharges,
    Save,
    Restore,
    Quit,
}

impl Simulation {
    pub(super) fn announce(&self, command: &Command) {
        let ranks = &self.grid.machine.ranks;
        if ranks.count() > 1 && ranks.rank() == 0 {
            ranks.broadcast(command.clone());
        }
    }

    /// Follows rank 0 until that drops its simulation. Every error is also rank 0's to report.
    pub(crate) fn serve(mut self) {
        loop {
            match self.grid.machine.ranks.broadcast(Command::Quit) {
                Command::Step => drop(self.step()),
                Command::Schedule(times) => self.follow_schedule(times),
                Command::Fields(time, rows) => drop(self.fields_at(time, rows)),
                Command::Maxima(rows) => drop(self.maxima(rows)),
                Command::JumpWeights(rows) => drop(self.jump_weights(rows)),
                Command::Gauges(time) => drop(self.gauges_at(time)),
                Command::Discharges => drop(self.discharges_at(self.time())),
                Command::Save => drop(self.save(&mut io::sink())),
                Command::Restore => drop(self.restore(&mut io::empty())),
                Command::Quit => return,
            }
        }
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.announce(&Command::Quit);
        }
    }
}
