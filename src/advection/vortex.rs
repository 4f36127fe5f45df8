//! The vortex force `u × ω`, with the vorticity `ω = ∂v/∂x − ∂u/∂y` at the corners of the cells.
//!
//! It acts square to the discharge, in Sadourny's (1975) form, and so does no work. At the steps of
//! a slanting wall `ω` is zero, which makes the wall slippery (Adcroft and Marshall 1998).

use super::kinetic::Faces;
use crate::grid::{Axis, FILM, StepContext, TerrainView};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, hypot, or_zero};

/// Of each cell's south-west corner.
#[derive(Clone, Copy)]
pub(super) struct Vorticity<'a> {
    /// 1/s.
    pub relative: View<'a, f32>,
    /// `ω / h`, 1/(m s).
    pub potential: View<'a, f32>,
}

/// What the vorticity is found from.
#[derive(Clone, Copy)]
pub(super) struct Curl<'a> {
    pub faces: Faces<'a>,
    pub axes: [Axis; 2],
    pub terrain: TerrainView<'a>,
    pub is_subgrid: bool,
}

impl Curl<'_> {
    /// The relative and the potential vorticity.
    ///
    /// The `h` of the latter is the corner's discharge over its mean velocity. With any other, the
    /// force would not balance `∇K` across a river's edge, and the level would step there.
    #[inline(always)]
    pub fn at<S: Simd>(self, corner: Cursor<S>) -> [Lanes<S>; 2] {
        let zero = corner.splat(0.0);
        let (mut shear, mut velocity, mut discharge) = ([zero; 2], [zero; 2], [zero; 2]);
        both_axes!(self.axes, |axis| {
            let (velocities, discharges) = (
                self.faces.velocity[axis.own],
                self.faces.discharge[axis.own],
            );
            let (lower, upper) = (
                corner.near(velocities, -axis.across),
                corner.get(velocities),
            );
            shear[axis.own] = or_zero(upper - lower) * self.axes[axis.other].per_length;
            velocity[axis.own] = or_zero(lower) + or_zero(upper);
            discharge[axis.own] = (corner.near(discharges, -axis.across) + corner.get(discharges))
                * (1.0 / axis.per_length);
        });
        let relative =
            (shear[1] - shear[0]) * (1.0 - self.terrain.stair_share(corner, self.axes[1].along));
        let relative = match self.is_subgrid {
            true => self.is_hemmed_in(corner).select(zero, relative),
            false => relative,
        };
        let per_depth =
            hypot(velocity[0], velocity[1]) / hypot(discharge[0], discharge[1]).max(1e-12);
        [relative, relative * per_depth]
    }

    /// Whether each of the corner's four cells has a closed face. They then hold a channel that is
    /// narrower than they are, in which their faces' velocities would show an eddy that is not there.
    #[inline(always)]
    fn is_hemmed_in<S: Simd>(self, corner: Cursor<S>) -> Mask<S> {
        let ([eastward, northward], stride) = (self.faces.velocity, self.axes[1].along);
        let mut all = corner.splat(0.0).simd_eq(0.0);
        for (column, row) in [(-1, -1), (0, -1), (-1, 0), (0, 0)] {
            let cell = corner.shifted(row * stride + column);
            all &= (cell.near(eastward, column + 1) + cell.near(northward, (row + 1) * stride))
                .is_nan();
        }
        all
    }
}

#[derive(Clone, Copy)]
pub(super) struct Force<'a> {
    vorticity: Vorticity<'a>,
    axes: [Axis; 2],
    velocity: [View<'a, f32>; 2],
    discharge: [View<'a, f32>; 2],
    depth: View<'a, f32>,
    damps: bool,
}

impl<'a> Force<'a> {
    pub fn new(context: StepContext<'a>, vorticity: Vorticity<'a>, damps: bool) -> Self {
        let [velocity, discharge] = [&context.flow.velocity, &context.flow.discharge]
            .map(|pair| pair.each_ref().map(Plane::view));
        Self {
            vorticity,
            axes: context.grid.axes(),
            velocity,
            discharge,
            depth: context.surface.depth.view(),
            damps,
        }
    }

    /// `v ω` at a west face and `−u ω` at a south face, m/s².
    #[inline(always)]
    pub fn at<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Lanes<S> {
        let (mut force, mut cross) = (face.splat(0.0), face.splat(0.0));
        let (discharge, velocity) = (self.discharge[axis.other], self.velocity[axis.other]);
        for corner in [face, face.shifted(axis.across)] {
            force += (corner.get(discharge) + corner.near(discharge, -axis.along))
                * corner.get(self.vorticity.potential);
            cross += (corner.get(velocity) + corner.near(velocity, -axis.along)) * 0.25;
        }
        force *= 0.25 / self.axes[axis.other].per_length;
        if self.damps {
            force += cross.abs() * self.upwind_bias(face, axis);
        }
        if axis.own == 0 { force } else { -force }
    }

    /// What taking `ω` from upwind, to third order, adds to the mean of the face's two corners:
    /// `δ³ω / 12`. It damps eddies too small for the grid. Each difference counts by the square of the
    /// least depth that it spans, so that a shallow bank does not hold back the deep water beside it.
    #[inline(always)]
    fn upwind_bias<S: Simd>(self, face: Cursor<S>, axis: Axis) -> Lanes<S> {
        let (mut least, mut rises) = ([face.splat(0.0); 5], [face.splat(0.0); 3]);
        for (row, least) in (-2..).zip(&mut least) {
            let beside = face.shifted(row * axis.across);
            *least = beside
                .get(self.depth)
                .min(beside.near(self.depth, -axis.along));
        }
        let depth = (face.near(self.depth, -axis.along) + face.get(self.depth)).max(FILM) * 0.5;
        for (row, rise) in rises.iter_mut().enumerate() {
            let (corner, vorticity) = (
                face.shifted((row as isize - 1) * axis.across),
                self.vorticity.relative,
            );
            let share = least[row].min(least[row + 1]).min(least[row + 2]) / depth;
            *rise = (corner.near(vorticity, axis.across) - corner.get(vorticity)) * (share * share);
        }
        (rises[0] + rises[2] - rises[1] * 2.0) * (1.0 / 12.0)
    }
}
