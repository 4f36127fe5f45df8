//! The table and the plots as one page.

use super::catalog::Catalog;
use super::table::{HEADER, limit, rows};
use super::verdict::{Outcome, Verdict, tally};
use crate::output::page::Page;
use crate::output::words::{self, number};

const TITLE: &str = "Validation of thalweg";

/// Whether a file that starts with `head` was written by [`page`].
pub(crate) fn is_validation_page(head: &str) -> bool {
    head.contains(r#"<meta name="generator" content="thalweg "#)
        && head.contains(&format!("<title>{TITLE}</title>"))
}

pub(crate) fn page(catalog: &Catalog, outcomes: &[Outcome]) -> String {
    let mut page = Page::new(TITLE, &tally(outcomes));
    let named = |wanted: fn(Verdict) -> bool| {
        let chosen = outcomes.iter().filter(|outcome| wanted(outcome.verdict()));
        Vec::from_iter(chosen.map(|outcome| match &outcome.error {
            Some(error) => format!("{}: {error}", outcome.case.name),
            None => outcome.case.name.clone(),
        }))
    };
    page.notice(true, "Short or failed", &named(|it| it >= Verdict::Short));
    let title = "Not run, since THALWEG_DATA names no folder with their measurements";
    page.notice(false, title, &named(|it| it == Verdict::NotRun));
    let table = rows(outcomes).into_iter().map(Vec::from).collect();
    page.table(&HEADER, HEADER.len(), table);

    for (group, case) in catalog.cases() {
        let outcome = outcomes.iter().find(|it| it.case.name == case.name);
        let Some((outcome, findings)) = outcome.and_then(|it| Some((it, it.findings.as_ref()?)))
        else {
            continue;
        };
        page.heading(&format!("{}: {}", group.title, case.name));
        page.paragraph(&match findings.steps {
            0 => case.about.clone(),
            steps => format!("{} It took {}.", case.about, words::count(steps, "step")),
        });
        let checks = case.checks.iter().map(|check| {
            vec![
                check.measure.clone(),
                outcome.figure(check).map_or(String::new(), number),
                limit(check).replace(' ', "\u{a0}"),
                outcome.verdict_on(check).word().to_owned(),
                check.reason.clone(),
            ]
        });
        let header = ["Measure", "Figure", "Limit", "Verdict", "Why this limit"];
        page.table(&header, header.len(), checks.collect());
        let columns = if findings.plots.len() > 4 { 3 } else { 2 };
        page.figures(columns, findings.plots.clone());
        let mut sets = catalog.sets.iter();
        if let Some(set) = sets.find(|set| Some(&set.folder) == case.data.as_ref()) {
            page.paragraph(&set.credit);
        }
    }
    page.html()
}
