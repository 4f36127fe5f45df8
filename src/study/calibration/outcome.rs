//! What a calibration found, in figures and in words.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::uncertainty::Uncertainty;
use crate::output::words::{count, list, number};
use crate::scenario::study::{Calibration, Measure};
use crate::study::search::{shown, spelt};

pub(super) struct Outcome<'a> {
    pub plan: &'a Calibration,
    pub x: Vec<f64>,
    pub is_complete: bool,
    /// What the model gives for each observation.
    pub before: Vec<f64>,
    pub after: Vec<f64>,
    /// The observations at which the calibrated model has no water.
    pub dry: Vec<usize>,
    /// The standard deviation of the sound weighted misfits.
    pub noise: f64,
    /// In rising order.
    pub outliers: Vec<usize>,
    /// Whether the norm lets them count for little.
    pub discounts: bool,
    /// Whether each parameter has no effect on what is fitted.
    pub idle: Vec<bool>,
    pub uncertainty: Uncertainty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Role {
    Fitted,
    /// Of weight 0.
    LeftOut,
    /// Discounted by the norm.
    Outlier,
}

/// The fit of one quantity, unweighted.
#[derive(Serialize)]
pub(super) struct Score {
    pub quantity: Measure,
    pub role: Role,
    pub count: usize,
    pub before: Errors,
    pub after: Errors,
}

/// Of model less observation.
#[derive(Serialize)]
pub(super) struct Errors {
    pub rmse: f64,
    pub bias: f64,
    pub largest: f64,
}

impl Role {
    pub fn phrase(self) -> &'static str {
        match self {
            Self::Fitted => "fitted",
            Self::LeftOut => "left out of the fit",
            Self::Outlier => "discounted as outliers",
        }
    }
}

