//! `thalweg._native`, on which the Python package stands. `_native.pyi` has its signatures.

mod array;
mod host;
mod simulation;

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;
use thalweg::cli::hosted::Exit;

pyo3::import_exception!(thalweg._errors, ScenarioError);
pyo3::import_exception!(thalweg._errors, RunError);

/// Rust's own status after a panic.
const PANICKED: u8 = 101;

/// Runs `work` without the GIL. A panic in it becomes a `RunError`.
fn guarded<T: Send>(py: Python<'_>, work: impl FnOnce() -> PyResult<T> + Send) -> PyResult<T> {
    py.detach(|| catch_unwind(AssertUnwindSafe(work)))
        .unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let cause = text.or(panic.downcast_ref::<&str>().copied());
            Err(RunError::new_err(format!(
                "thalweg met a fault of its own ({}); please report it with the scenario",
                cause.unwrap_or("no cause is known")
            )))
        })
}

fn exception(exit: Exit) -> PyErr {
    let message = exit.message.trim_end().to_owned();
    match exit.status {
        2 => ScenarioError::new_err(message),
        _ => RunError::new_err(message),
    }
}

/// The `thalweg` program.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| catch_unwind(|| thalweg::cli::main_with(arguments)).unwrap_or(PANICKED))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    thalweg::cli::prepare();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<array::Array>()?;
    module.add_class::<host::Host>()?;
    module.add_class::<simulation::Simulation>()
}
