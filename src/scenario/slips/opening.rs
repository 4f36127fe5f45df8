//! The model's rim along a boundary, and how much of it the boundary takes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::ground::Rim;
use super::{Ground, Laid, Slip, middle};
use crate::input::Extent;
use crate::model::{Boundary, Edge, Placement, Point};
use crate::output::words::{length, place};
use crate::scenario::key::Key;
use crate::simulation::Subject;

/// Ground within this height, m, of an opening's lowest is the same channel's bed.
pub(super) const BED: f32 = 0.5;

/// The rim in steps of one cell along a boundary's line, and along that line drawn on.
pub(super) struct Opening<'a> {
    pub boundary: &'a Boundary,
    pub key: Key,
    /// The count of steps along the line itself.
    steps: i64,
    /// m.
    pub step: f64,
    taken: BTreeSet<i64>,
    /// The lowest rim in each step that the boundary takes.
    pub open: BTreeMap<i64, Spot>,
    /// The lowest in each other step that no boundary takes.
    closed: BTreeMap<i64, Spot>,
}

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub rim: Rim,
    pub at: Point,
}

impl<'a> Opening<'a> {
    pub fn of(laid: &Laid<'a>, ground: &Ground, index: usize) -> Self {
        let (boundary, cell) = (&laid.model.boundaries[index], laid.cell());
        let Extent {
            min: [west, south],
            max: [east, north],
        } = Extent::of(&ground.layout);
        let line = match &boundary.placement {
            Placement::Line(line) => line.clone(),
            Placement::Edge(Edge::West) => vec![[west, south], [west, north]],
            Placement::Edge(Edge::East) => vec![[east, south], [east, north]],
            Placement::Edge(Edge::South) => vec![[west, south], [east, south]],
            Placement::Edge(Edge::North) => vec![[west, north], [east, north]],
        };
        let total: f64 = line.windows(2).map(|ends| distance(ends[0], ends[1])).sum();
        let reach = match boundary.placement {
            Placement::Line(_) => (0.25 * total).clamp(5.0 * cell, 20.0 * cell),
            Placement::Edge(_) => 2.5 * cell,
        };
        let step_of = |along: f64| (along / cell).floor() as i64;
        let faces = &laid.lines.boundaries[index];
        let taken = faces.iter().flat_map(|ends| {
            let [from, to] = ends.map(|end| station(&line, end)[0]);
            [0.1, 0.5, 0.9].map(|share| step_of(from + share * (to - from)))
        });
        let mut opening = Self {
            boundary,
            key: laid.key(Subject::Boundary(index)),
            steps: (total / cell - 0.5).ceil() as i64,
            step: cell * ground.layout.metres_per_unit,
            taken: taken.collect(),
            open: BTreeMap::new(),
            closed: BTreeMap::new(),
        };
        let [own, others] =
            [true, false].map(|is_own| cells_beside(laid, |other| (other == index) == is_own));
        let margin = reach + 3.0 * total;
        let around = Extent::around(
            line.iter()
                .flat_map(|at| [at.map(|it| it - margin), at.map(|it| it + margin)]),
        );
        for &rim in &ground.rim {
            let at = rim.midpoint(&ground.layout);
            if !around.is_some_and(|it| it.overlaps(&Extent { min: at, max: at })) {
                continue;
            }
            let [along, aside] = station(&line, at);
            let step = step_of(along);
            let cell =
                [0, 1].map(|axis| (rim.inside()[axis] / laid.model.pixels_per_cell[axis]) as i64);
            let spots = match opening.taken.contains(&step) {
                true if own.contains(&cell) => &mut opening.open,
                false if aside <= reach && !others.contains(&cell) => &mut opening.closed,
                _ => continue,
            };
            let spot = spots.entry(step).or_insert(Spot { rim, at });
            if rim.bed < spot.rim.bed {
                *spot = Spot { rim, at };
            }
        }
        opening
    }

    pub fn deepest(&self) -> Option<Spot> {
        lowest(self.open.values())
    }

    /// m.
    pub fn width(&self) -> f64 {
        self.taken.len() as f64 * self.step
    }

    /// The closed rim that goes on from each end, outward.
    pub fn beyond_ends(&self) -> [Vec<&Spot>; 2] {
        [(self.taken.first(), -1), (self.taken.last(), 1)].map(|(end, way)| {
            let onward = (1..).map_while(|count| self.closed.get(&(end? + way * count)));
            onward.collect()
        })
    }

    /// Low rim beside the line that is too far from it to be taken.
    pub fn misses_its_line(&self) -> Option<Slip> {
        let floor = self.deepest()?.rim.bed;
        let (rise, share, remedy) = match self.boundary.placement {
            Placement::Line(_) => (
                4.0 * BED,
                0.25,
                "draw the line along the rim, within one cell of it",
            ),
            Placement::Edge(_) => (
                BED,
                1.0,
                "give a `line` along the rim of the data, or a `window` inside it",
            ),
        };
        let beside = self
            .closed
            .range(0..self.steps.max(0))
            .map(|(_, spot)| spot);
        let missed = Vec::from_iter(beside.filter(|spot| spot.rim.bed < floor + rise));
        let spot = lowest(missed.iter().copied())?;
        (missed.len() > 1 && missed.len() as f64 > share * self.taken.len() as f64).then(|| Slip {
            key: self.key.clone(),
            text: format!(
                "`{}` takes only part of its line: {} are open, and {} of low ground beside it stay a wall, as at {}; {remedy}",
                self.boundary.name,
                length(self.width()),
                length(missed.len() as f64 * self.step),
                place(spot.at),
            ),
        })
    }
}

/// The cells on both sides of the faces of the boundaries that are `wanted`.
fn cells_beside(laid: &Laid, wanted: impl Fn(usize) -> bool) -> HashSet<[i64; 2]> {
    let cells = laid.model.layout.coarsened(laid.model.pixels_per_cell);
    let boundaries = laid
        .lines
        .boundaries
        .iter()
        .enumerate()
        .filter(|it| wanted(it.0));
    let middles = boundaries
        .flat_map(|(_, faces)| faces)
        .map(|ends| cells.to_grid(middle(ends)));
    middles
        .flat_map(|at| [-0.25, 0.25].map(|nudge| at.map(|it| (it + nudge).floor() as i64)))
        .collect()
}

pub(super) fn lowest<'a>(spots: impl Iterator<Item = &'a Spot>) -> Option<Spot> {
    spots
        .min_by(|a, b| a.rim.bed.total_cmp(&b.rim.bed))
        .copied()
}

pub(super) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// How far along `line` a point lies, and how far to its side. The line runs on past its ends.
fn station(line: &[Point], point: Point) -> [f64; 2] {
    let (mut before, mut nearest, mut best) = (0.0, f64::INFINITY, [0.0, f64::INFINITY]);
    for (index, &[from, to]) in line.array_windows().enumerate() {
        let length = distance(from, to);
        let direction = [0, 1].map(|axis| (to[axis] - from[axis]) / length);
        let along = (point[0] - from[0]) * direction[0] + (point[1] - from[1]) * direction[1];
        let away = |along: f64| {
            distance(
                point,
                [0, 1].map(|axis| from[axis] + along * direction[axis]),
            )
        };
        let within = along.clamp(0.0, length);
        if away(within) < nearest {
            let runs_on = index == 0 && along < 0.0 || index + 2 == line.len() && along > length;
            let along = if runs_on { along } else { within };
            (nearest, best) = (away(within), [before + along, away(along)]);
        }
        before += length;
    }
    best
}
