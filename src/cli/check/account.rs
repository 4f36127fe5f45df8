//! What `check` prints: the model as it was understood.

use super::places::placed;
use super::series::span_and_peak;
use crate::input::{Extent, Statistics};
use crate::model::{Field, Infiltration, Model, Rain};
use crate::output::words::{self, area, duration, length, number, volume};
use crate::scenario::{Scenario, height_range, rounded};
use crate::simulation::Simulation;

pub(super) type Rows = Vec<(String, String)>;

/// Without a `simulation`, where things landed is left out.
pub(super) fn of(
    scenario: &Scenario,
    heights: Statistics,
    simulation: Option<&Simulation>,
) -> String {
    let model = scenario.model();
    let series = scenario
        .series
        .iter()
        .map(|series| (series.key.clone(), span_and_peak(series, model.duration)));
    let mut sections = vec![
        ("Terrain", terrain(scenario, heights)),
        ("Model", overall(scenario, simulation)),
        ("Series", series.collect()),
    ];
    sections.extend(
        simulation
            .map(|simulation| placed(model, simulation))
            .unwrap_or_default(),
    );
    sections.push((
        "Inputs",
        scenario
            .notes
            .iter()
            .map(|(key, note)| row(key, note))
            .collect(),
    ));

    let mut text = format!("{}\n", scenario.provenance.title);
    for (heading, rows) in sections.iter().filter(|(_, rows)| !rows.is_empty()) {
        let width = rows
            .iter()
            .map(|row| row.0.chars().count())
            .max()
            .unwrap_or(0)
            .min(32);
        text += &format!("\n{heading}\n");
        for (name, value) in rows {
            text += &format!("  {name:width$}  {value}\n");
        }
    }
    text
}

pub(super) fn row(name: &str, value: impl ToString) -> (String, String) {
    (name.replace(char::is_control, " "), value.to_string())
}

fn terrain(scenario: &Scenario, heights: Statistics) -> Rows {
    let (layout, crs) = (&scenario.model().layout, scenario.frame.crs.as_ref());
    let [dx, dy] = layout.ground_spacing();
    let unit = crs.map_or("m", |crs| crs.unit_name());
    let [width, height] = [dx * layout.columns as f64, dy * layout.rows as f64].map(length);
    let vertical = scenario.vertical_unit;
    let share = 100.0 * heights.valid as f64 / (layout.columns * layout.rows) as f64;
    vec![
        row(
            "CRS",
            crs.map_or(
                "none: local coordinates, read as metres".to_owned(),
                ToString::to_string,
            ),
        ),
        row(
            "extent",
            format!(
                "{} ({unit}), which is {width} × {height}",
                Extent::of(layout)
            ),
        ),
        row(
            "pixels",
            format!(
                "{} × {} of {} × {} m",
                layout.columns,
                layout.rows,
                rounded(dx),
                rounded(dy)
            ),
        ),
        row(
            "with data",
            format!(
                "{} %, which is {}",
                number(share),
                area(heights.valid as f64 * dx * dy)
            ),
        ),
        row(
            "heights",
            height_range(
                [heights.min, heights.max].map(|metres| metres / vertical.to_si),
                vertical,
            ),
        ),
    ]
}

fn overall(scenario: &Scenario, simulation: Option<&Simulation>) -> Rows {
    let model = scenario.model();
    let (cells, [along_x, along_y]) = (
        model.layout.coarsened(model.pixels_per_cell),
        model.pixels_per_cell,
    );
    let [dx, dy] = cells.ground_spacing().map(rounded);
    let subgrid = if along_x * along_y > 1 {
        format!(", each with {along_x} × {along_y} pixels of subgrid terrain")
    } else {
        String::new()
    };
    let start = scenario
        .georeference
        .start
        .as_ref()
        .map(|start| start.strftime(" from %Y-%m-%d %H:%M:%S %:z").to_string());
    let step = model.step.map_or("an automatic step".to_owned(), |step| {
        format!("steps of {}", duration(step))
    });
    let mebibytes = (Simulation::memory_needed(model) as f64 / f64::from(1 << 20)).ceil();
    let mut rows = vec![
        row(
            "cells",
            format!(
                "{} × {} of {dx} × {dy} m{subgrid}",
                cells.columns, cells.rows
            ),
        ),
        row("memory", format!("up to {} MiB", number(mebibytes))),
        row(
            "time",
            format!(
                "{}{}, with {step}",
                duration(model.duration),
                start.unwrap_or_default()
            ),
        ),
        row("Manning's n", range(&model.manning, model)),
    ];
    rows.extend(
        simulation.map(|simulation| row("initial water", volume(simulation.ledger().initial))),
    );
    let forces = [
        (
            model.rain.is_some(),
            match model.rain {
                Some(Rain::Grids(_)) => "rain from grids",
                Some(Rain::Gauges(_)) => "rain by gauge or zone",
                _ => "uniform rain",
            },
        ),
        (
            model.infiltration.is_some(),
            match model.infiltration {
                Some(Infiltration::GreenAmpt { .. }) => "Green-Ampt infiltration",
                Some(Infiltration::CurveNumber { .. }) => "losses by curve number",
                Some(Infiltration::InitialContinuing { .. }) => "initial and continuing losses",
                Some(Infiltration::Horton { .. }) => "Horton infiltration",
                _ => "constant infiltration",
            },
        ),
        (model.evaporation.is_some(), "evaporation"),
        (model.wind.is_some() || model.gridded_wind.is_some(), "wind"),
        (model.pressure.is_some(), "air pressure"),
        (model.latitude.is_some(), "the Coriolis force"),
        (model.viscosity.is_some(), "eddy viscosity"),
    ];
    let forces: Vec<_> = forces
        .iter()
        .filter(|force| force.0)
        .map(|force| force.1)
        .collect();
    rows.extend((!forces.is_empty()).then(|| row("with", words::list(&forces))));
    rows
}

fn range(field: &Field, model: &Model) -> String {
    match field {
        Field::Uniform(value) => number(*value),
        Field::Rows(source) => match Statistics::of(source.as_ref(), &model.layout) {
            Ok(Statistics { min, max, .. }) if min == max => number(min),
            Ok(Statistics { min, max, mean, .. }) => {
                format!("{} to {}, mean {}", number(min), number(max), number(mean))
            }
            Err(_) => "cannot be read".to_owned(),
        },
    }
}
