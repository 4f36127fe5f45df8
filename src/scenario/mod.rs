//! The scenario file, and building a model from it.
//!
//! The text is parsed (`document`), changed by `--set` (`overrides`), checked against the schema
//! of its `keys` (`conform`) and then turned into a model (`build`). Each stage records its faults
//! and goes on, so that the user sees them all at once.

mod build;
mod conform;
mod document;
mod draft;
mod duration;
mod fault;
mod files;
mod key;
mod keys;
mod overrides;
mod provenance;
mod rewrite;
mod slips;
pub(crate) mod study;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use build::{
    ASSUMED_UNIT, Drawing, MOST_PIXELS, NamedSeries, Pixels, block_means, height_range,
};
pub(crate) use duration::rounded;
pub(crate) use fault::Diagnostic;
pub use fault::ScenarioError;
pub(crate) use keys::schema;
pub(crate) use overrides::Override;
pub(crate) use rewrite::path_from;

use self::draft::Draft;
use self::fault::Fault;
use self::key::Key;
use crate::input::{Frame, Unit};
use crate::lattice::Ranks;
use crate::model::Model;
use crate::output::{Georeference, Provenance, Settings};
use crate::simulation::{SetupError, Simulation, Subject};

/// A scenario file, with its inputs read and checked.
#[derive(Debug)]
pub struct Scenario {
    draft: Arc<Draft>,
    model: Model,
    /// The key that each part of the model came from.
    subjects: Vec<(Subject, Key)>,
    pub(crate) settings: Settings,
    pub(crate) georeference: Georeference,
    pub(crate) provenance: Provenance,
    pub(crate) frame: Frame,
    /// Of the heights in the terrain's file.
    pub(crate) vertical_unit: Unit,
    /// How the inputs were read and converted, each with its key.
    pub(crate) notes: Vec<(String, String)>,
    pub(crate) series: Vec<NamedSeries>,
    pub(crate) edits: Vec<Drawing>,
    /// The rasters of a mosaic that lie under the model, each with its key.
    tiles: Option<Vec<(Key, PathBuf)>>,
}

impl Scenario {
    /// Reads a scenario file and the files that it names. The error lists every fault found.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ScenarioError> {
        Self::load_with(path.as_ref(), &[])
    }

    /// The problem that the scenario states.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What was doubtful in the inputs, in plain words.
    pub fn warnings(&self) -> &[String] {
        &self.provenance.warnings
    }

    /// Like [`Self::load`], with the `KEY=VALUE` of each `--set`.
    pub(crate) fn load_with(path: &Path, overrides: &[String]) -> Result<Self, ScenarioError> {
        Self::load_as(path, None, overrides)
    }

    /// The same with a `text`, if one is given, in place of the file's.
    pub(crate) fn load_as(
        path: &Path,
        text: Option<&str>,
        overrides: &[String],
    ) -> Result<Self, ScenarioError> {
        Self::from_draft(Self::draft_of(path, text, overrides)?)
    }

    /// The scenario's terrain, with nothing on it.
    pub(crate) fn terrain_alone(
        path: &Path,
        text: Option<&str>,
        overrides: &[String],
    ) -> Result<Self, ScenarioError> {
        let draft = Self::draft_of(path, text, overrides)?;
        let tables = draft.edited.iter().map(|(name, _)| name);
        let others = tables.filter(|name| !["format", "terrain"].contains(name));
        let mut changes = Vec::from_iter(others.map(Override::removal));
        changes.push(Override::new("time.duration", 1));
        Self::from_draft(draft.with(&changes)?)
    }

    fn draft_of(
        path: &Path,
        text: Option<&str>,
        overrides: &[String],
    ) -> Result<Draft, ScenarioError> {
        let overrides = overrides.iter().map(|text| Override::parse(text));
        let overrides = overrides.collect::<Result<Vec<_>, _>>()?;
        let draft = match text {
            Some(text) => Draft::parse(path, text, Vec::new()),
            None => Draft::read(path),
        };
        draft?.with(&overrides)
    }

    /// This scenario with some values changed. It is cheap: rasters and checksums are shared.
    pub(crate) fn with(&self, overrides: &[Override]) -> Result<Self, ScenarioError> {
        Self::from_draft(self.draft.with(overrides)?)
    }

    /// [`Simulation::new`], with its faults put on the scenario's lines.
    pub(crate) fn simulation(&self, threads: usize) -> Result<Simulation, ScenarioError> {
        self.simulation_on(threads, Ranks::default())
    }

    pub(crate) fn simulation_on(
        &self,
        threads: usize,
        ranks: Ranks,
    ) -> Result<Simulation, ScenarioError> {
        Simulation::on_ranks(&self.model, threads, ranks)
            .map_err(|error| self.draft.report(self.faults_of(error)))
    }

    fn from_draft(draft: Draft) -> Result<Self, ScenarioError> {
        let draft = Arc::new(draft);
        match build::build(&draft) {
            (Some(mut scenario), faults)
                if faults.is_empty() && draft.refused_overrides.is_empty() =>
            {
                provenance::record(&mut scenario).map_err(|fault| draft.report(vec![fault]))?;
                Ok(scenario)
            }
            (partial, mut faults) => {
                faults.extend(
                    partial
                        .map(|partial| partial.faults_on_terrain())
                        .unwrap_or_default(),
                );
                Err(draft.report(faults))
            }
        }
    }

    /// What laying the sound part of a faulty scenario on its terrain finds as well.
    fn faults_on_terrain(&self) -> Vec<Fault> {
        // With more, a misspelt key would take too long to report.
        const MOST_PIXELS: usize = 20_000_000;
        let is_quick = self.model.layout.columns * self.model.layout.rows <= MOST_PIXELS;
        let mut model = self.model.clone();
        model.initial.steady = false;
        let error = is_quick.then(|| Simulation::new(&model, 1).err()).flatten();
        error.map(|error| self.faults_of(error)).unwrap_or_default()
    }

    fn faults_of(&self, error: SetupError) -> Vec<Fault> {
        let faults = error.faults.into_iter().map(|fault| {
            let known = self
                .subjects
                .iter()
                .find(|(subject, _)| *subject == fault.subject);
            let key = known.map_or_else(|| Key::of("terrain"), |(_, key)| key.clone());
            key.fault(fault.cause, fault.remedy)
        });
        faults.collect()
    }
}
