//! A user's folder with a small terrain in it, and the program run there.

use std::path::{Path, PathBuf};

use assert_cmd::Command;
use tempfile::TempDir;

/// The south-west corner of the terrain, which has 20 × 10 pixels of 10 m.
pub const CORNER: &str = "xllcorner 500000\nyllcorner 5000000";

/// Nine lines, so that what a test adds starts on line 10.
pub const BASE: &str = "format = 1
[terrain]
elevation = \"ground.asc\"
crs = \"EPSG:32611\"
[time]
duration = \"10min\"
[output]
report = false

";

/// Falls to the east, with no-data on the pixel around (500155, 5000085).
pub fn height(column: usize, row: usize) -> Option<f64> {
    ((column, row) != (15, 8)).then_some(10.0 - column as f64 / 100.0)
}

/// An ESRI ASCII grid on the terrain's pixels. `value` takes rows from the south.
pub fn grid(header: &str, nodata: &str, value: impl Fn(usize, usize) -> Option<f64>) -> String {
    let cell =
        |column, row| value(column, row).map_or(nodata.to_owned(), |value| value.to_string());
    let rows = (0..10)
        .rev()
        .map(|row| Vec::from_iter((0..20).map(|column| cell(column, row))).join(" "));
    format!(
        "ncols 20\nnrows 10\ncellsize 10\n{header}\n{}\n",
        Vec::from_iter(rows).join("\n")
    )
}

pub fn plain_grid(value: impl Fn(usize, usize) -> Option<f64>) -> String {
    grid(&format!("{CORNER}\nNODATA_value -9999"), "-9999", value)
}

pub struct Desk(TempDir);

#[derive(Debug)]
pub struct Reply {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("ground.asc", plain_grid(height));
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap_or(Path::new("."))).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn thalweg(&self, arguments: &[&str]) -> Reply {
        let mut command = Command::new(env!("CARGO_BIN_EXE_thalweg"));
        let output = command
            .current_dir(self.0.path())
            .args(arguments)
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Reply {
            status: output.status.code().unwrap(),
            out,
            err,
        }
    }

    /// Checks `scenario` as `s.toml`.
    pub fn check(&self, scenario: impl AsRef<[u8]>) -> Reply {
        self.write("s.toml", scenario);
        self.thalweg(&["check", "s.toml", "--no-preview"])
    }

    /// Runs [`BASE`] with `more`, which must be refused before any step, and gives the message.
    #[track_caller]
    pub fn refusal(&self, more: &str) -> String {
        self.write("s.toml", format!("{BASE}{more}"));
        let message = self.thalweg(&["run", "s.toml"]).refused();
        assert!(!self.path("s-results").exists());
        message
    }

    pub fn summary(&self, folder: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }
}

impl Reply {
    /// Standard output of a command that succeeded.
    #[track_caller]
    pub fn done(self) -> String {
        assert_eq!(self.status, 0, "{}", self.err);
        self.out
    }

    /// Standard error of a command that was given bad input.
    #[track_caller]
    pub fn refused(self) -> String {
        assert_eq!(self.status, 2, "{}{}", self.out, self.err);
        self.err
    }
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}
