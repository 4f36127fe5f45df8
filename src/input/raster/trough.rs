//! The bottoms of channels, which a mean onto larger pixels would raise.

use super::kernel::Patch;

/// How far, m, the ground must rise on both sides of a channel. Less is the noise of a survey.
const DEPTH: f64 = 0.3;
/// In source pixels. A pixel that is no wider is interpolated.
pub(super) const LEAST_FOOTPRINT: f64 = 1.05;

impl Patch {
    /// `mean`, or the bottom of a channel that passes through the pixel at `place`. Every pixel that
    /// it passes through takes its bottom, so it still flows.
    pub fn trough(&self, place: [f64; 2], footprint: [f64; 2], reach: [f64; 2], mean: f64) -> f64 {
        if footprint[0].max(footprint[1]) < LEAST_FOOTPRINT {
            return mean;
        }
        let [columns, rows] = [0, 1].map(|axis| {
            let [first, last] = [-0.5, 0.5].map(|side| place[axis] + side * footprint[axis] + 0.5);
            first as usize..last as usize
        });
        let pixels = rows.flat_map(|row| {
            columns
                .clone()
                .map(move |column| [column as f64, row as f64])
        });
        pixels.fold(mean, |lowest, pixel| match self.nearest(pixel) {
            height if height < lowest && (0..2).any(|axis| self.is_bottom(pixel, axis, reach)) => {
                height
            }
            _ => lowest,
        })
    }

    /// Whether the ground rises by the depth of a channel on both sides, before it falls at all.
    fn is_bottom(&self, pixel: [f64; 2], axis: usize, reach: [f64; 2]) -> bool {
        let own = self.nearest(pixel);
        [-1.0, 1.0].into_iter().all(|way| {
            let rises = (1..=reach[axis] as usize).map(|distance| {
                let mut other = pixel;
                other[axis] += way * distance as f64;
                self.nearest(other) - own
            });
            rises
                .take_while(|rise| *rise >= 0.0)
                .any(|rise| rise > DEPTH)
        })
    }
}
