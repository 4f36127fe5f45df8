use std::path::PathBuf;
use std::sync::Arc;

use ::shapefile::dbase::{FieldValue, Record, TableWriterBuilder};
use ::shapefile::{PointZ, PolylineZ, Writer};
use ndarray::{Array2, array};
use proptest::prelude::*;

use super::*;
use crate::input::testing::*;
use crate::model::{Layout, RowSource};

const ZONES: &str = r#"{"type": "FeatureCollection", "features": [
    {"type": "Feature", "properties": {"Class": 2.0, "note": null}, "geometry": {"type": "MultiPolygon", "coordinates":
        [[[[0,0],[3,0],[3,3],[0,3],[0,0]], [[1,1],[2,1],[2,2],[1,2],[1,1]]]]}},
    {"type": "Feature", "properties": {"class": "5"}, "geometry": {"type": "Polygon", "coordinates": [[[2,-9],[9,-9],[9,1],[2,1]]]}},
    {"type": "Feature", "properties": {}, "geometry": null}]}"#;

/// Around the point where the meridian 9° E meets the equator.
fn model() -> Frame {
    frame([10, 10], [499_500.0, -500.0], 100.0, Some(32632))
}

fn read(path: &Path, target: &Frame) -> Result<Noted<Vec<Feature>>> {
    read_features(path, target, &VectorOptions::default())
}

/// A levee in degrees, named in Windows-1251.
fn write_shapefile(folder: &Folder) -> PathBuf {
    let fields = TableWriterBuilder::new()
        .add_character_field("NAME".try_into().unwrap(), 10)
        .add_numeric_field("N".try_into().unwrap(), 10, 4);
    let mut writer = Writer::from_path(folder.path("a.shp"), fields).unwrap();
    let mut record = Record::default();
    record.insert("NAME".into(), FieldValue::Character(Some("XXX".into())));
    record.insert("N".into(), FieldValue::Numeric(Some(3.0)));
    let line = PolylineZ::new(vec![
        PointZ::new(9.0, 0.0, 12.5, 0.0),
        PointZ::new(9.001, 0.0, 13.0, 0.0),
    ]);
    writer.write_shape_and_record(&line, &record).unwrap();
    drop(writer);
    let mut table = std::fs::read(folder.path("a.dbf")).unwrap();
    let name = table.windows(3).position(|bytes| bytes == b"XXX").unwrap();
    table[name..name + 3].copy_from_slice(b"\xc4\xee\xed");
    folder.write("a.dbf", table);
    folder.write("a.cpg", "ANSI 1251");
    folder.write("a.prj", epsg(4326).wkt());
    folder.path("a.shp")
}

#[test]
fn a_shapefile_gives_its_heights_and_attributes_in_the_models_system() {
    let folder = Folder::new();
    let path = write_shapefile(&folder);
    let [levee] = &read(&path, &model()).unwrap().value[..] else {
        panic!("one feature")
    };
    assert_eq!(
        (levee.attribute("name"), levee.attribute("n")),
        (Some("Дон"), Some("3"))
    );
    let Geometry::Line { vertices, heights } = &levee.geometry else {
        panic!("a line")
    };
    assert_eq!(heights.as_deref(), Some(&[12.5, 13.0][..]));
    // 0.001° of the equator, at UTM's scale of 0.9996.
    assert!((vertices[0][0] - 5e5).abs() < 1e-6 && (vertices[1][0] - 500_111.275).abs() < 1e-3);
    assert_refused(
        read(&path, &frame([9, 9], [5e5, 5e6], 1.0, Some(32632))),
        &["EPSG:4326", "EPSG:32632", "clear of the model"],
    );
    assert_refused(
        read(&path, &frame([9, 9], [5e5, 0.0], 1.0, None)),
        &["terrain.crs"],
    );
}

#[test]
fn a_code_page_is_told_by_its_file_or_by_the_language_byte() {
    let folder = Folder::new();
    for (named, language, bytes, name) in [
        ("", 0xc8, b"\xa3\xf3\x9f", "Łóź"),
        ("", 0x64, b"\x9d\xa2\xab", "Łóź"),
        ("CP852", 0x57, b"\x9d\xa2\xab", "Łóź"),
        ("OEM 437", 0, b"\x84\x94\x81", "äöü"),
        ("", 0x57, b"\xc3\xa4b", "äb"),
    ] {
        let path = write_shapefile(&folder);
        let mut table = std::fs::read(folder.path("a.dbf")).unwrap();
        let at = table
            .windows(3)
            .position(|it| it == b"\xc4\xee\xed")
            .unwrap();
        table[at..at + 3].copy_from_slice(bytes);
        table[29] = language;
        folder.write("a.dbf", table);
        folder.write("a.cpg", named);
        let read = read(&path, &model()).unwrap();
        assert_eq!(read.value[0].attribute("name"), Some(name));
        assert!(!warns(&read.notes, ""));
    }
}

#[test]
fn degrees_on_a_projection_that_is_not_supported_are_refused_for_that() {
    let folder = Folder::new();
    let path = folder.write(
        "a.json",
        r#"{"type": "Point", "coordinates": [174.8, -41.3]}"#,
    );
    let target = frame([9, 9], [2_660_000.0, 5_988_000.0], 100.0, Some(27200));
    assert_refused(read(&path, &target), &["projection", "not supported"]);
}

