//! Where structures meet the grid. Nothing else in `structure` knows what a node is.
//!
//! Every rank holds all nodes, and samples the same values at them.

mod current;
mod site;

use std::collections::BTreeMap;

pub(super) use current::{FaceFlow, Jet};
pub(super) use site::Site;

use super::pools::Pool;
use crate::grid::{Budget, Cell, Exchanges, Face, Grid, StepContext};
use crate::lattice::Plane;
use crate::model::Point;
use crate::solvers::stencil::Link;

/// How far a node's level yields to a flow, as a multiple of one over its diagonal in the system.
/// Its neighbours yield too, so that is well above 1; too little lets bounded flows cycle.
const YIELD: f64 = 4.0;

/// A body of water with one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Node(Cell);

/// What is known of a node's water. Levels are m.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Water {
    /// The lowest ground.
    pub floor: f64,
    /// At the start of the step, and the best guess at its end.
    pub old_level: f64,
    pub level: f64,
    /// Half a step before its start, which is free of the ripple that flips from step to step.
    pub calm_level: f64,
    /// In the last correction.
    pub rise: f64,
    pub pool: Option<Pool>,
    /// How far the level falls for each m³/s that is drawn in this step.
    pub yielding: f64,
    pub velocity_head: f64,
    /// Eastward and northward, m²/s.
    pub discharge: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
enum Route {
    /// Across a face that is closed to all other flow.
    Wall(Face),
    /// Across a face that keeps its momentum equation.
    Open(Face),
    Exchange(usize),
}

/// One way for water from a node to another, or out of the model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    /// Places in [`Ends::water`]. A way out of the model repeats its start.
    pub nodes: [usize; 2],
    route: Route,
}

impl Way {
    pub fn leaves_model(self) -> bool {
        self.nodes[0] == self.nodes[1]
    }

    pub fn face(self) -> Option<Face> {
        match self.route {
            Route::Wall(face) | Route::Open(face) => Some(face),
            Route::Exchange(_) => None,
        }
    }

    pub fn exchange(self) -> Option<usize> {
        match self.route {
            Route::Exchange(exchange) => Some(exchange),
            _ => None,
        }
    }

    fn owned_face(self, grid: &Grid) -> Option<(usize, usize)> {
        let face = self.face()?;
        Some((face.axis, grid.owned(face.cell)?))
    }

    /// Takes its face out of the system. A gate and the levee around it may share one.
    pub fn clear(self, grid: &Grid, budget: &mut Budget) {
        if let Some((axis, index)) = self.owned_face(grid) {
            budget.transfer[axis][index] = 0.0;
            budget.conductance[axis][index] = 0.0;
        }
    }

    /// Moves a `flow`, m³/s, for the step.
    pub fn post(
        self,
        flow: f64,
        context: StepContext<'_>,
        budget: &mut Budget,
        exchanges: &mut Exchanges,
    ) {
        let volume = flow * context.depth_per_discharge();
        if let Route::Exchange(exchange) = self.route {
            exchanges.items[exchange].volume = volume;
        } else if let Some((axis, index)) = self.owned_face(context.grid) {
            budget.transfer[axis][index] += volume as f32;
        }
    }
}

#[derive(Default)]
pub(super) struct Ends {
    nodes: Vec<Node>,
    places: BTreeMap<Node, usize>,
    /// Of each node.
    pub water: Vec<Water>,
    pub links: Vec<Link>,
    samples: Vec<[f64; 4]>,
}

