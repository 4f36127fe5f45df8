//! Building a model from tiles, drawings and tables, with no other tool.

mod edits;
mod files;
mod losses;
mod mosaic;
mod river;
mod sheets;
mod water;
mod weather;

use ndarray::Array2;

use crate::desk::Desk;

/// Pixels of `size` from `corner`, with the value at each centre; NaN is no-data.
fn ascii(
    corner: [f64; 2],
    [columns, rows]: [usize; 2],
    size: f64,
    value: impl Fn(f64, f64) -> f64,
) -> String {
    let centre = |axis: usize, pixel: usize| corner[axis] + (pixel as f64 + 0.5) * size;
    let mut text = format!(
        "ncols {columns}\nnrows {rows}\nxllcorner {}\nyllcorner {}\ncellsize {size}\nNODATA_value -9999\n",
        corner[0], corner[1]
    );
    for row in (0..rows).rev() {
        let values = (0..columns).map(|column| value(centre(0, column), centre(1, row)));
        text +=
            &Vec::from_iter(values.map(|it| if it.is_nan() { -9999.0 } else { it }.to_string()))
                .join(" ");
        text.push('\n');
    }
    text
}

/// A terrain of 200 × 100 m from the origin, with pixels of 5 m, in `ground.asc`.
struct Site {
    desk: Desk,
}

/// What a run left.
struct Outcome<'a> {
    desk: &'a Desk,
    warnings: String,
}

impl Site {
    fn new(ground: impl Fn(f64, f64) -> f64) -> Self {
        let site = Self { desk: Desk::new() };
        site.raster("ground.asc", ground);
        site
    }

    fn raster(&self, name: &str, value: impl Fn(f64, f64) -> f64) {
        self.desk.write(name, ascii([0.0; 2], [40, 20], 5.0, value));
    }

    /// `more` starts among the keys of `[terrain]`.
    fn write(&self, more: &str) {
        let start = "format = 1\noutput = { report = false, precision = 'f64' }\ntime.duration = 1\nfriction.manning = 0.03";
        let elevation = if more.starts_with("elevation") {
            ""
        } else {
            "elevation = 'ground.asc'"
        };
        self.desk
            .write("s.toml", format!("{start}\n[terrain]\n{elevation}\n{more}"));
    }

    fn command(&self, more: &str, changes: &[&str]) -> crate::desk::Reply {
        self.write(more);
        let mut words = vec!["run", "s.toml", "--threads", "1", "-q", "--overwrite"];
        words.extend(changes.iter().flat_map(|change| ["--set", change]));
        self.desk.thalweg(&words)
    }

    #[track_caller]
    fn run(&self, more: &str, changes: &[&str]) -> Outcome<'_> {
        let reply = self.command(more, changes);
        assert_eq!(reply.status, 0, "{}", reply.err);
        let outcome = Outcome {
            desk: &self.desk,
            warnings: reply.err,
        };
        assert!(outcome.volume("relative_error").abs() < 1e-10);
        outcome
    }

    #[track_caller]
    fn refusal(&self, more: &str) -> String {
        self.command(more, &[]).refused()
    }
}

impl Outcome<'_> {
    /// Such as `final` or `items/rain/inflow`.
    fn volume(&self, path: &str) -> f64 {
        let summary = self.desk.summary("s-results");
        summary
            .pointer(&format!("/volume/{path}"))
            .unwrap()
            .as_f64()
            .unwrap()
    }

    /// Each pixel's x, y and value in the last record.
    fn field(&self, name: &str) -> Array2<[f64; 3]> {
        let file = netcdf::open(self.desk.path("s-results/fields.nc")).unwrap();
        let [x, y, values] = ["x", "y", name].map(|name| {
            file.variable(name)
                .unwrap()
                .get_values::<f64, _>(..)
                .unwrap()
        });
        let last = &values[values.len() - x.len() * y.len()..];
        Array2::from_shape_fn((y.len(), x.len()), |(row, column)| {
            [x[column], y[row], last[row * x.len() + column]]
        })
    }

    #[track_caller]
    fn assert_field(&self, name: &str, within: f64, expected: impl Fn(f64, f64) -> f64) {
        for [x, y, found] in self.field(name) {
            let expected = expected(x, y);
            let holds = (found - expected).abs() <= within || found.is_nan() && expected.is_nan();
            assert!(holds, "{name} is {found} at ({x}, {y}), for {expected}");
        }
    }

    /// The last value of a gauge or a section.
    fn last(&self, table: &str, name: &str) -> f64 {
        let text = self.desk.read(&format!("s-results/{table}s.csv"));
        let row = text
            .lines()
            .rfind(|row| row.split(',').nth(1) == Some(name));
        row.unwrap().split(',').nth(2).unwrap().parse().unwrap()
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found - expected).abs() <= share * expected.abs(),
        "{found} for {expected}"
    );
}

/// Flat cells, and cells of 4 × 4 pixels.
const CELLS: [&str; 2] = ["grid.cell_size=5", "grid.cell_size=20"];

fn layer(features: &[(serde_json::Value, &str, serde_json::Value)]) -> String {
    let features = features.iter().map(|(properties, kind, coordinates)| {
        serde_json::json!({ "type": "Feature", "properties": properties, "geometry": { "type": kind, "coordinates": coordinates } })
    });
    serde_json::json!({ "type": "FeatureCollection", "features": Vec::from_iter(features) })
        .to_string()
}

fn rectangle([west, south, east, north]: [f64; 4]) -> serde_json::Value {
    serde_json::json!([[
        [west, south],
        [east, south],
        [east, north],
        [west, north],
        [west, south]
    ]])
}

/// What the stored scenarios `earthworks.toml` and `surge.toml` read.
pub fn write_sample_inputs(desk: &Desk) {
    let air: [weather::Variable; 3] = [
        ("east", "m/s", &|_, _| 5.0),
        ("north", "m/s", &|_, _| 2.0),
        ("sea", "1", &|_, _| 990.0),
    ];
    weather::write_grids(desk, [500_000.0, 5_000_000.0], &air);
    let plot = rectangle([500_010.0, 5_000_010.0, 500_030.0, 5_000_030.0]);
    let attributes = serde_json::json!({ "fill": 0.5, "use": "yard" });
    desk.write("plots.geojson", layer(&[(attributes, "Polygon", plot)]));
    let sections: &[&[&str]] = &[
        &["'section", "'x", "'y", "'z"],
        &["1", "500070", "5000050", "9.5"],
        &["1", "500070", "5000080", "9.6"],
        &["2", "500190", "5000050", "9.3"],
        &["2", "500190", "5000080", "9.4"],
    ];
    let flows: &[&[&str]] = &[&["'time", "'flow"], &["0", "1"], &["60", "2"]];
    desk.write(
        "survey.xlsx",
        files::workbook(&[("sections", sections), ("flows", flows)]),
    );
}
