//! Stelling and Duinmeijer's (2003) upwind advection, which conserves momentum:
//!
//! `Δu = −Δt [δ(q̄ u*) − u δq̄] / (h̄ Δx)`
//!
//! `q̄` averages the discharges of the last step, the very ones that produced the depths `h̄`.

use crate::grid::{Axis, FILM, Scene};
use crate::lattice::minmod;
use crate::lattice::prelude::*;

/// The flow Courant number up to which the form is explicit.
const EXPLICIT_COURANT: f32 = 0.8;
/// A face is a narrow opening if the cell that feeds it is this many times as deep.
const NARROW: f32 = 1.5;

#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    step: f32,

    depth: View<'a, f32>,
    velocity: [View<'a, f32>; 2],
    discharge: [View<'a, f32>; 2],
    /// NaN where a face is closed.
    carried: [View<'a, f32>; 2],
    /// Each cell's eddy viscosity, and what turns it into a share of the velocity per step.
    viscosity: Option<(View<'a, f32>, f32)>,
}

impl<'a> Form<'a> {
    pub fn new(
        scene: Scene<'a>,
        carried: &'a [Plane<f32>; 2],
        viscosity: Option<&'a Plane<f32>>,
    ) -> Self {
        let [velocity, discharge, carried] = [&scene.flow.velocity, &scene.flow.discharge, carried]
            .map(|pair| pair.each_ref().map(Plane::view));
        let (step, depth) = (scene.step.length as f32, scene.surface.depth.view());
        let per_area: f32 = scene
            .grid
            .axes()
            .iter()
            .map(|axis| axis.per_length.powi(2))
            .sum();
        let viscosity = viscosity.map(|viscosity| (viscosity.view(), step * per_area));
        Self {
            step,
            depth,
            velocity,
            discharge,
            carried,
            viscosity,
        }
    }

    /// The change of velocity, and the inertia to add to the face's whole momentum equation.
    ///
    /// That inertia is the diagonal of an implicit upwind scheme. It keeps the form stable at any
    /// Courant number, so that a few fast faces need not set the step, and steady flow is the same
    /// with it as without.
    #[inline(always)]
    pub fn advect<S: Simd>(self, tile: Tile<S>, axis: Axis) -> (Lanes<S>, Lanes<S>) {
        let mean_depth = (tile.near(self.depth, -axis.along) + tile.get(self.depth)).max(1e-12);
        let scale = self.step / mean_depth;
        let (along, across) = (self.discharge[axis.own], self.discharge[axis.other]);
        // The Courant numbers on the sides of the box between the two cells' centres.
        let back = (tile.near(along, -axis.along) + tile.get(along)) * scale;
        let front = (tile.get(along) + tile.near(along, axis.along)) * scale;
        let right = (tile.near(across, -axis.along) + tile.get(across)) * scale;
        let left =
            (tile.near(across, axis.across - axis.along) + tile.near(across, axis.across)) * scale;

        // Where the flow speeds up it loses no energy. Conserving momentum there would add some.
        let (velocity, carried) = (self.velocity[axis.own], self.carried[axis.own]);
        let own = tile.get(velocity);
        let approach = self.approach(tile, axis);
        let [behind, ahead] = [
            tile.near(carried, -axis.along)
                .is_nan()
                .select(own.min(approach), tile.near(velocity, -axis.along)),
            tile.near(carried, axis.along)
                .is_nan()
                .select(own.max(-approach), tile.near(velocity, axis.along)),
        ];
        let half = 0.5 * self.step * axis.per_length;
        let back = own
            .simd_gt(behind.max(0.0))
            .select(back.max((behind + own) * half), back);
        let front = own
            .simd_lt(ahead.min(0.0))
            .select(front.min((own + ahead) * half), front);

        let inflow = (back.max(0.0) - front.min(0.0)) + (right.max(0.0) - left.min(0.0));
        let courant = tile.get(self.velocity[axis.own]).abs() * (self.step * axis.per_length);
        // The viscosity draws on the same velocity, and together they must not overdraw it.
        let mut drawn = inflow;
        if let Some((viscosity, scale)) = self.viscosity {
            drawn += ((tile.near(viscosity, -axis.along) + tile.get(viscosity)) * scale).min(1.0);
        }
        let added_inertia = ((drawn - 1.0) * 1.25)
            .max(courant.mul_add(1.0 / EXPLICIT_COURANT, -1.0))
            .max(0.0);
        let sharpness = (1.0 - inflow.max(courant)).max(0.0) * 0.5;
        let zero = tile.splat(0.0);
        let sideways = [
            tile.near(carried, -axis.across)
                .is_nan()
                .select(zero, own - tile.near(velocity, -axis.across)),
            tile.near(carried, axis.across)
                .is_nan()
                .select(zero, tile.near(velocity, axis.across) - own),
        ];
        let change = self.gain(
            (tile, axis.own, axis.along),
            [own - behind, ahead - own],
            [back, front],
            sharpness,
        ) + self.gain(
            (tile, axis.own, axis.across),
            sideways,
            [right, left],
            sharpness,
        );
        (change, added_inertia)
    }

    /// From 0 where a face is a third as deep as the cell that feeds it, to 1 at a sixth. Paths
    /// would miss the acceleration into such an opening.
    #[inline(always)]
    pub fn narrowness<S: Simd>(self, tile: Tile<S>, axis: Axis) -> Lanes<S> {
        let speed = tile.near(self.velocity[axis.own], 0).abs();
        let narrowness = (self.approach(tile, axis) / speed.max(1e-9)).mul_add(-4.0, 2.0);
        narrowness.min(speed * 1e3).min(1.0)
    }

    /// A bound on the speed in the cell that feeds a face. Behind a bank's stair step the water
    /// is as fast as at the face, but in a pool behind a narrow opening it is nearly at rest.
    #[inline(always)]
    fn approach<S: Simd>(self, tile: Tile<S>, axis: Axis) -> Lanes<S> {
        let discharge = tile.near(self.discharge[axis.own], 0);
        let depth = discharge
            .simd_gt(0.0)
            .select(tile.near(self.depth, -axis.along), tile.near(self.depth, 0));
        discharge.abs() * (NARROW / axis.per_length) / depth.max(FILM)
    }

    /// What the `flows` through two opposite sides do to the velocity between them, which differs
    /// by `inner` from its neighbours. A closed face has no velocity to differ by.
    #[inline(always)]
    fn gain<S: Simd>(
        self,
        (tile, own, offset): (Tile<S>, usize, isize),
        inner: [Lanes<S>; 2],
        flows: [Lanes<S>; 2],
        sharpness: Lanes<S>,
    ) -> Lanes<S> {
        let (velocity, carried, zero) = (self.velocity[own], self.carried[own], tile.splat(0.0));
        let (before, after) = (tile.shifted(-offset), tile.shifted(offset));
        let outer = [
            (before.get(carried) + before.near(carried, -offset))
                .is_nan()
                .select(zero, before.get(velocity) - before.near(velocity, -offset)),
            (after.get(carried) + after.near(carried, offset))
                .is_nan()
                .select(zero, after.near(velocity, offset) - after.get(velocity)),
        ];
        let own_slope = minmod(inner[0], inner[1]) * sharpness;
        // `u* − u` on each side.
        let entering = flows[0].simd_gt(0.0).select(
            minmod(outer[0], inner[0]).mul_add(sharpness, -inner[0]),
            -own_slope,
        );
        let leaving = flows[1].simd_gt(0.0).select(
            own_slope,
            minmod(inner[1], outer[1]).mul_add(-sharpness, inner[1]),
        );
        flows[0].mul_add(entering, -flows[1] * leaving)
    }
}
