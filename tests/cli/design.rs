//! `thalweg design`, on problems that can be worked by hand.

use serde_json::Value;

use crate::desk::assert_says;
use crate::study::{Study, number, parameters};

/// The pond's area, m², and the larger flood's peak, m³/s, and length, s.
const AREA: f64 = 40_000.0;
const PEAK: f64 = 10.0;
const LENGTH: f64 = 14_400.0;

fn pond() -> Study {
    Study::of("design", "design")
}

/// The triangular flood leaves `½ Q T (1 − C/Q)²` behind a pump of capacity C.
fn capacity_for(rise: f64) -> f64 {
    PEAK * (1.0 - (2.0 * AREA * rise / (PEAK * LENGTH)).sqrt())
}

#[track_caller]
fn assert_within_a_percent(found: f64, exact: f64, result: &Value) {
    assert!(
        (found / exact - 1.0).abs() < 0.01,
        "{found} is not {exact}: {result:#}"
    );
}

#[test]
fn every_method_finds_the_pump_that_was_worked_by_hand() {
    let study = pond();
    for method in ["slp", "corrective_slp", "bundle", "sqp"] {
        let result = study.result(&[&format!("design.method={method}")]);
        assert_within_a_percent(parameters(&result)[0], capacity_for(0.5), &result);
        assert_eq!(result["binding"].as_array().unwrap().len(), 1, "{result:#}");
        assert_eq!(result["binding"][0]["flood"], "200-year");
        assert!(number(&result["binding"][0]["peak"]) <= 11.0);
    }
    let flood = "source.creek.discharge=../data/design/q200.csv";
    let peak = study
        .levels("out/designed.toml", &[flood], "school")
        .into_iter()
        .fold(0.0, f64::max);
    assert!((10.99..=11.0).contains(&peak), "{peak}");
}

#[test]
fn a_limit_at_the_very_level_that_the_pump_holds_is_kept_to_a_millimetre() {
    let result = pond().result(&[
        "design.floods=[{ 'source.creek.discharge' = [[0, 0], [3600, 2], [14400, 2]] }]",
        "design.limit.limit1.max_level=10.5",
    ]);
    // With no room to store any of it, the pump must match the inflow.
    assert_within_a_percent(parameters(&result)[0], 2.0, &result);
}

#[test]
fn the_written_scenario_finds_its_floods_from_any_folder() {
    let study = pond();
    study.rewrite(
        &study
            .text
            .replace("\"source.creek.discharge\"", "source.creek.discharge"),
    );
    study
        .desk
        .thalweg(&["design", "scenarios/s.toml", "-o", "deep/er/down"])
        .done();
    study
        .desk
        .thalweg(&["check", "deep/er/down/designed.toml", "--no-preview"])
        .done();
}

#[test]
fn a_budget_buys_the_lowest_level() {
    let study = pond();
    let budget = 250_000.0 * capacity_for(0.8);
    let result = study.result(&[
        &format!("design.budget={budget}"),
        "design.limit.limit1.max_level=",
    ]);
    assert!(number(&result["cost"]) <= budget);
    assert_within_a_percent(number(&result["binding"][0]["peak"]) - 10.5, 0.8, &result);
}

#[test]
fn money_goes_to_the_cheaper_of_two_pumps_first() {
    let study = pond();
    let more =
        "[[structure]]\nname = 'old'\ntype = 'pump'\nfrom = [30, 30]\nlevel = 10.5\ncapacity = 1
        [[design.variable]]\nkey = 'structure.old.capacity'\nrange = [0, 3]\ncost = 100_000";
    study.rewrite(&format!("{}{more}", study.text));
    let result = study.result(&[]);
    assert_within_a_percent(
        number(&result["cost"]),
        300_000.0 + 250_000.0 * (capacity_for(0.5) - 3.0),
        &result,
    );
    let result = study.result(&["design.budget=550000"]);
    assert_within_a_percent(parameters(&result).iter().sum(), 4.0, &result);
    assert_eq!(result["feasible"], false);
}

#[test]
fn a_levee_is_raised_to_the_flood_though_the_gauge_behind_it_is_dry() {
    let study = pond();
    // The west half fills by 36,000 m³ / 20,000 m² from 8 m, so the crest must reach 9.8 m.
    study.rewrite(
        "format = 1
        terrain.elevation = '../data/design/pond.asc'
        time.duration = '3h'
        friction.manning = 0.05
        source = [{ at = [30, 110], discharge = [[0, 0], [3600, 10], [7200, 0], [10800, 0]] }]
        structure = [{ name = 'levee', type = 'weir', line = [[100, 0], [100, 200]], crest = 8.5 }]
        gauge = [{ name = '<b>town', at = [150, 110] }]
        design.variable = [{ key = 'structure.levee.crest', range = [8.5, 12], cost = 1, existing = 8.5 }]
        design.limit = [{ gauge = '<b>town', max_depth = 0 }]",
    );
    let result = study.result(&[]);
    assert_within_a_percent(parameters(&result)[0] - 8.0, 1.8, &result);
    assert_eq!(result["binding"][0]["gauge"], "<b>town");
    assert!(!study.desk.read("out/report.html").contains("<b>town"));
}

#[test]
fn it_says_when_no_design_is_feasible_and_when_none_is_needed() {
    let study = pond();
    let reply = study.reply(&["design.variable.variable1.range=[0, 4]"]);
    assert_eq!(reply.status, 1);
    assert_says(&reply.err, &["no feasible design", "school", "200-year"]);
    assert_eq!(study.written()["feasible"], false);
    assert_eq!(parameters(&study.written()), [4.0]);
    assert!(!study.desk.path("out/designed.toml").exists());

    let said = study.reply(&["design.limit.limit1.max_level=13"]).done();
    assert_says(&said, &["capacity = 0\n", "No limit binds"]);
}

#[test]
fn bad_input_is_refused_before_any_run() {
    let study = pond();
    for (change, message) in [
        ("design.limit.limit1.gauge=scool", "did you mean `school`?"),
        ("design.limit.limit1.max_level=", "no maximum"),
        ("design.budget=-1", "the cheapest design"),
        ("design.floods=[{ gauge = [] }]", "changes the gauges"),
        ("design.max_runs=2", "too few"),
        (
            "design.floods=[{ 'source.creek.discharge' = 'q5.csv' }]",
            "no such file",
        ),
        (
            "design.floods=[{ 'source.crek.scale' = 2 }]",
            "did you mean `creek`?",
        ),
        (
            "design.floods=[{ 'structure.station.capacity' = 2 }]",
            "which the design chooses",
        ),
        (
            "design.floods=[{ name = 'a' }, { name = 'a' }]",
            "another flood",
        ),
    ] {
        assert_says(&study.reply(&[change]).refused(), &[message]);
    }
    assert!(!study.desk.path("out").exists());
}
