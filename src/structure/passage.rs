//! One way through a structure, with the law of its flow.

use super::bridge::DeckFace;
use super::ends::{Water, Way};
use super::law::{Control, Gravity, Piece, PumpLaw, Sides};
use super::local::Linearised;
use super::operation::Position;
use crate::model::GRAVITY;

#[derive(Clone, Debug)]
pub(super) enum Law {
    Gravity(Gravity),
    Pump(PumpLaw),
    Deck(DeckFace),
}

/// The part of a levee that a passage stands for, where breaches may change it.
#[derive(Clone, Debug)]
pub(super) struct Breachable {
    /// Before any breach.
    pub pieces: Vec<Piece>,
    /// The breach whose gap it carries, and that gap's lowest floor. Else it carries what is left.
    pub gap: Option<(usize, f64)>,
}

pub(super) struct Passage {
    pub way: Way,
    pub law: Law,
    /// +1 if its flow is the structure's positive one, else −1.
    pub sign: f64,
    /// The unit vector along which a positive flow leaves.
    pub heading: [f64; 2],
    pub has_flap: bool,
    pub breachable: Option<Breachable>,
    pub position: Position,
    /// The lowest ground at its ends, m.
    pub floors: [f64; 2],
    /// The velocity head with which the water comes to each end, m.
    pub approach: [f64; 2],
    pub solution: Linearised,
}

impl Passage {
    pub fn new(way: Way, law: Law, heading: [f64; 2]) -> Self {
        Self {
            way,
            law,
            sign: 1.0,
            heading,
            has_flap: false,
            breachable: None,
            position: Position::default(),
            floors: [0.0; 2],
            approach: [0.0; 2],
            solution: Linearised::default(),
        }
    }

    /// The least and the greatest flow, m³/s.
    pub fn bounds(&self) -> (f64, f64) {
        match &self.law {
            Law::Pump(pump) => (0.0, pump.greatest_capacity()),
            _ if self.has_flap => (0.0, f64::INFINITY),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// Water speeds up towards a small opening, and its level falls the more the finer the cells
    /// are. Its energy level does not. But a current that only passes by is no help, so the velocity
    /// head counts no further than the last step's `flow` explains it. At a pipe's outlet it is that
    /// of the water which the jet draws in from the sides.
    pub fn note_approach(&mut self, water: &[Water], flow: f64) {
        let ends = self.way.nodes.map(|node| &water[node]);
        self.approach = [0.0; 2];
        match &self.law {
            Law::Deck(_) => self.approach = ends.map(|end| end.velocity_head),
            Law::Gravity(law) if flow != 0.0 => {
                let upper = usize::from(flow < 0.0);
                let is_pipe = matches!(law, Gravity::Culvert(..) | Gravity::Rating(..));
                for end in (0..2).filter(|end| is_pipe || *end == upper) {
                    let area = law.width() * (ends[end].old_level - ends[end].floor);
                    let explained = (flow / area.max(1e-12)).powi(2) / (2.0 * GRAVITY);
                    self.approach[end] = ends[end].velocity_head.min(explained);
                }
            }
            _ => {}
        }
    }

    /// The velocity head is at most that of critical flow, so it ends with the water.
    pub fn sides(&self, levels: [f64; 2]) -> Sides {
        let energy = |end: usize| {
            let depth = (levels[end] - self.floors[end]).max(0.0);
            levels[end] + self.approach[end].min(0.5 * depth)
        };
        Sides::of([energy(0), energy(1)], self.floors)
    }

    /// By how much a `flow` is too large at these levels, m³/s. `yielding` is that of a pump's intake.
    pub fn excess(&self, flow: f64, levels: [f64; 2], yielding: f64) -> f64 {
        match &self.law {
            Law::Gravity(law) => {
                let sides = self.sides(levels);
                flow - sides.sign() * law.discharge(sides, self.position.at(levels))
            }
            Law::Pump(pump) => {
                let overdrawn = (pump.held_level(self.floors[0]) - levels[0]) / yielding;
                match pump.stated.capacity.points() {
                    // A fixed capacity is a bound.
                    [_] => overdrawn,
                    _ => overdrawn.max(flow - pump.capacity(levels)),
                }
            }
            Law::Deck(face) => {
                let [under, over] = face.discharges(self, flow, levels);
                flow - under - over
            }
        }
    }

    /// What decided its flow in the step. A bridge is judged as a whole instead.
    pub fn control(&self) -> Option<Control> {
        let Linearised { flow, levels, .. } = self.solution;
        match &self.law {
            Law::Gravity(law) => Some(law.control(self.sides(levels), self.position.at(levels))),
            Law::Pump(pump) if flow < 0.999 * pump.capacity(levels) => Some(Control::Holding),
            Law::Pump(_) => Some(Control::Capacity),
            Law::Deck(_) => None,
        }
    }

    /// The speed with which a `flow` left in the step, m/s. The current through a bridge has its own.
    pub fn jet(&self, flow: f64) -> f64 {
        let levels = self.solution.levels;
        match &self.law {
            Law::Gravity(law) if flow != 0.0 => {
                law.jet(self.sides(levels), self.position.at(levels), flow.abs())
            }
            _ => 0.0,
        }
    }
}
