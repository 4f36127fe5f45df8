//! What the probes read, as a function of the variables.
//!
//! The automatic step makes that function rough: a small change to a variable moves every later
//! step, and the levels with them. Runs that end their steps at the same times differ smoothly.

use std::sync::Arc;

use ndarray::Array2;

use super::run::{Order, Readings, Unfinished};
use super::runner::Runner;
use crate::model::Point;
use crate::scenario::study::{Change, Probe, Variable};

/// The least and the greatest size of a difference, as shares of a variable's scale. Levels are
/// solved to about 5e-5 of the depth, so the least gives the slope of a strong effect to about 1 %.
/// Beyond the greatest, curvature would spoil it by more than a few percent.
const DIFFERENCES: [f64; 2] = [0.01, 0.1];

#[derive(Clone)]
pub(super) struct Response<'a> {
    pub runner: &'a Runner<'a>,
    /// Each as its changes to the scenario. Each is run for every point.
    pub cases: Vec<&'a [Change]>,
    pub variables: &'a [Variable],
    pub marks: Vec<Point>,
    pub probes: Vec<Probe>,
    pub max_runs: usize,
    /// The point whose steps every run repeats, if there is one.
    pub anchor: Option<Anchor>,
    /// By how much to move each variable for its slopes, as far as [`DIFFERENCES`] allows.
    pub differences: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Anchor {
    x: Vec<f64>,
    readings: Vec<Arc<Readings>>,
}

pub(super) fn changes(variables: &[Variable], values: &[f64]) -> Vec<Change> {
    let change = |(variable, &value): (&Variable, &f64)| {
        Change::new(&variable.address, variable.rounded(value))
    };
    variables.iter().zip(values).map(change).collect()
}

/// The size against which a change of `value` is small or large. A level's own size says nothing
/// of its effect, and a value near zero has none.
pub(super) fn scale(variable: &Variable, value: f64) -> f64 {
    value.abs().clamp(0.1 * variable.span(), variable.span())
}

impl<'a> Response<'a> {
    pub fn new(
        runner: &'a Runner<'a>,
        variables: &'a [Variable],
        cases: Vec<&'a [Change]>,
        probes: Vec<Probe>,
    ) -> Self {
        Self {
            runner,
            cases,
            variables,
            marks: Vec::new(),
            probes,
            max_runs: usize::MAX,
            anchor: None,
            differences: vec![0.0; variables.len()],
        }
    }

    /// This response, with every run taking the steps that a plain run takes at `x`.
    pub fn anchored_at(&self, x: &[f64]) -> Result<Self, Unfinished> {
        let anchor = Anchor {
            x: self.rounded(x),
            readings: self.plain_readings(x)?,
        };
        Ok(Self {
            anchor: Some(anchor),
            ..self.clone()
        })
    }

    pub fn rounded(&self, x: &[f64]) -> Vec<f64> {
        let values = self.variables.iter().zip(x);
        Vec::from_iter(values.map(|(variable, &value)| variable.rounded(value)))
    }

    /// Whether `points` more can be run within `max_runs`.
    pub fn affords(&self, points: usize) -> bool {
        self.runner.runs() + points * self.cases.len() <= self.max_runs && !self.runner.is_stopped()
    }

    fn order(&self, case: usize, x: &[f64], schedule: &[f64]) -> Order {
        Order {
            changes: [self.cases[case], &changes(self.variables, x)].concat(),
            marks: self.marks.clone(),
            probes: self.probes.clone(),
            schedule: schedule.to_vec(),
            ..Order::default()
        }
    }

    /// The readings of each case, as `thalweg run` would give them. An empty `x` changes nothing.
    pub fn plain_readings(&self, x: &[f64]) -> Result<Vec<Arc<Readings>>, Unfinished> {
        let orders = (0..self.cases.len()).map(|case| self.order(case, x, &[]));
        self.runner.outcomes(orders.collect()).into_iter().collect()
    }

    fn readings(&self, x: &[f64]) -> Result<Vec<Arc<Readings>>, Unfinished> {
        match &self.anchor {
            None => self.plain_readings(x),
            Some(anchor) if anchor.x == self.rounded(x) => Ok(anchor.readings.clone()),
            Some(anchor) => {
                let cases = anchor.readings.iter().enumerate();
                let orders = cases.map(|(case, first)| self.order(case, x, &first.schedule));
                self.runner.outcomes(orders.collect()).into_iter().collect()
            }
        }
    }

    /// Every probe in the first case, then in the second, and so on.
    pub fn values(&self, x: &[f64]) -> Result<Vec<f64>, Unfinished> {
        let readings = self.readings(x)?;
        Ok(Vec::from_iter(
            readings.iter().flat_map(|case| case.values.iter().copied()),
        ))
    }

    /// [`Self::values`] at several points, run side by side; `None` where a run fails. With
    /// `is_plain`, each run chooses its own steps.
    pub fn values_at(&self, points: &[Vec<f64>], is_plain: bool) -> Vec<Option<Vec<f64>>> {
        let anchor = self.anchor.as_ref().filter(|_| !is_plain);
        let schedule = |case: usize| anchor.map_or(&[][..], |at| &at.readings[case].schedule);
        let orders = (points.iter())
            .flat_map(|x| (0..self.cases.len()).map(|case| self.order(case, x, schedule(case))));
        let outcomes = self.runner.outcomes(orders.collect());
        Vec::from_iter(outcomes.chunks(self.cases.len()).map(|cases| {
            let values = cases
                .iter()
                .map(|case| Some(case.as_ref().ok()?.values.clone()));
            Some(values.collect::<Option<Vec<_>>>()?.concat())
        }))
    }

    /// The slopes of [`Self::values`], by one-sided differences. The shifted runs take the steps
    /// of the run at `x`. If one fails, the other side is tried.
    pub fn slopes(&self, x: &[f64]) -> Result<Array2<f64>, Unfinished> {
        let (x, base) = (self.rounded(x), self.readings(x)?);
        let paces = self
            .anchor
            .as_ref()
            .map_or(&base, |anchor| &anchor.readings);
        let mut slopes = Array2::zeros((self.cases.len() * self.probes.len(), x.len()));
        let mut open = Vec::from_iter(
            (0..self.cases.len()).flat_map(|case| (0..x.len()).map(move |i| (case, i))),
        );
        for side in 0..2 {
            let shifted =
                |i: usize| neighbours(&self.variables[i], x[i], self.differences[i])[side];
            let orders = open.iter().map(|&(case, i)| {
                let mut moved = x.clone();
                moved[i] = shifted(i);
                self.order(case, &moved, &paces[case].schedule)
            });
            let outcomes = self.runner.outcomes(orders.collect());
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
fn neighbours(variable: &Variable, value: f64, wanted: f64) -> [f64; 2] {
    let [shortest, longest] = DIFFERENCES.map(|share| share * scale(variable, value));
    let (step, [least, most]) = (wanted.clamp(shortest, longest), variable.range);
    let steps = match (value + step <= most, value - step >= least) {
        (true, true) => [step, -step],
        (true, false) => [step, 2.0 * step],
        (false, _) => [-step, -2.0 * step],
    };
    steps.map(|step| variable.rounded(value + step))
}
