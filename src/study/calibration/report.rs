//! The page on a calibration.

use std::collections::{BTreeMap, BTreeSet};

use super::outcome::{Outcome, Role};
use super::{OUTLYING, SCENARIO};
use crate::output::page::{Chart, Figure, Page};
use crate::output::words::{count, duration, number};
use crate::scenario::study::Measure;
use crate::study::search::{shown, spelt};
use crate::study::session::Study;

/// Beyond these a page only gets heavy; result.json has every outlier.
const MOST_RECORDS: usize = 24;
const MOST_DOTS: usize = 1000;
const MOST_OUTLIERS: usize = 100;
const MOST_CORRELATED: usize = 12;

pub(super) fn page(study: &Study, outcome: &Outcome, warnings: &[String], scenario: &str) -> Page {
    let plan = outcome.plan;
    let subtitle = format!(
        "Calibration of {} on {}",
        count(plan.parameters.len() as u64, "parameter"),
        count(plan.observations.len() as u64, "observation"),
    );
    let mut page = Page::new(&study.scenario.provenance.title, &subtitle);
    let scores = outcome
        .scores()
        .into_iter()
        .filter(|score| score.role != Role::Outlier);
    let mut facts = Vec::from_iter(scores.map(|score| {
        let unit = score.quantity.unit();
        [
            format!("RMSE of {}", score.quantity.noun()),
            format!("{} {unit}", number(score.after.rmse)),
            format!(
                "{} {}; {} {unit} before",
                score.count,
                score.role.phrase(),
                number(score.before.rmse)
            ),
        ]
    }));
    let treatment = if outcome.discounts {
        "discounted"
    } else {
        "not discounted"
    };
    facts.push([
        "Outliers".to_owned(),
        outcome.outliers.len().to_string(),
        format!("{treatment} by the norm {}", spelt(plan.norm)),
    ]);
    facts.push([
        "Runs".to_owned(),
        study.runner.runs().to_string(),
        format!("by the method {}", spelt(plan.method)),
    ]);
    page.facts(facts);
    page.notice(false, "Check before relying on these values", warnings);
    add_parameters(&mut page, outcome);
    add_fit(&mut page, outcome, study.scenario.model().duration);
    add_outliers(&mut page, outcome);
    page.heading("The calibrated scenario");
    page.listing(SCENARIO, scenario);
    page
}

fn add_parameters(page: &mut Page, outcome: &Outcome) {
    let parameters = &outcome.plan.parameters;
    page.heading("Parameters");
    let rows = parameters.iter().enumerate().map(|(i, parameter)| {
        vec![
            parameter.address.clone(),
            outcome.verdict(i),
            format!("{} to {}", parameter.range[0], parameter.range[1]),
            parameter
                .given
                .map_or("default".to_owned(), |given| given.to_string()),
            shown(parameter, outcome.x[i]),
            outcome.standard_error(i),
        ]
    });
    page.table(
        &[
            "Key",
            "Verdict",
            "Range",
            "Before",
            "After",
            "Standard error",
        ],
        2,
        rows.collect(),
    );
    page.paragraph(
        "Standard errors take the misfits as independent and the model as right. Where neighbouring \
        misfits share a sign, the true uncertainty is larger.",
    );
    if (2..=MOST_CORRELATED).contains(&parameters.len()) {
        let numbers = Vec::from_iter((1..=parameters.len()).map(|i| i.to_string()));
        let header = Vec::from_iter(
            ["Correlation"]
                .into_iter()
                .chain(numbers.iter().map(String::as_str)),
        );
        let rows = parameters
            .iter()
            .zip(outcome.uncertainty.correlations.rows())
            .zip(&numbers);
        let rows = rows.map(|((parameter, row), number)| {
            let name = format!("{number}. {}", parameter.address);
            Vec::from_iter(
                [name]
                    .into_iter()
                    .chain(row.iter().map(|value| format!("{value:.2}"))),
            )
        });
        page.table(&header, 1, rows.collect());
    }
}

fn add_fit(page: &mut Page, outcome: &Outcome, run_length: f64) {
    let observations = &outcome.plan.observations;
    page.heading("The fit before and after");
    let rows = outcome.scores().into_iter().map(|score| {
        let (before, after) = (score.before, score.after);
        let figures = [
            before.rmse,
            after.rmse,
            before.bias,
            after.bias,
            before.largest,
            after.largest,
        ];
        let names = [
            label(score.quantity),
            score.role.phrase().to_owned(),
            score.count.to_string(),
        ];
        Vec::from_iter(
            names
                .into_iter()
                .chain(figures.map(|figure| format!("{figure:.3}"))),
        )
    });
    let header = [
        "Quantity",
        "Observations",
        "Count",
        "RMSE before",
        "after",
        "Bias before",
        "after",
        "Largest before",
        "after",
    ];
    page.table(&header, 2, rows.collect());

    let mut figures = Vec::new();
    for measure in BTreeSet::from_iter(observations.iter().map(|row| row.probe.measure)) {
        let rows =
            (0..observations.len()).filter(|&row| observations[row].probe.measure == measure);
        figures.push(misfits(outcome, measure, &Vec::from_iter(rows)));
    }
    let mut records = BTreeMap::<_, Vec<_>>::new();
    for (row, observation) in observations.iter().enumerate() {
        if let Some(time) = observation.probe.time {
            records
                .entry((observation.probe.measure, observation.probe.gauge))
                .or_default()
                .push((time, row));
        }
    }
    records.retain(|_, rows| rows.len() > 2);
    let hidden = records.len().saturating_sub(MOST_RECORDS);
    figures.extend(
        records
            .into_values()
            .take(MOST_RECORDS)
            .map(|rows| record(outcome, rows, run_length)),
    );
    page.figures(2, figures);
    if hidden > 0 {
        page.paragraph(&format!(
            "Not drawn: {}.",
            count(hidden as u64, "more record")
        ));
    }
}

