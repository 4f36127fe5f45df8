//! Tables that read in a terminal and paste into Markdown.

use super::catalog::{Case, Catalog, Check};
use super::verdict::Outcome;
use crate::output::words::number;

pub(super) const HEADER: [&str; 6] = [
    "Case",
    "Measure",
    "Figure",
    "Limit",
    "Best known peer",
    "Verdict",
];

/// One row for each check of each case.
pub(super) fn rows(outcomes: &[Outcome]) -> Vec<[String; 6]> {
    let row = |outcome: &Outcome, check: &Check| {
        [
            outcome.case.name.clone(),
            check.measure.clone(),
            outcome.figure(check).map_or(String::new(), number),
            limit(check),
            check.peer.clone(),
            outcome.verdict_on(check).word().to_owned(),
        ]
    };
    let rows = outcomes.iter().flat_map(|outcome| {
        let checks = outcome.case.checks.iter();
        checks.map(move |check| row(outcome, check))
    });
    rows.collect()
}

pub(super) fn limit(check: &Check) -> String {
    match (check.at_least.map(number), check.at_most.map(number)) {
        (Some(least), Some(most)) => format!("{least} to {most}"),
        (Some(least), None) => format!("≥ {least}"),
        (None, most) => format!("≤ {}", most.unwrap_or_default()),
    }
}

pub(crate) fn table(outcomes: &[Outcome]) -> String {
    aligned(HEADER, rows(outcomes))
}

/// What `cases` are, and what each needs.
pub(crate) fn listing(catalog: &Catalog, cases: &[&Case]) -> String {
    let listed = (catalog.cases()).filter(|(_, case)| cases.iter().any(|it| it.name == case.name));
    let rows = listed.map(|(group, case)| {
        [
            case.name.as_str(),
            &group.name,
            if case.full { "full" } else { "quick" },
            case.data.as_deref().unwrap_or(""),
            case.about
                .split(". ")
                .next()
                .unwrap_or("")
                .trim_end_matches('.'),
        ]
        .map(str::to_owned)
    });
    aligned(
        ["Case", "Group", "Set", "Data", "What it is"],
        rows.collect(),
    )
}

fn aligned<const N: usize>(header: [&str; N], mut rows: Vec<[String; N]>) -> String {
    rows.insert(0, header.map(str::to_owned));
    let widths: [usize; N] = std::array::from_fn(|column| {
        let lengths = rows.iter().map(|row| row[column].chars().count());
        lengths.max().unwrap_or(0)
    });
    rows.insert(1, widths.map(|width| "-".repeat(width)));
    let line = |row: &[String; N]| {
        let cells = (row.iter().zip(widths)).map(|(cell, width)| format!("| {cell:width$} "));
        cells.collect::<String>() + "|\n"
    };
    rows.iter().map(line).collect()
}
