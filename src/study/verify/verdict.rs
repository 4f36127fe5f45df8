//! Whether the step and the cells are fine enough, and what to do if they are not.

use serde_json::{Value, json};

use super::error_map::{ErrorMap, Histogram};
use super::refinement::Runs;
use crate::output::words::{self, count, round_down};
use crate::scenario::{Pixels, Scenario, rounded};

/// Unless the user says otherwise, a level may be out by this much, m, or in shallow water by this
/// share of the median depth.
const USUAL_TOLERANCE: f64 = 0.05;
const TOLERATED_SHARE: f64 = 0.05;
/// A map is judged on this share of the flooded ground. Its edges and a few odd cells never settle.
pub(super) const JUDGED_SHARE: f64 = 0.9;
const MOST_LINES: usize = 10;

pub(super) struct GaugeErrors<'a> {
    pub name: &'a str,
    pub peaks: Runs<f64>,
    pub is_dry: bool,
    pub step: f64,
    pub grid: f64,
}

pub(super) struct Verdict<'a> {
    pub scenario: &'a Scenario,
    pub map: &'a ErrorMap<'a>,
    pub gauges: Vec<GaugeErrors<'a>>,
    /// m.
    pub tolerance: f64,
    /// The worst of the gauges and of the judged share of the map, m.
    pub step_error: f64,
    pub grid_error: f64,
}

impl<'a> Verdict<'a> {
    pub fn new(scenario: &'a Scenario, map: &'a ErrorMap<'a>, tolerance: Option<f64>) -> Self {
        let gauges = scenario.model().gauges.iter().enumerate();
        let gauges = Vec::from_iter(gauges.map(|(index, gauge)| {
            let peaks = map.runs.map(|run| run.readings.peak_level(index));
            let wet = map.runs.map(|run| run.readings.got_wet(index));
            let is_dry = !(wet.given || wet.half_step || wet.quarter_step || wet.other_cells);
            // A dry gauge reads its ground, which is no answer of the flow's.
            let [step, grid] = [peaks.step_error(), peaks.grid_error(&map.cells)]
                .map(|error| if is_dry { 0.0 } else { error });
            GaugeErrors {
                name: &gauge.name,
                peaks,
                is_dry,
                step,
                grid,
            }
        }));
        let worst = |errors: &Histogram, at_gauge: fn(&GaugeErrors) -> f64| {
            (gauges.iter().map(at_gauge)).fold(errors.quantile(JUDGED_SHARE), f64::max)
        };
        let usual = match TOLERATED_SHARE * map.depths.quantile(0.5) {
            share if share > 0.0 && share < USUAL_TOLERANCE => round_down(share),
            _ => USUAL_TOLERANCE,
        };
        Self {
            scenario,
            map,
            tolerance: tolerance.unwrap_or(usual),
            step_error: worst(&map.step_errors, |gauge| gauge.step),
            grid_error: worst(&map.grid_errors, |gauge| gauge.grid),
            gauges,
        }
    }

    pub fn steps(&self) -> usize {
        self.map.runs.given.readings.schedule.len()
    }

    /// A fixed step that would do, s, if the given ones do not. It takes the error to be of first
    /// order, which errs on the short side.
    fn better_step(&self) -> Option<f64> {
        let mean = self.scenario.model().duration / self.steps() as f64;
        let share = self.tolerance / self.step_error;
        (share < 1.0).then(|| round_down(mean * share.min(0.5)))
    }

    /// The verdict on the step, and that on the cells.
    pub fn advice(&self) -> [String; 2] {
        let step = match self.better_step() {
            Some(step) => format!("Shorten the step: set time.step = {step}, and verify again."),
            None => "The step is short enough.".to_owned(),
        };
        let size = match self.map.cells.size.map(rounded) {
            [x, y] if x == y => x.to_string(),
            [x, y] => format!("[{x}, {y}]"),
        };
        let cells = match self.scenario.model().pixels_per_cell != [1, 1] {
            _ if self.grid_error <= self.tolerance => "The cells are small enough.".to_owned(),
            true => format!("Refine the cells: set grid.cell_size = {size}, and verify again."),
            false => "Refine the cells. They are the terrain's pixels already, so that needs a \
                      finer terrain."
                .to_owned(),
        };
        [step, cells]
    }

    pub fn doubts(&self) -> Vec<String> {
        let is_dry = self.map.areas.given == 0.0;
        let doubt = "Nothing was flooded, so there is nothing to verify. Check the inflows.";
        Vec::from_iter(is_dry.then(|| doubt.to_owned()))
    }

    pub fn lines(&self) -> Vec<String> {
        let unit = self.scenario.settings.units.height();
        let errors = |step, grid| {
            let [step, grid] = [step, grid].map(|error| unit.decimals(error));
            format!(
                "{step} {0} from the step, {grid} {0} from the cells",
                unit.symbol
            )
        };
        let mut lines = Vec::from_iter(self.gauges.iter().take(MOST_LINES).map(|gauge| {
            let (name, peak) = (gauge.name, unit.decimals(gauge.peaks.given));
            match gauge.is_dry {
                true => format!("{name}: dry in every run"),
                false => format!(
                    "{name}: peak level {peak} {}; {}",
                    unit.symbol,
                    errors(gauge.step, gauge.grid)
                ),
            }
        }));
        if self.gauges.len() > MOST_LINES {
            let more = count((self.gauges.len() - MOST_LINES) as u64, "more gauge");
            lines.push(format!("The report has {more}."));
        }
        let [step, grid] = [&self.map.step_errors, &self.map.grid_errors];
        lines.push(format!(
            "On {}% of the flooded ground: at most {}.",
            words::number(100.0 * JUDGED_SHARE),
            errors(step.quantile(JUDGED_SHARE), grid.quantile(JUDGED_SHARE)),
        ));
        lines.push(format!("For a tolerance of {}:", unit.text(self.tolerance)));
        lines.extend(self.advice().map(|advice| format!("  {advice}")));
        lines
    }

    pub fn json(&self) -> Value {
        let gauges = self.gauges.iter().map(|gauge| {
            let errors = json!({
                "peak_level": gauge.peaks.given,
                "step_error": gauge.step,
                "grid_error": gauge.grid,
                "dry": gauge.is_dry,
                "peak_levels": each_run(&gauge.peaks),
            });
            (gauge.name, errors)
        });
        let spread = |errors: &Histogram| {
            let [median, judged, largest] = [0.5, JUDGED_SHARE, 1.0].map(|at| errors.quantile(at));
            json!({ "median": median, "percentile_90": judged, "largest": largest })
        };
        let model = self.scenario.model();
        json!({
            "tolerance": self.tolerance,
            "refine_step": self.step_error > self.tolerance,
            "refine_grid": self.grid_error > self.tolerance,
            "advice": self.advice(),
            "gauges": Value::from_iter(gauges),
            "map": {
                "step_error": spread(&self.map.step_errors),
                "grid_error": spread(&self.map.grid_errors),
            },
            "flooded_areas": each_run(&self.map.areas),
            "steps": self.steps(),
            "cell_size": model.layout.coarsened(model.pixels_per_cell).ground_spacing(),
            "other_cell_size": self.map.cells.size,
            "merged_pixels": self.map.cells.pixels == Pixels::Merged,
            "warnings": ([&self.doubts()[..], self.scenario.warnings()].concat()),
        })
    }
}

fn each_run(values: &Runs<f64>) -> Value {
    json!({
        "given": values.given,
        "half_step": values.half_step,
        "quarter_step": values.quarter_step,
        "other_cells": values.other_cells,
    })
}
