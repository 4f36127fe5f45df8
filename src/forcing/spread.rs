//! Sharing one discharge among the cells of a line or an area, by conveyance.

use crate::model::{GRAVITY, Patch};

fn total(patch: &Patch, level: f64, of: impl Fn(f64, f64) -> f64) -> f64 {
    let wet = patch.ground.iter().filter(|strip| strip.level < level);
    wet.map(|strip| strip.width * of(level - strip.level, strip.manning))
        .sum()
}

/// Sets each patch's share of `discharge`, m³/s, given the `levels` of their cells.
///
/// They are taken at one level for all: by each one's own, a cell that stood a little higher would
/// get more and stand higher still. An inflow enters no faster than critical, even onto dry ground.
pub(super) fn share(patches: &[Patch], levels: &[f64], discharge: f64, shares: &mut Vec<f64>) {
    let (mut sum, mut area) = (0.0, 0.0);
    for (patch, &level) in patches.iter().zip(levels) {
        let own = total(patch, level, |depth, _| depth);
        (sum, area) = (sum + own * level, area + own);
    }
    let strips = patches.iter().flat_map(|patch| &patch.ground);
    let lowest = strips
        .map(|strip| strip.level)
        .fold(f64::INFINITY, f64::min);
    let level = if area > 0.0 { sum / area } else { lowest };
    let level = subcritical_level(patches, level.max(lowest + 1e-6), discharge);
    let conveyance = |patch| total(patch, level, |depth, n| depth.powf(5.0 / 3.0) / n);
    shares.clear();
    shares.extend(patches.iter().map(conveyance));
    let whole: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= whole);
}

fn subcritical_level(patches: &[Patch], level: f64, discharge: f64) -> f64 {
    let passes = |level| {
        let critical = |patch| total(patch, level, |depth, _| depth * (GRAVITY * depth).sqrt());
        patches.iter().map(critical).sum::<f64>() >= discharge
    };
    if passes(level) {
        return level;
    }
    let mut rises = (-10..40).map(|power| 2_f64.powi(power));
    let rise = rises.find(|rise| passes(level + rise)).unwrap_or(1.0);
    let (mut low, mut high) = (level, level + rise);
    for _ in 0..12 {
        let middle = 0.5 * (low + high);
        *(if passes(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}
