//! What goes wrong with the flow for users of other flood models.

use super::*;
use crate::model::{Advection, Departure, Infiltration, Rain, Wetting};
use crate::simulation::Limit;

fn pulse(height: f64) -> Series {
    Series::new(vec![
        (420.0, 0.0),
        (420.0, height),
        (480.0, height),
        (480.0, 0.0),
    ])
}

#[test]
fn a_short_pulse_under_long_steps_brings_its_exact_volume() {
    let mut model = terrain([20, 10], 10.0, 1500.0, |x, _| -0.001 * x);
    model.step = Some(300.0);
    fill(&mut model, |_, _| 0.5);
    open(
        &mut model,
        Edge::West,
        Condition::Discharge {
            discharge: pulse(7.0),
            depth: None,
        },
    );
    source(&mut model, [105.0, 55.0], pulse(3.0));
    model.rain = Some(Rain::Uniform(pulse(1e-4)));
    let done = run(&model);
    // Five steps, one of which also ends at both edges of the pulse.
    assert_eq!(done.effort().steps, 7);
    assert_close(done.booked(AccountKind::Boundary), 420.0, 1e-10);
    assert_close(done.booked(AccountKind::Source), 180.0, 1e-10);
    assert_close(done.booked(AccountKind::Rain), 120.0, 1e-10);
}

#[test]
fn a_turned_or_mirrored_channel_gives_the_same_answer_turned() {
    let bed = |along: f64, across: f64| {
        -0.004 * along + ((across - 22.0 - 6.0 * (along / 25.0).sin()) / 12.0).powi(2)
    };
    // From a turned grid's coordinates to those along and across the channel.
    type Turn = (Edge, Edge, fn(f64, f64) -> [f64; 2]);
    let turns: [Turn; 4] = [
        (Edge::West, Edge::East, |x, y| [x, y]),
        (Edge::South, Edge::North, |x, y| [y, 48.0 - x]),
        (Edge::East, Edge::West, |x, y| [120.0 - x, 48.0 - y]),
        (Edge::West, Edge::East, |x, y| [x, 48.0 - y]),
    ];
    let answers = turns.map(|(inlet, outlet, turn)| {
        let size = if inlet == Edge::South {
            [24, 60]
        } else {
            [60, 24]
        };
        let mut model = terrain(size, 2.0, 200.0, |x, y| bed(turn(x, y)[0], turn(x, y)[1]));
        (model.step, model.numerics.tolerance) = (Some(1.0), Some(1e-6));
        open(&mut model, inlet, inflow(12.0));
        open(&mut model, outlet, Condition::Free);
        let mut unturned = Array2::zeros((24, 60));
        for ((row, column), &depth) in run(&model).depths().indexed_iter() {
            let [x, y] = model.layout.centre(column, row);
            let [along, across] = turn(x, y).map(|at| (at / 2.0) as usize);
            unturned[[across, along]] = depth;
        }
        unturned
    });
    assert!(largest(&answers[0]) > 0.5);
    answers[1..]
        .iter()
        .for_each(|turned| assert_close(largest(&(turned - &answers[0])), 0.0, 1e-3));
}

#[test]
fn discharge_enters_a_dry_channel_in_full_and_without_a_spike() {
    let mut model = terrain([100, 4], 5.0, 3000.0, |x, _| -0.002 * x);
    open(&mut model, Edge::West, inflow(30.0));
    open(
        &mut model,
        Edge::East,
        Condition::NormalDepth { slope: 0.002 },
    );
    let done = run(&model);
    assert_close(done.ledger().inflow(), 90_000.0, 1e-7);
    let normal_depth = (1.5 * 0.03 / 0.002_f64.sqrt()).powf(0.6);
    assert_close(
        largest(&done.all_maxima().depth),
        normal_depth,
        0.02 * normal_depth,
    );
}

#[test]
fn a_greedy_sink_takes_what_there_is() {
    let mut model = terrain([11, 11], 2.0, 600.0, |x, y| {
        0.1 * (x - 11.0).hypot(y - 11.0)
    });
    fill(&mut model, |_, _| 0.8);
    source(&mut model, [11.0, 11.0], Series::constant(-1e4));
    let done = run(&model);
    assert_close(largest(&done.depths()), 0.0, 1e-4);
    assert_close(done.ledger().outflow(), done.ledger().initial, 1e-2);
    assert!(largest(&done.all_maxima().speed) < (2.0 * 9.81 * 0.8_f64).sqrt());
}

#[test]
fn rain_that_the_soil_can_take_makes_no_runoff() {
    let mut model = terrain([30, 10], 5.0, 7200.0, |x, _| -0.05 * x);
    model.rain = Some(Rain::Uniform(Series::constant(8.0 * MM_PER_HOUR)));
    model.infiltration = Some(Infiltration::Constant {
        rate: Field::Uniform(10.0 * MM_PER_HOUR),
    });
    open(&mut model, Edge::East, Condition::Free);
    let done = run(&model);
    assert_eq!(
        (
            done.booked(AccountKind::Boundary),
            largest(&done.all_maxima().depth)
        ),
        (0.0, 0.0)
    );
    assert_close(
        done.booked(AccountKind::Infiltration),
        -0.016 * 7500.0,
        1e-9,
    );
}

