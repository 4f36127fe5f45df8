//! `[calibration]`.

use super::observations::{Observation, Observed, Purpose};
use super::{FitMethod, Norm, Variable, max_runs};
use crate::model::Gauge;
use crate::scenario::key::Key;
use crate::scenario::{Scenario, ScenarioError};
use crate::simulation::{Simulation, Subject};

#[derive(Debug)]
pub(crate) struct Calibration {
    pub parameters: Vec<Variable>,
    pub observations: Vec<Observation>,
    /// The places that observations give by their coordinates.
    pub marks: Vec<Gauge>,
    pub norm: Norm,
    pub method: FitMethod,
    pub noise: Option<f64>,
    pub power: f64,
    pub max_runs: usize,
    pub warnings: Vec<String>,
}

impl Scenario {
    pub(crate) fn calibration(&self) -> Result<Calibration, ScenarioError> {
        let Some(keys) = &self.draft.keys.calibration else {
            let example = "`observations`, and a [[calibration.parameter]] for each number to fit";
            return Err(self.lacks("calibration", example));
        };
        let (table, mut faults, mut parameters) = (Key::of("calibration"), Vec::new(), Vec::new());
        for (entry, varied) in keys.parameter.keyed("calibration.parameter") {
            match self.variable(&entry, &varied.keys, &parameters) {
                Ok(parameter) => parameters.push(parameter),
                Err(found) => faults.extend(found),
            }
        }
        let norm = keys.norm.unwrap_or(Norm::Huber);
        let method = keys.method.unwrap_or(FitMethod::TrustRegion);
        if method != FitMethod::TrustRegion && matches!(norm, Norm::L1 | Norm::Linf) {
            let cause = "this method needs a smooth norm, and \"l1\" and \"linf\" have kinks";
            faults.push(table.child("method").fault(cause, "remove it"));
        }
        if keys.power.is_some() && norm != Norm::Lp {
            let cause = "only the norm \"lp\" has a power";
            faults.push(table.child("power").fault(cause, "remove it"));
        }
        let max_runs = max_runs("calibration", keys.max_runs, parameters.len() + 1, 50);
        let max_runs = max_runs.map_err(|fault| faults.push(fault));
        let observed = self.observed(
            &table.child("observations"),
            &keys.observations,
            &keys.reading,
            Purpose::Fit,
        );
        let observed = observed.map_err(|found| faults.extend(found));
        let (Ok(max_runs), Ok((observed, warnings)), []) = (max_runs, observed, &faults[..]) else {
            return Err(self.draft.report(faults));
        };
        self.lay_out(&observed)?;
        Ok(Calibration {
            parameters,
            observations: observed.observations,
            marks: observed.marks,
            norm,
            method,
            noise: keys.noise,
            power: keys.power.unwrap_or(1.5),
            max_runs,
            warnings,
        })
    }

    /// Lays the model and the marks on the terrain, to find what misses it.
    fn lay_out(&self, observed: &Observed) -> Result<(), ScenarioError> {
        let mut model = self.model.clone();
        model.gauges.extend(observed.marks.iter().cloned());
        let Err(mut error) = Simulation::new(&model, 1) else {
            return Ok(());
        };
        let mut faults = Vec::new();
        error.faults.retain(|fault| match fault.subject {
            Subject::Gauge(index) if index >= self.model.gauges.len() => {
                faults.push(Key::of("calibration.observations").fault(&fault.cause, &fault.remedy));
                false
            }
            _ => true,
        });
        faults.extend(self.faults_of(error));
        Err(self.draft.report(faults))
    }
}
