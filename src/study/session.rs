//! A study in progress, and the result folder that it holds.

use serde_json::{Value, json};

use super::journal::Journal;
use super::runner::Runner;
use super::workplace::{StudyError, Watcher, Workplace};
use crate::output::page::Page;
use crate::output::{Folder, OutputError, words};
use crate::scenario::Scenario;

/// Of the JSON file of every study. It rises when a name changes its meaning or goes.
const FORMAT_VERSION: u32 = 1;
pub(super) const REPORT: &str = "report.html";

/// The folder, with the names that a study will write there.
pub(super) struct Results {
    pub folder: Folder,
    /// The JSON file's name.
    summary: &'static str,
    pub files: Vec<String>,
}

pub(super) struct Study<'a> {
    pub scenario: &'a Scenario,
    pub results: Results,
    pub runner: Runner<'a>,
}

impl Results {
    /// Moves earlier results aside, to make room for a report, `summary` and `others`.
    pub fn claim(
        folder: Folder,
        summary: &'static str,
        others: Vec<String>,
        watcher: &dyn Watcher,
    ) -> Result<Self, StudyError> {
        let files = [vec![summary.to_owned(), REPORT.to_owned()], others].concat();
        if let Some(earlier) = folder.claim(&files).map_err(StudyError::refused)? {
            watcher.note(&format!(
                "Earlier results were moved to {}.",
                earlier.path.display()
            ));
        }
        Ok(Self {
            folder,
            summary,
            files,
        })
    }

    /// Writes the report, and last of all the summary, which has the names of each of `parts`.
    /// Gives the line that tells the user where to look.
    pub fn close(&self, report: &Page, parts: &[Value]) -> Result<String, OutputError> {
        let mut summary = json!({ "format": FORMAT_VERSION, "version": env!("CARGO_PKG_VERSION") });
        for (name, value) in parts.iter().filter_map(Value::as_object).flatten() {
            summary[name] = value.clone();
        }
        self.folder.write(REPORT, report.html().as_bytes())?;
        (self.folder).write(self.summary, format!("{summary:#}\n").as_bytes())?;
        Ok(format!("Open {}", self.folder.join(REPORT).display()))
    }
}

impl<'a> Study<'a> {
    /// `others` names the files besides the report and the `summary`, or refuses the folder.
    pub fn open(
        scenario: &'a Scenario,
        place: &'a Workplace<'a>,
        summary: &'static str,
        others: impl FnOnce(&Folder) -> Result<Vec<String>, OutputError>,
    ) -> Result<Self, StudyError> {
        let folder = Folder::open(place.folder).map_err(StudyError::refused)?;
        let journal = Journal::open(&folder).map_err(StudyError::refused)?;
        if journal.len() > 0 {
            let runs = words::count(journal.len() as u64, "finished run");
            place.watcher.note(&format!("Going on from {runs}."));
        }
        let others = others(&folder).map_err(StudyError::refused)?;
        Ok(Self {
            scenario,
            results: Results::claim(folder, summary, others, place.watcher)?,
            runner: Runner::new(scenario, journal, place),
        })
    }

    /// As [`Results::close`], with the count of runs between `first` and `rest`. The journal stays
    /// if the same command would take the study further.
    pub fn close(
        &self,
        report: &Page,
        [first, rest]: [Value; 2],
        is_complete: bool,
    ) -> Result<String, StudyError> {
        let runs = json!({
            "runs": self.runner.runs(),
            "resumed_runs": self.runner.recalled(),
            "failed_runs": self.runner.failures().len(),
            "complete": is_complete,
        });
        let last = self.results.close(report, &[first, runs, rest])?;
        if is_complete {
            Journal::discard(&self.results.folder);
        }
        Ok(format!(
            "{}. {last}",
            words::count(self.runner.runs() as u64, "run")
        ))
    }
}
