//! What a band of pixels says of each cell's volume, barriers and faces.

use std::ops::Range;

use ndarray::parallel::prelude::*;
use ndarray::{Array2, Axis, s};

use super::barriers::{BARRIER, find_reach, nearest_water};
use super::crest::Crest;
use super::pixels::{Sheltered, centre_offset};
use super::sheet::Sheet;
use super::strips::Strip;
use super::terraces::terraces;
use crate::grid::Cell;
use crate::grid::load::Band;
use crate::model::{Closure, Model};

/// The pixels of some rows of cells, with what is known of their barriers.
pub(super) struct Survey {
    pub(super) band: Band,
    size: [usize; 2],
    /// m.
    pub(super) pixel_size: [f64; 2],
    pub(super) sees_stairs: bool,
    cell_rows: Range<usize>,
    pub(super) reach: Array2<f64>,
    /// For each row and column of cells.
    sheltered: Vec<Vec<Vec<Sheltered>>>,
}

/// What the tables hold of one cell.
pub(super) struct Entry {
    pub floor: f64,
    pub depth: Water,
    pub terraces: Vec<(f64, usize)>,
    pub sheet: Sheet,
    /// Of the west and the south face.
    pub strips: [Vec<Strip>; 2],
    pub crests: [Crest; 2],
}

/// A cell's initial water: the level of still water, or else the mean depth.
#[derive(Clone, Copy)]
pub(super) enum Water {
    Level(f64),
    Depth(f64),
}

impl Survey {
    pub fn new(band: Band, model: &Model, cell_rows: Range<usize>) -> Self {
        let size = model.pixels_per_cell;
        let mut reach = Array2::zeros(band.bed.dim());
        let strips = band.bed.axis_chunks_iter(Axis(0), size[1]).into_par_iter();
        strips
            .zip(reach.axis_chunks_iter_mut(Axis(0), size[1]))
            .for_each(|(bed, mut reach)| {
                let cells = bed
                    .axis_chunks_iter(Axis(1), size[0])
                    .zip(reach.axis_chunks_iter_mut(Axis(1), size[0]));
                cells.for_each(|(bed, reach)| find_reach(bed, reach));
            });
        let mut survey = Self {
            band,
            size,
            pixel_size: model.layout.ground_spacing(),
            sees_stairs: model.numerics.has(Closure::Stairs),
            cell_rows,
            reach,
            sheltered: Vec::new(),
        };
        let columns = survey.reach.ncols().div_ceil(size[0]);
        let in_row = |row| {
            (0..columns)
                .map(|column| survey.find_sheltered([column, row]))
                .collect()
        };
        survey.sheltered = survey
            .cell_rows
            .clone()
            .into_par_iter()
            .map(in_row)
            .collect();
        survey
    }

    /// The band's rows and columns of pixels in a block of cells.
    pub(super) fn pixels(&self, from: Cell, to: Cell) -> [Range<usize>; 2] {
        let row = |row: usize| {
            (row.saturating_sub(self.cell_rows.start) * self.size[1]).min(self.reach.nrows())
        };
        let column = |column: usize| (column * self.size[0]).min(self.reach.ncols());
        [
            row(from[1])..row(to[1] + 1),
            column(from[0])..column(to[0] + 1),
        ]
    }

    pub(super) fn pixels_of(&self, cell: Cell) -> impl Iterator<Item = (usize, usize)> {
        let [rows, columns] = self.pixels(cell, cell);
        let all = rows.flat_map(move |row| columns.clone().map(move |column| (row, column)));
        all.filter(|&at| !self.band.bed[at].is_nan())
    }

