//! The files in `scenarios/`, run as they are. Calibration and design have tests of their own.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::desk::Desk;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("scenarios")
}

struct Run(Desk);

impl Run {
    /// With a `--set` for each of `changes`. The run must warn of nothing and lose no water.
    #[track_caller]
    fn of(example: &str, changes: &[&str]) -> Self {
        let (desk, path) = (Desk::new(), folder().join(format!("{example}.toml")));
        let mut arguments = vec!["run", path.to_str().unwrap(), "--output=out", "--threads=1"];
        arguments.extend(changes.iter().flat_map(|change| ["--set", change]));
        desk.thalweg(&arguments).done();
        let run = Self(desk);
        let summary = run.summary();
        assert_eq!(summary["warnings"], Value::Array(Vec::new()), "{example}");
        assert!(summary["volume"]["relative_error"].as_f64().unwrap().abs() < 1e-10);
        run
    }

    fn summary(&self) -> Value {
        self.0.summary("out")
    }

    /// The times and values of a gauge's level, or of a section's discharge.
    fn series(&self, table: &str, name: &str) -> Vec<[f64; 2]> {
        let text = self.0.read(&format!("out/{table}.csv"));
        let rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
        let rows = rows.filter(|row| row[1] == name);
        let series = Vec::from_iter(rows.map(|row| [0, 2].map(|at| row[at].parse().unwrap())));
        assert!(!series.is_empty(), "{table}.csv has no {name}");
        series
    }

    fn levels(&self, gauge: &str) -> Vec<[f64; 2]> {
        self.series("gauges", gauge)
    }

    fn flows(&self, section: &str) -> Vec<[f64; 2]> {
        self.series("sections", section)
    }
}

/// The time and the size of the value that is largest in size.
fn peak(series: &[[f64; 2]]) -> [f64; 2] {
    let sizes = series.iter().map(|[time, value]| [*time, value.abs()]);
    sizes.max_by(|a, b| a[1].total_cmp(&b[1])).unwrap()
}

fn highest(series: &[[f64; 2]]) -> f64 {
    series.iter().map(|row| row[1]).fold(f64::MIN, f64::max)
}

fn value_at(series: &[[f64; 2]], time: f64) -> f64 {
    series.iter().find(|row| row[0] >= time).unwrap()[1]
}

#[test]
fn every_scenario_has_a_test_and_runs() {
    let files = fs::read_dir(folder()).unwrap().flatten();
    let names = files.map(|file| file.file_name().into_string().unwrap());
    let mut names = Vec::from_iter(names.filter(|name| name.ends_with(".toml")));
    names.sort();
    let tested = [
        "calibration",
        "crossings",
        "dam-break",
        "design",
        "ensemble",
        "polder",
        "river",
    ];
    assert_eq!(names, tested.map(|name| format!("{name}.toml")));
    Run::of("calibration", &[]);
    Run::of("design", &[]);
}

#[test]
fn the_dam_site_follows_ritter() {
    let run = Run::of("dam-break", &[]);
    let (floor, head, width) = (20.0, 8.0_f64, 80.0);
    let discharge = 8.0 / 27.0 * width * (9.81 * head.powi(3)).sqrt();
    // Ritter has no friction, which tells more as time goes on.
    for time in [10.0, 20.0] {
        let depth = value_at(&run.levels("dam"), time) - floor;
        assert!((depth / (4.0 / 9.0 * head) - 1.0).abs() < 0.05, "{depth}");
        let flow = value_at(&run.flows("breach"), time);
        assert!((flow / discharge - 1.0).abs() < 0.05, "{flow}");
    }
    let street = run.levels("street");
    let [time, _] = street.iter().find(|row| row[1] > street[0][1]).unwrap();
    let frictionless_front = 2.0 * (9.81 * head).sqrt();
    assert!(*time > 487.0 / frictionless_front, "{time}");
}

