//! Levees and walls, which a mean or an interpolation would lower.
//!
//! Water goes from a pixel's centre to its neighbour's. The source is followed along each half of
//! that way, and a crest that lies across it gives the pixel its height. So no way past a levee is
//! lower than the levee, and other ground keeps its mean.

use super::kernel::Patch;

/// How far, m, the ground must fall on both sides of a crest. Less is the noise of a survey.
const PROMINENCE: f64 = 0.3;

/// How many source pixels from a crest its feet are looked for. One that is wider than two of the
/// target's pixels covers one of them whole, and keeps its height unaided.
pub(super) fn reach(footprint: [f64; 2]) -> [f64; 2] {
    footprint.map(|width| (2.0 * width).ceil() + 1.0)
}

impl Patch {
    /// `mean`, or a higher crest in the pixel at `place` whose `sides` point east and north.
    pub fn crest(&self, place: [f64; 2], sides: [[f64; 2]; 2], reach: [f64; 2], mean: f64) -> f64 {
        let mut highest = mean;
        for side in sides {
            for half in [-0.5, 0.5] {
                let (pixel, height) = self.summit(place, side.map(|along| half * along));
                if height > highest && (0..2).any(|axis| self.stands_out(pixel, axis, reach)) {
                    highest = height;
                }
            }
        }
        highest
    }

    /// The highest pixel on the way from `place` along `arm`, with its height. That is NaN where
    /// the ground goes on rising beyond the arm, so that the crest belongs to a neighbour.
    fn summit(&self, place: [f64; 2], arm: [f64; 2]) -> ([f64; 2], f64) {
        let mut pixel = place.map(f64::floor);
        let mut top = (pixel, self.nearest(pixel));
        loop {
            // One axis at a time, so that no diagonal wall is passed at a corner.
            let [x, y] = [0, 1].map(|axis| {
                let edge = pixel[axis] + f64::from(arm[axis] > 0.0);
                let share = ((edge - place[axis]) / arm[axis]).abs();
                share.min(f64::MAX)
            });
            let axis = usize::from(y < x);
            pixel[axis] += arm[axis].signum();
            let height = self.nearest(pixel);
            match (x.min(y) > 1.0, height > top.1) {
                (true, true) => return (pixel, f64::NAN),
                (true, false) => return top,
                (false, true) => top = (pixel, height),
                (false, false) => {}
            }
        }
    }

    fn stands_out(&self, pixel: [f64; 2], axis: usize, reach: [f64; 2]) -> bool {
        let foot = self.nearest(pixel) - PROMINENCE;
        [-1.0, 1.0].into_iter().all(|way| {
            (1..=reach[axis] as usize).any(|distance| {
                let mut other = pixel;
                other[axis] += way * distance as f64;
                self.nearest(other) < foot
            })
        })
    }
}
