//! Subgrid terrain (Casulli 2009): coarse cells that know the pixels inside them.

mod barriers;
mod build;
mod crest;
mod faces;
mod pixels;
mod sheet;
mod strips;
mod survey;
mod terraces;

pub(super) use faces::Approach;
pub(crate) use pixels::{Pixel, Pool};

use super::{Grid, Profile};
use crate::lattice::prelude::*;
use crate::lattice::{LANES, Spans};

/// Eight pieces of ground: their heights, and a weight of each. Unused ones are out of reach.
#[derive(Clone, Copy, Debug)]
struct Octet {
    heights: [f32; LANES],
    weights: [f32; LANES],
}

impl Octet {
    const UNUSED: Self = Self {
        heights: [Self::OUT_OF_REACH; LANES],
        weights: [0.0; LANES],
    };
    const OUT_OF_REACH: f32 = 1e9;

    /// Writes pieces, as heights and weights, into octets that were unused.
    fn pack(octets: &mut [Self], pieces: impl Iterator<Item = (f64, f64)>) {
        for (at, (height, weight)) in pieces.enumerate() {
            octets[at / LANES].heights[at % LANES] = height as f32;
            octets[at / LANES].weights[at % LANES] = weight as f32;
        }
    }

    fn unpack(octets: &[Self]) -> impl Iterator<Item = (f64, f64)> {
        let pieces = octets
            .iter()
            .flat_map(|octet| octet.heights.into_iter().zip(octet.weights));
        pieces
            .take_while(|piece| piece.0 < Self::OUT_OF_REACH)
            .map(|(h, w)| (h.into(), w.into()))
    }
}

pub(crate) struct Tables {
    pixels_per_cell: [usize; 2],
    /// Where each cell's entries are in the lists below, plus one; zero if it has none.
    slot: Plane<u32>,
    /// The lowest ground of each cell, m.
    floor: Plane<f64>,
    /// The depth over that ground at the start of the step, m.
    deepest: Plane<f32>,
    /// For each slot, terraces in rising order: height over the floor, and share of the area.
    terraces: Vec<Octet>,
    terrace_octets: usize,
    /// For each slot, the lowest level at which water crosses its west and its south face, m.
    sills: Vec<[f64; 2]>,
    /// For each axis and slot, the face's pixels: height over the sill, and `1 / n`.
    strips: [Vec<Octet>; 2],
    /// Their widths, in pixels.
    widths: [Vec<[f32; LANES]>; 2],
    /// For each slot.
    crests: Vec<[crest::Crest; 2]>,
    sheets: Vec<sheet::Sheet>,
    /// The area of the pixels that it holds, over that of a whole cell.
    areas: Vec<f32>,
    /// Pixels that a barrier parts from their cell's water, in order of row and column.
    sheltered: Vec<pixels::Sheltered>,
}

impl Tables {
    pub fn floor(&self) -> &Plane<f64> {
        &self.floor
    }

    pub fn deepest(&self) -> &Plane<f32> {
        &self.deepest
    }

    #[inline(always)]
    fn terraces(&self, cell: usize) -> &[Octet] {
        entries(&self.terraces, self.slot[cell], self.terrace_octets)
    }

    #[inline(always)]
    fn strips(&self, axis: usize, face: usize) -> &[Octet] {
        entries(
            &self.strips[axis],
            self.slot[face],
            self.pixels_per_cell[1 - axis].div_ceil(LANES),
        )
    }

    #[inline(always)]
    pub fn sill(&self, axis: usize, face: usize) -> f64 {
        entries(&self.sills, self.slot[face], 1)
            .first()
            .map_or(f64::INFINITY, |sills| sills[axis])
    }

