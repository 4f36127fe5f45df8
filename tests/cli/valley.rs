//! A small flood down a dry valley, and readers for what it writes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

use crate::signals;

pub const COLUMNS: usize = 24;
pub const ROWS: usize = 15;
pub const ORIGIN: [f64; 2] = [500_000.0, 5_400_000.0];
pub const CELL: f64 = 5.0;
pub const FIELDS: [&str; 5] = ["depth", "water_level", "velocity_x", "velocity_y", "bed"];
pub const MAXIMA: [&str; 7] = [
    "max_depth",
    "max_water_level",
    "max_speed",
    "max_depth_speed",
    "arrival_time",
    "duration",
    "hazard",
];

pub const SCENARIO: &str = r#"format = 1

[terrain]
elevation = "bed.asc"
crs = "EPSG:32611"

[time]
duration = 600
start = "2002-06-10 08:00"

[friction]
manning = 0.04

[[boundary]]
name = "inlet"
edge = "west"
type = "discharge"
value = [[0, 0], [200, 12], [500, 2], [1e9, 2]]

[[boundary]]
name = "outlet"
edge = "east"
type = "normal_depth"
slope = 0.002

[[gauge]]
name = "bridge"
at = [500062.5, 5400032.5]

[[section]]
name = "middle"
line = [[500060, 5400000], [500060, 5400075]]

[output]
interval = 50
gauge_interval = 7
precision = "f64"
"#;

/// The bed, with no mirror symmetry, and no-data in the north-west corner. Row 0 is the south.
pub fn bed(row: usize, column: usize) -> f64 {
    match (row, column) {
        (14, 0) => f64::NAN,
        _ => 100.0 - column as f64 / 128.0 + (row as f64 - 6.0).powi(2) / 16.0,
    }
}

/// A folder with `flood.toml` and its terrain.
pub struct Valley(TempDir);

impl Valley {
    pub fn new() -> Self {
        Self::with(SCENARIO)
    }

    pub fn with(scenario: &str) -> Self {
        let valley = Self(tempfile::tempdir().unwrap());
        let [x, y] = ORIGIN;
        let mut grid = format!(
            "ncols {COLUMNS}\nnrows {ROWS}\nxllcorner {x}\nyllcorner {y}\ncellsize {CELL}\n\
             NODATA_value -9999\n"
        );
        for row in (0..ROWS).rev() {
            grid.extend((0..COLUMNS).map(|column| format!("{} ", bed(row, column).max(-9999.0))));
            grid.push('\n');
        }
        fs::write(valley.join("bed.asc"), grid).unwrap();
        fs::write(valley.join("flood.toml"), scenario).unwrap();
        valley
    }

    pub fn join(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, output: &str, arguments: &str) -> Command {
        self.through(
            Command::new(env!("CARGO_BIN_EXE_thalweg")),
            output,
            arguments,
        )
    }

    /// As [`Self::command`], for a `launcher` that ends with the program's path.
    pub fn through(&self, mut launcher: Command, output: &str, arguments: &str) -> Command {
        launcher
            .current_dir(self.0.path())
            .args(["run", "flood.toml", "--threads", "1", "--output", output])
            .args(arguments.split_whitespace())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        launcher
    }

    /// Runs to the end, and returns all that was printed.
    #[track_caller]
    pub fn run(&self, output: &str, arguments: &str) -> String {
        self.exits(0, output, arguments)
    }

    #[track_caller]
    pub fn exits(&self, status: i32, output: &str, arguments: &str) -> String {
        expect(status, self.command(output, arguments).output().unwrap())
    }

    pub fn start(&self, output: &str, arguments: &str) -> Running {
        Running(Some(signals::spawn(&mut self.command(output, arguments))))
    }

    pub fn text(&self, path: &str) -> String {
        fs::read_to_string(self.join(path)).unwrap()
    }

    pub fn summary(&self, output: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{output}/summary.json"))).unwrap()
    }

    /// A variable's values, with no-data as stored.
    pub fn values(&self, file: &str, name: &str) -> Vec<f64> {
        let file = netcdf::open(self.join(file)).unwrap();
        file.variable(name).unwrap().get_values(..).unwrap()
    }

    /// The numbers of each row that names `item`, the time first.
    pub fn records(&self, file: &str, item: &str) -> Vec<Vec<f64>> {
        let rows = csv::Reader::from_path(self.join(file))
            .unwrap()
            .into_records();
        let rows = rows.map(Result::unwrap).filter(|row| &row[1] == item);
        rows.map(|row| row.iter().filter_map(|cell| cell.parse().ok()).collect())
            .collect()
    }

    /// Compares bits, so that no-data equals no-data.
    #[track_caller]
    pub fn assert_same(&self, outputs: [&str; 2], file: &str, names: &[&str]) {
        for name in names {
            let [a, b] = outputs.map(|output| self.values(&format!("{output}/{file}"), name));
            let bits = |values: Vec<f64>| Vec::from_iter(values.into_iter().map(f64::to_bits));
            assert!(
                bits(a) == bits(b),
                "{name} in {file} differs in {outputs:?}"
            );
        }
    }

    #[track_caller]
    pub fn assert_same_results(&self, outputs: [&str; 2]) {
        self.assert_same(outputs, "fields.nc", &["time"]);
        self.assert_same(outputs, "fields.nc", &FIELDS);
        self.assert_same(outputs, "maxima.nc", &MAXIMA);
        for table in ["gauges.csv", "sections.csv"] {
            let [a, b] = outputs.map(|output| self.text(&format!("{output}/{table}")));
            assert!(a == b, "{table} differs in {outputs:?}");
        }
        let [a, b] = outputs.map(|output| self.summary(output));
        for key in [
            "status",
            "steps",
            "volume",
            "solver",
            "time_step",
            "warnings",
        ] {
            assert_eq!(a[key], b[key], "{key}");
        }
    }
}

/// Everything that `output` printed, on one line.
#[track_caller]
pub fn expect(status: i32, output: Output) -> String {
    let printed = [output.stdout, output.stderr].concat();
    let printed = String::from_utf8_lossy(&printed).replace('│', " ");
    assert_eq!(output.status.code(), Some(status), "{printed}");
    Vec::from_iter(printed.split_whitespace()).join(" ")
}

/// The bytes of each file directly in `folder`.
pub fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    let name = |entry: &fs::DirEntry| entry.file_name().into_string().unwrap();
    files
        .map(|entry| (name(&entry), fs::read(entry.path()).unwrap()))
        .collect()
}

/// A run that is killed if its test ends first.
pub struct Running(Option<Child>);

impl Running {
    /// Waits until `condition` holds, and returns false if the run ends first.
    pub fn reaches(&mut self, mut condition: impl FnMut() -> bool) -> bool {
        while !condition() {
            if self.0.as_mut().unwrap().try_wait().unwrap().is_some() {
                return false;
            }
            std::thread::sleep(Duration::from_micros(200));
        }
        true
    }

    pub fn signal(mut self, name: &str) -> Output {
        let child = self.0.take().unwrap();
        signals::send(&child, name);
        child.wait_with_output().unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(mut child) = self.0.take() {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
