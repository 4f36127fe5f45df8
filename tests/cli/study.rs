//! The examples of calibration and design on a user's desk.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::desk::{Desk, Reply};

/// An example, as `scenarios/s.toml` beside its data. Its results go to `out`.
pub struct Study {
    pub desk: Desk,
    command: &'static str,
    pub text: String,
}

impl Study {
    pub fn of(example: &str, command: &'static str) -> Self {
        let (desk, root) = (Desk::new(), Path::new(env!("CARGO_MANIFEST_DIR")));
        for file in fs::read_dir(root.join("data").join(example))
            .unwrap()
            .flatten()
        {
            let name = format!("data/{example}/{}", file.file_name().display());
            desk.write(&name, fs::read(file.path()).unwrap());
        }
        let text = fs::read_to_string(root.join(format!("scenarios/{example}.toml"))).unwrap();
        desk.write("scenarios/s.toml", &text);
        Self {
            desk,
            command,
            text,
        }
    }

    pub fn rewrite(&self, text: &str) {
        self.desk.write("scenarios/s.toml", text);
    }

    pub fn arguments<'a>(&self, changes: &[&'a str]) -> Vec<&'a str> {
        let sets = changes.iter().flat_map(|change| ["--set", *change]);
        [self.command, "scenarios/s.toml", "--output", "out"]
            .into_iter()
            .chain(sets)
            .collect()
    }

    /// With a `--set` for each of `changes`.
    pub fn reply(&self, changes: &[&str]) -> Reply {
        self.desk.thalweg(&self.arguments(changes))
    }

    #[track_caller]
    pub fn result(&self, changes: &[&str]) -> Value {
        self.reply(changes).done();
        self.written()
    }

    pub fn written(&self) -> Value {
        serde_json::from_str(&self.desk.read("out/result.json")).unwrap()
    }

    /// The levels at a gauge in a plain run of a scenario.
    pub fn levels(&self, scenario: &str, changes: &[&str], gauge: &str) -> Vec<f64> {
        let sets = changes.iter().flat_map(|change| ["--set", *change]);
        let run = [
            "run",
            scenario,
            "--output",
            "plain",
            "--set",
            "output.report=false",
        ];
        self.desk
            .thalweg(&Vec::from_iter(run.into_iter().chain(sets)))
            .done();
        let table = self.desk.read("plain/gauges.csv");
        let rows = table.lines().map(|line| Vec::from_iter(line.split(',')));
        rows.filter(|row| row[1] == gauge)
            .map(|row| row[2].parse().unwrap())
            .collect()
    }
}

#[track_caller]
pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

pub fn parameters(result: &Value) -> Vec<f64> {
    result["parameters"]
        .as_object()
        .unwrap()
        .values()
        .map(number)
        .collect()
}
