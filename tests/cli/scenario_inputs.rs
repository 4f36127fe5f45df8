//! Inputs as users save them give the same model as clean ones.

use serde_json::json;

use crate::desk::{BASE, CORNER, Desk, assert_says, grid, height, plain_grid};

const LAKE: &str =
    "[initial]\nwater_level = 11\n[[gauge]]\nname = \"Brücke\"\nat = [500101, 5000009]\n";

/// What `check` understood, without its remarks on the files.
fn understood(desk: &Desk, scenario: impl AsRef<[u8]>) -> String {
    desk.check(scenario)
        .done()
        .split("\nInputs\n")
        .next()
        .unwrap()
        .to_owned()
}

fn lake_on(terrain: String) -> String {
    let desk = Desk::new();
    desk.write("ground.asc", terrain);
    understood(&desk, format!("{BASE}{LAKE}"))
}

#[test]
fn a_corner_header_and_a_centre_header_give_the_same_position() {
    let by_centre = lake_on(grid(
        "xllcenter 500005\nyllcenter 5000005\nNODATA_value -9999",
        "-9999",
        height,
    ));
    assert_says(
        &by_centre,
        &["x 500000 to 500200, y 5000000 to 5000100", "bed 9.90 m"],
    );
    assert_eq!(by_centre, lake_on(plain_grid(height)));
}

#[test]
fn every_spelling_of_no_data_gives_the_same_mask() {
    let clean = lake_on(plain_grid(height));
    assert_says(&clean, &["99.5 %", "9.81 to 10.00 m"]);
    for nodata in ["-9999", "nan", "-3.4028235e38"] {
        assert_eq!(
            lake_on(grid(
                &format!("{CORNER}\nNODATA_value {nodata}"),
                nodata,
                height
            )),
            clean,
            "{nodata}"
        );
        assert_eq!(
            lake_on(grid(CORNER, nodata, height)),
            clean,
            "{nodata}, not declared"
        );
    }
}

#[test]
fn a_table_with_every_cell_in_quotes_gives_the_same_series() {
    let desk = Desk::new();
    let [plain, quoted] = [
        "time,flow\n0,1.5\n600,4\n",
        "\"time\",\"flow\"\n\"0\",\"1.5\"\n\"600\",\"4\"\n",
    ]
    .map(|table| {
        desk.write("q.csv", table);
        understood(
            &desk,
            format!("{BASE}[[source]]\nat = [500015, 5000015]\ndischarge = \"q.csv\""),
        )
    });
    assert_says(&plain, &["peak 4 m³/s at 10 min", "1,650 m³"]);
    assert_eq!(quoted, plain);
}

#[test]
fn roughness_in_another_crs_is_reprojected() {
    // Easting 500,000 m of UTM zone 11 is the meridian 117° W, where these two values meet.
    let row = "0.02 0.02 0.02 0.02 0.06 0.06 0.06 0.06\n";
    let desk = Desk::new();
    desk.write(
        "ground.asc",
        plain_grid(height).replace("xllcorner 500000", "xllcorner 499900"),
    );
    desk.write(
        "n.asc",
        format!(
            "ncols 8\nnrows 8\nxllcorner -117.002\nyllcorner 45.152\ncellsize 0.0005\n{}",
            row.repeat(8)
        ),
    );
    let account = desk
        .check(format!(
            "{BASE}[friction]\nmanning = {{ file = \"n.asc\", crs = \"EPSG:4326\" }}"
        ))
        .done();
    assert_says(&account, &["0.02 to 0.06, mean 0.04", "EPSG:4326"]);
}

#[test]
fn a_scenario_reads_the_same_however_it_was_saved() {
    let desk = Desk::new();
    desk.write("maps/ground.asc", plain_grid(height));
    let clean = format!("{BASE}{LAKE}");
    let expected = understood(&desk, &clean);
    assert_says(&expected, &["Brücke"]);
    let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    for saved in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.chars().map(|letter| letter as u8).collect(),
        clean.replace('\n', "\r").into_bytes(),
        clean
            .replace("\"ground.asc\"", r"'.\maps\ground.asc'")
            .into_bytes(),
    ] {
        assert_eq!(understood(&desk, saved), expected);
    }
}

