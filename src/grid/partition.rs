//! Splitting the rows among ranks, so that each has about the same work.

use std::ops::Range;

use super::load::bands;
use crate::lattice::{Bands, Ranks};
use crate::model::{InitialWater, Layout, Model, ReadError};

/// Enough margin for the stencils, where no path can go on beyond it.
const MARGIN: usize = 4;
/// Room for a departure path at a flow Courant number of 13, and for its bicubic stencil.
const HALO: usize = 16;
/// The work of a wet pixel, as a multiple of that of a dry one, which may get wet later.
const WET_WORK: f64 = 2.0;

/// The bands of rows, and how many rows of halo they need.
pub(super) fn split(
    model: &Model,
    cells: &Layout,
    ranks: &Ranks,
) -> Result<(Bands, usize), ReadError> {
    let (rows, rank, count) = (cells.rows + 1, ranks.rank(), ranks.count());
    if count == 1 {
        return Ok((Bands::new(vec![0, rows]), MARGIN));
    }
    let share = cells.rows * rank / count..cells.rows * (rank + 1) / count;
    let mut work = ranks.agree(work_by_row(model, rows, share))?;
    ranks.sum(&mut work);
    // So aligned, the finer multigrid levels need not move between the ranks.
    let alignment = 1 << (rows / count / 16).max(4).ilog2();
    Ok((Bands::new(edges(&work, count, alignment)), HALO))
}

fn work_by_row(model: &Model, rows: usize, share: Range<usize>) -> Result<Vec<f64>, ReadError> {
    let (layout, height) = (&model.layout, model.pixels_per_cell[1]);
    let mut work = vec![0.0; rows];
    for band in bands(
        layout,
        share.start * height..(share.end * height).min(layout.rows),
    ) {
        let bed = model.bed.read_rows(layout, band.clone())?;
        let (InitialWater::Depth(water) | InitialWater::Level(water)) = &model.initial.water;
        let water = water.read_rows(layout, band.clone())?;
        for ((at, &bed), &water) in bed
            .indexed_iter()
            .zip(&water)
            .filter(|(bed, _)| !bed.1.is_nan())
        {
            let wet = model.initial.water.depth(water, bed) > 0.0;
            work[(band.start + at.0) / height] += if wet { WET_WORK } else { 1.0 };
        }
    }
    Ok(work)
}

/// The first row of each rank, and the end. Only the last rank with rows may have fewer than a
/// halo, and the ranks after it have none.
fn edges(work: &[f64], count: usize, alignment: usize) -> Vec<usize> {
    let total: f64 = work.iter().sum();
    let mut edges = vec![0];
    let (mut row, mut done) = (0, 0.0);
    for rank in 1..count {
        while row < work.len() && done < total * rank as f64 / count as f64 {
            (row, done) = (row + 1, done + work[row]);
        }
        let nearest = (row + alignment / 2) / alignment * alignment;
        edges.push(
            nearest
                .max(edges[rank - 1] + HALO.max(alignment))
                .min(work.len()),
        );
    }
    edges.push(work.len());
    edges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_follow_the_work_and_leave_spare_ranks_empty() {
        let work: Vec<f64> = (0..200)
            .map(|row| if row < 100 { 3.0 } else { 1.0 })
            .collect();
        assert_eq!(edges(&work, 4, 4), [0, 36, 68, 100, 200]);
        assert_eq!(edges(&work[..20], 4, 4), [0, 16, 20, 20, 20]);
    }
}