fn label(measure: Measure) -> String {
    let noun = measure.noun();
    format!(
        "{}{} ({})",
        noun[..1].to_uppercase(),
        &noun[1..],
        measure.unit()
    )
}

fn thinned<T: Copy>(items: &[T]) -> impl Iterator<Item = T> + Clone {
    items
        .iter()
        .copied()
        .step_by(items.len().div_ceil(MOST_DOTS).max(1))
}

/// Model less observation, against the observation. Discounted outliers would hide the rest.
fn misfits(outcome: &Outcome, measure: Measure, rows: &[usize]) -> Figure {
    let dots = |modelled: &[f64], roles: &[Role]| {
        let rows = Vec::from_iter(
            rows.iter()
                .copied()
                .filter(|&row| roles.contains(&outcome.role(row))),
        );
        let observed = |row: usize| outcome.plan.observations[row].value;
        Vec::from_iter(thinned(&rows).map(|row| [observed(row), modelled[row] - observed(row)]))
    };
    let observed = format!("Observed {} ({})", measure.noun(), measure.unit());
    let mut chart = Chart::new(&observed, &format!("Model − observed ({})", measure.unit()))
        .including_zero()
        .dots("after", dots(&outcome.after, &[Role::Fitted]))
        .dots(
            "before",
            dots(&outcome.before, &[Role::Fitted, Role::LeftOut]),
        );
    let left_out = dots(&outcome.after, &[Role::LeftOut]);
    if !left_out.is_empty() {
        chart = chart.dots("after, left out of the fit", left_out);
    }
    chart.figure(&format!("Misfit of {}", measure.noun()))
}

fn record(outcome: &Outcome, mut rows: Vec<(f64, usize)>, run_length: f64) -> Figure {
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    let observations = &outcome.plan.observations;
    let line =
        |values: &[f64]| Vec::from_iter(thinned(&rows).map(|(time, row)| [time, values[row]]));
    let dots = |is_outlier: bool| {
        let chosen = rows
            .iter()
            .filter(|(_, row)| (outcome.role(*row) == Role::Outlier) == is_outlier);
        let dots = Vec::from_iter(chosen.map(|&(time, row)| [time, observations[row].value]));
        Vec::from_iter(thinned(&dots))
    };
    let first = &observations[rows[0].1];
    let mut chart = Chart::in_time(run_length, &label(first.probe.measure))
        .line("after", line(&outcome.after))
        .line("before", line(&outcome.before))
        .dots("observed", dots(false));
    if !dots(true).is_empty() {
        chart = chart.dots("outlier", dots(true));
    }
    chart.figure(&first.place)
}

fn add_outliers(page: &mut Page, outcome: &Outcome) {
    page.heading("Outliers");
    let rule = format!(
        "more than {OUTLYING} times the noise of {}",
        number(outcome.noise)
    );
    page.paragraph(&match (outcome.outliers.len(), outcome.discounts) {
        (0, _) => format!("No weighted misfit is {rule} and over a few millimetres."),
        (_, true) => format!("These weighted misfits are {rule}. They counted for little in the fit, and not at all in its RMSE and standard errors."),
        (_, false) => format!("These weighted misfits are {rule}. This norm does not discount them."),
    });
    let rows = outcome.outliers.iter().take(MOST_OUTLIERS).map(|&row| {
        let (observation, modelled) = (&outcome.plan.observations[row], outcome.after[row]);
        let names = [
            observation.place.clone(),
            label(observation.probe.measure),
            observation.probe.time.map_or("peak".to_owned(), duration),
            observation.line.to_string(),
        ];
        let figures = [observation.value, modelled, modelled - observation.value];
        Vec::from_iter(
            names
                .into_iter()
                .chain(figures.map(|figure| format!("{figure:.3}"))),
        )
    });
    page.table(
        &[
            "Place", "Quantity", "Time", "Line", "Observed", "Model", "Misfit",
        ],
        3,
        rows.collect(),
    );
    if outcome.outliers.len() > MOST_OUTLIERS {
        page.paragraph(&format!(
            "These are the first {MOST_OUTLIERS}; result.json lists them all."
        ));
    }
}
