//! On level ground the rain stays where it falls, so each loss has its closed form.

use serde_json::json;

use super::*;
use crate::desk::assert_says;

/// mm over the whole terrain, of 20,000 m².
fn lost(outcome: &Outcome, item: &str) -> f64 {
    outcome.volume(&format!("items/{item}/outflow")) / 20.0
}

fn curve_number_runoff(rain: f64, number: f64) -> f64 {
    let retention = 25400.0 / number - 254.0;
    (rain - 0.2 * retention).max(0.0).powi(2) / (rain + 0.8 * retention)
}

#[test]
fn each_law_takes_what_its_closed_form_says() {
    let site = Site::new(|_, _| 0.0);
    let horton = 2.0 * 6.0 + (40.0 - 6.0) * (1.0 - (-1.5_f64 * 2.0).exp()) / 1.5;
    for (law, expected) in [
        (
            "type = 'curve_number'\ncurve_number = 80",
            100.0 - curve_number_runoff(100.0, 80.0),
        ),
        ("type = 'curve_number'\ncurve_number = 100", 0.0),
        (
            "type = 'curve_number'\ncurve_number = 80\nabstraction_ratio = 0",
            100.0 - 1e4 / 163.5,
        ),
        (
            "type = 'initial_continuing'\ninitial_loss = '1 in'\ncontinuing_loss = 4",
            25.4 + 4.0 * (2.0 - 25.4 / 50.0),
        ),
        (
            "type = 'horton'\ninitial_rate = 40\nfinal_rate = 6\ndecay = 1.5",
            horton,
        ),
        (
            "type = 'horton'\ninitial_rate = 40\nfinal_rate = 6\ndecay = 1.5\nimpervious = 0.25",
            0.75 * horton,
        ),
    ] {
        for (cells, step) in CELLS.into_iter().zip(["time.step=1h", "time.step=auto"]) {
            let outcome = site.run(
                &format!("[rain]\nrate = 50\n[infiltration]\n{law}"),
                &[cells, step, "time.duration=2h"],
            );
            let found = lost(&outcome, "infiltration");
            assert!(
                (found - expected).abs() < 1e-3,
                "{law}: {found} for {expected} mm"
            );
        }
    }
}

#[test]
fn classes_come_from_a_raster_or_from_polygons() {
    let site = Site::new(|_, _| 0.0);
    site.raster("soil.asc", |x, _| {
        if x < 40.0 {
            1.0
        } else if x < 100.0 {
            2.0
        } else {
            f64::NAN
        }
    });
    let zones = [(1, [0.0, 0.0, 40.0, 100.0]), (2, [40.0, 0.0, 100.0, 100.0])];
    site.desk.write(
        "soil.geojson",
        layer(&zones.map(|(class, it)| (json!({ "class": class }), "Polygon", rectangle(it)))),
    );
    let soil = |zones, classes| {
        format!(
            "[rain]\nrate = 100\n[infiltration]\ntype = 'curve_number'\ncurve_number = 90\nzones = '{zones}'\nclasses = {classes}"
        )
    };
    let loss = |number| 100.0 - curve_number_runoff(100.0, number);
    for (zones, cells) in ["soil.asc", "soil.geojson"].into_iter().zip(CELLS) {
        let outcome = site.run(
            &soil(zones, "{ 1 = 60, 2 = { impervious = 0.5 } }"),
            &[cells, "time.duration=1h"],
        );
        assert_near(
            lost(&outcome, "infiltration"),
            0.2 * loss(60.0) + (0.15 + 0.5) * loss(90.0),
            1e-5,
        );
        assert_says(
            &site.refusal(&soil(zones, "{ 1 = 60 }")),
            &["no soil is known", "2"],
        );
    }
    assert_says(
        &site.refusal(&soil("soil.asc", "{ 1 = 160, 2 = { curve = 3 } }")),
        &["classes.1", "at most 100", "classes.2.curve"],
    );
    site.raster("numbers.asc", |_, _| 255.0);
    assert_says(
        &site.refusal("[infiltration]\ntype = 'curve_number'\ncurve_number = 'numbers.asc'"),
        &["255", "0 to 100"],
    );
}