    pub fn profile(&self, axis: usize, face: usize) -> Profile {
        let sill = self.sill(axis, face);
        let strips = Octet::unpack(self.strips(axis, face)).map(|(height, ease)| {
            (
                sill + height,
                if ease < strips::FRICTIONLESS {
                    1.0 / ease
                } else {
                    0.0
                },
            )
        });
        Profile {
            strips: strips.collect(),
            share: 1.0 / self.pixels_per_cell[1 - axis] as f64,
        }
    }

    /// The depth over a cell's floor at which it holds a mean depth.
    pub fn depth_over_floor(&self, cell: usize, depth: f64) -> f64 {
        let (mut wet, mut ground, mut level) = (0.0, 0.0, f64::INFINITY);
        for (height, share) in Octet::unpack(self.terraces(cell)) {
            if level <= height {
                break;
            }
            (wet, ground) = (wet + share, ground + share * height);
            level = (depth + ground) / wet;
        }
        if wet > 0.0 { level } else { 0.0 }
    }

    pub fn level(&self, cell: usize, depth: f64) -> f64 {
        self.floor[cell] + self.depth_over_floor(cell, depth)
    }

    /// The shares of a cell's area that are in the model, and under water.
    pub fn shares(&self, cell: usize) -> (f64, f64) {
        let deepest = f64::from(self.deepest[cell]);
        let terraces = Octet::unpack(self.terraces(cell));
        let (all, wet) = terraces.fold((0.0, 0.0), |(all, wet), (height, share)| {
            (
                all + share,
                if height <= deepest { wet + share } else { wet },
            )
        });
        // Whole pixels, so that rain falls on the exact area.
        let pixels = (self.pixels_per_cell[0] * self.pixels_per_cell[1]) as f64;
        ((all * pixels).round() / pixels, wet)
    }

    pub(super) fn follow_water(
        &mut self,
        grid: &Grid,
        spans: &Spans,
        depth: &Plane<f64>,
        datum: &mut Plane<f64>,
    ) {
        let (tables, out) = (&*self, datum.out());
        grid.machine.sum_runs(spans, |run| {
            run.cells()
                .for_each(|cell| run.set(out, cell, tables.level(cell, depth[cell]) - depth[cell]));
            []
        });
        grid.exchange([&mut *datum], 2);
        let (floor, datum, depth) = (self.floor.view(), datum.view(), depth.view());
        let deepest = self.deepest.out();
        sweep!(grid.machine, spans, |tile| {
            let over_floor = tile.get_wide(datum) - tile.get_wide(floor) + tile.get_wide(depth);
            let over_floor = crate::lattice::narrow(over_floor);
            tile.set(
                deepest,
                over_floor.simd_gt(0.0).select(over_floor, tile.splat(0.0)),
            );
        });
        grid.exchange([&mut self.deepest], 2);
    }

    /// See [`super::TerrainView::storage`]. Here the lanes run over one cell's terraces.
    #[inline(always)]
    pub(super) fn storage<S: Simd>(&self, tile: Tile<S>, change: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let (mut added, mut wet) = ([0.0; LANES], [0.0; LANES]);
        for (lane, change) in change.to_array().into_iter().enumerate() {
            let (deepest, zero) = (self.deepest[tile.index + lane], tile.splat(0.0));
            let (mut volume, mut area) = (zero, zero);
            for octet in self.terraces(tile.index + lane) {
                let share = Lanes::load_array_ref(tile.simd, &octet.weights);
                let depth = deepest - Lanes::load_array_ref(tile.simd, &octet.heights);
                volume += share * (depth.min(0.0) + change).max(-depth.max(0.0));
                area += (-depth).simd_le(change).select(share, zero);
            }
            (added[lane], wet[lane]) = (volume.reduce_sum(), area.reduce_sum());
        }
        (added.simd_into(tile.simd), wet.simd_into(tile.simd))
    }
}

#[inline(always)]
fn entries<T>(list: &[T], slot: u32, each: usize) -> &[T] {
    let end = slot as usize * each;
    &list[end.saturating_sub(each)..end]
}
