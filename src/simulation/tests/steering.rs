//! A caller that stops the run at its own times, and changes what drives it.

use super::*;
use crate::model::{Gate, Operation, Rain, Structure, StructureKind};

fn jump(before: f64, after: f64) -> Series {
    Series::new(vec![(40.0, before), (40.0, after)])
}

/// A gated channel with an inlet, a tailwater, a source and rain.
fn channel([inlet, tail, pipe, opening, rain]: [Series; 5]) -> Model {
    let mut model = terrain([30, 6], 4.0, 80.0, |x, _| -0.002 * x);
    fill(&mut model, |_, _| 0.8);
    open(&mut model, Edge::West, hydrograph(inlet));
    open(&mut model, Edge::East, Condition::WaterLevel(tail));
    source(&mut model, [22.0, 10.0], pipe);
    let line = vec![[60.0, 0.0], [60.0, 24.0]];
    let kind = StructureKind::Gate(Gate {
        line,
        sill: 0.0,
        opening: Operation::in_time(opening),
        coefficient: 0.6,
    });
    model.structures.push(Structure {
        name: "gate".into(),
        kind,
    });
    model.rain = Some(Rain::Uniform(rain));
    model
}

const BEFORE: [f64; 5] = [4.0, 0.8, 0.5, 0.3, 0.0];

fn plain_channel() -> Simulation {
    Simulation::new(&channel(BEFORE.map(Series::constant)), 1).unwrap()
}

#[test]
fn a_value_that_is_set_acts_like_a_jump_in_its_series() {
    let after = [7.0, 0.7, -0.4, 0.6, 90.0 * MM_PER_HOUR];
    // A level and an opening count at the end of a step, so theirs may take that step.
    let late = |at: usize| Series::new(vec![(40.0, BEFORE[at]), (41.0, after[at])]);
    let stated = Model {
        step: Some(1.0),
        ..channel([
            jump(BEFORE[0], after[0]),
            late(1),
            jump(BEFORE[2], after[2]),
            late(3),
            jump(BEFORE[4], after[4]),
        ])
    };
    let mut plain = channel(BEFORE.map(Series::constant));
    (plain.step, plain.rain) = (Some(1.0), None);
    let mut steered = Simulation::new(&plain, 1).unwrap();
    steered.advance_to(40.0).unwrap();
    for (name, value) in ["West", "boundary.East", "source 0", "gate"]
        .into_iter()
        .zip(after)
    {
        steered.set_value(name, value).unwrap();
    }
    steered.set_rain(90.0).unwrap();
    let (steered, stated) = (finish(steered), run(&stated));
    assert_close(largest(&(steered.depths() - stated.depths())), 0.0, 1e-6);
    assert!(largest(&(steered.depths() - run(&plain).depths())) > 0.05);
    assert_close(
        steered.booked(AccountKind::Source),
        40.0 * (0.5 - 0.4),
        1e-9,
    );
    assert_close(
        steered.booked(AccountKind::Rain),
        after[4] * 40.0 * 120.0 * 24.0,
        1e-9,
    );
}

#[test]
fn advance_to_lands_on_any_time_and_hardly_changes_the_flow() {
    let (mut paused, unbroken) = (plain_channel(), finish(plain_channel()));
    for time in [0.0, 1e-3, 17.3, 17.3 + 1e-9, 40.0, 40.001, 61.7] {
        paused.advance_to(time).unwrap();
        assert_eq!(paused.time(), time);
    }
    for time in [5.0, f64::NAN] {
        paused.advance_to(time).unwrap();
        assert_eq!(paused.time(), 61.7);
    }
    paused.advance_to(f64::INFINITY).unwrap();
    assert_eq!(paused.time(), 80.0);
    assert_close(largest(&(paused.depths() - unbroken.depths())), 0.0, 2e-3);
    let steps = [&paused, &unbroken].map(|it| it.effort().steps);
    assert!(steps[0] < steps[1] + 15, "{steps:?}");
}

#[test]
fn a_refused_change_says_why_and_changes_nothing() {
    let mut model = channel(BEFORE.map(Series::constant));
    model.sources[0].name = "gate".into();
    model.boundaries[1].condition = Condition::Free;
    let mut simulation = Simulation::new(&model, 1).unwrap();
    let refusals = [
        (simulation.set_value("west", 1.0), "`boundary.West`"),
        (
            simulation.set_value("gate", 1.0),
            "any of `source.gate`, `structure.gate`",
        ),
        (simulation.set_value("structure.gate", -1.0), "value -1"),
        (simulation.set_value("West", f64::NAN), "value NaN"),
        (simulation.set_value("East", 1.0), "no single value"),
        (simulation.set_rain(-1.0), "rate -1"),
        (
            simulation.set_water_level(Array2::zeros((30, 6)).view()),
            "(6, 30)",
        ),
        (
            simulation.set_water_level(Array2::from_elem((6, 30), f64::INFINITY).view()),
            "inf",
        ),
    ];
    for (refusal, words) in refusals {
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(finish(simulation).depths() == run(&model).depths());
}

#[test]
fn the_cells_are_the_fields_and_their_own_level_changes_nothing() {
    let mut simulation = plain_channel();
    simulation.advance_to(30.0).unwrap();
    let (cells, fields) = (simulation.cells(), simulation.fields().unwrap());
    assert!(cells.depth == fields.depth);
    assert!(cells.velocity_x.mapv(f64::from) == fields.velocity_x);
    assert!(cells.velocity_y.mapv(f64::from) == fields.velocity_y);
    simulation
        .set_water_level(fields.water_level.view())
        .unwrap();
    let mut untouched = plain_channel();
    untouched.advance_to(30.0).unwrap();
    assert!(finish(simulation).depths() == finish(untouched).depths());
}

/// Ritter's solution has 4/9 of the depth at the dam.
#[test]
fn a_level_that_is_set_breaks_like_a_dam_and_is_booked() {
    for pixels in [1, 2] {
        let mut model = terrain([400, 4], 0.5, 110.0, |_, _| 0.0);
        (model.manning, model.pixels_per_cell) = (Field::Uniform(0.0), [pixels; 2]);
        fill(&mut model, |x, _| if x > 150.0 { 0.5 } else { 0.0 });
        let mut simulation = Simulation::new(&model, 1).unwrap();
        simulation.advance_to(2.0).unwrap();
        simulation
            .set_water_level(Array2::from_elem((4, 400), f64::NAN).view())
            .unwrap();
        simulation.advance_to(100.0).unwrap();
        assert_eq!(largest(&simulation.depths()), 0.0);
        let dam = Array2::from_shape_fn((4, 400), |(_, column)| f64::from(column < 200));
        simulation.set_water_level(dam.view()).unwrap();
        let simulation = finish(simulation);
        let depths = simulation.depths();
        assert_close(0.5 * (depths[[1, 199]] + depths[[1, 200]]), 4.0 / 9.0, 0.01);
        assert_close(simulation.booked(AccountKind::SetLevel), 200.0 - 50.0, 1e-9);
    }
}