    /// A pixel behind a barrier goes to the neighbouring cell whose water gets to it first.
    fn find_sheltered(&self, cell: Cell) -> Vec<Sheltered> {
        let pixels: Vec<_> = self
            .pixels_of(cell)
            .filter(|&at| self.is_behind_barrier(at))
            .collect();
        if pixels.is_empty() {
            return Vec::new();
        }
        let corner = [
            cell[0].saturating_sub(1),
            cell[1].saturating_sub(1).max(self.cell_rows.start),
        ];
        let [rows, columns] = self.pixels(corner, cell.map(|at| at + 1));
        let nearest = nearest_water(
            self.band.bed.slice(s![rows.clone(), columns.clone()]),
            self.size,
        );
        let shelter = |at: (usize, usize)| {
            let (reach, [j, i]) = nearest[(at.0 - rows.start, at.1 - columns.start)];
            let adopted = reach + 0.5 * BARRIER < self.reach[at];
            let owner = if adopted {
                [corner[0] + usize::from(i), corner[1] + usize::from(j)]
            } else {
                cell
            };
            let shift = [0, 1].map(|axis| (owner[axis] as isize - cell[axis] as isize) as i8);
            let pixel = [at.1 as u32, (self.band.rows.start + at.0) as u32];
            let barrier = (reach.min(self.reach[at]) - self.band.bed[at]) as f32;
            Sheltered {
                pixel,
                shift,
                barrier: if barrier > BARRIER as f32 {
                    barrier
                } else {
                    0.0
                },
            }
        };
        pixels.into_iter().map(shelter).collect()
    }

    pub fn sheltered_in(&self, [column, row]: Cell) -> &[Sheltered] {
        let in_row = row
            .checked_sub(self.cell_rows.start)
            .and_then(|row| self.sheltered.get(row));
        in_row
            .and_then(|cells| cells.get(column))
            .map_or(&[], Vec::as_slice)
    }

    /// The pixels whose water a cell holds: its own, less those it gives up, plus those it adopts.
    fn territory(&self, cell: Cell) -> Vec<(usize, usize)> {
        let in_band = |sheltered: &Sheltered| {
            (
                sheltered.pixel[1] as usize - self.band.rows.start,
                sheltered.pixel[0] as usize,
            )
        };
        let mut given_up = self.sheltered_in(cell).iter().map(in_band).peekable();
        let mut pixels: Vec<_> = self
            .pixels_of(cell)
            .filter(|at| given_up.next_if_eq(at).is_none())
            .collect();
        for shift in (-1..=1).flat_map(|j: i8| (-1..=1).map(move |i: i8| [i, j])) {
            let neighbour =
                [0, 1].map(|axis| cell[axis].wrapping_add_signed(-isize::from(shift[axis])));
            pixels.extend(
                self.sheltered_in(neighbour)
                    .iter()
                    .filter(|s| s.shift == shift)
                    .map(in_band),
            );
        }
        pixels
    }

    pub fn entry(&self, cell: Cell, most_terraces: usize) -> Entry {
        let (band, pixels) = (&self.band, self.territory(cell));
        let mut heights: Vec<f64> = pixels.iter().map(|&at| band.bed[at]).collect();
        heights.sort_unstable_by(f64::total_cmp);
        let volume: f64 = pixels.iter().map(|&at| band.depth[at]).sum();
        let level = pixels
            .iter()
            .find(|&&at| band.depth[at] > 0.0)
            .map(|&at| band.bed[at] + band.depth[at]);
        let holds_still = |level: &f64| {
            pixels
                .iter()
                .all(|&at| ((level - band.bed[at]).max(0.0) - band.depth[at]).abs() < 1e-9)
        };
        let level = level.filter(holds_still);
        let floor = heights.first().copied().unwrap_or(f64::NAN);
        let strips = [0, 1].map(|axis| self.strips(cell, axis));
        Entry {
            crests: [0, 1].map(|axis| self.crest(cell, axis, &strips[axis])),
            floor,
            sheet: self.sheet(cell, floor),
            depth: level.map_or(
                Water::Depth(volume / (self.size[0] * self.size[1]) as f64),
                Water::Level,
            ),
            terraces: terraces(&heights, level, most_terraces),
            strips,
        }
    }

    /// No sheet runs behind a barrier.
    fn sheet(&self, cell: Cell, floor: f64) -> Sheet {
        let open = self
            .pixels_of(cell)
            .filter(|&at| !self.is_behind_barrier(at));
        let place = |(row, column): (usize, usize)| {
            let offset = centre_offset([column, self.band.rows.start + row], self.size, cell);
            (offset, self.band.bed[(row, column)] - floor)
        };
        Sheet::fit(
            &Vec::from_iter(open.map(place)),
            self.size[0] * self.size[1],
        )
    }

    fn is_behind_barrier(&self, pixel: (usize, usize)) -> bool {
        self.reach[pixel] > self.band.bed[pixel] + BARRIER
    }
}
