//! The tiles on which a step works: those with water, and a rim into which it may spread.

use super::{Cell, Flow, Grid, PreviousFlow, Terrain};
use crate::lattice::{LANES, Plane, Spans, TileFlags};

/// Each of a step's two passes can wet one more cell.
const RIM: usize = 2;
/// The work of a subgrid cell, over that of a flat one.
const SUBGRID_WEIGHT: usize = 4;

/// It only grows; a new one replaces it when much has dried. Tiles beyond the rim compute exact
/// zeros, so results do not depend on how many of them it has.
pub(crate) struct WetSet {
    pub spans: Spans,
    /// Cells whose rim is covered.
    known: TileFlags,
    /// Cells that the last step wetted, and that were not known.
    pub newly_wet: TileFlags,
    covers_terrain: bool,
}

impl WetSet {
    /// The tiles around `sites` and around every trace of water in `flow`.
    pub fn around(
        grid: &Grid,
        flow: &Flow,
        previous: &PreviousFlow,
        sites: impl Iterator<Item = Cell>,
    ) -> Self {
        let shape = grid.shape;
        let mut set = Self {
            spans: Spans::empty(shape),
            known: TileFlags::new(shape),
            newly_wet: TileFlags::new(shape),
            covers_terrain: false,
        };
        set.spans.weight = if grid.is_subgrid { SUBGRID_WEIGHT } else { 1 };
        sites.for_each(|cell| set.cover_rim(cell));
        let mut used = vec![false; shape.columns];
        for row in shape.owned_rows() {
            let cells = shape.index(0, row)..shape.index(shape.columns, row);
            used.fill(false);
            for plane in [&flow.depth, &previous.depth] {
                mark_nonzero(&mut used, &plane.as_slice()[cells.clone()]);
            }
            for plane in flow.kept_planes().chain(&previous.velocity) {
                mark_nonzero(&mut used, &plane.as_slice()[cells.clone()]);
            }
            (0..shape.columns)
                .filter(|&column| used[column])
                .for_each(|c| set.note_wet([c, row]));
        }
        set.follow_neighbours(grid, &flow.depth);
        set.spans.settle();
        set
    }

    pub fn known(&self) -> &TileFlags {
        &self.known
    }

    /// Covers the rim of the newly wet cells, and says whether that added tiles.
    pub fn grow(&mut self, grid: &Grid, depth: &Plane<f64>, cells: &mut Vec<Cell>) -> bool {
        cells.clear();
        self.newly_wet
            .for_each(&self.spans, |column, row| cells.push([column, row]));
        cells.iter().for_each(|&cell| self.note_wet(cell));
        self.follow_neighbours(grid, depth);
        self.spans.settle()
    }

    /// Covers the rim of cells in which water may appear, and says whether that added tiles.
    pub fn cover_inlets(&mut self, cells: &[Cell]) -> bool {
        cells.iter().for_each(|&cell| self.cover_rim(cell));
        self.spans.settle()
    }

    /// Covers the whole model, for rain, and says whether that added tiles.
    pub fn cover_terrain(&mut self, grid: &Grid, terrain: &Terrain) -> bool {
        if std::mem::replace(&mut self.covers_terrain, true) {
            return false;
        }
        for row in grid.shape.held_rows() {
            for column in 0..grid.layout.columns {
                if terrain.is_inside(grid.shape.index(column, row)) {
                    self.spans.cover(column..column + 2, row..row + 2);
                }
            }
        }
        self.spans.settle()
    }

    fn note_wet(&mut self, cell: Cell) {
        let index = self.spans.shape().index(cell[0], cell[1]);
        self.known
            .set(index, self.known.get(index) | 1 << (index % LANES));
        self.cover_rim(cell);
    }

    fn cover_rim(&mut self, cell: Cell) {
        let [columns, rows] = cell.map(|at| at.saturating_sub(RIM)..at + RIM + 1);
        self.spans.cover(columns, rows);
    }

    /// Covers the rim of the water in the neighbouring ranks' nearest rows.
    fn follow_neighbours(&mut self, grid: &Grid, depth: &Plane<f64>) {
        let (shape, owned) = (grid.shape, grid.shape.owned_rows());
        let sides = [
            owned.start.saturating_sub(RIM)..owned.start,
            owned.end..owned.end + RIM,
        ];
        for (rows, _) in sides
            .into_iter()
            .zip(grid.neighbours)
            .filter(|side| side.1.is_some())
        {
            for cell in rows.flat_map(|row| (0..shape.columns).map(move |column| [column, row])) {
                let index = shape.index(cell[0], cell[1]);
                if depth[index] > 0.0 && self.known.get(index) >> (index % LANES) & 1 == 0 {
                    self.note_wet(cell);
                }
            }
        }
    }
}

fn mark_nonzero<T: Copy + Default + PartialEq>(used: &mut [bool], values: &[T]) {
    used.iter_mut()
        .zip(values)
        .for_each(|(used, &value)| *used |= value != T::default());
}
