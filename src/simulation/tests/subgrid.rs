//! Coarse cells on fine terrain.

use super::*;
use crate::model::Rain;

#[test]
fn a_lake_on_ragged_cells_keeps_its_exact_volume_and_stays_at_rest() {
    let bed = |x: f64, y: f64| {
        if x + y < 20.0 {
            f64::NAN
        } else {
            1500.0 + 0.02 * x + (x / 17.0).sin() * (y / 11.0).cos()
        }
    };
    let mut model = terrain([101, 67], 1.0, 600.0, bed);
    model.pixels_per_cell = [8; 2];
    fill(&mut model, |_, _| 1501.0);
    let done = run(&model);
    let fields = done.fields().unwrap();
    let exact = fields.bed.mapv(|bed| (1501.0 - bed).max(0.0));
    assert_close(done.ledger().initial, exact.sum(), 1e-6 * exact.sum());
    assert!(largest(&fields.velocity_x) < 1e-9 && largest(&(fields.depth - exact)) < 1e-9);
}

#[test]
fn rain_falls_on_the_pixels_that_have_data() {
    let mut model = terrain([50, 35], 2.0, 600.0, |x, y| {
        if x < 10.0 && y < 10.0 {
            f64::NAN
        } else {
            0.01 * x
        }
    });
    (model.pixels_per_cell, model.rain) = ([8; 2], Some(Rain::Uniform(Series::constant(1e-5))));
    assert_close(
        run(&model).ledger().inflow(),
        6e-3 * (7000.0 - 100.0),
        1e-10,
    );
}

#[test]
fn a_bank_inside_the_cells_holds_at_any_angle_until_it_is_overtopped() {
    for degrees in [0.0, 13.0, 45.0, 61.0_f64] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let across = |x: f64, y: f64| (x - 77.0) * cos + (y - 48.0) * sin;
        for (water, leaks) in [(1.9, false), (2.4, true)] {
            let mut model = terrain([160, 96], 1.0, 200.0, |x, y| {
                if across(x, y).abs() < 1.0 {
                    2.0
                } else {
                    0.001 * y
                }
            });
            model.pixels_per_cell = [16; 2];
            fill(&mut model, |x, y| {
                if across(x, y) < 0.0 { water } else { f64::NAN }
            });
            let most = run(&model).all_maxima().depth;
            let is_beyond =
                |(row, column): (usize, usize)| across(column as f64 + 0.5, row as f64 + 0.5) > 1.0;
            assert_eq!(
                most.indexed_iter()
                    .any(|(at, &depth)| is_beyond(at) && depth > 0.0),
                leaks,
                "{degrees}°"
            );
        }
    }
}

/// An hour of rain, m/s, on a plane that falls by 3 % to a free edge.
fn wet_hillside(rain: f64, pixels_per_cell: usize) -> Simulation {
    let mut model = terrain([160, 16], 2.0, 3600.0, |x, _| -0.03 * x);
    model.pixels_per_cell = [pixels_per_cell; 2];
    model.rain = Some(Rain::Uniform(Series::constant(rain)));
    open(&mut model, Edge::East, Condition::Free);
    run(&model)
}

#[test]
fn a_sheet_of_rain_runs_off_no_faster_than_on_flat_cells() {
    let held = |pixels| wet_hillside(50.0 * MM_PER_HOUR, pixels).ledger().current;
    assert_close(held(8) / held(1), 1.0, 0.25);
}

#[test]
fn a_coarse_meander_has_the_same_levels_at_any_step() {
    let peaks = |step| {
        let mut model = crate::validation::benchmark::river(7, 5.0, 8);
        model.step = Some(step);
        run(&model).all_maxima().depth
    };
    let difference = peaks(10.0) - peaks(60.0);
    assert!(
        difference.mean().unwrap().abs() < 0.03,
        "{:?}",
        difference.mean()
    );
}

#[test]
fn a_current_dips_over_a_bump_as_bernoulli_says() {
    let bump = |x: f64| (0.2 - 0.05 * (x - 10.0).powi(2)).max(0.0);
    let mut model = terrain([400, 8], 0.0625, 300.0, |x, _| bump(x));
    (model.pixels_per_cell, model.manning) = ([2; 2], Field::Uniform(0.0));
    fill(&mut model, |_, _| 2.0);
    let discharge = Series::new(vec![(0.0, 0.0), (30.0, 4.42 * 0.5)]);
    open(&mut model, Edge::West, hydrograph(discharge));
    open(&mut model, Edge::East, level(2.0));
    let depth = run(&model).depths();
    // h + q² / 2gh² + z is the same as at the outlet.
    assert_close(depth[[4, 160]], 1.707, 0.005);
    assert_close(depth[[4, 40]], 2.0, 0.005);
}

#[test]
fn rain_on_a_hillside_is_mapped_as_the_kinematic_sheet() {
    let rain = 50.0 * MM_PER_HOUR;
    let depths = wet_hillside(rain, 8).depths();
    for column in 40..144 {
        let exact = (rain * (2 * column + 1) as f64 * 0.03 / 0.03_f64.sqrt()).powf(0.6);
        assert_close(depths[[5, column]] / exact, 1.0, 0.3);
    }
}

#[test]
fn a_torrent_into_a_lake_is_no_faster_than_its_fall_allows() {
    let mut model = terrain([224, 168], 1.0, 300.0, |x, y| {
        0.14 * (x / 9.0).sin() * (y / 13.0).cos() - 0.1 * x
    });
    (model.pixels_per_cell, model.manning) = ([8; 2], Field::Uniform(0.012));
    fill(&mut model, |_, _| -11.2);
    let discharge = Series::new(vec![(0.0, 0.0), (330.0, 336.0)]);
    open(&mut model, Edge::West, hydrograph(discharge));
    let fastest = largest(&run(&model).all_maxima().speed);
    assert!(fastest < (2.0 * 9.81 * 12.5_f64).sqrt(), "{fastest}");
}
