//! The semi-implicit free surface (Casulli 1990), with Brugnano and Casulli's wetting and drying.
//!
//! Each new face velocity is a linear function of the levels on its two sides. Put into
//! continuity, that gives `V(η) + T η = rhs`, which Newton's method solves. New volumes then come
//! from the fluxes, so the solver's tolerance never shows as lost water.

mod assembly;
mod face_momentum;
#[cfg(test)]
mod face_tests;
mod outflow_limit;
mod outlets;
mod prediction;
mod sparse;
mod system;
mod velocity;
mod volume;

pub(crate) use outlets::Outlets;
pub(crate) use velocity::{Unsteadiness, VelocityUpdate};
pub(crate) use volume::{Movement, Volumes};

use crate::advection::Momentum;
use crate::grid::{Budget, Cell, Grid, StepContext};
use crate::lattice::{Plane, Spans};
use crate::model::{Advection, Numerics, Wetting};
use crate::solvers::Status;
use crate::solvers::piecewise_linear::finite_newton;
use crate::solvers::stencil::StencilSolver;
use assembly::Pass;

/// The residual that is left in any cell, as a share of the mean wet depth.
const TOLERANCE: f64 = 5e-5;
const MOST_NEWTON_ITERATIONS: usize = 40;

/// A solve that found no answer, and the cell that was furthest from one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unsolved {
    pub status: Status,
    pub cell: Cell,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub newton_iterations: u64,
    pub linear_iterations: u64,
    pub fallbacks: u64,
}

pub(crate) struct FreeSurface {
    numerics: Numerics,
    pub budget: Budget,
    solver: StencilSolver,
    correction: Plane<f32>,
    depths: assembly::Depths,
    pub counts: Counts,
}

impl FreeSurface {
    pub fn new(grid: &Grid, numerics: Numerics) -> Self {
        Self {
            numerics,
            budget: Budget::new(grid),
            solver: StencilSolver::new(grid.shape, &grid.bands, grid.machine.ranks.rank()),

            correction: Plane::zeros(grid.shape),
            depths: assembly::Depths::new(grid),
            counts: Counts::default(),
        }
    }

    pub fn cover(&mut self, spans: &Spans) {
        self.solver.cover(spans);
    }

    /// Notes what rain and sources have put in the gains. It arrives with no momentum.
    pub fn note_arrivals(&mut self, context: StepContext<'_>) {
        self.depths.note_arrivals(context, &self.budget.gain);
    }

    /// The first pass has the old face depths, as in the papers. Alone, that is a forward step of
    /// `u ∂h/∂x` and unstable. So a second pass has the depths that the first one predicts.
    pub fn assemble(
        &mut self,
        context: StepContext<'_>,
        second: bool,
        momentum: &Momentum,
        explicit: &[Plane<f32>; 2],
        outlets: &mut Outlets,
    ) {
        let numerics = self.numerics;
        Pass {
            context,
            second,
            numerics,
        }
        .assemble(momentum, explicit, &mut self.depths, &mut self.budget);
        outlets.assemble(context, &mut self.budget);
    }

    /// Whether a step takes a second pass.
    pub fn predicts(&self) -> bool {
        self.numerics.advection != Advection::SemiLagrangian
    }

    /// One rough Newton iteration, which is enough to predict the depths.
    pub fn predict(
        &mut self,
        context: StepContext<'_>,
        mean_depth: f64,
        outlets: &mut Outlets,
    ) -> Result<(), Unsolved> {
        let mut system = self.system(context, mean_depth, outlets);
        let outcome = system.solve_roughly();
        outcome.map_err(|status| Unsolved {
            status,
            cell: system.worst_cell(),
        })?;
        prediction::spread_inflows(context, &mut self.budget);
        Ok(())
    }

    /// Solves to the tolerance, and leaves the step's transfers and exchanges final.
    pub fn solve(
        &mut self,
        context: StepContext<'_>,
        mean_depth: f64,
        outlets: &mut Outlets,
    ) -> Result<(), Unsolved> {
        let mut system = self.system(context, mean_depth, outlets);
        let tolerance = system.tolerance();
        let mut report = finite_newton(&mut system, tolerance, MOST_NEWTON_ITERATIONS);
        if report.status == Status::IterationLimit && system.fall_back() {
            report = finite_newton(&mut system, tolerance, MOST_NEWTON_ITERATIONS / 4);
        }
        if !report.converged() {
            return Err(Unsolved {
                status: system.diagnose(report.status),
                cell: system.worst_cell(),
            });
        }
        outlets.finish(context, &mut self.budget);
        Ok(())
    }

    /// The solvers other than the default take a general matrix, of flat cells on one rank.
    pub fn supports(wetting: Wetting, grid: &Grid) -> bool {
        wetting == Wetting::Newton || (!grid.is_subgrid && grid.machine.ranks.count() == 1)
    }
}
