//! What the probes read, as a function of the variables.

use std::sync::Arc;

use ndarray::Array2;

use super::run::{Readings, Unfinished};
use super::runner::{Job, Runner};
use crate::model::Gauge;
use crate::scenario::study::{Probe, Variable};
use crate::scenario::{Override, Scenario};

/// The relative size of a difference. Levels are solved to about 5e-5 of the depth, so a slope is
/// then good to about 1 %, and no worse for curvature.
const DIFFERENCE: f64 = 0.01;

pub(super) struct Response<'a> {
    pub runner: &'a Runner<'a>,
    /// Each is run for every point.
    pub cases: Vec<&'a Scenario>,
    pub variables: &'a [Variable],
    pub marks: &'a [Gauge],
    pub probes: Vec<Probe>,
    pub max_runs: usize,
}

pub(super) fn changes(variables: &[Variable], values: &[f64]) -> Vec<Override> {
    let change = |(variable, &value): (&Variable, &f64)| {
        Override::new(&variable.address, variable.rounded(value))
    };
    variables.iter().zip(values).map(change).collect()
}

impl Response<'_> {
    pub fn rounded(&self, x: &[f64]) -> Vec<f64> {
        Vec::from_iter(
            self.variables
                .iter()
                .zip(x)
                .map(|(variable, &value)| variable.rounded(value)),
        )
    }

    /// Whether `points` more can be run within `max_runs`.
    pub fn affords(&self, points: usize) -> bool {
        self.runner.runs() + points * self.cases.len() <= self.max_runs && !self.runner.is_stopped()
    }

    fn job<'a>(&'a self, case: &Scenario, x: &[f64], schedule: &'a [f64]) -> Job<'a> {
        Job::new(
            case.with(&changes(self.variables, x)),
            self.marks,
            &self.probes,
            schedule,
        )
    }

    /// The readings of each case, as `thalweg run` would give them. An empty `x` changes nothing.
    pub fn readings(&self, x: &[f64]) -> Result<Vec<Arc<Readings>>, Unfinished> {
        let jobs = Vec::from_iter(self.cases.iter().map(|case| self.job(case, x, &[])));
        self.runner.outcomes(&jobs).into_iter().collect()
    }

    /// Every probe in the first case, then in the second, and so on.
    pub fn values(&self, x: &[f64]) -> Result<Vec<f64>, Unfinished> {
        let readings = self.readings(x)?;
        Ok(readings
            .iter()
            .flat_map(|case| case.values.iter().copied())
            .collect())
    }

    /// The slopes of [`Self::values`], by one-sided differences. The shifted runs end their steps
    /// where the run at `x` did, so that the choice of steps adds no noise. If one fails, the other
    /// side is tried.
    pub fn slopes(&self, x: &[f64]) -> Result<Array2<f64>, Unfinished> {
        let (x, base) = (self.rounded(x), self.readings(x)?);
        let mut slopes = Array2::zeros((self.cases.len() * self.probes.len(), x.len()));
        let mut open = Vec::from_iter(
            (0..self.cases.len()).flat_map(|case| (0..x.len()).map(move |i| (case, i))),
        );
        for side in 0..2 {
            let shifted = |i: usize| neighbours(&self.variables[i], x[i])[side];
            let jobs = Vec::from_iter(open.iter().map(|&(case, i)| {
                let mut moved = x.clone();
                moved[i] = shifted(i);
                self.job(self.cases[case], &moved, &base[case].schedule)
            }));
            let outcomes = self.runner.outcomes(&jobs);
            for ((case, i), outcome) in std::mem::take(&mut open).into_iter().zip(outcomes) {
                match outcome {
                    Ok(readings) => {
                        let pairs = readings.values.iter().zip(&base[case].values);
                        for (row, (there, here)) in (case * self.probes.len()..).zip(pairs) {
                            slopes[[row, i]] = (there - here) / (shifted(i) - x[i]);
                        }
                    }
                    Err(Unfinished::Failed(_)) if side == 0 => open.push((case, i)),
                    Err(unfinished) => return Err(unfinished),
                }
            }
        }
        Ok(slopes)
    }
}

/// Two other values within the range to take a difference to, the better one first.
fn neighbours(variable: &Variable, value: f64) -> [f64; 2] {
    // A level's own size says nothing of its effect, and a value near zero has none.
    let step = DIFFERENCE * value.abs().clamp(0.1 * variable.span(), variable.span());
    let [least, most] = variable.range;
    let steps = match (value + step <= most, value - step >= least) {
        (true, true) => [step, -step],
        (true, false) => [step, 2.0 * step],
        (false, _) => [-step, -2.0 * step],
    };
    steps.map(|step| variable.rounded(value + step))
}
