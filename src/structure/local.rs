//! The flow through one passage whose ends yield to it.

use ndarray::Array2;

use super::Counts;
use super::law::{DRY, Law};
use crate::model::StructureSolver;
use crate::solvers::complementarity::{
    Options, Problem, bonettini_tinti, kanzow_petra, kanzow_pieper,
};

/// Of a flow, relative to its scale.
const TOLERANCE: f64 = 1e-6;
/// The step of a finite difference of level, m.
const PROBE: f64 = 1e-6;
/// The steepest slope of a law, as a multiple of one over the yield. A pump that holds its level
/// has an infinite one, which the iteration approaches instead.
const STEEPEST: f64 = 30.0;

/// A passage's law around its local solution. Flows are m³/s.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linearised {
    pub flow: f64,
    /// What the linearised law gives at the levels as they are.
    pub offered: f64,
    /// The gain in flow as the first level rises, and the loss as the second does, m²/s.
    pub slopes: [f64; 2],
}

impl Linearised {
    pub fn steady(flow: f64) -> Self {
        Self {
            flow,
            offered: flow,
            slopes: [0.0; 2],
        }
    }
}

pub(super) struct Local<'a> {
    pub law: &'a Law,
    pub floors: [f64; 2],
    pub levels: [f64; 2],
    pub yields: [f64; 2],
    /// The flow with which `levels` were found.
    pub expected: f64,
}

impl Local<'_> {
    pub fn solve(&self, solver: StructureSolver, counts: &mut Counts) -> Linearised {
        let flow = match self.law {
            Law::Weir { .. } | Law::Gate { .. } => self.root(),
            Law::Culvert { .. } | Law::Pump { .. } => self.complementary(solver, counts),
        };
        let (least, most) = self.law.bounds();
        let mut slopes = [0.0; 2];
        if flow > least && flow < most {
            let ([from, to], steepest) = (
                self.levels_at(flow),
                STEEPEST / self.yields[0].max(self.yields[1]),
            );
            let discharge = |levels| self.law.discharge(levels, self.floors);
            let base = discharge([from, to]);
            slopes = match self.law {
                Law::Pump { .. } => [STEEPEST / self.yields[0], 0.0],
                _ => [
                    discharge([from + PROBE, to]) - base,
                    base - discharge([from, to + PROBE]),
                ]
                .map(|gain| (gain / PROBE).max(0.0)),
            };
            if !matches!(self.law, Law::Pump { .. }) {
                let excess = (slopes[0].max(slopes[1]) / steepest).max(1.0);
                slopes = slopes.map(|slope| slope / excess);
            }
        }
        let feedback = slopes[0] * self.yields[0] + slopes[1] * self.yields[1];
        Linearised {
            flow,
            offered: flow + feedback * (flow - self.expected),
            slopes,
        }
    }

    fn levels_at(&self, flow: f64) -> [f64; 2] {
        let extra = flow - self.expected;
        [
            self.levels[0] - self.yields[0] * extra,
            self.levels[1] + self.yields[1] * extra,
        ]
    }

    /// By how much a flow is too large, m³/s. It rises at least as fast as the flow.
    fn excess(&self, flow: f64) -> f64 {
        let levels = self.levels_at(flow);
        match *self.law {
            Law::Pump { level, .. } => {
                (level.max(self.floors[0] + DRY) - levels[0]) / self.yields[0]
            }
            _ => flow - self.law.discharge(levels, self.floors),
        }
    }

    /// A flow without bounds lies between the expected one and what the law gives for that. The
    /// Illinois form of false position finds it.
    fn root(&self) -> f64 {
        let mut old = (self.expected, self.excess(self.expected));
        let mut new = (old.0 - old.1, self.excess(old.0 - old.1));
        let tolerance = TOLERANCE * old.0.abs().max(new.0.abs());
        for _ in 0..60 {
            if new.1.abs() <= tolerance || old.1 * new.1 >= 0.0 {
                break;
            }
            let flow = new.0 - new.1 * (new.0 - old.0) / (new.1 - old.1);
            let excess = self.excess(flow);
            old = if excess * new.1 < 0.0 {
                new
            } else {
                (old.0, 0.5 * old.1)
            };
            new = (flow, excess);
        }
        new.0
    }

    fn complementary(&self, solver: StructureSolver, counts: &mut Counts) -> f64 {
        let (least, most) = self.law.bounds();
        let start = self.expected.clamp(least, most);
        let projected = (start - self.excess(start)).clamp(least, most);
        let scale = start.abs().max(projected.abs());
        if (start - projected).abs() <= TOLERANCE * scale {
            return projected;
        }
        let (problem, mut options) = (Scaled { local: self, scale }, Options::default());
        (options.tolerance, options.max_iterations) = (TOLERANCE, 50);
        let mut x = [start / scale];
        let report = match solver {
            StructureSolver::LeastSquares => kanzow_petra(&problem, &mut x, &options),
            StructureSolver::JacobianSmoothing => kanzow_pieper(&problem, &mut x, &options),
            StructureSolver::InexactNewton => bonettini_tinti(&problem, &mut x, &options),
        };
        counts.iterations += report.iterations as u64;
        if !report.converged() && solver != StructureSolver::InexactNewton {
            x = [start / scale];
            counts.fallbacks += 1;
            counts.iterations += bonettini_tinti(&problem, &mut x, &options).iterations as u64;
        }
        // A flow at a bound is put there exactly. If both solvers failed, the global residual
        // shows it, and the step is tried again.
        let flow = x[0] * scale;
        match flow - self.excess(flow) {
            pushed if pushed <= least => least,
            pushed if pushed >= most => most,
            _ => flow.clamp(least, most),
        }
    }
}

/// The local problem in flows of order one.
struct Scaled<'a> {
    local: &'a Local<'a>,
    scale: f64,
}

impl Problem for Scaled<'_> {
    fn bounds(&self, _: usize) -> (f64, f64) {
        let (least, most) = self.local.law.bounds();
        (least / self.scale, most / self.scale)
    }

    fn evaluate(&self, x: &[f64], f: &mut [f64]) {
        f[0] = self.local.excess(x[0] * self.scale) / self.scale;
    }

    fn jacobian(&self, x: &[f64], jacobian: &mut Array2<f64>) {
        let (flow, probe) = (
            x[0] * self.scale,
            PROBE / (self.local.yields[0] + self.local.yields[1]),
        );
        jacobian[[0, 0]] =
            ((self.local.excess(flow + probe) - self.local.excess(flow)) / probe).max(1.0);
    }
}
