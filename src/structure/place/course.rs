//! The faces that a line crosses, and the stretch of the line that each stands for.

use std::collections::BTreeMap;

use super::Flaw;
use crate::grid::{Face, crossings};
use crate::model::{Layout, Point};
use crate::structure::Transect;
use crate::structure::ends::Site;

pub(super) struct Stretch {
    pub face: Face,
    /// +1 if flow along the face's axis passes to the right of the line, else −1.
    pub sign: f64,
    /// The unit vector square to the line, to the side that the face's axis points to.
    pub heading: [f64; 2],
    /// Chainages, m. A line that doubles back has several.
    pub ranges: Vec<[f64; 2]>,
    /// The higher of the lowest grounds on its two sides, m.
    pub floor: f64,
}

impl Stretch {
    pub fn length(&self) -> f64 {
        self.ranges.iter().map(|range| range[1] - range[0]).sum()
    }
}

pub(super) fn check_on_terrain(layout: &Layout, line: &[Point]) -> Result<(), Flaw> {
    let is_off = |point: &&Point| {
        let at = layout.to_grid(**point);
        !(-1.0..=layout.columns as f64 + 1.0).contains(&at[0])
            || !(-1.0..=layout.rows as f64 + 1.0).contains(&at[1])
    };
    match line.iter().find(is_off) {
        Some([x, y]) => Err((
            format!("its line leaves the terrain, at ({x:.2}, {y:.2})"),
            "end it on the terrain, or within a cell of its edge",
        )),
        None => Ok(()),
    }
}

pub(super) fn parts_no_cells() -> Flaw {
    (
        "its line parts no two cells of the model".to_owned(),
        "draw it over the terrain, away from its edge",
    )
}

/// Each face stands for the stretch of the line that is nearer to it than to the next ones. So the
/// lengths add up to the line's, not to the staircase's.
pub(super) fn stretches(site: &Site<'_>, line: &[Point]) -> Vec<Stretch> {
    let layout = &site.grid.layout;
    let chainages = Transect::chainages(line, layout);
    let total = chainages[line.len() - 1];
    let diagonal = site.grid.spacing()[0].hypot(site.grid.spacing()[1]);
    let crossed = |beyond: [f64; 2]| {
        let mut found = crossings(layout, &Transect::prolong(line, layout, beyond));
        found.retain(|it| {
            let Face { cell, axis } = it.face;
            (1..[layout.columns, layout.rows][axis]).contains(&cell[axis])
        });
        found.iter_mut().for_each(|it| it.chainage -= beyond[0]);
        found
    };
    let mut found = crossed([line[0], line[line.len() - 1]].map(|end| overhang(site, end)));
    if found.is_empty() {
        // It is shorter than a cell, and takes the face that it comes nearest to.
        found = crossed([diagonal; 2]);
        let off_middle = |chainage: f64| (chainage - 0.5 * total).abs();
        found.sort_by(|a, b| off_middle(a.chainage).total_cmp(&off_middle(b.chainage)));
        found.truncate(1);
        found.iter_mut().for_each(|it| it.chainage = 0.5 * total);
    }
    let edge = |at: usize| {
        let edge = match (at.checked_sub(1).map(|at| &found[at]), found.get(at)) {
            (Some(before), Some(after)) => 0.5 * (before.chainage + after.chainage),
            (None, Some(first)) => first.chainage - diagonal,
            (last, None) => last.map_or(0.0, |last| last.chainage + diagonal),
        };
        edge.clamp(0.0, total)
    };
    let mut by_face = BTreeMap::new();
    for (at, crossing) in found.iter().enumerate() {
        let (_, right) = Transect::station(line, &chainages, crossing.chainage);
        let stretch = by_face.entry(crossing.face).or_insert(Stretch {
            face: crossing.face,
            sign: crossing.sign,
            heading: right.map(|part| part * crossing.sign),
            ranges: Vec::new(),
            floor: f64::NAN,
        });
        stretch.ranges.push([edge(at), edge(at + 1)]);
    }
    let nodes = Vec::from_iter(by_face.keys().flat_map(|&face| Site::beside(face)));
    let floors = site.floors(&nodes);
    let inside = by_face.into_values().zip(floors.chunks(2));
    let inside = inside.filter(|(_, floors)| !(floors[0] + floors[1]).is_nan());
    Vec::from_iter(inside.map(|(stretch, floors)| Stretch {
        floor: floors[0].max(floors[1]),
        ..stretch
    }))
}

/// The last large cells may overhang the terrain, with their centres beyond a line that ends on its
/// edge. Such a line goes on by this much, m, or water would go round it.
fn overhang(site: &Site<'_>, end: Point) -> f64 {
    let (pixels, cells) = (&site.model.layout, &site.grid.layout);
    let (at, counts) = (pixels.to_grid(end), [pixels.columns, pixels.rows]);
    let overhangs = |axis: usize| {
        at[axis] > counts[axis] as f64 - 1.0
            && !counts[axis].is_multiple_of(site.model.pixels_per_cell[axis])
    };
    let sizes = (0..2).filter(|&axis| overhangs(axis));
    sizes.fold(0.0, |most, axis| cells.ground_spacing()[axis].max(most))
}
