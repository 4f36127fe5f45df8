//! What each kind of boundary puts into a step's system, against its formula for one face.

use super::*;
use crate::grid::Step;
use crate::model::{GRAVITY, Radiated};
use crate::simulation::advance::context;

const STEP: Step = Step {
    start: 0.0,
    length: 0.5,
    theta: 0.6,
};
/// A level channel of three cells of 4 m, with n = 0.03.
const SPACING: f64 = 4.0;
const WIDTH: f64 = 3.0 * SPACING;
const OLD_DEPTH: f64 = 1.2;
const SPEED: f64 = 0.5;
/// The guess at the new depth.
const DEPTH: f64 = 1.3;

/// Through the middle face of the channel's east end, m²/s.
fn outflow(condition: Condition) -> f64 {
    let mut model = terrain([6, 3], SPACING, 10.0, |_, _| 0.0);
    fill(&mut model, |_, _| OLD_DEPTH);
    model.initial.velocity[0] = Field::Uniform(SPEED);
    open(&mut model, Edge::East, condition);
    let mut it = Simulation::new(&model, 1).unwrap();
    it.prepare(STEP).unwrap();
    let (budget, outlets) = (&mut it.free_surface.budget, &mut it.outlets);
    (it.wet_set.spans).fill(&mut budget.change, (DEPTH - OLD_DEPTH) as f32);
    (outlets.boundaries).assemble(context!(it, STEP), budget, &mut outlets.exchanges);
    f64::from(budget.transfer[0][it.grid.shape.index(6, 1)]) * SPACING / STEP.length
}

fn critical(depth: f64) -> f64 {
    depth * (GRAVITY * depth).sqrt()
}

#[test]
fn each_outlet_passes_what_its_law_gives_at_the_new_depth() {
    let rating = Series::new(vec![(0.0, 0.0), (2.0, 24.0)]);
    let laws = [
        (Condition::Free, critical(DEPTH)),
        (
            Condition::NormalDepth { slope: 0.002 },
            DEPTH.powf(5.0 / 3.0) * 0.002_f64.sqrt() / 0.03,
        ),
        (Condition::Velocity(Series::constant(-0.4)), 0.4 * DEPTH),
        (Condition::RatingCurve(rating), 12.0 * DEPTH / WIDTH),
        (inflow(6.0), -6.0 / WIDTH),
    ];
    for (condition, expected) in laws {
        assert_close(outflow(condition), expected, 1e-5);
    }
}

#[test]
fn a_radiation_boundary_keeps_the_incoming_invariant() {
    let depth = OLD_DEPTH + STEP.theta * (DEPTH - OLD_DEPTH);
    let velocity = SPEED + 2.0 * ((GRAVITY * depth).sqrt() - (GRAVITY * OLD_DEPTH).sqrt());
    assert_close(
        outflow(Condition::Radiation(Radiated::Velocity)),
        depth * velocity,
        1e-5,
    );
}

#[test]
fn a_level_drives_the_flow_over_half_a_cell_unless_that_is_critical() {
    // `(u − u_old) / Δt + u_old (u − u_old) / Δx = g fall / (Δx / 2) − g n² u² / h^(4/3)`
    let outer = 1.25;
    let velocity = outflow(level(outer)) / outer;
    let inertia = (velocity - SPEED) * (1.0 / STEP.length + SPEED / SPACING);
    let friction = GRAVITY * (0.03 * velocity).powi(2) / outer.powf(4.0 / 3.0);
    assert_close(
        inertia + friction,
        GRAVITY * (DEPTH - outer) / (0.5 * SPACING),
        1e-5,
    );

    assert_close(outflow(level(0.2)), critical(DEPTH), 1e-5);
    assert_close(outflow(level(3.0)), -critical(2.0 / 3.0 * 3.0), 1e-5);
}
