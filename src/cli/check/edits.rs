//! The terrain as it was built: its edits on the preview, and its pixels in a file.

use std::io::ErrorKind;
use std::path::Path;

use plotters::style::RGBColor;

use crate::cli::{Failure, print};
use crate::output::map::Mark;
use crate::output::{Description, write_terrain};
use crate::scenario::{Drawing, Scenario};

const BROWN: RGBColor = RGBColor(0x7c, 0x45, 0x12);

pub(super) fn marks(scenario: &Scenario) -> Vec<Mark> {
    let mark = |Drawing { name, segments }: &Drawing| {
        let [a, b] = segments.get(segments.len() / 2)?;
        let middle = [0, 1].map(|axis| 0.5 * (a[axis] + b[axis]));
        Some(Mark {
            segments: segments.clone(),
            ..Mark::point(name, "terrain edit", BROWN, middle)
        })
    };
    scenario.edits.iter().filter_map(mark).collect()
}

pub(super) fn write(scenario: &Scenario, path: &Path) -> Result<(), Failure> {
    let model = scenario.model();
    let description = Description {
        has_jumps: false,
        command: "check",
        layout: model.layout,
        flood_depth: model.flood_depth,
        precision: scenario.settings.precision,
        formats: Vec::new(),
        georeference: scenario.georeference.clone(),
        provenance: scenario.provenance.clone(),
    };
    write_terrain(path, &description, &model.bed).map_err(|error| {
        let cause = match error.kind() {
            ErrorKind::AlreadyExists => "a file is there already".to_owned(),
            _ => error.to_string(),
        };
        Failure::Input(format!(
            "the terrain was not written to {}: {cause}; choose another file with --write-terrain",
            path.display()
        ))
    })?;
    print(format!("Terrain: {}\n", path.display()))
}
