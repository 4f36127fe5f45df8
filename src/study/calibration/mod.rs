//! Fitting numbers of a scenario to measurements.

mod fit;
mod outcome;
mod report;
mod uncertainty;

use ndarray::{Array2, Axis};

use self::fit::{Fit, Misfits};
use self::outcome::Outcome;
use self::uncertainty::Uncertainty;
use super::response::Response;
use super::{Finding, Study, StudyError, Workplace, shown_all, starts};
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
    let study = Study::open(scenario, SCENARIO, place)?;
    let response = Response {
        runner: &study.runner,
        cases: vec![scenario],
        variables: &plan.parameters,
        marks: &plan.marks,
        probes: plan.observations.iter().map(|row| row.probe).collect(),
        max_runs: plan.max_runs,
    };
    let outcome = search(plan, &response)?;
    let text = study.write_scenario(&plan.parameters, &outcome.x)?;
    let warnings = [outcome.doubts(), study.doubts(outcome.is_complete)].concat();
    let all_warnings = [&warnings[..], scenario.warnings(), &plan.warnings].concat();
    let page = report::page(&study, &outcome, &all_warnings, &text);
    let answer = (&plan.parameters[..], &outcome.x[..]);
    let last = study.close(
        answer,
        outcome.json(&all_warnings),
        &page,
        outcome.is_complete,
    )?;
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
    let first = runner.require(response.values(&start), &at_start)?;
    let first_slopes = runner.require(
        response.slopes(&start),
        &format!("in taking slopes {at_start}"),
    )?;
    // The scenario as it stands is a run of its own only if the search starts elsewhere.
    let before = response.values(&[]).unwrap_or(first);

    let mut misfits = Misfits::new(plan, response);
    let Fit { mut x, is_complete } = fit::fit(&mut misfits);
    let slopes =
        misfits.slopes(&runner.require(response.slopes(&x), "in taking slopes at the answer")?);
    // A solver is free to leave a parameter that has no effect anywhere.
    let is_idle = |slopes: &Array2<f64>, i| slopes.column(i).iter().all(|&slope| slope == 0.0);
    let (first_slopes, found) = (misfits.slopes(&first_slopes), x.clone());
    for i in (0..x.len()).filter(|&i| is_idle(&slopes, i) && is_idle(&first_slopes, i)) {
        x[i] = start[i];
    }
    let misfits_at = |x| response.values(x).ok().map(|values| misfits.of(&values));
    if misfits_at(&x) != misfits_at(&found) {
        x = found.clone();
    }
    let after = runner
        .require(response.readings(&x), "at the answer")?
        .remove(0);

    let left = misfits.of(&after.values);
    let noise = misfits.noise(&left);
    let is_outlier =
        |k: &usize| left[*k].abs() > OUTLYING * noise.max(10.0 * misfits.least_noise());
    let discounts = !matches!(plan.norm, Norm::L2 | Norm::Linf | Norm::Lp);
    let sound = Vec::from_iter((0..left.len()).filter(|k| !(discounts && is_outlier(k))));
    Ok(Outcome {
        plan,
        x: response.rounded(&x),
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
        uncertainty: Uncertainty::new(
            &slopes.select(Axis(0), &sound),
            &Vec::from_iter(sound.iter().map(|&k| left[k])),
            plan.noise.unwrap_or(misfits.least_noise()),
        ),
    })
}
