//! What the structures remember from step to step, which is what a checkpoint keeps of them.

use serde::{Deserialize, Serialize};

use super::passage::Law;
use super::{Performance, Placed, Structures};
use crate::model::{BreachTrigger, StructureKind};
use crate::structure::law::Gravity;

/// Of one structure.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct State {
    /// When each breach began, s.
    pub breaches: Vec<Option<f64>>,
    /// A gate's opening, or the level of a movable crest, m.
    pub position: Option<f64>,
    /// Whether a pump has started and not yet stopped.
    pub is_running: bool,
    pub performance: Performance,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Memory {
    /// Of each passage: its flow, m³/s, the speed of its jet, m/s, and its loss at a bridge, m.
    pub(super) flows: Vec<f64>,
    pub(super) jets: Vec<f64>,
    pub(super) losses: Vec<f64>,
    /// How far the gauge that it follows stands above the water at each of its ends, m.
    pub(super) offsets: Vec<Option<[f64; 2]>>,
    pub(super) states: Vec<State>,
    /// In place of `states`, the first releases have the start of each structure's only breach.
    #[serde(skip_serializing)]
    breached: Vec<Option<f64>>,
}

impl Memory {
    pub(super) fn new(placed: &[Placed], passages: usize) -> Self {
        let state = |placed: &Placed| {
            let starts = placed.kind.breaches().iter().map(|it| match it.trigger {
                BreachTrigger::Time(time) => Some(time),
                BreachTrigger::Level(_) => None,
            });
            State {
                breaches: starts.collect(),
                ..State::default()
            }
        };
        Self {
            flows: vec![0.0; passages],
            jets: vec![0.0; passages],
            losses: vec![0.0; passages],
            offsets: vec![None; passages],
            states: placed.iter().map(state).collect(),
            breached: Vec::new(),
        }
    }

    /// Goes on from the flow of a spin-up, but not from its breaches and its record.
    pub fn take_flows(&mut self, other: &Self) {
        self.flows.clone_from(&other.flows);
        self.jets.clone_from(&other.jets);
        self.losses.clone_from(&other.losses);
        self.offsets.clone_from(&other.offsets);
        for (own, other) in self.states.iter_mut().zip(&other.states) {
            (own.position, own.is_running) = (other.position, other.is_running);
        }
    }

    /// When each breach of a structure began, s.
    pub fn breach_starts(&self, structure: usize) -> &[Option<f64>] {
        &self.states[structure].breaches
    }

    pub fn performances(&self) -> impl Iterator<Item = &Performance> {
        self.states.iter().map(|state| &state.performance)
    }
}

impl Structures {
    /// Brings a memory that was just restored into today's form, and says whether it belongs to
    /// these structures.
    pub fn adopt_memory(&mut self) -> bool {
        if !self.memory.breached.is_empty() {
            let upgraded = self.upgrade(&self.memory);
            return upgraded.map(|memory| self.memory = memory).is_some();
        }
        let shape = |memory: &Memory| {
            let breaches = memory.states.iter().map(|state| state.breaches.len());
            let lists = [&memory.flows, &memory.jets, &memory.losses].map(Vec::len);
            (lists, memory.offsets.len(), Vec::from_iter(breaches))
        };
        shape(&self.memory) == shape(&Memory::new(&self.placed, self.passages.len()))
    }

    /// The first releases have one flow for each face of a line, and one for a whole culvert.
    fn upgrade(&self, saved: &Memory) -> Option<Memory> {
        let mut memory = Memory::new(&self.placed, self.passages.len());
        let mut flows = saved.flows.iter().copied();
        for (number, placed) in self.placed.iter().enumerate() {
            let start = *saved.breached.get(number)?;
            if let Some(first) = memory.states[number].breaches.first_mut() {
                *first = start;
            }
            let whole = match placed.kind {
                StructureKind::Culvert(_) => flows.next()?,
                _ => 0.0,
            };
            for at in placed.passages.clone() {
                let passage = &self.passages[at];
                let is_gap = (passage.breachable.as_ref()).is_some_and(|it| it.gap.is_some());
                memory.flows[at] = match &passage.law {
                    Law::Gravity(Gravity::Culvert(_, share)) => whole * share,
                    _ if is_gap => 0.0,
                    _ => flows.next().unwrap_or(0.0),
                };
            }
        }
        (saved.breached.len() == self.placed.len()).then_some(memory)
    }
}
