//! The ground, seen only as the volume of a cell at a level and the area and drag of a face.
//! Flat cells and subgrid tables are two ways to answer.

use super::corners::{Corners, CornersView};
use super::{Axis, FILM, Face, G, Grid, Profile, Tables};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, Spans, narrow};
use crate::model::{Closure, Numerics};

pub(crate) struct Terrain {
    /// The level less the mean depth, m: a flat cell's bed. NaN outside the model.
    pub datum: Plane<f64>,
    /// How far a flat cell's bed rises across each face, m. NaN at a wall, also between subgrid cells.
    pub bed_rise: [Plane<f32>; 2],
    /// `g n²` of each flat cell.
    pub roughness: Plane<f32>,
    pub tables: Option<Tables>,
    corners: Corners,
}

impl Terrain {
    pub(super) fn outside(grid: &Grid) -> Self {
        Self {
            datum: Plane::filled(grid.shape, f64::NAN),
            bed_rise: [0, 1].map(|_| Plane::filled(grid.shape, f32::NAN)),
            roughness: Plane::zeros(grid.shape),
            tables: None,
            corners: Corners::none(grid),
        }
    }

    pub(super) fn find_bed_rises(&mut self, grid: &Grid) {
        for row in super::load::rows_in_reach(grid) {
            for cell in grid.shape.index(0, row)..grid.shape.index(grid.layout.columns, row) {
                for axis in grid.axes() {
                    let bed =
                        |cells: isize| self.datum[cell.wrapping_add_signed(cells * axis.along)];
                    self.bed_rise[axis.own][cell] = (bed(0) - bed(-1)) as f32;
                }
            }
        }
    }

    /// Notes the stairs and the sharp corners. A subgrid cell counts by its lowest ground.
    pub(super) fn find_corners(&mut self, grid: &Grid) {
        let ground = self.tables.as_ref().map_or(&self.datum, Tables::floor);
        self.corners.find(grid, ground);
    }

    pub fn is_inside(&self, cell: usize) -> bool {
        !self.datum[cell].is_nan()
    }

    /// Closes a face to the flow, for a structure to take over.
    pub fn build_wall(&mut self, grid: &Grid, face: Face) {
        if let Some(index) = grid.held(face.cell) {
            self.bed_rise[face.axis][index] = f32::NAN;
        }
    }

    /// The level of a cell's water, or of its lowest ground if it has none.
    pub fn level(&self, cell: usize, depth: f64) -> f64 {
        match &self.tables {
            Some(tables) => tables.level(cell, depth),
            None => self.datum[cell] + depth,
        }
    }

    /// The share of a cell's area that is in the model, and the share that is under water.
    #[inline]
    pub fn shares(&self, cell: usize) -> (f64, f64) {
        match &self.tables {
            Some(tables) => tables.shares(cell),
            None if self.is_inside(cell) => (1.0, 1.0),
            None => (0.0, 0.0),
        }
    }

    /// Whether water that stands at `level` on both sides of a face is one body.
    pub fn is_submerged(&self, axis: usize, face: usize, level: f64) -> bool {
        let over_sill = self
            .tables
            .as_ref()
            .is_none_or(|tables| tables.sill(axis, face) < level);
        over_sill && !self.bed_rise[axis][face].is_nan()
    }

    /// The ground along a face on the model's rim, and how far it falls from the centre of the
    /// `inner` cell to the face. `inward` is the offset of the next cell in.
    pub fn rim(&self, axis: usize, face: usize, inner: usize, inward: isize) -> (Profile, f64) {
        if let Some(tables) = &self.tables {
            return (tables.profile(axis, face), 0.0);
        }
        let bed = |cells: isize| self.datum[inner.wrapping_add_signed(cells * inward)];
        let manning = f64::from(self.roughness[inner] / G).sqrt();
        let profile = Profile {
            strips: vec![(bed(0), manning)],
            share: 1.0,
        };
        (profile, 0.5 * gentler(bed(1) - bed(0), bed(2) - bed(1)))
    }

