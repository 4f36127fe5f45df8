//! Water levels that lie far from all the ground.
//!
//! A stage given as a level, feet taken for metres or another datum makes a run that looks sound.

use super::Builder;
use crate::input::Statistics;
use crate::model::{Condition, Field, InitialWater, Layout, Model};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::simulation::Subject;

/// How far, m, a level may lie below the lowest ground and above the highest. The second allows
/// for a terrain that is all sea bed.
const MARGINS: [f64; 2] = [5.0, 50.0];
/// A level that is held inside a dry model gets no such allowance.
const HELD_MARGIN: f64 = 5.0;
const SAMPLED_ROWS: usize = 9;

struct Level {
    key: Key,
    /// m.
    highest: f64,
    /// How far it may lie above the highest ground, m.
    margin: f64,
}

impl Level {
    fn strays_from(&self, [low, high]: [f64; 2]) -> bool {
        self.highest < low - MARGINS[0] || self.highest > high + self.margin
    }
}

impl Builder<'_> {
    pub(super) fn warn_of_stray_levels(&mut self, model: &Model) -> Option<()> {
        let mut levels = self.highest_levels(model);
        // A few rows clear nearly every level, which saves a pass over the whole terrain.
        if let Some(sample) = levels
            .first()
            .and_then(|_| sampled_range(&model.bed, &model.layout))
        {
            levels.retain(|level| level.strays_from(sample));
        }
        let Statistics { min, max, .. } = match &model.bed {
            Field::Rows(bed) if !levels.is_empty() => {
                Statistics::of(bed.as_ref(), &model.layout).ok()?
            }
            _ => return None,
        };
        levels.retain(|level| min <= max && level.strays_from([min, max]));
        for Level {
            key,
            highest: level,
            ..
        } in levels
        {
            let side = if level < min { "below" } else { "above" };
            self.warn(key, format!(
                "its highest level, {} m, is far {side} the ground, which lies from {min:.2} to {max:.2} m; give levels on the terrain's datum, and check their `unit`",
                rounded(level)
            ));
        }
        Some(())
    }

    fn highest_levels(&self, model: &Model) -> Vec<Level> {
        let level = |key, highest| Level {
            key,
            highest,
            margin: MARGINS[1],
        };
        let starts_dry = matches!(
            model.initial.water,
            InitialWater::Depth(Field::Uniform(0.0))
        );
        let of_subject = |(subject, key): &(Subject, Key)| match (subject, &model.initial.water) {
            (Subject::Initial, InitialWater::Level(Field::Uniform(highest))) => {
                Some(level(key.child("water_level"), *highest))
            }
            (Subject::Boundary(index), _) => {
                let (name, highest) = match &model.boundaries[*index].condition {
                    Condition::WaterLevel(series) => ("value", series.range().1),
                    Condition::Stations(stations) => {
                        let peaks = stations.levels.iter().map(|it| it.1.range().1);
                        ("stations", peaks.reduce(f64::max)?)
                    }
                    Condition::RatingCurve(curve) => ("value", curve.points().last()?.0),
                    _ => return None,
                };
                Some(level(key.parent().child(name), highest))
            }
            (Subject::Source(index), _) => Some(Level {
                key: key.parent().child("water_level"),
                highest: model.sources[*index].water_level.as_ref()?.range().1,
                margin: if starts_dry { HELD_MARGIN } else { MARGINS[1] },
            }),
            _ => None,
        };
        let pools = self
            .pool_levels
            .iter()
            .map(|(key, highest)| level(key.clone(), *highest));
        self.subjects
            .iter()
            .filter_map(of_subject)
            .chain(pools)
            .collect()
    }
}

/// The least and the greatest value in a few evenly spaced rows, if they hold any.
pub(super) fn sampled_range(field: &Field, layout: &Layout) -> Option<[f64; 2]> {
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    for row in sampled_rows(layout) {
        for &value in &field.read_rows(layout, row..row + 1).ok()? {
            (least, most) = (least.min(value), most.max(value));
        }
    }
    (least <= most).then_some([least, most])
}

pub(super) fn sampled_rows(layout: &Layout) -> impl Iterator<Item = usize> {
    (0..SAMPLED_ROWS).map(|sample| sample * (layout.rows - 1) / (SAMPLED_ROWS - 1))
}
