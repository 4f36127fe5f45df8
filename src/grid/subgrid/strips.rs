//! The ground along each face, as one strip for each pixel.

use ndarray::s;

use super::barriers::BARRIER;
use super::crest::Crest;
use super::survey::Survey;
use crate::grid::Cell;
use crate::grid::stairs::Corner;
use crate::grid::terrain::gentler;

/// `1 / n` of a bed without friction.
pub(super) const FRICTIONLESS: f64 = 1e6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Strip {
    /// m.
    pub level: f64,
    /// `1 / n`.
    pub ease: f64,
    /// In pixels: more than one beside the step of a slanting wall, and less on it.
    pub width: f64,
}

/// The lowest level at which water crosses a face, m.
pub(super) fn sill(strips: &[Strip]) -> f64 {
    strips
        .iter()
        .fold(f64::INFINITY, |sill, strip| sill.min(strip.level))
}

/// The cell to the west or south, if there is one.
fn behind(mut cell: Cell, axis: usize) -> Option<Cell> {
    cell[axis] = cell[axis].checked_sub(1)?;
    Some(cell)
}

impl Survey {
    /// Between two cells, the pairs of pixels that meet. On the rim, the outermost ground.
    pub(super) fn strips(&self, cell: Cell, axis: usize) -> Vec<Strip> {
        let with_ground = |cell: Cell| self.pixels_of(cell).next().map(|_| cell);
        let sides = [behind(cell, axis).and_then(with_ground), with_ground(cell)];
        let Some(inner) = sides[1].or(sides[0]) else {
            return Vec::new();
        };
        let [rows, columns] = self.pixels(inner, inner);
        let (along, across) = if axis == 0 {
            (columns, rows)
        } else {
            (rows, columns)
        };
        let strip = |across: usize| {
            let at = |along: usize| {
                if axis == 0 {
                    (across, along)
                } else {
                    (along, across)
                }
            };
            let mut ground = along
                .clone()
                .map(at)
                .filter(|&at| self.reach[at].is_finite());
            let pair = match sides {
                [Some(_), Some(_)] => [at(along.start - 1), at(along.start)],
                [None, _] => [ground.next()?; 2],
                [_, None] => [ground.next_back()?; 2],
            };
            let (mut levels, mut width) = (pair.map(|at| self.reach[at]), 1.0);
            if pair[0] != pair[1] {
                // As between flat cells, smooth ground meets half way, unless a barrier decides.
                let bed = |offset: isize| {
                    let pixel = at(along.start.wrapping_add_signed(offset));
                    self.band.bed.get(pixel).copied().unwrap_or(f64::NAN)
                };
                let rise = bed(0) - bed(-1);
                let halves = [
                    0.5 * gentler(bed(-1) - bed(-2), rise),
                    -0.5 * gentler(rise, bed(1) - bed(0)),
                ];
                for side in
                    (0..2).filter(|&side| self.reach[pair[side]] == self.band.bed[pair[side]])
                {
                    levels[side] += halves[side];
                }
                width += self.widening(pair[1], axis, 0) + self.widening(pair[1], axis, 1);
            }
            let manning =
                self.band.manning[pair[0]].hypot(self.band.manning[pair[1]]) / 2_f64.sqrt();
            let (level, ease) = (levels[0].max(levels[1]), (1.0 / manning).min(FRICTIONLESS));
            level.is_finite().then_some(Strip { level, ease, width })
        };
        across.filter_map(strip).collect()
    }

    /// The width, in pixels, that a pixel's west or south side gains at its first or second `end`.
    /// A slanting wall runs through the middle of its steps.
    fn widening(&self, (row, column): (usize, usize), axis: usize, end: usize) -> f64 {
        let (rows, columns) = self.band.bed.dim();
        let mut origin = [column, row];
        origin[1 - axis] += end;
        let bed = |[i, j]: [isize; 2]| {
            let row = origin[1].saturating_add_signed(j).min(rows - 1);
            self.band.bed[(row, origin[0].saturating_add_signed(i).min(columns - 1))]
        };
        match Corner::at(bed).filter(|it| self.sees_stairs && it.is_upright() && it.is_stair(bed)) {
            Some(corner) if corner.high[1 - axis] == -(end as isize) => {
                -0.5 * corner.cliff / corner.height
            }
            Some(corner) => 0.5 * corner.cliff / corner.height,
            None => 0.0,
        }
    }

    /// The crest that a face's `strips` lie on or behind, if they stand above both its cells' floors.
    pub(super) fn crest(&self, cell: Cell, axis: usize, strips: &[Strip]) -> Crest {
        let floor = |cell| {
            self.pixels_of(cell)
                .map(|at| self.band.bed[at])
                .fold(f64::INFINITY, f64::min)
        };
        let sill = sill(strips);
        let is_bank =
            |&behind: &Cell| sill.is_finite() && sill >= floor(cell).max(floor(behind)) + BARRIER;
        behind(cell, axis)
            .filter(is_bank)
            .map_or(Crest::NONE, |behind| {
                let [rows, columns] = self.pixels(behind, cell);
                let ground = self.band.bed.slice(s![rows, columns]);
                let ground = if axis == 0 {
                    ground
                } else {
                    ground.reversed_axes()
                };
                Crest::fit(ground, sill, self.pixel_size[axis])
            })
    }
}
