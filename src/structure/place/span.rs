//! Laying a bridge: its section in upright strips, and the faces that share them.

use super::course::{check_on_terrain, parts_no_cells, stretches};
use super::{Flaw, Laid};
use crate::grid::{Grid, nearest_on_line};
use crate::model::{Bridge, Point, Series};
use crate::structure::Transect;
use crate::structure::bridge::{Deck, DeckFace};
use crate::structure::ends::Site;
use crate::structure::law::{Opening, Strip, Waterway};
use crate::structure::passage::{Law, Passage};

/// A bridge's section goes on for this many cells beyond its ends, to the ends of its last faces.
const BEYOND: f64 = 3.0;
/// A channel inside a subgrid cell may pass the line at one place and the faces at another. So a face
/// knows the strips within this many cells of its own stretch.
const DRIFT: f64 = 0.75;
/// The soffit changes across a strip by no more than this share of the highest opening.
const STEP: f64 = 0.05;

fn cell_size(grid: &Grid) -> f64 {
    grid.spacing()[0].max(grid.spacing()[1])
}

pub(super) fn prolonged(grid: &Grid, line: &[Point]) -> Vec<Point> {
    Transect::prolong(line, &grid.layout, [BEYOND * cell_size(grid); 2])
}

/// A bridge against the chainages of its prolonged line.
struct Elevation<'a> {
    ground: &'a Transect,
    vertices: Vec<f64>,
    soffit: Series,
    top: Series,
    /// Of the highest opening, m.
    height: f64,
}

impl<'a> Elevation<'a> {
    fn new(grid: &Grid, bridge: &Bridge, ground: &'a Transect) -> Self {
        let mut vertices = Transect::chainages(&bridge.line, &grid.layout);
        (vertices.iter_mut()).for_each(|at| *at += BEYOND * cell_size(grid));
        let [soffit, top] = [&bridge.soffit, &bridge.top].map(|levels| {
            Series::new(Vec::from_iter(
                vertices.iter().copied().zip(levels.iter().copied()),
            ))
        });
        let treads = ground.within([vertices[0], vertices[vertices.len() - 1]]);
        let lowest =
            (treads.filter(|it| !it.ground.is_nan())).fold(f64::MAX, |low, it| low.min(it.ground));
        Self {
            height: soffit.range().1 - lowest,
            ground,
            vertices,
            soffit,
            top,
        }
    }

    fn ends(&self) -> [f64; 2] {
        [self.vertices[0], self.vertices[self.vertices.len() - 1]]
    }

    fn strip(&self, chainage: f64, width: f64, ground: f64) -> Strip {
        let [start, end] = self.ends();
        let [soffit, top] = [&self.soffit, &self.top].map(|levels| match chainage {
            at if (start..=end).contains(&at) => levels.at(at).max(ground),
            _ => f64::INFINITY,
        });
        Strip {
            width,
            ground,
            soffit,
            top,
        }
    }

    fn strips(&self, range: [f64; 2]) -> Vec<Strip> {
        let mut strips: Vec<Strip> = Vec::new();
        for tread in self.ground.within(range).filter(|it| !it.ground.is_nan()) {
            let [start, end] = tread.chainage;
            let inner = self.vertices.iter().filter(|at| start < **at && **at < end);
            let edges = Vec::from_iter([start].iter().chain(inner).chain(&[end]).copied());
            for pair in edges.windows(2).filter(|pair| pair[0] < pair[1]) {
                let rises =
                    [&self.soffit, &self.top].map(|it| (it.at(pair[1]) - it.at(pair[0])).abs());
                let count = (rises[0].max(rises[1]) / (STEP * self.height.max(1e-3))).ceil();
                let count = count.clamp(1.0, 1.0 / STEP);
                let width = (pair[1] - pair[0]) / count;
                for at in 0..count as usize {
                    let new = self.strip(pair[0] + (at as f64 + 0.5) * width, width, tread.ground);
                    let shape = |it: &Strip| [it.ground, it.soffit, it.top];
                    match strips.last_mut().filter(|last| shape(last) == shape(&new)) {
                        Some(last) => last.width += width,
                        None => strips.push(new),
                    }
                }
            }
        }
        strips
    }
}

