//! `thalweg check`: what was understood, in words and as a picture.

mod account;
mod edits;
mod places;
mod preview;
mod series;
mod structures;

use std::path::PathBuf;

use clap::Args;

use super::flags::ScenarioFile;
use super::{Failure, print, warn};
use crate::input::Statistics;
use crate::model::{Field, Layout, Model, Placement, ReadError, RowSource};
use crate::output::map::{Mark, Overview, Reduce, SIDE};
use crate::simulation::{Simulation, SnappedLines};

#[derive(Debug, Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// Where to draw the map [default: NAME.preview.png beside the scenario]
    #[arg(long, value_name = "PNG", value_hint = clap::ValueHint::FilePath)]
    preview: Option<PathBuf>,
    /// Draw no map
    #[arg(long, conflicts_with = "preview")]
    no_preview: bool,
    /// Write the terrain, joined and edited, to a new GeoTIFF
    #[arg(long, value_name = "TIF", value_hint = clap::ValueHint::FilePath)]
    write_terrain: Option<PathBuf>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let mut scenario = arguments.scenario.load()?;
    let simulation = scenario.simulation(0);
    if let Ok(simulation) = &simulation {
        scenario.look_for_slips(simulation);
    }
    let model = scenario.model();
    let terrain = match (survey(&model.bed, &model.layout), &simulation) {
        (Ok(terrain), _) => terrain,
        (Err(_), Err(faults)) => return Err(faults.clone().into()),
        (Err(error), Ok(_)) => return Err(Failure::Input(error.0)),
    };
    let (heights, relief) = terrain;
    print(account::of(&scenario, heights, simulation.as_ref().ok()))?;
    warn(scenario.warnings());

    // A model with faults is drawn too: the map shows best why a line missed the terrain.
    if !arguments.no_preview {
        let lines = simulation
            .as_ref()
            .map_or_else(|_| lines_as_given(model), Simulation::snapped_lines);
        let picture = preview::draw(
            &scenario.provenance.title,
            &scenario.frame,
            &relief,
            &[edits::marks(&scenario), Mark::of_model(model, &lines)].concat(),
        );
        let path = arguments
            .preview
            .clone()
            .unwrap_or_else(|| arguments.scenario.beside(".preview.png"));
        match picture.and_then(|picture| preview::save(&picture, &path)) {
            Ok(()) => print(format!("\nPreview: {}\n", path.display()))?,
            Err(cause) => {
                let message = format!(
                    "no preview was drawn at {}: {cause}; choose another file with --preview",
                    path.display()
                );
                if arguments.preview.is_some() && simulation.is_ok() {
                    return Err(Failure::Input(message));
                }
                warn(&[message]);
            }
        }
    }
    if !arguments.no_preview && !model.structures.is_empty() {
        let path = match &arguments.preview {
            Some(preview) => preview.with_extension("structures.html"),
            None => arguments.scenario.beside(".structures.html"),
        };
        match structures::draw(&scenario, &path) {
            Ok(()) => print(format!("Structures in section: {}\n", path.display()))?,
            Err(cause) => warn(&[format!(
                "the structures were not drawn at {}: {cause}; choose another place with --preview",
                path.display()
            )]),
        }
    }
    if let Some(path) = &arguments.write_terrain {
        edits::write(&scenario, path)?;
    }
    simulation?;
    warn(&scenario.check_studies()?);
    print("No faults were found.\n")
}

/// The range of a field and its picture, from one reading of it.
fn survey(field: &Field, layout: &Layout) -> Result<(Statistics, Overview), ReadError> {
    #[derive(Debug)]
    struct Watched<'a>(&'a Field, &'a Layout, std::sync::Mutex<Overview>);

    impl RowSource for Watched<'_> {
        fn read_rows(
            &self,
            rows: std::ops::Range<usize>,
        ) -> Result<ndarray::Array2<f64>, ReadError> {
            let band = self.0.read_rows(self.1, rows.clone())?;
            self.2
                .lock()
                .expect("only this thread holds the lock")
                .add(rows.start, &band);
            Ok(band)
        }
    }

    let watched = Watched(
        field,
        layout,
        Overview::new(layout, SIDE, Reduce::Mean).into(),
    );
    let statistics = Statistics::of(&watched, layout)?;
    Ok((
        statistics,
        watched
            .2
            .into_inner()
            .expect("only this thread held the lock"),
    ))
}

fn lines_as_given(model: &Model) -> SnappedLines {
    let segments = |line: &[_]| line.windows(2).map(|ends| [ends[0], ends[1]]).collect();
    let boundaries = model
        .boundaries
        .iter()
        .map(|boundary| match &boundary.placement {
            Placement::Line(line) => segments(line),
            Placement::Edge(_) => Vec::new(),
        });
    let structures = model.structures.iter().map(|structure| {
        structure
            .kind
            .lines()
            .iter()
            .flat_map(|line| -> Vec<_> { segments(line) })
            .collect()
    });
    SnappedLines {
        boundaries: boundaries.collect(),
        sections: model
            .sections
            .iter()
            .map(|section| segments(&section.line))
            .collect(),
        structures: structures.collect(),
    }
}
