//! How far a design is from keeping its limits.

use crate::scenario::study::Design;

/// The excess, m or m/s, that still keeps a limit where no design does better.
pub(super) const TOLERANCE: f64 = 1e-3;

/// By how much each of the `peaks`, flood after flood, passes its limit.
pub(super) fn excesses(plan: &Design, peaks: &[f64]) -> Vec<f64> {
    let limits = plan.limits.iter().cycle();
    Vec::from_iter(
        peaks
            .iter()
            .zip(limits)
            .map(|(peak, limit)| peak - limit.most.unwrap_or(0.0)),
    )
}

pub(super) fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(f64::NEG_INFINITY, f64::max)
}
