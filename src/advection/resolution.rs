//! How far the velocities of subgrid cells describe a flow that can be advected.
//!
//! In a channel only a few cells wide, neighbouring faces cut it at different places. Their mean
//! velocities differ by the cut and not along the flow, and advecting those differences would act
//! as friction. So advection fades there, except in a bore.

use crate::grid::{Axis, FILM, G, Scene};
use crate::lattice::Cursor;
use crate::lattice::prelude::*;

/// Advection counts from this ratio of mean to greatest depth in the cells around a face, and
/// fully from a quarter more.
const EVENNESS_ONSET: f32 = 0.2;
/// How much it counts in an even cell next to an uneven one.
const BESIDE_A_BANK: f32 = 0.6;
/// It counts where a wave raises the water by this share of its depth in crossing a cell, and
/// fully from twice that.
const BORE_STEEPNESS: f32 = 0.05;

#[derive(Clone, Copy)]
pub(super) struct Resolution<'a> {
    depth: View<'a, f32>,
    deepest: View<'a, f32>,
    level_rate: View<'a, f32>,
}

impl<'a> Resolution<'a> {
    /// `None` for flat cells, which are always resolved.
    pub fn new(scene: Scene<'a>) -> Option<Self> {
        let (depth, deepest) = (scene.surface.depth.view(), scene.terrain_view().deepest);
        scene.terrain.tables.as_ref().map(|_| Self {
            depth,
            deepest,
            level_rate: scene.flow.level_rate.view(),
        })
    }

    /// From 0 to 1 at each face, given the weight of the conserving form there.
    #[inline(always)]
    pub fn at<S: Simd>(self, tile: Tile<S>, axis: Axis, abruptness: Lanes<S>) -> Lanes<S> {
        let behind = tile.shifted(-axis.along);
        let (mut least, own) = (
            tile.splat(1.0),
            self.evenness(behind).max(self.evenness(*tile)),
        );
        for cell in [behind, *tile] {
            for beside in [cell.shifted(-axis.across), cell, cell.shifted(axis.across)] {
                least = least.min(self.evenness(beside));
            }
        }
        let resolved = least.max(own.min(1.0) * BESIDE_A_BANK * (1.0 - abruptness));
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
        resolved.max(steepness - 1.0).max(0.0).min(1.0)
    }

    #[inline(always)]
    fn evenness<S: Simd>(self, cell: Cursor<S>) -> Lanes<S> {
        ((cell.get(self.depth) + FILM) / (cell.get(self.deepest) + FILM) - EVENNESS_ONSET) * 4.0
    }
}
