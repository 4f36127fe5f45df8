//! The page on a verification.

use super::error_map::Layers;
use super::verdict::{JUDGED_SHARE, Verdict};
use crate::output::explorer::Explorer;
use crate::output::map::Atlas;
use crate::output::page::{Chart, Page};
use crate::output::words::number;
use crate::study::hydrographs::{Gauging, MOST_DRAWN};
use crate::study::maps::{add_pictures, gauge_marks};
use crate::study::runner::Mapped;

pub(super) fn page(verdict: &Verdict, gauging: &Gauging, layers: &Layers, atlas: &Atlas) -> Page {
    let (scenario, units) = (verdict.scenario, verdict.scenario.settings.units);
    let subtitle = "How much of the answer the time step and the cell size decide";
    let mut page = Page::new(&scenario.provenance.title, subtitle);
    let fact = |name: &str, error: f64, remark: String| {
        [name.to_owned(), units.height().text(error), remark]
    };
    let [step, cells] = verdict.advice();
    let judged = format!(
        "for every gauge, and {}% of the flooded ground",
        number(100.0 * JUDGED_SHARE)
    );
    page.facts(vec![
        fact("Error from the step", verdict.step_error, step),
        fact("Error from the cells", verdict.grid_error, cells),
        fact("Tolerance", verdict.tolerance, judged),
    ]);
    let warnings = [&verdict.doubts()[..], scenario.warnings()].concat();
    page.notice(false, "Check before relying on these results", &warnings);
    page.paragraph(
        "These are estimates of how far the peak level would move if the step, or the cells, were \
         made ever smaller. They say nothing of errors in the terrain, the roughness or the inflows.",
    );

    let slot = page.reserve();
    let explorer = Explorer {
        ground: &layers.ground,
        layers: vec![&layers.grid, &layers.step, &layers.level],
        marks: &gauge_marks(scenario),
        units,
        notes: Vec::from_iter(atlas.caveat("the one that flooded deepest")),
    };
    add_gauges(&mut page, verdict, gauging);
    page.heading("Maps");
    add_pictures(&mut page, &explorer, &[&layers.step, &layers.grid]);
    add_runs(&mut page, verdict);
    page.listing("Scenario", &scenario.provenance.scenario);
    explorer.fill(&mut page, slot);
    page
}

fn other_cells(verdict: &Verdict) -> &'static str {
    match verdict.map.cells.are_finer() {
        true => "finer cells",
        false => "coarser cells",
    }
}

fn add_gauges(page: &mut Page, verdict: &Verdict, gauging: &Gauging) {
    if verdict.gauges.is_empty() {
        return;
    }
    let (unit, runs) = (verdict.scenario.settings.units.height(), verdict.map.runs);
    page.heading("Gauges");
    let rows = verdict.gauges.iter().map(|gauge| {
        let refine = match [gauge.step, gauge.grid].map(|error| error > verdict.tolerance) {
            _ if gauge.is_dry => "dry in every run",
            [true, true] => "refine both",
            [true, false] => "shorten the step",
            [false, true] => "refine the cells",
            [false, false] => "within tolerance",
        };
        let figures = [gauge.peaks.given, gauge.step, gauge.grid].map(|at| unit.decimals(at));
        [&[gauge.name.to_owned(), refine.to_owned()][..], &figures].concat()
    });
    let [peak, step, grid] =
        ["Peak level", "From the step", "From the cells"].map(|of| unit.label(of));
    page.table(
        &["Gauge", "Verdict", &peak, &step, &grid],
        2,
        rows.collect(),
    );
    let drawn = verdict.gauges.iter().enumerate().take(MOST_DRAWN);
    let charts = drawn
        .filter(|(_, gauge)| !gauge.is_dry)
        .map(|(index, gauge)| {
            let course = |run: &Mapped| {
                let levels = gauging
                    .times
                    .iter()
                    .zip(gauging.course(&run.readings, index));
                unit.points(levels.map(|(&time, &level)| [time, level]))
            };
            Chart::in_time(
                verdict.scenario.model().duration,
                &unit.label("Water level"),
            )
            .line("as given", course(&runs.given))
            .line("quarter step", course(&runs.quarter_step))
            .line(other_cells(verdict), course(&runs.other_cells))
            .figure(gauge.name)
        });
    page.figures(2, charts.collect());
}

fn add_runs(page: &mut Page, verdict: &Verdict) {
    let (model, units) = (verdict.scenario.model(), verdict.scenario.settings.units);
    let given = model
        .layout
        .coarsened(model.pixels_per_cell)
        .ground_spacing();
    let row = |name: &str, size: [f64; 2], parts: usize, area: f64| {
        let size = size.map(|side| units.distance(side)).join(" × ");
        let steps = number((parts * verdict.steps()) as f64);
        vec![name.to_owned(), size, steps, units.area(area)]
    };
    let areas = verdict.map.areas;
    let rows = vec![
        row("as given", given, 1, areas.given),
        row("half step", given, 2, areas.half_step),
        row("quarter step", given, 4, areas.quarter_step),
        row(
            other_cells(verdict),
            verdict.map.cells.size,
            2,
            areas.other_cells,
        ),
    ];
    page.heading("The runs");
    page.table(&["Run", "Cells", "Steps", "Under water"], 2, rows);
    if !verdict.map.cells.are_finer() {
        page.paragraph(
            "The cells are the terrain's pixels already, so their error is judged from coarser \
             ones. That gives only the order of the error, and cannot show what a finer survey of the ground would change.",
        );
    } else if model.pixels_per_cell == [1, 1] {
        page.paragraph(
            "The cells are the terrain's pixels already, so each was split in four. That cannot \
             show what a finer survey of the ground would change.",
        );
    }
}
