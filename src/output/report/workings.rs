//! What lets a reviewer judge the run: its volume ledger, its effort and its inputs.

use crate::output::history::Sample;
use crate::output::page::{Chart, Page};
use crate::output::summary::Summary;
use crate::output::units::{Dimension, Units};
use crate::output::words::{self, count, duration, number, place};

pub(super) fn add_ledger(page: &mut Page, summary: &Summary) {
    let (ledger, samples) = (summary.simulation.ledger(), &summary.history.samples.items);
    let unit = summary.settings.units.of(Dimension::Volume);
    page.heading("Volume ledger");
    page.paragraph(&format!(
        "The water at the start and all that came in should equal the water at the end and all \
         that left. Their relative difference is {}.",
        words::error(ledger.relative_error()),
    ));
    let of = |value: fn(&Sample) -> f64| unit.points(samples.iter().map(|at| [at.time, value(at)]));
    let end = summary.simulation.time();
    let stored = Chart::in_time(end, &unit.label("Volume")).including_zero();
    let mut figures = vec![
        stored
            .clone()
            .line("", of(|at| at.stored))
            .figure("Water in the model"),
    ];
    if ledger.inflow() + ledger.outflow() > 0.0 {
        let passed = stored
            .line("in", of(|at| at.inflow))
            .line("out", of(|at| at.outflow));
        figures.push(passed.figure("Total in and out"));
    }
    page.figures(2, figures);

    let row = |name: &str, kind: &str, volumes: [Option<f64>; 2]| {
        let [inflow, outflow] =
            volumes.map(|volume| volume.map(|volume| unit.number(volume)).unwrap_or_default());
        vec![name.to_owned(), kind.to_lowercase(), inflow, outflow]
    };
    let mut rows = vec![row("Water at the start", "", [Some(ledger.initial), None])];
    rows.extend(ledger.accounts.iter().map(|account| {
        let volumes = [account.inflow, account.outflow].map(Some);
        row(&account.name, &format!("{:?}", account.kind), volumes)
    }));
    rows.push(row("Water at the end", "", [None, Some(ledger.current)]));
    let totals = [
        ledger.initial + ledger.inflow(),
        ledger.current + ledger.outflow(),
    ];
    rows.push(row("Total", "", totals.map(Some)));
    page.table(
        &[
            "Item",
            "Kind",
            &unit.label("In"),
            &unit.label("Out or kept"),
        ],
        2,
        rows,
    );
}

pub(super) fn add_effort(page: &mut Page, summary: &Summary) {
    let (simulation, effort) = (summary.simulation, summary.simulation.effort());
    if effort.steps == 0 {
        return;
    }
    page.heading("Time step and solver");
    page.paragraph(&format!(
        "The run took {} of {} to {}, and {} of computing. Steps taken again: {}. Solves that \
         fell back on a second method: {}.",
        count(effort.steps, "step"),
        duration(effort.shortest_step),
        duration(effort.longest_step),
        duration(summary.history.wall_seconds),
        effort.retried_steps,
        effort.wetting_fallbacks + effort.structure_fallbacks,
    ));
    let per_step = |total: fn(&Sample) -> f64| {
        summary.history.samples.items.windows(2).map(move |pair| {
            let steps = (pair[1].steps - pair[0].steps) as f64;
            [pair[1].time, (total(&pair[1]) - total(&pair[0])) / steps]
        })
    };
    let chart = |label| Chart::in_time(simulation.time(), label).including_zero();
    let lengths = chart("Step (s)").line("", per_step(|at| at.time));
    let iterations = chart("Iterations a step")
        .line("linear", per_step(|at| at.linear_iterations as f64))
        .line("Newton", per_step(|at| at.newton_iterations as f64));
    page.figures(
        2,
        vec![
            lengths.figure("Length of the step"),
            iterations.figure("Solver effort"),
        ],
    );
    let rows = simulation.limits().into_iter().map(|tally| {
        vec![
            tally.limit.describe().to_owned(),
            tally
                .places
                .first()
                .map_or(String::new(), |&(at, _)| place(at)),
            number(tally.steps as f64),
        ]
    });
    page.table(
        &["The step was set by", "Most often at", "Steps"],
        2,
        rows.collect(),
    );
}

pub(super) fn add_model(page: &mut Page, summary: &Summary) {
    let (model, description) = (summary.simulation.model(), summary.description);
    let units = summary.settings.units;
    let heights = if units == Units::Us { "feet" } else { "metres" };
    let size = |layout: crate::model::Layout, what: &str| {
        let [dx, dy] = layout.ground_spacing().map(|side| units.distance(side));
        format!("{} × {} {what} of {dx} × {dy}", layout.columns, layout.rows)
    };
    let georeference = &description.georeference;
    let name = georeference
        .wkt
        .as_ref()
        .and_then(|wkt| wkt.split('"').nth(1));
    let crs = match (name, georeference.epsg) {
        (Some(name), Some(code)) => format!("{name} (EPSG:{code})"),
        (name, _) => name.unwrap_or("local, with no reference system").to_owned(),
    };
    let rows = [
        (
            "Method",
            "depth-averaged shallow-water equations".to_owned(),
        ),
        (
            "Grid",
            size(model.layout.coarsened(model.pixels_per_cell), "cells"),
        ),
        ("Terrain", size(model.layout, "pixels")),
        (
            "Coordinates",
            format!("{crs}, in {}", georeference.unit.plural()),
        ),
        ("Heights", format!("{heights} above the terrain's datum")),
        (
            "Results",
            Vec::from_iter(summary.results().map(String::as_str)).join(", "),
        ),
    ];
    let rows = rows.map(|(name, value)| vec![name.to_owned(), value]);
    page.heading("The model");
    page.table(&["Item", "Value"], 2, rows.into());
    let inputs = description.provenance.inputs.iter();
    let inputs = String::from_iter(inputs.map(|(path, sum)| format!("{sum}  {path}\n")));
    page.listing("Scenario", &description.provenance.scenario);
    page.listing("Input files and their checksums", &inputs);
}
