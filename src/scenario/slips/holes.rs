//! No-data inside the model, which is a wall to the flow and takes no rain.

use std::collections::{BTreeMap, BTreeSet};

use super::ground::Rim;
use super::{Ground, Laid, Slip};
use crate::input::Extent;
use crate::model::Condition;
use crate::output::words::{area, number, place};
use crate::scenario::key::Key;

/// The share of the rain that may fall on holes unremarked.
const TRIFLING_SHARE: f64 = 0.02;
/// How far, m, the ground must rise on both sides of a hole for it to block a channel.
const BANK: f32 = 0.75;
const FILL: &str =
    "no-data is a wall, so unless one stands there, fill the gap with `fill_gaps` under [terrain]";

/// The voids that do not reach the raster's edge, with their counts of pixels.
fn holes(ground: &Ground) -> BTreeMap<usize, usize> {
    let (mut sizes, mut outside) = (BTreeMap::new(), BTreeSet::new());
    for (void, row, columns) in ground.voids.runs() {
        *sizes.entry(void).or_default() += columns.len();
        let layout = &ground.layout;
        if row == 0 || row + 1 == layout.rows || columns.start == 0 || columns.end == layout.columns
        {
            outside.insert(void);
        }
    }
    sizes.retain(|void, _| !outside.contains(void));
    sizes
}

/// A coast has low ground beside its sea at 0, and a flume's walls are all of one height.
pub(super) fn zero_for_no_data(ground: &Ground) -> Option<Slip> {
    const LOWEST_LAND: f64 = 20.0;
    let ([column, row], [low, high]) = (ground.zero?, ground.heights);
    (low > LOWEST_LAND && high > low).then(|| Slip {
        key: Key::of("terrain.elevation"),
        text: format!(
            "it has heights of exactly 0, as at {}, and no other ground below {} m, so water will vanish into them; if 0 marks no data, set `no_data = 0` under [terrain]",
            place(ground.layout.centre(column, row)),
            number(low),
        ),
    })
}

pub(super) fn lost_rain(laid: &Laid, ground: &Ground) -> Option<Slip> {
    laid.model.rain.as_ref()?;
    let holes = holes(ground);
    let lost: usize = holes.values().sum();
    let land: usize = ground
        .land
        .runs()
        .map(|(_, _, columns)| columns.len())
        .sum();
    let share = lost as f64 / (lost + land) as f64;
    let (largest, _) = holes
        .iter()
        .max_by_key(|hole| hole.1)
        .filter(|_| share > TRIFLING_SHARE)?;
    let (_, row, columns) = ground.voids.runs().find(|run| run.0 == *largest)?;
    let [dx, dy] = ground.layout.ground_spacing();
    Some(Slip {
        key: Key::of("rain.rate"),
        text: format!(
            "{:.0} % of the rain falls on holes in the terrain and is lost: {} of no-data, as at {}; give buildings their height in place of no-data, and fill other holes",
            100.0 * share,
            area(lost as f64 * dx * dy),
            place(ground.layout.centre(columns.start, row)),
        ),
    })
}

/// A hole with low ground on two sides and banks between them.
pub(super) fn blocked_channel(laid: &Laid, ground: &Ground) -> Option<Slip> {
    let holes = holes(ground);
    let mut shores = BTreeMap::<_, Vec<_>>::new();
    for rim in &ground.rim {
        if let Some(hole) = ground
            .voids
            .at(rim.outside())
            .filter(|it| holes.contains_key(it))
        {
            shores.entry(hole).or_default().push(rim);
        }
    }
    let layout = &ground.layout;
    let cell = laid.cell();
    let mut dams = Vec::from_iter(shores.into_values().filter_map(|mut shore| {
        let Extent { min, max } = Extent::around(shore.iter().map(|rim| rim.midpoint(layout)))?;
        let near = Extent {
            min: min.map(|at| at - cell),
            max: max.map(|at| at + cell),
        };
        // A culvert or a boundary lets the water through, and a cell's own water passes a speck.
        let mut segments = laid
            .lines
            .structures
            .iter()
            .chain(&laid.lines.boundaries)
            .flatten();
        if segments.any(|ends| Extent::around(*ends).is_some_and(|it| it.overlaps(&near)))
            || (0..2).all(|axis| max[axis] - min[axis] < 0.99 * cell)
        {
            return None;
        }
        let angle = |rim: &Rim| {
            let [x, y] = [0, 1].map(|axis| {
                (rim.midpoint(layout)[axis] - min[axis]) / (max[axis] - min[axis]) - 0.5
            });
            y.atan2(x)
        };
        shore.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        saddle(&shore).filter(|(rise, _)| *rise > BANK)
    }));
    dams.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (rise, rim) = dams.first()?;
    let others = match dams.len() {
        1 => String::new(),
        count => format!(" (the worst of {count})"),
    };
    Some(Slip {
        key: Key::of("terrain.elevation"),
        text: format!(
            "a hole lies across a channel at {}{others}, and water must rise by {} m to get round it; {FILL}",
            place(rim.midpoint(layout)),
            number(f64::from(*rise)),
        ),
    })
}

