//! Where the grid's walls and banks have stairs, and where they have sharp corners.
//!
//! Each plane holds two kinds of height, told apart by their sign, which saves twelve bytes a cell.
//! Only this file knows that.

use super::stairs::Corner;
use super::{Axis, Grid};
use crate::lattice::Cursor;
use crate::lattice::prelude::*;
use crate::model::Layout;

pub(super) struct Corners {
    /// How far one cell stands above the other three at each south-west corner, m: positive at a
    /// stair, and negative at a sharp corner.
    heights: Plane<f32>,
    /// The height of the upright stair at the end of each flat cell's face, m; negative if there is
    /// one at both ends.
    ledges: [Plane<f32>; 2],
}

impl Corners {
    pub fn none(grid: &Grid) -> Self {
        Self {
            heights: Plane::zeros(grid.shape),
            ledges: grid.planes(),
        }
    }

    pub fn find(&mut self, grid: &Grid, ground: &Plane<f64>) {
        let (Layout { columns, rows, .. }, owned) = (grid.layout, grid.shape.owned_rows());
        for row in owned.start..(owned.end + 1).min(rows) {
            for column in 0..columns {
                let bed = |[i, j]: [isize; 2]| {
                    let column = column.saturating_add_signed(i).min(columns - 1);
                    let row = row.saturating_add_signed(j).min(rows - 1);
                    ground[grid.shape.index(column, row)]
                };
                let Some(corner) = Corner::at(bed) else {
                    continue;
                };
                let (cell, is_stair) = (grid.shape.index(column, row), corner.is_stair(bed));
                self.heights[cell] = corner.height as f32 * if is_stair { 1.0 } else { -1.0 };
                if is_stair && corner.is_upright() && !grid.is_subgrid {
                    self.add_ledges(grid, cell, corner);
                }
            }
        }
    }

    fn add_ledges(&mut self, grid: &Grid, cell: usize, stair: Corner) {
        for axis in grid.axes() {
            let open_face = cell.wrapping_add_signed((-1 - stair.high[axis.other]) * axis.across);
            let (ledge, cliff) = (&mut self.ledges[axis.own][open_face], stair.cliff as f32);
            let (lower, higher) = (ledge.min(cliff), ledge.max(cliff));
            *ledge = if lower > 0.5 * higher { -lower } else { higher };
        }
    }

    pub fn view(&self) -> CornersView<'_> {
        CornersView {
            heights: self.heights.view(),
            ledges: self.ledges.each_ref().map(Plane::view),
        }
    }
}

/// The upright stair at the end of a face.
pub(super) struct Ledge<S: Simd> {
    /// m; zero if there is none.
    pub height: Lanes<S>,
    /// The share by which the real wall leaves the face wider: a half for each end with a stair.
    pub widening: Lanes<S>,
}

#[derive(Clone, Copy)]
pub(super) struct CornersView<'a> {
    heights: View<'a, f32>,
    ledges: [View<'a, f32>; 2],
}

impl CornersView<'_> {
    /// The height of the stair at a south-west corner, m; zero or less if there is none.
    #[inline(always)]
    pub fn stair<S: Simd>(self, corner: Cursor<S>) -> Lanes<S> {
        corner.get(self.heights)
    }

    /// The same for a sharp corner.
    #[inline(always)]
    pub fn sharp<S: Simd>(self, corner: Cursor<S>) -> Lanes<S> {
        -corner.get(self.heights)
    }

    #[inline(always)]
    pub fn ledge<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Ledge<S> {
        let ledge = face.get(self.ledges[axis.own]);
        Ledge {
            height: ledge.abs(),
            widening: ledge.simd_lt(0.0).select(face.splat(1.0), face.splat(0.5)),
        }
    }
}
