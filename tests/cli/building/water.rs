use super::*;
use crate::desk::assert_says;

/// A channel 40 m wide and 1 m deep in a flood plain, both of which fall by 0.002.
fn river(x: f64, y: f64) -> f64 {
    10.0 - 0.002 * x + if (20.0..60.0).contains(&y) { 0.0 } else { 1.0 }
}

const OUTLET: &str =
    "[[boundary]]\nname = 'out'\nedge = 'east'\ntype = 'normal_depth'\nslope = 0.002";

/// Of the channel alone, by Manning's law.
fn normal_depth(discharge: f64) -> f64 {
    (discharge / 40.0 * 0.03 / 0.002_f64.sqrt()).powf(0.6)
}

#[test]
fn an_inflow_over_a_line_or_an_area_goes_to_the_channel() {
    let site = Site::new(river);
    for place in [
        "line = [[3, 0], [17, 100]]",
        "area = [[0, 0], [20, 0], [20, 100], [0, 100]]",
    ] {
        for cells in CELLS {
            let outcome = site.run(
                &format!("[[source]]\n{place}\ndischarge = 15\n{OUTLET}"),
                &[cells, "time.duration=20min"],
            );
            assert_near(outcome.volume("inflow"), 18_000.0, 1e-12);
            for [x, y, depth] in outcome.field("depth") {
                match (20.0..60.0).contains(&y) {
                    true if x > 100.0 => assert_near(depth, normal_depth(15.0), 0.05),
                    true => assert!(depth < 1.3 * normal_depth(15.0), "{depth} at {x}, {y}"),
                    false => assert_eq!(depth, 0.0),
                }
            }
        }
    }
    assert_says(
        &site.refusal("[[source]]\nline = [[300, 0], [400, 0]]\ndischarge = 1"),
        &["covers no pixel"],
    );
}

#[test]
fn a_held_level_gives_and_takes_what_it_must() {
    let site = Site::new(river);
    let level = 10.0 - 0.002 * 10.0 + normal_depth(15.0);
    let lake = format!(
        "[[source]]\nname = 'lake'\narea = [[0, 20], [20, 20], [20, 60], [0, 60]]\nwater_level = {level}\n{OUTLET}\n[[gauge]]\nname = 'g'\nat = [12, 42]"
    );
    let sump = "[[source]]\nat = [190, 40]\nwater_level = 10.5\n[[source]]\nat = [10, 40]\ndischarge = 3\n[[gauge]]\nname = 'g'\nat = [190, 40]";
    for cells in CELLS {
        let outcome = site.run(&lake, &[cells, "time.duration=30min"]);
        assert!((outcome.last("gauge", "g") - level).abs() < 0.01);
        // The water starts from rest, which costs it some head.
        assert!((-15.0..-11.0).contains(&outcome.last("section", "out")));

        let outcome = site.run(
            sump,
            &[cells, "time.duration=2h", "initial.water_level=10.5"],
        );
        assert!((outcome.last("gauge", "g") - 10.5).abs() < 2e-3);
        assert_near(outcome.volume("final"), outcome.volume("initial"), 0.02);
    }
}

#[test]
fn a_river_starts_at_its_steady_flow() {
    let site = Site::new(river);
    let inlet = "[initial]\nsteady = true\n[[boundary]]\nedge = 'west'\ntype = 'discharge'\nvalue = [[0, 15], [60, 15], [600, 90]]";
    for cells in CELLS {
        let outcome = site.run(&format!("{inlet}\n{OUTLET}"), &[cells, "time.duration=60"]);
        assert_near(outcome.volume("initial"), 8000.0 * normal_depth(15.0), 0.02);
        assert_near(outcome.volume("inflow"), 900.0, 1e-9);
        assert_near(outcome.volume("outflow"), 900.0, 0.005);
    }
    assert_says(&site.refusal(inlet), &["initial", "no way out"]);
    assert_says(
        &site.refusal(&format!("[initial]\nsteady = true\n{OUTLET}")),
        &["nothing flows in"],
    );
}

