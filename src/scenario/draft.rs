//! A scenario's keys and values, before any file that it names has been read.

use std::path::Path;
use std::sync::Arc;

use serde::Deserialize;
use toml_edit::DocumentMut;

use super::conform::{Conformed, conform};
use super::document::Document;
use super::fault::{Diagnostic, Fault, ScenarioError};
use super::files::{Files, similar_file};
use super::key::Key;
use super::keys::{FORMAT, Keys, schema};
use super::overrides::Override;
use crate::input::{Note, read_text};

#[derive(Debug)]
pub(super) struct Draft {
    pub document: Arc<Document>,
    /// How the document's text was decoded.
    pub notes: Vec<Note>,
    /// Shared with the drafts made from this one.
    pub files: Arc<Files>,
    overrides: Vec<(Key, Override)>,
    pub refused_overrides: Vec<Diagnostic>,
    /// The document with the overrides applied.
    pub edited: DocumentMut,
    pub conformed: Conformed,
    pub keys: Keys,
}

impl Draft {
    /// The text alone; [`Self::with`] fills in the keys.
    pub fn read(path: &Path) -> Result<Self, ScenarioError> {
        Self::read_text(path).map_err(|error| mistaken(path).unwrap_or(error))
    }

    fn read_text(path: &Path) -> Result<Self, ScenarioError> {
        let text = read_text(path).map_err(|error| {
            let line = error
                .line
                .map(|line| format!(":{line}"))
                .unwrap_or_default();
            ScenarioError::at(
                format!("{}{line}", path.display()),
                error.cause,
                error.remedy,
            )
        })?;
        Self::parse(path, &text.value, text.notes)
    }

    /// As if the file at `path` held `text`.
    pub fn parse(path: &Path, text: &str, notes: Vec<Note>) -> Result<Self, ScenarioError> {
        let document = Document::parse(path, text)?;
        Ok(Self {
            edited: document.editable(),
            document: Arc::new(document),
            notes,
            files: Arc::new(Files::beside(path)),
            overrides: Vec::new(),
            refused_overrides: Vec::new(),
            conformed: Conformed::default(),
            keys: Keys::default(),
        })
    }

    /// Applies the overrides and checks the keys. Only a fault that stops all checking is an error.
    pub fn with(&self, changes: &[Override]) -> Result<Self, ScenarioError> {
        let (mut edited, mut overrides, mut refused_overrides) =
            (self.edited.clone(), self.overrides.clone(), Vec::new());
        for change in changes {
            match change.apply(&mut edited) {
                Ok(key) => overrides.push((key, change.clone())),
                Err((cause, remedy)) => refused_overrides.push(change.diagnose(cause, remedy)),
            }
        }
        let conformed = conform(edited.as_item(), schema());
        let keys = Keys::deserialize(&conformed.values)
            .map_err(|error| ScenarioError::at(self.document.path().display(), error, ""))?;
        let draft = Self {
            document: self.document.clone(),
            notes: self.notes.clone(),
            files: self.files.clone(),
            overrides,
            refused_overrides,
            edited,
            conformed,
            keys,
        };
        // A newer format may have keys and meanings that this version would misreport.
        match draft
            .edited
            .get("format")
            .and_then(|format| format.as_integer())
        {
            Some(format) if format > FORMAT => Err(draft.report(vec![Key::of("format").fault(
                format!(
                    "format {format} is newer than thalweg {} knows",
                    env!("CARGO_PKG_VERSION")
                ),
                format!("install a newer thalweg; this one reads format {FORMAT}"),
            )])),
            _ => Ok(draft),
        }
    }

    /// Puts each fault on its line, or on the `--set` that caused it.
    pub fn report(&self, faults: Vec<Fault>) -> ScenarioError {
        let diagnose = |Fault { key, cause, remedy }| {
            let cause = format!("{key}: {cause}");
            let is_cause = |changed: &Key| {
                key.is_within(changed) || (changed.is_within(&key) && !self.document.has(&key))
            };
            match self
                .overrides
                .iter()
                .rfind(|(changed, _)| is_cause(changed))
            {
                Some((_, change)) => change.diagnose(cause, remedy),
                None => self.document.diagnose(&key, cause, remedy),
            }
        };
        let mut diagnostics = self.refused_overrides.clone();
        diagnostics.extend(faults.into_iter().map(diagnose));
        diagnostics.sort_by_key(Diagnostic::line);
        diagnostics.dedup();
        ScenarioError { diagnostics }
    }
}

/// A better account of an unreadable scenario, where the path was likely meant for another file.
fn mistaken(path: &Path) -> Option<ScenarioError> {
    let refuse = |cause, remedy: String| Some(ScenarioError::at(path.display(), cause, remedy));
    if !path.exists() {
        let name = similar_file(&path.with_extension("toml"));
        let name = name.filter(|name| name.ends_with(".toml"))?;
        return refuse("there is no such file", format!("did you mean `{name}`?"));
    }
    let suffix = path.extension()?.to_ascii_lowercase();
    if !matches!(suffix.to_str()?, "tif" | "tiff" | "asc" | "nc") {
        return None;
    }
    let remedy = format!("write one with: thalweg init {} > NEW.toml", path.display());
    refuse("this is a raster, where a scenario is expected", remedy)
}
