//! The eddy viscosity of each cell.

use super::Mixing;
use crate::grid::{Axis, StepContext};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, Peak, hypot, or_zero};
use crate::model::{Closure, Model, Viscosity};

/// The automatic step keeps `ν Δt (1/Δx² + 1/Δy²)` of a stated viscosity to this.
const DIFFUSION_NUMBER: f64 = 3.2;
/// Prandtl's mixing length is von Kármán's constant times the depth. Eddies of more than this share
/// of a pixel are the grid's to resolve.
const KARMAN: f32 = 0.4;
const MIXING_PIXELS: f64 = 0.7;

#[derive(Clone, Copy)]
enum Law {
    Stated(Viscosity),
    /// `ν = ℓ² |vorticity|`: the eddies of a shear layer that are too small for the grid. It
    /// leaves bores and waves alone, and vanishes as the grid is refined. This is `ℓ` at most, m.
    ShearLayers(f32),
}

pub(crate) struct EddyViscosity {
    law: Law,
    /// The largest `ν (1/Δx² + 1/Δy²)`, 1/s.
    fastest: Peak,
}

impl EddyViscosity {
    pub fn new(model: &Model) -> Option<Self> {
        let pixel_size = model
            .layout
            .ground_spacing()
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        let law = match model.viscosity {
            Some(law) if law.constant > 0.0 || law.smagorinsky > 0.0 => Law::Stated(law),
            None if model.numerics.has(Closure::Mixing) => {
                Law::ShearLayers((MIXING_PIXELS * pixel_size) as f32)
            }
            _ => return None,
        };
        Some(Self {
            law,
            fastest: Peak::default(),
        })
    }

    /// The longest step that suits the last one's viscosity, s, and the cell that sets it.
    pub fn longest_step(&self) -> Option<Peak> {
        let value = DIFFUSION_NUMBER / self.fastest.value;
        matches!(self.law, Law::Stated(_)).then_some(Peak {
            value,
            ..self.fastest
        })
    }

    /// Writes each cell's `viscosity`, m²/s, for a `velocity` that is NaN at closed faces.
    pub fn measure<'a>(
        &mut self,
        context: StepContext<'a>,
        velocity: &[Plane<f32>; 2],
        viscosity: &'a mut Plane<f32>,
    ) -> Mixing<'a> {
        let (grid, axes, velocity) = (
            context.grid,
            context.grid.axes(),
            velocity.each_ref().map(Plane::view),
        );
        let (law, cell_area) = (self.law, grid.cell_area());
        let (depth, out) = (context.surface.depth.view(), viscosity.out());
        let per_area = axes[0].per_length.powi(2) + axes[1].per_length.powi(2);
        let totals: Totals<0, 1> = sweep!(grid.machine, context.spans, |tile, tally| {
            let (u_y, v_x) = (
                shear(*tile, axes[0], velocity[0]) * axes[1].per_length,
                shear(*tile, axes[1], velocity[1]) * axes[0].per_length,
            );
            let viscosity = match law {
                Law::ShearLayers(longest) => {
                    let length = (tile.get(depth) * KARMAN).min(longest);
                    length * length * (v_x - u_y).abs()
                }
                // Smagorinsky's (1963) `(C Δ)² √(2 u_x² + 2 v_y² + (u_y + v_x)²)`.
                Law::Stated(Viscosity {
                    constant,
                    smagorinsky,
                }) => {
                    let stretch = hypot(
                        stretch(*tile, axes[0], velocity[0]),
                        stretch(*tile, axes[1], velocity[1]),
                    );
                    let strain = hypot(stretch * std::f32::consts::SQRT_2, u_y + v_x);
                    strain.mul_add(
                        (smagorinsky * smagorinsky * cell_area) as f32,
                        constant as f32,
                    )
                }
            };
            tile.set(out, viscosity);
            tally.raise(0, tile, viscosity * per_area);
        });
        grid.exchange([&mut *viscosity], 2);
        self.fastest = totals.peaks[0];
        let is_stated = matches!(law, Law::Stated(_));
        Mixing::new(context, viscosity, is_stated.then_some(self.fastest.value))
    }
}

/// A component's derivative in its own direction at the cell's centre, 1/s.
#[inline(always)]
fn stretch<S: Simd>(cell: Cursor<S>, axis: Axis, velocity: View<'_, f32>) -> Lanes<S> {
    or_zero(cell.near(velocity, axis.along) - cell.get(velocity)) * axis.per_length
}

/// A component's change from row to row across its direction, m/s: the mean at the four corners.
#[inline(always)]
fn shear<S: Simd>(cell: Cursor<S>, axis: Axis, velocity: View<'_, f32>) -> Lanes<S> {
    let mut sum = cell.splat(0.0);
    for face in [cell, cell.shifted(axis.along)] {
        let own = face.get(velocity);
        sum += or_zero(face.near(velocity, axis.across) - own)
            + or_zero(own - face.near(velocity, -axis.across));
    }
    sum * 0.25
}