#[test]
fn the_floodplain_delays_and_lowers_the_rivers_peak() {
    let run = Run::of("river", &[]);
    let peaks = ["inlet", "bridge", "outlet"].map(|name| peak(&run.flows(name)));
    assert!((peaks[0][1] - 150.0).abs() < 1.0, "{peaks:?}");
    for pair in peaks.windows(2) {
        let is_later_and_lower = pair[1][0] > pair[0][0] && pair[1][1] < pair[0][1];
        assert!(is_later_and_lower, "{peaks:?}");
    }
    let village = run.levels("village");
    assert!(highest(&village) > village[0][1] + 0.1);
}

#[test]
fn the_polders_flap_and_pump_follow_their_laws() {
    let (level, capacity) = (-0.3, 1.5);
    let run = Run::of("polder", &[]);
    // Only rain crosses the levee's line, on the ridges at its ends.
    assert!(peak(&run.flows("levee"))[1] < 1e-3);

    let (tide, drain) = (run.levels("tide"), run.levels("drain"));
    let (sluice, pump) = (run.flows("sluice"), run.flows("pump"));
    let [mut shut, mut open, mut idle, mut holding, mut full] = [0; 5];
    for at in 0..tide.len() {
        let [time, inside] = drain[at];
        let [outside, sluice, pump] = [tide[at][1], sluice[at][1], pump[at][1]];
        assert!(sluice >= 0.0 && (0.0..capacity + 1e-6).contains(&pump));
        if outside > inside + 0.05 {
            assert!(sluice < 1e-6, "{sluice} at {time} s");
            shut += 1;
        } else if outside < inside - 0.05 && inside > -0.9 {
            assert!(sluice > 0.1, "{sluice} at {time} s");
            open += 1;
        }
        if inside < level - 0.02 {
            assert!(pump < 1e-6, "{pump} at {time} s");
            idle += 1;
        } else if inside > level + 0.02 {
            assert!(pump > capacity - 1e-6, "{pump} at {time} s");
            full += 1;
        } else if (inside - level).abs() < 1e-4 && pump > 0.01 {
            holding += 1;
        }
    }
    let counts = [shut, open, idle, holding, full];
    assert!(counts.iter().all(|&count| count > 20), "{counts:?}");

    for change in ["structure.pump.capacity=0", "structure.sluice.flap=false"] {
        let without = Run::of("polder", &[change]).levels("drain");
        assert!(highest(&without) > highest(&drain) + 0.1, "{change}");
    }
}

#[test]
fn the_ensemble_floods_more_ground_in_some_members_than_in_all() {
    let (desk, path) = (Desk::new(), folder().join("ensemble.toml"));
    let reply = desk.thalweg(&[
        "ensemble",
        path.to_str().unwrap(),
        "-o=out",
        "--set=ensemble.draws=3",
    ]);
    assert!(!reply.err.contains("warning"), "{}", reply.err);
    reply.done();
    let areas = crate::lake::numbers(
        &desk.json("out/ensemble.json")["flood"],
        ["/area_in_all", "/area_in_any"],
    );
    assert!(0.0 < areas[0] && areas[0] < 0.95 * areas[1], "{areas:?}");
}

#[test]
fn the_river_passes_the_road_under_its_bridge_and_through_its_culverts() {
    let run = Run::of("crossings", &[]);
    let [time, all] = peak(&run.flows("road"));
    let parts = ["bridge", "relief", "pipe"].map(|name| value_at(&run.flows(name), time));
    assert!(parts.iter().all(|part| *part > 0.0), "{parts:?}");
    assert!(
        (parts.iter().sum::<f64>() / all - 1.0).abs() < 1e-3,
        "{parts:?} and {all}"
    );
    let blocked = Run::of("crossings", &["structure.bridge.blockage=0.3"]);
    assert!(highest(&blocked.levels("upstream")) > highest(&run.levels("upstream")) + 0.02);
}
