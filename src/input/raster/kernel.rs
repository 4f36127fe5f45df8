//! The value of a grid at a place between its pixels.
//!
//! A pixel is the mean of the source over a box around its centre. A box one source pixel wide
//! gives bilinear interpolation, and a box as large as the pixel itself gives the area mean.

use std::ops::Range;

use ndarray::Array2;

use super::grid::Window;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum Kernel {
    Nearest,
    /// Bilinear, or the area mean; no-data is left out of either.
    Smooth,
    /// The same, but for crests, which keep their height.
    Crests,
    /// The area mean, with zero for no-data and beyond the source, which keeps the integral.
    Conserving,
}

/// The part of a source that is in memory.
pub(super) struct Patch {
    pub window: Window,
    pub values: Array2<f64>,
}

impl Patch {
    /// `place` and `footprint` are in the source's pixels.
    pub fn sample(&self, kernel: Kernel, place: [f64; 2], footprint: [f64; 2]) -> f64 {
        if kernel == Kernel::Conserving {
            let (sum, _) = self.integrate(place, footprint, 0.0);
            return sum / (footprint[0] * footprint[1]);
        }
        let nearest = self.nearest(place);
        // Interpolation keeps the outline of no-data; a mean takes what data its box has.
        if kernel == Kernel::Nearest || nearest.is_nan() && footprint[0] * footprint[1] < 1.1 {
            return nearest;
        }
        // Differences from one of the values leave a level surface exactly level.
        let datum = if nearest.is_nan() { 0.0 } else { nearest };
        match self.integrate(place, footprint, datum) {
            (sum, area) if area > 1e-6 => datum + sum / area,
            _ => f64::NAN,
        }
    }

    pub fn nearest(&self, [x, y]: [f64; 2]) -> f64 {
        let Window { rows, columns } = &self.window;
        let (row, column) = (y as usize, x as usize);
        match x >= 0.0 && y >= 0.0 && rows.contains(&row) && columns.contains(&column) {
            true => self.values[[row - rows.start, column - columns.start]],
            false => f64::NAN,
        }
    }

    /// The integral of the values less `datum` over the box, and the area that has values.
    fn integrate(&self, place: [f64; 2], footprint: [f64; 2], datum: f64) -> (f64, f64) {
        let (mut sum, mut area) = (0.0, 0.0);
        for (row, height) in overlaps(place[1], footprint[1], &self.window.rows) {
            for (column, width) in overlaps(place[0], footprint[0], &self.window.columns) {
                let value = self.values[[row, column]];
                if !value.is_nan() {
                    sum += (value - datum) * width * height;
                    area += width * height;
                }
            }
        }
        (sum, area)
    }
}

/// The pixels of `held` under an interval, counted from its start, with the length under each.
fn overlaps(centre: f64, width: f64, held: &Range<usize>) -> impl Iterator<Item = (usize, f64)> {
    let (low, high) = (centre - width / 2.0, centre + width / 2.0);
    let pixels = (low as usize).max(held.start)..(high.ceil() as usize).min(held.end);
    pixels.map(move |pixel| {
        let edge = pixel as f64;
        (pixel - held.start, high.min(edge + 1.0) - low.max(edge))
    })
}
