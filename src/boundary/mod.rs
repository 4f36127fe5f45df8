//! Open boundaries: the flow across faces on the model's rim.
//!
//! Every rank holds all of these faces, and computes the same flows from the same samples.

mod entry;
mod law;
mod shared;
mod snap;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::grid::{Budget, Cell, Exchanges, Face, Flow, Grid, Profile, StepContext};
use crate::lattice::Plane;
use crate::model::Condition;
use law::{Crossing, Inside};

/// A face between a cell of the model and the outside.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct RimFace {
    face: Face,
    inner: Cell,
    /// +1 if the outside lies ahead along the face's axis, else −1.
    outward: f64,
    /// Of the angle between the face and the boundary's line.
    cosine: f64,
    profile: Profile,
    /// The level of its lowest ground, m.
    lowest: f64,
    /// How far the bed falls from the inner cell's centre to the face, m.
    drop: f64,
    /// The level, and the outward velocity, at time zero.
    still: [f64; 2],
}

/// What a rim face remembers from step to step. Velocities are outward, m/s.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Memory {
    velocity: f64,
    /// The steady current, from which a radiation boundary tells waves apart.
    current: f64,
}

struct Opening {
    condition: Condition,
    faces: Range<usize>,
    /// Its entries among the live faces.
    live: Range<usize>,
    /// The level up to which water comes in during the step, m.
    entry_level: f64,
    /// For a stated discharge: the exchange that brings in what the rounding of the faces' shares
    /// leaves out, so that a hydrograph's volume arrives to the last digit.
    remainder: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Boundaries {
    /// Whether level boundaries let water in at any speed for nothing.
    pub gives_head: bool,
    openings: Vec<Opening>,
    faces: Vec<RimFace>,
    pub memory: Vec<Memory>,
    /// The faces that water may cross in this step. Nothing crosses the others.
    live: Vec<Crossing>,
    /// Room for what is sampled in each step.
    levels: Vec<[f64; 2]>,
    insides: Vec<[f64; 4]>,
    transfers: Vec<[f64; 1]>,
}

impl Boundaries {
    /// Gives a boundary another series, of the same kind of condition.
    pub fn restate(&mut self, number: usize, condition: &Condition) {
        self.openings[number].condition = condition.clone();
    }

    /// Chooses the step's live faces: those beside the wet set, and those by which water comes in
    /// beyond it. Gives `cover` the inner cell of each face by which water comes in.
    pub fn wake(&mut self, context: StepContext<'_>, mut cover: impl FnMut(Cell)) {
        let read = |rim: &RimFace, cell: usize| match context.spans.covers(rim.inner) {
            true => [1.0, context.level(cell)],
            false => [0.0; 2],
        };
        context
            .grid
            .sample(&self.faces, |rim| rim.inner, read, &mut self.levels);
        let levels = &self.levels;
        self.live.clear();
        for opening in &mut self.openings {
            let covered = opening
                .faces
                .clone()
                .filter(|&number| levels[number][0] > 0.0);
            let inside = covered.map(|number| (&self.faces[number], levels[number][1]));
            let rims = &self.faces[opening.faces.clone()];
            opening.entry_level = law::entry_level(context, &opening.condition, rims, inside);
            let first = self.live.len();
            for (number, rim) in opening.faces.clone().zip(rims) {
                let is_inlet = rim.lowest - rim.drop.max(0.0) < opening.entry_level;
                if is_inlet {
                    cover(rim.inner);
                }
                if is_inlet || levels[number][0] > 0.0 {
                    self.live.push(Crossing {
                        number,
                        memory: self.memory[number],
                        free_head: Some(0.0),
                        ..Crossing::default()
                    });
                }
            }
            opening.live = first..self.live.len();
        }
        self.allow_heads(context);
    }

    /// The live faces that this rank owns, each with its index in the planes.
    fn owned<'a>(
        &'a self,
        grid: &'a Grid,
    ) -> impl Iterator<Item = (&'a RimFace, &'a Crossing, usize)> {
        self.live.iter().filter_map(|crossing| {
            let rim = &self.faces[crossing.number];
            Some((rim, crossing, grid.owned(rim.face.cell)?))
        })
    }

    /// Each boundary's faces, with the sign that makes a flow along their axis an inflow.
    pub fn inward_faces(&self) -> impl Iterator<Item = Vec<(Face, f64)>> {
        let faces = |opening: &Opening| {
            self.faces[opening.faces.clone()]
                .iter()
                .map(|rim| (rim.face, -rim.outward))
                .collect()
        };
        self.openings.iter().map(faces)
    }

    /// Lets the flow carry in the velocity of the open faces.
    pub fn load(&self, grid: &Grid, carried: &mut [Plane<f32>; 2]) {
        for (rim, Crossing { memory, .. }, index) in self.owned(grid) {
            if memory.velocity != 0.0 {
                carried[rim.face.axis][index] = (rim.outward * memory.velocity) as f32;
            }
        }
    }

