//! Martin and Gorelick's (2005) semi-analytical upwind path line tracing, eqs 6 to 10.
//!
//! In each cell, each velocity component varies linearly between its two faces, and the path has a
//! closed form. It cannot leave by a closed face, whose velocity is zero.

use super::{Place, Tracer};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, relative_exp, relative_log};

/// The motion along one axis within a cell. Time is in steps and distance in cells.
#[derive(Clone, Copy)]
struct Motion<S: Simd> {
    start: Lanes<S>,
    speed: Lanes<S>,
    faces: [Lanes<S>; 2],
}

impl<S: Simd> Motion<S> {
    #[inline(always)]
    fn new(start: Lanes<S>, faces: [Lanes<S>; 2]) -> Self {
        Self {
            start,
            speed: faces[1].mul_add(start, faces[0] * (1.0 - start)),
            faces,
        }
    }

    /// Written so that it holds where the gradient vanishes.
    #[inline(always)]
    fn after(self, time: Lanes<S>) -> Lanes<S> {
        (self.speed * time).mul_add(
            relative_exp((self.faces[1] - self.faces[0]) * time),
            self.start,
        )
    }

    /// Infinite where the path stagnates before the face, or runs along it.
    #[inline(always)]
    fn time_to_leave(self) -> Lanes<S> {
        let upward = self.speed.simd_gt(0.0);
        let exit_speed = upward.select(self.faces[1], self.faces[0]);
        let leaves = (exit_speed * self.speed).simd_gt(1e-24);
        let (pace, distance) = (
            1.0 / self.speed,
            upward.select(1.0 - self.start, -self.start),
        );
        let time = distance * pace * relative_log(exit_speed * pace);
        leaves.select(time, Lanes::splat(time.simd, f32::INFINITY))
    }

    /// The change of cell, and the place in the cell, after `time`.
    #[inline(always)]
    fn advance(self, time: Lanes<S>, leaves: Mask<S>) -> (Lanes<S>, Lanes<S>) {
        let direction = Lanes::splat(time.simd, 1.0).copysign(self.speed);
        let within = self.after(time).max(0.0).min(1.0);
        (
            leaves.select(direction, Lanes::splat(time.simd, 0.0)),
            leaves.select(direction.mul_add(-0.5, 0.5), within),
        )
    }
}

#[inline(always)]
pub(super) fn trace<S: Simd>(
    tracer: Tracer<'_>,
    at: Cursor<S>,
    start: Place<S>,
    wanted: Mask<S>,
) -> (Place<S>, usize) {
    let (mut place, mut remaining) = (start, wanted.select(at.splat(1.0), at.splat(0.0)));
    for partial_step in 1..=tracer.partial_steps {
        let faces = tracer.faces(at, place.cell);
        let (x, y) = (
            Motion::new(place.fraction[0], faces[0]),
            Motion::new(place.fraction[1], faces[1]),
        );
        // Most paths end in the cell where they are, which takes no logarithm to find.
        if (x.speed.abs().max(y.speed.abs()) * remaining)
            .simd_lt(1.0)
            .all_true()
        {
            let fraction = [x.after(remaining), y.after(remaining)];
            if (fraction[0] - 0.5)
                .abs()
                .max((fraction[1] - 0.5).abs())
                .simd_le(0.5)
                .all_true()
            {
                return (Place { fraction, ..place }, partial_step);
            }
        }
        let exits = [x.time_to_leave(), y.time_to_leave()];
        let time = exits[0].min(exits[1]).min(remaining);
        let moving = time.simd_lt(remaining);
        let (columns, x) = x.advance(time, moving & exits[0].simd_le(time));
        let (rows, y) = y.advance(time, moving & exits[1].simd_lt(exits[0]));
        place = Place {
            cell: [place.cell[0] + columns, place.cell[1] + rows],
            fraction: [x, y],
        };
        remaining = place.cell[1]
            .abs()
            .simd_lt(tracer.reach)
            .select(remaining - time, at.splat(0.0));
        if remaining.simd_gt(0.0).all_false() {
            return (place, partial_step);
        }
    }
    (place, tracer.partial_steps)
}