/// The place on a closed shore that lies deepest below both ways to its lowest, and by how much.
fn saddle(shore: &[&Rim]) -> Option<(f32, Rim)> {
    let lowest = (0..shore.len()).min_by(|&a, &b| shore[a].bed.total_cmp(&shore[b].bed))?;
    let round = Vec::from_iter(shore[lowest..].iter().chain(&shore[..lowest]).copied());
    let highest_yet = |highest: &mut f32, rim: &&Rim| {
        *highest = highest.max(rim.bed);
        Some(*highest)
    };
    let back = Vec::from_iter(round.iter().rev().scan(f32::MIN, highest_yet));
    let passes = round
        .iter()
        .scan(f32::MIN, highest_yet)
        .zip(back.into_iter().rev());
    let rises = passes
        .zip(&round)
        .map(|((left, right), rim)| (left.min(right) - rim.bed, **rim));
    rises.max_by(|a, b| a.0.total_cmp(&b.0))
}

/// An inflow that no-data cuts off from every outlet.
pub(super) fn cut_off(laid: &Laid, ground: &mut Ground) -> Option<Slip> {
    let reach = laid.model.pixels_per_cell.into_iter().max()?;
    let part_at = |ground: &Ground, place| ground.region_near(&ground.land, place, reach);
    for ends in laid.lines.structures.iter().flatten() {
        if let [Some(a), Some(b)] = ends.map(|end| part_at(ground, end)) {
            ground.land.join(a, b);
        }
    }
    let (mut fed, mut drained) = (Vec::new(), BTreeSet::new());
    for (boundary, faces) in laid.model.boundaries.iter().zip(&laid.lines.boundaries) {
        let parts = faces
            .iter()
            .filter_map(|ends| part_at(ground, super::middle(ends)));
        match &boundary.condition {
            Condition::Discharge {
                discharge: flow, ..
            }
            | Condition::Velocity(flow)
                if flow.range().1 > 0.0 =>
            {
                fed.push((&boundary.name, BTreeSet::from_iter(parts)));
            }
            _ => drained.extend(parts),
        }
    }
    for source in laid
        .model
        .sources
        .iter()
        .filter(|it| it.discharge.range().1 > 0.0)
    {
        fed.push((
            &source.name,
            source
                .points()
                .filter_map(|at| part_at(ground, at))
                .collect(),
        ));
    }
    let is_cut_off = |parts: &BTreeSet<usize>| !parts.is_empty() && parts.is_disjoint(&drained);
    let (name, parts) = fed
        .iter()
        .find(|(_, parts)| !drained.is_empty() && is_cut_off(parts))?;
    let against_void = ground.rim.iter().filter(|rim| {
        ground.voids.at(rim.outside()).is_some()
            && ground
                .land
                .at(rim.inside())
                .is_some_and(|part| parts.contains(&part))
    });
    let lowest = against_void.min_by(|a, b| a.bed.total_cmp(&b.bed))?;
    Some(Slip {
        key: Key::of("terrain.elevation"),
        text: format!(
            "a gap in it cuts `{name}` off from every outlet, and the water will stand against it at {}; {FILL}",
            place(lowest.midpoint(&ground.layout)),
        ),
    })
}
