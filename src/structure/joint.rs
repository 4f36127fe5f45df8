//! The flows through pumps, flaps and the pipes that share a node or a pool with them, as one complementarity
//! problem. Solved one by one, two pumps in a sump would each take all that comes.

use ndarray::Array2;

use super::Counts;
use super::local::{Linearised, Local, PROBE, TOLERANCE};
use crate::model::StructureSolver;
use crate::solvers::complementarity::{
    Options, Problem, bonettini_tinti, kanzow_petra, kanzow_pieper,
};
use crate::solvers::{Report, Status};

/// The problem's scale is at least the flow that moves a level by this much, m, so that its
/// tolerance stays clear of rounding.
const LEAST_SCALE: f64 = 1e-4;

/// The problem in flows over `scale`, which are of order one.
pub(super) struct Joint<'a> {
    members: &'a [Local<'a>],
    scale: f64,
}

impl Joint<'_> {
    /// Appends a solution for each of the `members`.
    pub fn solve(
        members: &[Local<'_>],
        solver: StructureSolver,
        counts: &mut Counts,
        solutions: &mut Vec<Linearised>,
    ) -> Result<(), Status> {
        let unscaled = Joint {
            members,
            scale: 1.0,
        };
        let within_bounds = |at: usize, flow: f64| {
            let (least, most) = members[at].passage.bounds();
            flow.clamp(least, most)
        };
        let offered = |at: usize| within_bounds(at, members[at].passage.solution.offered);
        let mut flows = Vec::from_iter((0..members.len()).map(offered));
        let (mut scale, mut residual) = (0.0_f64, 0.0_f64);
        for (at, &flow) in flows.iter().enumerate() {
            let projected = within_bounds(at, flow - unscaled.excess(at, &flows));
            if projected.is_nan() {
                return Err(Status::NonFinite);
            }
            let least =
                LEAST_SCALE * (1.0 + 0.01 * members[at].levels[0].abs()) / members[at].give();
            scale = scale.max(flow.abs()).max(projected.abs()).max(least);
            residual = residual.max((flow - projected).abs());
        }
        if residual > TOLERANCE * scale {
            flows.iter_mut().for_each(|flow| *flow /= scale);
            Joint { members, scale }.iterate(&mut flows, solver, counts)?;
            flows.iter_mut().for_each(|flow| *flow *= scale);
        }
        for (at, member) in members.iter().enumerate() {
            // A flow at a bound is put there exactly.
            let (least, most) = member.passage.bounds();
            let flow = match flows[at] - unscaled.excess(at, &flows) {
                pushed if pushed <= least => least,
                pushed if pushed >= most => most,
                _ => within_bounds(at, flows[at]),
            };
            solutions.push(member.linearise(flow, unscaled.levels(at, &flows)));
        }
        Ok(())
    }

    fn iterate(
        &self,
        x: &mut [f64],
        solver: StructureSolver,
        counts: &mut Counts,
    ) -> Result<(), Status> {
        let (start, mut options) = (x.to_vec(), Options::default());
        (options.tolerance, options.max_iterations) = (TOLERANCE, 50);
        let mut run = |solver: StructureSolver, x: &mut [f64]| -> Report {
            let report = match solver {
                StructureSolver::LeastSquares => kanzow_petra(self, x, &options),
                StructureSolver::JacobianSmoothing => kanzow_pieper(self, x, &options),
                StructureSolver::InexactNewton => bonettini_tinti(self, x, &options),
            };
            counts.iterations += report.iterations as u64;
            report
        };
        if run(solver, x).converged() {
            return Ok(());
        }
        x.copy_from_slice(&start);
        let report = match solver {
            StructureSolver::InexactNewton => run(StructureSolver::LeastSquares, x),
            _ => run(StructureSolver::InexactNewton, x),
        };
        counts.fallbacks += 1;
        report.converged().then_some(()).ok_or(report.status)
    }

    /// How far the levels at one member's ends rise for each m³/s more through the `other`.
    fn response(&self, at: usize, other: usize) -> [f64; 2] {
        let (own, other) = (&self.members[at], &self.members[other]);
        let way = other.passage.way;
        let signs = [-1.0, f64::from(!way.leaves_model())];
        [0, 1].map(|end| {
            let (node, pool) = (own.passage.way.nodes[end], own.pools[end]);
            let shared = |theirs: usize| {
                let in_pool = pool.filter(|_| other.pools[theirs] == pool);
                own.yields[end] * f64::from(way.nodes[theirs] == node)
                    + in_pool.map_or(0.0, |pool| pool.yielding)
            };
            signs[0] * shared(0) + signs[1] * shared(1)
        })
    }

    fn levels(&self, at: usize, x: &[f64]) -> [f64; 2] {
        let mut levels = self.members[at].levels;
        for (other, member) in self.members.iter().enumerate() {
            let extra = x[other] * self.scale - member.passage.solution.offered;
            let response = self.response(at, other);
            levels = [0, 1].map(|end| levels[end] + response[end] * extra);
        }
        levels
    }

    fn excess(&self, at: usize, x: &[f64]) -> f64 {
        self.members[at].excess(x[at] * self.scale, self.levels(at, x)) / self.scale
    }
}

impl Problem for Joint<'_> {
    fn bounds(&self, at: usize) -> (f64, f64) {
        let (least, most) = self.members[at].passage.bounds();
        (least / self.scale, most / self.scale)
    }

    fn evaluate(&self, x: &[f64], f: &mut [f64]) {
        for (at, f) in f.iter_mut().enumerate() {
            *f = self.excess(at, x);
        }
    }

    fn jacobian(&self, x: &[f64], jacobian: &mut Array2<f64>) {
        for (at, member) in self.members.iter().enumerate() {
            let (flow, levels) = (x[at] * self.scale, self.levels(at, x));
            let base = member.excess(flow, levels);
            let probe = PROBE / (member.give() + member.yields[1]);
            for other in 0..x.len() {
                let response = self.response(at, other);
                if response != [0.0; 2] {
                    let moved = [0, 1].map(|end| levels[end] + response[end] * probe);
                    let flow = if other == at { flow + probe } else { flow };
                    jacobian[[at, other]] = (member.excess(flow, moved) - base) / probe;
                }
            }
            jacobian[[at, at]] = jacobian[[at, at]].max(1.0);
        }
    }
}
