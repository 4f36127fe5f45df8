//! Calibration and design: many runs of one scenario, driven by the solvers.
//!
//! A `run` turns a model into a few numbers. The `runner` makes runs side by side and keeps each
//! in a `journal`. A `response` gives those numbers, and their slopes, as functions of the
//! variables. The searches are deterministic, so an interrupted one resumes by starting again and
//! finding its runs in the journal.

mod calibration;
mod design;
mod journal;
mod response;
mod run;
mod runner;

use std::path::Path;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

pub(crate) use calibration::calibrate;
pub(crate) use design::design;

use self::journal::Journal;
use self::runner::Runner;
use crate::output::page::Page;
use crate::output::{Folder, OutputError, words};
use crate::scenario::Scenario;
use crate::scenario::study::Variable;
use crate::solvers::search::{Bounds, Options};

/// Of `result.json`. It rises when a name changes its meaning or goes.
const FORMAT_VERSION: u32 = 1;
const RESULT: &str = "result.json";
const REPORT: &str = "report.html";

/// Where and how a study runs.
pub(crate) struct Workplace<'a> {
    pub folder: &'a Path,
    /// Shared among the runs in progress; 0 means all cores.
    pub threads: usize,
    pub stop: &'a AtomicBool,
    pub watcher: &'a dyn Watcher,
}

/// Is told how a study is getting on.
pub(crate) trait Watcher: Sync {
    fn note(&self, line: &str);
    /// After each step of a run: how many runs are finished, and how far this one has come.
    fn step(&self, finished: usize, share: f64);
}

/// What a study found, for the terminal.
pub(crate) struct Finding {
    pub lines: Vec<String>,
    pub warnings: Vec<String>,
    /// Why there is no answer, if there is none.
    pub failure: Option<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum StudyError {
    /// Before any run.
    #[error(transparent)]
    Folder(OutputError),
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error("{0}")]
    Failed(String),
    #[error("interrupted")]
    Interrupted,
}

/// A study in progress, which holds its result folder.
struct Study<'a> {
    scenario: &'a Scenario,
    folder: Folder,
    runner: Runner<'a>,
    /// The name of the scenario that it writes.
    answer: &'static str,
}

impl<'a> Study<'a> {
    fn open(
        scenario: &'a Scenario,
        answer: &'static str,
        place: &Workplace<'a>,
    ) -> Result<Self, StudyError> {
        let folder = Folder::open(place.folder).map_err(StudyError::Folder)?;
        let journal = Journal::open(&folder).map_err(StudyError::Folder)?;
        if journal.len() > 0 {
            let runs = words::count(journal.len() as u64, "finished run");
            place.watcher.note(&format!("Going on from {runs}."));
        }
        let runner = Runner::new(journal, place);
        let study = Self {
            scenario,
            folder,
            runner,
            answer,
        };
        // A scenario that cannot be written is better known now than after the runs.
        study.text_of(scenario).map_err(StudyError::Folder)?;
        let earlier = study
            .folder
            .claim(&[RESULT, REPORT, answer].map(str::to_owned));
        if let Some(earlier) = earlier.map_err(StudyError::Folder)? {
            let path = earlier.path.display();
            place
                .watcher
                .note(&format!("Earlier results were moved to {path}."));
        }
        Ok(study)
    }

    fn text_of(&self, scenario: &Scenario) -> Result<String, OutputError> {
        let path = self.folder.join(self.answer);
        let text = scenario.text_for(self.folder.path());
        text.map_err(|error| OutputError::Write { path, error })
    }

    /// Writes the scenario with `values` filled in, and gives its text.
    fn write_scenario(&self, variables: &[Variable], values: &[f64]) -> Result<String, StudyError> {
        let filled = self.scenario.with(&response::changes(variables, values));
        let text = self.text_of(&filled.map_err(|error| StudyError::Failed(error.to_string()))?)?;
        self.folder.write(self.answer, text.as_bytes())?;
        Ok(text)
    }

    /// Writes the report, and `result.json` with `more` after what every study has. The journal
    /// stays if more runs would take the search further.
    fn close(
        &self,
        (variables, values): (&[Variable], &[f64]),
        more: Value,
        report: &Page,
        is_complete: bool,
    ) -> Result<String, StudyError> {
        let parameters = variables.iter().zip(values);
        let parameters = parameters.map(|(variable, &value)| (variable.address.clone(), value));
        let mut result = json!({
            "format": FORMAT_VERSION,
            "version": env!("CARGO_PKG_VERSION"),
            "parameters": Value::from_iter(parameters),
            "runs": self.runner.runs(),
            "resumed_runs": self.runner.recalled(),
            "failed_runs": self.runner.failures().len(),
            "complete": is_complete,
        });
        for (name, value) in more.as_object().into_iter().flatten() {
            result[name] = value.clone();
        }
        self.folder.write(REPORT, report.html().as_bytes())?;
        self.folder
            .write(RESULT, format!("{result:#}\n").as_bytes())?;
        if is_complete {
            Journal::discard(&self.folder);
        }
        let runs = words::count(self.runner.runs() as u64, "run");
        Ok(format!(
            "{runs}. Open {}",
            self.folder.join(REPORT).display()
        ))
    }

    /// What is doubtful about the search itself.
    fn doubts(&self, is_complete: bool) -> Vec<String> {
        let failures = self.runner.failures();
        let failed = failures.first().map(|first| {
            let count = words::count(failures.len() as u64, "run");
            format!("The search went round {count} that failed. In the first, {first}.")
        });
        let cut_short = "The search reached `max_runs` before it settled. Raise that and give the \
            same command: finished runs are not repeated.";
        Vec::from_iter(
            failed
                .into_iter()
                .chain((!is_complete).then(|| cut_short.to_owned())),
        )
    }
}

fn bounds(variables: &[Variable]) -> Bounds {
    let [lower, upper] = [0, 1].map(|end| {
        variables
            .iter()
            .map(|variable| variable.range[end])
            .collect()
    });
    Bounds { lower, upper }
}

fn starts(variables: &[Variable]) -> Vec<f64> {
    variables.iter().map(|variable| variable.start).collect()
}

/// Tolerances a little above the noise of a simulation.
fn search_options() -> Options {
    Options {
        step_tolerance: 1e-3,
        gain_tolerance: 1e-6,
        feasibility_tolerance: 1e-3,
        ..Options::default()
    }
}

/// A variable's value, to a ten-thousandth of its range or of itself.
fn shown(variable: &Variable, value: f64) -> String {
    let size = variable.span().min(value.abs().max(1e-3 * variable.span()));
    let decimals = (3.0 - size.log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    text.parse()
        .map_or(text, |rounded: f64| (rounded + 0.0).to_string())
}

/// `0.031, 0.052`, for a line of progress.
fn shown_all(variables: &[Variable], values: &[f64]) -> String {
    let values = variables.iter().zip(values);
    Vec::from_iter(values.map(|(variable, &value)| shown(variable, value))).join(", ")
}

/// The name of a choice, as a scenario spells it.
fn spelt(choice: impl serde::Serialize) -> String {
    json!(choice).as_str().unwrap_or_default().to_owned()
}
