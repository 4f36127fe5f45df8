//! What a structure did in a run, gathered over every step.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::passage::Passage;
use super::{Control, Placed};
use crate::grid::Step;

/// A structure in one step. Flows are m³/s, with the structure's sign, and levels m.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Duty {
    pub time: f64,
    pub discharge: f64,
    pub control: Control,
    /// In the mean over its flow: the energy level where the water comes from, and the water level
    /// where it goes.
    pub headwater: f64,
    pub tailwater: Option<f64>,
    /// The parts of the discharge that pass under and over a bridge's deck.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub under: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub over: Option<f64>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Performance {
    /// At its greatest flow in either direction, unless it never had any.
    pub peak: Option<Duty>,
    /// For how long each control held, s.
    pub seconds: BTreeMap<Control, f64>,
    /// Of a bridge: the greatest afflux, and the least height of its highest soffit over the water
    /// upstream, m.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub afflux: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub freeboard: Option<f64>,
    /// What passed under and over a bridge's deck, in either direction, m³.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume_under: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume_over: Option<f64>,
}

impl Performance {
    /// `flows` are those that the `passages` really carried.
    pub(super) fn add(&mut self, placed: &Placed, passages: &[Passage], flows: &[f64], step: Step) {
        if let Some(deck) = placed.deck.as_ref().filter(|deck| deck.level > f64::MIN) {
            let freeboard = deck.highest_soffit - deck.level;
            self.freeboard = Some(self.freeboard.map_or(freeboard, |it| it.min(freeboard)));
        }
        let (mut discharge, mut total, mut sums, mut largest) = (0.0, 0.0, [0.0; 2], 0);
        for (at, (passage, flow)) in passages.iter().zip(flows).enumerate() {
            let (upper, levels) = (usize::from(*flow < 0.0), passage.solution.levels);
            discharge += passage.sign * flow;
            total += flow.abs();
            sums[0] += flow.abs() * (levels[upper] + passage.approach[upper]);
            sums[1] += flow.abs() * levels[1 - upper];
            if flow.abs() > flows[largest].abs() {
                largest = at;
            }
        }
        if total == 0.0 {
            return;
        }
        let passing = placed.deck.as_ref().map(|deck| deck.passing(passages));
        let control = passing.map(|it| it.control);
        let Some(control) = control.or_else(|| passages[largest].control()) else {
            return;
        };
        *self.seconds.entry(control).or_default() += step.length;
        if let Some(passing) = passing {
            self.afflux = Some(self.afflux.unwrap_or(0.0).max(passing.afflux));
            let under = discharge - passing.over;
            *self.volume_under.get_or_insert_default() += under.abs() * step.length;
            *self.volume_over.get_or_insert_default() += passing.over.abs() * step.length;
        }
        if (self.peak).is_none_or(|peak| discharge.abs() > peak.discharge.abs()) {
            self.peak = Some(Duty {
                time: step.end(),
                discharge,
                control,
                headwater: sums[0] / total,
                tailwater: (!passages[0].way.leaves_model()).then_some(sums[1] / total),
                under: passing.map(|it| discharge - it.over),
                over: passing.map(|it| it.over),
            });
        }
    }
}
