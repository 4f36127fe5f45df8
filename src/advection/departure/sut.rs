//! Martin and Gorelick's (2005) semi-analytical upwind path line tracing, eqs 6 to 10.
//!
//! In each cell, each velocity component varies linearly between its two faces, and the path has a
//! closed form. It cannot leave by a closed face, whose velocity is zero.

use super::{PathLines, Place};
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

/// Follows `N` sets of paths at once. Each partial step is one long chain of dependent
/// instructions, and the processor overlaps those of different sets.
#[inline(always)]
pub(super) fn trace<S: Simd, const N: usize>(
    paths: PathLines<'_>,
    at: Cursor<S>,
    mut places: [Place<S>; N],
    wanted: [Mask<S>; N],
) -> ([Place<S>; N], usize) {
    let zero = at.splat(0.0);
    let mut remaining = [zero; N];
    for set in 0..N {
        remaining[set] = wanted[set].select(at.splat(1.0), zero);
    }
    for partial_step in 1..=paths.partial_steps {
        let (mut motions, mut furthest) = ([[Motion::new(zero, [zero; 2]); 2]; N], zero);
        for set in 0..N {
            let (faces, start) = (paths.faces(at, places[set].cell), places[set].fraction);
            let [x, y] = [
                Motion::new(start[0], faces[0]),
                Motion::new(start[1], faces[1]),
            ];
            furthest = furthest.max(x.speed.abs().max(y.speed.abs()) * remaining[set]);
            motions[set] = [x, y];
        }
        // Most paths end in the cell where they are, which takes no logarithm to find.
        if furthest.simd_lt(1.0).all_true() {
            let (mut ends, mut from_centre) = (places, zero);
            for set in 0..N {
                for (end, motion) in ends[set].fraction.iter_mut().zip(motions[set]) {
                    *end = motion.after(remaining[set]);
                    from_centre = from_centre.max((*end - 0.5).abs());
                }
            }
            if from_centre.simd_le(0.5).all_true() {
                return (ends, partial_step);
            }
        }
        let mut exits = [[zero; 2]; N];
        for set in 0..N {
            exits[set] = [
                motions[set][0].time_to_leave(),
                motions[set][1].time_to_leave(),
            ];
        }
        let mut longest = zero;
        for set in 0..N {
            let ([x, y], exits, cell) = (motions[set], exits[set], places[set].cell);
            let time = exits[0].min(exits[1]).min(remaining[set]);
            let moving = time.simd_lt(remaining[set]);
            let (columns, x) = x.advance(time, moving & exits[0].simd_le(time));
            let (rows, y) = y.advance(time, moving & exits[1].simd_lt(exits[0]));
            places[set] = Place {
                cell: [cell[0] + columns, cell[1] + rows],
                fraction: [x, y],
            };
            let in_reach = places[set].cell[1].abs().simd_lt(paths.reach);
            remaining[set] = in_reach.select(remaining[set] - time, zero);
            longest = longest.max(remaining[set]);
        }
        if longest.simd_gt(0.0).all_false() {
            return (places, partial_step);
        }
    }
    (places, paths.partial_steps)
}