#[test]
fn initial_water_stays_where_it_can_reach() {
    let dike = Site::new(|x, _| if (80.0..85.0).contains(&x) { 4.0 } else { 0.0 });
    let (level, sea) = (
        Site::new(|_, _| 0.0),
        "[initial]\nwater_level = 2\nconnected_to = [10, 50]",
    );
    let weir = |crest| {
        format!("{sea}\n[[structure]]\ntype = 'weir'\nline = [[80, 0], [80, 100]]\ncrest = {crest}")
    };
    for cells in CELLS {
        assert_near(dike.run(sea, &[cells]).volume("initial"), 16_000.0, 1e-6);
        assert_near(
            level.run(&weir("4"), &[cells]).volume("initial"),
            16_000.0,
            1e-6,
        );
        assert_near(
            level.run(&weir("[4, 1]"), &[cells]).volume("initial"),
            40_000.0,
            1e-6,
        );
    }
    let pond =
        "[[initial.pool]]\nwater_level = 0.5\narea = [[100, 0], [200, 0], [200, 40], [100, 40]]";
    assert_near(
        dike.run(&format!("{sea}\n{pond}"), &[]).volume("initial"),
        18_000.0,
        1e-9,
    );
    let in_area = "[initial]\ndepth = 0.5\narea = [[100, 0], [200, 0], [200, 40], [100, 40]]";
    assert_near(dike.run(in_area, &[]).volume("initial"), 2000.0, 1e-9);
    assert_says(
        &dike.refusal(&sea.replace("10, 50", "82, 50")),
        &["connected_to", "no water at (82, 50)"],
    );
}

#[test]
fn a_tide_follows_its_harmonic_constants() {
    let site = Site::new(|_, _| -5.0);
    let sea = |constituents| {
        format!(
            "[initial]\nwater_level = 0\n[[boundary]]\nedge = 'west'\ntype = 'water_level'\nvalue = {{ mean = 0.25, constituents = [{constituents}] }}\n[[gauge]]\nname = 'g'\nat = [10, 50]"
        )
    };
    let changes = [
        CELLS[1],
        "time.duration=5h",
        "time.start='2024-06-01 02:00 +02:00'",
    ];
    // The Sun's own tide is highest at midnight and noon in Greenwich, but for its lag.
    let outcome = site.run(&sea("{ name = 'S2', amplitude = 0.5, phase = 120 }, { period = '10h', amplitude = '10 cm', phase = 90 }"), &changes);
    assert_near(
        outcome.last("gauge", "g"),
        0.25 + 0.5 * 30_f64.to_radians().cos(),
        0.01,
    );
    assert_says(
        &site.refusal(&sea("{ name = 'M2', amplitude = 1, phase = 0 }")),
        &["time.start", "zone"],
    );
    assert_says(
        &site.refusal(&sea("{ name = 'X9', amplitude = 1, phase = 0 }")),
        &["`X9`", "`period`"],
    );
}

#[test]
fn a_level_varies_evenly_between_its_stations() {
    // Walls part the basin into bays, each of which takes the level at its mouth.
    let site = Site::new(|_, y| {
        if (y / 20.0).floor() % 2.0 == 0.0 {
            -2.0
        } else {
            f64::NAN
        }
    });
    let coast = "[initial]\nwater_level = 0\n[[boundary]]\nedge = 'west'\ntype = 'water_level'\nunit = 'cm'\nhold = true";
    let stations = "stations = [{ at = [-30, 80], value = [[0, 0], [3000, 30]] }, { at = [0, 20], value = [[0, 0], [3000, -30]] }, { at = [0, 50], value = '0 ft' }]";
    let outcome = site.run(
        &format!("{coast}\n{stations}"),
        &[CELLS[1], "time.duration=1h"],
    );
    outcome.assert_field("water_level", 0.01, |_, y| match y {
        ..20.0 => -0.3,
        40.0..60.0 => 0.0,
        80.0.. => 0.3,
        _ => f64::NAN,
    });
    // In a wider bay, the fall across its mouth would drive an eddy.
    site.raster("ground.asc", |_, y| if y == 12.5 { -2.0 } else { f64::NAN });
    let far = "stations = [{ at = [0, -100], value = 0 }, { at = [0, 200], value = [[0, 0], [3000, 60]] }]";
    let outcome = site.run(
        &format!("{coast}\n{far}\n[[gauge]]\nname = 'g'\nat = [100, 12]"),
        &[CELLS[0], "time.duration=1h"],
    );
    assert!((outcome.last("gauge", "g") - 0.225).abs() < 0.005);
    let together = "stations = [{ at = [0, 50], value = 1 }, { at = [90, 50], value = 2 }]";
    assert_says(
        &site.refusal(&format!("{coast}\n{together}")),
        &["stations", "same place"],
    );
}
