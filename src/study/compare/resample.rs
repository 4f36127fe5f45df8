//! A run's peaks on the pixels of a comparison, which are its own or finer ones.

use std::ops::Range;

use ndarray::Array2;

use super::finished::FinishedRun;
use crate::model::{Layout, ReadError};

pub(super) struct Flooding {
    /// NaN outside the run's model.
    pub depth: Array2<f64>,
    /// NaN where it is not flooded.
    pub level: Array2<f64>,
    pub ground: Array2<f64>,
}

/// Where a pixel's centre lies among the centres of the run's pixels, along one axis.
#[derive(Clone, Copy)]
struct Between {
    pixels: [usize; 2],
    /// The weight of the second.
    share: f64,
}

impl Between {
    fn new(own: &Layout, target: &Layout, axis: usize, index: usize) -> Self {
        let last = [own.columns, own.rows][axis] - 1;
        let at = (own.to_grid(target.centre(index, index))[axis] - 0.5).clamp(0.0, last as f64);
        // On the run's own pixels, rounding must not mix in a neighbour.
        let at = if (at - at.round()).abs() < 1e-6 {
            at.round()
        } else {
            at
        };
        Self {
            pixels: [at as usize, last.min(at as usize + 1)],
            share: at.fract(),
        }
    }

    fn nearest(self) -> usize {
        self.pixels[usize::from(self.share >= 0.5)]
    }

    fn weighted(self) -> [(usize, f64); 2] {
        [
            (self.pixels[0], 1.0 - self.share),
            (self.pixels[1], self.share),
        ]
    }
}

impl Flooding {
    /// A pixel floods if the run's pixel under it does. Its level is interpolated among the
    /// flooded neighbours, or coarse pixels on a slope would leave stripes in the difference.
    pub fn of(
        run: &FinishedRun,
        target: &Layout,
        rows: Range<usize>,
        flood_depth: f64,
    ) -> Result<Self, ReadError> {
        let own = &run.frame.layout;
        let across = Vec::from_iter((0..target.columns).map(|k| Between::new(own, target, 0, k)));
        let up = Vec::from_iter(rows.map(|row| Between::new(own, target, 1, row)));
        let read = up[0].pixels[0]..up[up.len() - 1].pixels[1] + 1;
        let (depth, level) = (
            run.depth.read_rows(read.clone())?,
            run.level.read_rows(read.clone())?,
        );
        let ground = match &run.bed {
            Some(bed) => bed.read_rows(read.clone())?,
            None => &level - &depth,
        };
        let shape = (up.len(), across.len());
        let under = |(row, column): (usize, usize)| {
            [up[row].nearest() - read.start, across[column].nearest()]
        };
        let floods = |at: [usize; 2]| depth[at] as f32 >= flood_depth as f32;
        let level_at = |at @ (row, column): (usize, usize)| {
            if !floods(under(at)) {
                return f64::NAN;
            }
            let (mut sum, mut weights) = (0.0, 0.0);
            for (row, north) in up[row].weighted() {
                for (column, east) in across[column].weighted() {
                    let at = [row - read.start, column];
                    if floods(at) {
                        sum += north * east * level[at];
                        weights += north * east;
                    }
                }
            }
            sum / weights
        };
        Ok(Self {
            depth: Array2::from_shape_fn(shape, |at| depth[under(at)]),
            level: Array2::from_shape_fn(shape, level_at),
            ground: Array2::from_shape_fn(shape, |at| ground[under(at)]),
        })
    }
}
