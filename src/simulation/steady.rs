//! Starting from the steady flow that the series' first values give.

use super::maxima::Extremes;
use super::{Fault, SetupError, Simulation, Subject};
use crate::lattice::Ranks;
use crate::model::Model;

/// The flow is steady when the water in the model changes by less than this share of the inflow,
/// in each of two spans.
const IMBALANCE: f64 = 1e-3;
/// A span is at least so many steps, and this share of the time so far.
const SPAN_STEPS: u64 = 20;
const SPAN_SHARE: f64 = 0.05;
const MOST_STEPS: u64 = 200_000;
/// s.
const LONGEST: f64 = 365.0 * 86_400.0;

impl Simulation {
    /// Every rank makes this call, and takes the same steps.
    pub(super) fn steady(model: &Model, threads: usize, ranks: Ranks) -> Result<Self, SetupError> {
        let mut plain = model.clone();
        plain.initial.steady = false;
        let mut own = Self::on_ranks(&plain, threads, ranks.clone())?;
        let frozen = Model {
            duration: LONGEST,
            ..plain.frozen()
        };
        let mut spin_up = Self::on_ranks(&frozen, threads, ranks.clone())?;
        let settled = spin_up.settle();
        own.take_flow(&mut spin_up);
        // Rank 0 tells the others when it drops a simulation, and they must listen.
        let end = |it: Self| {
            if ranks.rank() > 0 {
                it.serve()
            } else {
                drop(it)
            }
        };
        end(spin_up);
        let Err(cause) = settled else {
            return Ok(own);
        };
        end(own);
        let remedy = "give the water a way out that can carry the inflow, or remove `steady`";
        Err(SetupError {
            faults: vec![Fault {
                subject: Subject::Initial,
                cause,
                remedy: remedy.to_owned(),
            }],
        })
    }

    /// The error is the cause.
    fn settle(&mut self) -> Result<(), String> {
        let (mut calm_spans, mut imbalance) = (0, 1.0);
        while calm_spans < 2 {
            if self.is_finished() || self.effort().steps > MOST_STEPS {
                return Err(format!(
                    "the flow does not become steady: after {:.0} h, {:.1} % of the inflow still stays in the model",
                    self.time() / 3600.0,
                    100.0 * imbalance
                ));
            }
            let (before, steps) = (self.ledger().clone(), self.effort().steps + SPAN_STEPS);
            let until = (1.0 + SPAN_SHARE) * self.time();
            while !self.is_finished() && (self.effort().steps < steps || self.time() < until) {
                (self.advance(f64::INFINITY))
                    .map_err(|error| format!("the steady flow cannot be found: {error}"))?;
            }
            let now = self.ledger();
            imbalance = (now.current - before.current).abs() / (now.inflow() - before.inflow());
            calm_spans = if imbalance < IMBALANCE {
                calm_spans + 1
            } else {
                0
            };
        }
        Ok(())
    }

    /// Makes the flow of `spin_up` that of time zero.
    fn take_flow(&mut self, spin_up: &mut Self) {
        std::mem::swap(&mut self.flow, &mut spin_up.flow);
        let (own, theirs) = (&mut self.outlets, &spin_up.outlets);
        own.boundaries.memory.clone_from(&theirs.boundaries.memory);
        own.sources.memory.clone_from(&theirs.sources.memory);
        own.structures.memory.take_flows(&theirs.structures.memory);
        self.renew_wet_set();
        self.extremes = Extremes::new(&self.grid);
        self.take_stock(0.0);
        self.progress.ledger.initial = self.progress.ledger.current;
    }
}
