//! Initial water that is where it should not be, or missing where it should.

use std::collections::{BTreeMap, BTreeSet};

use super::opening::Opening;
use super::{Ground, Laid, Slip};
use crate::model::Condition;
use crate::output::words::{area, number, place};
use crate::scenario::key::Key;

/// A lower step, m, between a boundary and the water inside sends in no great wave.
const STEP: f64 = 1.0;
/// Water that is cut off is worth a word from this share of all the wet ground.
const POND_SHARE: f64 = 0.03;

pub(super) fn level_above_start(laid: &Laid, opening: &Opening) -> Option<Slip> {
    // The wave of a steady start has passed before the run.
    let deepest = opening.deepest().filter(|_| !laid.model.initial.steady)?;
    let bed = f64::from(deepest.rim.bed);
    let (name, level) = match &opening.boundary.condition {
        Condition::WaterLevel(levels) => ("value", levels.at(0.0)),
        Condition::Stations(stations) => ("stations", stations.level_at(deepest.at, 0.0)),
        Condition::Depth(depths) => ("value", bed + depths.at(0.0)),
        _ => return None,
    };
    let step = level - bed - f64::from(deepest.rim.depth);
    let inside = if deepest.rim.depth > 0.0 {
        "the water inside"
    } else {
        "a dry bed"
    };
    (step > STEP).then(|| Slip {
        key: opening.key.parent().child(name),
        text: format!(
            "it starts {} m above {inside} at {}, so a wave will rush in as from a broken dam; set `water_level = {}` under [initial], or let the level rise from the bed",
            number(step),
            place(deepest.at),
            (level * 1e3).round() / 1e3,
        ),
    })
}

/// Low ground that one level fills though the sea, or the largest lake, does not reach it.
pub(super) fn wet_behind_dike(laid: &Laid, ground: &Ground) -> Option<Slip> {
    let mut sizes = BTreeMap::<_, usize>::new();
    for (pond, _, columns) in ground.ponds.runs() {
        *sizes.entry(pond).or_default() += columns.len();
    }
    if sizes.len() < 2 {
        return None;
    }
    let reach = laid.model.pixels_per_cell.into_iter().max()?;
    let boundaries = laid.model.boundaries.iter().zip(&laid.lines.boundaries);
    let seas = boundaries.filter(|(it, _)| {
        matches!(
            it.condition,
            Condition::WaterLevel(_) | Condition::Stations(_)
        )
    });
    let faces = seas.flat_map(|(_, faces)| faces).map(super::middle);
    let mut fed =
        BTreeSet::from_iter(faces.filter_map(|at| ground.region_near(&ground.ponds, at, reach)));
    let main = if fed.is_empty() {
        "the largest body of water"
    } else {
        "a level boundary"
    };
    if fed.is_empty() {
        fed.insert(*sizes.iter().max_by_key(|pond| pond.1)?.0);
    }
    let all: usize = sizes.values().sum();
    let deeps = ground.deeps.runs();
    let deep = BTreeSet::from_iter(
        deeps.filter_map(|(_, row, columns)| ground.ponds.at([columns.start, row])),
    );
    sizes.retain(|pond, _| deep.contains(pond) && !fed.contains(pond));
    let apart: usize = sizes.values().sum();
    let (largest, size) = sizes.iter().max_by_key(|pond| pond.1)?;
    // An absolute size counts too, since a wide sea makes any polder a small share.
    let [dx, dy] = ground.layout.ground_spacing();
    if *size < 10 || (apart as f64) < POND_SHARE * all as f64 && *size as f64 * dx * dy < 1e5 {
        return None;
    }
    let runs = Vec::from_iter(ground.ponds.runs().filter(|run| run.0 == *largest));
    let (_, row, columns) = &runs[runs.len() / 2];
    Some(Slip {
        key: Key::of("initial.water_level"),
        text: format!(
            "it also floods {} of low ground that is not joined to {main}, as at {}; if that land is dry behind a dike, add `connected_to` with a point in the open water",
            area(apart as f64 * dx * dy),
            place(
                ground
                    .layout
                    .centre(columns.start + columns.len() / 2, *row)
            ),
        ),
    })
}