#[test]
fn bare_soil_recovers_and_flooded_soil_does_not() {
    let site = Site::new(|_, _| 0.0);
    let storms = |first| {
        format!(
            "
        [rain]
        rate = [[0, {first}], [1, {first}], [1, 0], [49, 0], [49, 30], [50, 30]]
        time_unit = 'h'
        [infiltration]
        type = 'initial_continuing'
        initial_loss = 20
        continuing_loss = 0
        recovery_time = '2d'"
        )
    };
    for cells in CELLS {
        let changes = [cells, "time.duration=50h", "time.step=1h"];
        let regained = 20.0 * (1.0 - (-1.0_f64).exp());
        assert_near(
            lost(&site.run(&storms(20), &changes), "infiltration"),
            20.0 + regained,
            1e-5,
        );
        assert_near(
            lost(&site.run(&storms(40), &changes), "infiltration"),
            20.0,
            1e-5,
        );
    }
}

#[test]
fn evaporation_takes_open_water_and_no_more() {
    let site = Site::new(|x, _| if x < 100.0 { 0.0 } else { 1.0 });
    let pond = "[initial]\nwater_level = 0.01\n[evaporation]\nrate = '4 mm/d'";
    for cells in CELLS {
        for (duration, depth) in [("time.duration=2d", 8.0), ("time.duration=4d", 10.0)] {
            let outcome = site.run(pond, &[cells, duration, "time.step=1h"]);
            assert_near(lost(&outcome, "evaporation"), 0.5 * depth, 1e-6);
        }
    }
    assert_says(
        &site.run(pond, &["evaporation.rate=4"]).warnings,
        &["96 mm a day"],
    );
}

#[test]
fn rain_is_shared_among_gauges_and_zones() {
    // So rough and so soon that the rain has not moved.
    let (site, changes) = (
        Site::new(|_, _| 0.0),
        ["time.duration=1", "friction.manning=1"],
    );
    let gauges =
        "[[rain.gauge]]\nat = [0, 50]\nrate = 36\n[[rain.gauge]]\nat = [120, 50]\nrate = 72";
    let zone = "[[rain.zone]]\narea = [[150, 0], [200, 0], [200, 100], [150, 100]]\nrate = 180";
    let outcome = site.run(&format!("{gauges}\n{zone}"), &changes);
    outcome.assert_field("depth", 1e-9, |x, _| match x {
        ..60.0 => 1e-5,
        ..150.0 => 2e-5,
        _ => 5e-5,
    });
    let outcome = site.run(
        &format!("[rain]\nweighting = 'inverse_distance'\nscale = 2\n{gauges}"),
        &changes,
    );
    outcome.assert_field("depth", 1e-9, |x, y| {
        let [west, east] = [x, x - 120.0].map(|dx| dx.hypot(y - 50.0).powi(-2));
        (2e-5 * west + 4e-5 * east) / (west + east)
    });
    // The zone's edge cuts cells in half.
    let outcome = site.run(&format!("[rain]\nrate = 36\n{zone}"), &[CELLS[1]]);
    assert_near(
        outcome.volume("inflow"),
        15_000.0 * 1e-5 + 5000.0 * 5e-5,
        1e-12,
    );
    assert_says(
        &site.refusal(&format!("[rain]\nunit = 'in/h'\n{gauges}")),
        &["rain.unit", "each gauge"],
    );
}

#[test]
fn a_key_that_the_gauges_would_not_heed_is_refused() {
    let site = Site::new(|_, _| 10.0);
    for key in [
        "select = { station = 'A' }",
        "missing = [-1]",
        "variable = 'tp'",
    ] {
        let message = site.refusal(&format!(
            "[rain]\n{key}\n[[rain.gauge]]\nat = [0, 0]\nrate = 5"
        ));
        let name = format!("rain.{}", key.split(' ').next().unwrap());
        crate::desk::assert_says(&message, &[&name, "remove it"]);
    }
}
