//! `report.html`: what happened in a run, for a reader who did not set it up.

mod hydrographs;
mod maps;
mod places;
mod structures;
mod workings;

use std::path::Path;

pub(super) use maps::Maps;

use super::gis::Findings;
use super::page::Page;
use super::profiles::Profiles;
use super::summary::{Ending, Summary};
use super::words::{self, duration, place};

pub(super) const NAME: &str = "report.html";

pub(super) fn page(
    summary: &Summary,
    findings: &Findings,
    profiles: &Profiles,
    maps: Maps,
    folder: &Path,
) -> Page {
    let (settings, end) = (summary.settings, summary.simulation.time());
    let (units, least_depth) = (settings.units, summary.inundation.headline_depth);
    let mut page = opening(summary);
    let explorer = page.reserve();
    maps.add_pictures(&mut page, summary);
    places::add_assets(&mut page, findings.assets, least_depth, units);
    places::add_profiles(&mut page, profiles, units);
    hydrographs::add_gauges(&mut page, findings.gauges, settings, end);
    hydrographs::add_discharges(&mut page, findings.crossings, units, end);
    structures::add(&mut page, summary.simulation, units);
    workings::add_ledger(&mut page, summary);
    workings::add_effort(&mut page, summary);
    workings::add_model(&mut page, summary);
    maps.add_explorer(&mut page, explorer, summary, folder);
    page
}

fn opening(summary: &Summary) -> Page {
    let (simulation, inundation) = (summary.simulation, &summary.inundation);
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
    let [initial_area, new_area] = summary.headline_areas();
    let units = summary.settings.units;
    let mut deep = format!(
        "at least {} deep",
        units.height().text(inundation.headline_depth)
    );
    if summary.leaves_out_sheet() {
        deep += ", which leaves out the thin sheet of rain";
    }
    let (flooded, remark) = match initial_area {
        0.0 => ("Flooded area", deep),
        _ => (
            "Newly flooded area",
            format!(
                "{deep}, besides {} that began wet",
                units.area(initial_area)
            ),
        ),
    };
    page.facts(vec![
        fact(flooded, units.area(new_area), remark),
        fact(
            "Peak depth",
            units.height().text(inundation.depth.value),
            at(inundation.depth.at),
        ),
        fact(
            "Peak speed",
            units.speed().text(inundation.speed.value),
            at(inundation.speed.at),
        ),
        fact(
            "Water in the event",
            units.volume(ledger.initial + ledger.inflow()),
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
