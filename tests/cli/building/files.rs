use std::io::{Cursor, Write};

use super::*;
use crate::desk::assert_says;

/// Each sheet with its rows, in which `'` starts a text and `@` a date's number of days.
pub(super) fn workbook(sheets: &[(&str, &[&[&str]])]) -> Vec<u8> {
    let cell = |row: usize, (column, text): (u8, &&str)| {
        let at = format!("{}{row}", char::from(column));
        match text.split_at(1) {
            ("'", text) => format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#),
            ("@", days) => format!(r#"<c r="{at}" s="1"><v>{days}</v></c>"#),
            _ => format!(r#"<c r="{at}"><v>{text}</v></c>"#),
        }
    };
    let (mut parts, mut names, mut links) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in sheets.iter().enumerate() {
        let rows = (3..).zip(*rows).map(|(row, cells)| {
            format!(
                r#"<row r="{row}">{}</row>"#,
                String::from_iter((b'B'..).zip(*cells).map(|it| cell(row, it)))
            )
        });
        parts.push((
            format!("xl/worksheets/{number}.xml"),
            format!(
                "<worksheet><sheetData>{}</sheetData></worksheet>",
                String::from_iter(rows)
            ),
        ));
        names += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#);
        links += &format!(r#"<Relationship Id="r{number}" Target="worksheets/{number}.xml"/>"#);
    }
    parts.extend([
        (
            "xl/workbook.xml".into(),
            format!("<workbook><sheets>{names}</sheets></workbook>"),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{links}</Relationships>"),
        ),
        (
            "xl/styles.xml".into(),
            r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#
                .into(),
        ),
    ]);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_series_comes_from_a_sheet_with_its_dates_and_its_unit() {
    let site = Site::new(|_, _| 0.0);
    // Day 45444 is 1 June 2024.
    let flows: &[&[&str]] = &[
        &["'Date", "'Flow (cfs)"],
        &["@45444.5", "0"],
        &["@45444.50694444", "100"],
    ];
    let faulty: &[&[&str]] = &[
        &["'time", "'flow"],
        &["0", "1"],
        &["300", "'high"],
        &["600", "1"],
    ];
    let book = workbook(&[("Q100", flows), ("Draft", faulty)]);
    site.desk.write("floods.xlsx", &book);
    let source = "[[source]]\nat = [100, 50]\ndischarge = 'floods.xlsx'";
    let outcome = site.run(
        &format!("{source}\nsheet = 'q100'"),
        &["time.duration=600", "time.start='2024-06-01 12:00'"],
    );
    assert_near(
        outcome.volume("inflow"),
        50.0 * 600.0 * 0.3048_f64.powi(3),
        1e-12,
    );
    assert_says(
        &site.refusal(source),
        &["several sheets", "`sheet`", "Q100"],
    );
    assert_says(
        &site.refusal(&format!("{source}\nsheet = 'Draft'")),
        &["line 5", "high"],
    );
    site.desk.write("floods.xlsx", &book[..book.len() / 2]);
    assert_says(&site.refusal(source), &["floods.xlsx", "damaged"]);
}

/// A GeoPackage's geometry with no envelope, from its type's code and the rest.
fn blob(code: u32, counts: &[u32], numbers: &[f64]) -> Vec<u8> {
    let mut bytes = b"GP\0\x01\0\0\0\0\x01".to_vec();
    bytes.extend([code].iter().chain(counts).flat_map(|it| it.to_le_bytes()));
    bytes.extend(numbers.iter().flat_map(|it| it.to_le_bytes()));
    bytes
}

fn write_geopackage(site: &Site, layers: &[(&str, &str, Vec<u8>)]) {
    let _ = std::fs::remove_file(site.desk.path("site.gpkg"));
    let database = rusqlite::Connection::open(site.desk.path("site.gpkg")).unwrap();
    database
        .execute_batch("CREATE TABLE gpkg_geometry_columns (table_name, column_name, srs_id)")
        .unwrap();
    for (layer, name, geometry) in layers {
        let create = format!(
            "CREATE TABLE \"{layer}\" (geom, name, class); INSERT INTO gpkg_geometry_columns VALUES ('{layer}', 'geom', -1)"
        );
        database.execute_batch(&create).unwrap();
        database
            .execute(
                &format!("INSERT INTO \"{layer}\" VALUES (?1, ?2, 2)"),
                (geometry, name),
            )
            .unwrap();
    }
}

#[test]
fn the_layers_of_a_geopackage_are_chosen_by_name() {
    let site = Site::new(|_, _| 1.0);
    let bank = blob(1002, &[2], &[0.0, 52.0, 2.0, 200.0, 52.0, 4.0]);
    let wood = blob(3, &[1, 4], &[0.0, 0.0, 90.0, 0.0, 0.0, 90.0, 0.0, 0.0]);
    let mut layers = [
        ("flood banks", "north", bank),
        ("wells", "deep", blob(1, &[], &[102.0, 52.0])),
        ("land", "wood", wood),
    ];
    write_geopackage(&site, &layers);
    let edit = "[[terrain.edit]]\nline = { file = 'site.gpkg', layer = 'flood banks' }\nraise_to = { attribute = 'z' }";
    let zones = [
        "friction.zones={ file = 'site.gpkg', layer = 'land' }",
        "friction.classes.2=0.1",
    ];
    let outcome = site.run(
        &format!("{edit}\n[[gauge]]\nat = {{ file = 'site.gpkg', layer = 'wells' }}"),
        &zones,
    );
    outcome.assert_field(
        "bed",
        1e-5,
        |x, y| if y == 52.5 { 2.0 + x / 100.0 } else { 1.0 },
    );
    assert!((outcome.last("gauge", "deep") - 3.025).abs() < 1e-3);
    assert_says(
        &site.refusal("clip = 'site.gpkg'"),
        &["several layers", "flood banks"],
    );

    for length in [3, 12, 20, layers[0].2.len() - 1].into_iter().rev() {
        layers[0].2.truncate(length);
        write_geopackage(&site, &layers);
        assert_says(&site.refusal(edit), &["feature 1", "damaged"]);
    }
    site.desk.write(
        "site.gpkg",
        "not a database, though long enough to have a header",
    );
    assert_says(&site.refusal(edit), &["site.gpkg", "damaged"]);
}

#[test]
fn a_table_of_points_gives_gauges() {
    let site = Site::new(|x, y| x + y / 100.0);
    site.desk.write(
        "marks.csv",
        "Name,Northing (m),Easting (m)\n007,12.5,102.5\nschool,52.5,7.5\n",
    );
    let outcome = site.run("[[gauge]]\nat = 'marks.csv'", &[]);
    assert_eq!(
        (
            outcome.last("gauge", "007"),
            outcome.last("gauge", "school")
        ),
        (102.625, 8.025)
    );
    site.desk.write("marks.csv", "name,a,b\nmill,1,2\n");
    assert_says(
        &site.refusal("[[gauge]]\nat = 'marks.csv'"),
        &["no x and y", "easting"],
    );
}

#[test]
fn a_number_with_its_unit_gives_the_run_of_the_plain_number() {
    let site = Site::new(|_, _| 0.0);
    let run = |level: &str, crest: &str, diameter: &str, flow: &str| {
        let scenario = format!(
            "
            [initial]
            water_level = {level}
            [[structure]]
            type = 'weir'
            line = [[100, 0], [100, 100]]
            crest = {crest}
            [[structure]]
            name = 'pipe'
            type = 'culvert'
            from = [90, 50]
            to = [110, 50]
            invert = 0
            diameter = {diameter}
            [[source]]
            at = [20, 50]
            discharge = {flow}"
        );
        let outcome = site.run(&scenario, &["time.duration=120"]);
        [
            outcome.volume("initial"),
            outcome.volume("inflow"),
            outcome.last("section", "pipe"),
        ]
    };
    let plain = run("1.524", "[1.8288, 2]", "1.2192", "28.316846592");
    // A number's own unit goes before the one beside it.
    let measured = run(
        "'5 ft'",
        "['6ft', '200 cm']",
        "'48 in'",
        "'1 kcfs'\nunit = 'l/s'",
    );
    assert!(plain[2] > 0.1);
    plain
        .iter()
        .zip(measured)
        .for_each(|(plain, measured)| assert_near(measured, *plain, 1e-5));
    let negative = "[[structure]]\ntype = 'pump'\nfrom = [9, 9]\nlevel = 1\ncapacity = '-3 cfs'";
    assert_says(&site.refusal(negative), &["capacity", "out of range"]);
    assert_says(
        &site.refusal("[[source]]\nat = [9, 9]\ndischarge = '3 ft'"),
        &["not a unit of discharge"],
    );
}

#[test]
fn a_table_of_points_gives_lines_with_heights_and_outlines() {
    let site = Site::new(|_, _| 10.0);
    let walls = "name,x,y,crest (cm)\na,0,22,1100\na,200,22,1300\nb,0,72,1200\nb,200,72,1200\n";
    site.desk.write("walls.csv", walls);
    site.desk
        .write("pit.csv", "id,x,y\n1,50,40\n2,90,40\n3,90,60\n4,50,60\n");
    site.desk.write("rim.csv", "x,y\n0,30\n0,65\n");
    let edits = "[[terrain.edit]]\nline = 'walls.csv'\nraise_to = { attribute = 'crest' }\n[[terrain.edit]]\narea = 'pit.csv'\nadd = -1";
    let inflow = "[[boundary]]\nline = 'rim.csv'\ntype = 'discharge'\nvalue = 2";
    let outcome = site.run(&format!("{edits}\n{inflow}"), &[]);
    outcome.assert_field("bed", 1e-6, |x, y| match (x, y) {
        (_, 22.5) => 11.0 + x / 100.0,
        (_, 72.5) => 12.0,
        (50.0..90.0, 40.0..60.0) => 9.0,
        _ => 10.0,
    });
    assert_near(outcome.volume("inflow"), 2.0, 1e-9);
}
