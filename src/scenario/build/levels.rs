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
const SAMPLED_ROWS: usize = 9;

impl Builder<'_> {
    pub(super) fn warn_of_stray_levels(&mut self, model: &Model) -> Option<()> {
        let mut levels = self.highest_levels(model);
        let strays = |level: f64, [low, high]: [f64; 2]| {
            level < low - MARGINS[0] || level > high + MARGINS[1]
        };
        // A few rows clear nearly every level, which saves a pass over the whole terrain.
        if let Some(sample) = levels
            .first()
            .and_then(|_| sampled_range(&model.bed, &model.layout))
        {
            levels.retain(|(_, level)| strays(*level, sample));
        }
        let Statistics { min, max, .. } = match &model.bed {
            Field::Rows(bed) if !levels.is_empty() => {
                Statistics::of(bed.as_ref(), &model.layout).ok()?
            }
            _ => return None,
        };
        levels.retain(|(_, level)| min <= max && strays(*level, [min, max]));
        for (key, level) in levels {
            let side = if level < min { "below" } else { "above" };
            self.warn(key, format!(
                "its highest level, {} m, is far {side} the ground, which lies from {min:.2} to {max:.2} m; give levels on the terrain's datum, and check their `unit`",
                rounded(level)
            ));
        }
        Some(())
    }

    fn highest_levels(&self, model: &Model) -> Vec<(Key, f64)> {
        let highest = |(subject, key): &(Subject, Key)| match (subject, &model.initial.water) {
            (Subject::Initial, InitialWater::Level(Field::Uniform(level))) => {
                Some((key.child("water_level"), *level))
            }
            (Subject::Boundary(index), _) => {
                let level = match &model.boundaries[*index].condition {
                    Condition::WaterLevel(series) => series.range().1,
                    Condition::RatingCurve(curve) => curve.points().last()?.0,
                    _ => return None,
                };
                Some((key.parent().child("value"), level))
            }
            _ => None,
        };
        self.subjects.iter().filter_map(highest).collect()
    }
}

/// The least and the greatest value in a few evenly spaced rows, if they hold any.
pub(super) fn sampled_range(field: &Field, layout: &Layout) -> Option<[f64; 2]> {
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    for sample in 0..SAMPLED_ROWS {
        let row = sample * (layout.rows - 1) / (SAMPLED_ROWS - 1);
        for &value in &field.read_rows(layout, row..row + 1).ok()? {
            (least, most) = (least.min(value), most.max(value));
        }
    }
    (least <= most).then_some([least, most])
}
