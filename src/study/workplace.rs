//! What a study is given, and what it gives back.

use std::path::Path;
use std::sync::atomic::AtomicBool;

use crate::lattice::Ranks;
use crate::output::OutputError;

/// Where and how a study runs.
pub(crate) struct Workplace<'a> {
    pub folder: &'a Path,
    /// Of this process, shared among its runs in progress; 0 means all cores.
    pub threads: usize,
    pub ranks: &'a Ranks,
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
    /// Bad input or an unfit folder, found before any work.
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Output(#[from] OutputError),
    #[error("{0}")]
    Failed(String),
    #[error("interrupted")]
    Interrupted,
}

impl StudyError {
    pub(super) fn refused(cause: impl ToString) -> Self {
        Self::Refused(cause.to_string())
    }
}
