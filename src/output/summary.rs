//! How a run went: as `summary.json` for scripts, and as a few lines for the terminal.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::grids::Description;
use super::history::History;
use super::inundation::Inundation;
use super::units::Dimension;
use super::words::{self, count, duration, place};
use super::{FORMAT_VERSION, Settings, hazard, tables};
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
    pub settings: &'a Settings,
    pub ending: &'a Ending,
    pub history: History,
    pub inundation: Inundation,
    /// About the run; those about its inputs are in the description.
    pub warnings: Vec<String>,
    pub files: &'a [String],
}

impl Summary<'_> {
    pub fn all_warnings(&self) -> Vec<String> {
        [&self.description.provenance.warnings[..], &self.warnings].concat()
    }

    /// Of the flooded area, m²: what was under water at time zero, and what was dry then.
    fn initial_and_new_area(&self) -> [f64; 2] {
        self.split(self.inundation.flooded_pixels(), self.history.wet_at_start)
    }

    /// Likewise, without the thin sheet that rain lays on all the ground.
    pub fn headline_areas(&self) -> [f64; 2] {
        let initial = self
            .history
            .deep_at_start
            .unwrap_or(self.history.wet_at_start);
        self.split(self.inundation.headline_pixels, initial)
    }

    fn split(&self, flooded: u64, initial: u64) -> [f64; 2] {
        let [dx, dy] = self.description.layout.ground_spacing();
        let initial = initial.min(flooded);
        [initial, flooded - initial].map(|pixels| pixels as f64 * dx * dy)
    }

    /// The files that a reader opens, without the styles beside them.
    pub fn results(&self) -> impl Iterator<Item = &String> {
        self.files.iter().filter(|name| !name.ends_with(".qml"))
    }

    pub fn leaves_out_sheet(&self) -> bool {
        self.inundation.headline_depth > self.description.flood_depth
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
        let (inputs, gauges) = (provenance.inputs.iter(), model.gauges.iter());
        let areas = self.inundation.areas();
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
            "peaks": { "depth": self.inundation.depth, "speed": self.inundation.speed },
            "flood": {
                "depth_threshold": model.flood_depth,
                "area": self.inundation.flooded_area(),
                "initial_area": initial_area,
                "new_area": new_area,
                "headline_depth": self.inundation.headline_depth,
                "headline_area": self.headline_areas()[1],
                "hazard_standard": hazard::STANDARD,
                "hazard_areas": Map::from_iter(hazard_areas),
            },
            "time_step": {
                "shortest": effort.shortest_step,
                "mean": simulation.time() / effort.steps as f64,
                "longest": effort.longest_step,
                "limits": Vec::from_iter(simulation.limits().iter().map(limit)),
            },
            "closures": model.closures(),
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
            "gauges": Map::from_iter(gauges.map(|gauge| (gauge.name.clone(), json!(gauge.at)))),
            "structures": structures(simulation),
            "units": self.settings.units,
            "warnings": self.all_warnings(),
            "files": self.files,
            "inputs": Map::from_iter(inputs.map(|(path, sum)| (path.clone(), json!(sum)))),
            "scenario": provenance.scenario,
        });
        format!("{summary:#}\n")
    }

    pub fn closing_lines(&self, folder: &Path) -> String {
        let (simulation, inundation) = (self.simulation, &self.inundation);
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
        let units = self.settings.units;
        if let Some(at) = inundation.depth.at {
            let [initial, new] = self.headline_areas();
            let mut flooded = format!("Flooded {}", units.area(new));
            if self.leaves_out_sheet() {
                flooded += &format!(
                    " by {} or more",
                    units.height().text(inundation.headline_depth)
                );
            }
            if initial > 0.0 {
                flooded += &format!(" besides the {} that began wet", units.area(initial));
            }
            lines.push(format!(
                "{flooded}, up to {} deep at {} and up to {}.",
                units.height().text(inundation.depth.value),
                place(at),
                units.speed().text(inundation.speed.value),
            ));
        }
        let volumes = [
            ledger.initial,
            ledger.inflow(),
            ledger.outflow(),
            ledger.current,
        ];
        let unit = units.of(Dimension::Volume);
        let [initial, inflow, outflow, current] = volumes.map(|volume| unit.number(volume));
        lines.push(format!(
            "Volume, {}: {initial} at the start, {inflow} in, {outflow} out, {current} at the end \
             (error {}).",
            unit.symbol,
            words::error(ledger.relative_error()),
        ));
        let (tiffs, others): (Vec<_>, Vec<_>) =
            self.results().partition(|name| name.ends_with(".tif"));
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

fn structures(simulation: &Simulation) -> Value {
    let all = (simulation.model().structures.iter()).zip(simulation.performances());
    let entries = all.map(|(structure, performance)| {
        let mut entry = json!(performance);
        entry["type"] = structure.kind.name().into();
        (structure.name.clone(), entry)
    });
    Map::from_iter(entries).into()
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
