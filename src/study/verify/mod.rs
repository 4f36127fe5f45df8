//! How much of a scenario's answer its time step and its cell size decide.

mod error_map;
mod refinement;
mod report;
mod verdict;

use serde_json::Value;

use self::error_map::ErrorMap;
use self::refinement::{OtherCells, Runs, subdivided};
use self::verdict::Verdict;
use super::hydrographs::Gauging;
use super::maps::MapFiles;
use super::run::{Order, Unfinished};
use super::runner::Mapped;
use super::session::Study;
use super::workplace::{Finding, StudyError, Workplace};
use crate::output::OutputError;
use crate::scenario::{Pixels, Scenario};

/// Merged pixels have lost a bank or a wall if they move the flooded area by this share more than
/// subgrid cells of their size do.
const LOST_BANK: f64 = 0.05;

/// `tolerance` is the error in a level that does not matter, m. With `is_quick`, cells that are
/// the terrain's pixels are judged from coarser ones.
pub(crate) fn verify(
    scenario: &Scenario,
    tolerance: Option<f64>,
    is_quick: bool,
    place: &Workplace,
) -> Result<Finding, StudyError> {
    let maps = MapFiles::of_scenario(scenario, "verify", error_map::CONTENTS);
    let study = Study::open(scenario, place, "verify.json", |folder| {
        Ok(maps.names(folder))
    })?;
    let model = scenario.model();
    let gauging = Gauging::new(model.gauges.len(), model.duration, model.duration);
    let flood_depth = maps.description.flood_depth;
    let cells = match model.pixels_per_cell {
        [1, 1] if is_quick => OtherCells::coarser(model),
        _ => OtherCells::finer(model),
    };
    let (runs, cells) = make_runs(&study, cells, &gauging, flood_depth)?;
    let mut errors = ErrorMap::new(model, flood_depth, &runs, cells).map_err(OutputError::from)?;
    let atlas = maps.write(&study.results, |rows| errors.band(rows))?;
    let verdict = Verdict::new(scenario, &errors, tolerance);

    let layers = error_map::Layers::new(&atlas, scenario.settings.units, verdict.tolerance);
    maps.write_styles(&study.results, &[&layers.step, &layers.grid])?;
    let page = report::page(&verdict, &gauging, &layers, &atlas);
    let last = study.close(&page, [Value::Null, verdict.json()], true)?;
    Ok(Finding {
        lines: [verdict.lines(), vec![last]].concat(),
        warnings: verdict.doubts(),
        failure: None,
    })
}

fn make_runs(
    study: &Study,
    cells: OtherCells,
    gauging: &Gauging,
    flood_depth: f64,
) -> Result<(Runs<Mapped>, OtherCells), StudyError> {
    let (runner, model) = (&study.runner, study.scenario.model());
    let plain = Order {
        probes: gauging.probes(),
        ..Order::default()
    };
    runner.watcher.note("Running the scenario as it stands.");
    let given = runner.mapped(vec![plain.clone()]).remove(0);
    let given = runner.require(given, "in the scenario as it stands")?;
    let cut = |parts| Order {
        schedule: subdivided(&given.readings.schedule, parts),
        ..plain.clone()
    };
    let on_other_cells = Order {
        changes: cells.changes(),
        pixels: cells.pixels,
        ..cut(2)
    };
    let other = if cells.are_finer() {
        "finer"
    } else {
        "coarser"
    };
    (runner.watcher).note(&format!(
        "Running it with shorter steps, and with {other} cells."
    ));
    let on_merged_pixels = (!cells.are_finer()).then(|| Order {
        pixels: Pixels::Merged,
        ..cut(2)
    });
    // The longest first, so that the others run beside it.
    let orders = [on_other_cells, cut(4), cut(2)].into_iter();
    let mut made = runner.mapped(orders.chain(on_merged_pixels).collect());
    if let (Pixels::Split, Err(Unfinished::Failed(cause))) = (cells.pixels, &made[0]) {
        (runner.watcher).note(&format!("The pixels cannot be split: {cause}"));
        return make_runs(study, OtherCells::coarser(model), gauging, flood_depth);
    }
    let mut runs = Runs {
        other_cells: runner.require(made.remove(0), &format!("with {other} cells"))?,
        quarter_step: runner.require(made.remove(0), "with a quarter of the step")?,
        half_step: runner.require(made.remove(0), "with half the step")?,
        given,
    };

    // Flat cells are best judged by flat ones, since subgrid cells have errors of their own. But
    // only subgrid cells keep a bank that is one pixel wide.
    let Some(Ok(merged)) = made.pop() else {
        return Ok((runs, cells));
    };
    let mut flat = cells;
    flat.pixels = Pixels::Merged;
    let area = |run: &Mapped, layout| {
        (run.peaks.flooded_area(&layout, flood_depth)).map_err(OutputError::from)
    };
    let fine = area(&runs.half_step, model.layout)?;
    let on_subgrid = (area(&runs.other_cells, model.layout)? - fine).abs();
    if (area(&merged, flat.pixels.layout(&model.layout))? - fine).abs()
        > on_subgrid + LOST_BANK * fine
    {
        return Ok((runs, cells));
    }
    runs.other_cells = merged;
    Ok((runs, flat))
}
