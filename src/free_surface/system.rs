//! Continuity as a piecewise linear system for the change of the levels.
//!
//! Each correction is applied to the transfers as well as the levels, and the next residual comes
//! from those transfers. So the iteration also refines away the rounding of single precision.

use super::{Counts, FreeSurface, Outlets, TOLERANCE, sparse};
use crate::grid::{Budget, Cell, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Peak, narrow};
use crate::model::Wetting;
use crate::solvers::Status;
use crate::solvers::piecewise_linear::{Linearisation, PiecewiseLinearSystem};
use crate::solvers::stencil::StencilSolver;

/// What a solve leaves of the first residual at most, however small the step's changes are.
const REDUCTION: f64 = 0.05;
/// What a prediction leaves of it.
const ROUGH_REDUCTION: f64 = 0.03;
/// The residual that rounding leaves, as a share of the largest transfers and of the depth.
const ROUNDING: [f64; 2] = [5e-7, 1e-13];
/// One linear solve in single precision reduces a residual by no more than this.
const DEEPEST_REDUCTION: f64 = 1e-5;

#[derive(Clone, Copy, Default)]
struct Measures {
    residual: Peak,
    stiffness: f64,
    throughput: f64,
    dry_cells: f64,
}

pub(super) struct System<'a> {
    context: StepContext<'a>,
    budget: &'a mut Budget,
    outlets: &'a mut Outlets,
    solver: &'a mut StencilSolver,
    correction: &'a mut Plane<f32>,
    counts: &'a mut Counts,
    wetting: Wetting,
    mean_depth: f64,
    relative_tolerance: f64,
    /// The residual at which a linear solve stops, m.
    target: f64,
    iteration: usize,
    /// Of the current iterate, unless it has moved since.
    measures: Measures,
    is_measured: bool,
    changed_pieces: usize,
}

impl FreeSurface {
    pub(super) fn system<'a>(
        &'a mut self,
        context: StepContext<'a>,
        mean_depth: f64,
        outlets: &'a mut Outlets,
    ) -> System<'a> {
        let mut system = System {
            context,
            budget: &mut self.budget,
            outlets,
            solver: &mut self.solver,
            correction: &mut self.correction,
            counts: &mut self.counts,
            wetting: self.numerics.wetting,
            mean_depth,
            relative_tolerance: self.numerics.tolerance.unwrap_or(TOLERANCE),
            target: 0.0,
            iteration: 0,
            measures: Measures::default(),
            is_measured: false,
            changed_pieces: 0,
        };
        system.measure();
        system.target = 0.7 * system.tolerance();
        system
    }
}

