//! Filling narrow gaps of no-data from the ground on both sides.

use std::collections::HashMap;

use ndarray::{Array2, Axis};

/// Bridges each run of no-data, along a row or a column, that has data at both ends and is no
/// longer than `widest`. Where both bridge a pixel, the shorter counts for more. Gives the number
/// of pixels filled.
pub(crate) fn fill_gaps(ground: &mut Array2<f64>, spacing: [f64; 2], widest: f64) -> usize {
    let mut bridged: HashMap<[usize; 2], (f64, f64)> = HashMap::new();
    for (axis, spacing) in [(1, spacing[0]), (0, spacing[1])] {
        for (lane, heights) in ground.lanes(Axis(axis)).into_iter().enumerate() {
            let known = (0..heights.len()).filter(|at| !heights[*at].is_nan());
            for (from, to) in known.clone().zip(known.skip(1)) {
                let width = (to - from - 1) as f64 * spacing;
                for at in (from + 1..to).take_while(|_| width <= widest * (1.0 + 1e-9)) {
                    let share = (at - from) as f64 / (to - from) as f64;
                    let height = heights[from] + share * (heights[to] - heights[from]);
                    let pixel = if axis == 1 { [lane, at] } else { [at, lane] };
                    let (sum, weights) = bridged.entry(pixel).or_default();
                    *sum += height / (width * width);
                    *weights += 1.0 / (width * width);
                }
            }
        }
    }
    for (pixel, (sum, weights)) in &bridged {
        ground[*pixel] = sum / weights;
    }
    bridged.len()
}
