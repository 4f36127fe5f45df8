//! Boundaries whose one discharge is shared among their faces, by conveyance.

use super::law::{Crossing, Inside, Outflow, brink};
use super::{Opening, RimFace};
use crate::grid::{StepContext, Wetted};
use crate::model::Series;

/// The width of a face as the boundary's line sees it, m.
fn width(context: StepContext<'_>, rim: &RimFace) -> f64 {
    context.grid.spacing()[1 - rim.face.axis] * rim.cosine
}

fn total(
    context: StepContext<'_>,
    rims: &[RimFace],
    level: f64,
    of: impl Fn(Wetted) -> f64,
) -> f64 {
    rims.iter()
        .filter(|rim| rim.lowest < level)
        .map(|rim| width(context, rim) * of(rim.profile.wetted(level)))
        .sum()
}

/// One level for the whole section. Shared by each face's own, a face that stood a little
/// higher would get more and stand higher still.
fn common_level<'a>(
    context: StepContext<'_>,
    rims: &[RimFace],
    inside: impl Iterator<Item = (&'a RimFace, f64)>,
) -> f64 {
    let (mut sum, mut area) = (0.0, 0.0);
    for (rim, level) in inside {
        let weight = width(context, rim) * rim.profile.wetted(level).depth;
        (sum, area) = (sum + weight * level, area + weight);
    }
    if area > 0.0 { sum / area } else { lowest(rims) }
}

pub(super) fn lowest(rims: &[RimFace]) -> f64 {
    rims.iter()
        .map(|rim| rim.lowest)
        .fold(f64::INFINITY, f64::min)
}

/// The lowest level from `level` up at which the section passes `discharge` at critical flow.
fn subcritical_level(
    context: StepContext<'_>,
    rims: &[RimFace],
    level: f64,
    discharge: f64,
) -> f64 {
    let passes = |level| {
        total(context, rims, level, |wetted| {
            wetted.depth * wetted.celerity()
        }) >= discharge
    };
    if passes(level) {
        return level;
    }
    let mut rise = 1e-4;
    while !passes(level + rise) {
        rise *= 2.0;
    }
    let (mut low, mut high) = (level, level + rise);
    for _ in 0..20 {
        let middle = 0.5 * (low + high);
        *(if passes(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// Sets each face's outflow to its share at `level`, for each metre of its width, of what
/// `whole` gives for it: a discharge and its derivative by the level.
pub(super) fn share(
    context: StepContext<'_>,
    opening: &Opening,
    level: f64,
    whole: impl Fn(&Inside) -> [f64; 2],
    faces: &[RimFace],
    live: &mut [Crossing],
) {
    let conveyance = total(context, &faces[opening.faces.clone()], level, |wetted| {
        wetted.conveyance
    });
    for Crossing {
        number,
        inside,
        outflow,
        ..
    } in live
    {
        let rim = &faces[*number];
        let wetted = rim.profile.wetted(level);
        let share = if conveyance > 0.0 {
            rim.cosine * wetted.conveyance / conveyance
        } else {
            0.0
        };
        let [discharge, slope] = whole(inside).map(|value| value * share);
        *outflow = Outflow {
            discharge,
            slope,
            depth: wetted.depth,
            one_way: discharge > 0.0,
        };
        if discharge > 0.0 && discharge >= brink(rim, *inside).discharge {
            *outflow = brink(rim, *inside);
        }
    }
}

/// The level at which `inflow`, m³/s, comes in. Without a `depth` it enters no faster than
/// critical, even onto dry ground.
pub(super) fn inflow_level<'a>(
    context: StepContext<'_>,
    inflow: f64,
    depth: Option<f64>,
    rims: &[RimFace],
    inside: impl Iterator<Item = (&'a RimFace, f64)>,
) -> f64 {
    match depth {
        Some(depth) if depth > 0.0 => lowest(rims) + depth,
        _ => subcritical_level(context, rims, common_level(context, rims, inside), inflow),
    }
}

pub(super) fn rated(
    context: StepContext<'_>,
    opening: &Opening,
    curve: &Series,
    faces: &[RimFace],
    live: &mut [Crossing],
) {
    let inside = live
        .iter()
        .map(|crossing| (&faces[crossing.number], crossing.inside.level));
    let (level, points) = (
        common_level(context, &faces[opening.faces.clone()], inside),
        curve.points(),
    );
    // Beyond its ends the curve goes on along its first and last pieces, down to no flow.
    let piece = points
        .partition_point(|point| point.0 <= level)
        .clamp(1, points.len() - 1);
    let (low, high) = (points[piece - 1], points[piece]);
    let slope = (high.1 - low.1) / (high.0 - low.0).max(1e-9);
    let rating = |inside: &Inside| match low.1 + slope * (inside.level - low.0) {
        discharge if discharge > 0.0 => [discharge, slope],
        _ => [0.0; 2],
    };
    share(context, opening, level, rating, faces, live);
}
