//! Still water on ground that falls to the east, where every depth is known exactly.

use serde_json::Value;

use crate::desk::{BASE, Desk};

/// Pixels of the desk's terrain along x.
pub const COLUMNS: usize = 20;

/// A desk whose `s.toml` has a lake at `level`, a report, the gauges `shore` and `deep`, and `more`.
pub fn lake(level: f64, more: &str) -> Desk {
    let desk = Desk::new();
    let base = BASE.replace("report = false", more).replace("10min", "20s");
    desk.write(
        "s.toml",
        format!(
            "{base}[friction]\nmanning = 0.03\n[initial]\nwater_level = {level}\n\
             [[gauge]]\nname = 'shore'\nat = [500075, 5000025]\n\
             [[gauge]]\nname = 'deep'\nat = [500185, 5000025]\n"
        ),
    );
    desk
}

/// The depth of a lake at `level` in one column.
pub fn depth(level: f64, column: usize) -> f64 {
    (level - (10.0 - column as f64 / 100.0)).max(0.0)
}

impl Desk {
    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> crate::desk::Reply {
        self.thalweg(&Vec::from_iter(line.split(' ')))
    }

    pub fn grid(&self, file: &str, name: &str) -> Vec<f64> {
        let file = netcdf::open(self.path(file)).unwrap();
        file.variable(name).unwrap().get_values(..).unwrap()
    }

    pub fn json(&self, file: &str) -> Value {
        serde_json::from_str(&self.read(file)).unwrap()
    }

    /// The cells after the name in each row of a table that `name` opens. An empty one is NaN.
    pub fn rows(&self, file: &str, name: &str) -> Vec<Vec<f64>> {
        let rows = csv::Reader::from_path(self.path(file))
            .unwrap()
            .into_records();
        let rows = rows.map(Result::unwrap).filter(|row| &row[0] == name);
        let number = |cell: &str| {
            if cell.is_empty() {
                f64::NAN
            } else {
                cell.parse().unwrap()
            }
        };
        rows.map(|row| row.iter().skip(1).map(number).collect())
            .collect()
    }
}

/// NaN equals NaN here.
#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance || (a.is_nan() && b.is_nan());
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:?} is not {expected:?}"
    );
}

/// The numbers at these JSON pointers.
#[track_caller]
pub fn numbers<const N: usize>(value: &Value, pointers: [&str; N]) -> [f64; N] {
    pointers.map(|pointer| {
        value
            .pointer(pointer)
            .and_then(Value::as_f64)
            .expect(pointer)
    })
}
