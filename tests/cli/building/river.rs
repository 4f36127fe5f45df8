//! The river form of `init`.

use std::path::Path;

use super::*;
use crate::desk::assert_says;

/// `init`, `check` and `run`, with no edit between them. Gives the scenario.
fn flood(desk: &Desk, terrain: &str, more: &[&str]) -> toml::Value {
    let reply = desk.thalweg(&[&["init", terrain, "--hydrograph", "flow.csv"], more].concat());
    assert_says(&reply.err, &["assumed: the river enters", "Manning's n"]);
    desk.write("s.toml", reply.done());
    desk.thalweg(&["check", "s.toml", "--no-preview"]).done();
    desk.thalweg(&["run", "s.toml", "--threads", "1"]).done();
    assert!(desk.path("s-results/max_depth.tif").is_file());
    toml::from_str(&desk.read("s.toml")).unwrap()
}

fn middle(boundary: &toml::Value) -> [f64; 2] {
    let ends = boundary["line"].as_array().unwrap();
    [0, 1].map(|axis| {
        ends.iter()
            .map(|end| end[axis].as_float().unwrap())
            .sum::<f64>()
            / 2.0
    })
}

#[test]
fn a_river_is_found_at_any_angle_and_a_tributary_is_not_taken_for_it() {
    for degrees in [0.0_f64, 125.0, 200.0, 270.0] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let along = |x: f64, y: f64| [cos * x + sin * y, cos * y - sin * x];
        let ground = |x, y| {
            let [down, across] = along(x, y);
            let river = (0.004 * across * across).min(2.0) + 0.03 * across.abs();
            let tributary = 0.012 * across.abs() + 0.1 * down.abs();
            let is_surveyed = degrees % 90.0 == 0.0 || down.abs() < 200.0 && across.abs() < 80.0;
            if is_surveyed {
                50.0 - 0.002 * down + river.min(tributary)
            } else {
                f64::NAN
            }
        };
        let desk = Desk::new();
        desk.write("valley.asc", ascii([-250.0; 2], [50, 50], 10.0, ground));
        desk.write(
            "flow.csv",
            "date,flow (cfs)\n2024-06-01 08:00,500\n2024-06-01 08:02,500\n",
        );
        let scenario = flood(&desk, "valley.asc", &[]);
        for (boundary, side) in [(0, -1.0), (1, 1.0)] {
            let [x, y] = middle(&scenario["boundary"][boundary]);
            let [down, across] = along(x, y);
            assert!(
                side * down > 180.0 && across.abs() < 15.0,
                "{degrees}°: {x}, {y}"
            );
        }
        assert_near(
            scenario["boundary"][1]["slope"].as_float().unwrap(),
            0.002,
            0.2,
        );
        let outflow = desk.summary("s-results")["volume"]["outflow"]
            .as_f64()
            .unwrap();
        // Askew to these coarse pixels, the short first steps of a run disturb the steady flow.
        let within = if degrees % 90.0 == 0.0 { 0.01 } else { 0.06 };
        assert_near(outflow, 120.0 * 500.0 * 0.3048_f64.powi(3), within);
    }
}

#[test]
fn ground_with_no_channel_is_refused() {
    let desk = Desk::new();
    desk.write("flow.csv", "time,flow\n0,1\n60,1\n");
    let reply = desk.thalweg(&["init", "ground.asc", "--hydrograph", "flow.csv"]);
    assert_says(
        &reply.refused(),
        &["ground.asc", "no channel", "without --hydrograph"],
    );
}

#[test]
fn the_white_river_at_muncie_runs_from_east_to_west() {
    let Some(data) = std::env::var_os("THALWEG_DATA") else {
        return eprintln!("skipped: THALWEG_DATA is not set");
    };
    let terrain = Path::new(&data).join("file_formats/hecras_muncie_bigtiff_usfeet.tif");
    let desk = Desk::new();
    desk.write("flow.csv", "time_min,flow\n0,3000\n5,3000\n");
    let scenario = flood(&desk, terrain.to_str().unwrap(), &["--unit", "cfs"]);
    let [inlet, outlet] = [0, 1].map(|boundary| middle(&scenario["boundary"][boundary]));
    assert!(
        inlet[0] > outlet[0] + 5000.0
            && (outlet[0] - 404_635.0).hypot(outlet[1] - 1_801_730.0) < 60.0
    );
    let outflow = desk.summary("s-results")["volume"]["outflow"]
        .as_f64()
        .unwrap();
    assert_near(outflow, 300.0 * 3000.0 * 0.3048_f64.powi(3), 0.02);
}

#[test]
fn a_reach_whose_bed_misleads_is_questioned_and_its_ends_can_be_named() {
    // It runs east, from a pool over a riffle into a lesser pool.
    let bed = |x: f64| 0.001 * x + 2.0 * (x / 200.0 * std::f64::consts::PI).sin();
    let site = Site::new(|x, y| 20.0 + bed(x) + 0.004 * (y - 50.0).powi(2));
    site.desk.write("flow.csv", "time_s,flow\n0,10\n60,10\n");
    let init = |more: &[&str]| {
        site.desk
            .thalweg(&[&["init", "ground.asc", "--hydrograph", "flow.csv"], more].concat())
    };
    assert_says(&init(&[]).err, &["hardly shows which way", "--inlet"]);
    let named = init(&["--inlet", "-3,40", "--outlet", "200,62"]);
    assert_says(&named.err, &["the slope there is a guess"]);
    let scenario: toml::Value = toml::from_str(&named.done()).unwrap();
    for (boundary, end) in [(0, 0.0), (1, 200.0)] {
        let [x, y] = middle(&scenario["boundary"][boundary]);
        assert!((x - end).abs() < 5.0 && (y - 50.0).abs() < 5.0, "{x}, {y}");
    }
    assert_says(
        &init(&["--inlet", "12.1,48.3", "--outlet", "900,62"]).refused(),
        &["far from the rim"],
    );
}
