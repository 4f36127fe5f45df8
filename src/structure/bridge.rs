//! A bridge in the current.
//!
//! Its faces stay open, with their momentum equation, so the current passes as it comes. The bridge
//! adds a loss of head to that equation, and the flow is the one at which equation and law agree.

use super::ends::{FaceFlow, Water};
use super::law::{Areas, Control, Opening, Strip, Waterway};
use super::passage::{Law, Passage};
use crate::model::GRAVITY;

/// The cosine of the greatest skew that narrows the opening. Piers and abutments turn the rest.
const MOST_SKEW: f64 = 0.5;
/// The share of a square current's flow for which a face has room, however the current lies.
const LEAST_SHARE: f64 = 0.25;
/// The velocity head counts up to this many depths, so that it ends with the water.
const FASTEST: f64 = 10.0;

/// A whole bridge on the grid.
pub(super) struct Deck {
    pub waterway: Waterway,
    /// The unit vector to the right of its line.
    pub normal: [f64; 2],
    pub highest_soffit: f64,
    /// The mean level of the water that comes to it, m, and how it stands to that.
    pub level: f64,
    pub opening: Opening,
}

/// The part of a bridge at one face.
#[derive(Clone, Debug, Default)]
pub(super) struct DeckFace {
    strips: Vec<Strip>,
    opening: Opening,
    /// What the strips' widths are multiplied by.
    scale: f64,
    /// The momentum equation leaves a loss of `fall + bias − resistance · flow`, m.
    bias: f64,
    pub resistance: f64,
    /// The loss that the equation was assembled with, m.
    pub held: f64,
}

impl DeckFace {
    pub fn new(strips: Vec<Strip>) -> Self {
        Self {
            strips,
            ..Self::default()
        }
    }

    pub fn loss(&self, flow: f64, levels: [f64; 2]) -> f64 {
        match self.resistance > 0.0 {
            true => (levels[0] - levels[1]) + self.bias - self.resistance * flow,
            false => 0.0,
        }
    }

    /// Under and over the deck, at the loss that the momentum equation leaves with a `flow`.
    pub fn discharges(&self, passage: &Passage, flow: f64, levels: [f64; 2]) -> [f64; 2] {
        let loss = self.loss(flow, levels);
        if loss == 0.0 {
            return [0.0; 2];
        }
        let upper = usize::from(loss < 0.0);
        let depth = (levels[upper] - passage.floors[upper]).max(0.0);
        let head = levels[upper] + passage.approach[upper].min(FASTEST * depth);
        (self.opening.discharges(&self.strips, head, loss.abs()))
            .map(|flow| (self.scale * flow).copysign(loss))
    }
}

/// How a bridge fared in a step.
#[derive(Clone, Copy, Debug)]
pub(super) struct Passing {
    pub control: Control,
    /// With the structure's sign, m³/s.
    pub over: f64,
    pub afflux: f64,
}

impl Deck {
    /// The unit vector of the mean current, turned to the side of the normal.
    fn current(&self, passages: &[Passage], water: &[Water]) -> [f64; 2] {
        let nodes = passages.iter().flat_map(|passage| passage.way.nodes);
        let [east, north] = nodes.fold([0.0; 2], |sum, node| {
            [0, 1].map(|axis| sum[axis] + water[node].discharge[axis])
        });
        let [x, y] = self.normal;
        let (across, along) = (east * x + north * y, north * x - east * y);
        if east.hypot(north) < 1e-12 {
            return self.normal;
        }
        let cosine = (across.abs() / east.hypot(north)).max(MOST_SKEW);
        let sine = (1.0 - cosine * cosine).max(0.0).sqrt();
        let sine = sine.copysign(along * across);
        [cosine * x - sine * y, cosine * y + sine * x]
    }

