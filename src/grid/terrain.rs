//! The ground, seen only as the volume of a cell at a level and the area and drag of a face.
//! Flat cells and subgrid tables are two ways to answer.

use super::sill::over_sill;
use super::{Axis, FILM, Face, G, Grid, Profile, Tables};
use crate::lattice::prelude::*;
use crate::lattice::{Spans, inverse_cbrt, minmod, narrow};

/// A cell's depth has the mean of the slopes on its two sides, up to this multiple of the gentler.
const STEEPEST: f32 = 1.5;

pub(crate) struct Terrain {
    /// The level less the mean depth, m: a flat cell's bed. NaN outside the model.
    pub datum: Plane<f64>,
    /// How far the bed steps up across each face, beyond the slope of its cells, m. NaN at a wall.
    pub step: [Plane<f32>; 2],
    /// `g n²` of each flat cell.
    pub roughness: Plane<f32>,
    pub tables: Option<Tables>,
}

impl Terrain {
    pub(super) fn outside(grid: &Grid) -> Self {
        Self {
            datum: Plane::filled(grid.shape, f64::NAN),
            step: [0, 1].map(|_| Plane::filled(grid.shape, f32::NAN)),
            roughness: Plane::zeros(grid.shape),
            tables: None,
        }
    }

    /// Gives each cell the gentler of the slopes to its neighbours, and each face what is left of
    /// the difference in height. A smooth hillside then has no steps, and a crest keeps its height.
    pub(super) fn find_steps(&mut self, grid: &Grid) {
        for row in grid.shape.owned_rows() {
            for cell in grid.shape.index(0, row)..grid.shape.index(grid.layout.columns, row) {
                for axis in grid.axes() {
                    let bed =
                        |cells: isize| self.datum[cell.wrapping_add_signed(cells * axis.along)];
                    let rise = bed(0) - bed(-1);
                    let slopes = gentler(bed(-1) - bed(-2), rise) + gentler(rise, bed(1) - bed(0));
                    self.step[axis.own][cell] = (rise - 0.5 * slopes) as f32;
                }
            }
        }
    }

    pub fn is_inside(&self, cell: usize) -> bool {
        !self.datum[cell].is_nan()
    }

    /// Closes a face to the flow, for a structure to take over.
    pub fn build_wall(&mut self, grid: &Grid, face: Face) {
        if let Some(index) = grid.held(face.cell) {
            self.step[face.axis][index] = f32::NAN;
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
        over_sill && !self.step[axis][face].is_nan()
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
            step: self.step.each_ref().map(Plane::view),
            roughness: self.roughness.view(),
            depth: depth.view(),
            deepest: self.tables.as_ref().map_or(depth, Tables::deepest).view(),
            tables: self.tables.as_ref(),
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

/// The water on a face.
pub(crate) struct Section<S: Simd> {
    /// Its area over the face's width, m; zero at a closed face.
    pub depth: Lanes<S>,
    /// Friction is `drag · |U| · u`.
    pub drag: Lanes<S>,
}

/// The terrain as a kernel sees it.
#[derive(Clone, Copy)]
pub(crate) struct TerrainView<'a> {
    datum: View<'a, f64>,
    pub step: [View<'a, f32>; 2],
    roughness: View<'a, f32>,
    depth: View<'a, f32>,
    /// The depth over each cell's lowest ground at the start of the step, m.
    pub deepest: View<'a, f32>,
    tables: Option<&'a Tables>,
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

    /// The water on each face, taken from upwind.
    ///
    /// `deepest` is the depth over each cell's lowest ground at the time wanted. With `sloping`
    /// at 1 the water slopes towards the face and draws down over a sill; at 0 it does neither.
    #[inline(always)]
    pub fn section<S: Simd>(
        self,
        (tile, axis): (Tile<S>, Axis),
        forward: Mask<S>,
        (deepest, rise): (View<'_, f32>, View<'_, f32>),
        sloping: f32,
    ) -> Section<S> {
        let (behind, ahead) = (tile.near(deepest, -axis.along), tile.get(deepest));
        let (upwind, step) = (forward.select(behind, ahead), tile.get(self.step[axis.own]));
        let fall = forward.select(-tile.near(rise, 0), tile.near(rise, 0)) * sloping;
        let Section { depth, drag } = if let Some(tables) = self.tables {
            let beyond = forward.select(tile.near(rise, -axis.along), tile.near(rise, axis.along));
            let tilt = minmod(beyond, tile.near(rise, 0)) * (0.5 * sloping);
            // The cell's volume follows the square of its depth where that matters: in a wedge.
            let at_start = forward.select(
                tile.near(self.deepest, -axis.along),
                tile.near(self.deepest, 0),
            );
            let growth = (upwind / at_start.max(FILM)).min(2.0);
            let mean_depth = forward
                .select(tile.near(self.depth, -axis.along), tile.near(self.depth, 0))
                * growth
                * growth;
            tables.section(
                (tile, axis),
                forward,
                [upwind, mean_depth],
                [forward.select(tilt, -tilt), fall],
            )
        } else {
            let beyond = forward.select(
                tile.near(deepest, -2 * axis.along),
                tile.near(deepest, axis.along),
            );
            let sides = [upwind - beyond, forward.select(ahead, behind) - upwind];
            let slope = minmod(
                minmod(sides[0], sides[1]) * STEEPEST,
                (sides[0] + sides[1]) * 0.5,
            );
            let sill = forward.select(step, -step).max(0.0);
            let (depth, choking) = over_sill(
                slope.mul_add(0.5 * sloping, upwind) - sill,
                sill,
                upwind,
                fall,
            );
            let root = inverse_cbrt(depth.max(FILM));
            let roughness =
                (tile.near(self.roughness, -axis.along) + tile.get(self.roughness)) * 0.5;
            Section {
                depth,
                drag: roughness.mul_add((root * root) * (root * root), choking * axis.per_length),
            }
        };
        let open = depth.simd_gt(FILM) & !step.is_nan();
        Section {
            depth: open.select(depth, tile.splat(0.0)),
            drag: open.select(drag, tile.splat(0.0)),
        }
    }
}
