//! Reducing a cell's pixels to a few flat terraces with nearly the same volume at every level.

use std::ops::Range;

/// Groups `heights`, which must be sorted, into at most `most` terraces, each as its mean height
/// and its number of pixels.
///
/// The volume is exact at any level that does not divide a group. The lowest pixels are a group of
/// their own, and none straddles `exact_level`. Then the group with the worst error is split at
/// its mean, as often as there is room.
pub(super) fn terraces(
    heights: &[f64],
    exact_level: Option<f64>,
    most: usize,
) -> Vec<(f64, usize)> {
    let Some(&floor) = heights.first() else {
        return Vec::new();
    };
    let below_level =
        exact_level.map_or(0, |level| heights.partition_point(|&height| height < level));
    let mut cuts = vec![
        0,
        heights.partition_point(|&height| height == floor),
        below_level,
        heights.len(),
    ];
    cuts.sort_unstable();
    cuts.dedup();
    let mut groups: Vec<Group> = cuts
        .windows(2)
        .map(|cut| Group::new(heights, cut[0]..cut[1]))
        .collect();
    while groups.len() < most {
        let worst = (0..groups.len()).max_by(|&a, &b| groups[a].error.total_cmp(&groups[b].error));
        let Some(worst) = worst.filter(|&worst| groups[worst].error > 0.0) else {
            break;
        };
        let Group { pixels, middle, .. } = groups[worst].clone();
        groups[worst] = Group::new(heights, middle..pixels.end);
        groups.insert(worst, Group::new(heights, pixels.start..middle));
    }
    groups
        .iter()
        .map(|group| (group.mean, group.pixels.len()))
        .collect()
}

#[derive(Clone)]
struct Group {
    pixels: Range<usize>,
    mean: f64,
    /// The first pixel that is not below the mean.
    middle: usize,
    /// The volume that the terrace misses with the water at its own height, where it misses most.
    error: f64,
}

impl Group {
    fn new(heights: &[f64], pixels: Range<usize>) -> Self {
        let own = &heights[pixels.clone()];
        let mean =
            own[0] + own.iter().map(|height| height - own[0]).sum::<f64>() / own.len() as f64;
        let below = own
            .partition_point(|&height| height < mean)
            .min(own.len() - 1);
        let error = own[..below].iter().map(|height| mean - height).sum();
        Self {
            middle: pixels.start + below,
            pixels,
            mean,
            error,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn volumes_are_exact_at_rest_and_close_elsewhere(
            mut heights in prop::collection::vec(0.0..10.0_f64, 1..400),
            rest in 0.0..10.0_f64,
            other in 0.0..12.0_f64,
        ) {
            heights.sort_by(f64::total_cmp);
            let groups = terraces(&heights, Some(rest), 16);
            prop_assert!(groups.len() <= 16);
            for (level, tolerance) in [(rest, 1e-12), (other, 0.03)] {
                let exact: f64 = heights.iter().map(|z| (level - z).max(0.0)).sum();
                let found: f64 = groups.iter().map(|&(z, n)| (level - z).max(0.0) * n as f64).sum();
                prop_assert!((found - exact).abs() <= tolerance * heights.len() as f64);
            }
        }
    }
}