    /// Keeps `datum + depth` equal to the level where the two do not rise together.
    pub(super) fn follow_water(&mut self, grid: &Grid, spans: &Spans, depth: &Plane<f64>) {
        if let Some(tables) = &mut self.tables {
            tables.follow_water(grid, spans, depth, &mut self.datum);
        }
    }

    /// `depth` is the mean depth at the start of the step.
    pub fn view<'a>(&'a self, depth: &'a Plane<f32>) -> TerrainView<'a> {
        TerrainView {
            datum: self.datum.view(),
            bed_rise: self.bed_rise.each_ref().map(Plane::view),
            roughness: self.roughness.view(),
            depth: depth.view(),
            deepest: self.tables.as_ref().map_or(depth, Tables::deepest).view(),
            tables: self.tables.as_ref(),
            corners: self.corners.view(),
            slopes: 1.0,
            stairs: 1.0,
            sheets: 1.0,
        }
    }
}

/// The slope nearer to level, or none where they disagree or one is unknown.
pub(super) fn gentler(a: f64, b: f64) -> f64 {
    if a * b > 0.0 {
        a.abs().min(b.abs()).copysign(a)
    } else {
        0.0
    }
}

/// The terrain as a kernel sees it.
#[derive(Clone, Copy)]
pub(crate) struct TerrainView<'a> {
    datum: View<'a, f64>,
    pub bed_rise: [View<'a, f32>; 2],
    pub(super) roughness: View<'a, f32>,
    pub(super) depth: View<'a, f32>,
    /// The depth over each cell's lowest ground at the start of the step, m.
    pub deepest: View<'a, f32>,
    pub(super) tables: Option<&'a Tables>,
    pub(super) corners: CornersView<'a>,
    /// 1 where the closures `slopes`, `stairs` and `sheets` are on, else 0.
    pub(super) slopes: f32,
    pub(super) stairs: f32,
    pub(super) sheets: f32,
}

impl TerrainView<'_> {
    #[inline(always)]
    pub fn is_inside<S: Simd>(self, tile: Tile<S>) -> Mask<S> {
        !narrow(tile.get_wide(self.datum)).is_nan()
    }

    /// The mean depth that a change of level adds, and the share of the cell that is then wet.
    #[inline(always)]
    pub fn storage<S: Simd>(self, tile: Tile<S>, change: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        if let Some(tables) = self.tables {
            return tables.storage(tile, change);
        }
        let empty = -tile.get(self.deepest);
        (
            change.max(empty),
            change
                .simd_ge(empty)
                .select(tile.splat(1.0), tile.splat(0.0)),
        )
    }

    /// The same, with the closures that the `numerics` have.
    pub fn with(self, numerics: Numerics) -> Self {
        let share = |closure| f32::from(numerics.has(closure));
        Self {
            slopes: share(Closure::Slopes),
            stairs: share(Closure::Stairs),
            sheets: share(Closure::Sheets),
            ..self
        }
    }

    /// From 0 to 1 at each south-west corner: how far it is a step of a straight wall or bank that
    /// stands out of the water. One that is half drowned or more is just part of the bed.
    #[inline(always)]
    pub fn stair_share<S: Simd>(self, corner: Cursor<S>, stride: isize) -> Lanes<S> {
        let north = corner.get(self.deepest).max(corner.near(self.deepest, -1));
        let south = corner
            .near(self.deepest, -stride)
            .max(corner.near(self.deepest, -stride - 1));
        (self.corners.stair(corner) / north.max(south).max(FILM))
            .mul_add(2.0, -1.0)
            .max(0.0)
            .min(self.stairs)
    }

    /// The height of the upright stair beside each flat cell's face, m; zero if it has none.
    #[inline(always)]
    pub fn stair_height<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Lanes<S> {
        self.corners.ledge(face, axis).height * self.stairs
    }

    /// The height of the higher sharp corner at the ends of each face, m; zero or less if it has none.
    #[inline(always)]
    pub fn sharp_height<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Lanes<S> {
        self.corners
            .sharp(face)
            .max(self.corners.sharp(face.shifted(axis.across)))
    }
}
