//! Commands and scenarios, run on one thread while another listens.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use pyo3::prelude::*;
use thalweg::cli::hosted::{self, Said};

use crate::simulation::Simulation;
use crate::{exception, guarded};

#[pyclass(frozen, module = "thalweg._native")]
pub struct Host(Arc<hosted::Host>);

#[pymethods]
impl Host {
    #[new]
    fn new(scenario: Option<String>) -> Self {
        Self(Arc::new(hosted::Host::new(scenario)))
    }

    fn execute(&self, py: Python<'_>, arguments: Vec<OsString>) -> PyResult<()> {
        guarded(py, || self.0.execute(arguments).map_err(exception))
    }

    fn terrain(&self, py: Python<'_>, path: PathBuf, set: Vec<String>) -> PyResult<String> {
        guarded(py, || {
            Ok(self.0.terrain(&path, &set).map_err(exception)?.to_string())
        })
    }

    fn start(
        &self,
        py: Python<'_>,
        path: PathBuf,
        set: Vec<String>,
        threads: Option<usize>,
    ) -> PyResult<Simulation> {
        guarded(py, || {
            let started = self.0.start(&path, &set, threads);
            started.map(Simulation::new).map_err(exception)
        })
    }

    fn listen(&self) -> Vec<(&'static str, String)> {
        let tagged = |said| match said {
            Said::Output(text) => ("output", text),
            Said::Note(text) => ("note", text),
            Said::Warning(text) => ("warning", text),
            Said::Progress(text) => ("progress", text),
        };
        self.0.listen().into_iter().map(tagged).collect()
    }

    fn stop(&self) {
        self.0.stop.store(true, Ordering::Relaxed);
    }
}
