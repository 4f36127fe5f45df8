//! Open boundaries: the flow across faces on the model's rim.
//!
//! Every rank holds all of these faces, and computes the same flows from the same samples.

mod law;
mod shared;
mod snap;

use serde::{Deserialize, Serialize};

use crate::grid::{Budget, Cell, Exchanges, Face, Flow, Grid, Profile, Scene};
use crate::lattice::Plane;
use crate::model::Condition;
use law::{Inside, Outflow};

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
    faces: std::ops::Range<usize>,
    /// For a stated discharge: the exchange that brings in what the rounding of the faces' shares
    /// leaves out, so that a hydrograph's volume arrives to the last digit.
    remainder: Option<usize>,
}

#[derive(Default)]
pub(crate) struct Boundaries {
    openings: Vec<Opening>,
    faces: Vec<RimFace>,
    pub memory: Vec<Memory>,
    inside: Vec<Inside>,
    outflows: Vec<Outflow>,
    samples: Vec<[f64; 4]>,
}

impl Boundaries {
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.faces.iter().map(|rim| rim.inner)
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
        for (rim, memory) in self
            .faces
            .iter()
            .zip(&self.memory)
            .filter(|face| face.1.velocity != 0.0)
        {
            if let Some(index) = grid.owned(rim.face.cell) {
                carried[rim.face.axis][index] = (rim.outward * memory.velocity) as f32;
            }
        }
    }

    /// Sets each face's transfer from its law, as a linear function of the inner level.
    pub fn assemble(&mut self, scene: Scene<'_>, budget: &mut Budget, exchanges: &mut Exchanges) {
        self.sample(scene, &budget.change);
        for opening in &self.openings {
            let range = opening.faces.clone();
            let faces = (
                &self.faces[range.clone()],
                &self.inside[range.clone()],
                &self.memory[range.clone()],
            );
            law::outflows(
                scene,
                &opening.condition,
                faces,
                &mut self.outflows[range.clone()],
            );
            if let Some(remainder) = opening.remainder {
                let faces = self.faces[range.clone()].iter().zip(&self.outflows[range]);
                let inflows =
                    faces.map(|(rim, outflow)| (-outflow.discharge * rim.scale(scene)).max(0.0));
                exchanges.items[remainder].volume =
                    inflows.map(|exact| exact - f64::from(exact as f32)).sum();
            }
        }
        for (rim, outflow) in self.faces.iter().zip(&self.outflows) {
            if let Some(index) = scene.grid.owned(rim.face.cell) {
                budget.transfer[rim.face.axis][index] =
                    (rim.outward * outflow.discharge * rim.scale(scene)) as f32;
            }
        }
    }

    fn sample(&mut self, scene: Scene<'_>, change: &Plane<f32>) {
        let axes = scene.grid.axes();
        let read = |rim: &RimFace, cell: usize| {
            let (axis, flow) = (axes[rim.face.axis], scene.flow);
            let far_face = if rim.outward > 0.0 {
                cell
            } else {
                cell.wrapping_add_signed(axis.along)
            };
            let normal = rim.outward * f64::from(flow.velocity[axis.own][far_face]);
            [
                scene.level(cell),
                change[cell].into(),
                normal,
                flow.centre_velocity[axis.other][cell].into(),
            ]
        };
        scene
            .grid
            .sample(&self.faces, |rim| rim.inner, read, &mut self.samples);
        self.inside.clear();
        self.inside.extend(
            self.samples
                .iter()
                .map(|&[old_level, change, normal, tangential]| Inside {
                    old_level,
                    level: old_level + change,
                    normal,
                    tangential,
                }),
        );
    }

    pub fn add_leaks(&self, scene: Scene<'_>, budget: &mut Budget) {
        for (rim, outflow) in self.faces.iter().zip(&self.outflows) {
            budget.add_leak(scene.grid, rim.inner, outflow.slope * rim.scale(scene));
        }
    }

    /// Follows a correction of the levels, whose halo must be filled.
    pub fn correct(&self, scene: Scene<'_>, correction: &Plane<f32>, budget: &mut Budget) {
        for (rim, outflow) in self.faces.iter().zip(&self.outflows) {
            if let Some(index) = scene.grid.owned(rim.face.cell) {
                let rise = correction[scene.grid.shape.index(rim.inner[0], rim.inner[1])];
                budget.transfer[rim.face.axis][index] +=
                    (rim.outward * outflow.slope * rim.scale(scene)) as f32 * rise;
            }
        }
    }

    /// A linearised outlet must not end up as an inlet.
    pub fn finish(&self, grid: &Grid, budget: &mut Budget) {
        for (rim, _) in self
            .faces
            .iter()
            .zip(&self.outflows)
            .filter(|face| face.1.one_way)
        {
            if let Some(index) = grid.owned(rim.face.cell) {
                let transfer = &mut budget.transfer[rim.face.axis][index];
                *transfer = if f64::from(*transfer) * rim.outward > 0.0 {
                    *transfer
                } else {
                    0.0
                };
            }
        }
    }

    /// Calls `record` with each boundary's number and inflow, m³, and again with its outflow, negative.
    pub fn accept(
        &mut self,
        scene: Scene<'_>,
        (budget, exchanges): (&Budget, &Exchanges),
        mut record: impl FnMut(usize, f64),
    ) {
        let read = |rim: &RimFace, face: usize| {
            [
                rim.outward * f64::from(budget.transfer[rim.face.axis][face]),
                0.0,
                0.0,
                0.0,
            ]
        };
        scene
            .grid
            .sample(&self.faces, |rim| rim.face.cell, read, &mut self.samples);
        for (number, opening) in self.openings.iter().enumerate() {
            let mut totals = [
                opening
                    .remainder
                    .map_or(0.0, |remainder| exchanges.items[remainder].volume),
                0.0,
            ];
            for at in opening.faces.clone() {
                let (rim, transfer) = (&self.faces[at], self.samples[at][0]);
                totals[usize::from(transfer > 0.0)] -= transfer;
                self.memory[at].update(
                    scene,
                    &opening.condition,
                    rim,
                    &self.outflows[at],
                    transfer / rim.scale(scene),
                );
            }
            totals
                .into_iter()
                .for_each(|total| record(number, total * scene.grid.cell_area()));
        }
    }

    /// Writes the faces' velocities and depths beside those of the interior.
    pub fn show(&self, grid: &Grid, flow: &mut Flow, face_depth: &mut [Plane<f32>; 2]) {
        for ((rim, memory), outflow) in self.faces.iter().zip(&self.memory).zip(&self.outflows) {
            if let Some(index) = grid.owned(rim.face.cell) {
                flow.velocity[rim.face.axis][index] = (rim.outward * memory.velocity) as f32;
                face_depth[rim.face.axis][index] = outflow.depth as f32;
            }
        }
    }
}

impl RimFace {
    /// The transfer, m, that a discharge of 1 m²/s makes in the step.
    fn scale(&self, scene: Scene<'_>) -> f64 {
        scene.step.length / scene.grid.spacing()[self.face.axis]
    }
}
