//! Each kind of boundary, against the uniform flow that it should hold.

use super::*;
use crate::model::Section;
use crate::simulation::Subject;

const SLOPE: f64 = 0.001;
const DISCHARGE: f64 = 60.0;

fn normal_depth() -> f64 {
    (DISCHARGE / 40.0 * 0.03 / SLOPE.sqrt()).powf(0.6)
}

fn channel() -> Model {
    let mut model = terrain([60, 4], 10.0, 12_000.0, |x, _| -SLOPE * x);
    fill(&mut model, |x, _| 1.0 - SLOPE * x);
    model
}

#[test]
fn every_inlet_and_outlet_holds_uniform_flow() {
    let (depth, constant) = (normal_depth(), Series::constant);
    let last_centre = depth - SLOPE * 595.0;
    let rating = Series::new(vec![
        (last_centre - 1.0, 0.0),
        (last_centre, DISCHARGE),
        (last_centre + 1.0, 3.0 * DISCHARGE),
    ]);
    let pairs = [
        (inflow(DISCHARGE), level(depth - SLOPE * 600.0)),
        (inflow(DISCHARGE), Condition::Depth(constant(depth))),
        (inflow(DISCHARGE), Condition::RatingCurve(rating)),
        (level(depth), Condition::NormalDepth { slope: SLOPE }),
        (level(depth), inflow(-DISCHARGE)),
        (
            Condition::Velocity(constant(DISCHARGE / 40.0 / depth)),
            level(depth - SLOPE * 600.0),
        ),
    ];
    for (inlet, outlet) in pairs {
        let mut model = channel();
        fill(&mut model, |x, _| 1.05 * depth - SLOPE * x);
        model.initial.velocity[0] = Field::Uniform(1.0);
        open(&mut model, Edge::West, inlet);
        open(&mut model, Edge::East, outlet);
        model.sections.push(Section {
            name: "across".to_owned(),
            line: vec![[280.0, 0.0], [330.0, 40.0]],
        });
        let done = run(&model);
        assert!(
            largest(&(done.depths() - depth)) < 0.01,
            "{:?}: {}",
            model.boundaries,
            done.depths().row(0)
        );
        let [section, west, east] = done.discharges()[..] else {
            panic!("three lines")
        };
        [section, west, -east]
            .into_iter()
            .for_each(|found| assert_close(found, DISCHARGE, 0.01 * DISCHARGE));
    }
}

#[test]
fn a_free_outfall_draws_down_to_critical_depth() {
    let mut model = channel();
    open(&mut model, Edge::West, inflow(DISCHARGE));
    open(&mut model, Edge::East, Condition::Free);
    assert_close(
        run(&model).depths()[[1, 59]],
        (1.5_f64.powi(2) / 9.81).cbrt(),
        0.03,
    );
}

#[test]
fn a_diagonal_line_takes_the_rim_against_no_data() {
    let mut model = terrain([40, 40], 5.0, 600.0, |x, y| {
        if x + y < 100.0 { f64::NAN } else { 0.0 }
    });
    fill(&mut model, |_, _| 2.0);
    let placement = Placement::Line(vec![[20.0, 80.0], [80.0, 20.0]]);
    model.boundaries.push(Boundary {
        name: "bank".to_owned(),
        placement,
        condition: Condition::Velocity(Series::constant(0.001)),
    });
    // The line's own length counts, and not that of the staircase under it.
    assert_close(
        run(&model).ledger().inflow(),
        0.001 * 2.0 * 60.0 * 2_f64.sqrt() * 600.0,
        5.0,
    );
}

#[test]
fn boundaries_that_cannot_work_are_all_named() {
    let mut model = channel();
    model.manning = Field::Uniform(0.0);
    open(
        &mut model,
        Edge::East,
        Condition::NormalDepth { slope: SLOPE },
    );
    open(&mut model, Edge::East, Condition::Free);
    let placement = Placement::Line(vec![[300.0, 0.0], [300.0, 40.0]]);
    model.boundaries.push(Boundary {
        name: "middle".to_owned(),
        placement,
        condition: Condition::Free,
    });
    let faults = Simulation::new(&model, 1).err().unwrap().faults;
    for (number, words) in ["Manning's n is 0", "overlaps", "takes no face"]
        .into_iter()
        .enumerate()
    {
        assert!(
            faults[number].subject == Subject::Boundary(number)
                && faults[number].cause.contains(words),
            "{faults:?}"
        );
    }
}

#[test]
fn dry_edges_cost_no_work_until_a_tide_reaches_them() {
    let mut model = terrain([64, 200], 5.0, 3000.0, |_, y| 0.01 * y);
    let tide = Series::new(vec![(0.0, -1.0), (600.0, -0.1), (2000.0, 1.0)]);
    open(&mut model, Edge::West, Condition::WaterLevel(tide));
    open(
        &mut model,
        Edge::East,
        Condition::RatingCurve(Series::new(vec![(5.0, 0.0), (6.0, 1.0)])),
    );
    open(&mut model, Edge::North, Condition::Free);
    let simulation = Simulation::new(&model, 1).unwrap();
    assert_eq!(simulation.wet_set.spans.tiles(), 0);
    let done = finish(simulation);
    // A wedge 1 m deep, 100 m long and 320 m wide: twenty rows of nine tiles, and a rim.
    assert_close(done.ledger().current, 16_000.0, 500.0);
    assert!(done.wet_set.spans.tiles() <= 9 * 25);
}

#[test]
fn an_initial_current_crosses_the_open_faces_too() {
    let mut model = terrain([20, 4], 5.0, 10.0, |_, _| 0.0);
    fill(&mut model, |_, _| 2.0);
    model.initial.velocity[0] = Field::Uniform(0.5);
    open(&mut model, Edge::West, inflow(20.0));
    open(&mut model, Edge::East, level(2.0));
    let Simulation { grid, flow, .. } = &Simulation::new(&model, 1).unwrap();
    for column in 0..=20 {
        assert_eq!(
            flow.velocity[0][grid.shape.index(column, 1)],
            0.5,
            "{column}"
        );
    }
}
