//! The momentum equation of one face, at the levels that are guessed for the end of the step:
//!
//! `u = u_explicit − θ Δt [g (1 + e) ∂η/∂x + e (1 − θ)/θ g ∂η_old/∂x + (drag |U| + dilution) u]`
//!
//! `e` is the share by which the water deepens until mid-step. It counts only at a jump, where
//! momentum is conserved only if gravity pushes on that depth.

use crate::forcing::implicit_speed;
use crate::lattice::prelude::*;

/// What gravity does to a face's water.
#[derive(Clone, Copy)]
pub(super) struct Gravity<S: Simd> {
    /// The velocity that a metre of fall across the face adds, `θ Δt g / Δx`, 1/s.
    pub pull: Lanes<S>,
    /// `e`.
    pub extra_weight: Lanes<S>,
    /// The level ahead less the level behind, m, at the start of the step and at its end.
    pub old_rise: Lanes<S>,
    pub new_rise: Lanes<S>,
    /// `(1 − θ) / θ`.
    pub old_over_new: Lanes<S>,
}

impl<S: Simd> Gravity<S> {
    /// The velocity that the face would reach without friction, m/s.
    #[inline(always)]
    pub fn drive(self, explicit: Lanes<S>) -> Lanes<S> {
        // The extra weight acts for the whole step. The old rise's plain share is in `explicit`.
        let whole_step_rise = self.old_rise.mul_add(self.old_over_new, self.new_rise);
        let rise = self.extra_weight.mul_add(whole_step_rise, self.new_rise);
        self.pull.mul_add(-rise, explicit)
    }

    /// How much that gains for each metre by which the level behind the face does, 1/s.
    #[inline(always)]
    pub fn drive_per_fall(self) -> Lanes<S> {
        self.pull.mul_add(self.extra_weight, self.pull)
    }
}

/// What slows a face's water.
#[derive(Clone, Copy)]
pub(super) struct Resistance<S: Simd> {
    /// The new velocity over the driven one: `1 / (1 + θ Δt rate)`.
    pub kept: Lanes<S>,
    /// 1/s.
    pub rate: Lanes<S>,
    /// `θ Δt`, s.
    new_time: Lanes<S>,
}

impl<S: Simd> Resistance<S> {
    /// `rate = drag |U| + dilution`, at the new speed. The `old` velocity is across and along the face.
    #[inline(always)]
    pub fn new(
        driven: Lanes<S>,
        new_time: Lanes<S>,
        drag: Lanes<S>,
        dilution: Lanes<S>,
        old: [Lanes<S>; 2],
    ) -> Self {
        let kept_by_dilution = 1.0 / new_time.mul_add(dilution, 1.0);
        let stiffness = new_time * drag * kept_by_dilution;
        let (speed, kept_by_friction) = implicit_speed(driven * kept_by_dilution, stiffness, old);
        Self {
            kept: kept_by_dilution * kept_by_friction,
            rate: drag.mul_add(speed, dilution),
            new_time,
        }
    }

    /// Holds the `discharge` down to `critical`, both m²/s. The fall beyond that which gives critical
    /// flow drives nothing, and is taken up as more drag.
    #[inline(always)]
    pub fn choke(&mut self, discharge: Lanes<S>, critical: Lanes<S>) {
        let is_choked = discharge.simd_gt(critical);
        if is_choked.any_true() {
            let whole = Lanes::splat(discharge.simd, 1.0);
            let throttle = is_choked.select((critical / discharge).max(1e-6), whole);
            self.rate += (1.0 / throttle - 1.0) / (self.kept * self.new_time);
            self.kept *= throttle;
        }
    }
}
