//! Weirs, gates, culverts, bridges and pumps, on ground that each test makes for itself.

mod cells;
mod crossings;
mod layers;
mod levees;
mod operation;
mod slips;

use serde_json::Value;

use crate::desk::{Desk, Reply};

/// A terrain with its corner at the origin, and a scenario on it.
struct Plot {
    desk: Desk,
    counts: [usize; 2],
    pixel: f64,
}

impl Plot {
    /// `size` is in metres. The plot starts dry.
    fn new(size: [f64; 2], pixel: f64, bed: impl Fn(f64, f64) -> f64) -> Self {
        let plot = Self {
            desk: Desk::new(),
            counts: size.map(|side| (side / pixel).round() as usize),
            pixel,
        };
        plot.raster("bed.asc", bed);
        plot.filled(|_, _| -99.0)
    }

    fn filled(self, level: impl Fn(f64, f64) -> f64) -> Self {
        self.raster("level.asc", level);
        self
    }

    fn raster(&self, name: &str, value: impl Fn(f64, f64) -> f64) {
        let ([columns, rows], pixel) = (self.counts, self.pixel);
        let centre = |at: usize| (at as f64 + 0.5) * pixel;
        let mut text =
            format!("ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize {pixel}\n");
        for row in (0..rows).rev() {
            let values =
                (0..columns).map(|column| format!("{:.4}", value(centre(column), centre(row))));
            text += &(Vec::from_iter(values).join(" ") + "\n");
        }
        self.desk.write(name, text);
    }

    /// `keys` begin at the top level. Each of the `changes` is a `--set`.
    fn command(&self, words: &[&str], keys: &str, changes: &[&str]) -> Reply {
        let head = "format = 1\nterrain.elevation = 'bed.asc'\ninitial.water_level = 'level.asc'
            friction.manning = 0.02\noutput = { report = false, gauge_interval = 10 }";
        self.desk.write("s.toml", format!("{head}\n{keys}"));
        let changes = changes.iter().flat_map(|change| ["--set", change]);
        self.desk
            .thalweg(&Vec::from_iter(words.iter().copied().chain(changes)))
    }

    #[track_caller]
    fn run(&self, keys: &str, changes: &[&str]) -> &Self {
        let words = ["run", "s.toml", "--output=out", "--threads=1", "--quiet"];
        self.command(&words, keys, changes).done();
        assert!(
            self.summary()["volume"]["relative_error"]
                .as_f64()
                .unwrap()
                .abs()
                < 1e-10
        );
        self
    }

    fn check(&self, keys: &str, changes: &[&str]) -> Reply {
        self.command(&["check", "s.toml", "--no-preview"], keys, changes)
    }

    fn summary(&self) -> Value {
        self.desk.summary("out")
    }

    /// A gauge's levels or a section's discharges, every 10 s.
    fn series(&self, table: &str, name: &str) -> Vec<f64> {
        let text = self.desk.read(&format!("out/{table}.csv"));
        let rows = text.lines().map(|line| Vec::from_iter(line.split(',')));
        Vec::from_iter(
            rows.filter(|row| row[1] == name)
                .map(|row| row[2].parse().unwrap()),
        )
    }

    fn flows(&self, name: &str) -> Vec<f64> {
        self.series("sections", name)
    }

    fn levels(&self, name: &str) -> Vec<f64> {
        self.series("gauges", name)
    }

    fn flow(&self, name: &str) -> f64 {
        settled(&self.flows(name))
    }

    fn level(&self, name: &str) -> f64 {
        settled(&self.levels(name))
    }
}

/// The mean of the last quarter.
fn settled(values: &[f64]) -> f64 {
    let last = &values[3 * values.len() / 4..];
    last.iter().sum::<f64>() / last.len() as f64
}

/// Level boundaries on the west and east edges.
fn between_levels([west, east]: [f64; 2]) -> String {
    format!(
        "boundary = [{{ name = 'west', edge = 'west', type = 'water_level', value = {west} }},
            {{ name = 'east', edge = 'east', type = 'water_level', value = {east} }}]\n"
    )
}

fn torricelli(fall: f64) -> f64 {
    (2.0 * 9.81 * fall).sqrt()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found / expected - 1.0).abs() <= share,
        "{found} is not within {share} of {expected}"
    );
}
