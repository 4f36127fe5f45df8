//! How a run went: as `summary.json` for scripts, and as a few lines for the terminal.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::grids::Description;
use super::history::History;
use super::survey::Survey;
use super::words::{self, count, duration, number, place};
use super::{FORMAT_VERSION, hazard, tables};
use crate::simulation::{Ledger, LimitTally, RunError, Simulation};

pub(super) const NAME: &str = "summary.json";

/// Why the steps stopped.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    Finished,
    Interrupted,
    Failed(RunError),
}

/// All that is known of a run when it stops.
pub(super) struct Summary<'a> {
    pub simulation: &'a Simulation,
    pub description: &'a Description,
    pub ending: &'a Ending,
    pub history: History,
    pub survey: Survey,
    /// About the run; those about its inputs are in the description.
    pub warnings: Vec<String>,
    pub files: &'a [String],
}

impl Summary<'_> {
    pub fn all_warnings(&self) -> Vec<String> {
        [&self.description.provenance.warnings[..], &self.warnings].concat()
    }

    /// Of the flooded area, m²: what was under water at time zero, and what was dry then.
    pub fn initial_and_new_area(&self) -> [f64; 2] {
        let [dx, dy] = self.description.layout.ground_spacing();
        let flooded = self.survey.flooded_pixels();
        let initial = self.history.wet_at_start.min(flooded);
        [initial, flooded - initial].map(|pixels| pixels as f64 * dx * dy)
    }

    pub fn json(&self) -> String {
        let (simulation, provenance) = (self.simulation, &self.description.provenance);
        let (model, effort) = (simulation.model(), simulation.effort());
        let (status, failure) = match self.ending {
            Ending::Finished => ("finished", None),
            Ending::Interrupted => ("interrupted", None),
            Ending::Failed(error) => {
                let RunError {
                    time,
                    place,
                    cause,
                    remedy,
                } = error;
                (
                    "failed",
                    Some(json!({"time": time, "place": place, "cause": cause, "remedy": remedy})),
                )
            }
        };
        let georeference = &self.description.georeference;
        let cells = model.layout.coarsened(model.pixels_per_cell);
        let inputs = provenance.inputs.iter();
        let areas = self.survey.areas();
        let hazard_areas = (1..areas.len()).map(|k| (format!("H{k}"), json!(areas[k])));
        let [initial_area, new_area] = self.initial_and_new_area();
        let summary = json!({
            "format": FORMAT_VERSION,
            "version": env!("CARGO_PKG_VERSION"),
            "title": provenance.title,
            "status": status,
            "failure": failure,
            "start": georeference.start.as_ref().and_then(|start| tables::date_at(start, 0.0)),
            "time": simulation.time(),
            "duration": model.duration,
            "steps": effort.steps,
            "cell_steps": effort.cell_steps,
            "wall_seconds": self.history.wall_seconds,
            "phase_seconds": self.history.phase_seconds,
            "volume": volume(simulation.ledger()),
            "peaks": { "depth": self.survey.depth, "speed": self.survey.speed },
            "flood": {
                "depth_threshold": model.flood_depth,
                "area": self.survey.flooded_area(),
                "initial_area": initial_area,
                "new_area": new_area,
                "hazard_standard": hazard::STANDARD,
                "hazard_areas": Map::from_iter(hazard_areas),
            },
            "time_step": {
                "shortest": effort.shortest_step,
                "mean": simulation.time() / effort.steps as f64,
                "longest": effort.longest_step,
                "limits": Vec::from_iter(simulation.limits().iter().map(limit)),
            },
            "solver": {
                "retried_steps": effort.retried_steps,
                "newton_iterations": effort.newton_iterations,
                "linear_iterations": effort.linear_iterations,
                "wetting_fallbacks": effort.wetting_fallbacks,
                "structure_iterations": effort.structure_iterations,
                "structure_fallbacks": effort.structure_fallbacks,
            },
            "grid": {
                "columns": model.layout.columns,
                "rows": model.layout.rows,
                "origin": model.layout.origin,
                "spacing": model.layout.spacing,
                "cell_size": cells.ground_spacing(),
                "metres_per_map_unit": georeference.unit.metres(),
                "epsg": georeference.epsg,
            },
            "warnings": self.all_warnings(),
            "files": self.files,
            "inputs": Map::from_iter(inputs.map(|(path, sum)| (path.clone(), json!(sum)))),
            "scenario": provenance.scenario,
        });
        format!("{summary:#}\n")
    }

    pub fn closing_lines(&self, folder: &Path) -> String {
        let (simulation, survey) = (self.simulation, &self.survey);
        let (ledger, end) = (simulation.ledger(), duration(simulation.model().duration));
        let reached = duration(simulation.time());
        let opening = match self.ending {
            Ending::Finished => format!("Simulated {end}"),
            Ending::Interrupted => format!("Interrupted after {reached} of {end}"),
            Ending::Failed(_) => format!("Stopped after {reached} of {end}"),
        };
        let mut lines = vec![format!(
            "{opening} in {}, which took {}.",
            count(simulation.effort().steps, "step"),
            duration(self.history.wall_seconds),
        )];
        if let Some(at) = survey.depth.at {
            let flooded = match self.initial_and_new_area() {
                [0.0, new] => format!("Flooded {},", words::area(new)),
                [initial, new] => format!(
                    "Flooded {} besides the {} that began wet,",
                    words::area(new),
                    words::area(initial)
                ),
            };
            lines.push(format!(
                "{flooded} up to {} m deep at {} and up to {} m/s.",
                number(survey.depth.value),
                place(at),
                number(survey.speed.value),
            ));
        }
        let volumes = [
            ledger.initial,
            ledger.inflow(),
            ledger.outflow(),
            ledger.current,
        ];
        let [initial, inflow, outflow, current] = volumes.map(number);
        lines.push(format!(
            "Volume, m³: {initial} at the start, {inflow} in, {outflow} out, {current} at the end \
             (error {}).",
            words::error(ledger.relative_error()),
        ));
        let (tiffs, others): (Vec<_>, Vec<_>) =
            self.files.iter().partition(|name| name.ends_with(".tif"));
        let mut files = Vec::from_iter(others.into_iter().cloned());
        files.extend((!tiffs.is_empty()).then(|| count(tiffs.len() as u64, "GeoTIFF")));
        lines.push(format!(
            "Results in {}: {}.",
            folder.display(),
            words::list(&files)
        ));
        lines.join("\n")
    }
}

fn volume(ledger: &Ledger) -> Value {
    let mut items = Map::new();
    for account in &ledger.accounts {
        let mut name = account.name.clone();
        // A source may be called "rain".
        while items.contains_key(&name) {
            name = format!("{name} ({:?})", account.kind).to_lowercase();
        }
        let (kind, inflow, outflow) = (account.kind, account.inflow, account.outflow);
        items.insert(
            name,
            json!({ "kind": kind, "inflow": inflow, "outflow": outflow }),
        );
    }
    json!({
        "initial": ledger.initial,
        "final": ledger.current,
        "inflow": ledger.inflow(),
        "outflow": ledger.outflow(),
        "relative_error": ledger.relative_error(),
        "items": items,
    })
}

fn limit(tally: &LimitTally) -> Value {
    let places = tally.places.iter();
    json!({
        "limit": tally.limit,
        "meaning": tally.limit.describe(),
        "steps": tally.steps,
        "places": Vec::from_iter(places.map(|(at, steps)| json!({ "at": at, "steps": steps }))),
    })
}
