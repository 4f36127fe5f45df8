//! What calibration and design share: variables within ranges, and a scenario as the answer.

use serde_json::{Value, json};

use super::response::changes;
use super::session::Study;
use super::workplace::{StudyError, Workplace};
use crate::output::{Folder, OutputError, words};
use crate::scenario::Scenario;
use crate::scenario::study::Variable;
use crate::solvers::search::{Bounds, Options};

/// The text of `scenario` as the file `name` in `folder`.
fn text_in(folder: &Folder, name: &str, scenario: &Scenario) -> Result<String, OutputError> {
    let (path, text) = (folder.join(name), scenario.text_for(folder.path()));
    text.map_err(|error| OutputError::Write { path, error })
}

/// The opening of `result.json`.
pub(super) fn parameters(variables: &[Variable], values: &[f64]) -> Value {
    let addresses = variables.iter().map(|variable| variable.address.clone());
    json!({ "parameters": Value::from_iter(addresses.zip(values.iter().copied())) })
}

impl<'a> Study<'a> {
    /// For a search that writes a scenario by the name of `answer`.
    pub fn open_search(
        scenario: &'a Scenario,
        answer: &str,
        place: &'a Workplace<'a>,
    ) -> Result<Self, StudyError> {
        // A scenario that cannot be written is better known now than after the runs.
        Self::open(scenario, place, "result.json", |folder| {
            text_in(folder, answer, scenario).map(|_| vec![answer.to_owned()])
        })
    }

    /// Writes the scenario with `values` filled in, and gives its text.
    pub fn write_scenario(
        &self,
        name: &str,
        variables: &[Variable],
        values: &[f64],
    ) -> Result<String, StudyError> {
        let filled = self.scenario.changed(&changes(variables, values));
        let filled = filled.map_err(|error| StudyError::Failed(error.to_string()))?;
        let text = text_in(&self.results.folder, name, &filled)?;
        self.results.folder.write(name, text.as_bytes())?;
        Ok(text)
    }

    /// What is doubtful about the search itself.
    pub fn doubts(&self, is_complete: bool) -> Vec<String> {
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

pub(super) fn bounds(variables: &[Variable]) -> Bounds {
    let [lower, upper] = [0, 1].map(|end| {
        variables
            .iter()
            .map(|variable| variable.range[end])
            .collect()
    });
    Bounds { lower, upper }
}

pub(super) fn starts(variables: &[Variable]) -> Vec<f64> {
    variables.iter().map(|variable| variable.start).collect()
}

/// Tolerances a little above the noise of a simulation.
pub(super) fn search_options() -> Options {
    Options {
        step_tolerance: 1e-3,
        gain_tolerance: 1e-6,
        feasibility_tolerance: 1e-3,
        ..Options::default()
    }
}

/// A variable's value, to a ten-thousandth of its range or of itself.
pub(super) fn shown(variable: &Variable, value: f64) -> String {
    let size = variable.span().min(value.abs().max(1e-3 * variable.span()));
    let decimals = (3.0 - size.log10().floor()).max(0.0) as usize;
    let text = format!("{value:.decimals$}");
    text.parse()
        .map_or(text, |rounded: f64| (rounded + 0.0).to_string())
}

/// `0.031, 0.052`, for a line of progress.
pub(super) fn shown_all(variables: &[Variable], values: &[f64]) -> String {
    let values = variables.iter().zip(values);
    Vec::from_iter(values.map(|(variable, &value)| shown(variable, value))).join(", ")
}

/// The name of a choice, as a scenario spells it.
pub(super) fn spelt(choice: impl serde::Serialize) -> String {
    json!(choice).as_str().unwrap_or_default().to_owned()
}
