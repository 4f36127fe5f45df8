//! The head that a bridge costs.
//!
//! The water speeds up from the energy level `E` upstream to a throat at the level `y`, and loses
//! `k` of its velocity head on the way. Each upright strip of the bridge then passes
//!
//! `q = min(d, opening) √(2 g (E − y) / (1 + k))`,
//!
//! with `d` the depth in the throat, which is never less than critical. A strip is a sluice gate at
//! most, and a weir above the deck. Behind the throat the water slows again, and loses
//! `(1 − f)²` velocity heads (Borda and Carnot), where `f` is the share of the section that is open.
//! So the whole loss is the share `(k + (1 − f)²) / (1 + k)` of `E − y`. One law thus covers open,
//! sluice, pressure and weir flow, and a bridge that is clear of the water costs nothing.

use super::{BROAD_CREST, over_crest};
use crate::model::GRAVITY;

/// A sudden contraction loses this many velocity heads, times the share that is blocked.
const CONTRACTION: f64 = 0.5;
/// The depth of the jet from under a sharp edge, over the opening: `π / (π + 2)`.
const VENA_CONTRACTA: f64 = 0.611;
/// Manning's n of a concrete soffit.
const SOFFIT_ROUGHNESS: f64 = 0.013;
/// The least share of `E − y` that is lost. It keeps the law's slope finite.
const LEAST_LOSS: f64 = 1e-3;
/// Below this `E − y`, m, flow is linear in it.
const CREEP: f64 = 1e-4;

/// An upright slice of a bridge. Where there is no deck, its soffit and top are infinite.
#[derive(Clone, Copy, Debug)]
pub(in crate::structure) struct Strip {
    pub width: f64,
    /// In rising order, m.
    pub ground: f64,
    pub soffit: f64,
    pub top: f64,
}

impl Strip {
    fn depth_under(self, level: f64) -> f64 {
        (level.min(self.soffit) - self.ground).max(0.0)
    }
}

/// The parts of a bridge's section that lie below a level, m².
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::structure) struct Areas {
    /// All of it.
    pub gross: f64,
    /// Under the soffit, with the piers, and over the top.
    pub under: f64,
    pub over: f64,
    /// The width of the wet opening, and of the part of it that is full, m.
    span: f64,
    full_span: f64,
    /// The wet width, with the abutments, m.
    width: f64,
}

impl Areas {
    pub fn of<'a>(strips: impl IntoIterator<Item = &'a Strip>, level: f64) -> Self {
        let mut areas = Self::default();
        for strip in strips.into_iter().filter(|strip| strip.ground < level) {
            let opening = strip.soffit - strip.ground;
            areas.width += strip.width;
            areas.gross += strip.width * (level - strip.ground);
            areas.under += strip.width * strip.depth_under(level);
            areas.over += strip.width * (level - strip.top).max(0.0);
            if opening > 0.0 {
                // The soffit is wet all across once the water is a tenth of the opening above it.
                let fullness = (10.0 * (level - strip.soffit).max(0.0) / opening).min(1.0);
                areas.span += strip.width;
                areas.full_span += strip.width * fullness;
            }
        }
        areas
    }
}

/// A whole bridge.
#[derive(Clone, Debug)]
pub(in crate::structure) struct Waterway {
    pub strips: Vec<Strip>,
    /// Each with its drag coefficient.
    pub piers: Vec<(Strip, f64)>,
    pub blockage: f64,
    /// Of the deck, along the flow, m.
    pub breadth: f64,
    /// Of the deck as a weir, m^½/s.
    pub coefficient: f64,
}

/// How a bridge, or the part of it at one face, stands to the water that comes to it.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::structure) struct Opening {
    /// The share of the area under the deck that piers and debris leave.
    clear: f64,
    /// `k`.
    entry_loss: f64,
    /// What stands for it in the loss at one face. The cells contract a current between abutments
    /// themselves, though they do not choke it.
    unseen_loss: f64,
    /// The share of the area under the deck that debris leaves.
    unblocked: f64,
    /// `f`.
    pub open_share: f64,
    coefficient: f64,
}