#[test]
fn geojson_without_a_system_is_placed_where_it_meets_the_model() {
    let folder = Folder::new();
    let point = |rest: &str| {
        read(
            &folder.write(
                "a.geojson",
                format!(r#"{{"type": "Point", "coordinates": {rest}}}"#),
            ),
            &model(),
        )
    };
    let named = |code| {
        format!(
            r#"[500000, 0], "crs": {{"type": "name", "properties": {{"name": "urn:ogc:def:crs:{code}"}}}}"#
        )
    };
    for (rest, doubtful) in [
        ("[9, 0]", false),
        ("[500000, 0]", true),
        (&named("EPSG::32632"), false),
    ] {
        let Noted { value, notes } = point(rest).unwrap();
        assert!(
            matches!(value[0].geometry, Geometry::Point([x, y]) if (x - 5e5).hypot(y) < 1e-6),
            "{rest}"
        );
        assert_eq!(warns(&notes, "no coordinate system"), doubtful, "{rest}");
    }
    assert_refused(point("[0, 9]"), &["clear of the model", "x comes before y"]);
    assert_refused(point(&named("OGC:1.3:CRS84")), &["not degrees"]);
    assert_refused(point("[9,\n0"), &["line 2", "not valid GeoJSON"]);
    assert_refused(point(&"[".repeat(100_000)), &["not valid GeoJSON"]);
}

#[test]
fn polygons_become_classes_with_holes_and_clip_a_grid() {
    let folder = Folder::new();
    let target = frame([4, 3], [0.0; 2], 1.0, None);
    let Noted {
        value: features,
        notes,
    } = read(&folder.write("a.json", utf16(ZONES)), &target).unwrap();
    assert!(warns(&notes, "1 of its features"));
    assert_eq!(
        (
            features[0].attribute("class"),
            features[0].attribute("note")
        ),
        (Some("2"), None)
    );
    let zones = Zones::new(
        target.layout,
        features.iter().map(|feature| match &feature.geometry {
            Geometry::Polygon(polygon) => (
                polygon.clone(),
                feature.attribute("class").unwrap().parse().unwrap(),
            ),
            other => panic!("{other:?}"),
        }),
    );
    let none = f64::NAN;
    assert_same(
        &zones.read_rows(0..3).unwrap(),
        &array![
            [2.0, 2.0, 5.0, 5.0],
            [2.0, none, 2.0, none],
            [2.0, 2.0, 2.0, none]
        ],
    );
    let clipped = zones.mask(Arc::new(Array2::from_elem((3, 4), 7.0)));
    assert_same(
        &clipped.read_rows(1..2).unwrap(),
        &array![[7.0, none, 7.0, none]],
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn triangles_that_tile_the_grid_take_each_pixel_once(apex in [0..=16_u8, 0..=16_u8]) {
        // Half-pixel steps send edges through the centres.
        let apex = apex.map(|halves| f64::from(halves) / 2.0);
        let corners = [[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]];
        let mut taken = Array2::<u8>::zeros((8, 8));
        for side in 0..4 {
            let triangle = Polygon { rings: vec![vec![corners[side], corners[(side + 1) % 4], apex]] };
            let zone = Zones::new(Layout::local(8, 8, [1.0; 2]), [(triangle, 1.0)]);
            taken += &zone.read_rows(0..8).unwrap().mapv(|value| u8::from(value == 1.0));
        }
        prop_assert!(taken.iter().all(|&times| times == 1));
    }

    #[test]
    fn a_damaged_geometry_is_read_or_refused(damage in Damage::any()) {
        // Several lines with heights, of which there is one with two vertices.
        let header = |kind: u32, count: u32| [&[1][..], &kind.to_le_bytes(), &count.to_le_bytes()].concat();
        let vertices = [1.0_f64, 2.0, 3.0, 4.0, 5.0, 6.0].map(f64::to_le_bytes).concat();
        let sound = [header(1005, 1), header(1002, 2), vertices].concat();
        prop_assert_eq!(wkb::parts(&sound).map(|parts| parts.len()), Ok(1));
        if let Ok(mut parts) = wkb::parts(&damage.apply(sound)) {
            prop_assert!(parts.iter_mut().flat_map(Geometry::points_mut).count() <= 3);
        }
    }

    #[test]
    fn a_damaged_layer_is_read_or_refused(name in prop::sample::select(vec!["a.shp", "a.shx", "a.dbf", "a.json"]), damage in Damage::any()) {
        let folder = Folder::new();
        let (shapes, zones) = (write_shapefile(&folder), folder.write("a.json", ZONES));
        folder.write(name, damage.apply(std::fs::read(folder.path(name)).unwrap()));
        let result = if name == "a.json" { read(&zones, &frame([4, 3], [0.0; 2], 1.0, None)) } else { read(&shapes, &model()) };
        match result {
            Ok(mut read) => prop_assert!(read.value.iter_mut().all(|feature| feature.geometry.points_mut().flatten().all(|at| at.is_finite()))),
            Err(error) => prop_assert!(error.file.starts_with(folder.path(""))),
        }
    }
}
