//! One grid of the multigrid, with its red and black cells in separate planes.
//!
//! Cell `(i, j)` is red where `i + j` is even, and lies at column `i / 2` of its colour's planes.

use crate::lattice::prelude::*;
use crate::lattice::{Cursor, Neighbours, Shape, Spans};

pub(super) const RED: usize = 0;
pub(super) const BLACK: usize = 1;

/// The conductances of the west and south faces of the cells of each colour.
pub(super) struct Faces {
    west: [Plane<f32>; 2],
    south: [Plane<f32>; 2],
    stride: isize,
}

impl Faces {
    pub fn view(&self, colour: usize) -> Stencil<'_> {
        let [west, south] = [&self.west, &self.south].map(|planes| planes[colour].view());
        let [east, north] = [&self.west, &self.south].map(|planes| planes[1 - colour].view());
        Stencil {
            colour,
            stride: self.stride,
            west,
            east,
            south,
            north,
        }
    }
}

/// The four faces of the cells of one colour. Their neighbours all have the other colour.
#[derive(Clone, Copy)]
pub(super) struct Stencil<'a> {
    colour: usize,
    stride: isize,
    west: View<'a, f32>,
    east: View<'a, f32>,
    south: View<'a, f32>,
    north: View<'a, f32>,
}

impl Stencil<'_> {
    /// Offsets of the west, east, south and north neighbours.
    #[inline(always)]
    fn offsets(self, row: usize) -> [isize; 4] {
        let east = ((row + self.colour) % 2) as isize;
        [east - 1, east, -self.stride, self.stride]
    }

    #[inline(always)]
    pub fn conductances<S: Simd>(self, at: Cursor<S>, row: usize) -> [Lanes<S>; 4] {
        let [_, east, _, north] = self.offsets(row);
        [
            at.get(self.west),
            at.near(self.east, east),
            at.get(self.south),
            at.near(self.north, north),
        ]
    }

    /// `Σ conductance · neighbour`.
    #[inline(always)]
    pub fn weighted_sum<S: Simd>(self, at: Cursor<S>, row: usize, x: View<'_, f32>) -> Lanes<S> {
        let ([w, e, s, n], [west, east, south, north]) =
            (self.conductances(at, row), self.offsets(row));
        w.mul_add(at.near(x, west), e * at.near(x, east))
            + s.mul_add(at.near(x, south), n * at.near(x, north))
    }

    /// `Σ conductance · (own − neighbour)`, which keeps its precision where `x` is smooth.
    #[inline(always)]
    pub fn outflow<S: Simd>(self, tile: Tile<S>, own: Lanes<S>, x: View<'_, f32>) -> Lanes<S> {
        let [w, e, s, n] = self.conductances(*tile, tile.row());
        let [west, east, south, north] = self.offsets(tile.row());
        w.mul_add(own - tile.near(x, west), e * (own - tile.near(x, east)))
            + s.mul_add(own - tile.near(x, south), n * (own - tile.near(x, north)))
    }

    /// The weighted sum where each neighbour has the value of its cell on the next coarser grid.
    #[inline(always)]
    pub fn prolonged_sum<S: Simd>(self, tile: Tile<S>, coarse: (Shape, View<'_, f32>)) -> Lanes<S> {
        let ([w, e, s, n], [west, east, ..]) = (
            self.conductances(*tile, tile.row()),
            self.offsets(tile.row()),
        );
        let (at, x) = (tile.in_row(coarse.0, tile.row() / 2), coarse.1);
        let north = (tile.row() % 2 * coarse.0.stride) as isize;
        let south = north - coarse.0.stride as isize;
        w.mul_add(at.near(x, west), e * at.near(x, east))
            + s.mul_add(at.near(x, south), n * at.near(x, north))
    }
}

/// The red and the black ones of sixteen cells in a row.
#[inline(always)]
pub(super) fn by_colour<S: Simd>(row: usize, first: Lanes<S>, second: Lanes<S>) -> [Lanes<S>; 2] {
    let (even, odd) = first.deinterleave(second);
    if row.is_multiple_of(2) {
        [even, odd]
    } else {
        [odd, even]
    }
}