impl Outcome<'_> {
    pub fn role(&self, row: usize) -> Role {
        if self.plan.observations[row].weight == 0.0 {
            Role::LeftOut
        } else if self.discounts && self.outliers.binary_search(&row).is_ok() {
            Role::Outlier
        } else {
            Role::Fitted
        }
    }

    pub fn scores(&self) -> Vec<Score> {
        let (observations, mut groups) = (&self.plan.observations, BTreeMap::<_, Vec<_>>::new());
        for (row, observation) in observations.iter().enumerate() {
            groups
                .entry((observation.probe.measure, self.role(row)))
                .or_default()
                .push(row);
        }
        let errors = |modelled: &[f64], rows: &[usize]| {
            let errors = rows
                .iter()
                .map(|&row| modelled[row] - observations[row].value);
            Errors {
                rmse: (errors.clone().map(|error| error * error).sum::<f64>() / rows.len() as f64)
                    .sqrt(),
                bias: errors.clone().sum::<f64>() / rows.len() as f64,
                largest: errors.map(f64::abs).fold(0.0, f64::max),
            }
        };
        Vec::from_iter(groups.into_iter().map(|((quantity, role), rows)| Score {
            quantity,
            role,
            count: rows.len(),
            before: errors(&self.before, &rows),
            after: errors(&self.after, &rows),
        }))
    }

    /// The end of its range that a parameter has been pushed to.
    fn bound(&self, i: usize) -> Option<&'static str> {
        let parameter = &self.plan.parameters[i];
        let is_at = |end: f64| (self.x[i] - end).abs() <= 1e-4 * parameter.span() && !self.idle[i];
        let mut ends = parameter.range.into_iter().zip(["lower", "upper"]);
        ends.find(|(end, _)| is_at(*end)).map(|(_, name)| name)
    }

    fn is_confounded(&self, i: usize) -> bool {
        self.uncertainty
            .confounded
            .iter()
            .any(|set| set.contains(&i))
    }

    /// Whether two standard errors either way are wider than the whole range.
    fn is_loose(&self, i: usize) -> bool {
        let error = self.uncertainty.standard_errors[i];
        error.is_nan() || 4.0 * error > self.plan.parameters[i].span()
    }

    pub fn verdict(&self, i: usize) -> String {
        match self.bound(i) {
            _ if self.idle[i] => "has no effect".to_owned(),
            Some(end) => format!("at its {end} bound"),
            None if self.is_confounded(i) => "not told apart from others".to_owned(),
            None if self.is_loose(i) => "not fixed by the data".to_owned(),
            None => "fixed by the data".to_owned(),
        }
    }

    pub fn standard_error(&self, i: usize) -> String {
        match self.is_loose(i) {
            true => "unknown".to_owned(),
            false => number(self.uncertainty.standard_errors[i]),
        }
    }

    fn addresses(&self, set: &[usize]) -> Vec<&str> {
        Vec::from_iter(
            set.iter()
                .map(|&i| self.plan.parameters[i].address.as_str()),
        )
    }

    pub fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::from_iter(self.uncertainty.confounded.iter().map(|set| {
            format!(
                "The data cannot tell {} apart: a change in one is made up for by the rest. Fix one of them, or observe where they act differently.",
                list(&self.addresses(set))
            )
        }));
        for (i, parameter) in self.plan.parameters.iter().enumerate() {
            let (key, value) = (&parameter.address, shown(parameter, self.x[i]));
            if self.idle[i] {
                doubts.push(format!("{key} has no effect on any fitted observation, so its value of {value} is not calibrated."));
            } else if let Some(end) = self.bound(i) {
                doubts.push(format!("{key} was pushed to its {end} bound, {value}. Widen its range, or look for another error that it is making up for."));
            } else if self.is_loose(i) && !self.is_confounded(i) {
                doubts.push(format!(
                    "The data do not fix {key}: any value in its range may be right."
                ));
            }
        }
        if !self.discounts && !self.outliers.is_empty() {
            let outliers = count(self.outliers.len() as u64, "outlier");
            doubts.push(format!(
                "The fit is pulled by {outliers}. With norm = \"huber\", outliers count for little."
            ));
        }
        let mut dry = self
            .dry
            .iter()
            .map(|&row| &self.plan.observations[row])
            .filter(|row| {
                let is_level = row.probe.measure == Measure::WaterLevel;
                row.weight > 0.0 && (is_level || row.value != 0.0)
            });
        if let Some(first) = dry.next() {
            doubts.push(format!(
                "The model is dry for {}, first at {} on line {}. Its level there is the ground's, which does not guide the fit.",
                count(1 + dry.count() as u64, "observation"),
                first.place,
                first.line
            ));
        }
        doubts
    }

    pub fn lines(&self) -> Vec<String> {
        let parameters = self
            .plan
            .parameters
            .iter()
            .enumerate()
            .map(|(i, parameter)| {
                let (value, error) = (shown(parameter, self.x[i]), self.standard_error(i));
                format!(
                    "{} = {value}  (standard error {error}; {})",
                    parameter.address,
                    self.verdict(i)
                )
            });
        let scores = self.scores().into_iter().map(|score| {
            let [before, after] = [score.before.rmse, score.after.rmse].map(number);
            let (noun, unit, role) = (
                score.quantity.noun(),
                score.quantity.unit(),
                score.role.phrase(),
            );
            format!(
                "RMSE of {noun}, {} {role}: {before} {unit} before, {after} {unit} after",
                score.count
            )
        });
        parameters.chain(scores).collect()
    }

    pub fn json(&self, warnings: &[String]) -> Value {
        let (plan, uncertainty) = (self.plan, &self.uncertainty);
        let each = |value: &dyn Fn(usize) -> Option<Value>| {
            let parameters = plan.parameters.iter().enumerate();
            Value::from_iter(
                parameters
                    .filter_map(|(i, parameter)| Some((parameter.address.clone(), value(i)?))),
            )
        };
        let chosen = |is: &dyn Fn(usize) -> bool| {
            self.addresses(&Vec::from_iter((0..self.x.len()).filter(|&i| is(i))))
        };
        let outliers = self.outliers.iter().map(|&row| {
            let observation = &plan.observations[row];
            json!({
                "line": observation.line,
                "gauge": observation.place,
                "time_s": observation.probe.time,
                "quantity": observation.probe.measure,
                "observed": observation.value,
                "modelled": self.after[row],
            })
        });
        json!({
            "norm": spelt(plan.norm),
            "method": spelt(plan.method),
            "standard_errors": each(&|i| Some(uncertainty.standard_errors[i].into())),
            "correlations": Vec::from_iter(uncertainty.correlations.rows().into_iter().map(|row| row.to_vec())),
            "at_bound": each(&|i| self.bound(i).map(Value::from)),
            "confounded": Vec::from_iter(uncertainty.confounded.iter().map(|set| self.addresses(set))),
            "undetermined": chosen(&|i| self.is_loose(i)),
            "noise": self.noise,
            "scores": self.scores(),
            "outliers": Value::from_iter(outliers),
            "warnings": warnings,
        })
    }
}
