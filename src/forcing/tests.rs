//! Each kernel against its formula, written out for one face.

use super::*;
use crate::grid::testing::{Basin, SPACING, STEP};
use crate::lattice::Instructions;
use crate::lattice::prelude::*;
use crate::model::{GRAVITY, Series, Viscosity, Wind};

#[test]
fn the_implicit_speed_solves_its_equation() {
    let lanes = |value: f32| Lanes::splat(Instructions::portable(), value);
    for (driven, stiffness, along) in [
        (1.5, 0.0, 0.3),
        (-2.0, 0.7, 0.0),
        (0.01, 9e3, 0.0),
        (1.0, 2.0, 0.4),
    ] {
        // The old flow is the answer itself, so that the drive along the face is the true one.
        let mut across: f32 = driven;
        for _ in 0..200 {
            across = 0.5 * (across + driven / (1.0 + stiffness * across.hypot(along)));
        }
        let (speed, kept) =
            implicit_speed(lanes(driven), lanes(stiffness), [across, along].map(lanes));
        assert!(
            (kept[0] * driven / across - 1.0).abs() < 1e-5,
            "{driven} {stiffness}"
        );
        assert!(
            (speed[0] / across.hypot(along) - 1.0).abs() < 1e-5,
            "{driven} {stiffness}"
        );
    }
}

#[test]
fn the_old_forces_are_the_slope_and_the_friction() {
    let (slopes, current) = ([0.004, -0.003], [0.8, -0.5]);
    let basin = Basin::new(|x, y| 1.0 + slopes[0] * x + slopes[1] * y, |_| current)
        .with_friction_time(40.0);
    let (mut found, mut cross) = (basin.grid.planes(), basin.grid.planes());
    let (old, axes, [out, cross_out]) = (
        OldForces::new(basin.context()),
        basin.grid.axes(),
        [&mut found, &mut cross].map(outs),
    );
    let discharge = views(&basin.flow.discharge);
    sweep!(basin.grid.machine, &basin.spans, |tile| both_axes!(
        axes,
        |axis| {
            tile.set(out[axis.own], old.at(*tile, axis));
            tile.set(
                cross_out[axis.own],
                cross_velocity(tile, axis, old.velocity, discharge),
            );
        }
    ));
    basin.assert_faces(&found, 1e-7, |axis, _| {
        -GRAVITY * slopes[axis] - current[axis] / 40.0
    });
    basin.assert_faces(&cross, 1e-6, |axis, _| current[1 - axis]);
}

#[test]
fn wind_and_rotation_push_as_their_laws_say() {
    let (current, air) = ([0.8, -0.5], [12.0, 9.0]);
    for depth in [2.0, 0.02] {
        let mut basin = Basin::new(|_, _| depth, |_| current);
        basin.model.wind = Some(Wind {
            velocity: air.map(Series::constant),
            drag: None,
        });
        basin.model.latitude = Some(30.0);
        let (mut first, mut second) = (basin.grid.planes(), basin.grid.planes());
        BodyForces::new(&basin.model)
            .unwrap()
            .push(basin.context(), [&mut first, &mut second]);
        let expected = |axis: usize, _| {
            // Garratt's drag at 15 m/s, and `f = 2 Ω sin 30°`.
            let stress = 1.225e-3 * (0.75 + 0.067 * 15.0) * 1e-3 * 15.0 * air[axis];
            let f = [7.292_115e-5, -7.292_115e-5][axis];
            let cross = current[1 - axis] - 0.5 * STEP.length * f * current[axis];
            STEP.length * (stress * depth / depth.max(0.05).powi(2) + f * cross)
        };
        basin.assert_faces(&first, 1e-9, expected);
        basin.assert_faces(&second, 1e-9, expected);
    }
}

/// Each cell's viscosity, and its force on each face.
fn viscous(basin: &mut Basin, stated: Option<Viscosity>) -> (Plane<f32>, [Plane<f32>; 2]) {
    basin.model.viscosity = stated;
    let (mut viscosity, mut force) = (Plane::zeros(basin.grid.shape), basin.grid.planes());
    let (carried, axes) = (basin.carried(), basin.grid.axes());
    let mixing = EddyViscosity::new(&basin.model).unwrap().measure(
        basin.context(),
        &carried,
        &mut viscosity,
    );
    let (velocity, out) = (views(&carried), outs(&mut force));
    sweep!(basin.grid.machine, &basin.spans, |tile| both_axes!(
        axes,
        |axis| {
            tile.set(out[axis.own], mixing.force(*tile, axis, velocity[axis.own]));
        }
    ));
    (viscosity, force)
}

#[test]
fn a_constant_viscosity_gives_the_laplacian() {
    let velocity = |[x, y]: [f64; 2]| [1e-3 * x * x + 2e-3 * y * y, -3e-3 * x * x + 5e-4 * y * y];
    let stated = Viscosity {
        constant: 0.7,
        smagorinsky: 0.0,
    };
    let mut basin = Basin::new(|_, _| 1.5, velocity);
    let (_, force) = viscous(&mut basin, Some(stated));
    basin.assert_faces(&force, 1e-6, |axis, _| 0.7 * [6e-3, -5e-3][axis]);
}

#[test]
fn the_viscosities_follow_the_strain_and_the_vorticity() {
    let [u_x, u_y, v_x, v_y]: [f64; 4] = [0.01, 0.03, -0.02, 0.005];
    let velocity = |[x, y]: [f64; 2]| [u_x * x + u_y * y, v_x * x + v_y * y];
    let stated = Viscosity {
        constant: 0.1,
        smagorinsky: 0.2,
    };
    let mut basin = Basin::new(|_, _| 1.5, velocity);
    let strain = (2.0 * u_x * u_x + 2.0 * v_y * v_y + (u_y + v_x).powi(2)).sqrt();
    let (found, _) = viscous(&mut basin, Some(stated));
    basin.assert_cells(&found, 1e-6, |_| {
        0.1 + 0.04 * SPACING[0] * SPACING[1] * strain
    });
    // Prandtl's length is 0.4 depths, up to 0.7 pixels.
    for (depth, length) in [(1.5, 0.6), (9.0, 1.4)] {
        let mut basin = Basin::new(|_, _| depth, velocity);
        let (found, _) = viscous(&mut basin, None);
        basin.assert_cells(&found, 1e-6, |_| length * length * (v_x - u_y).abs());
    }
}
