//! What the report needs from the course of a run, in bounded memory. Checkpoints carry it.

use std::collections::BTreeMap;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::map::{FRAME_SIDE, Overview, Reduce};
use crate::model::Layout;
use crate::simulation::Simulation;

const SAMPLES: usize = 600;
const FRAMES: usize = 24;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct History {
    /// Of the earlier parts of a resumed run.
    pub wall_seconds: f64,
    pub phase_seconds: BTreeMap<String, f64>,
    pub samples: Thinned<Sample>,
    pub frames: Thinned<Frame>,
    /// Pixels that counted as flooded at time zero: the sea, a lake or the river's channel.
    #[serde(default)]
    pub wet_at_start: u64,
    /// Those of them that had the depth from which the headline area counts.
    #[serde(default)]
    pub deep_at_start: Option<u64>,
}

/// Every so-manyth item of a sequence of unknown length, and its last one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Thinned<T> {
    pub items: Vec<T>,
    stride: u64,
    offered: u64,
}

impl<T> Default for Thinned<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            stride: 1,
            offered: 0,
        }
    }
}

impl<T> Thinned<T> {
    /// Whether the next item is one to keep.
    pub fn wants_next(&mut self, is_last: bool) -> bool {
        self.offered += 1;
        is_last || (self.offered - 1).is_multiple_of(self.stride)
    }

    fn keep(&mut self, item: T, most: usize) {
        if self.items.len() >= most {
            let mut alternate = [true, false].into_iter().cycle();
            self.items.retain(|_| alternate.next() == Some(true));
            self.stride *= 2;
        }
        self.items.push(item);
    }
}

/// Totals since time zero, so that any two give the mean between them.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Sample {
    pub time: f64,
    pub steps: u64,
    pub newton_iterations: u64,
    pub linear_iterations: u64,
    pub stored: f64,
    pub inflow: f64,
    pub outflow: f64,
}

/// A small picture of the depth at one time.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Frame {
    pub time: f64,
    /// Base64 of a byte a pixel: twelve steps for each doubling from 0.1 mm.
    depths: String,
}

impl History {
    pub fn sample(&mut self, simulation: &Simulation, is_last: bool) {
        let time = simulation.time();
        let is_new = self
            .samples
            .items
            .last()
            .is_none_or(|last| last.time < time);
        if is_new && self.samples.wants_next(is_last) {
            let (effort, ledger) = (simulation.effort(), simulation.ledger());
            let sample = Sample {
                time,
                steps: effort.steps,
                newton_iterations: effort.newton_iterations,
                linear_iterations: effort.linear_iterations,
                stored: ledger.current,
                inflow: ledger.inflow(),
                outflow: ledger.outflow(),
            };
            self.samples.keep(sample, SAMPLES);
        }
    }

    pub fn keep_frame(&mut self, time: f64, depth: &Overview) {
        let code = |&depth: &f32| (12.0 * (depth / 1e-4).log2()).round() as u8;
        let depths = BASE64_STANDARD.encode(Vec::from_iter(depth.values.iter().map(code)));
        self.frames.keep(Frame { time, depths }, FRAMES);
    }

    /// With the time that this process has spent added in.
    pub fn until_now(&self, simulation: &Simulation, wall_seconds: f64) -> Self {
        let mut history = self.clone();
        history.wall_seconds += wall_seconds;
        for (phase, seconds) in simulation.phase_seconds() {
            *history.phase_seconds.entry(phase.to_owned()).or_default() += seconds;
        }
        history
    }
}

impl Frame {
    pub fn blank(layout: &Layout) -> Overview {
        Overview::new(layout, FRAME_SIDE, Reduce::Greatest)
    }

    pub fn depth(&self, layout: &Layout) -> Overview {
        let mut depth = Self::blank(layout);
        let codes = BASE64_STANDARD.decode(&self.depths).unwrap_or_default();
        for (value, code) in depth.values.iter_mut().zip(codes) {
            *value = f32::from(code.min(1)) * 1e-4 * (f32::from(code) / 12.0).exp2();
        }
        depth
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_even_spacing_and_both_ends() {
        let mut thinned = Thinned::default();
        for item in 0..=100 {
            if thinned.wants_next(item == 100) {
                thinned.keep(item, 12);
            }
        }
        assert_eq!(thinned.items, [0, 16, 32, 48, 64, 80, 96, 100]);
    }
}
