//! Profiles, assets, the GeoPackage, US units and what the report says.

use rusqlite::Connection;
use serde_json::{Value, json};

use crate::desk::{BASE, Desk, assert_says, plain_grid};
use crate::lake::{assert_close, depth, lake, numbers};
use crate::valley::{SCENARIO, Valley};

const LEVEL: f64 = 9.945;
const FOOT: f64 = 0.3048;
const AWKWARD: &str = "=1'); DROP TABLE assets; --\"</script>";

fn write_assets(desk: &Desk, features: &[(&str, Value)]) {
    let features = features.iter().map(
        |(name, shape)| json!({ "type": "Feature", "properties": { "name": name }, "geometry": shape }),
    );
    let layer = json!({ "type": "FeatureCollection", "features": Value::from_iter(features) });
    desk.write("assets.geojson", layer.to_string());
}

/// The corners of a rectangle, given in metres from the terrain's corner.
fn block([west, east]: [f64; 2], [south, north]: [f64; 2]) -> Value {
    let corners = [
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south],
    ];
    json!([corners.map(|[x, y]| [5e5 + x, 5e6 + y])])
}

#[test]
fn each_asset_gets_the_worst_of_its_pixels() {
    let desk = lake(LEVEL, "assets = 'assets.geojson'");
    let polygon = |x, y| json!({ "type": "Polygon", "coordinates": block(x, y) });
    let wings = [
        block([2.0, 8.0], [2.0, 8.0]),
        block([101.0, 104.0], [2.0, 8.0]),
    ];
    let road = [[499_000, 5_000_045], [500_129, 5_000_045]];
    write_assets(
        &desk,
        &[
            (
                AWKWARD,
                json!({ "type": "Point", "coordinates": [500_129, 5_000_011] }),
            ),
            ("road", json!({ "type": "LineString", "coordinates": road })),
            ("cut out", polygon([151.0, 159.0], [81.0, 89.0])),
            (
                "farm",
                json!({ "type": "MultiPolygon", "coordinates": wings }),
            ),
            ("hill", polygon([11.0, 19.0], [11.0, 19.0])),
            ("far", polygon([900.0, 910.0], [0.0, 10.0])),
        ],
    );
    desk.command("run s.toml -o out").done();
    let worst = |name: &str| desk.rows("out/assets.csv", name).remove(0).split_off(2);
    let wet = |column| [depth(LEVEL, column), LEVEL, 0.0, 0.0, 1.0];
    assert_close(&worst(&format!("'{AWKWARD}")), &wet(12), 1e-5);
    assert_close(&worst("road"), &wet(12), 1e-5);
    // It has no pixel of its own, and takes the water at its walls.
    assert_close(&worst("cut out"), &wet(16), 1e-5);
    assert_close(&worst("farm"), &wet(10), 1e-5);
    assert_close(&worst("hill"), &[0.0, f64::NAN, 0.0, f64::NAN, 0.0], 0.0);
    assert_close(&worst("far"), &[f64::NAN; 5], 0.0);
    assert_says(
        &desk.read("out/report.html"),
        &["reached 4 of 6 assets", "Outside the model: 1"],
    );

    // What is reported does not decide the flow, so it may change between the parts of a run.
    write_assets(&desk, &[("hill", polygon([11.0, 19.0], [11.0, 19.0]))]);
    assert_says(
        &desk.command("run s.toml -o out --resume").err,
        &["Resuming"],
    );
    assert_eq!(desk.read("out/assets.csv").lines().count(), 2);
}

