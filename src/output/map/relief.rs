//! Shaded relief, lit from the north-west.

use ndarray::Array2;

use super::overview::Overview;

/// How brightly level ground is lit.
pub(super) const LEVEL: f32 = 0.88;

/// Brightness from 0 to 1, and NaN for no-data. Slopes are scaled so that a flood plain shows
/// its banks and a mountain does not turn black.
pub(in crate::output) fn shade(terrain: &Overview) -> Array2<f32> {
    let (heights, spacing) = (&terrain.values, terrain.layout.ground_spacing());
    let slopes = Array2::from_shape_fn(heights.dim(), |(row, column)| {
        let here = heights[[row, column]];
        let rise = |before: [usize; 2], after: [usize; 2]| {
            let height = |at| heights.get(at).copied().filter(|height| !height.is_nan());
            match (height(before), height(after)) {
                (Some(before), Some(after)) => 0.5 * (after - before),
                (before, after) => after.unwrap_or(here) - before.unwrap_or(here),
            }
        };
        [
            rise([row, column.wrapping_sub(1)], [row, column + 1]) / spacing[0] as f32,
            rise([row.wrapping_sub(1), column], [row + 1, column]) / spacing[1] as f32,
        ]
    });
    let steepness = slopes.iter().map(|[x, y]| (x * x + y * y).sqrt());
    let (sum, count) = (steepness.filter(|slope| !slope.is_nan()))
        .fold((0.0, 0.0), |(sum, n), slope| {
            (sum + f64::from(slope), n + 1.0)
        });
    let exaggeration = (0.3 * count / sum).clamp(0.5, 30.0) as f32;
    Array2::from_shape_fn(heights.dim(), |at| {
        let [x, y] = slopes[at].map(|slope| slope * exaggeration);
        // The cosine to a sun 45° high, as a share of that on level ground.
        let light =
            (1.0 + (x - y) * std::f32::consts::FRAC_1_SQRT_2) / (1.0 + x * x + y * y).sqrt();
        let brightness = (LEVEL + 0.28 * (light - 1.0)).clamp(0.4, 0.98);
        if heights[at].is_nan() {
            f32::NAN
        } else {
            brightness
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Field, Layout};
    use crate::output::map::Reduce;

    #[test]
    fn a_hill_is_bright_to_the_north_west() {
        let layout = Layout::local(21, 21, [1.0; 2]);
        let hill = Field::from_fn(&layout, |x, y| -(x - 10.5).hypot(y - 10.5));
        let shade = shade(&Overview::of_field(&hill, &layout, 21, Reduce::Mean).unwrap());
        assert!(shade[[15, 5]] > LEVEL && shade[[5, 15]] < LEVEL);
    }
}
