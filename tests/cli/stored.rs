//! The results of every release still open, and today's have every name that they had.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::desk::Desk;
use crate::ensemble::{LISTED, lakes};
use crate::study::Study;
use crate::valley::Valley;

/// The folder of each release under `tests/samples/KIND`.
fn releases(kind: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples");
    let entries = fs::read_dir(folder.join(kind)).unwrap();
    let releases = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    assert!(!releases.is_empty());
    releases
}

fn json(path: &Path) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

/// The path of each name in `value`. Lists share theirs among their items.
fn names(value: &Value, path: &str) -> BTreeSet<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(|item| names(item, path)).collect(),
        Value::Object(members) => (members.iter())
            .flat_map(|(name, member)| {
                let path = format!("{path}/{name}");
                names(member, &path).into_iter().chain([path])
            })
            .collect(),
        _ => BTreeSet::new(),
    }
}

/// Each variable with its dimensions and unit, and each global attribute.
fn grid_names(path: &Path) -> BTreeSet<String> {
    let file = netcdf::open(path).unwrap();
    let variables = file.variables().map(|variable| {
        let dimensions = Vec::from_iter(variable.dimensions().iter().map(|axis| axis.name()));
        let unit = variable.attribute_value("units").map(Result::unwrap);
        format!("{} {dimensions:?} {unit:?}", variable.name())
    });
    let attributes = file.attributes().map(|each| each.name().to_owned());
    variables.chain(attributes).collect()
}

#[track_caller]
fn assert_kept(stored: BTreeSet<String>, today: BTreeSet<String>) {
    let lost = Vec::from_iter(stored.difference(&today));
    assert!(!stored.is_empty() && lost.is_empty(), "{lost:?}");
}

#[test]
fn a_run_keeps_the_names_of_every_release() {
    let valley = Valley::new();
    valley.run("out", "");
    for release in releases("checkpoints") {
        let folders = [release.join("out"), valley.join("out")];
        let both = |name| folders.each_ref().map(|folder| folder.join(name));
        let [stored, today] = both("summary.json").map(|path| json(&path));
        assert_eq!(stored["format"], 1);
        assert_kept(names(&stored, ""), names(&today, ""));
        for grid in ["fields.nc", "maxima.nc"] {
            let [stored, today] = both(grid).map(|path| grid_names(&path));
            assert!(stored.contains("thalweg_format"));
            assert_kept(stored, today);
        }
        for table in ["gauges.csv", "sections.csv"] {
            let [stored, today] = both(table).map(|path| fs::read_to_string(path).unwrap());
            assert!(today.starts_with(stored.lines().next().unwrap()), "{table}");
        }
    }
}