    /// Sets each face's transfer from its law, as a linear function of the inner level.
    pub fn assemble(
        &mut self,
        context: StepContext<'_>,
        budget: &mut Budget,
        exchanges: &mut Exchanges,
    ) {
        self.look_inside(context, &budget.change);
        for opening in &self.openings {
            let live = &mut self.live[opening.live.clone()];
            law::outflows(context, opening, &self.faces, live);
            if let Some(remainder) = opening.remainder {
                let inflows = live.iter().map(|crossing| {
                    (-crossing.outflow.discharge * self.faces[crossing.number].scale(context))
                        .max(0.0)
                });
                exchanges.items[remainder].volume =
                    inflows.map(|exact| exact - f64::from(exact as f32)).sum();
            }
        }
        for (rim, Crossing { outflow, .. }, index) in self.owned(context.grid) {
            budget.transfer[rim.face.axis][index] =
                (rim.outward * outflow.discharge * rim.scale(context)) as f32;
        }
    }

    fn look_inside(&mut self, context: StepContext<'_>, change: &Plane<f32>) {
        let (axes, faces) = (context.grid.axes(), &self.faces);
        let read = |crossing: &Crossing, cell: usize| {
            let rim = &faces[crossing.number];
            let (axis, flow) = (axes[rim.face.axis], context.flow);
            let far_face = if rim.outward > 0.0 {
                cell
            } else {
                cell.wrapping_add_signed(axis.along)
            };
            let normal = rim.outward * f64::from(flow.velocity[axis.own][far_face]);
            [
                context.level(cell),
                change[cell].into(),
                normal,
                flow.centre_velocity[axis.other][cell].into(),
            ]
        };
        let inner = |crossing: &Crossing| faces[crossing.number].inner;
        context
            .grid
            .sample(&self.live, inner, read, &mut self.insides);
        for (crossing, &[old_level, change, normal, tangential]) in
            self.live.iter_mut().zip(&self.insides)
        {
            crossing.inside = Inside {
                old_level,
                level: old_level + change,
                normal,
                tangential,
            };
        }
    }

    pub fn add_to_diagonal(&self, context: StepContext<'_>, budget: &mut Budget) {
        for crossing in &self.live {
            let rim = &self.faces[crossing.number];
            budget.add_to_diagonal(
                context.grid,
                rim.inner,
                crossing.outflow.slope * rim.scale(context),
            );
        }
    }

    /// Follows a correction of the levels, whose halo must be filled.
    pub fn correct(&self, context: StepContext<'_>, correction: &Plane<f32>, budget: &mut Budget) {
        for (rim, Crossing { outflow, .. }, index) in self.owned(context.grid) {
            let rise = correction[context.grid.shape.index(rim.inner[0], rim.inner[1])];
            budget.transfer[rim.face.axis][index] +=
                (rim.outward * outflow.slope * rim.scale(context)) as f32 * rise;
        }
    }

    /// A linearised outlet must not end up as an inlet.
    pub fn finish(&self, grid: &Grid, budget: &mut Budget) {
        for (rim, Crossing { outflow, .. }, index) in self.owned(grid) {
            let transfer = &mut budget.transfer[rim.face.axis][index];
            if outflow.one_way && f64::from(*transfer) * rim.outward <= 0.0 {
                *transfer = 0.0;
            }
        }
    }

    /// Calls `record` with each boundary's number and inflow, m³, and again with its outflow, negative.
    pub fn accept(
        &mut self,
        context: StepContext<'_>,
        (budget, exchanges): (&Budget, &Exchanges),
        mut record: impl FnMut(usize, f64),
    ) {
        let faces = &self.faces;
        let read = |crossing: &Crossing, face: usize| {
            let rim = &faces[crossing.number];
            [rim.outward * f64::from(budget.transfer[rim.face.axis][face])]
        };
        let place = |crossing: &Crossing| faces[crossing.number].face.cell;
        context
            .grid
            .sample(&self.live, place, read, &mut self.transfers);
        self.memory
            .iter_mut()
            .for_each(|memory| memory.velocity = 0.0);
        for (number, opening) in self.openings.iter().enumerate() {
            let remainder = opening
                .remainder
                .map(|remainder| exchanges.items[remainder].volume);
            let mut totals = [remainder.unwrap_or(0.0), 0.0];
            for at in opening.live.clone() {
                let (crossing, transfer) = (&self.live[at], self.transfers[at][0]);
                let rim = &faces[crossing.number];
                totals[usize::from(transfer > 0.0)] -= transfer;
                self.memory[crossing.number].update(
                    context,
                    &opening.condition,
                    rim,
                    &crossing.outflow,
                    transfer / rim.scale(context),
                );
            }
            totals
                .into_iter()
                .for_each(|total| record(number, total * context.grid.cell_area()));
        }
    }

    /// Writes the faces' velocities and depths beside those of the interior.
    pub fn show(&self, grid: &Grid, flow: &mut Flow, face_depth: &mut [Plane<f32>; 2]) {
        for (rim, crossing, index) in self.owned(grid) {
            flow.velocity[rim.face.axis][index] =
                (rim.outward * self.memory[crossing.number].velocity) as f32;
            face_depth[rim.face.axis][index] = crossing.outflow.depth as f32;
        }
    }
}

impl RimFace {
    /// The transfer, m, that a discharge of 1 m²/s makes in the step.
    fn scale(&self, context: StepContext<'_>) -> f64 {
        context.step.length / context.grid.spacing()[self.face.axis]
    }
}
