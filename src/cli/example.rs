//! `thalweg example`: the scenarios of `scenarios/` and their data, for those who have no checkout.

use std::fs;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::{Failure, print};

macro_rules! held {
    ($include:ident, $folder:literal, $suffix:literal: $($name:literal),+ $(,)?) => {
        &[$(($name, $include!(concat!("../../", $folder, "/", $name, $suffix)))),+]
    };
}

const SCENARIOS: &[(&str, &str)] = held!(include_str, "scenarios", ".toml":
    "dam-break", "river", "crossings", "polder", "ensemble", "calibration", "design",
);
const DATA: &[(&str, &[u8])] = held!(include_bytes, "data", "":
    "calibration/gauges.csv", "calibration/reach.asc", "calibration/zones.asc",
    "dam-break/reservoir.tif", "dam-break/terrain.tif",
    "design/pond.asc", "design/q100.csv", "design/q200.csv",
    "polder/terrain.tif", "polder/tide.csv",
    "river/inflow.csv", "river/land-use.tif", "river/terrain.tif",
);

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The example to write; without it, they are listed
    #[arg(value_parser = PossibleValuesParser::new(SCENARIOS.iter().map(|example| example.0)))]
    name: Option<String>,
    /// The folder to write it in [default: NAME]
    #[arg(short, long, value_name = "DIR", requires = "name")]
    output: Option<PathBuf>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let is_chosen = |example: &&(&str, &str)| Some(example.0) == arguments.name.as_deref();
    let Some(&(name, text)) = SCENARIOS.iter().find(is_chosen) else {
        return print(String::from_iter(SCENARIOS.iter().map(|(name, text)| {
            let title = text.lines().find_map(|line| line.strip_prefix("title = "));
            format!("{name:<13}{}\n", title.unwrap_or("").trim_matches('"'))
        })));
    };
    let folder = arguments.output.clone().unwrap_or(name.into());
    let scenario = folder.join(format!("{name}.toml"));
    let text = text.replace("../data/", "data/").replace("scenarios/", "");
    let data = DATA.iter().map(|it| (format!("data/{}", it.0), it.1));
    let data = data.filter(|(name, _)| text.contains(name));
    let mut files = Vec::from_iter(data.map(|(name, bytes)| (folder.join(name), bytes)));
    files.push((scenario.clone(), text.as_bytes()));

    files.retain(|(path, bytes)| !fs::read(path).is_ok_and(|found| found == *bytes));
    if let Some((path, _)) = files.iter().find(|it| it.0.symlink_metadata().is_ok()) {
        return Err(Failure::input(format!(
            "{}: the example would replace this file; move it, or choose another folder with --output",
            path.display()
        )));
    }
    for (path, bytes) in files {
        let made = fs::create_dir_all(path.parent().unwrap_or(&folder));
        made.and_then(|()| fs::write(&path, bytes))
            .map_err(|error| {
                Failure::input(format!(
                    "cannot write {}: {error}; choose a folder that you can write to with --output",
                    path.display()
                ))
            })?;
    }
    let command = match name {
        "calibration" => "calibrate",
        "design" | "ensemble" => name,
        _ => "run",
    };
    let path = scenario.display().to_string();
    let quote = if path.contains(' ') { "\"" } else { "" };
    print(format!("Try: thalweg {command} {quote}{path}{quote}\n"))
}