    /// Fits its `passages` to their freshly assembled `faces`. The open area across the current is
    /// the line's own, on any grid. The faces share it as they share the wet section.
    pub fn assemble(&mut self, passages: &mut [Passage], faces: &[FaceFlow], water: &[Water]) {
        let levels = |passage: &Passage| passage.way.nodes.map(|node| water[node].level);
        let (mut wet, mut sum) = (0.0, 0.0);
        for (passage, face) in passages.iter().zip(faces) {
            let [behind, ahead] = levels(passage);
            (wet, sum) = (wet + face.area, sum + face.area * behind.max(ahead));
        }
        self.level = if wet > 0.0 { sum / wet } else { f64::MIN };
        self.opening = self.waterway.opening(self.level);
        let whole = Areas::of(&self.waterway.strips, self.level);
        let current = self.current(passages, water);
        let (mut net, mut room) = (0.0, 0.0);
        for (passage, face) in passages.iter_mut().zip(faces) {
            let ([behind, ahead], sign) = (levels(passage), passage.sign);
            let (axis, Law::Deck(part)) =
                (usize::from(passage.heading[1] != 0.0), &mut passage.law)
            else {
                continue;
            };
            (part.resistance, part.scale) = (0.0, 0.0);
            if face.conductance <= 0.0 {
                continue;
            }
            part.resistance = 1.0 / face.conductance;
            part.bias = part.held + face.discharge * part.resistance - (behind - ahead);
            let areas = Areas::of(&part.strips, self.level);
            let gross = areas.gross.max(0.1 * face.area);
            let share = (current[axis].abs()).max(LEAST_SHARE * self.normal[axis].abs().max(0.2));
            part.scale = face.area * share / gross;
            part.opening = self.opening.at_face(whole, areas);
            net += sign * current[axis] * face.area * self.opening.area(areas) / gross;
            room += part.scale * self.opening.area(areas);
        }
        let skew = current[0] * self.normal[0] + current[1] * self.normal[1];
        let open = skew * self.opening.area(whole);
        let fit = if room > 0.0 && open > 0.0 {
            open / net.max(0.5 * room)
        } else {
            1.0
        };
        for passage in passages {
            if let Law::Deck(part) = &mut passage.law {
                part.scale *= fit;
                // A section that is narrower on the line than at the faces is a constriction too.
                part.opening.open_share *= fit.min(1.0);
            }
        }
    }

    /// The afflux is the head that the bridge costs, in the mean over its flow. Where the cells
    /// show its abutments, the current loses a part of that further down, which is added.
    pub fn passing(&self, passages: &[Passage]) -> Passing {
        let (mut total, mut over, mut lost, mut tail) = (0.0, 0.0, 0.0, 0.0);
        let area = (self.opening).area(Areas::of(&self.waterway.strips, self.level));
        let flow: f64 = passages.iter().map(|it| it.sign * it.solution.flow).sum();
        let velocity_head = (flow / area.max(1e-12)).powi(2) / (2.0 * GRAVITY);
        let head_lost = |opening: Opening| opening.loss_coefficient() * velocity_head;
        for passage in passages {
            let (Law::Deck(part), solution) = (&passage.law, passage.solution) else {
                continue;
            };
            let further_down = (head_lost(self.opening) - head_lost(part.opening)).max(0.0);
            let loss = part.loss(solution.flow, solution.levels).abs() + further_down;
            total += solution.flow.abs();
            lost += solution.flow.abs() * loss;
            tail += solution.flow.abs() * solution.levels[usize::from(solution.flow > 0.0)];
            over += passage.sign * part.discharges(passage, solution.flow, solution.levels)[1];
        }
        let total = total.max(f64::MIN_POSITIVE);
        Passing {
            control: match self.highest_soffit {
                _ if over != 0.0 => Control::Overtopped,
                soffit if self.level <= soffit => Control::Open,
                soffit if tail / total <= soffit => Control::Sluice,
                _ => Control::Pressure,
            },
            over,
            afflux: lost / total,
        }
    }
}