impl Ends {
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.nodes.iter().map(|node| node.0)
    }

    pub fn cells_of(&self, way: Way) -> [Cell; 2] {
        way.nodes.map(|node| self.nodes[node].0)
    }

    /// A way's face, or the line between its nodes.
    pub fn on_map(&self, grid: &Grid, way: Way) -> [Point; 2] {
        match way.face() {
            Some(face) => grid.ends(face),
            None => self.cells_of(way).map(|cell| grid.centre(cell)),
        }
    }

    /// Gives `keep` each node's water, and what `read` finds at its index.
    fn sample(
        &mut self,
        grid: &Grid,
        read: impl Fn(usize) -> [f64; 4],
        keep: impl Fn(&mut Water, [f64; 4]),
    ) {
        if self.nodes.is_empty() {
            return;
        }
        let read = |_: &Node, index| read(index);
        grid.sample(&self.nodes, |node| node.0, read, &mut self.samples);
        for (water, &sample) in self.water.iter_mut().zip(&self.samples) {
            keep(water, sample);
        }
    }

    /// Takes the water as it is at the start of a step.
    pub fn begin(&mut self, context: StepContext<'_>) {
        let read = |cell: usize| {
            let [east, north] = (context.flow.centre_velocity.each_ref())
                .map(|velocity| f64::from(velocity[cell]) * context.flow.depth[cell]);
            [
                context.level(cell),
                context.flow.level_rate[cell].into(),
                east,
                north,
            ]
        };
        self.sample(context.grid, read, |water, [level, rate, east, north]| {
            water.calm_level = level - 0.5 * rate * context.step.length;
            (water.old_level, water.level) = (level, level);
            water.discharge = [east, north];
        });
    }

    /// Takes the levels and their stiffness from a freshly assembled system.
    pub fn assemble(&mut self, context: StepContext<'_>, budget: &Budget) {
        let axes = context.grid.axes();
        let read = |cell: usize| {
            let conductances = axes.map(|axis| {
                let plane = &budget.conductance[axis.own];
                f64::from(plane[cell] + plane[cell.wrapping_add_signed(axis.along)])
            });
            let diagonal = context.terrain.shares(cell).1 + conductances[0] + conductances[1];
            [budget.change[cell].into(), diagonal, 0.0, 0.0]
        };
        self.sample(context.grid, read, |water, [change, diagonal, ..]| {
            water.level = water.old_level + change;
            water.yielding = YIELD * context.depth_per_discharge() / diagonal;
        });
    }

    /// Follows a correction of the levels.
    pub fn correct(&mut self, grid: &Grid, correction: &Plane<f32>) {
        let read = |cell: usize| [correction[cell].into(), 0.0, 0.0, 0.0];
        self.sample(grid, read, |water, [rise, ..]| {
            (water.level, water.rise) = (water.level + rise, rise);
        });
    }

    /// Adds to the system how much more a way carries as its first node rises, and how much less as
    /// its second does, m²/s.
    pub fn couple(
        &mut self,
        way: Way,
        slopes: [f64; 2],
        context: StepContext<'_>,
        budget: &mut Budget,
    ) {
        // The system is symmetric: what one end feels more than the other goes on its diagonal.
        let slopes = slopes.map(|slope| slope * context.depth_per_discharge());
        let (shared, cells) = (slopes[0].min(slopes[1]), self.cells_of(way));
        let mut diagonal = slopes.map(|slope| slope - shared);
        if let Some((axis, index)) = way.owned_face(context.grid) {
            budget.conductance[axis][index] += shared as f32;
        } else if way.exchange().is_some() && shared > 0.0 {
            self.links.push(Link {
                ends: cells,
                conductance: shared as f32,
            });
            diagonal = diagonal.map(|entry| entry + 2.0 * shared);
        }
        for (cell, entry) in cells.into_iter().zip(diagonal) {
            budget.add_to_diagonal(context.grid, cell, entry);
        }
    }

    /// What really went along each of the `ways` of the `wanted` flows, m³/s. A node that ran dry
    /// gave less.
    pub fn cut_to_moved(
        &mut self,
        ways: &[Way],
        wanted: &mut [f64],
        context: StepContext<'_>,
        budget: &Budget,
        exchanges: &Exchanges,
    ) {
        let read = |way: &Way, index: usize| match way.face() {
            Some(face) => [budget.transfer[face.axis][index].into(), 0.0, 0.0, 0.0],
            None => [0.0; 4],
        };
        let place = |way: &Way| way.face().map_or([0, 0], |face| face.cell);
        (context.grid).sample(ways, place, read, &mut self.samples);
        for ((way, flow), [transfer, ..]) in ways.iter().zip(wanted).zip(&self.samples) {
            *flow = match way.exchange() {
                Some(exchange) => exchanges.items[exchange].volume / context.depth_per_discharge(),
                None => (flow.abs())
                    .min(transfer.abs() / context.depth_per_discharge())
                    .copysign(*flow),
            };
        }
    }
}
