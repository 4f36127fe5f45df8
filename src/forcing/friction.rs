//! Manning friction, `drag · |U| · u`, taken at the new speed.

use crate::grid::Axis;
use crate::lattice::hypot;
use crate::lattice::prelude::*;

/// The velocity along each face: that of the four faces around it, weighted by their discharges up
/// to its own. So closed faces and films count for nothing, and a channel no more than its bank.
#[inline(always)]
pub(crate) fn cross_velocity<S: Simd>(
    tile: Tile<S>,
    axis: Axis,
    velocity: [View<'_, f32>; 2],
    discharge: [View<'_, f32>; 2],
) -> Lanes<S> {
    let (mut sum, mut weights) = (tile.splat(0.0), tile.splat(1e-25));
    let enough = tile.near(discharge[axis.own], 0).abs().max(1e-12);
    for offset in [0, -axis.along, axis.across, axis.across - axis.along] {
        let weight = tile.near(discharge[axis.other], offset).abs().min(enough);
        sum = weight.mul_add(tile.near(velocity[axis.other], offset), sum);
        weights += weight;
    }
    sum / weights
}

/// The new speed `|U|` in `u (1 + stiffness |U|) = driven`, and `u / driven`.
///
/// With the old speed in its place, thin sheets oscillate. The drive along the face is taken to
/// be that which held up the `old` velocity, given across and along the face.
#[inline(always)]
pub(crate) fn implicit_speed<S: Simd>(
    driven: Lanes<S>,
    stiffness: Lanes<S>,
    old: [Lanes<S>; 2],
) -> (Lanes<S>, Lanes<S>) {
    let [across, along] = old;
    let drive_along = along * stiffness.mul_add(hypot(across, along), 1.0);
    let drive = hypot(driven, drive_along);
    // The positive root of `|U| (1 + stiffness |U|) = drive`, over `drive`.
    let kept = 2.0 / ((stiffness * 4.0).mul_add(drive, 1.0).sqrt() + 1.0);
    (drive * kept, kept)
}
