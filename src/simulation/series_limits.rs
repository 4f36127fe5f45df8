//! What the model's series ask of the step: that it follows their changes, and jumps no pulse.

use crate::model::{Model, Rain};

/// In one step, a series may change by this share of its range.
const CHANGE: f64 = 0.05;
/// Within a step, a series may stray from a straight line by this share of its value.
const STRAY: f64 = 0.05;
/// A level may stray by this much, m. A share of its value would depend on the datum.
const LEVEL_STRAY: f64 = 0.01;
/// Wiggles below this share of a series' range are noise.
const NOISE: f64 = 1e-4;

/// How long it is, up to `horizon`, until some series has changed by a real share of its range.
pub(super) fn time_to_change(model: &Model, start: f64, horizon: f64) -> f64 {
    let mut soonest = horizon;
    model.for_each_series(|series, is_level| {
        let (least, most) = series.range();
        let scale = match is_level {
            true => (most - least).max(2.0 * LEVEL_STRAY),
            false => most.max(0.0) - least.min(0.0),
        };
        soonest = (series.time_to_change(start, CHANGE * scale, soonest)).unwrap_or(soonest);
    });
    soonest
}

/// The first time between `start` and `end` at which a series turns so sharply that a step must
/// end there, such as the start of a storm.
pub(super) fn next_bend(model: &Model, start: f64, end: f64) -> Option<f64> {
    let mut soonest = end;
    model.for_each_series(|series, is_level| {
        let noise = NOISE * (series.range().1 - series.range().0);
        let stray = |value: f64| match is_level {
            true => LEVEL_STRAY,
            false => STRAY * value.abs() + noise,
        };
        soonest = series.next_bend(start, soonest, stray).unwrap_or(soonest);
    });
    if let Some(Rain::Grids(grids)) = &model.rain {
        let next = grids.times().partition_point(|&time| time <= start);
        soonest = grids
            .times()
            .get(next)
            .map_or(soonest, |edge| edge.min(soonest));
    }
    (soonest < end).then_some(soonest)
}
