//! Advection among subgrid cells, whose ground is uneven.
//!
//! In a channel only a few cells wide, neighbouring faces cut it at different places. Their mean
//! velocities and depths differ by the cut, and not along the flow. Taken at face value, those
//! differences would act as friction, the more so the shorter the step.

use super::bicubic::{Nodes, Patch};
use crate::grid::{Axis, FILM, G, Scene};
use crate::lattice::Cursor;
use crate::lattice::prelude::*;

/// Faces within this ratio of each other's depth are advected as on flat cells.
const ALIKE: f32 = 1.1;
/// A cell is even enough to show a jump from this ratio of its mean to its greatest depth, and
/// fully from a quarter more.
const EVENNESS_ONSET: f32 = 0.5;
/// A bore shows anywhere if it raises the water by this share of its depth in crossing a cell, and
/// fully from twice that.
const BORE_STEEPNESS: f32 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Uneven<'a> {
    depth: View<'a, f32>,
    deepest: View<'a, f32>,
    level_rate: View<'a, f32>,
    face_depth: [View<'a, f32>; 2],
}

impl<'a> Uneven<'a> {
    /// `None` for flat cells. Keeps the mean depth of each face in `face_depth`.
    pub fn new(scene: Scene<'a>, face_depth: &'a mut Option<[Plane<f32>; 2]>) -> Option<Self> {
        let (grid, tables) = (scene.grid, scene.terrain.tables.as_ref()?);
        let face_depth = face_depth.get_or_insert_with(|| grid.planes());
        let (axes, out) = (grid.axes(), face_depth.each_mut().map(Plane::out));
        sweep!(grid.machine, scene.spans, |tile| {
            both_axes!(axes, |axis| tile
                .set(out[axis.own], tables.face_depth(tile, axis)));
        });
        grid.exchange(&mut *face_depth, grid.shape.halo);
        Some(Self {
            depth: scene.surface.depth.view(),
            deepest: scene.terrain_view().deepest,
            level_rate: scene.flow.level_rate.view(),
            face_depth: face_depth.each_ref().map(Plane::view),
        })
    }

    /// The nodes as each face feels them. A shallower face has little water to slow a deep one
    /// with, so its difference from the face's `own` value counts by the fourth power of the ratio.
    #[inline(always)]
    pub fn felt<S: Simd>(
        self,
        (tile, axis, patch): (Tile<S>, Axis, Patch<S>),
        own: Lanes<S>,
        mut nodes: Nodes<S>,
    ) -> Nodes<S> {
        let per_depth = ALIKE / tile.get(self.face_depth[axis.own]).max(FILM);
        let depths = patch.nodes(self.face_depth[axis.own]);
        for (node, depth) in nodes
            .as_flattened_mut()
            .iter_mut()
            .zip(depths.as_flattened())
        {
            let ratio = (*depth * per_depth).min(1.0);
            *node = ((ratio * ratio) * (ratio * ratio)).mul_add(*node - own, own);
        }
        nodes
    }

    /// From 0 to 1 at each face: how far an abrupt change there is a jump, and not the cut.
    #[inline(always)]
    pub fn shows_jumps<S: Simd>(self, tile: Tile<S>, axis: Axis) -> Lanes<S> {
        let (behind, mut least) = (tile.shifted(-axis.along), tile.splat(1.0));
        for cell in [behind, *tile] {
            for beside in [cell.shifted(-axis.across), cell, cell.shifted(axis.across)] {
                least = least.min(self.evenness(beside));
            }
        }
        let deepest = behind
            .get(self.deepest)
            .max(tile.get(self.deepest))
            .max(FILM);
        let rising = behind
            .get(self.level_rate)
            .abs()
            .max(tile.get(self.level_rate).abs());
        let steepness =
            rising / (deepest * (deepest * G).sqrt() * (axis.per_length * BORE_STEEPNESS));
        least.max(steepness - 1.0).max(0.0).min(1.0)
    }

    #[inline(always)]
    fn evenness<S: Simd>(self, cell: Cursor<S>) -> Lanes<S> {
        ((cell.get(self.depth) + FILM) / (cell.get(self.deepest) + FILM) - EVENNESS_ONSET) * 4.0
    }
}
