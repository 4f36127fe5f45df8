//! Conjugate gradients for a five-point stencil, on the red-black reduced system, with a
//! multigrid preconditioner that has only as many levels as the stiffness calls for.
//!
//! The system is `storage · x + Σ conductance · (x − x_neighbour) = residual`, in single
//! precision; a caller that needs more solves again for what is left.

mod level;
mod links;
mod multigrid;

pub(crate) use links::Link;

use level::{BLACK, Level, RED, Rows};
use links::Links;
use multigrid::Multigrid;

use super::Status;
use crate::lattice::prelude::*;
use crate::lattice::{Bands, Shape, Spans};

const MOST_ITERATIONS: usize = 300;

/// Where a caller's sweep over [`StencilSolver::pairs`] writes the equations.
pub(crate) type Equations<'a> = Rows<'a>;

pub(crate) struct StencilSolver {
    fine: Level,
    multigrid: Multigrid,
    links: Links,
    /// On black cells: the iterate, the search direction and the reduced operator's image of it.
    iterate: Plane<f32>,
    direction: Plane<f32>,
    image: Plane<f32>,
}

impl StencilSolver {
    /// `shape` holds the rows of `rank`. Each of the `bands` begins on an even row.
    pub fn new(shape: Shape, bands: &Bands, rank: usize) -> Self {
        let fine = Level::new(shape, bands.neighbours(rank));
        let plane = || Plane::zeros(fine.pairs.shape());
        Self {
            multigrid: Multigrid::new(shape.columns, bands, rank),
            links: Links::default(),
            iterate: plane(),
            direction: plane(),
            image: plane(),
            fine,
        }
    }

    /// Extends the solver to the tiles of `cells`.
    pub fn cover(&mut self, cells: &Spans) {
        self.fine.pairs.cover_coarsened(cells, [2, 1]);
        self.multigrid.cover(&self.fine);
    }

    /// Takes the conductances of each cell's west and south faces.
    pub fn set_conductances(&mut self, machine: &Machine, conductance: &[Plane<f32>; 2]) {
        self.fine.set_conductances(machine, conductance);
        self.multigrid.forget();
    }

    /// The spans of a sweep in which each tile stands for sixteen cells, and its destination.
    pub fn equations(&mut self) -> (&Spans, Equations<'_>) {
        self.fine.rows()
    }

    /// Solves until no equation is out by more than `tolerance`, and gives the iterations.
    ///
    /// `stiffness` is the largest ratio of a cell's conductances to its storage. Each link's ends
    /// must have twice its conductance in their storage.
    pub fn solve(
        &mut self,
        machine: &Machine,
        links: &[Link],
        (stiffness, tolerance): (f64, f64),
        solution: &mut Plane<f32>,
    ) -> Result<usize, Status> {
        self.multigrid.prepare(machine, &self.fine, stiffness);
        self.links.reset(links, self.fine.pairs.shape());
        let (mut scaled_norm, mut largest) = self.reduce(machine);
        let (mut iterations, mut last_product) = (0, f64::INFINITY);
        while largest > tolerance && scaled_norm > 0.0 {
            if iterations == MOST_ITERATIONS {
                return Err(Status::IterationLimit);
            }
            let product = scaled_norm + self.multigrid.correct(machine, &mut self.fine);
            self.turn_direction(machine, (product / last_product) as f32);
            let curvature = self.apply_operator(machine);
            if curvature <= 0.0 {
                // Rounding has used up the precision; the caller judges what was reached.
                break;
            }
            (scaled_norm, largest) = self.advance(machine, (product / curvature) as f32);
            (iterations, last_product) = (iterations + 1, product);
        }
        if !scaled_norm.is_finite() {
            return Err(Status::NonFinite);
        }
        self.links.back_substitute(&mut self.fine);
        self.fine.expand(machine, Some(&mut self.iterate), solution);
        Ok(iterations)
    }

