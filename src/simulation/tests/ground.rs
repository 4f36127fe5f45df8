//! Ordinary ground on which a scheme can go wrong with no sign of it.

use super::*;
use crate::model::{Closure, Infiltration, Rain};

/// `Q / (L H^1.5)` over a bank of these `heights`, one to a cell, under a river `head` above its top.
fn weir_coefficient(heights: &[f64], head: f64, adjust: impl Fn(&mut Model)) -> f64 {
    let top = heights.iter().fold(0.0, |top, height| height.max(top));
    let bank = |x: f64| heights.get(((x / 2.0) as usize).wrapping_sub(20)).copied();
    let mut model = terrain([50, 4], 2.0, 600.0, |x, _| bank(x).unwrap_or(0.0));
    model.manning = Field::Uniform(0.005);
    fill(
        &mut model,
        |x, _| if x < 42.0 { top + head } else { f64::NAN },
    );
    open(&mut model, Edge::West, level(top + head));
    open(&mut model, Edge::East, Condition::Free);
    adjust(&mut model);
    -run(&model).discharges()[1] / (8.0 * head.powf(1.5))
}

fn without(closure: Closure) -> impl Fn(&mut Model) {
    move |model| model.numerics.without[closure as usize] = true
}

#[test]
fn a_crest_of_any_width_and_with_any_shoulders_passes_critical_flow() {
    let banks: [&[f64]; 6] = [
        &[2.0],
        &[2.0; 2],
        &[2.0; 3],
        &[2.0; 5],
        &[1.3, 4.0, 1.3],
        &[0.4, 2.9, 3.0, 3.0, 0.2],
    ];
    for heights in banks {
        for head in [0.1, 0.3, 0.8] {
            let found = weir_coefficient(heights, head, |_| {});
            assert!(
                (1.5..1.78).contains(&found),
                "{heights:?} under {head} m: {found}"
            );
        }
    }
    assert!(weir_coefficient(&[2.0], 0.3, without(Closure::Crests)) > 2.5);
}

#[test]
fn a_drowned_crest_loses_the_head_of_a_sudden_expansion() {
    // 1 m over the crest and 4 m behind it: Borda and Carnot's loss is (1 − 1/4)² u² / 2g.
    let mut model = terrain([100, 4], 2.0, 3000.0, |x, _| {
        3.0 * f64::from((x - 100.0).abs() < 6.0)
    });
    model.manning = Field::Uniform(0.005);
    fill(&mut model, |_, _| 4.0);
    open(
        &mut model,
        Edge::West,
        hydrograph(Series::new(vec![(0.0, 0.0), (300.0, 8.0)])),
    );
    open(&mut model, Edge::East, level(4.0));
    gauge(&mut model, [20.0, 4.0]);
    let loss = (run(&model).gauge_level(0) - 4.0) * 2.0 * 9.81;
    assert_close(loss, 0.75 * 0.75, 0.2);
}

#[test]
fn a_storm_after_a_dry_week_runs_off_like_the_first() {
    let runoff = |starts: &[f64], step| {
        let mut model = terrain(
            [20, 10],
            10.0,
            starts[starts.len() - 1] + 20_000.0,
            |x, _| -0.02 * x,
        );
        let rate = 40.0 * MM_PER_HOUR;
        let pulse = |&start: &f64| {
            [
                (start, 0.0),
                (start, rate),
                (start + 1800.0, rate),
                (start + 1800.0, 0.0),
            ]
        };
        model.rain = Some(Rain::Uniform(Series::new(
            starts.iter().flat_map(pulse).collect(),
        )));
        model.infiltration = Some(Infiltration::Constant {
            rate: Field::Uniform(0.25 * rate),
        });
        model.step = step;
        open(&mut model, Edge::East, Condition::Free);
        -run(&model).booked(AccountKind::Boundary)
    };
    let (first, both) = (runoff(&[600.0], Some(10.0)), [600.0, 700_000.0]);
    assert_close(runoff(&both, None) / first, 2.0, 0.04);
}

#[test]
fn soil_takes_no_more_of_a_short_storm_for_the_step_being_long() {
    let mut model = terrain([8, 8], 10.0, 30_000.0, |_, _| 0.0);
    let rate = 40.0 * MM_PER_HOUR;
    let storm = vec![(600.0, 0.0), (600.0, rate), (2400.0, rate), (2400.0, 0.0)];
    (model.rain, model.step) = (Some(Rain::Uniform(Series::new(storm))), Some(14_400.0));
    let soil = Field::Uniform(0.25 * rate);
    model.infiltration = Some(Infiltration::Constant { rate: soil });
    assert_close(largest(&run(&model).all_maxima().depth), 0.015, 1e-6);
}

#[test]
fn a_brief_surge_is_felt_after_days_of_calm() {
    for step in [None, Some(7200.0)] {
        let mut model = terrain([20, 4], 10.0, 400_000.0, |_, _| 0.0);
        // A hundredth of the series' range, since a deep low water comes long after the run.
        let surge = [
            (300_000.0, 3.0),
            (300_900.0, 3.1),
            (301_800.0, 3.0),
            (9e5, 3.0),
            (1e6, -7.0),
        ];
        fill(&mut model, |_, _| 3.0);
        open(
            &mut model,
            Edge::West,
            Condition::WaterLevel(Series::new(surge.into())),
        );
        model.step = step;
        assert_close(largest(&run(&model).all_maxima().depth), 3.1, 0.01);
    }
}

