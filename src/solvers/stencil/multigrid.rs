//! The coarse grids of the preconditioner: blocks of two by two cells, in a symmetric V-cycle
//! with one red-black sweep on the way down and one on the way up.

use super::level::{BLACK, Level, RED, by_colour};
use crate::lattice::prelude::*;
use crate::lattice::{Shape, Spans};

/// A grid whose conductances are at most this many times its storage needs no coarser one.
const MILD_STIFFNESS: f64 = 6.0;

/// A coarse grid, and the planes in natural order through which the finer one reaches it.
struct Coarse {
    level: Level,
    /// The cells that this rank's finer cells belong to.
    own: Spans,
    /// Whether the finer grid is split among the ranks, while each of them holds all of this one.
    gathers: bool,
    conductance: [Plane<f32>; 2],
    /// The storage while the grid is built, and the right-hand side after that.
    load: Plane<f32>,
    solution: Plane<f32>,
}

pub(super) struct Multigrid {
    grids: Vec<Coarse>,
    /// How many grids the current system uses, and how many have its conductances.
    used: usize,
    built: usize,
}

impl Multigrid {
    /// The first `split_levels − 1` coarse grids stay split among the ranks.
    pub fn new(fine: Shape, all_rows: usize, split_levels: Option<usize>) -> Self {
        let mut grids = Vec::new();
        let (mut columns, mut rows, mut own) = (fine.columns, all_rows, fine.owned_rows());
        while columns > 1 || rows > 1 {
            let depth = grids.len() + 1;
            (columns, rows) = (columns.div_ceil(2), rows.div_ceil(2));
            own = own.start.div_ceil(2)..own.end.div_ceil(2);
            let split = split_levels.is_some_and(|levels| depth < levels);
            let gathers = split_levels == Some(depth);
            let cells = Shape::new(columns, if split { own.clone() } else { 0..rows }, 2);
            let mut level = Level::new(cells, split);
            if split_levels.is_some() && !split {
                level.pairs = Spans::full(level.pairs.shape(), false);
            }
            grids.push(Coarse {
                level,
                own: Spans::empty(cells, split || gathers),
                gathers,
                conductance: [Plane::zeros(cells), Plane::zeros(cells)],
                load: Plane::zeros(cells),
                solution: Plane::zeros(cells),
            });
            own = cells.owned_rows();
        }
        Self {
            grids,
            used: 0,
            built: 0,
        }
    }

    pub fn cover(&mut self, fine: &Level) {
        let mut finer = fine;
        for grid in &mut self.grids {
            grid.own.cover_coarsened(&finer.pairs, [1, 2]);
            grid.level.pairs.cover_coarsened(&grid.own, [2, 1]);
            finer = &grid.level;
        }
    }

    /// Notes that the fine grid's conductances have changed.
    pub fn forget(&mut self) {
        self.built = 0;
    }

    /// Builds as many grids as the stiffness calls for; each one divides it by four.
    pub fn prepare(&mut self, machine: &Machine, fine: &Level, stiffness: f64) {
        let needed = (stiffness / MILD_STIFFNESS).log(4.0).ceil().max(0.0) as usize;
        self.used = needed.min(self.grids.len());
        let mut finer = fine;
        for (depth, grid) in self.grids[..self.used].iter_mut().enumerate() {
            if depth >= self.built {
                grid.coarsen_conductances(machine, finer);
            }
            grid.coarsen_storage(machine, finer);
            finer = &grid.level;
        }
        self.built = self.built.max(self.used);
    }

    /// Finds the coarse correction to the relaxed black cells in the fine grid's work plane, and
    /// returns its share of the product of the residual with the preconditioned residual.
    pub fn correct(&mut self, machine: &Machine, fine: &mut Level) -> f64 {
        if self.used == 0 {
            return 0.0;
        }
        cycle(machine, fine, &mut self.grids[..self.used]);
        let grid = &self.grids[0];
        let (load, solution) = (grid.load.view(), grid.solution.view());
        let totals: Totals<1, 0> = sweep!(machine, &grid.own, |tile, tally| {
            tally.sums[0] += tile.get(load) * tile.get(solution);
        });
        totals.sums[0]
    }

    pub fn correction(&self) -> Option<(Shape, View<'_, f32>)> {
        self.grids[..self.used]
            .first()
            .map(|grid| (grid.level.cells, grid.solution.view()))
    }
}

/// Solves approximately on `grids[0]` for what the relaxation of `finer` has left.
fn cycle(machine: &Machine, finer: &mut Level, grids: &mut [Coarse]) {
    let Some((grid, coarser)) = grids.split_first_mut() else {
        return;
    };
    finer.exchange_work(machine, BLACK);
    grid.restrict(machine, finer);
    grid.relax(machine);
    cycle(machine, &mut grid.level, coarser);
    let level = &mut grid.level;
    if let Some(next) = coarser.first() {
        let coarse = (next.level.cells, next.solution.view());
        let (stencil, inverse) = (level.faces.view(BLACK), level.inverse[BLACK].view());
        let black = level.work[BLACK].out();
        sweep!(machine, &level.pairs, |tile| {
            let correction = stencil.prolonged_sum(tile, coarse);
            tile.set(
                black,
                correction.mul_add(tile.get(inverse), tile.held(black)),
            );
        });
    }
    level.expand(machine, None, &mut grid.solution);
}

