//! Water that is forced in through too little room, or by levels that do not match.

use super::opening::{Opening, distance};
use super::{Laid, Slip};
use crate::model::{Condition, GRAVITY};
use crate::output::words::{length, number, place};
use crate::simulation::Subject;

/// The depth, m, that a source may need to get out of its cell.
const HEAP: f64 = 0.5;
/// More m²/s than the Amazon carries through its narrows.
const GREATEST_UNIT_FLOW: f64 = 200.0;
/// m/s.
const GREATEST_SPEED: f64 = 15.0;
/// A step of this many metres between two level boundaries drives a jet of 1 m/s.
const LEVEL_STEP: f64 = 0.05;

pub(super) fn through_one_cell(laid: &Laid) -> Vec<Slip> {
    let [dx, dy] = laid
        .model
        .layout
        .coarsened(laid.model.pixels_per_cell)
        .ground_spacing();
    let sources = laid.model.sources.iter().enumerate();
    let slips = sources.filter_map(|(index, source)| {
        let peak = source.discharge.range().1;
        // Critical flow through all four sides.
        let depth = ((peak / (2.0 * (dx + dy))).powi(2) / GRAVITY).cbrt();
        (peak > 0.0 && depth > HEAP && source.points().count() == 1).then(|| Slip {
            key: laid.key(Subject::Source(index)),
            text: format!(
                "{} m³/s are poured into one cell of {} at {}, where the water will heap up by {} m or more; spread it with `line` or `area`, or bring it in through a [[boundary]]",
                number(peak),
                length(dx.max(dy)),
                place(source.at),
                number(1.5 * depth),
            ),
        })
    });
    slips.collect()
}

pub(super) fn beyond_record(opening: &Opening) -> Option<Slip> {
    let what = match &opening.boundary.condition {
        Condition::Discharge { discharge, .. }
            if discharge.range().1 > GREATEST_UNIT_FLOW * opening.width() =>
        {
            format!(
                "{} m³/s through an opening of {}",
                number(discharge.range().1),
                length(opening.width())
            )
        }
        Condition::Velocity(speed) if speed.range().1 > GREATEST_SPEED => {
            format!("{} m/s", number(speed.range().1))
        }
        _ => return None,
    };
    Some(Slip {
        key: opening.key.parent().child("value"),
        text: format!(
            "{what} at {} is beyond any record but that of a failed dam; check its unit, and the boundary's line",
            place(opening.deepest()?.at)
        ),
    })
}

/// Two level boundaries that meet under water, and differ.
pub(super) fn stepped_levels(laid: &Laid, openings: &[Opening]) -> Option<Slip> {
    let seas = openings.iter().zip(&laid.lines.boundaries);
    let seas = Vec::from_iter(seas.filter_map(
        |(opening, faces)| match &opening.boundary.condition {
            Condition::WaterLevel(levels) => Some((opening, faces.concat(), levels)),
            _ => None,
        },
    ));
    let mut pairs = seas
        .iter()
        .enumerate()
        .flat_map(|(at, a)| seas[..at].iter().map(move |b| (a, b)));
    pairs.find_map(|((opening, ends, levels), (other, other_ends, other_levels))| {
        let times = levels.points().iter().chain(other_levels.points());
        let times = times.map(|point| point.0.clamp(0.0, laid.model.duration));
        let step = times.map(|time| (levels.at(time) - other_levels.at(time)).abs()).fold(0.0, f64::max);
        let touches = |end: &&[f64; 2]| other_ends.iter().any(|it| distance(**end, *it) < 0.5 * laid.cell());
        let joint = (step > LEVEL_STEP).then(|| ends.iter().find(touches))??;
        Some(Slip {
            key: opening.key.parent().child("value"),
            text: format!(
                "it differs by up to {} m from `{}`, which it meets at {}, and the step will drive a jet there; make them one boundary with `stations`, between which the level varies evenly",
                number(step),
                other.boundary.name,
                place(*joint),
            ),
        })
    })
}