#[test]
fn a_profile_has_the_pixels_under_its_line_in_both_systems_of_units() {
    let line = "[[500005, 5000025], [500195, 5000025], [500195, 5000125]]";
    let desk = lake(
        LEVEL,
        &format!("units = 'us'\nprofile = [{{ name = 'axis', line = {line} }}]"),
    );
    let printed = desk.command("run s.toml -o out").done();
    let [metric, us] = ["out/profiles.csv", "out/profiles_us.csv"].map(|of| desk.rows(of, "axis"));
    assert_eq!(metric.len(), 30);
    for (column, (metric, us)) in metric.iter().zip(&us).take(20).enumerate() {
        let (along, deep) = (10.0 * column as f64, depth(LEVEL, column));
        let level = if deep > 0.0 { LEVEL } else { f64::NAN };
        let lengths = [along, 10.0 - along / 1e3, level, deep];
        assert_close(&[0, 3, 4, 5].map(|k| metric[k]), &lengths, 1e-5);
        assert_close(&[0, 3, 4, 5].map(|k| us[k] * FOOT), &lengths, 1e-5);
        assert_eq!(us[1..3], [500_005.0 + along, 5_000_025.0]);
    }
    assert!(metric[29][0] == 290.0 && metric[29][3].is_nan());
    // 129 pixels of 100 m² are wet, and the deepest has 0.135 m.
    assert_says(
        &printed,
        &[
            "3.19 acres that began wet",
            "0.443 ft deep",
            "Volume, acre-ft",
        ],
    );
    let report = desk.read("out/report.html");
    assert_says(&report, &["Long profiles", "Peak level (ft)", "32.628"]);
    let shown = report.split("<details>").next().unwrap();
    for metric in ["(m)", "m³", "m²", "m&#x2f;s", " m<", " m deep"] {
        assert!(!shown.contains(metric), "{metric}");
    }
}

#[test]
fn us_tables_match_the_metric_ones_and_outflows_are_shown_as_positive() {
    let valley = Valley::new();
    valley.run("out", "--set output.units=us");
    for (table, item, size) in [
        ("gauges", "bridge", FOOT),
        ("sections", "outlet", FOOT.powi(3)),
    ] {
        let [metric, us] =
            ["", "_us"].map(|end| valley.records(&format!("out/{table}{end}.csv"), item));
        assert!(metric.len() == us.len() && metric.len() > 80);
        for (metric, us) in metric.iter().zip(us) {
            let converted = Vec::from_iter(us[1..].iter().map(|value| value * size));
            assert_close(&[&us[..1], &converted].concat(), metric, 1e-9);
        }
    }
    assert_says(&valley.text("out/sections_us.csv"), &["discharge_cfs"]);
    let outflows = valley.records("out/sections.csv", "outlet");
    let peak = outflows
        .iter()
        .map(|row| -row[1] / FOOT.powi(3))
        .fold(0.0, f64::max);
    let row = format!("<td>outlet</td><td>outflow</td><td class=\"number\">{peak:.0}</td>");
    assert_says(&valley.text("out/report.html"), &[&row, "outlet (out)"]);
}

#[test]
fn the_headline_leaves_out_the_sheet_of_rain() {
    let desk = Desk::new();
    desk.write(
        "ground.asc",
        plain_grid(|column, _| Some(if column < 2 { 9.0 } else { 10.0 })),
    );
    let rain = "[friction]\nmanning = 0.03\n[rain]\nrate = 360\n";
    desk.write(
        "s.toml",
        format!("{}{rain}", BASE.replace("report = false", "")),
    );
    // 60 mm fall, so only the pit of 2,000 m² can get 0.1 m deep.
    let printed = desk.command("run s.toml -o out").done();
    assert_says(&printed, &["Flooded 2,000 m² by 0.1 m or more"]);
    assert_says(
        &desk.read("out/report.html"),
        &["2,000 m²<small>at least 0.1 m deep, which leaves"],
    );
    let [all, headline] = numbers(
        &desk.summary("out"),
        ["/flood/area", "/flood/headline_area"],
    );
    assert!(all > 15_000.0 && headline == 2000.0, "{all}");

    desk.command("run s.toml -o own --set output.flood_depth=0.01")
        .done();
    assert_eq!(desk.summary("own")["flood"]["headline_area"], all);
}

