//! What the Python package needs beyond the library. This module is not an interface.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use clap::Parser;
use ndarray::{Array2, ArrayView2};
use serde_json::{Value, json};

pub use super::console::{Host, Said};
use super::{Failure, Program, flags, progress, warn};
use crate::model::Layout;
use crate::output::{discharge_names, words::round_down};
use crate::scenario::Scenario;
use crate::simulation::{RunError, SetError, Simulation};

/// The exit status and the message with which the program would have ended.
#[derive(Debug)]
pub struct Exit {
    pub status: u8,
    pub message: String,
}

impl From<Failure> for Exit {
    fn from(failure: Failure) -> Self {
        Self {
            status: failure.status(),
            message: failure.message(),
        }
    }
}

impl Host {
    /// Runs a command. The first of the `arguments` is the program's name.
    pub fn execute(self: &Arc<Self>, arguments: Vec<OsString>) -> Result<(), Exit> {
        let program = Program::try_parse_from(arguments).map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default();
            Failure::input(cause.trim_start_matches("error: "))
        })?;
        Ok(self.during(|| super::execute(program.command))?)
    }

    /// Where the pixels of a scenario's terrain lie, whatever its other tables say.
    pub fn terrain(&self, path: &Path, set: &[String]) -> Result<Value, Exit> {
        let scenario = Scenario::terrain_alone(path, self.scenario.as_deref(), set);
        Ok(describe(&scenario.map_err(Failure::from)?.model().layout))
    }

    /// Starts a simulation with the checks and warnings of `thalweg run`.
    pub fn start(
        self: &Arc<Self>,
        path: &Path,
        set: &[String],
        threads: Option<usize>,
    ) -> Result<Steered, Exit> {
        let scenario = Scenario::load_as(path, self.scenario.as_deref(), set);
        let mut scenario = scenario.map_err(Failure::from)?;
        let (threads, too_many) = flags::threads(threads);
        let simulation = scenario.simulation(threads).map_err(Failure::from)?;
        scenario.look_for_slips(&simulation);
        self.during(|| warn(&[too_many.as_slice(), scenario.warnings()].concat()));
        let model = scenario.model();
        let interval = scenario.settings.gauge_interval.or(model.step);
        let description = json!({
            "pixels": describe(&model.layout),
            "cells": describe(&model.layout.coarsened(model.pixels_per_cell)),
            "crs_wkt": scenario.georeference.wkt,
            "duration": model.duration,
            "interval": interval.unwrap_or(round_down(model.duration / 500.0)),
            "gauges": Vec::from_iter(model.gauges.iter().map(|gauge| &gauge.name)),
            "discharges": discharge_names(model),
        });
        Ok(Steered {
            simulation,
            description,
        })
    }
}

fn describe(layout: &Layout) -> Value {
    json!({
        "shape": [layout.rows, layout.columns],
        "origin": layout.origin,
        "spacing": layout.spacing,
    })
}

/// A simulation, with the readings and controls that coupling it to another model takes.
pub struct Steered {
    pub simulation: Simulation,
    /// Its grids and names, which never change.
    pub description: Value,
}

impl Steered {
    /// One of the steps that [`Simulation::advance_to`] would take; false if it would take none.
    pub fn step_towards(&mut self, time: f64) -> Result<bool, RunError> {
        self.simulation.step_towards(time)
    }

    /// How far it is on the way to `end`, at a `pace` of so many model seconds a second.
    pub fn progress(&self, end: f64, pace: f64) -> String {
        let time = self.simulation.time();
        let end = end.min(self.simulation.model().duration);
        let step = self.simulation.last_step().map_or(0.0, |step| step.length);
        progress::describe(time, end, step, (end - time) / pace)
    }

    /// The memory behind one of the views of `cells()`, by its place there. It stays as it is,
    /// and the simulation goes on with a copy.
    pub fn surrender(&mut self, view: usize) -> Box<dyn Send + Sync> {
        self.simulation.surrender(view)
    }

    pub fn cell_levels(&self) -> Array2<f64> {
        self.simulation.cell_levels()
    }

    pub fn gauge_levels(&self) -> Vec<f64> {
        let readings = self.simulation.gauges_at(self.simulation.time());
        readings.iter().map(|reading| reading.water_level).collect()
    }

    pub fn discharges(&self) -> Vec<f64> {
        self.simulation.discharges_at(self.simulation.time())
    }

    /// With the names of `summary.json`.
    pub fn volume(&self) -> [(&'static str, f64); 5] {
        let ledger = self.simulation.ledger();
        [
            ("initial", ledger.initial),
            ("final", ledger.current),
            ("inflow", ledger.inflow()),
            ("outflow", ledger.outflow()),
            ("relative_error", ledger.relative_error()),
        ]
    }

    /// The address, the quantity and the present value of all that `set_value` takes.
    pub fn controls(&self) -> Vec<(String, &'static str, f64)> {
        self.simulation.controls()
    }

    pub fn rain(&self) -> Result<Array2<f64>, RunError> {
        self.simulation.rain_rates()
    }

    pub fn set_rain(&mut self, rates: ArrayView2<'_, f64>) -> Result<(), SetError> {
        self.simulation.set_rain_rates(rates)
    }
}
