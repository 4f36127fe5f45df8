//! What both kinds of comparison are asked, and the folder and files that they write.

use std::path::Path;

use super::finished::FinishedRun;
use crate::input::Frame;
use crate::output::map::Mark;
use crate::output::{Contents, Description, Folder, Georeference, MapUnit, Precision, Provenance};
use crate::study::maps::{MapFiles, formats};
use crate::study::session::Results;
use crate::study::workplace::{StudyError, Watcher};

pub(crate) struct Comparison<'a> {
    pub folder: &'a Path,
    /// From which ground counts as flooded, m; by default as in the runs' reports.
    pub flood_depth: Option<f64>,
    pub watcher: &'a dyn Watcher,
}

impl Comparison<'_> {
    pub(super) fn flood_depth(&self, runs: &[&FinishedRun]) -> f64 {
        let greatest = runs.iter().map(|run| run.flood_depth()).fold(0.0, f64::max);
        self.flood_depth.unwrap_or(greatest)
    }

    /// Takes the folder for grids on `frame`.
    pub(super) fn open(
        &self,
        runs: &[&FinishedRun],
        frame: &Frame,
        contents: Contents,
    ) -> Result<(Results, MapFiles), StudyError> {
        if self.folder.join("summary.json").exists() {
            return Err(StudyError::Refused(format!(
                "{}: it holds the results of a run; choose another folder with --output",
                self.folder.display()
            )));
        }
        let scenarios = runs
            .iter()
            .map(|run| format!("# {}\n{}", run.name, run.summary.scenario));
        let description = Description {
            has_jumps: false,
            command: "compare",
            layout: frame.layout,
            flood_depth: self.flood_depth(runs),
            precision: Precision::F32,
            formats: formats(runs.iter().any(|run| run.has_geotiffs())),
            georeference: Georeference {
                wkt: frame.crs.as_ref().map(|crs| crs.wkt().to_owned()),
                epsg: frame.crs.as_ref().and_then(|crs| crs.epsg()),
                unit: MapUnit::of_length(frame.layout.metres_per_unit),
                start: None,
            },
            provenance: Provenance {
                title: runs[0].summary.title.clone(),
                scenario: Vec::from_iter(scenarios).join("\n"),
                ..Provenance::default()
            },
        };
        let maps = MapFiles {
            contents,
            description,
        };
        let folder = Folder::open(self.folder).map_err(StudyError::refused)?;
        let names = maps.names(&folder);
        Ok((
            Results::claim(folder, "comparison.json", names, self.watcher)?,
            maps,
        ))
    }
}

pub(super) fn gauge_marks(run: &FinishedRun) -> Vec<Mark> {
    Vec::from_iter(
        run.summary
            .gauges
            .iter()
            .map(|(name, &at)| Mark::gauge(name, at)),
    )
}
