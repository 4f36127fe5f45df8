//! The force of an eddy viscosity, `(1/h) ∇·(h ν ∇u)`. Walls and shores are slippery.

use crate::grid::{Axis, FrictionView, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, or_zero};

#[derive(Clone, Copy)]
pub(crate) struct Mixing<'a> {
    /// Of a stated viscosity, the largest `ν (1/Δx² + 1/Δy²)`, 1/s. `None` for that of shear layers.
    pub stated: Option<f64>,
    viscosity: View<'a, f32>,
    depth: View<'a, f32>,
    friction: FrictionView<'a>,
    /// `1/Δx²` and `1/Δy²`.
    per_area: [f32; 2],
}

impl<'a> Mixing<'a> {
    /// `viscosity` is each cell's, m²/s.
    pub(super) fn new(
        context: StepContext<'a>,
        viscosity: &'a Plane<f32>,
        stated: Option<f64>,
    ) -> Self {
        Self {
            stated,
            viscosity: viscosity.view(),
            depth: context.surface.depth.view(),
            friction: context.flow.friction(),
            per_area: context.grid.axes().map(|axis| axis.per_length.powi(2)),
        }
    }

    /// m/s², on a `velocity` that is NaN at closed faces.
    #[inline(always)]
    pub fn force<S: Simd>(self, face: Cursor<S>, axis: Axis, velocity: View<'_, f32>) -> Lanes<S> {
        let mut force = face.splat(0.0);
        for (rate, offset) in self.rates(face, axis).into_iter().zip(axis.neighbours()) {
            force += rate * or_zero(face.near(velocity, offset) - face.get(velocity));
        }
        force
    }

    /// The same for the rotation alone, `−(1/h) ∇×(h ν ω)`, with the `vorticity` of each south-west
    /// corner. A viscosity that grows with the vorticity would otherwise make more of it wherever
    /// the flow converges, and spin up a whirlpool at every intake.
    #[inline(always)]
    pub fn force_on_rotation<S: Simd>(
        self,
        face: Cursor<S>,
        axis: Axis,
        vorticity: View<'_, f32>,
    ) -> Lanes<S> {
        let [_, _, lower, upper] = self.rates(face, axis);
        let rise = upper * face.near(vorticity, axis.across) - lower * face.get(vorticity);
        rise * (if axis.own == 0 { -1.0 } else { 1.0 } / self.per_area[axis.other].sqrt())
    }

    /// How fast a face's velocity follows that of each of its [`Axis::neighbours`], 1/s.
    #[inline(always)]
    pub fn rates<S: Simd>(self, face: Cursor<S>, axis: Axis) -> [Lanes<S>; 4] {
        let per_depth = 1.0 / pair(face, axis, self.depth).max(1e-12);
        let (behind, ahead) = (
            face.near(self.viscosity, -axis.along),
            face.get(self.viscosity),
        );
        let (along, across) = (self.per_area[axis.own], 0.25 * self.per_area[axis.other]);
        let mut rates = [
            behind * along,
            ahead * along,
            (behind + ahead + pair(face.shifted(-axis.across), axis, self.viscosity)) * across,
            (behind + ahead + pair(face.shifted(axis.across), axis, self.viscosity)) * across,
        ];
        for (rate, offset) in rates.iter_mut().zip(axis.neighbours()) {
            // The shallower of two faces is the depth over which they rub.
            let other = face.shifted(offset);
            let share = (pair(other, axis, self.depth) * per_depth).min(1.0);
            let is_open = self.friction.is_open(other, axis.own);
            *rate = is_open.select(*rate * share, face.splat(0.0));
        }
        rates
    }
}

/// The sum over the two cells of a face.
#[inline(always)]
fn pair<S: Simd>(face: Cursor<S>, axis: Axis, cells: View<'_, f32>) -> Lanes<S> {
    face.near(cells, -axis.along) + face.get(cells)
}