#[test]
fn observations_are_drawn_over_their_gauge_and_checked_before_the_run() {
    let valley = Valley::with(&format!("{SCENARIO}observations = 'seen.csv'\n"));
    let write = |table: &str| std::fs::write(valley.join("seen.csv"), table).unwrap();
    write(
        "gauge,time_s,water_level,speed\nbridge,100,99.9,\nbridge,200,100.2,1.1\nbridge,,100.4,\n",
    );
    valley.run("out", "");
    let report = valley.text("out/report.html");
    assert_says(&report, &["observed peak</li>", "Speed (m/s)"]);
    assert_eq!(report.matches("<circle").count(), 4);
    write("gauge,time_s,water_level\nbrige,100,99.9\n");
    assert_says(
        &valley.exits(2, "bad", ""),
        &["output.observations", "line 2", "did you mean `bridge`"],
    );
}

#[test]
fn the_geopackage_has_the_flood_by_class_and_keeps_names_as_text() {
    let desk = lake(LEVEL, "formats = ['geopackage']\nassets = 'assets.geojson'");
    let house = json!({ "type": "Polygon", "coordinates": block([121.0, 124.0], [11.0, 19.0]) });
    write_assets(&desk, &[(AWKWARD, house)]);
    desk.command("run s.toml -o out").done();
    let file = Connection::open(desk.path("out/results.gpkg")).unwrap();
    let column = |sql: &str| {
        let mut query = file.prepare(sql).unwrap();
        Vec::from_iter(
            query
                .query_map([], |row| row.get::<_, f64>(0))
                .unwrap()
                .map(Result::unwrap),
        )
    };
    // Columns 7 to 15 have 0.015 to 0.095 m, but for one pixel of no-data, and 16 to 19 more.
    assert_eq!(
        column("SELECT area FROM extent ORDER BY depth_from"),
        [8900.0, 4000.0]
    );
    assert_eq!(
        column("SELECT depth_from FROM extent ORDER BY 1"),
        [0.01, 0.1]
    );
    let peaks = column("SELECT peak_depth FROM gauges");
    assert_close(&peaks, &[depth(LEVEL, 7), depth(LEVEL, 18)], 1e-5);
    assert_eq!(
        column("SELECT srs_id FROM gpkg_geometry_columns"),
        [32611.0; 3]
    );
    let name: String = file
        .query_row("SELECT name FROM assets", [], |row| row.get(0))
        .unwrap();
    assert_eq!(name, AWKWARD);
    assert_says(&desk.read("out/report.html"), &["To play the flood here"]);
}

#[test]
fn a_style_that_the_user_saved_is_left_alone() {
    let desk = lake(LEVEL, "formats = ['geotiff']");
    desk.write("out/max_depth.qml", "mine");
    for _ in 0..2 {
        desk.command("run s.toml -o out").done();
        assert_eq!(desk.read("out/max_depth.qml"), "mine");
        assert_says(&desk.read("out/hazard.qml"), &["label=\"H6\""]);
    }
}

#[test]
fn bad_keys_are_refused_before_the_run() {
    let twice = "{ name = 'a', line = [[500005, 5000005], [500050, 5000005]] }";
    for (keys, message) in [
        (
            "profile = [{ line = [[0, 0], [5, 5]] }]",
            "clear of the terrain",
        ),
        (&format!("profile = [{twice}, {twice}]"), "also named `a`"),
        (
            "assets = { file = 'assets.geojson', name_field = 'nme' }",
            "did you mean `name`",
        ),
        ("assets = 'nowhere.shp'", "no such file"),
        ("units = 'imperial'", "not a choice"),
    ] {
        let desk = lake(LEVEL, keys);
        write_assets(
            &desk,
            &[(
                "a",
                json!({ "type": "Point", "coordinates": [500_129, 5_000_011] }),
            )],
        );
        assert_says(
            &desk.command("run s.toml -o out").refused(),
            &["output.", message],
        );
        assert!(!desk.path("out").exists());
    }
}
