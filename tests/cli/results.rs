//! What `thalweg run` writes.

use std::fs::{self, File};

use netcdf::AttributeValue;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use crate::valley::{CELL, COLUMNS, FIELDS, MAXIMA, ORIGIN, ROWS, SCENARIO, Valley, bed};

const ALL_FORMATS: &str = r#"--set output.formats=["netcdf","hdf5","geotiff"]"#;

fn text(attribute: Option<netcdf::Attribute>) -> String {
    match attribute.unwrap().value().unwrap() {
        AttributeValue::Str(text) => text,
        other => panic!("{other:?} is not text"),
    }
}

#[test]
fn netcdf_lies_on_the_terrain_with_its_crs_and_dates() {
    let valley = Valley::new();
    valley.run(
        "out",
        "--set output.interval=250 --set friction.manning=0.0375",
    );
    assert_eq!(
        valley.values("out/fields.nc", "time"),
        [0.0, 250.0, 500.0, 600.0]
    );
    for (path, names) in [("out/fields.nc", &FIELDS[..]), ("out/maxima.nc", &MAXIMA)] {
        for (axis, name, count) in [(0, "x", COLUMNS), (1, "y", ROWS)] {
            let centres = (0..count).map(|k| ORIGIN[axis] + CELL * (k as f64 + 0.5));
            assert_eq!(valley.values(path, name), Vec::from_iter(centres));
        }
        let file = netcdf::open(valley.join(path)).unwrap();
        let of = |variable, name| text(file.variable(variable).unwrap().attribute(name));
        assert!(of("crs", "crs_wkt").contains("UTM zone 11N"));
        assert_eq!(of("crs", "spatial_ref"), of("crs", "crs_wkt"));
        assert!(names.iter().all(|name| of(name, "grid_mapping") == "crs"));
        assert_eq!(text(file.attribute("thalweg_format")), "1");
        assert!(text(file.attribute("thalweg_scenario")).contains("0.0375"));
        assert!(text(file.attribute("thalweg_inputs")).contains("bed.asc"));
        if names == FIELDS {
            assert_eq!(of("time", "units"), "seconds since 2002-06-10 08:00:00");
            assert_eq!(of("velocity_x", "long_name"), "x-component of velocity");
        }
    }
    let [beds, depths] = ["bed", "depth"].map(|name| valley.values("out/fields.nc", name));
    for (index, (found, depth)) in beds.iter().zip(depths).enumerate() {
        let expected = bed(index / COLUMNS, index % COLUMNS);
        assert!(found.total_cmp(&expected).is_eq(), "{found} at {index}");
        assert!(depth == 0.0 || (depth.is_nan() && expected.is_nan()));
    }
    let last_row = valley
        .text("out/gauges.csv")
        .lines()
        .last()
        .unwrap()
        .to_owned();
    assert!(last_row.starts_with("600,bridge,") && last_row.ends_with("2002-06-10T08:10:00+00:00"));
}

#[test]
fn every_format_holds_the_same_values_in_the_same_place() {
    let valley = Valley::new();
    valley.run("out", ALL_FORMATS);
    let same = |a: &[f64], b: &[f64]| {
        a.iter()
            .map(|v| v.to_bits())
            .eq(b.iter().map(|v| v.to_bits()))
    };
    for (stem, names) in [("fields", &FIELDS[..]), ("maxima", &MAXIMA)] {
        let file = hdf5::File::open(valley.join(&format!("out/{stem}.h5"))).unwrap();
        for name in names {
            let values = file.dataset(name).unwrap().read_raw().unwrap();
            assert!(
                same(&values, &valley.values(&format!("out/{stem}.nc"), name)),
                "{name}"
            );
            let described = valley.text(&format!("out/{stem}.xdmf"));
            assert!(described.contains(&format!("{stem}.h5:/{name}<")));
        }
    }
    for name in MAXIMA {
        let file = File::open(valley.join(&format!("out/{name}.tif"))).unwrap();
        let mut image = Decoder::new(file).unwrap();
        let north = ORIGIN[1] + CELL * ROWS as f64;
        let corner = image.get_tag_f64_vec(Tag::ModelTiepointTag).unwrap();
        assert_eq!(corner, [0.0, 0.0, 0.0, ORIGIN[0], north, 0.0]);
        let keys = image.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap();
        assert!(keys.chunks(4).any(|key| key == [3072, 0, 1, 32611]));
        let values = match image.read_image().unwrap() {
            DecodingResult::F64(values) => values,
            DecodingResult::I16(values) => values.into_iter().map(f64::from).collect(),
            _ => panic!("{name} has another type"),
        };
        let south_first = Vec::from_iter(values.chunks(COLUMNS).rev()).concat();
        assert!(
            same(&south_first, &valley.values("out/maxima.nc", name)),
            "{name}"
        );
    }
}

