//! One run in memory, reduced to the numbers that a study asks for.

use serde::{Deserialize, Serialize};

use super::peaks::PackedPeaks;
use crate::model::{Gauge, Point};
use crate::output::words::place;
use crate::scenario::study::{Change, Measure, Probe};
use crate::scenario::{Pixels, Scenario};
use crate::simulation::{GaugeReading, Simulation};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Readings {
    /// One for each probe.
    pub values: Vec<f64>,
    /// The probes that found no water.
    pub dry: Vec<usize>,
    /// When the steps ended, s. It is empty for a run that followed a schedule.
    pub schedule: Vec<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Unfinished {
    Failed(String),
    Interrupted,
}

/// A run to make, as plain data that can go to another process.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Order {
    /// To the study's scenario.
    pub changes: Vec<Change>,
    pub pixels: Pixels,
    /// More gauges, after the scenario's own.
    pub marks: Vec<Point>,
    pub probes: Vec<Probe>,
    /// When the steps must end, s. With none, the run chooses its own.
    pub schedule: Vec<f64>,
    pub keeps_peaks: bool,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Delivery {
    pub readings: Readings,
    pub peaks: Option<PackedPeaks>,
}

fn failed(error: impl ToString) -> Unfinished {
    Unfinished::Failed(error.to_string())
}

impl Order {
    /// `go_on` is asked before each step, with the share of the run that is done.
    pub fn carry_out(
        &self,
        scenario: &Scenario,
        threads: usize,
        go_on: impl Fn(f64) -> bool,
    ) -> Result<Delivery, Unfinished> {
        // Values that are each in range may still not go together.
        let changed = scenario.changed(&self.changes).map_err(failed)?;
        let mut model = match self.pixels {
            Pixels::Given => changed.model().clone(),
            pixels => changed.model_on(pixels).map_err(failed)?,
        };
        model.gauges.extend(self.marks.iter().map(|&at| Gauge {
            name: place(at),
            at,
        }));
        let mut simulation = Simulation::new(&model, threads).map_err(failed)?;
        simulation.follow_schedule(self.schedule.clone());
        let (mut tally, mut ends) = (Tally::new(&self.probes), Vec::new());
        tally.observe(&simulation);
        while !simulation.is_finished() {
            if !go_on(simulation.time() / model.duration) {
                return Err(Unfinished::Interrupted);
            }
            simulation.step().map_err(failed)?;
            tally.observe(&simulation);
            ends.extend(self.schedule.is_empty().then(|| simulation.time()));
        }
        if !tally.values.iter().all(|value| value.is_finite()) {
            return Err(failed("the run ended before every observation was reached"));
        }
        let peaks = self.keeps_peaks.then(|| PackedPeaks::of(&simulation));
        Ok(Delivery {
            readings: Readings {
                dry: Vec::from_iter((0..self.probes.len()).filter(|&index| !tally.wet[index])),
                values: tally.values,
                schedule: ends,
            },
            peaks: peaks.transpose().map_err(failed)?,
        })
    }
}

struct Tally<'a> {
    probes: &'a [Probe],
    peaks: Vec<usize>,
    /// The timed probes still to come, latest first.
    waiting: Vec<(f64, usize)>,
    values: Vec<f64>,
    wet: Vec<bool>,
}

impl<'a> Tally<'a> {
    fn new(probes: &'a [Probe]) -> Self {
        let timed = probes
            .iter()
            .zip(0..)
            .filter_map(|(probe, index)| Some((probe.time?, index)));
        let mut waiting = Vec::from_iter(timed);
        waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self {
            probes,
            peaks: Vec::from_iter((0..probes.len()).filter(|&index| probes[index].time.is_none())),
            waiting,
            values: vec![f64::NEG_INFINITY; probes.len()],
            wet: vec![false; probes.len()],
        }
    }

    fn observe(&mut self, simulation: &Simulation) {
        let now = simulation.time();
        while let Some(&(time, _)) = self.waiting.last().filter(|next| next.0 <= now) {
            let gauges = simulation.gauges_at(time);
            while let Some((_, index)) = self.waiting.pop_if(|next| next.0 == time) {
                self.take(index, &gauges);
            }
        }
        if !self.peaks.is_empty() {
            let gauges = simulation.gauges_at(now);
            for peak in 0..self.peaks.len() {
                self.take(self.peaks[peak], &gauges);
            }
        }
    }

    fn take(&mut self, index: usize, gauges: &[GaugeReading]) {
        let Probe { gauge, measure, .. } = self.probes[index];
        let GaugeReading {
            water_level,
            depth,
            velocity: [u, v],
        } = gauges[gauge];
        self.wet[index] |= depth > 0.0;
        self.values[index] = self.values[index].max(match measure {
            Measure::WaterLevel => water_level,
            Measure::Depth => depth,
            Measure::Speed => u.hypot(v),
            Measure::VelocityX => u,
            Measure::VelocityY => v,
        });
    }
}