impl System<'_> {
    /// The residual to reach from the first one, m.
    pub fn tolerance(&self) -> f64 {
        let Measures {
            residual,
            throughput,
            ..
        } = self.measures;
        // On ground that is still dry, the depth to come is about the residual.
        let depth = if self.mean_depth > 0.0 {
            self.mean_depth
        } else {
            residual.value
        };
        let rounding = ROUNDING[0] * throughput + ROUNDING[1] * depth;
        (self.relative_tolerance * depth)
            .min(REDUCTION * residual.value)
            .max(rounding)
    }

    pub fn solve_roughly(&mut self) -> Result<(), Status> {
        self.target = self
            .target
            .max(ROUGH_REDUCTION * self.measures.residual.value);
        if self.measures.residual.value > self.target {
            self.advance()?;
        }
        Ok(())
    }

    pub fn worst_cell(&self) -> Cell {
        self.measures.residual.cell
    }

    /// Turns to the damped method, if that is possible and not already in use.
    pub fn fall_back(&mut self) -> bool {
        let possible = FreeSurface::supports(Wetting::DampedNewton, self.context.grid);
        let turns = possible
            && self.wetting == Wetting::Newton
            && self.context.spans.tiles() < sparse::MOST_FALLBACK_TILES;
        if turns {
            self.wetting = Wetting::DampedNewton;
            self.counts.fallbacks += 1;
        }
        turns
    }

    /// A dry cell that is still asked for water shows a system with no solution.
    pub fn diagnose(&self, status: Status) -> Status {
        let is_dry =
            |cell: usize| self.context.deepest(cell) + f64::from(self.budget.change[cell]) < 0.0;
        let is_dry = self.context.grid.machine.ranks.any(
            self.context
                .grid
                .owned(self.worst_cell())
                .is_some_and(is_dry),
        );
        if status == Status::IterationLimit && is_dry {
            Status::Infeasible
        } else {
            status
        }
    }

    /// Chooses each cell's piece of `V(η)`, and gives the linear solver its equations.
    fn measure(&mut self) {
        let (context, grid) = (self.context, self.context.grid);
        self.outlets.linearise(context, self.iteration, self.budget);
        if self.iteration == 0 || self.outlets.structures.has_faces() {
            self.solver
                .set_conductances(&grid.machine, &self.budget.conductance);
        }
        grid.exchange([&mut self.budget.transfer[1]], 1);
        let (shape, stride, terrain) = (
            grid.shape,
            grid.shape.stride as isize,
            context.terrain_view(),
        );
        let (change, gain, diagonal) = (
            self.budget.change.view(),
            self.budget.gain.view(),
            self.budget.diagonal.view(),
        );
        let [eastward, northward] = self.budget.transfer.each_ref().map(Plane::view);
        let (pairs, equations) = self.solver.equations();
        let totals: Totals<2, 3> = sweep!(grid.machine, pairs, |pair, tally| {
            let (zero, one) = (pair.splat(0.0), pair.splat(1.0));
            let (mut residuals, mut storages, mut throughput) = ([zero; 2], [zero; 2], zero);
            for (half, tile) in pair.doubled(shape).into_iter().enumerate() {
                let (west, east) = (tile.get(eastward), tile.near(eastward, 1));
                let (south, north) = (tile.get(northward), tile.near(northward, stride));
                let (added, wet) = terrain.storage(tile, tile.get(change));
                let inflow = ((west - east) + (south - north)) + narrow(tile.get_wide(gain));
                let inside = terrain.is_inside(tile);
                residuals[half] = inside.select(inflow - added, zero);
                storages[half] = inside.select(wet + tile.get(diagonal), zero);
                throughput = throughput
                    .max((west.abs() + east.abs()) + (south.abs() + north.abs()) + added.abs());
                tally.sums[0] += residuals[half];
                tally.sums[1] += (inside & wet.simd_eq(0.0)).select(one, zero);
                tally.raise(0, tile, residuals[half].abs());
            }
            equations.set_residual(pair, residuals);
            tally.raise(1, pair, equations.set_storage(pair, storages));
            tally.raise(2, pair, throughput);
        });
        let [mut residual, stiffness, throughput] = totals.peaks;
        if !totals.sums[0].is_finite() {
            residual.value = f64::NAN;
        }
        self.changed_pieces = (totals.sums[1] - self.measures.dry_cells).abs() as usize
            + self.outlets.structures.unsettled();
        self.measures = Measures {
            residual,
            stiffness: stiffness.value,
            throughput: throughput.value,
            dry_cells: totals.sums[1],
        };
        self.is_measured = true;
    }

    fn apply_correction(&mut self) {
        let (axes, correction) = (self.context.grid.axes(), self.correction.view());
        let conductance = self.budget.conductance.each_ref().map(Plane::view);
        let (change, transfer) = (
            self.budget.change.out(),
            self.budget.transfer.each_mut().map(Plane::out),
        );
        sweep!(self.context.grid.machine, self.context.spans, |tile| {
            tile.set(change, tile.held(change) + tile.get(correction));
            both_axes!(axes, |axis| {
                let fall = tile.near(correction, -axis.along) - tile.get(correction);
                tile.set(
                    transfer[axis.own],
                    tile.get(conductance[axis.own])
                        .mul_add(fall, tile.held(transfer[axis.own])),
                );
            });
        });
        self.outlets
            .correct(self.context, self.correction, self.budget);
    }
}

impl PiecewiseLinearSystem for System<'_> {
    fn linearise(&mut self) -> Linearisation {
        if !self.is_measured {
            self.measure();
        }
        Linearisation {
            residual: self.measures.residual.value,
            changed_pieces: self.changed_pieces,
        }
    }

    fn advance(&mut self) -> Result<usize, Status> {
        let (
            links,
            Measures {
                residual,
                stiffness,
                ..
            },
        ) = (self.outlets.structures.links(), self.measures);
        let iterations = if self.wetting == Wetting::Newton {
            let target = self.target.max(DEEPEST_REDUCTION * residual.value);
            self.solver.solve(
                &self.context.grid.machine,
                links,
                (stiffness, target),
                self.correction,
            )?
        } else {
            sparse::solve(
                self.context,
                self.budget,
                links,
                (self.wetting, self.target),
                self.correction,
            )?
        };
        self.apply_correction();
        (self.iteration, self.is_measured) = (self.iteration + 1, false);
        self.counts.newton_iterations += 1;
        self.counts.linear_iterations += iterations as u64;
        Ok(iterations)
    }
}
