//! The tiles that a sweep visits, as runs along each row.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering};

use super::{LANES, Out, Shape};

/// The most sums and peaks that one sweep may total.
pub(super) const MOST_TOTALS: usize = 16;

/// A set of tiles in the owned rows of a shape.
#[derive(Debug)]
pub(crate) struct Spans {
    shape: Shape,
    /// The work of a tile, as a multiple of the usual.
    pub weight: usize,
    covered: Vec<bool>,
    changed: bool,
    columns: Vec<Range<usize>>,
    /// For each row and one more: its first entry in `columns`, and the tiles in earlier rows.
    row_starts: Vec<(usize, usize)>,
    /// The rows that have tiles, so that dry ones cost nothing.
    occupied: Vec<usize>,
    /// Each row's totals. Adding them in order makes a sum the same on any number of threads.
    pub(super) row_totals: Vec<AtomicU64>,
}

impl Spans {
    pub fn empty(shape: Shape) -> Self {
        Self {
            shape,
            weight: 1,
            covered: vec![false; shape.rows * shape.columns.div_ceil(LANES)],
            changed: false,
            columns: Vec::new(),
            occupied: Vec::new(),
            row_starts: vec![(0, 0); shape.rows + 1],
            row_totals: (0..shape.rows * MOST_TOTALS)
                .map(|_| AtomicU64::new(0))
                .collect(),
        }
    }

    pub fn full(shape: Shape) -> Self {
        let mut spans = Self::empty(shape);
        spans.cover(0..shape.columns, shape.owned_rows());
        spans.settle();
        spans
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn tiles(&self) -> usize {
        self.row_starts[self.shape.rows].1
    }

    /// Adds the tiles that hold any owned cell of a block. Takes effect at [`Self::settle`].
    pub fn cover(&mut self, columns: Range<usize>, rows: Range<usize>) {
        let (owned, width) = (self.shape.owned_rows(), self.shape.columns.div_ceil(LANES));
        for row in rows.start.max(owned.start)..rows.end.min(owned.end) {
            for tile in columns.start / LANES..columns.end.div_ceil(LANES).min(width) {
                let covered = &mut self.covered[(row - owned.start) * width + tile];
                self.changed |= !*covered;
                *covered = true;
            }
        }
    }

    /// Whether the tile of an owned cell has been added.
    pub fn covers(&self, [column, row]: [usize; 2]) -> bool {
        self.covered
            [(row - self.shape.first_row) * self.shape.columns.div_ceil(LANES) + column / LANES]
    }

    /// Covers the image of `fine` on a lattice that is coarser by `factors` in columns and rows.
    pub fn cover_coarsened(&mut self, fine: &Self, factors: [usize; 2]) {
        for (row, columns) in fine.runs() {
            let row = row / factors[1];
            self.cover(
                columns.start / factors[0]..columns.end.div_ceil(factors[0]),
                row..row + 1,
            );
        }
        self.settle();
    }

    /// Joins the covered tiles into runs, and says whether there are new ones.
    pub fn settle(&mut self) -> bool {
        if !std::mem::take(&mut self.changed) {
            return false;
        }
        self.columns.clear();
        self.occupied.clear();
        let mut tiles = 0;
        for (row, covered) in self
            .covered
            .chunks(self.shape.columns.div_ceil(LANES))
            .enumerate()
        {
            let mut column = 0;
            for run in covered.chunk_by(|a, b| a == b) {
                if run[0] {
                    self.columns.push(column..column + run.len() * LANES);
                    tiles += run.len();
                }
                column += run.len() * LANES;
            }
            self.row_starts[row + 1] = (self.columns.len(), tiles);
            if tiles > self.row_starts[row].1 {
                self.occupied.push(self.shape.first_row + row);
            }
        }
        true
    }

    /// The runs of columns in an owned row.
    #[inline(always)]
    pub fn in_row(&self, row: usize) -> &[Range<usize>] {
        let row = row - self.shape.first_row;
        &self.columns[self.row_starts[row].0..self.row_starts[row + 1].0]
    }

    /// Every run, as its row and its columns.
    pub fn runs(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.occupied.iter().flat_map(|&row| {
            self.in_row(row)
                .iter()
                .map(move |columns| (row, columns.clone()))
        })
    }

    /// The rows of one of `parts` bands with about equal numbers of tiles.
    pub(super) fn band(&self, part: usize, parts: usize) -> &[usize] {
        let edge = |part: usize| {
            let tiles = self.tiles() * part / parts;
            self.occupied
                .partition_point(|row| self.row_starts[row - self.shape.first_row].1 < tiles)
        };
        &self.occupied[edge(part)..edge(part + 1)]
    }

    /// Sets a plane to one value on these tiles.
    #[cfg(test)]
    pub fn fill<T: Copy>(&self, plane: &mut super::Plane<T>, value: T) {
        for (row, columns) in self.runs() {
            let start = self.shape.index(columns.start, row);
            plane.as_mut_slice()[start..start + columns.len()].fill(value);
        }
    }
}

/// A run of cells in a row, for work that goes cell by cell. One thread has the row.
pub(crate) struct Run {
    pub(super) cells: Range<usize>,
}

impl Run {
    pub fn cells(&self) -> Range<usize> {
        self.cells.clone()
    }

    #[inline(always)]
    pub fn set<T>(&self, plane: Out<'_, T>, cell: usize, value: T) {
        assert!(self.cells.contains(&cell) && cell < plane.length());
        // SAFETY: the cell is in the plane, and this thread alone has the row.
        unsafe { plane.as_ptr().add(cell).write(value) }
    }

    #[inline(always)]
    pub fn held<T: Copy>(&self, plane: Out<'_, T>, cell: usize) -> T {
        assert!(self.cells.contains(&cell) && cell < plane.length());
        // SAFETY: as in `set`.
        unsafe { plane.as_ptr().add(cell).read() }
    }
}

/// One bit for each cell, written a tile at a time during a sweep.
#[derive(Debug)]
pub(crate) struct TileFlags(Vec<AtomicU8>);

impl TileFlags {
    pub fn new(shape: Shape) -> Self {
        Self((0..shape.len() / LANES).map(|_| AtomicU8::new(0)).collect())
    }

    #[inline(always)]
    pub fn set(&self, tile_index: usize, bits: u64) {
        self.0[tile_index / LANES].store(bits as u8, Ordering::Relaxed);
    }

    #[inline(always)]
    pub fn get(&self, tile_index: usize) -> u64 {
        self.0[tile_index / LANES].load(Ordering::Relaxed).into()
    }

    /// Calls `visit` with the column and row of each flagged cell in `spans`, in order.
    pub fn for_each(&self, spans: &Spans, mut visit: impl FnMut(usize, usize)) {
        for (row, columns) in spans.runs() {
            let first = spans.shape.index(columns.start, row) / LANES;
            for (tile, flags) in self.0[first..first + columns.len() / LANES]
                .iter()
                .enumerate()
            {
                let mut bits = flags.load(Ordering::Relaxed);
                while bits != 0 {
                    visit(
                        columns.start + tile * LANES + bits.trailing_zeros() as usize,
                        row,
                    );
                    bits &= bits - 1;
                }
            }
        }
    }
}
