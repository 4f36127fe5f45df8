//! Flow out of a pool over a sill that is too narrow for the grid to resolve.
//!
//! With the upwind depth and the whole fall to the far side, a levee would pass up to 2.6 times
//! what a broad crest does. So the depth on the sill is the tailwater's, or critical if that is
//! lower, and the fall below critical depth drives nothing.

use crate::lattice::prelude::*;

/// The depth on a sill, and the drag times the cell size that takes up the idle fall.
///
/// `head` is the upwind level over the sill, `pool` the upwind cell's depth and `fall` the drop of
/// the level across the face. The sill counts from a quarter of the pool's depth, and fully from
/// a half.
#[inline(always)]
pub(super) fn over_sill<S: Simd>(
    head: Lanes<S>,
    sill: Lanes<S>,
    pool: Lanes<S>,
    fall: Lanes<S>,
) -> (Lanes<S>, Lanes<S>) {
    let is_sill = (sill * 4.0).simd_gt(pool) & head.simd_gt(0.0);
    if is_sill.all_false() {
        return (head, Lanes::splat(head.simd, 0.0));
    }
    let weight = is_sill.select(
        (sill * 4.0 / pool - 1.0).min(1.0),
        Lanes::splat(head.simd, 0.0),
    );
    let drawdown = fall.max(0.0).min(head * (1.0 / 3.0));
    let idle = (fall / head.max(1e-9)).mul_add(1.5, -0.5).max(0.0);
    (weight.mul_add(-drawdown, head), weight * idle)
}
