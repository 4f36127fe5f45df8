//! The water on a subgrid face, from the strips of ground along it.

use super::crest::Crest;
use super::{Octet, Tables, entries};
use crate::grid::section::{LEAST_STEP, WEIR};
use crate::grid::{Axis, FILM, G, Section};
use crate::lattice::prelude::*;
use crate::lattice::{LANES, inverse_cbrt};

/// Water that lies in a corner of its cell is at the face already, however steep the way. So the
/// surface tilts towards a face by no more than this share of the head there.
const MOST_TILT: f32 = 0.2;

/// The water that comes to each face. Lengths are in metres.
#[derive(Clone, Copy)]
pub(in crate::grid) struct Approach<S: Simd> {
    /// Whether it comes from the cell behind.
    pub forward: Mask<S>,
    /// Over that cell's floor.
    pub deepest: Lanes<S>,
    pub mean_depth: Lanes<S>,
    pub velocity_head: Lanes<S>,
    /// How far the surface would rise on the way to the face, and how far it falls across it.
    pub tilt: Lanes<S>,
    pub fall: Lanes<S>,
}

impl Tables {
    /// `sheets` is 1 if water may run down a slope as a sheet, else 0.
    #[inline(always)]
    pub(in crate::grid) fn section<S: Simd>(
        &self,
        tile: Tile<S>,
        axis: Axis,
        approach: Approach<S>,
        sheets: f32,
    ) -> Section<S> {
        let Approach { deepest, fall, .. } = approach;
        let [sill, ground] = self.upwind_ground(tile, axis, approach.forward);
        // Ground that slopes on to a face puts no water there that the cell does not have.
        let head = (deepest - sill).min(deepest * 2.0);
        let head = head.simd_gt(FILM).select(head, tile.splat(0.0));
        let tilted = head + approach.tilt.min(head * MOST_TILT).max(head * -MOST_TILT);
        let energy = (head + approach.velocity_head).to_array();

        let (mut sums, mut cosine, mut crest_width) =
            ([[0.0; LANES]; 3], [1.0; LANES], [0.0; LANES]);
        for (lane, level) in tilted.to_array().into_iter().enumerate() {
            let face = tile.index + lane;
            if level > 0.0 {
                [sums[0][lane], sums[1][lane], sums[2][lane]] =
                    self.sum_strips(tile, axis, face, [level, energy[lane]]);
                Crest {
                    cosine: cosine[lane],
                    width: crest_width[lane],
                } = self.crests[self.slot[face] as usize - 1][axis.own];
            }
        }
        let per_strip = 1.0 / self.pixels_per_cell[axis.other] as f32;
        let area = Lanes::load_array(tile.simd, sums[0]);
        let slowness = area / Lanes::load_array(tile.simd, sums[1]).max(1e-20);
        let (depth, drag) = (area * per_strip, slowness * slowness * G);

        // A staircase of faces is longer than the crest under it. That counts once the fall is free,
        // from a third of the head.
        let per_head = 1.0 / head.max(FILM);
        let askew = (1.0 - Lanes::load_array(tile.simd, cosine))
            * (fall * per_head * 3.0).max(0.0).min(1.0);
        // Friction on a crest of width `L` leaves `1 / √(1 + k g n² L / H^(4/3))` of critical flow. The
        // backwater equation gives a `k` near 2, of which the faces around supply about half.
        let friction = drag.mul_add(Lanes::load_array(tile.simd, crest_width), 1.0);
        let critical = Lanes::load_array(tile.simd, sums[2]) * (WEIR * per_strip) * (1.0 - askew)
            / friction.sqrt();

        // On a slope that falls by more than the depth, the water is a sheet or a stream across the
        // whole cell and not a pool at its low edge, unless a sill holds it. As a pool it would run
        // off far too fast.
        let steepness = (fall * per_head).mul_add(2.0, -1.0).max(0.0).min(1.0);
        let running = steepness * (1.0 - sill.max(0.0) * per_head).max(0.0) * sheets;
        let thinning = running
            .mul_add(
                (approach.mean_depth / (depth * ground).max(FILM)).min(1.0) - 1.0,
                1.0,
            )
            .max(1e-6);
        Section {
            depth: depth * thinning,
            growth: steepness * per_head,
            drag: drag / thinning * inverse_cbrt(thinning),
            critical: sill
                .simd_gt(head * LEAST_STEP)
                .select(critical, tile.splat(f32::INFINITY)),
        }
    }

    /// Of the cell from which the water comes to each face: how far the sill is above its floor, m,
    /// and the area of its ground over that of a whole cell.
    #[inline(always)]
    fn upwind_ground<S: Simd>(&self, tile: Tile<S>, axis: Axis, forward: Mask<S>) -> [Lanes<S>; 2] {
        let (forward, mut sills, mut areas) = (forward.to_bitmask(), [0.0; LANES], [1.0; LANES]);
        for lane in 0..LANES {
            let face = tile.index + lane;
            let behind = if forward >> lane & 1 == 1 {
                axis.along
            } else {
                0
            };
            let cell = face.wrapping_add_signed(-behind);
            sills[lane] = (self.sill(axis.own, face) - self.floor[cell]) as f32;
            if let [area] = entries(&self.areas, self.slot[cell], 1) {
                areas[lane] = *area;
            }
        }
        [
            Lanes::load_array(tile.simd, sills),
            Lanes::load_array(tile.simd, areas),
        ]
    }

    /// `Σ h`, `Σ h^(5/3) / n` and `Σ E^(3/2)` over a face's strips, for a level and an energy head
    /// over its sill. Here the lanes run along the one face.
    #[inline(always)]
    fn sum_strips<S: Simd>(
        &self,
        tile: Tile<S>,
        axis: Axis,
        face: usize,
        [level, energy]: [f32; 2],
    ) -> [f32; 3] {
        let (mut area, mut conveyance, mut weir) =
            (tile.splat(0.0), tile.splat(0.0), tile.splat(0.0));
        let strips = self.strips(axis.own, face);
        for (Octet { heights, weights }, widths) in strips.iter().zip(entries(
            &self.widths[axis.own],
            self.slot[face],
            strips.len(),
        )) {
            let (height, width) = (
                Lanes::load_array_ref(tile.simd, heights),
                Lanes::load_array_ref(tile.simd, widths),
            );
            let (depth, head) = ((level - height).max(0.0), (energy - height).max(0.0));
            area += depth * width;
            conveyance += depth
                * depth
                * inverse_cbrt(depth.max(1e-9))
                * Lanes::load_array_ref(tile.simd, weights)
                * width;
            weir += head * head.sqrt() * width;
        }
        [
            area.reduce_sum(),
            conveyance.reduce_sum(),
            weir.reduce_sum(),
        ]
    }
}
