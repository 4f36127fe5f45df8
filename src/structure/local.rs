//! The flow through one passage whose ends yield to it.

use super::ends::Water;
use super::passage::{Law, Passage};
use super::pools::Pool;
use crate::solvers::Status;

/// Of a flow, relative to its scale.
pub(super) const TOLERANCE: f64 = 1e-6;
/// The step of a finite difference of level, m.
pub(super) const PROBE: f64 = 1e-6;
/// The steepest slope of a law, as a multiple of one over the yield. A pump that holds its level
/// has an infinite one, which the iteration approaches instead.
const STEEPEST: f64 = 30.0;
/// Every fourth of them halves the bracket, since rounding can make a stair of a steep law.
const MOST_ITERATIONS: usize = 160;

/// A passage's law around its local solution. Flows are m³/s.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Linearised {
    pub flow: f64,
    /// The supposed levels at its ends, at which that flow meets the law.
    pub levels: [f64; 2],
    /// What the linearised law gives at the levels as they are.
    pub offered: f64,
    /// How much more that is than it was.
    pub swing: f64,
    /// The gain in flow as the first level rises, and the loss as the second does, m²/s.
    pub slopes: [f64; 2],
}

impl Linearised {
    pub fn steady(flow: f64) -> Self {
        Self {
            flow,
            offered: flow,
            ..Self::default()
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Local<'a> {
    pub passage: &'a Passage,
    /// As they are, with the flow that the passage last offered.
    pub levels: [f64; 2],
    pub yields: [f64; 2],
    pub pools: [Option<Pool>; 2],
}

impl<'a> Local<'a> {
    /// The yields are multiplied by `caution`.
    pub fn new(passage: &'a Passage, water: &[Water], caution: f64) -> Self {
        let ends = passage.way.nodes.map(|node| &water[node]);
        Self {
            passage,
            levels: ends.map(|end| end.level),
            yields: ends.map(|end| end.yielding * caution),
            pools: ends.map(|end| end.pool),
        }
    }

    /// How far its first end falls with its pool for each m³/s, m.
    pub fn give(&self) -> f64 {
        self.yields[0] + self.pools[0].map_or(0.0, |pool| pool.yielding)
    }

    pub fn excess(&self, flow: f64, levels: [f64; 2]) -> f64 {
        self.passage.excess(flow, levels, self.give())
    }

    /// For a passage without bounds, which shares its nodes with no other pipe.
    pub fn solve(&self) -> Result<Linearised, Status> {
        let flow = self.root()?;
        Ok(self.linearise(flow, self.levels_at(flow)))
    }

    fn levels_at(&self, flow: f64) -> [f64; 2] {
        let extra = flow - self.passage.solution.offered;
        let mut yields = self.yields;
        // The faces of a gate that follows a gauge all move together.
        if let Some(end) = self.passage.position.sensing_end() {
            yields[end] += self.pools[end].map_or(0.0, |pool| pool.yielding * pool.users);
        }
        [
            self.levels[0] - yields[0] * extra,
            self.levels[1] + yields[1] * extra,
        ]
    }

    /// The excess rises at least as fast as the flow. So the flow lies between the last one and what
    /// the law gives for that, where the Illinois form of false position finds it.
    fn root(&self) -> Result<f64, Status> {
        let with_excess = |flow: f64| (flow, self.excess(flow, self.levels_at(flow)));
        let mut old = with_excess(self.passage.solution.offered);
        if old.1.abs() <= TOLERANCE * old.0.abs() {
            return Ok(old.0);
        }
        let mut new = with_excess(old.0 - old.1);
        let unfelt = 1e-12 / (self.yields[0] + self.yields[1]);
        let tolerance = (TOLERANCE * old.0.abs().max(new.0.abs())).max(unfelt);
        for iteration in 1..=MOST_ITERATIONS {
            let is_narrow = (new.0 - old.0).abs() <= 1e-3 * tolerance;
            if !new.1.is_finite() {
                return Err(Status::NonFinite);
            }
            if new.1.abs() <= tolerance || (old.1 < 0.0) == (new.1 < 0.0) || is_narrow {
                return Ok(new.0);
            }
            let share = match iteration % 4 == 0 && iteration > 4 {
                true => 0.5,
                false => new.1 / (new.1 - old.1),
            };
            let next = with_excess(new.0 - share * (new.0 - old.0));
            old = match (next.1 < 0.0) != (new.1 < 0.0) {
                true => new,
                false => (old.0, 0.5 * old.1),
            };
            new = next;
        }
        Err(Status::IterationLimit)
    }

    /// About a `flow` that meets the law at the `supposed` levels.
    pub fn linearise(&self, flow: f64, supposed: [f64; 2]) -> Linearised {
        let slopes = self.slopes(flow, supposed);
        let shortfall = [0, 1].map(|end| slopes[end] * (self.levels[end] - supposed[end]));
        let offered = flow + (shortfall[0] - shortfall[1]);
        Linearised {
            flow,
            levels: supposed,
            offered,
            swing: offered - self.passage.solution.offered,
            slopes,
        }
    }

    fn slopes(&self, flow: f64, [from, to]: [f64; 2]) -> [f64; 2] {
        let (least, most) = self.passage.bounds();
        if flow <= least || flow >= most {
            return [0.0; 2];
        }
        if let Law::Pump(pump) = &self.passage.law
            && flow < pump.capacity([from, to]) - 2.0 * TOLERANCE * most
        {
            return [STEEPEST / self.yields[0], 0.0];
        }
        let excess = |flow: f64, levels: [f64; 2]| match &self.passage.law {
            Law::Pump(pump) => flow - pump.capacity(levels),
            _ => self.excess(flow, levels),
        };
        let base = excess(flow, [from, to]);
        // Only at a bridge does the law itself hold the flow.
        let by_flow = match &self.passage.law {
            Law::Deck(face) if face.resistance > 0.0 => {
                let probe = PROBE / face.resistance;
                ((base - excess(flow - probe, [from, to])) / probe).max(1.0)
            }
            _ => 1.0,
        };
        let gains = match self.passage.way.leaves_model() {
            true => [base - excess(flow, [from + PROBE, to]), 0.0],
            false => [
                base - excess(flow, [from + PROBE, to]),
                base - excess(flow, [from, to - PROBE]),
            ],
        };
        let slopes = gains.map(|gain| (gain / (PROBE * by_flow)).max(0.0));
        let steepest = STEEPEST / self.yields[0].max(self.yields[1]);
        let excess = (slopes[0].max(slopes[1]) / steepest).max(1.0);
        slopes.map(|slope| slope / excess)
    }
}
