//! Finding the levees and embankments inside cells, from the terrain alone.
//!
//! Each cell's water starts from its anchor: the lowest pixel on its perimeter, through which any
//! channel passes. A pixel's *reach* is the level at which water from the anchor first gets to it.
//! A face's pixels are raised to their reach from both sides, so no water passes between anchors
//! on opposite sides of a levee until it is overtopped.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, s};

/// Ground that lies this far below its reach, m, is behind a barrier rather than in a puddle.
pub(super) const BARRIER: f64 = 0.1;

/// The row and column of the anchor of a cell that has any ground.
pub(super) fn anchor(bed: ArrayView2<'_, f64>) -> Option<(usize, usize)> {
    let (rows, columns) = bed.dim();
    let inner = |(row, column): (usize, usize)| {
        (1..rows - 1).contains(&row) && (1..columns - 1).contains(&column)
    };
    let ground = bed.indexed_iter().filter(|(_, bed)| !bed.is_nan());
    ground
        .min_by(|a, b| inner(a.0).cmp(&inner(b.0)).then(a.1.total_cmp(b.1)))
        .map(|(at, _)| at)
}

/// Fills in the reach of each pixel of a cell; it is infinite where no water gets.
pub(super) fn find_reach(bed: ArrayView2<'_, f64>, mut reach: ArrayViewMut2<'_, f64>) {
    reach.fill(f64::INFINITY);
    flood(
        bed,
        anchor(bed).map(|at| (at, 0)).into_iter(),
        |at, level, _| {
            let is_first = reach[at] == f64::INFINITY;
            if is_first {
                reach[at] = level;
            }
            is_first
        },
    );
}

/// For each pixel of a block of up to three by three cells: the lowest level at which the water
/// of any of them gets to it, and that cell's row and column in the block.
pub(super) fn nearest_water(
    bed: ArrayView2<'_, f64>,
    [width, height]: [usize; 2],
) -> Array2<(f64, [u8; 2])> {
    let (rows, columns) = bed.dim();
    let cells =
        (0..rows.div_ceil(height)).flat_map(|j| (0..columns.div_ceil(width)).map(move |i| (j, i)));
    let anchors = cells.filter_map(|(j, i)| {
        let cell = bed.slice(s![
            j * height..((j + 1) * height).min(rows),
            i * width..((i + 1) * width).min(columns)
        ]);
        anchor(cell)
            .map(|(row, column)| ((j * height + row, i * width + column), (3 * j + i) as u8))
    });
    let mut nearest = Array2::from_elem(bed.dim(), (f64::INFINITY, [0; 2]));
    flood(bed, anchors, |at, level, label| {
        let is_first = nearest[at].0 == f64::INFINITY;
        if is_first {
            nearest[at] = (level, [label / 3, label % 3]);
        }
        is_first
    });
    nearest
}

/// Lets water rise from labelled pixels (Priority-Flood). `claim` is told of each pixel that it
/// touches, with the level and label, and says whether that pixel was still dry.
fn flood(
    bed: ArrayView2<'_, f64>,
    springs: impl Iterator<Item = ((usize, usize), u8)>,
    mut claim: impl FnMut((usize, usize), f64, u8) -> bool,
) {
    // Bits that order as the level does. Equal levels go first come, first served, so that flat
    // ground falls to the nearest spring.
    let key = |level: f64| {
        if level < 0.0 {
            !level.to_bits()
        } else {
            level.to_bits() | 1 << 63
        }
    };
    let mut shore = BinaryHeap::with_capacity(bed.len());
    let mut wetted: Vec<((usize, usize), f64, u8)> = Vec::with_capacity(bed.len());
    let mut touch = |at, level: f64, label, shore: &mut BinaryHeap<_>, wetted: &mut Vec<_>| {
        if claim(at, level, label) {
            shore.push(Reverse((key(level), wetted.len())));
            wetted.push((at, level, label));
        }
    };
    springs.for_each(|(at, label)| touch(at, bed[at], label, &mut shore, &mut wetted));
    while let Some(Reverse((_, order))) = shore.pop() {
        let ((row, column), level, label) = wetted[order];
        let around = [
            (row.wrapping_sub(1), column),
            (row + 1, column),
            (row, column.wrapping_sub(1)),
            (row, column + 1),
        ];
        for at in around {
            if let Some(ground) = bed.get(at).filter(|ground| !ground.is_nan()) {
                touch(at, level.max(*ground), label, &mut shore, &mut wetted);
            }
        }
    }
}