#[test]
fn one_vector_file_gives_gauges_lines_and_zones() {
    let feature = |kind: &str, coordinates, properties| json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } });
    let features = [
        feature("Point", json!([500015, 5000015]), json!({ "name": "mill" })),
        feature("Point", json!([500195, 5000095]), json!({})),
        feature(
            "LineString",
            json!([[500000, 5000000], [500000, 5000030]]),
            json!({ "name": "inlet" }),
        ),
        feature(
            "LineString",
            json!([[500200, 5000000], [500200, 5000070]]),
            json!({ "name": "outlet" }),
        ),
        feature(
            "Polygon",
            json!([[
                [500000, 5000000],
                [500050, 5000000],
                [500050, 5000100],
                [500000, 5000100],
                [500000, 5000000]
            ]]),
            json!({ "class": 3 }),
        ),
    ];
    let desk = Desk::new();
    let crs = json!({ "type": "name", "properties": { "name": "EPSG:32611" } });
    desk.write(
        "drawn.geojson",
        json!({ "type": "FeatureCollection", "crs": crs, "features": features }).to_string(),
    );
    let boundary = |name: &str| {
        format!("[[boundary]]\nname = \"{name}\"\nline = \"drawn.geojson\"\ntype = \"free\"\n")
    };
    let zones = "[friction]\nmanning = 0.02\nzones = \"drawn.geojson\"\nclasses = { 3 = 0.1 }\n";
    let account = desk
        .check(format!(
            "{BASE}{zones}{}[[gauge]]\nat = \"drawn.geojson\"",
            boundary("outlet")
        ))
        .done();
    assert_says(
        &account,
        &["mill ", "drawn2 ", "on 7 faces", "0.02 to 0.1, mean 0.04"],
    );
    assert_says(
        &desk.refusal(&boundary("exit")),
        &["s.toml:12", "named `exit`", "`inlet`, `outlet`"],
    );
}

#[test]
fn a_finished_run_is_the_start_of_another() {
    let desk = Desk::new();
    desk.write(
        "first.toml",
        format!("{BASE}[friction]\nmanning = 0.03\n[rain]\nrate = 600"),
    );
    desk.thalweg(&["run", "first.toml", "--output", "first"])
        .done();
    desk.write(
        "next.toml",
        format!("{BASE}[friction]\nmanning = 0.03\n[initial]\nfrom = \"first\""),
    );
    desk.thalweg(&[
        "run",
        "next.toml",
        "--output",
        "next",
        "--set",
        "time.duration=1",
    ])
    .done();
    // 100 mm on 199 pixels of 100 m².
    assert!(
        (desk.summary("next")["volume"]["initial"].as_f64().unwrap() / 1990.0 - 1.0).abs() < 1e-6
    );

    // The pixel without data is in the north, so the southern half must come from the right rows.
    desk.thalweg(&[
        "run",
        "next.toml",
        "-o",
        "part",
        "--set",
        "time.duration=1",
        "--set",
        "terrain.window=[500000, 5000000, 500200, 5000050]",
    ])
    .done();
    let fields = netcdf::open(desk.path("part/fields.nc")).unwrap();
    let depths: Vec<f64> = fields
        .variable("depth")
        .unwrap()
        .get_values((0, .., ..))
        .unwrap();
    assert!(depths.len() == 100 && depths.iter().all(|depth| *depth > 0.0));

    desk.write(
        "ground.asc",
        plain_grid(height).replace("xllcorner 500000", "xllcorner 500003"),
    );
    assert_says(
        &desk.thalweg(&["run", "next.toml"]).refused(),
        &["next.toml:13", "other pixels"],
    );
}

#[test]
fn a_scale_multiplies_every_kind_of_roughness() {
    let desk = Desk::new();
    desk.write(
        "n.asc",
        plain_grid(|column, _| Some([0.02, 0.04][column / 10])),
    );
    desk.write(
        "west.asc",
        plain_grid(|column, _| (column < 10).then_some(1.0)),
    );
    let zoned = "zones = \"west.asc\"\nclasses = { 1 = 0.02 }\nmanning = 0.04";
    for (keys, expected) in [
        ("manning = 0.02", " 0.03\n"),
        ("manning = \"n.asc\"", " 0.03 to 0.06, mean 0.045\n"),
        (zoned, " 0.03 to 0.06, mean 0.045\n"),
    ] {
        let scenario = format!("{BASE}[friction]\nscale = 1.5\n{keys}");
        assert_says(&understood(&desk, scenario), &[expected]);
    }
    assert_says(
        &desk.refusal("[friction]\nscale = 2"),
        &["no n for `scale`"],
    );
    assert_says(
        &desk.refusal("[friction]\nmanning = 0.03\nscale = 0"),
        &["friction.scale", "above 0"],
    );
}
