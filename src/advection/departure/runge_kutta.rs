//! Euler's and the classical Runge-Kutta method in equal partial steps, on bilinear velocities
//! (Martin and Gorelick 2005, eqs 12 to 16).

use super::{PathLines, Place};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, gather_runs};
use crate::model::Departure;

/// For each stage: how far along the last slope it samples, and its weight.
const EULER: &[(f32, f32)] = &[(0.0, 1.0)];
const RK4: &[(f32, f32)] = &[
    (0.0, 1.0 / 6.0),
    (0.5, 1.0 / 3.0),
    (0.5, 1.0 / 3.0),
    (1.0, 1.0 / 6.0),
];

#[inline(always)]
pub(super) fn trace<S: Simd>(
    paths: PathLines<'_>,
    at: Cursor<S>,
    start: Place<S>,
    wanted: Mask<S>,
) -> Place<S> {
    let stages = if paths.method == Departure::Euler {
        EULER
    } else {
        RK4
    };
    let (mut place, zero) = (start, at.splat(0.0));
    let mut length = wanted.select(at.splat(1.0 / paths.partial_steps as f32), zero);
    for _ in 0..paths.partial_steps {
        let (mut slope, mut shift) = ([zero; 2], [zero; 2]);
        for &(along, weight) in stages {
            let fraction = [
                slope[0].mul_add(along, place.fraction[0]),
                slope[1].mul_add(along, place.fraction[1]),
            ];
            for axis in 0..2 {
                slope[axis] = bilinear(paths, at, axis, Place { fraction, ..place }) * length;
                shift[axis] += slope[axis] * weight;
            }
        }
        for (axis, shift) in shift.into_iter().enumerate() {
            // A path stops at a closed face, and slides along it.
            let [lower, upper] = paths.faces(at, place.cell)[axis];
            let target = place.fraction[axis] + shift;
            let down = (target.simd_lt(0.0) & lower.simd_ne(0.0)).select(at.splat(1.0), zero);
            let up = (target.simd_gt(1.0) & upper.simd_ne(0.0)).select(at.splat(1.0), zero);
            place.cell[axis] += up - down;
            place.fraction[axis] = (target - (up - down)).max(0.0).min(1.0);
        }
        length = place.cell[1]
            .abs()
            .simd_lt(paths.reach)
            .select(length, zero);
    }
    place
}

/// One component of the backward velocity, in cells per step.
#[inline(always)]
fn bilinear<S: Simd>(
    paths: PathLines<'_>,
    at: Cursor<S>,
    axis: usize,
    place: Place<S>,
) -> Lanes<S> {
    let mut point = place.fraction;
    point[1 - axis] -= 0.5;
    let corner = [point[0].floor(), point[1].floor()];
    let (x, y) = (point[0] - corner[0], point[1] - corner[1]);
    let offset = paths.offset([place.cell[0] + corner[0], place.cell[1] + corner[1]]);
    let [south_west, south_east, ..] = gather_runs(paths.velocity[axis], at.index, offset);
    let [north_west, north_east, ..] =
        gather_runs(paths.velocity[axis], at.index, offset + paths.stride);
    let south = x.mul_add(south_east - south_west, south_west);
    let north = x.mul_add(north_east - north_west, north_west);
    y.mul_add(north - south, south) * paths.scale[axis]
}