impl Coarse {
    /// A coarse face is two fine ones side by side, at twice the distance between the centres.
    fn coarsen_conductances(&mut self, machine: &Machine, finer: &Level) {
        let (shape, red, black) = (
            finer.pairs.shape(),
            finer.faces.view(RED),
            finer.faces.view(BLACK),
        );
        let [west, south] = self.conductance.each_mut().map(Plane::out);
        sweep!(machine, &self.own, |tile| {
            let row = 2 * tile.row();
            let (lower, upper) = (tile.in_row(shape, row), tile.in_row(shape, row + 1));
            let [lower_west, _, west_south, _] = red.conductances(lower, row);
            let east_south = black.conductances(lower, row)[2];
            tile.set(
                west,
                (lower_west + black.conductances(upper, row + 1)[0]) * 0.5,
            );
            tile.set(south, (west_south + east_south) * 0.5);
        });
        if self.gathers {
            self.conductance
                .iter_mut()
                .for_each(|plane| gather(machine, &self.own, plane));
        }
        self.level.set_conductances(machine, &self.conductance);
    }

    /// Cells that nothing joins, such as dry ground beside a shore, add no storage to a block.
    fn coarsen_storage(&mut self, machine: &Machine, finer: &Level) {
        let (shape, load) = (finer.pairs.shape(), self.load.out());
        let storage = finer.storage.each_ref().map(Plane::view);
        let inverse = finer.inverse.each_ref().map(Plane::view);
        sweep!(machine, &self.own, |tile| {
            let mut sum = tile.splat(0.0);
            for row in [2 * tile.row(), 2 * tile.row() + 1] {
                let at = tile.in_row(shape, row);
                for colour in [RED, BLACK] {
                    // The share of the diagonal that ties the cell to its neighbours.
                    let own = at.get(storage[colour]);
                    let tied = (1.0 - own * at.get(inverse[colour]) - 1e-6).max(0.0);
                    sum += own * (tied * 2.0).min(1.0);
                }
            }
            tile.set(load, sum);
        });
        if self.gathers {
            gather(machine, &self.own, &mut self.load);
        }
        let (cells, load) = (self.level.cells, self.load.view());
        let (pairs, rows) = self.level.rows();
        sweep!(machine, pairs, |tile| {
            let [first, second] = tile.doubled(cells);
            rows.set_storage(tile, [first.get(load), second.get(load)]);
        });
    }

    /// After the black cells have been relaxed, only red cells have a residual.
    fn restrict(&mut self, machine: &Machine, finer: &Level) {
        let (shape, stencil) = (finer.pairs.shape(), finer.faces.view(RED));
        let (black, load) = (finer.work[BLACK].view(), self.load.out());
        sweep!(machine, &self.own, |tile| {
            let row = 2 * tile.row();
            let lower = stencil.weighted_sum(tile.in_row(shape, row), row, black);
            let upper = stencil.weighted_sum(tile.in_row(shape, row + 1), row + 1, black);
            tile.set(load, lower + upper);
        });
        if self.gathers {
            gather(machine, &self.own, &mut self.load);
        }
    }

    /// One red-black sweep from zero.
    fn relax(&mut self, machine: &Machine) {
        let level = &mut self.level;
        let (cells, load, inverse) = (level.cells, self.load.view(), level.inverse[RED].view());
        let (residual, red) = (
            level.residual.each_mut().map(Plane::out),
            level.work[RED].out(),
        );
        sweep!(machine, &level.pairs, |tile| {
            let [first, second] = tile.doubled(cells);
            let [red_load, black_load] = by_colour(tile.row(), first.get(load), second.get(load));
            tile.set(residual[RED], red_load);
            tile.set(residual[BLACK], black_load);
            tile.set(red, red_load * tile.get(inverse));
        });
        level.exchange_work(machine, RED);
        let [red, black] = &mut level.work;
        let (stencil, red, black) = (level.faces.view(BLACK), red.view(), black.out());
        let (residual, inverse) = (level.residual[BLACK].view(), level.inverse[BLACK].view());
        sweep!(machine, &level.pairs, |tile| {
            let driven = tile.get(residual) + stencil.weighted_sum(*tile, tile.row(), red);
            tile.set(black, driven * tile.get(inverse));
        });
    }
}

/// Gives every rank the whole of a plane of which each has written its own cells.
fn gather(machine: &Machine, own: &Spans, plane: &mut Plane<f32>) {
    let shape = own.shape();
    let mut whole = vec![0.0; shape.rows * shape.columns];
    for (row, columns) in own.runs() {
        for column in columns.start..columns.end.min(shape.columns) {
            whole[row * shape.columns + column] = f64::from(plane[shape.index(column, row)]);
        }
    }
    machine.ranks.sum(&mut whole);
    for (row, values) in whole.chunks(shape.columns).enumerate() {
        let cells = &mut plane.as_mut_slice()[shape.index(0, row)..];
        cells
            .iter_mut()
            .zip(values)
            .for_each(|(cell, &value)| *cell = value as f32);
    }
}
