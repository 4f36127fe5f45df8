//! The coarse grids of the preconditioner: blocks of two by two cells, in a symmetric V-cycle
//! with one red-black sweep on the way down and one on the way up.

use super::level::{BLACK, Level, RED, by_colour};
use crate::lattice::prelude::*;
use crate::lattice::{Bands, Shape, Share, Spans};

/// A grid whose conductances are at most this many times its storage needs no coarser one.
const MILD_STIFFNESS: f64 = 6.0;

/// A rank with fewer cells or rows of a coarse grid would spend its time on messages.
const FEWEST_CELLS: usize = if cfg!(test) { 256 } else { 4096 };
const FEWEST_ROWS: usize = 8;

/// A coarse grid's planes in natural order.
struct Natural {
    share: Share,
    conductance: [Plane<f32>; 2],
    /// The storage while the grid is built, and the right-hand side after that.
    load: Plane<f32>,
    solution: Plane<f32>,
}

impl Natural {
    fn new(columns: usize, bands: Bands, rank: usize) -> Self {
        let shape = Shape::new(columns, bands.of(rank), 2);
        Self {
            share: Share { bands, shape },
            conductance: [Plane::zeros(shape), Plane::zeros(shape)],
            load: Plane::zeros(shape),
            solution: Plane::zeros(shape),
        }
    }
}

struct Coarse {
    level: Level,
    /// The cells that this rank's finer cells belong to, and the planes by which they reach them.
    own: Spans,
    near: Natural,
    /// The same planes where the grid is solved, if its rows are shared out anew for that.
    moved: Option<Natural>,
}

pub(super) struct Multigrid {
    grids: Vec<Coarse>,
    /// How many grids the current system uses, and how many have its conductances.
    used: usize,
    built: usize,
}

impl Multigrid {
    /// The coarser a grid, the fewer ranks share it, and no rank holds a large one whole.
    pub fn new(mut columns: usize, fine: &Bands, rank: usize) -> Self {
        let (mut grids, mut bands) = (Vec::new(), fine.clone());
        while columns > 1 || bands.rows() > 1 {
            (columns, bands) = (columns.div_ceil(2), bands.halved());
            let (near, rows) = (Natural::new(columns, bands.clone(), rank), bands.rows());
            let users = (columns * rows / FEWEST_CELLS)
                .min(rows / FEWEST_ROWS)
                .clamp(1, bands.users());
            let moves = !bands.can_be_halved() || (users == 1 && bands.users() > 1);
            if moves {
                bands = Bands::equal(rows, users, bands.ranks());
            }
            let moved = moves.then(|| Natural::new(columns, bands.clone(), rank));
            let mut level = Level::new(
                moved.as_ref().unwrap_or(&near).share.shape,
                bands.neighbours(rank),
            );
            if moves {
                level.pairs = Spans::full(level.pairs.shape());
            }
            grids.push(Coarse {
                level,
                own: Spans::empty(near.share.shape),
                near,
                moved,
            });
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
        let (load, solution) = (grid.near.load.view(), grid.near.solution.view());
        let totals: Totals<1, 0> = sweep!(machine, &grid.own, |tile, tally| {
            tally.sums[0] += tile.get(load) * tile.get(solution);
        });
        totals.sums[0]
    }

    pub fn correction(&self) -> Option<(Shape, View<'_, f32>)> {
        self.grids[..self.used].first().map(Coarse::correction)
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
        let coarse = next.correction();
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
    let Coarse { near, moved, .. } = grid;
    match moved {
        None => level.expand(machine, None, &mut near.solution),
        Some(moved) => {
            level.expand(machine, None, &mut moved.solution);
            moved.share.send(
                &machine.ranks,
                &moved.solution,
                (&near.share, &mut near.solution),
                1,
            );
        }
    }
}

impl Coarse {
    fn correction(&self) -> (Shape, View<'_, f32>) {
        (self.near.share.shape, self.near.solution.view())
    }

    /// Takes the load to where the grid is solved.
    fn send_load(&mut self, machine: &Machine) {
        if let Some(moved) = &mut self.moved {
            self.near.share.send(
                &machine.ranks,
                &self.near.load,
                (&moved.share, &mut moved.load),
                0,
            );
        }
    }

    /// A coarse face is two fine ones side by side, at twice the distance between the centres.
    fn coarsen_conductances(&mut self, machine: &Machine, finer: &Level) {
        let (shape, red, black) = (
            finer.pairs.shape(),
            finer.faces.view(RED),
            finer.faces.view(BLACK),
        );
        let [west, south] = self.near.conductance.each_mut().map(Plane::out);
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
        if let Some(moved) = &mut self.moved {
            for (from, to) in self.near.conductance.iter().zip(&mut moved.conductance) {
                self.near
                    .share
                    .send(&machine.ranks, from, (&moved.share, to), 0);
            }
        }
        self.level.set_conductances(
            machine,
            &self.moved.as_ref().unwrap_or(&self.near).conductance,
        );
    }

    /// Cells that nothing joins, such as dry ground beside a shore, add no storage to a block.
    fn coarsen_storage(&mut self, machine: &Machine, finer: &Level) {
        let (shape, load) = (finer.pairs.shape(), self.near.load.out());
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
        self.send_load(machine);
        let (cells, load) = (
            self.level.cells,
            self.moved.as_ref().unwrap_or(&self.near).load.view(),
        );
        let (pairs, rows) = self.level.rows();
        sweep!(machine, pairs, |tile| {
            let [first, second] = tile.doubled(cells);
            rows.set_storage(tile, [first.get(load), second.get(load)]);
        });
    }

    /// After the black cells have been relaxed, only red cells have a residual.
    fn restrict(&mut self, machine: &Machine, finer: &Level) {
        let (shape, stencil) = (finer.pairs.shape(), finer.faces.view(RED));
        let (black, load) = (finer.work[BLACK].view(), self.near.load.out());
        sweep!(machine, &self.own, |tile| {
            let row = 2 * tile.row();
            let lower = stencil.weighted_sum(tile.in_row(shape, row), row, black);
            let upper = stencil.weighted_sum(tile.in_row(shape, row + 1), row + 1, black);
            tile.set(load, lower + upper);
        });
        self.send_load(machine);
    }

    /// One red-black sweep from zero.
    fn relax(&mut self, machine: &Machine) {
        let level = &mut self.level;
        let (cells, load, inverse) = (
            level.cells,
            self.moved.as_ref().unwrap_or(&self.near).load.view(),
            level.inverse[RED].view(),
        );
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
