//! `[calibration]`, `[design]` and `[ensemble]`, read and checked. A plain run needs none of them,
//! so they are built only on demand.

mod calibration;
mod change;
mod design;
mod draws;
mod ensemble;
mod floods;
mod measured;
mod observations;
mod variable;

use serde::{Deserialize, Serialize};

pub(crate) use super::keys::study::{DesignMethod, FitMethod, Norm};
pub(crate) use calibration::Calibration;
pub(crate) use change::Change;
pub(super) use change::relocate_changes;
pub(crate) use design::{Design, Limit};
pub(crate) use ensemble::{Ensemble, Member};
pub(crate) use variable::Variable;

use super::fault::Fault;
use super::key::Key;
use super::{Scenario, ScenarioError};

/// The tables that have no bearing on the flow.
pub(super) const TABLES: [&str; 3] = ["calibration", "design", "ensemble"];

/// What a gauge can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Measure {
    WaterLevel,
    Depth,
    Speed,
    VelocityX,
    VelocityY,
}

impl Measure {
    pub fn noun(self) -> &'static str {
        match self {
            Self::WaterLevel => "water level",
            Self::Depth => "depth",
            Self::Speed => "speed",
            Self::VelocityX => "velocity along x",
            Self::VelocityY => "velocity along y",
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::WaterLevel | Self::Depth => "m",
            _ => "m/s",
        }
    }
}

/// One number to take from a run.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Probe {
    /// Counted through the model's gauges, and then through the calibration's marks.
    pub gauge: usize,
    pub measure: Measure,
    /// s. `None` is the peak.
    pub time: Option<f64>,
}

impl Scenario {
    /// Checks whichever studies the scenario has, and gives their warnings.
    pub(crate) fn check_studies(&self) -> Result<Vec<String>, ScenarioError> {
        let keys = &self.draft.keys;
        let calibration = keys.calibration.as_ref().map(|_| self.calibration());
        let design = keys.design.as_ref().map(|_| self.design());
        let (calibration, design) = (calibration.transpose()?, design.transpose()?);
        let warnings = calibration.into_iter().flat_map(|plan| plan.warnings);
        let warnings = warnings.chain(design.into_iter().flat_map(|plan| plan.warnings));
        let ensemble = keys
            .ensemble
            .as_ref()
            .map(|_| self.ensemble())
            .transpose()?;
        let warnings = warnings.chain(ensemble.into_iter().flat_map(|plan| plan.warnings));
        Ok(warnings.chain(self.overlays()?.1).collect())
    }

    fn lacks(&self, table: &str, example: &str) -> ScenarioError {
        let remedy = format!("add [{table}] with {example}");
        let fault = Key::of(table).fault("the scenario has no such table", remedy);
        self.draft.report(vec![fault])
    }
}

/// The faults of a scenario that a study has changed, put on the key that asked for the change.
fn blame(key: &Key, error: ScenarioError) -> impl Iterator<Item = Fault> {
    let faults = error.diagnostics.into_iter();
    faults.map(|fault| key.fault(fault.cause, fault.remedy))
}

/// The limit on runs, given how many one point and its slopes take.
fn max_runs(
    table: &str,
    given: Option<usize>,
    per_step: usize,
    steps: usize,
) -> Result<usize, Fault> {
    let least = 3 * per_step;
    match given {
        Some(most) if most < least => Err(Key::of(table).child("max_runs").fault(
            format!("{most} runs are too few, as each step of the search takes {per_step}"),
            format!("allow at least {least}"),
        )),
        _ => Ok(given.unwrap_or(steps * per_step)),
    }
}
