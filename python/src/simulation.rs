//! A simulation that Python's threads share, and whose memory it lends to NumPy.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use pyo3::prelude::*;
use thalweg::SetError;
use thalweg::cli::hosted::Steered;

use crate::array::{Array, Keeper, from_bytes};
use crate::{RunError, ScenarioError, guarded};

#[pyclass(frozen, module = "thalweg._native")]
pub struct Simulation {
    /// Empty only while it is dropped.
    state: Option<Mutex<State>>,
    /// Its threads exist in this process alone.
    process: u32,
}

struct State {
    steered: Steered,
    /// Of the depth and the two velocities.
    keepers: [Keeper; 3],
}

impl State {
    /// The only way to a change. Arrays that Python still holds keep their memory, and their values.
    fn change(&mut self) -> &mut Steered {
        for (view, keeper) in self.keepers.iter_mut().enumerate() {
            if Arc::strong_count(keeper) > 1 {
                std::mem::take(keeper).get_or_init(|| self.steered.surrender(view));
            }
        }
        &mut self.steered
    }
}

impl Simulation {
    pub fn new(steered: Steered) -> Self {
        let keepers = Default::default();
        Self {
            state: Some(Mutex::new(State { steered, keepers })),
            process: std::process::id(),
        }
    }

    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut State) -> PyResult<T> + Send,
    ) -> PyResult<T> {
        if self.process != std::process::id() {
            return Err(RunError::new_err(
                "a simulation does not survive a fork; start it in the process that steps it",
            ));
        }
        guarded(py, || {
            match self.state.as_ref().and_then(|state| state.lock().ok()) {
                Some(mut state) => work(&mut state),
                None => Err(RunError::new_err(
                    "an earlier fault has spoilt this simulation; start another",
                )),
            }
        })
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        let Some(state) = self.state.take() else {
            return;
        };
        if self.process == std::process::id() {
            (state.into_inner().unwrap_or_else(PoisonError::into_inner)).change();
        } else {
            std::mem::forget(state);
        }
    }
}

fn failed(error: thalweg::RunError) -> PyErr {
    RunError::new_err(error.to_string())
}

fn refused(error: SetError) -> PyErr {
    ScenarioError::new_err(error.to_string())
}

#[pymethods]
impl Simulation {
    /// The river of the benchmarks.
    #[staticmethod]
    fn benchmark(py: Python<'_>, threads: usize) -> PyResult<Self> {
        guarded(py, || {
            let simulation =
                thalweg::Simulation::new(&thalweg::benchmark::river(1, 5.0, 1), threads)
                    .map_err(|error| ScenarioError::new_err(error.to_string()))?;
            let description = Default::default();
            Ok(Self::new(Steered {
                simulation,
                description,
            }))
        })
    }

    /// A step, and the seconds that it took as Rust sees them.
    fn timed_step(&self, py: Python<'_>) -> PyResult<f64> {
        self.with(py, |state| {
            let (simulation, began) = (&mut state.change().simulation, Instant::now());
            simulation.step().map_err(failed)?;
            Ok(began.elapsed().as_secs_f64())
        })
    }

    fn description(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |state| Ok(state.steered.description.to_string()))
    }

    fn time(&self, py: Python<'_>) -> PyResult<f64> {
        self.with(py, |state| Ok(state.steered.simulation.time()))
    }

    fn step(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, |state| state.change().simulation.step().map_err(failed))
    }

    /// Steps towards `time` for about so many wall `seconds`, and tells how far it is unless it is there.
    fn advance(&self, py: Python<'_>, time: f64, seconds: f64) -> PyResult<Option<String>> {
        self.with(py, |state| {
            let (steered, began) = (state.change(), Instant::now());
            let from = steered.simulation.time();
            while steered.step_towards(time).map_err(failed)? {
                let spent = began.elapsed().as_secs_f64();
                if spent > seconds {
                    let pace = (steered.simulation.time() - from) / spent;
                    return Ok(Some(steered.progress(time, pace)));
                }
            }
            Ok(None)
        })
    }

    fn cells(&self, py: Python<'_>, view: usize) -> PyResult<Array> {
        self.with(py, |state| {
            let (cells, keeper) = (state.steered.simulation.cells(), &state.keepers[view]);
            Ok(match view {
                0 => Array::lent(cells.depth, keeper.clone()),
                1 => Array::lent(cells.velocity_x, keeper.clone()),
                _ => Array::lent(cells.velocity_y, keeper.clone()),
            })
        })
    }

    fn cell_levels(&self, py: Python<'_>) -> PyResult<Array> {
        self.with(py, |state| Ok(Array::owned(state.steered.cell_levels())))
    }

    fn fields(&self, py: Python<'_>) -> PyResult<[Array; 5]> {
        self.with(py, |state| {
            let it = state.steered.simulation.fields().map_err(failed)?;
            Ok([
                it.depth,
                it.water_level,
                it.velocity_x,
                it.velocity_y,
                it.bed,
            ]
            .map(Array::owned))
        })
    }

    fn rain(&self, py: Python<'_>) -> PyResult<Array> {
        self.with(py, |state| {
            state.steered.rain().map(Array::owned).map_err(failed)
        })
    }

    fn gauge_levels(&self, py: Python<'_>) -> PyResult<Vec<f64>> {
        self.with(py, |state| Ok(state.steered.gauge_levels()))
    }

    fn discharges(&self, py: Python<'_>) -> PyResult<Vec<f64>> {
        self.with(py, |state| Ok(state.steered.discharges()))
    }

    fn volume(&self, py: Python<'_>) -> PyResult<[(&'static str, f64); 5]> {
        self.with(py, |state| Ok(state.steered.volume()))
    }

    fn controls(&self, py: Python<'_>) -> PyResult<Vec<(String, &'static str, f64)>> {
        self.with(py, |state| Ok(state.steered.controls()))
    }

    fn set_value(&self, py: Python<'_>, name: &str, value: f64) -> PyResult<()> {
        self.with(py, |state| {
            (state.change().simulation.set_value(name, value)).map_err(refused)
        })
    }

    fn set_rain(&self, py: Python<'_>, rate: f64) -> PyResult<()> {
        self.with(py, |state| {
            state.change().simulation.set_rain(rate).map_err(refused)
        })
    }

    fn set_rain_grid(&self, py: Python<'_>, shape: (usize, usize), rates: &[u8]) -> PyResult<()> {
        self.with(py, |state| {
            let rates = from_bytes(shape, rates)?;
            state.change().set_rain(rates.view()).map_err(refused)
        })
    }

    fn set_water_level(
        &self,
        py: Python<'_>,
        shape: (usize, usize),
        levels: &[u8],
    ) -> PyResult<()> {
        self.with(py, |state| {
            let levels = from_bytes(shape, levels)?;
            (state.change().simulation.set_water_level(levels.view())).map_err(refused)
        })
    }
}
