//! The assembly and the new velocities, against their formulas written out for one face.

use super::VelocityUpdate;
use super::assembly::{Depths, Pass};
use super::face_momentum::Resistance;
use crate::advection::Momentum;
use crate::grid::Budget;
use crate::grid::testing::{Basin, SPACING, STEP, moved};
use crate::lattice::Instructions;
use crate::lattice::prelude::*;
use crate::model::{GRAVITY, Point};

const OLD: [f64; 2] = [0.8, -0.5];
const EXPLICIT: [f64; 2] = [0.9, -0.45];
const SLOPES: [f64; 2] = [-0.004, 0.003];
/// How fast the level has been rising, m/s, and the rain of the step, m.
const RISING: f64 = 0.2;
const RAIN: f64 = 0.01;

fn depth([x, y]: Point) -> f64 {
    1.0 + SLOPES[0] * x + SLOPES[1] * y
}

/// A face's new velocity, its friction rate, and the gain of that velocity for a metre of fall.
fn momentum(axis: usize, at: Point, jump: f64) -> [f64; 3] {
    let (new_time, depth) = (STEP.theta * STEP.length, depth(at));
    let extra = jump * 0.55 * RISING * STEP.length / depth;
    let driven = EXPLICIT[axis] - GRAVITY * SLOPES[axis] * (new_time + extra * STEP.length);
    let (drag, dilution) = (
        GRAVITY * 0.03 * 0.03 / depth.powf(4.0 / 3.0),
        RAIN / STEP.length / depth,
    );
    // The drive along the face is that which held the old velocity up against friction.
    let (held, old_speed) = (1.0 + new_time * dilution, OLD[0].hypot(OLD[1]));
    let drive = driven.hypot(OLD[1 - axis] * (held + new_time * drag * old_speed));
    let speed = (0..50).fold(0.0, |speed, _| drive / (held + new_time * drag * speed));
    let (rate, pull) = (drag * speed + dilution, new_time * GRAVITY / SPACING[axis]);
    let kept = 1.0 / (1.0 + new_time * rate);
    [kept * driven, rate, kept * pull * (1.0 + extra)]
}

fn assembled(jump: f64) -> (Basin, Budget) {
    let mut basin = Basin::new(|x, y| depth([x, y]), |_| OLD);
    basin.spans.fill(&mut basin.flow.level_rate, RISING as f32);
    let (grid, context) = (&basin.grid, basin.context());
    let (mut momentum, mut budget, mut depths) = (
        Momentum::new(grid, &basin.model, None),
        Budget::new(grid),
        Depths::new(grid),
    );
    basin.spans.fill(&mut momentum.jump, jump as f32);
    depths.note_arrivals(context, &Plane::filled(grid.shape, RAIN));
    let explicit = EXPLICIT.map(|velocity| Plane::filled(grid.shape, velocity as f32));
    let pass = Pass {
        context,
        second: false,
        numerics: basin.model.numerics,
    };
    pass.assemble(&momentum, &explicit, &mut depths, &mut budget);
    (basin, budget)
}

#[test]
fn the_assembly_gives_each_face_its_transfer_and_conductance() {
    for jump in [0.0, 1.0] {
        let (basin, budget) = assembled(jump);
        let per_velocity = |axis: usize, at| depth(at) * STEP.length / SPACING[axis];
        basin.assert_faces(&budget.face_depth, 1e-6, |_, at| depth(at));
        basin.assert_faces(&budget.friction_rate, 1e-6, |axis, at| {
            momentum(axis, at, jump)[1]
        });
        basin.assert_faces(&budget.transfer, 1e-6, |axis, at| {
            per_velocity(axis, at)
                * (STEP.theta * momentum(axis, at, jump)[0] + (1.0 - STEP.theta) * OLD[axis])
        });
        basin.assert_faces(&budget.conductance, 1e-6, |axis, at| {
            per_velocity(axis, at) * STEP.theta * momentum(axis, at, jump)[2]
        });
    }
}

#[test]
fn the_update_recovers_the_velocity_from_the_transfer() {
    let (mut basin, mut budget) = assembled(0.0);
    for at_faces in [true, false] {
        let Basin {
            grid,
            spans,
            terrain,
            surface,
            flow,
            ..
        } = &mut basin;
        let update = VelocityUpdate {
            grid,
            spans,
            terrain,
            surface,
            budget: &mut budget,
            flow,
        };
        match at_faces {
            true => _ = update.at_faces(STEP, STEP.length),
            false => update.at_centres(),
        }
    }
    let flow = &basin.flow;
    basin.assert_faces(&flow.velocity, 2e-6, |axis, at| momentum(axis, at, 0.0)[0]);
    basin.assert_faces(&flow.friction_time, 1e-3, |axis, at| {
        1.0 / momentum(axis, at, 0.0)[1]
    });
    basin.assert_cells(&flow.level_rate, 1e-6, |_| RISING);
    for axis in 0..2 {
        basin.assert_cells(&flow.centre_velocity[axis], 2e-6, |centre| {
            let part = |face| (depth(face) / depth(centre)).min(0.5) * momentum(axis, face, 0.0)[0];
            part(moved(centre, axis, -0.5)) + part(moved(centre, axis, 0.5))
        });
    }
}

#[test]
fn a_choked_face_passes_critical_flow_and_takes_up_the_rest_as_drag() {
    let lanes = |value: f32| Lanes::splat(Instructions::portable(), value);
    let mut resistance = Resistance::new(
        lanes(4.0),
        lanes(0.3),
        lanes(0.02),
        lanes(0.0),
        [lanes(0.0); 2],
    );
    let discharge = resistance.kept * 4.0 * 0.5;
    resistance.choke(discharge, lanes(f32::INFINITY));
    assert_eq!(resistance.kept[0] * 4.0 * 0.5, discharge[0]);
    resistance.choke(discharge, lanes(0.6));
    assert!((resistance.kept[0] * 4.0 * 0.5 - 0.6).abs() < 1e-6);
    assert!((resistance.kept[0] * (1.0 + 0.3 * resistance.rate[0]) - 1.0).abs() < 1e-6);
}