#[test]
fn no_eddy_draws_energy_from_a_level_boundary() {
    let mut model = terrain([30, 30], 1.0, 1200.0, |_, _| 0.0);
    model.manning = Field::Uniform(0.01);
    fill(&mut model, |_, _| 3.0);
    // Half of an eddy whose centre is on the boundary.
    let swirl = |x: f64, y: f64| 0.08 * (-((x - 30.0).powi(2) + (y - 15.0).powi(2)) / 60.0).exp();
    model.initial.velocity = [
        Field::from_fn(&model.layout, |x, y| (15.0 - y) * swirl(x, y)),
        Field::from_fn(&model.layout, |x, y| (x - 30.0) * swirl(x, y)),
    ];
    open(&mut model, Edge::East, level(3.0));
    let energy = |fields: Fields| (fields.velocity_x.pow2() + fields.velocity_y.pow2()).sum();
    let start = energy(Simulation::new(&model, 1).unwrap().fields().unwrap());
    assert!(energy(run(&model).fields().unwrap()) < 0.5 * start);
}

#[test]
fn a_sea_pours_over_dry_ground_as_over_a_weir_and_rises_no_higher_than_itself() {
    let mut model = terrain([40, 4], 2.0, 40.0, |x, _| -0.2 * x);
    open(&mut model, Edge::West, level(1.0));
    let inflow = run(&model).discharges()[0];
    assert_close(inflow / 8.0, 1.705, 0.6);
    assert!(largest(&run(&model).all_maxima().water_level.mapv(|it| it.max(0.0))) <= 1.0);
}

/// The afflux at a gap 20 m wide in a wall at an angle to the grid, over the gap's velocity head.
fn gap_loss(degrees: f64, adjust: impl Fn(&mut Model)) -> f64 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let mut model = terrain([110, 60], 2.0, 700.0, |x, y| {
        let (along, across) = (
            (x - 90.0) * cos + (y - 60.0) * sin,
            (y - 60.0) * cos - (x - 90.0) * sin,
        );
        6.0 * f64::from(along.abs() < 4.0 && across.abs() > 10.0)
    });
    model.manning = Field::Uniform(0.015);
    fill(&mut model, |_, _| 2.0);
    open(
        &mut model,
        Edge::West,
        hydrograph(Series::new(vec![(0.0, 0.0), (200.0, 40.0)])),
    );
    open(
        &mut model,
        Edge::East,
        Condition::RatingCurve(Series::new(vec![(1.8, 0.0), (2.0, 40.0)])),
    );
    gauge(&mut model, [15.0, 61.0]);
    gauge(&mut model, [205.0, 11.0]);
    adjust(&mut model);
    let done = run(&model);
    (done.gauge_level(0) - done.gauge_level(1)) * 2.0 * 9.81
}

#[test]
fn a_jet_breaks_away_at_the_corners_of_a_gap_however_it_is_turned() {
    // A jet that contracts to between 0.8 and 0.6 of the gap loses `(1/Cc − 1/6)²` velocity heads.
    for degrees in [0.0, 20.0, 45.0] {
        let loss = gap_loss(degrees, |_| {});
        assert!((1.17..2.25).contains(&loss), "{degrees}°: {loss}");
    }
    assert!(gap_loss(0.0, without(Closure::Corners)) < 1.17);
}

#[test]
fn a_slanting_bank_neither_holds_the_river_back_nor_drives_it() {
    for (degrees, side) in [(30.0_f64, 0.5), (30.0, 2.0), (12.0, 1.0)] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let bank = |across: f64| ((across.abs() - 10.0) / side).clamp(0.0, 4.0);
        let surface = |x: f64, y: f64| 1.5 - 1e-3 * (x * cos + (y - 30.0) * sin);
        let rows = (150.0 * sin / cos) as usize + 30;
        let mut model = terrain([150, rows], 2.0, 1500.0, |x, y| {
            surface(x, y) - 1.5 + bank((y - 30.0) * cos - x * sin)
        });
        fill(&mut model, surface);
        let strips = (0..2000).map(|k| (1.5 - bank(0.01 * f64::from(k))).max(0.0).powf(5.0 / 3.0));
        open(
            &mut model,
            Edge::West,
            inflow(0.02 * strips.sum::<f64>() * 1e-3_f64.sqrt() / 0.03),
        );
        open(
            &mut model,
            Edge::East,
            Condition::NormalDepth { slope: 1e-3 },
        );
        let at = [101.0, 30.0 + 101.0 * sin / cos];
        gauge(&mut model, at);
        assert_close(
            run(&model).gauge_level(0),
            surface(at[0], at[1]),
            0.04 * 1.5,
        );
    }
}

#[test]
fn a_river_that_a_stage_drives_settles_at_its_uniform_flow() {
    // Fast and wide, and then so gentle that its velocity head exceeds its whole fall.
    for (depth, slope) in [(3.0, 2e-3), (5.0, 2e-4)] {
        let mut model = terrain([80, 24], 5.0, 6000.0, |x, y| {
            1e-3 * (0.7 * y).sin() - slope * x
        });
        let speed = f64::powf(depth, 2.0 / 3.0) * f64::sqrt(slope) / 0.03;
        fill(&mut model, |x, _| depth - slope * x);
        open(&mut model, Edge::West, level(depth));
        open(&mut model, Edge::East, level(depth - slope * 400.0));
        let done = run(&model);
        assert_close(done.discharges()[0] / (120.0 * depth * speed), 1.0, 0.02);
        assert_close(
            largest(&(done.fields().unwrap().velocity_x / speed - 1.0)),
            0.0,
            0.03,
        );
    }
}