    /// Eliminates the red cells from the right-hand side. Returns what [`Self::advance`] does.
    fn reduce(&mut self, machine: &Machine) -> (f64, f64) {
        let level = &mut self.fine;
        level.scale_red(machine);
        self.links.reduce(machine, level);
        let [red, black] = &mut level.work;
        let (stencil, red, scaled) = (level.faces.view(BLACK), red.view(), black.out());
        let (residual, inverse) = (level.residual[BLACK].out(), level.inverse[BLACK].view());
        let (iterate, direction) = (self.iterate.out(), self.direction.out());
        let totals: Totals<1, 1> = sweep!(machine, &level.pairs, |tile, tally| {
            let rest = tile.held(residual) + stencil.weighted_sum(*tile, tile.row(), red);
            let rest = tile.get(inverse).simd_gt(0.0).select(rest, tile.splat(0.0));
            tile.set(residual, rest);
            tile.set(scaled, rest * tile.get(inverse));
            tile.set(iterate, tile.splat(0.0));
            tile.set(direction, tile.splat(0.0));
            tally.sums[0] += rest * rest * tile.get(inverse);
            tally.raise(0, tile, rest.abs());
        });
        self.links.add_norms(totals.sums[0], totals.peaks[0].value)
    }

    /// The preconditioned residual, plus `kept` times the last direction.
    fn turn_direction(&mut self, machine: &Machine, kept: f32) {
        let level = &self.fine;
        let (stencil, inverse) = (level.faces.view(BLACK), level.inverse[BLACK].view());
        let (scaled, direction) = (level.work[BLACK].view(), self.direction.out());
        let coarse = self.multigrid.correction();
        sweep!(machine, &level.pairs, |tile| {
            let mut turned = tile.held(direction).mul_add(kept, tile.get(scaled));
            if let Some(coarse) = coarse {
                turned += stencil.prolonged_sum(tile, coarse) * tile.get(inverse);
            }
            tile.set(direction, turned);
        });
        self.links.turn_direction(kept);
    }

    /// Applies the reduced operator to the direction, and returns their product.
    fn apply_operator(&mut self, machine: &Machine) -> f64 {
        let level = &mut self.fine;
        machine
            .ranks
            .exchange(level.place(), [&mut self.direction], 1);
        let (stencil, inverse) = (level.faces.view(RED), level.inverse[RED].view());
        let (direction, red) = (self.direction.view(), level.work[RED].out());
        sweep!(machine, &level.pairs, |tile| {
            tile.set(
                red,
                stencil.weighted_sum(*tile, tile.row(), direction) * tile.get(inverse),
            );
        });
        self.links.drive_red(level);
        level.exchange_work(machine, RED);
        let (stencil, storage) = (level.faces.view(BLACK), level.storage[BLACK].view());
        let (red, image) = (level.work[RED].view(), self.image.out());
        let totals: Totals<1, 0> = sweep!(machine, &level.pairs, |tile, tally| {
            let own = tile.get(direction);
            let value = own.mul_add(tile.get(storage), stencil.outflow(tile, own, red));
            tile.set(image, value);
            tally.sums[0] += own * value;
        });
        totals.sums[0]
            + self
                .links
                .apply(machine, level, &self.direction, &mut self.image)
    }

    /// Moves along the direction. Returns the residual's norm over the diagonal, and its peak.
    fn advance(&mut self, machine: &Machine, length: f32) -> (f64, f64) {
        let level = &mut self.fine;
        let (direction, image) = (self.direction.view(), self.image.view());
        let (iterate, residual) = (self.iterate.out(), level.residual[BLACK].out());
        let (inverse, scaled) = (level.inverse[BLACK].view(), level.work[BLACK].out());
        let totals: Totals<1, 1> = sweep!(machine, &level.pairs, |tile, tally| {
            tile.set(
                iterate,
                tile.get(direction).mul_add(length, tile.held(iterate)),
            );
            let rest = tile.get(image).mul_add(-length, tile.held(residual));
            tile.set(residual, rest);
            tile.set(scaled, rest * tile.get(inverse));
            tally.sums[0] += rest * rest * tile.get(inverse);
            tally.raise(0, tile, rest.abs());
        });
        self.links.advance(length);
        self.links.add_norms(totals.sums[0], totals.peaks[0].value)
    }
}
