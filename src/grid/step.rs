//! What every phase of a step reads.

use super::{Flow, Grid, Surface, Terrain, TerrainView};
use crate::lattice::Spans;
use crate::lattice::prelude::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// s.
    pub start: f64,
    pub length: f64,
    /// The implicit share of gravity and friction where friction is mild.
    pub theta: f64,
}

impl Step {
    pub fn end(self) -> f64 {
        self.start + self.length
    }

    /// The time, s, for which the old forces act at a face: `(1 − θ) Δt`, but never longer than
    /// friction takes to stop the flow. So θ rises to 1 where friction is stiff or a face opens.
    #[inline(always)]
    pub fn old_time<S: Simd>(self, friction_time: Lanes<S>) -> Lanes<S> {
        friction_time.min(((1.0 - self.theta) * self.length) as f32)
    }

    /// `1 − θ` at a face.
    #[inline(always)]
    pub fn old_share<S: Simd>(self, friction_time: Lanes<S>) -> Lanes<S> {
        self.old_time(friction_time) * (1.0 / self.length) as f32
    }
}

/// The model at the start of a step.
#[derive(Clone, Copy)]
pub(crate) struct StepContext<'a> {
    pub grid: &'a Grid,
    pub spans: &'a Spans,
    pub terrain: &'a Terrain,
    pub flow: &'a Flow,
    pub surface: &'a Surface,
    pub step: Step,
}

impl<'a> StepContext<'a> {
    pub fn terrain_view(self) -> TerrainView<'a> {
        self.terrain.view(&self.surface.depth)
    }

    /// The level of a cell's water, or of its lowest ground, m.
    pub fn level(self, cell: usize) -> f64 {
        self.terrain.datum[cell] + self.flow.depth[cell]
    }

    /// The depth over a cell's lowest ground, m.
    pub fn deepest(self, cell: usize) -> f64 {
        f64::from(self.terrain_view().deepest.at(cell))
    }

    /// The depth over one cell that a discharge of 1 m³/s adds in this step, m.
    pub fn depth_per_discharge(self) -> f64 {
        self.step.length / self.grid.cell_area()
    }
}
