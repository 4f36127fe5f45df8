//! `[design]`.

use super::floods::Flood;
use super::observations::unknown_gauge;
use super::{DesignMethod, Measure, Probe, Variable, max_runs};
use crate::scenario::fault::Fault;
use crate::scenario::key::Key;
use crate::scenario::keys::study as keys;
use crate::scenario::{Scenario, ScenarioError};

#[derive(Debug)]
pub(crate) struct Design {
    pub variables: Vec<Variable>,
    /// One for each variable.
    pub prices: Vec<Price>,
    pub limits: Vec<Limit>,
    pub floods: Vec<Flood>,
    pub budget: Option<f64>,
    pub method: DesignMethod,
    pub max_runs: usize,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Price {
    pub per_unit: f64,
    /// The value that costs nothing.
    pub existing: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Limit {
    pub gauge: String,
    pub probe: Probe,
    /// Only a design with a budget may have limits without one, and then none has.
    pub most: Option<f64>,
}

impl Price {
    pub fn of(self, value: f64) -> f64 {
        self.per_unit * (value - self.existing)
    }
}

impl Design {
    pub fn cost(&self, values: &[f64]) -> f64 {
        self.prices
            .iter()
            .zip(values)
            .map(|(price, &value)| price.of(value))
            .sum()
    }

    /// `values` with each one that has a price at the cheap end of its range.
    pub fn cheapest(&self, values: &[f64]) -> Vec<f64> {
        let priced = self.variables.iter().zip(&self.prices).zip(values);
        Vec::from_iter(
            priced.map(|((variable, price), &value)| match price.per_unit {
                0.0 => value,
                slope => variable.range[usize::from(slope < 0.0)],
            }),
        )
    }
}

impl Scenario {
    pub(crate) fn design(&self) -> Result<Design, ScenarioError> {
        let Some(keys) = &self.draft.keys.design else {
            return Err(self.lacks("design", "a [[design.variable]] and a [[design.limit]]"));
        };
        self.simulation(1)?;
        let (mut faults, mut variables, mut prices) = (Vec::new(), Vec::new(), Vec::new());
        for (entry, priced) in keys.variable.keyed("design.variable") {
            let keys::Priced {
                varied,
                cost,
                existing,
            } = &priced.keys;
            match self.variable(&entry, varied, &variables) {
                Ok(mut variable) => {
                    // What costs most is likely to be safe, and a search needs a safe start.
                    if varied.start.is_none() && *cost != 0.0 {
                        variable.start = variable.range[usize::from(*cost > 0.0)];
                    }
                    variables.push(variable);
                    prices.push(Price {
                        per_unit: *cost,
                        existing: existing.unwrap_or(0.0),
                    });
                }
                Err(found) => faults.extend(found),
            }
        }
        let limits = self.limits(keys, &mut faults);
        let floods = self.floods(keys, &variables, &mut faults);
        let max_runs = max_runs(
            "design",
            keys.max_runs,
            (variables.len() + 1) * floods.len(),
            100,
        );
        let (Ok(max_runs), []) = (max_runs.map_err(|fault| faults.push(fault)), &faults[..]) else {
            return Err(self.draft.report(faults));
        };
        let warnings = floods.iter().flat_map(|flood| {
            let own = flood
                .scenario
                .warnings()
                .iter()
                .filter(|text| !self.warnings().contains(text));
            own.map(|text| format!("{}: {text}", flood.name))
        });
        let design = Design {
            warnings: warnings.collect(),
            variables,
            prices,
            limits,
            floods,
            budget: keys.budget,
            method: keys.method.unwrap_or(match keys.budget {
                Some(_) => DesignMethod::CorrectiveSlp,
                None => DesignMethod::Sqp,
            }),
            max_runs,
        };
        let least = design.cost(&design.cheapest(&vec![0.0; design.variables.len()]));
        if keys.budget.is_some_and(|budget| budget < least) {
            let cause = format!("the cheapest design in the ranges costs {least}");
            let remedy =
                "raise the budget, or give what is already built as a variable's `existing`";
            return Err(self
                .draft
                .report(vec![Key::of("design.budget").fault(cause, remedy)]));
        }
        Ok(design)
    }

    fn limits(&self, keys: &keys::Design, faults: &mut Vec<Fault>) -> Vec<Limit> {
        let (gauges, mut limits, mut open) = (&self.model.gauges, Vec::new(), Vec::new());
        for (entry, limit) in keys.limit.keyed("design.limit") {
            let keys::Limit {
                gauge: name,
                max_level,
                max_depth,
                max_speed,
            } = &limit.keys;
            let Some(gauge) = gauges.iter().position(|gauge| gauge.name == *name) else {
                let (cause, remedy) = unknown_gauge(name, gauges);
                faults.push(entry.child("gauge").fault(cause, remedy));
                continue;
            };
            let mut maxima = vec![
                (Measure::WaterLevel, *max_level),
                (Measure::Depth, *max_depth),
                (Measure::Speed, *max_speed),
            ];
            maxima.retain(|(_, most)| most.is_some());
            if maxima.is_empty() {
                maxima.push((Measure::WaterLevel, None));
                open.push(entry);
            }
            limits.extend(maxima.into_iter().map(|(measure, most)| Limit {
                gauge: name.clone(),
                probe: Probe {
                    gauge,
                    measure,
                    time: None,
                },
                most,
            }));
        }
        if keys.budget.is_none() || open.len() < limits.len() {
            let remedy = "add `max_level`, `max_depth` or `max_speed`; with a `budget`, all limits or none may go without";
            faults.extend(
                open.iter()
                    .map(|entry| entry.fault("it has no maximum", remedy)),
            );
        }
        limits
    }
}