#[test]
fn the_results_of_every_release_start_another_run() {
    for release in releases("checkpoints") {
        let valley = Valley::new();
        let mut command = valley.command("out", "--set time.duration=1 --set");
        command.arg(format!("initial.from={}", release.join("out").display()));
        crate::valley::expect(0, command.output().unwrap());
        let left = json(&release.join("out/summary.json"))["volume"]["final"].as_f64();
        let found = valley.summary("out")["volume"]["initial"].as_f64();
        assert!((found.unwrap() / left.unwrap() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn results_of_a_newer_format_start_no_run() {
    let valley = Valley::new();
    valley.run("later", "--set time.duration=1");
    let mut summary = valley.summary("later");
    summary["format"] = 2.into();
    fs::write(valley.join("later/summary.json"), summary.to_string()).unwrap();
    let message = valley.exits(2, "out", "--set initial.from=later");
    assert!(message.contains("install a newer thalweg"), "{message}");
}

/// A sample is the `result.json` of the example of the same name.
#[test]
fn a_study_keeps_the_names_of_every_release() {
    for (example, command) in [("calibration", "calibrate"), ("design", "design")] {
        let today = Study::of(example, command).result(&[]);
        for release in releases("studies") {
            let stored = json(&release.join(format!("{example}.json")));
            assert_eq!(stored["format"], 1);
            assert_kept(names(&stored, ""), names(&today, ""));
        }
    }
}

/// Each file that the commands below write, and the name of its sample.
const DELIVERABLES: [(&str, &str); 11] = [
    ("run/results.gpkg", "results.gpkg"),
    ("run/assets.csv", "assets.csv"),
    ("run/profiles.csv", "profiles.csv"),
    ("runs/comparison.json", "comparison.json"),
    ("runs/difference.nc", "difference.nc"),
    ("outline/comparison.json", "outline.json"),
    ("outline/difference.nc", "outline.nc"),
    ("verify/verify.json", "verify.json"),
    ("verify/verify.nc", "verify.nc"),
    ("ensemble/ensemble.json", "ensemble.json"),
    ("ensemble/ensemble.nc", "ensemble.nc"),
];

fn deliverables() -> Desk {
    let desk = lakes(LISTED);
    let line = "line = [[500105, 5000005], [500105, 5000095]]";
    let more = format!("[[output.profile]]\n{line}\n[[section]]\n{line}\n");
    desk.write("s.toml", desk.read("s.toml") + &more);
    let field = "[[[500100, 5000000], [500200, 5000000], [500200, 5000050], [500100, 5000000]]]";
    desk.write(
        "field.geojson",
        format!(r#"{{"type": "Polygon", "coordinates": {field}}}"#),
    );
    for line in [
        "run s.toml -o run --set output.formats=['netcdf','geopackage'] --set output.assets=field.geojson",
        "compare run run -o runs",
        "compare run field.geojson -o outline",
        "verify s.toml -o verify",
        "ensemble s.toml -o ensemble",
    ] {
        desk.command(line).done();
    }
    desk
}

fn names_in(path: &Path) -> BTreeSet<String> {
    match path.extension().unwrap().to_str().unwrap() {
        "json" => names(&json(path), ""),
        "nc" => grid_names(path),
        "csv" => BTreeSet::from_iter(
            fs::read_to_string(path)
                .unwrap()
                .lines()
                .next()
                .map(String::from),
        ),
        _ => {
            let flags = rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY;
            let file = rusqlite::Connection::open_with_flags(path, flags).unwrap();
            let sql = "SELECT table_name || '.' || name FROM gpkg_contents, pragma_table_info(table_name)";
            let mut query = file.prepare(sql).unwrap();
            query
                .query_map([], |row| row.get(0))
                .unwrap()
                .map(Result::unwrap)
                .collect()
        }
    }
}

#[test]
fn the_deliverables_keep_the_names_of_every_release() {
    let desk = deliverables();
    for release in releases("deliverables") {
        for (file, sample) in DELIVERABLES {
            assert_kept(names_in(&release.join(sample)), names_in(&desk.path(file)));
        }
    }
}

#[test]
#[ignore = "adds this release's sample to the repository"]
fn store_the_deliverables() {
    let (desk, root) = (deliverables(), Path::new(env!("CARGO_MANIFEST_DIR")));
    let folder = root
        .join("tests/samples/deliverables")
        .join(env!("CARGO_PKG_VERSION"));
    assert!(!folder.exists(), "a stored sample is never changed");
    fs::create_dir_all(&folder).unwrap();
    for (file, sample) in DELIVERABLES {
        fs::copy(desk.path(file), folder.join(sample)).unwrap();
    }
}

#[test]
fn the_results_of_every_release_can_be_compared() {
    for release in releases("checkpoints") {
        let (desk, run) = (Desk::new(), release.join("out"));
        let run = run.to_str().unwrap();
        desk.thalweg(&["compare", run, run, "-o", "out"]).done();
        let area = &json(&release.join("out/summary.json"))["flood"]["area"];
        assert_eq!(&desk.json("out/comparison.json")["common_area"], area);
    }
}
