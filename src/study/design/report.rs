//! The page on a design.

use super::SCENARIO;
use super::outcome::Outcome;
use crate::output::page::{Chart, Figure, Page};
use crate::output::words::{count, number};
use crate::study::search::{shown, spelt};
use crate::study::session::Study;

const MOST_CHARTS: usize = 24;

pub(super) fn page(
    study: &Study,
    outcome: &Outcome,
    warnings: &[String],
    scenario: Option<&str>,
) -> Page {
    let plan = outcome.plan;
    let aim = match plan.budget {
        Some(budget) => format!("The lowest worst case for a budget of {}", number(budget)),
        None => format!(
            "The least cost that keeps {}",
            count(plan.limits.len() as u64, "limit")
        ),
    };
    let subtitle = format!("{aim} in {}", count(plan.floods.len() as u64, "flood"));
    let mut page = Page::new(&study.scenario.provenance.title, &subtitle);
    let failure = outcome
        .failure()
        .map(|text| format!("{}{}.", text[..1].to_uppercase(), &text[1..]));
    page.notice(true, "No design is feasible", failure.as_slice());

    let mut facts = vec![[
        "Cost".to_owned(),
        number(plan.cost(&outcome.x)),
        "in the unit of the prices".to_owned(),
    ]];
    if plan.limits[0].most.is_some() {
        let kept = outcome
            .checks
            .iter()
            .filter(|check| !check.is_broken())
            .count();
        facts.push([
            "Limits kept".to_owned(),
            format!("{kept} of {}", outcome.checks.len()),
            "each in each flood, in a last run".to_owned(),
        ]);
    }
    if let Some(check) = outcome.binding().first().map(|&k| &outcome.checks[k]) {
        facts.push([
            "Decided by".to_owned(),
            check.limit.gauge.clone(),
            format!("in {}", check.flood),
        ]);
    }
    facts.push([
        "Runs".to_owned(),
        study.runner.runs().to_string(),
        format!("by the method {}", spelt(plan.method)),
    ]);
    page.facts(facts);
    page.notice(false, "Check before relying on this design", warnings);

    page.heading(if failure.is_some() {
        "The design that comes nearest"
    } else {
        "The design"
    });
    add_variables(&mut page, outcome);
    page.heading("The limits");
    add_limits(&mut page, outcome);
    page.heading("The search");
    page.figures(2, vec![trials(outcome)]);
    page.heading("The floods");
    let floods = plan.floods.iter().map(|flood| {
        let changes = Vec::from_iter(flood.changes.iter().map(ToString::to_string));
        vec![
            flood.name.clone(),
            if changes.is_empty() {
                "none".to_owned()
            } else {
                changes.join("; ")
            },
        ]
    });
    page.table(&["Flood", "Changes to the scenario"], 2, floods.collect());
    if let Some(scenario) = scenario {
        page.listing(SCENARIO, scenario);
    }
    page
}

fn add_variables(page: &mut Page, outcome: &Outcome) {
    let priced = outcome.plan.variables.iter().zip(&outcome.plan.prices);
    let rows = priced.zip(&outcome.x).map(|((variable, price), &value)| {
        let [least, most] = variable.range;
        let end = [(least, "at its lower bound"), (most, "at its upper bound")];
        vec![
            variable.address.clone(),
            end.iter()
                .find(|end| end.0 == value)
                .map_or("within its range", |end| end.1)
                .to_owned(),
            format!("{least} to {most}"),
            shown(variable, value),
            number(price.per_unit),
            number(price.of(value)),
        ]
    });
    page.table(
        &["Key", "Position", "Range", "Value", "Cost per unit", "Cost"],
        2,
        rows.collect(),
    );
}

fn add_limits(page: &mut Page, outcome: &Outcome) {
    outcome
        .reasons()
        .iter()
        .for_each(|reason| page.paragraph(reason));
    let binding = outcome.binding();
    let rows = outcome.checks.iter().enumerate().map(|(k, check)| {
        let (measure, most) = (check.limit.probe.measure, check.limit.most);
        let state = match (check.is_broken(), binding.contains(&k), most) {
            (true, ..) => "exceeded",
            (_, true, _) => "binds",
            (_, _, Some(_)) => "kept",
            (_, _, None) => "",
        };
        let names = [
            &check.limit.gauge,
            &format!("{} ({})", measure.noun(), measure.unit()),
            check.flood,
            state,
        ];
        let figures = [most, Some(check.peak), most.map(|most| most - check.peak)];
        let figures =
            figures.map(|figure| figure.map_or(String::new(), |figure| format!("{figure:.3}")));
        Vec::from_iter(names.map(str::to_owned).into_iter().chain(figures))
    });
    page.table(
        &[
            "Gauge", "Quantity", "Flood", "State", "Limit", "Peak", "Margin",
        ],
        4,
        rows.collect(),
    );
    let charts =
        (0..outcome.plan.limits.len().min(MOST_CHARTS)).map(|limit| hydrographs(outcome, limit));
    page.figures(2, charts.collect());
}

/// One limit, in the floods that come nearest to it.
fn hydrographs(outcome: &Outcome, index: usize) -> Figure {
    let (limit, floods) = (&outcome.plan.limits[index], &outcome.plan.floods);
    let mut checks = Vec::from_iter(
        outcome
            .checks
            .iter()
            .skip(index)
            .step_by(outcome.plan.limits.len()),
    );
    if checks.len() >= Chart::TRACES {
        checks.sort_by(|a, b| b.peak.total_cmp(&a.peak));
        checks.truncate(Chart::TRACES - 1);
    }
    let end = floods
        .iter()
        .map(|flood| flood.scenario.model().duration)
        .fold(0.0, f64::max);
    let measure = limit.probe.measure;
    let mut chart = Chart::in_time(end, &format!("{} ({})", measure.noun(), measure.unit()));
    for check in checks {
        chart = chart.line(check.flood, check.hydrograph.iter().copied());
    }
    if let Some(most) = limit.most {
        chart = chart.line("limit", [[0.0, most], [end, most]]);
    }
    chart.figure(&limit.gauge)
}

/// Every design that was run, by its cost and its worst case.
fn trials(outcome: &Outcome) -> Figure {
    let dearest = outcome
        .trials
        .iter()
        .map(|trial| trial.cost.abs())
        .fold(0.0, f64::max);
    let (cost, unit) = match dearest {
        ..1e4 => ("Cost", 1.0),
        ..1e6 => ("Cost (thousands)", 1e3),
        _ => ("Cost (millions)", 1e6),
    };
    let worst = match outcome.plan.limits[0].most {
        Some(_) => "Worst excess over a limit",
        None => "Worst level (m)",
    };
    let dots = |is_answer: bool| {
        let trials = outcome
            .trials
            .iter()
            .filter(move |trial| (trial.x == outcome.x) == is_answer);
        trials.map(|trial| [trial.cost / unit, trial.worst])
    };
    let chart = Chart::new(cost, worst)
        .dots("tried", dots(false))
        .dots("chosen", dots(true));
    chart.figure("Designs that were run")
}
