//! `report.html`: what happened in a run, for a reader who did not set it up.

mod hydrographs;
mod maps;
mod workings;

pub(super) use maps::Overviews;

use super::folder::Folder;
use super::page::Page;
use super::summary::{Ending, Summary};
use super::words::{self, duration, number, place};

pub(super) const NAME: &str = "report.html";

pub(super) fn page(summary: &Summary, overviews: Overviews, folder: &Folder) -> Page {
    let mut page = opening(summary);
    maps::add(&mut page, summary, overviews);
    hydrographs::add(&mut page, summary.simulation, folder);
    workings::add_ledger(&mut page, summary);
    workings::add_effort(&mut page, summary);
    workings::add_model(&mut page, summary);
    page
}

fn opening(summary: &Summary) -> Page {
    let (simulation, survey) = (summary.simulation, &summary.survey);
    let (model, ledger) = (simulation.model(), simulation.ledger());
    let start = summary.description.georeference.start.as_ref();
    let from = start.map(|start| start.strftime(" from %-d %B %Y, %H:%M %Z").to_string());
    let subtitle = format!(
        "Two-dimensional flood simulation of {}{}",
        duration(model.duration),
        from.unwrap_or_default(),
    );
    let mut page = Page::new(&summary.description.provenance.title, &subtitle);

    let unfinished = match summary.ending {
        Ending::Finished => None,
        Ending::Interrupted => Some("It was interrupted, and can be resumed.".to_owned()),
        Ending::Failed(error) => Some(format!("{}.", capitalised(&error.to_string()))),
    };
    if let Some(reason) = unfinished {
        let covered = format!(
            "This page covers the first {} only.",
            duration(simulation.time())
        );
        page.notice(true, "The run did not finish", &[reason, covered]);
    }

    let at = |at: Option<_>| at.map_or(String::new(), |at| format!("at {}", place(at)));
    let fact = |name: &str, value, remark| [name.to_owned(), value, remark];
    let [initial_area, new_area] = summary.initial_and_new_area();
    let deep = format!("at least {} m deep", number(model.flood_depth));
    let (flooded, remark) = match initial_area {
        0.0 => ("Flooded area", deep),
        _ => (
            "Newly flooded area",
            format!(
                "{deep}, besides {} that began wet",
                words::area(initial_area)
            ),
        ),
    };
    page.facts(vec![
        fact(flooded, words::area(new_area), remark),
        fact(
            "Peak depth",
            format!("{} m", number(survey.depth.value)),
            at(survey.depth.at),
        ),
        fact(
            "Peak speed",
            format!("{} m/s", number(survey.speed.value)),
            at(survey.speed.at),
        ),
        fact(
            "Water in the event",
            words::volume(ledger.initial + ledger.inflow()),
            format!("balance error {}", words::error(ledger.relative_error())),
        ),
    ]);
    let warnings = Vec::from_iter(summary.all_warnings().iter().map(|text| capitalised(text)));
    page.notice(false, "Check before relying on these results", &warnings);
    page
}

/// A key or a file name at the start keeps its spelling.
fn capitalised(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or_default();
    match first_word.bytes().all(|letter| letter.is_ascii_lowercase()) && !first_word.is_empty() {
        true => text[..1].to_uppercase() + &text[1..],
        false => text.to_owned(),
    }
}