#[test]
fn rain_on_steep_rough_ground_keeps_its_step_and_plausible_speeds() {
    let mut model = terrain([60, 60], 5.0, 1800.0, |x, y| {
        -0.3 * x + 3.0 * (x / 7.0 + (y / 11.0).sin()).sin() * (y / 9.0).cos()
    });
    model.rain = Some(Rain::Uniform(Series::constant(100.0 * MM_PER_HOUR)));
    open(&mut model, Edge::East, Condition::Free);
    let done = run(&model);
    // Manning's law gives 3 m/s for the runoff of a fifth of the hill in one cell's width.
    assert!(largest(&done.all_maxima().speed) < 4.0);
    assert!(
        done.time() / done.effort().steps as f64 > 0.5,
        "{:?}",
        done.effort()
    );
}

#[test]
fn a_run_that_cannot_go_on_says_when_where_and_what_to_do() {
    let mut model = terrain([10, 10], 1.0, 100.0, |_, _| 0.0);
    fill(&mut model, |_, _| 1.0);
    source(
        &mut model,
        [6.5, 3.5],
        Series::new(vec![(10.0, 0.0), (10.0, 1e200)]),
    );
    let mut simulation = Simulation::new(&model, 1).unwrap();
    let error = std::iter::repeat_with(|| simulation.step())
        .take(10_000)
        .find_map(Result::err)
        .unwrap();
    assert_close(error.time, 10.0, 0.01);
    assert!(
        error.place.is_some() && error.to_string().contains("check"),
        "{error}"
    );
    assert_eq!(simulation.depths(), Array2::<f64>::ones((10, 10)));
}

#[test]
fn the_cells_that_held_the_step_down_are_named() {
    // A chute between x = 200 and 220 in a gentle channel.
    let mut model = terrain([80, 4], 5.0, 2000.0, |x, _| {
        -0.0005 * x - 0.15 * (x - 200.0).clamp(0.0, 20.0)
    });
    open(&mut model, Edge::West, inflow(20.0));
    open(
        &mut model,
        Edge::East,
        Condition::NormalDepth { slope: 0.0005 },
    );
    let commonest = run(&model).limits().swap_remove(0);
    assert_eq!(commonest.limit, Limit::FastFlow);
    assert!(
        (200.0..235.0).contains(&commonest.places[0].0[0]),
        "{commonest:?}"
    );
}

#[test]
fn an_embankment_passes_what_a_broad_crest_does() {
    for (width, pixels) in [(2.0, 1), (6.0, 8)] {
        let mut model = terrain([96, 8], 2.0, 1500.0, |x, _| {
            if (x - 97.0).abs() < width { 3.0 } else { 0.0 }
        });
        (model.manning, model.pixels_per_cell) = (Field::Uniform(0.015), [pixels; 2]);
        fill(&mut model, |x, _| if x < 97.0 { 3.7 } else { 1.0 });
        open(&mut model, Edge::West, inflow(16.0));
        open(&mut model, Edge::East, level(1.0));
        gauge(&mut model, [30.0, 8.0]);
        assert_close((run(&model).gauge_level(0) - 3.0).powf(-1.5), 1.705, 0.1);
    }
}

fn dam_break() -> Model {
    let mut model = terrain([60, 12], 1.0, 6.0, |x, y| {
        -0.01 * x + 0.3 * (-((x - 40.0).powi(2) + (y - 6.0).powi(2)) / 8.0).exp()
    });
    (model.step, model.numerics.tolerance) = (Some(0.1), Some(1e-6));
    fill(&mut model, |x, _| if x < 20.0 { 1.0 } else { f64::NAN });
    model
}

#[test]
fn the_three_wetting_solvers_agree_on_a_dam_break() {
    let [newton, others @ ..] = [
        Wetting::Newton,
        Wetting::DampedNewton,
        Wetting::Complementarity,
    ]
    .map(|wetting| {
        let mut model = dam_break();
        model.numerics.wetting = wetting;
        run(&model).depths()
    });
    assert!(newton[[6, 35]] > 0.01);
    others
        .iter()
        .for_each(|depths| assert_close(largest(&(depths - &newton)), 0.0, 1e-4));
}

#[test]
fn every_tracer_and_scheme_finds_the_normal_depth_at_a_flow_courant_number_of_ten() {
    let normal_depth = (2.0 * 0.03 / 0.0005_f64.sqrt()).powf(0.6);
    let hybrid = [Departure::Sut, Departure::Euler, Departure::Rk4]
        .map(|departure| (departure, Advection::Hybrid));
    let others =
        [Advection::SemiLagrangian, Advection::None].map(|advection| (Departure::Sut, advection));
    for (departure, advection) in hybrid.into_iter().chain(others) {
        let mut model = terrain([100, 4], 10.0, 20_000.0, |x, _| -0.0005 * x);
        (model.numerics.departure, model.numerics.advection) = (departure, advection);
        model.step = Some(10.0 * 10.0 * normal_depth / 2.0);
        fill(&mut model, |x, _| 1.5 - 0.0005 * x);
        open(&mut model, Edge::West, inflow(80.0));
        open(
            &mut model,
            Edge::East,
            Condition::NormalDepth { slope: 0.0005 },
        );
        assert_close(largest(&(run(&model).depths() - normal_depth)), 0.0, 0.005);
    }
}
