//! The river's course: from a notch in the terrain's outline, along low ground, to the lowest one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ndarray::{Array2, Axis, s};

use super::valley::{Cell, Notch, Valley};
use crate::model::Point;

/// A step that lies this much above the lowest ground nearby, m, costs twice its length.
const RELIEF: f64 = 0.3;
/// How far "nearby" is, m.
const NEARBY: f64 = 60.0;
/// Below this, the bed does not show which way the river runs.
const LEAST_SLOPE: f64 = 2e-5;

struct Station {
    at: Point,
    /// From the inlet, m.
    chainage: f64,
    bed: f64,
}

pub(super) struct Course {
    /// The inlet and the outlet.
    pub ends: [Cell; 2],
    stations: Vec<Station>,
}

impl Course {
    /// The error is the cause.
    pub fn find(valley: &Valley) -> Result<Self, &'static str> {
        const NO_CHANNEL: &str = "no channel was found that enters the terrain and leaves it";
        let notches = valley.notches();
        let (outlet, others) = notches.split_first().ok_or(NO_CHANNEL)?;
        let ways = ways_to(valley, outlet.cell);
        let mut others = others.to_vec();
        others.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        let from = |notch: &Notch| {
            let course = Self::along(
                valley,
                std::iter::successors(Some(notch.cell), |at| ways[*at]).collect(),
            );
            // A notch behind a ridge belongs to another valley.
            let ridge = course
                .stations
                .iter()
                .map(|it| it.bed)
                .fold(f64::MIN, f64::max);
            let depth = notch.depth - (ridge - valley.floors[notch.cell]);
            (course.ends[1] == outlet.cell && depth > 0.0).then_some((depth, course))
        };
        let mut courses = Vec::from_iter(others.iter().take(50).filter_map(from));
        let deepest = courses.iter().map(|it| it.0).fold(0.0, f64::max);
        courses.retain(|it| it.0 >= 0.25 * deepest);
        // The main river is longer and gentler than its tributaries.
        let rank =
            |it: &Self| it.length() / (1.0 + valley.floors[it.ends[0]] - valley.floors[it.ends[1]]);
        let courses = courses.into_iter().map(|it| it.1);
        let mut course = courses
            .max_by(|a, b| rank(a).total_cmp(&rank(b)))
            .ok_or(NO_CHANNEL)?;
        // A pool at the inlet may be the lowest point of all.
        if fall(&course.stations) < 0.0 {
            let length = course.length();
            course.ends.reverse();
            course.stations.reverse();
            course
                .stations
                .iter_mut()
                .for_each(|it| it.chainage = length - it.chainage);
        }
        match fall(&course.stations) >= LEAST_SLOPE {
            true => Ok(course),
            false => Err("its channel is too level to show which way the river runs"),
        }
    }

    /// From the rim's low point near one place to that near another. The error is the cause.
    pub fn between(valley: &Valley, places: [Point; 2]) -> Result<Self, &'static str> {
        let [Some(inlet), Some(outlet)] = places.map(|at| valley.low_rim_near(at, NEARBY)) else {
            return Err("--inlet or --outlet lies far from the rim of its data");
        };
        let ways = ways_to(valley, outlet);
        let cells = Vec::from_iter(std::iter::successors(Some(inlet), |at| ways[*at]));
        match cells.len() > 2 {
            true => Ok(Self::along(valley, cells)),
            false => Err("no ground leads from --inlet to --outlet"),
        }
    }

    /// Whether the inlet lies higher than the outlet by more than the bed's pools and riffles.
    pub fn falls_plainly(&self, valley: &Valley) -> bool {
        let slope = fall(&self.stations);
        let levelled = Vec::from_iter(self.stations.iter().map(|it| it.bed + slope * it.chainage));
        let count = levelled.len() as f64;
        let mean = levelled.iter().sum::<f64>() / count;
        let variance = levelled.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / count;
        valley.floors[self.ends[0]] - valley.floors[self.ends[1]] > 2.0 * variance.sqrt()
    }

    /// Every few cells, since a staircase is longer than its line.
    fn along(valley: &Valley, cells: Vec<Cell>) -> Self {
        let ends = [cells[0], cells[cells.len() - 1]];
        let (mut chainage, mut before) = (0.0, ends[0]);
        let stride = (cells.len() / 20).clamp(1, 5);
        let station = |piece: &[Cell]| {
            chainage += valley.distance(std::mem::replace(&mut before, piece[0]), piece[0]);
            let bed = valley.floors[piece[0]];
            Station {
                at: valley.centre(piece[0]),
                chainage,
                bed,
            }
        };
        let stations = cells.chunks(stride).map(station).collect();
        Self { ends, stations }
    }

    /// m.
    pub fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1].chainage
    }

    /// The place at a share of the way from the inlet.
    pub fn at(&self, share: f64) -> Point {
        self.stations[(share * (self.stations.len() - 1) as f64) as usize].at
    }

    /// That of the lower half, unless pools and riffles put it far from that of the whole.
    pub fn outlet_slope(&self) -> Option<f64> {
        let [whole, lower] =
            [0, self.stations.len() / 2].map(|first| fall(&self.stations[first..]));
        let is_alike = (0.33..3.0).contains(&(lower / whole));
        (whole >= LEAST_SLOPE).then_some(if is_alike { lower } else { whole })
    }
}

/// The slope of the least-squares line through the bed, positive downhill.
fn fall(stations: &[Station]) -> f64 {
    let middle = stations.iter().map(|it| it.chainage).sum::<f64>() / stations.len() as f64;
    let moment = |of: fn(&Station) -> f64| {
        stations
            .iter()
            .map(|it| (it.chainage - middle) * of(it))
            .sum::<f64>()
    };
    -moment(|it| it.bed) / moment(|it| it.chainage)
}

/// Each cell's next one on its cheapest way to the outlet, by Dijkstra's method.
fn ways_to(valley: &Valley, outlet: Cell) -> Array2<Option<Cell>> {
    let lowest = lowest_nearby(valley);
    let mut costs = Array2::from_elem(valley.floors.dim(), f64::INFINITY);
    let mut ways = Array2::from_elem(valley.floors.dim(), None);
    // The bits of positive numbers are in the numbers' order.
    let mut open = BinaryHeap::from([Reverse((0, outlet))]);
    costs[outlet] = 0.0;
    while let Some(Reverse((cost, cell))) = open.pop() {
        if cost != costs[cell].to_bits() {
            continue;
        }
        for next in valley.around(cell) {
            let relief = (valley.floors[next] - lowest[next]) / RELIEF;
            let cost = costs[cell] + valley.distance(cell, next) * (1.0 + relief * relief);
            if cost < costs[next] {
                (costs[next], ways[next]) = (cost, Some(cell));
                open.push(Reverse((cost.to_bits(), next)));
            }
        }
    }
    ways
}

fn lowest_nearby(valley: &Valley) -> Array2<f64> {
    let reach = ((NEARBY / valley.cells.ground_spacing()[0]) as usize).clamp(2, 40);
    let mut lowest = valley.floors.clone();
    for axis in [Axis(0), Axis(1)] {
        for mut lane in lowest.lanes_mut(axis) {
            let own = lane.to_owned();
            for (at, low) in lane.iter_mut().enumerate() {
                let near = own.slice(s![at.saturating_sub(reach)..(at + reach + 1).min(own.len())]);
                *low = near.fold(f64::NAN, |low, height| low.min(*height));
            }
        }
    }
    lowest
}
