//! Fitting numbers of a scenario to measurements.

mod fit;
mod outcome;
mod probing;
mod report;
mod uncertainty;

use ndarray::{Array2, Axis};

use self::fit::{Fit, Misfits};
use self::outcome::Outcome;
use self::probing::Neighbourhood;
use self::uncertainty::Uncertainty;
use super::response::Response;
use super::search::{parameters, shown_all, starts};
use super::session::Study;
use super::workplace::{Finding, StudyError, Workplace};
use crate::scenario::Scenario;
use crate::scenario::study::{Calibration, Norm};

const SCENARIO: &str = "calibrated.toml";
/// In standard deviations of the noise. One sound measurement in 2,000 lies further out.
const OUTLYING: f64 = 3.5;

pub(crate) fn calibrate(
    scenario: &Scenario,
    plan: &Calibration,
    place: &Workplace,
) -> Result<Finding, StudyError> {
    let study = Study::open_search(scenario, SCENARIO, place)?;
    let probes = plan.observations.iter().map(|row| row.probe).collect();
    let response = Response {
        marks: plan.marks.iter().map(|mark| mark.at).collect(),
        max_runs: plan.max_runs,
        ..Response::new(&study.runner, &plan.parameters, vec![&[]], probes)
    };
    let outcome = search(plan, &response)?;
    let text = study.write_scenario(SCENARIO, &plan.parameters, &outcome.x)?;
    let warnings = [outcome.doubts(), study.doubts(outcome.is_complete)].concat();
    let all_warnings = [&warnings[..], scenario.warnings(), &plan.warnings].concat();
    let page = report::page(&study, &outcome, &all_warnings, &text);
    let summary = [
        parameters(&plan.parameters, &outcome.x),
        outcome.json(&all_warnings),
    ];
    let last = study.close(&page, summary, outcome.is_complete)?;
    Ok(Finding {
        lines: [outcome.lines(), vec![last]].concat(),
        warnings,
        failure: None,
    })
}

fn search<'a>(plan: &'a Calibration, response: &Response) -> Result<Outcome<'a>, StudyError> {
    let (runner, start) = (response.runner, starts(&plan.parameters));
    let at_start = format!(
        "at the starting values ({})",
        shown_all(&plan.parameters, &start)
    );
    let response = &runner.require(response.anchored_at(&start), &at_start)?;
    let first = runner.require(response.values(&start), &at_start)?;
    let first_slopes = runner.require(
        response.slopes(&start),
        &format!("in taking slopes {at_start}"),
    )?;
    // The scenario as it stands is a run of its own only if the search starts elsewhere.
    let before = (response.plain_readings(&[])).map_or(first, |cases| cases[0].values.clone());

    let Fit {
        mut x,
        is_complete,
        response,
    } = fit::fit(plan, response);
    let misfits = Misfits::new(plan, &response);
    let slopes =
        misfits.slopes(&runner.require(response.slopes(&x), "in taking slopes at the answer")?);
    // A solver is free to leave a parameter that has no effect anywhere.
    let is_idle = |slopes: &Array2<f64>, i| slopes.column(i).iter().all(|&slope| slope == 0.0);
    let (first_slopes, found) = (misfits.slopes(&first_slopes), x.clone());
    for i in (0..x.len()).filter(|&i| is_idle(&slopes, i) && is_idle(&first_slopes, i)) {
        x[i] = start[i];
    }
    let misfits_at = |x: &[f64]| response.values(x).ok().map(|values| misfits.of(&values));
    if misfits_at(&x) != misfits_at(&found) {
        x = found.clone();
    }
    let around = Neighbourhood {
        response: &response,
        misfits: &misfits,
        x: &x,
        slopes: &slopes,
    };
    let answer = match misfits_at(&x).filter(|_| is_complete) {
        Some(left) => around.best_as_plain_run(misfits.noise(&left)),
        None => x.clone(),
    };
    let after = runner
        .require(response.plain_readings(&answer), "at the answer")?
        .remove(0);

    let left = misfits.of(&after.values);
    let noise = misfits.noise(&left);
    let is_outlier =
        |k: &usize| left[*k].abs() > OUTLYING * noise.max(10.0 * misfits.least_noise());
    let discounts = !matches!(plan.norm, Norm::L2 | Norm::Linf | Norm::Lp);
    let sound = Vec::from_iter((0..left.len()).filter(|k| !(discounts && is_outlier(k))));
    let uncertainty = |slopes: &Array2<f64>| {
        Uncertainty::new(
            &slopes.select(Axis(0), &sound),
            &Vec::from_iter(sound.iter().map(|&k| left[k])),
            plan.noise.unwrap_or(misfits.least_noise()),
        )
    };
    let mut cautious = uncertainty(&slopes);
    if is_complete {
        for secants in around.secants(&cautious.standard_errors) {
            cautious.widen_to(&uncertainty(&secants));
        }
        runner.check()?;
    }
    Ok(Outcome {
        plan,
        x: response.rounded(&answer),
        is_complete,
        before,
        after: after.values.clone(),
        dry: after.dry.clone(),
        noise,
        outliers: (0..left.len())
            .filter(is_outlier)
            .map(|k| misfits.rows[k])
            .collect(),
        discounts,
        idle: (0..x.len()).map(|i| is_idle(&slopes, i)).collect(),
        uncertainty: cautious,
    })
}