/// Where a sweep writes a level's equations.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    stencils: [Stencil<'a>; 2],
    storage: [Out<'a, f32>; 2],
    inverse: [Out<'a, f32>; 2],
    residual: [Out<'a, f32>; 2],
}

impl Rows<'_> {
    /// Sets the storage of sixteen cells, and returns the larger stiffness in each pair.
    #[inline(always)]
    pub fn set_storage<S: Simd>(self, tile: Tile<S>, storage: [Lanes<S>; 2]) -> Lanes<S> {
        // A pool with no storage at all would make the system singular.
        const LEAST_STORAGE: f32 = 4e-7;
        let storage = by_colour(tile.row(), storage[0], storage[1]);
        let mut stiffness = tile.splat(0.0);
        for colour in [RED, BLACK] {
            let [w, e, s, n] = self.stencils[colour].conductances(*tile, tile.row());
            let (sum, stores) = ((w + e) + (s + n), storage[colour].simd_gt(0.0));
            let kept = storage[colour].max(sum * LEAST_STORAGE);
            let inverse = 1.0 / (kept + sum);
            tile.set(self.storage[colour], kept);
            tile.set(
                self.inverse[colour],
                (kept + sum).simd_gt(1e-30).select(inverse, tile.splat(0.0)),
            );
            stiffness = stiffness.max(stores.select(sum / kept, sum));
        }
        stiffness
    }

    #[inline(always)]
    pub fn set_residual<S: Simd>(self, tile: Tile<S>, residual: [Lanes<S>; 2]) {
        let [red, black] = by_colour(tile.row(), residual[0], residual[1]);
        tile.set(self.residual[RED], red);
        tile.set(self.residual[BLACK], black);
    }
}

pub(super) struct Level {
    /// The layout of planes that hold both colours in their natural order.
    pub cells: Shape,
    pub pairs: Spans,
    pub neighbours: Neighbours,
    pub faces: Faces,
    pub storage: [Plane<f32>; 2],
    /// One over the diagonal; zero for a cell with no equation.
    pub inverse: [Plane<f32>; 2],
    pub residual: [Plane<f32>; 2],
    pub work: [Plane<f32>; 2],
}

impl Level {
    pub fn new(cells: Shape, neighbours: Neighbours) -> Self {
        let shape = Shape::new(cells.columns.div_ceil(2), cells.owned_rows(), 2);
        let planes = || [Plane::zeros(shape), Plane::zeros(shape)];
        Self {
            cells,
            pairs: Spans::empty(shape),
            neighbours,
            faces: Faces {
                west: planes(),
                south: planes(),
                stride: shape.stride as isize,
            },
            storage: planes(),
            inverse: planes(),
            residual: planes(),
            work: planes(),
        }
    }

    pub fn rows(&mut self) -> (&Spans, Rows<'_>) {
        let rows = Rows {
            stencils: [RED, BLACK].map(|colour| self.faces.view(colour)),
            storage: self.storage.each_mut().map(Plane::out),
            inverse: self.inverse.each_mut().map(Plane::out),
            residual: self.residual.each_mut().map(Plane::out),
        };
        (&self.pairs, rows)
    }

    /// Where the planes of one colour lie among the ranks.
    pub fn place(&self) -> (Shape, Neighbours) {
        (self.pairs.shape(), self.neighbours)
    }

    pub fn exchange_work(&mut self, machine: &Machine, colour: usize) {
        machine
            .ranks
            .exchange(self.place(), [&mut self.work[colour]], 1);
    }

    pub fn set_conductances(&mut self, machine: &Machine, conductance: &[Plane<f32>; 2]) {
        let (cells, natural) = (self.cells, conductance.each_ref().map(Plane::view));
        let Faces { west, south, .. } = &mut self.faces;
        let split = [
            west.each_mut().map(Plane::out),
            south.each_mut().map(Plane::out),
        ];
        sweep!(machine, &self.pairs, |tile| {
            let [first, second] = tile.doubled(cells);
            for axis in 0..2 {
                let [red, black] = by_colour(
                    tile.row(),
                    first.get(natural[axis]),
                    second.get(natural[axis]),
                );
                tile.set(split[axis][RED], red);
                tile.set(split[axis][BLACK], black);
            }
        });
        machine
            .ranks
            .exchange((self.pairs.shape(), self.neighbours), south, 1);
    }

    /// Relaxes the red cells from zero, into their work plane.
    pub fn scale_red(&mut self, machine: &Machine) {
        let (residual, inverse) = (self.residual[RED].view(), self.inverse[RED].view());
        let red = self.work[RED].out();
        sweep!(machine, &self.pairs, |tile| tile
            .set(red, tile.get(residual) * tile.get(inverse)));
        self.exchange_work(machine, RED);
    }

    /// Relaxes the red cells against the black ones (by default their work plane), and writes
    /// both in natural order.
    pub fn expand(
        &mut self,
        machine: &Machine,
        black: Option<&mut Plane<f32>>,
        solution: &mut Plane<f32>,
    ) {
        let place = self.place();
        let black = black.unwrap_or(&mut self.work[BLACK]);
        machine.ranks.exchange(place, [&mut *black], 1);
        let (stencil, cells, black) = (self.faces.view(RED), self.cells, black.view());
        let (residual, inverse) = (self.residual[RED].view(), self.inverse[RED].view());
        let natural = solution.out();
        sweep!(machine, &self.pairs, |tile| {
            let driven = tile.get(residual) + stencil.weighted_sum(*tile, tile.row(), black);
            let (red, black) = (driven * tile.get(inverse), tile.get(black));
            let (even, odd) = if tile.row() % 2 == 0 {
                (red, black)
            } else {
                (black, red)
            };
            let ([first, second], values) = (tile.doubled(cells), even.interleave(odd));
            first.set(natural, values.0);
            second.set(natural, values.1);
        });
        machine
            .ranks
            .exchange((cells, self.neighbours), [solution], 1);
    }
}
