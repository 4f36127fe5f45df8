//! Eddy viscosity, `(1/h) ∇·(h ν ∇u)`, in as many explicit sub-steps as it needs. Walls and shores
//! are slippery.

use crate::grid::{Grid, Scene};
use crate::lattice::prelude::*;
use crate::lattice::{Peak, Spans, hypot};
use crate::model::Viscosity;

/// The largest `ν Δt (1/Δx² + 1/Δy²)` of a sub-step; the limit of stability is a half.
const DIFFUSION_NUMBER: f64 = 0.25;
/// The automatic step keeps to this many sub-steps.
const SUB_STEPS: f64 = 16.0;

pub(crate) struct EddyViscosity {
    law: Viscosity,
    /// In each cell, m²/s.
    viscosity: Plane<f32>,
    /// The largest `ν (1/Δx² + 1/Δy²)`, 1/s.
    fastest: Peak,
}

impl EddyViscosity {
    pub fn new(grid: &Grid, law: Viscosity) -> Self {
        Self {
            law,
            viscosity: Plane::zeros(grid.shape),
            fastest: Peak::default(),
        }
    }

    pub fn clear(&mut self, spans: &Spans) {
        spans.fill(&mut self.viscosity, 0.0);
    }

    /// The longest step that suits the last one's viscosity, s, and the cell that sets it.
    pub fn longest_step(&self) -> Peak {
        Peak {
            value: SUB_STEPS * DIFFUSION_NUMBER / self.fastest.value,
            ..self.fastest
        }
    }

    /// Smooths the carried velocities, which are NaN at closed faces.
    pub fn diffuse(
        &mut self,
        scene: Scene<'_>,
        carried: &mut [Plane<f32>; 2],
        scratch: &mut [Plane<f32>; 2],
    ) {
        let grid = scene.grid;
        grid.exchange(&mut *carried, 2);
        self.measure(scene, carried);
        let count = (self.fastest.value * scene.step.length / DIFFUSION_NUMBER).ceil();
        let (axes, length) = (grid.axes(), (scene.step.length / count) as f32);
        let (depth, viscosity) = (scene.surface.depth.view(), self.viscosity.view());
        for _ in 0..count as usize {
            let (old, new) = (
                carried.each_ref().map(Plane::view),
                scratch.each_mut().map(Plane::out),
            );
            sweep!(grid.machine, scene.spans, |tile| {
                for axis in axes {
                    let (own, mut rate) = (tile.get(old[axis.own]), tile.splat(0.0));
                    let own_depth = tile.near(depth, -axis.along) + tile.get(depth);
                    let own_viscosity = tile.near(viscosity, -axis.along) + tile.get(viscosity);
                    for toward in axes {
                        for side in [tile.shifted(-toward.along), tile.shifted(toward.along)] {
                            let shared =
                                own_depth.min(side.near(depth, -axis.along) + side.get(depth));
                            let mean = (own_viscosity
                                + side.near(viscosity, -axis.along)
                                + side.get(viscosity))
                                * 0.25;
                            let pull = (side.get(old[axis.own]) - own)
                                * shared
                                * mean
                                * toward.per_length.powi(2);
                            rate += pull.is_nan().select(tile.splat(0.0), pull);
                        }
                    }
                    tile.set(
                        new[axis.own],
                        (rate / own_depth.max(1e-12)).mul_add(length, own),
                    );
                }
            });
            let (new, old) = (
                scratch.each_ref().map(Plane::view),
                carried.each_mut().map(Plane::out),
            );
            sweep!(grid.machine, scene.spans, |tile| {
                tile.set(old[0], tile.get(new[0]));
                tile.set(old[1], tile.get(new[1]));
            });
            grid.exchange(&mut *carried, 1);
        }
    }

    /// Smagorinsky's (1963) `(C Δ)² √(2 u_x² + 2 v_y² + (u_y + v_x)²)`, on top of the constant.
    fn measure(&mut self, scene: Scene<'_>, carried: &[Plane<f32>; 2]) {
        let (grid, axes, carried) = (
            scene.grid,
            scene.grid.axes(),
            carried.each_ref().map(Plane::view),
        );
        let mixing_area = (self.law.smagorinsky.powi(2) * grid.cell_area()) as f32;
        let (constant, viscosity) = (self.law.constant as f32, self.viscosity.out());
        let per_area = axes[0].per_length.powi(2) + axes[1].per_length.powi(2);
        let totals: Totals<0, 1> = sweep!(grid.machine, scene.spans, |tile, tally| {
            let (mut stretch, mut shear, zero) =
                ([tile.splat(0.0); 2], tile.splat(0.0), tile.splat(0.0));
            for axis in axes {
                let field = carried[axis.own];
                let along = (tile.near(field, axis.along) - tile.get(field)) * axis.per_length;
                stretch[axis.own] = along.is_nan().select(zero, along);
                for face in [*tile, tile.shifted(axis.along)] {
                    let across = face.near(field, axis.across) - face.near(field, -axis.across);
                    shear += across
                        .is_nan()
                        .select(zero, across * (0.25 * axes[axis.other].per_length));
                }
            }
            let strain = hypot(
                hypot(stretch[0], stretch[1]) * std::f32::consts::SQRT_2,
                shear,
            );
            let value = strain.mul_add(mixing_area, constant);
            tile.set(viscosity, value);
            tally.raise(0, tile, value * per_area);
        });
        grid.exchange([&mut self.viscosity], 2);
        self.fastest = totals.peaks[0];
    }
}