impl Waterway {
    /// With the water upstream at `level`.
    pub fn opening(&self, level: f64) -> Opening {
        let areas = Areas::of(&self.strips, level);
        let (mut piers, mut drag) = (0.0, 0.0);
        for (pier, coefficient) in &self.piers {
            let area = pier.width * pier.depth_under(level);
            (piers, drag) = (piers + area, drag + coefficient * area);
        }
        let under = areas.under.max(1e-12);
        let between_piers = (1.0 - piers / under).max(0.0);
        let radius = under / (areas.span + areas.full_span).max(1e-12);
        let friction = 2.0 * GRAVITY * SOFFIT_ROUGHNESS.powi(2) * self.breadth / radius.cbrt()
            * (areas.full_span / under);
        let mut opening = Opening {
            clear: between_piers * (1.0 - self.blockage),
            unblocked: 1.0 - self.blockage,
            // A pier's drag is `C_D A_pier / A` velocity heads of the water that comes to it.
            entry_loss: drag / under * between_piers * between_piers + friction,
            coefficient: self.coefficient,
            ..Opening::default()
        };
        opening.entry_loss += opening.contraction(areas);
        opening.unseen_loss = opening.entry_loss;
        opening.open_share = opening.area(areas) / areas.gross.max(1e-12);
        opening
    }
}

impl Opening {
    fn contraction(self, areas: Areas) -> f64 {
        let open = (areas.under * self.unblocked + areas.over) / areas.gross.max(1e-12);
        CONTRACTION * (1.0 - open).max(0.0)
    }

    /// For the `part` at one face of the `whole` that it stands for. The cells see the current narrow
    /// to the faces that are open, and widen again behind them, and that much is not lost here.
    pub fn at_face(self, whole: Areas, part: Areas) -> Self {
        let open_share = self.area(part) / part.gross.max(1e-12);
        let seen = (self.contraction(whole) - self.contraction(part)).max(0.0);
        // A jet that is narrower than its face widens in two steps, which lose less than the one
        // step that there really is.
        let abutment = 1.0 - part.span / part.width.max(1e-12);
        let unsaved = 2.0 * abutment * (open_share - self.open_share).max(0.0);
        Self {
            unseen_loss: self.entry_loss - seen + unsaved,
            open_share,
            ..self
        }
    }

    /// In velocity heads of the throat.
    pub fn loss_coefficient(self) -> f64 {
        self.unseen_loss + (1.0 - self.open_share).max(0.0).powi(2)
    }

    /// What the water can use of these `areas`, m².
    pub fn area(self, areas: Areas) -> f64 {
        self.clear * areas.under + areas.over
    }

    /// The share of `E − y` that is lost.
    fn lost_share(self) -> f64 {
        (self.loss_coefficient() / (1.0 + self.entry_loss)).max(LEAST_LOSS)
    }

    /// Under and over the deck, m³/s, as the energy level falls from `head` by `loss`.
    pub fn discharges(self, strips: &[Strip], head: f64, loss: f64) -> [f64; 2] {
        let fall = loss / self.lost_share();
        let (throat, ease) = (head - fall, 1.0 / (1.0 + self.entry_loss).sqrt());
        let root = |fall: f64| (2.0 * GRAVITY * fall).sqrt();
        let (mut under, mut over) = (0.0, 0.0);
        for strip in strips.iter().filter(|strip| strip.ground < head) {
            let energy = head - strip.ground;
            let lip = strip.depth_under(head);
            let depth = (throat - strip.ground).max(lip.min(2.0 / 3.0 * energy));
            let mut flow = ease * depth.min(lip) * root(fall.min(energy - depth));
            if lip < energy {
                let sluice = VENA_CONTRACTA * lip * root(energy - VENA_CONTRACTA * lip);
                flow = flow.min(sluice.max(BROAD_CREST * over_crest([lip, 0.0])));
            }
            under += strip.width * flow;
            if strip.top < head {
                over += strip.width * over_crest([head - strip.top, throat - strip.top]);
            }
        }
        let creep = (fall / (fall * fall + CREEP * CREEP).sqrt()).sqrt();
        [self.clear * under, self.coefficient * over].map(|flow| creep * flow)
    }
}
