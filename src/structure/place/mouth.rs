//! Laying culverts and pumps. A culvert's mouths are as wide as its barrels, on any cells, and its
//! flow is shared among the lanes between them.

use std::sync::Arc;

use super::{Flaw, node_at};
use crate::grid::distance;
use crate::model::{Culvert, Point, Pump, Rating};
use crate::structure::ends::{Node, Site};
use crate::structure::law::{CulvertLaw, Gravity, PumpLaw, RatingLaw};
use crate::structure::passage::{Law, Passage};

/// A mouth is tried at this many points for each cell of its width, and at no more in all.
const POINTS_PER_CELL: f64 = 4.0;
const MOST_POINTS: f64 = 2000.0;
/// Ground that stands higher in a mouth, as a share of the rise, is the bank beside it.
const BANK: f64 = 0.25;

/// One end of a pipe.
#[derive(Clone, Copy)]
struct End {
    at: Point,
    node: Node,
    floor: f64,
}

fn ends(site: &Site<'_>, from: Point, to: Point) -> Result<[End; 2], Flaw> {
    let nodes = [
        node_at(site, "its `from` end", from)?,
        node_at(site, "its `to` end", to)?,
    ];
    if nodes[0] == nodes[1] {
        return Err((
            "both ends lie in one cell".to_owned(),
            "move them apart, or use smaller cells",
        ));
    }
    let floors = site.floors(&nodes);
    Ok([0, 1].map(|end| End {
        at: [from, to][end],
        node: nodes[end],
        floor: floors[end],
    }))
}

fn heading([from, to]: [End; 2]) -> [f64; 2] {
    [0, 1].map(|axis| (to.at[axis] - from.at[axis]) / distance(from.at, to.at))
}

/// The nodes at even steps across a mouth, without those that are higher than `highest`, outside
/// the model or behind a levee.
fn mouth(site: &Site<'_>, end: End, heading: [f64; 2], width: f64, highest: f64) -> Vec<Node> {
    let [dx, dy] = site.grid.spacing();
    let count = (POINTS_PER_CELL * width / dx.min(dy))
        .ceil()
        .min(MOST_POINTS);
    let points = (0..count as usize).map(|at| {
        let offset = ((at as f64 + 0.5) / count - 0.5) * width / site.grid.layout.metres_per_unit;
        [
            end.at[0] + offset * heading[1],
            end.at[1] - offset * heading[0],
        ]
    });
    let nodes = Vec::from_iter(site.nodes_at(&Vec::from_iter(points)).into_iter().flatten());
    let open = nodes
        .iter()
        .zip(site.floors(&nodes))
        .filter(|&(&node, floor)| floor <= highest && !site.is_walled_off([end.node, node]));
    let open = Vec::from_iter(open.map(|(node, _)| *node));
    if open.is_empty() {
        vec![end.node]
    } else {
        open
    }
}

/// Joins two mouths side by side. `law` takes a lane's share of the whole.
fn lanes(
    site: &mut Site<'_>,
    ends: [End; 2],
    [from, to]: [Vec<Node>; 2],
    law: impl Fn(f64) -> Gravity,
) -> Vec<Passage> {
    let count = from.len().max(to.len());
    let pairs =
        (0..count).map(|at| [&from, &to].map(|it| it[(2 * at + 1) * it.len() / (2 * count)]));
    let mut pairs = Vec::from_iter(pairs.filter(|pair| pair[0] != pair[1]));
    if pairs.is_empty() {
        pairs.push(ends.map(|end| end.node));
    }
    let lanes = pairs.chunk_by(|a, b| a == b).map(|same| {
        let law = Law::Gravity(law(same.len() as f64 / pairs.len() as f64));
        Passage::new(
            site.between(same[0][0], Some(same[0][1])),
            law,
            heading(ends),
        )
    });
    lanes.collect()
}

pub(super) fn culvert(site: &mut Site<'_>, culvert: &Culvert) -> Result<Vec<Passage>, Flaw> {
    let (ends, rise) = (ends(site, culvert.from, culvert.to)?, culvert.barrel.rise());
    let burial = [0, 1].map(|end| ends[end].floor - culvert.inverts[end]);
    if burial[0].min(burial[1]) >= rise + 0.5 * rise.max(10.0) {
        let (invert, ground) = (culvert.inverts[0], ends[0].floor.min(ends[1].floor));
        return Err((
            format!(
                "its invert, {invert:.2} m, is far below the ground at both ends, {ground:.2} m"
            ),
            "give the invert as a level in metres on the terrain's datum",
        ));
    }
    // A sunken mouth lies in a pit whose sides slope at 1 in 1.
    let widths =
        burial.map(|it| culvert.barrels * culvert.barrel.span() + 2.0 * it.clamp(0.0, rise));
    let mouths = [0, 1].map(|end| {
        let highest = culvert.inverts[end].max(ends[end].floor) + BANK * rise;
        mouth(site, ends[end], heading(ends), widths[end], highest)
    });
    let law = Arc::new(CulvertLaw::new(culvert, widths));
    let mut passages = lanes(site, ends, mouths, |it| Gravity::Culvert(law.clone(), it));
    (passages.iter_mut()).for_each(|passage| passage.has_flap = culvert.flap);
    Ok(passages)
}

pub(super) fn rating(site: &mut Site<'_>, rating: &Rating) -> Result<Vec<Passage>, Flaw> {
    let ends = ends(site, rating.from, rating.to)?;
    let mouths = ends.map(|end| {
        let highest = rating.sill.max(end.floor) + 0.1;
        mouth(site, end, heading(ends), rating.width, highest)
    });
    let law = Arc::new(RatingLaw::new(rating));
    let mut passages = lanes(site, ends, mouths, |it| Gravity::Rating(law.clone(), it));
    (passages.iter_mut()).for_each(|passage| passage.has_flap = rating.flap);
    Ok(passages)
}

pub(super) fn pump(site: &mut Site<'_>, pump: &Pump) -> Result<Vec<Passage>, Flaw> {
    let way = match pump.to {
        Some(to) => {
            let [from, to] = ends(site, pump.from, to)?;
            site.between(from.node, Some(to.node))
        }
        None => {
            let from = node_at(site, "its `from` end", pump.from)?;
            site.between(from, None)
        }
    };
    let law = Law::Pump(PumpLaw {
        stated: pump.clone(),
        is_resting: true,
    });
    Ok(vec![Passage::new(way, law, [0.0; 2])])
}