#[test]
fn a_grid_of_many_chunks_is_put_together_in_order() {
    let (columns, rows) = (515, 259);
    let valley = Valley::with("format = 1\nterrain.elevation = 'bed.asc'\ntime.duration = 1\n");
    let mut grid = format!("ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize 1\n");
    for row in (0..rows).rev() {
        grid.extend((0..columns).map(|column| format!("{} ", (row * columns + column) % 4093)));
        grid.push('\n');
    }
    fs::write(valley.join("bed.asc"), grid).unwrap();
    valley.run("out", "--set output.interval=1 --set output.report=false");
    let expected = (0..rows * columns).map(|index| f64::from(index % 4093));
    let levels = valley.values("out/fields.nc", "water_level");
    assert!(levels.into_iter().eq(expected.clone().chain(expected)));
    assert_eq!(
        valley.values("out/maxima.nc", "max_depth"),
        [0.0; 515 * 259]
    );
}

#[test]
fn no_output_setting_changes_the_flow() {
    let valley = Valley::new();
    valley.run("few", "--set output.interval=600 --set output.report=false");
    let often = "--set output.interval=11 --set output.gauge_interval=0.3";
    valley.run(
        "many",
        &format!("{often} --set output.checkpoint_interval=90 {ALL_FORMATS}"),
    );
    valley.assert_same(["few", "many"], "maxima.nc", &MAXIMA);
    for name in &FIELDS[..4] {
        let [few, many] = ["few", "many"].map(|out| {
            let values = valley.values(&format!("{out}/fields.nc"), name);
            Vec::from_iter(
                values
                    .iter()
                    .rev()
                    .take(ROWS * COLUMNS)
                    .map(|v| v.to_bits()),
            )
        });
        assert!(few == many, "{name}");
    }
    assert_eq!(
        valley.summary("few")["volume"],
        valley.summary("many")["volume"]
    );
}

#[test]
fn fields_and_discharges_agree_with_the_ledger() {
    let valley = Valley::new();
    valley.run("out", "--set output.gauge_interval=0.05");
    let volume = &valley.summary("out")["volume"];
    let passed = |name| {
        let records = valley.records("out/sections.csv", name);
        let areas = records
            .windows(2)
            .map(|r| 0.5 * (r[0][1] + r[1][1]) * (r[1][0] - r[0][0]));
        areas.sum::<f64>()
    };
    let depths = valley.values("out/fields.nc", "depth");
    let stored_from = |column| {
        let rows = depths[depths.len() - ROWS * COLUMNS..].chunks(COLUMNS);
        let wet = rows
            .flat_map(|row| &row[column..])
            .filter(|depth| !depth.is_nan());
        wet.sum::<f64>() * CELL * CELL
    };
    // The area under the inlet's hydrograph.
    let inflow = 1200.0 + 2100.0 + 200.0;
    let outflow = volume["items"]["outlet"]["outflow"].as_f64().unwrap();
    assert!((volume["items"]["inlet"]["inflow"].as_f64().unwrap() / inflow - 1.0).abs() < 1e-7);
    assert!((stored_from(0) - volume["final"].as_f64().unwrap()).abs() < 1e-8);
    assert!(outflow > 0.5 * inflow);
    let expected = [
        ("inlet", inflow),
        ("outlet", -outflow),
        ("middle", outflow + stored_from(12)),
    ];
    for (name, volume) in expected {
        assert!(
            (passed(name) / volume - 1.0).abs() < 5e-3,
            "{name}: {}",
            passed(name)
        );
    }
}

#[test]
fn names_stay_text_in_tables_and_the_report() {
    let valley = Valley::with(&SCENARIO.replace("\"bridge\"", r#"'=1+1, "<script>"'"#));
    valley.run("out", ALL_FORMATS);
    assert_eq!(
        valley
            .records("out/gauges.csv", r#"'=1+1, "<script>""#)
            .len(),
        87
    );
    let report = valley.text("out/report.html");
    assert!(report.contains("=1+1, &quot;&lt;script&gt;"));
    // The page's own data and its own script.
    assert_eq!(report.matches("<script").count(), 2);
}

#[test]
fn the_report_stands_alone_and_warns_only_of_a_closed_edge() {
    let open = Valley::new();
    let printed = open.run("out", "");
    assert!(printed.contains("Simulated 10 min") && printed.contains("Results in out"));
    assert_eq!(open.summary("out")["warnings"], serde_json::json!([]));
    let report = open.text("out/report.html");
    for part in [
        "Peak depth",
        "Flood hazard",
        "After 10 min",
        "bridge",
        "Volume ledger",
    ] {
        assert!(report.contains(part), "{part}");
    }
    assert!(!report.contains("href=") && !report.contains("url("));
    assert_eq!(
        report.matches("src=").count(),
        report.matches("src=\"data:").count()
    );

    let outlet =
        "[[boundary]]\nname = \"outlet\"\nedge = \"east\"\ntype = \"normal_depth\"\nslope = 0.002";
    let closed = Valley::with(&SCENARIO.replace(outlet, ""));
    let warning = "closed edge to the east";
    assert!(closed.run("out", "").contains(warning));
    assert!(closed.text("out/report.html").contains(warning));
}
