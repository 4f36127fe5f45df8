//! What a design study found, in figures and in words.

use serde_json::{Value, json};

use super::excess::{TOLERANCE, largest};
use super::search::Trial;
use crate::output::words::number;
use crate::scenario::study::{Design, Limit};
use crate::study::search::{shown, spelt};

pub(super) struct Outcome<'a> {
    pub plan: &'a Design,
    pub x: Vec<f64>,
    /// Every limit in the first flood, then in the second, and so on.
    pub checks: Vec<Check<'a>>,
    pub trials: Vec<Trial>,
    pub is_complete: bool,
}

/// One limit in one flood, in the confirming run.
pub(super) struct Check<'a> {
    pub limit: &'a Limit,
    pub flood: &'a str,
    pub peak: f64,
    pub hydrograph: Vec<[f64; 2]>,
}

impl Check<'_> {
    pub fn excess(&self) -> f64 {
        self.peak - self.limit.most.unwrap_or(0.0)
    }

    pub fn is_broken(&self) -> bool {
        self.limit.most.is_some() && self.excess() > TOLERANCE
    }

    fn sentence(&self) -> String {
        let (
            measure,
            Self {
                limit, flood, peak, ..
            },
        ) = (self.limit.probe.measure, self);
        let (noun, unit) = (measure.noun(), measure.unit());
        let against = limit
            .most
            .map(|most| format!(", against a limit of {most} {unit}"));
        format!(
            "the {noun} at {} peaks at {peak:.3} {unit} in {flood}{}",
            limit.gauge,
            against.unwrap_or_default()
        )
    }

    fn json(&self) -> Value {
        json!({
            "gauge": self.limit.gauge,
            "flood": self.flood,
            "quantity": self.limit.probe.measure,
            "limit": self.limit.most,
            "peak": self.peak,
        })
    }
}

impl Outcome<'_> {
    pub fn keeps_limits(&self) -> bool {
        !self.checks.iter().any(Check::is_broken)
    }

    /// Which checks decide the answer. With a budget, or no safe design, they are the worst ones.
    /// Otherwise they are those that a slightly cheaper design broke: a gauge that is dry behind
    /// its levee shows a margin, and binds all the same.
    pub fn binding(&self) -> Vec<usize> {
        let excesses = Vec::from_iter(self.checks.iter().map(Check::excess));
        let mut binding = Vec::from_iter(0..excesses.len());
        if self.plan.budget.is_some() || !self.keeps_limits() {
            binding.retain(|&k| excesses[k] >= largest(&excesses) - TOLERANCE);
        } else {
            let is_near = |trial: &&Trial| {
                let mut values = trial
                    .x
                    .iter()
                    .zip(&self.x)
                    .zip(&self.plan.variables)
                    .zip(self.plan.cheapest(&self.x));
                values.all(|(((a, b), variable), bare)| {
                    (a - b).abs() <= 0.005 * (b - bare).abs() + 1e-4 * variable.span()
                })
            };
            let near = Vec::from_iter(self.trials.iter().filter(is_near));
            binding.retain(|&k| {
                near.iter()
                    .any(|trial| trial.excesses[k] > excesses[k].max(0.0))
            });
        }
        binding.sort_by(|&a, &b| excesses[b].total_cmp(&excesses[a]));
        binding
    }

    /// Why there is no answer, if there is none.
    pub fn failure(&self) -> Option<String> {
        let worst = self
            .checks
            .iter()
            .max_by(|a, b| a.excess().total_cmp(&b.excess()))?;
        (self.plan.budget.is_none() && worst.is_broken()).then(|| {
            format!(
                "no feasible design was found within the ranges: at best, {}; widen a range, add a variable or ease the limit",
                worst.sentence()
            )
        })
    }

    /// What decides the answer, as sentences.
    pub fn reasons(&self) -> Vec<String> {
        let lead = if self.plan.budget.is_some() || !self.keeps_limits() {
            "Worst case"
        } else {
            "Binding"
        };
        let mut reasons = Vec::from_iter(
            self.binding()
                .iter()
                .map(|&k| format!("{lead}: {}.", self.checks[k].sentence())),
        );
        if reasons.is_empty() && self.is_complete {
            reasons.push("No limit binds: the cheapest values in the ranges are safe.".to_owned());
        }
        reasons
    }

    pub fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        if self.plan.budget.is_some() && !self.keeps_limits() {
            doubts.push("The best design within the budget does not keep every limit.".to_owned());
        }
        let is_rising = |check: &&Check| match check.hydrograph[..] {
            [.., [_, earlier], [_, last]] => last >= check.peak && last - earlier > 0.1 * TOLERANCE,
            _ => false,
        };
        doubts.extend(self.checks.iter().filter(is_rising).map(|check| {
            let (noun, gauge) = (check.limit.probe.measure.noun(), &check.limit.gauge);
            format!("The {noun} at {gauge} is still rising when {} ends. A longer run would peak higher.", check.flood)
        }));
        doubts
    }

    pub fn lines(&self) -> Vec<String> {
        let values = self.plan.variables.iter().zip(&self.x);
        let values = values
            .map(|(variable, &value)| format!("{} = {}", variable.address, shown(variable, value)));
        let cost = format!("Cost: {}", number(self.plan.cost(&self.x)));
        values.chain([cost]).chain(self.reasons()).collect()
    }

    pub fn json(&self, warnings: &[String]) -> Value {
        json!({
            "method": spelt(self.plan.method),
            "feasible": self.keeps_limits(),
            "cost": self.plan.cost(&self.x),
            "budget": self.plan.budget,
            "binding": Value::from_iter(self.binding().iter().map(|&k| self.checks[k].json())),
            "limits": Value::from_iter(self.checks.iter().map(Check::json)),
            "warnings": warnings,
        })
    }
}
