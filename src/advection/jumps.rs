//! Finding where the flow loses energy, so that momentum must be conserved in its place: at bores
//! and jumps, where the section changes suddenly, and at sharp corners.
//!
//! Stelling and Duinmeijer (2003) keep the head where the flow speeds up, and the momentum where it
//! slows. Here the change from one to the other is gradual, by each cell's weight
//!
//! `jump = max(ramp(slowing), ramp(jetting))`, with `slowing = −Δx ∇·u / √(g h)`.

use super::kinetic::Faces;
use crate::grid::{Axis, FILM, G, StepContext, TerrainView};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, or_zero};
use crate::model::{Closure, Numerics};

/// A loss of speed across a cell counts from this share of the wave speed, unless another is stated.
const ONSET: f64 = 0.03;
/// It counts fully once it is more by this share.
const TRANSITION: f64 = 0.1;
/// The share of its speed that a jet loses in a cell counts from the first, and fully from the second.
const JETTING: [f32; 2] = [0.1, 0.25];

#[derive(Clone, Copy)]
pub(super) struct JumpSensor<'a> {
    faces: Faces<'a>,
    axes: [Axis; 2],
    depth: View<'a, f32>,
    terrain: TerrainView<'a>,
    /// Whether the flow breaks away at sharp corners.
    separates: bool,
    /// From where, and from where fully, slowing counts.
    thresholds: [f32; 2],
    level_rate: View<'a, f32>,
    cell_size: f32,
}

/// The weight of the conserving form at a face: the largest `jump` of the two cells on each side.
#[inline(always)]
pub(crate) fn jump_at<S: Simd>(face: Cursor<S>, axis: Axis, jump: View<'_, f32>) -> Lanes<S> {
    let near = face.near(jump, -axis.along).max(face.get(jump));
    near.max(
        face.near(jump, -2 * axis.along)
            .max(face.near(jump, axis.along)),
    )
}

impl<'a> JumpSensor<'a> {
    pub fn new(
        context: StepContext<'a>,
        terrain: TerrainView<'a>,
        faces: Faces<'a>,
        numerics: Numerics,
    ) -> Self {
        let onset = numerics.jump_onset.unwrap_or(ONSET);
        Self {
            faces,
            axes: context.grid.axes(),
            depth: context.surface.depth.view(),
            terrain,
            separates: numerics.has(Closure::Corners),
            thresholds: [onset as f32, (onset + TRANSITION) as f32],
            level_rate: context.flow.level_rate.view(),
            cell_size: context.grid.cell_area().sqrt() as f32,
        }
    }

    /// From 0 to 1 in each cell. It goes by the deepest water around, so that the shallows of a bank
    /// are no jump in the river.
    #[inline(always)]
    pub fn at<S: Simd>(self, cell: Cursor<S>) -> Lanes<S> {
        let (mut deepest, mut depth) = (
            cell.get(self.terrain.deepest).max(FILM),
            cell.get(self.depth).max(FILM),
        );
        both_axes!(self.axes, |axis| {
            for side in [-axis.along, axis.along] {
                deepest = deepest.max(cell.near(self.terrain.deepest, side));
                depth = depth.max(cell.near(self.depth, side));
            }
        });
        let slowing =
            self.deepening(cell, depth) * self.cell_size / (deepest * (deepest * G).sqrt());
        let slowing = self.is_on_stairs(cell).select(cell.splat(0.0), slowing);
        let jump = ramp(slowing, self.thresholds).max(ramp(self.jetting(cell), JETTING));
        if self.separates {
            self.has_corner(cell).select(cell.splat(1.0), jump)
        } else {
            jump
        }
    }

    /// Whether the cell lies beside a step of an upright, slanting wall. Its water piles up against
    /// that step, which the real wall does not have.
    #[inline(always)]
    fn is_on_stairs<S: Simd>(self, cell: Cursor<S>) -> Mask<S> {
        let mut highest = cell.splat(0.0);
        both_axes!(self.axes, |axis| {
            for face in [cell, cell.shifted(axis.along)] {
                highest = highest.max(self.terrain.stair_height(face, axis));
            }
        });
        highest.simd_gt(cell.get(self.terrain.deepest))
    }

    /// Whether a sharp corner stands out of the cell's water.
    #[inline(always)]
    fn has_corner<S: Simd>(self, cell: Cursor<S>) -> Mask<S> {
        let (axis, depth) = (self.axes[0], cell.get(self.terrain.deepest));
        let height = (self.terrain.sharp_height(cell, axis))
            .max(self.terrain.sharp_height(cell.shifted(axis.along), axis));
        stands_out(height, depth)
    }

    /// How fast water of this `depth` deepens as it moves, `∂h/∂t + u·∇h = −h ∇·u`, m/s. Taken from
    /// the velocities instead, it would show at every step of a slanting wall.
    #[inline(always)]
    fn deepening<S: Simd>(self, cell: Cursor<S>, depth: Lanes<S>) -> Lanes<S> {
        let (own, mut advected) = (cell.get(self.terrain.deepest), cell.splat(0.0));
        both_axes!(self.axes, |axis| {
            let (ahead, discharge) = (cell.shifted(axis.along), self.faces.discharge[axis.own]);
            for (face, rise) in [
                (cell, own - cell.near(self.terrain.deepest, -axis.along)),
                (ahead, ahead.get(self.terrain.deepest) - own),
            ] {
                // Beyond a boundary or a structure there is no depth to go by.
                let is_wall = face.get(self.terrain.bed_rise[axis.own]).is_nan();
                advected += is_wall.select(cell.splat(0.0), face.get(discharge) * rise);
            }
        });
        cell.get(self.level_rate) + advected * 0.5 / depth
    }

    /// The share of its speed that water at a face has beyond what the cell can hold: on a crest
    /// beside a pool, or in an opening much narrower than the cell. A face counts by the square of
    /// its share of the flow, so that the edge of a channel is no opening.
    #[inline(always)]
    fn jetting<S: Simd>(self, cell: Cursor<S>) -> Lanes<S> {
        let (depth, mut sum, mut flows) =
            (cell.get(self.depth), cell.splat(0.0), cell.splat(1e-15));
        both_axes!(self.axes, |axis| {
            for face in [cell, cell.shifted(axis.along)] {
                let flow = face.get(self.faces.discharge[axis.own]).abs();
                let speed = or_zero(face.get(self.faces.velocity[axis.own])).abs();
                let excess =
                    (speed - self.faces.speed_in(face, axis, depth)).max(0.0) / speed.max(1e-9);
                sum += flow * flow * excess;
                flows += flow;
            }
        });
        // Each drop passes two faces.
        sum * 4.0 / (flows * flows)
    }
}

/// Whether a corner of this `height` stands out of water that is `depth` deep.
#[inline(always)]
pub(super) fn stands_out<S: Simd>(height: Lanes<S>, depth: Lanes<S>) -> Mask<S> {
    height.simd_gt(depth) & depth.simd_gt(FILM)
}

/// From 0 to 1 between two values.
#[inline(always)]
fn ramp<S: Simd>(value: Lanes<S>, [onset, full]: [f32; 2]) -> Lanes<S> {
    ((value - onset) * (1.0 / (full - onset))).max(0.0).min(1.0)
}