pub(super) fn bridge(
    site: &mut Site<'_>,
    bridge: &Bridge,
    ground: &Transect,
) -> Result<Laid, Flaw> {
    let grid = site.grid;
    check_on_terrain(&grid.layout, &bridge.line)?;
    let elevation = Elevation::new(grid, bridge, ground);
    let drift = DRIFT * cell_size(grid) * f64::from(grid.is_subgrid);
    let [start, end] = elevation.ends();
    let widened = |range: &[f64; 2]| [range[0] - drift, range[1] + drift];
    let slack = 1e-6 * cell_size(grid);
    let mut own = stretches(site, &prolonged(grid, &bridge.line));
    own.retain(|stretch| {
        (stretch.ranges.iter().map(widened)).any(|it| it[0] < end - slack && it[1] > start + slack)
    });
    if own.is_empty() {
        return Err(parts_no_cells());
    }
    let count = own.len();
    for (taken, cause, remedy) in [
        (
            &site.walls,
            "it lies on the line of a weir or a gate, which would shut it",
            "end that line at the bridge, or give the embankment as a soffit at the ground",
        ),
        (
            &site.bridged,
            "it crosses the same cells as another bridge",
            "state the two as one bridge, or use smaller cells",
        ),
    ] {
        own.retain(|stretch| !taken.contains(&stretch.face));
        if 2 * own.len() < count {
            return Err((cause.to_owned(), remedy));
        }
    }
    let ranges = own.iter().flat_map(|stretch| &stretch.ranges);
    // What another structure's face hides of the deck is shared among the faces that are left.
    let whole = ranges.fold([start, end], |all, it| {
        [all[0].min(it[0]), all[1].max(it[1])]
    });
    let piers = bridge.piers.iter().filter_map(|pier| {
        let along = nearest_on_line(&bridge.line, pier.at)?.chainage * grid.layout.metres_per_unit;
        let ground = ground.ground_at(start + along);
        let strip = elevation.strip((start + along).min(end), pier.width, ground);
        (!ground.is_nan()).then_some((strip, pier.drag))
    });
    let waterway = Waterway {
        strips: elevation.strips(whole),
        piers: piers.collect(),
        blockage: bridge.blockage,
        breadth: bridge.width,
        coefficient: bridge.coefficient,
    };
    let (mut passages, mut normal) = (Vec::new(), [0.0; 2]);
    for stretch in &own {
        let ranges = stretch.ranges.iter().map(widened);
        let strips = ranges.flat_map(|range| elevation.strips(range)).collect();
        let along_axis = [0, 1].map(|axis| f64::from(axis == stretch.face.axis));
        let way = site.through_open_face(stretch.face);
        passages.push(Passage {
            sign: stretch.sign,
            ..Passage::new(way, Law::Deck(DeckFace::new(strips)), along_axis)
        });
        let weight = stretch.sign * stretch.length();
        normal = [0, 1].map(|axis| normal[axis] + weight * stretch.heading[axis]);
    }
    let length: f64 = own.iter().map(|stretch| stretch.length()).sum();
    if normal[0].hypot(normal[1]) < 0.7 * length {
        return Err((
            "its line turns too far to have an upstream side".to_owned(),
            "split it into bridges that are each about straight",
        ));
    }
    let deck = Deck {
        waterway,
        normal: normal.map(|part| part / normal[0].hypot(normal[1])),
        highest_soffit: elevation.soffit.range().1,
        level: f64::MIN,
        opening: Opening::default(),
    };
    Ok(Laid {
        deck: Some(deck),
        ..passages.into()
    })
}
