//! Eddy viscosity, `(1/h) ∇·(h ν ∇u)`, in explicit sub-steps. Walls and shores are slippery.

use crate::grid::{Axis, Grid, Scene};
use crate::lattice::prelude::*;
use crate::lattice::{Cursor, Peak, Spans, hypot, or_zero};
use crate::model::{Advection, Model, Viscosity};

/// The largest `ν Δt (1/Δx² + 1/Δy²)` of a sub-step; the limit of stability is a half.
const DIFFUSION_NUMBER: f64 = 0.4;
/// The automatic step keeps a stated viscosity to this many sub-steps.
const STATED_SUB_STEPS: f64 = 16.0;
/// The shear layers' mixing is capped at what this many can do, so it never sets the step.
const MIXING_SUB_STEPS: f64 = 4.0;
/// The mixing length, as a share of the pixel size and as a multiple of the depth.
const MIXING_PIXELS: f64 = 0.7;
const MIXING_DEPTHS: f32 = 4.0;

#[derive(Clone, Copy)]
enum Law {
    Stated(Viscosity),
    /// `ν = ℓ² |vorticity|`: the eddies of a shear layer that are too small for the grid. It
    /// leaves bores and waves alone, and vanishes as the grid is refined. This is `ℓ` at most, m.
    ShearLayers(f32),
}

pub(crate) struct EddyViscosity {
    law: Law,
    /// Takes turns with each plane of velocities, and so is NaN beyond the wet set as they are.
    spare: Plane<f32>,
    /// The largest `ν (1/Δx² + 1/Δy²)`, 1/s.
    fastest: Peak,
}

impl EddyViscosity {
    pub fn new(grid: &Grid, model: &Model) -> Option<Self> {
        let pixel_size = model
            .layout
            .ground_spacing()
            .into_iter()
            .fold(f64::INFINITY, f64::min);
        let law = match model.viscosity {
            Some(law) if law.constant > 0.0 || law.smagorinsky > 0.0 => Law::Stated(law),
            None if model.numerics.advection == Advection::Hybrid => {
                Law::ShearLayers((MIXING_PIXELS * pixel_size) as f32)
            }
            _ => return None,
        };
        Some(Self {
            law,

            spare: Plane::filled(grid.shape, f32::NAN),
            fastest: Peak::default(),
        })
    }

    pub fn clear(&mut self, spans: &Spans) {
        spans.fill(&mut self.spare, f32::NAN);
    }

    /// The longest step that suits the last one's viscosity, s, and the cell that sets it.
    pub fn longest_step(&self) -> Option<Peak> {
        let value = STATED_SUB_STEPS * DIFFUSION_NUMBER / self.fastest.value;
        matches!(self.law, Law::Stated(_)).then_some(Peak {
            value,
            ..self.fastest
        })
    }

    /// Smooths the carried velocities, which are NaN at closed faces. The old forces that they
    /// include centre the smoothing in time. Leaves each cell's `viscosity`, m²/s, in a borrowed plane.
    pub fn diffuse(
        &mut self,
        scene: Scene<'_>,
        velocity: &mut [Plane<f32>; 2],
        viscosity: &mut Plane<f32>,
    ) {
        let grid = scene.grid;
        grid.exchange(&mut *velocity, 2);
        self.measure(scene, velocity, viscosity);
        let count = (self.fastest.value * scene.step.length / DIFFUSION_NUMBER - 1e-3).ceil();
        let (length, depth, viscosity) = (
            (scene.step.length / count) as f32,
            scene.surface.depth.view(),
            viscosity.view(),
        );
        for (axis, velocity) in grid.axes().into_iter().zip(velocity) {
            let [along_rate, across_rate] = [axis.own, axis.other]
                .map(|toward| length * grid.axes()[toward].per_length.powi(2));
            for _ in 0..count as usize {
                let (old, new) = (velocity.view(), self.spare.out());
                sweep!(grid.machine, scene.spans, |tile| {
                    let (own, own_depth) = (tile.get(old), pair(*tile, axis, depth));
                    let (behind, ahead) = (tile.near(viscosity, -axis.along), tile.get(viscosity));
                    let mut gain = tile.splat(0.0);
                    for (side, shared) in [(-1, behind), (1, ahead)] {
                        let (next, beside) = (
                            tile.shifted(side * axis.along),
                            tile.shifted(side * axis.across),
                        );
                        // The shallower of two faces is the depth over which they rub.
                        let along =
                            or_zero(next.get(old) - own) * own_depth.min(pair(next, axis, depth));
                        let across = or_zero(beside.get(old) - own)
                            * own_depth.min(pair(beside, axis, depth));
                        let corner =
                            (behind + ahead + pair(beside, axis, viscosity)) * (0.25 * across_rate);
                        gain += along.mul_add(shared * along_rate, across * corner);
                    }
                    tile.set(new, own + gain / own_depth.max(1e-12));
                });
                std::mem::swap(velocity, &mut self.spare);
                grid.exchange([&mut *velocity], 1);
            }
        }
    }

    fn measure(
        &mut self,
        scene: Scene<'_>,
        velocity: &[Plane<f32>; 2],
        viscosity: &mut Plane<f32>,
    ) {
        let (grid, axes, velocity) = (
            scene.grid,
            scene.grid.axes(),
            velocity.each_ref().map(Plane::view),
        );
        let (law, cell_area) = (self.law, grid.cell_area());
        let (depth, out) = (scene.surface.depth.view(), viscosity.out());
        let per_area = axes[0].per_length.powi(2) + axes[1].per_length.powi(2);
        let cap = (MIXING_SUB_STEPS * DIFFUSION_NUMBER / scene.step.length) as f32 / per_area;
        let totals: Totals<0, 1> = sweep!(grid.machine, scene.spans, |tile, tally| {
            let (u_y, v_x) = (
                shear(*tile, axes[0], velocity[0]) * axes[1].per_length,
                shear(*tile, axes[1], velocity[1]) * axes[0].per_length,
            );
            let viscosity = match law {
                Law::ShearLayers(longest) => {
                    let length = (tile.get(depth) * MIXING_DEPTHS).min(longest);
                    (length * length * (v_x - u_y).abs()).min(cap)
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
        grid.exchange([viscosity], 2);
        self.fastest = totals.peaks[0];
    }
}

/// The sum over the two cells of a face.
#[inline(always)]
fn pair<S: Simd>(face: Cursor<S>, axis: Axis, cells: View<'_, f32>) -> Lanes<S> {
    face.near(cells, -axis.along) + face.get(cells)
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
