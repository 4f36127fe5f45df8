//! What each structure did: a table, and a panel with its section and its levels at the peak.

use crate::model::Structure;
use crate::output::elevation::Elevation;
use crate::output::page::Page;
use crate::output::units::{Dimension, Units};
use crate::output::words::{duration, list};
use crate::simulation::Simulation;
use crate::structure::{Control, Performance};

/// The table lists every structure.
const PANELS: usize = 200;

pub(super) fn add(page: &mut Page, simulation: &Simulation, units: Units) {
    let model = simulation.model();
    let all = Vec::from_iter(model.structures.iter().zip(simulation.performances()));
    if all.is_empty() {
        return;
    }
    page.heading("Structures");
    let (height, discharge) = (units.height(), units.of(Dimension::Discharge));
    let level = |level: Option<f64>| level.map_or(String::new(), |it| height.decimals(it));
    let row = |(structure, performance): &(&Structure, &Performance)| {
        let peak = performance.peak;
        vec![
            structure.name.clone(),
            structure.kind.name().to_owned(),
            peak.map_or("no flow", |it| words(it.control)).to_owned(),
            peak.map_or(String::new(), |it| discharge.number(it.discharge)),
            level(peak.map(|it| it.headwater)),
            level(peak.and_then(|it| it.tailwater)),
        ]
    };
    let header = [
        "Name",
        "Type",
        "At the peak",
        &discharge.label("Peak flow"),
        &height.label("Headwater"),
        &height.label("Tailwater"),
    ];
    page.table(&header, 3, all.iter().map(row).collect());
    let bridges = all.iter().filter_map(|(structure, performance)| {
        let peak = performance.peak?;
        Some(vec![
            structure.name.clone(),
            discharge.number(peak.under?),
            discharge.number(peak.over?),
            level(performance.afflux),
            level(performance.freeboard),
        ])
    });
    let header = [
        "Bridge",
        &discharge.label("Under, at the peak"),
        &discharge.label("Over, at the peak"),
        &height.label("Greatest afflux"),
        &height.label("Least freeboard"),
    ];
    page.table(&header, 1, bridges.collect());
    match Elevation::of(model, PANELS + 1) {
        Ok(elevations) => {
            let panels = elevations
                .iter()
                .zip(&all)
                .map(|(elevation, (structure, it))| {
                    let mut water = [
                        ("headwater at the peak", it.peak.map(|peak| peak.headwater)),
                        (
                            "tailwater at the peak",
                            it.peak.and_then(|peak| peak.tailwater),
                        ),
                    ];
                    if it.peak.is_some_and(|peak| peak.discharge < 0.0) {
                        water.reverse();
                    }
                    (elevation.figure(&structure.name, water, units)).with_note(&controls(it))
                });
            page.charts(panels, PANELS);
        }
        Err(error) => page.paragraph(&format!("No sections are drawn: {error}.")),
    }
}

fn controls(performance: &Performance) -> String {
    let spells = (performance.seconds.iter())
        .map(|(control, seconds)| format!("{} for {}", words(*control), duration(*seconds)));
    match &Vec::from_iter(spells)[..] {
        [] => "No water passed.".to_owned(),
        spells => format!("It had {}.", list(spells)),
    }
}

fn words(control: Control) -> &'static str {
    match control {
        Control::Free => "free flow",
        Control::Drowned => "drowned flow",
        Control::Inlet => "inlet control",
        Control::Outlet => "outlet control",
        Control::Ground => "control by the ground at its mouth",
        Control::Open => "open flow",
        Control::Sluice => "sluice flow",
        Control::Pressure => "pressure flow",
        Control::Overtopped => "flow over the deck",
        Control::Holding => "flow below capacity",
        Control::Capacity => "flow at capacity",
    }
}
