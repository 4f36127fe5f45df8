//! Sizing defences against a set of floods.

mod excess;
mod outcome;
mod report;
mod search;

use self::outcome::{Check, Outcome};
use self::search::{Search, affordable};
use super::response::{Response, changes};
use super::run::Order;
use super::search::{parameters, shown_all, starts};
use super::session::Study;
use super::workplace::{Finding, StudyError, Workplace};
use crate::scenario::Scenario;
use crate::scenario::study::{Design, Probe};

const SCENARIO: &str = "designed.toml";
/// The intervals in a hydrograph of the report.
const INTERVALS: u32 = 200;

pub(crate) fn design(
    scenario: &Scenario,
    plan: &Design,
    place: &Workplace,
) -> Result<Finding, StudyError> {
    let study = Study::open_search(scenario, SCENARIO, place)?;
    let cases = plan.floods.iter().map(|flood| &flood.changes[..]).collect();
    let probes = plan.limits.iter().map(|limit| limit.probe).collect();
    let response = Response {
        max_runs: plan.max_runs,
        ..Response::new(&study.runner, &plan.variables, cases, probes)
    };
    let start = affordable(plan, &response, &starts(&plan.variables));
    let at_start = format!(
        "at the starting values ({})",
        shown_all(&plan.variables, &start)
    );
    study.runner.require(response.values(&start), &at_start)?;
    let mut search = Search::new(plan, &response);
    let x = match plan.budget {
        Some(_) => search.safest(&start),
        None => search.cheapest(&start),
    };
    study.runner.check()?;

    let outcome = Outcome {
        plan,
        checks: confirm(&study, plan, &x)?,
        x,
        trials: search.trials,
        is_complete: search.is_complete,
    };
    let failure = outcome.failure();
    // An unsafe design is not left lying about as a scenario.
    let text = failure
        .is_none()
        .then(|| study.write_scenario(SCENARIO, &plan.variables, &outcome.x));
    let warnings = [outcome.doubts(), study.doubts(outcome.is_complete)].concat();
    let all_warnings = [&warnings[..], scenario.warnings(), &plan.warnings].concat();
    let page = report::page(
        &study,
        &outcome,
        &all_warnings,
        text.transpose()?.as_deref(),
    );
    let summary = [
        parameters(&plan.variables, &outcome.x),
        outcome.json(&all_warnings),
    ];
    let last = study.close(&page, summary, outcome.is_complete)?;
    Ok(Finding {
        lines: [outcome.lines(), vec![last]].concat(),
        warnings,
        failure,
    })
}

/// Runs the answer afresh in every flood. All that is reported of it comes from these runs.
fn confirm<'a>(study: &Study, plan: &'a Design, x: &[f64]) -> Result<Vec<Check<'a>>, StudyError> {
    study.runner.watcher.note("Confirming the answer.");
    let times = Vec::from_iter(plan.floods.iter().map(|flood| {
        let duration = flood.scenario.model().duration;
        Vec::from_iter((0..=INTERVALS).map(|k| duration * (f64::from(k) / f64::from(INTERVALS))))
    }));
    // For each limit, its peak and then its hydrograph.
    let probes = Vec::from_iter(times.iter().map(|times| {
        Vec::from_iter(plan.limits.iter().flat_map(|limit| {
            let timed = times.iter().map(|&time| Probe {
                time: Some(time),
                ..limit.probe
            });
            [limit.probe].into_iter().chain(timed)
        }))
    }));
    let orders = plan.floods.iter().zip(probes).map(|(flood, probes)| Order {
        changes: [flood.changes.clone(), changes(&plan.variables, x)].concat(),
        probes,
        ..Order::default()
    });
    let outcomes = study.runner.outcomes(orders.collect());
    let mut checks = Vec::new();
    for ((flood, times), outcome) in plan.floods.iter().zip(&times).zip(outcomes) {
        let readings = study
            .runner
            .require(outcome, &format!("at the answer, in {}", flood.name))?;
        for (limit, values) in plan
            .limits
            .iter()
            .zip(readings.values.chunks(times.len() + 1))
        {
            let hydrograph = times
                .iter()
                .zip(&values[1..])
                .map(|(&time, &value)| [time, value]);
            checks.push(Check {
                limit,
                flood: &flood.name,
                peak: values[0],
                hydrograph: hydrograph.collect(),
            });
        }
    }
    Ok(checks)
}
