//! One run in memory, reduced to the numbers that a study asks for.

use serde::{Deserialize, Serialize};

use crate::model::Model;
use crate::scenario::study::{Measure, Probe};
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

#[derive(Clone, Debug)]
pub(super) enum Unfinished {
    Failed(String),
    Interrupted,
}

/// Runs a model. `go_on` is asked before each step, with the share of the run that is done.
pub(super) fn run(
    model: &Model,
    probes: &[Probe],
    schedule: &[f64],
    threads: usize,
    go_on: impl Fn(f64) -> bool,
) -> Result<Readings, Unfinished> {
    let failed = |error: &dyn ToString| Unfinished::Failed(error.to_string());
    let mut simulation = Simulation::new(model, threads).map_err(|error| failed(&error))?;
    simulation.follow_schedule(schedule.to_vec());
    let (mut tally, mut ends) = (Tally::new(probes), Vec::new());
    tally.observe(&simulation);
    while !simulation.is_finished() {
        if !go_on(simulation.time() / model.duration) {
            return Err(Unfinished::Interrupted);
        }
        simulation.step().map_err(|error| failed(&error))?;
        tally.observe(&simulation);
        ends.extend(schedule.is_empty().then(|| simulation.time()));
    }
    if !tally.values.iter().all(|value| value.is_finite()) {
        return Err(failed(
            &"the run ended before every observation was reached",
        ));
    }
    Ok(Readings {
        dry: Vec::from_iter((0..probes.len()).filter(|&index| !tally.wet[index])),
        values: tally.values,
        schedule: ends,
    })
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
