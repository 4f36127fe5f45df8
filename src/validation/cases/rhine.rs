//! Low water on the Rhine, against its measured profile.

use super::edge;
use crate::model::{Condition, Edge, Field, Model, Series, Source};
use crate::output::page::Chart;
use crate::validation::bench::Bench;
use crate::validation::data::Data;
use crate::validation::score::{differences, mean, root_mean_square};
use crate::validation::{Result, plot};

const DISCHARGE: f64 = 1061.0;
/// What the roughness height of the TELEMAC case comes to.
const MANNING: f64 = 0.023;

struct Rhine {
    model: Model,
    /// Of each gauge: the river kilometre, and the measured level.
    profile: Vec<[f64; 2]>,
}

impl Rhine {
    fn read(data: &Data) -> Result<Self> {
        let mut model = data.basin("bed.asc", Some("initial_depth.asc"), MANNING, 43200.0)?;
        model.boundaries.push(edge(
            Edge::West,
            Condition::WaterLevel(Series::constant(11.82)),
        ));
        // The inlet lies inside the raster, so it is a row of sources, shared out by conveyance.
        let (layout, spots) = (model.layout, data.sheet("inflow_cells.csv")?.places()?);
        let start = data
            .field("initial_depth.asc", "bed.asc")?
            .read_rows(&layout, 0..layout.rows)?;
        let conveyance = |at| {
            layout.locate(at).map_or(0.0, |(column, row)| {
                start[[row, column]].max(0.0).powf(5.0 / 3.0)
            })
        };
        let total = spots
            .iter()
            .map(|&at| conveyance(at))
            .sum::<f64>()
            .max(f64::MIN_POSITIVE);
        model.sources.extend(spots.iter().map(|&at| Source {
            name: "inflow".to_owned(),
            at,
            discharge: Series::new(vec![
                (0.0, 0.0),
                (1800.0, DISCHARGE * conveyance(at) / total),
            ]),
            ..Source::default()
        }));
        // The sources disturb the first kilometre, and the last section is the boundary itself.
        let mut profile = data.sheet("measured_water_level.csv")?;
        let (chainage, levels) = (
            profile.lengths("rhine_km")?,
            profile.lengths("water_level_m")?,
        );
        let scored = 10..levels.len().saturating_sub(1);
        let levels = levels
            .get(scored.clone())
            .ok_or("measured_water_level.csv has too few sections")?;
        model.gauges = profile.gauges("rhine_km")?[scored.clone()].to_vec();
        let profile = chainage[scored].iter().zip(levels);
        Ok(Self {
            model,
            profile: profile.map(|(at, &level)| [at / 1e3, level]).collect(),
        })
    }

    fn errors(&self, levels: &[f64]) -> Vec<f64> {
        let measured = Vec::from_iter(self.profile.iter().map(|point| point[1]));
        differences(levels, &measured).collect()
    }

    fn chart(&self, levels: &[f64]) -> Chart {
        let computed = self
            .profile
            .iter()
            .zip(levels)
            .map(|(point, &level)| [point[0], level]);
        Chart::new("Rhine kilometre", "Level (m)")
            .line("computed", computed)
            .dots("measured", self.profile.clone())
    }
}

pub(super) fn uncalibrated(bench: &mut Bench) -> Result {
    let rhine = Rhine::read(&bench.data()?)?;
    let run = bench.run(&rhine.model)?;
    let (levels, outflow) = (run.final_levels(), run.discharge(0));
    bench.report("level RMSE, m", root_mean_square(rhine.errors(&levels)));
    bench.report(
        "outflow, relative error",
        (outflow.at(rhine.model.duration) / DISCHARGE + 1.0).abs(),
    );
    bench.plot(rhine.chart(&levels).figure("The water's profile"));
    bench.plot(plot::history("Discharge (m³/s)", "", &outflow).figure("Inflow at the outlet"));
    Ok(())
}

/// Two runs give the n at which the mean error is zero, and a third is scored.
pub(super) fn fitted(bench: &mut Bench) -> Result {
    let rhine = Rhine::read(&bench.data()?)?;
    for (pixels, measure) in [(1, "level RMSE, m"), (4, "level RMSE on 40 m cells, m")] {
        let mut levels_at = |manning: f64| {
            let model = Model {
                manning: Field::Uniform(manning),
                pixels_per_cell: [pixels; 2],
                // The flow is steady after three hours.
                duration: 14_400.0,
                ..rhine.model.clone()
            };
            bench.run(&model).map(|run| run.final_levels())
        };
        let tries = [MANNING, 1.2 * MANNING];
        let low = mean(rhine.errors(&levels_at(tries[0])?));
        let high = mean(rhine.errors(&levels_at(tries[1])?));
        let manning = tries[0] + (tries[1] - tries[0]) * low / (low - high);
        let levels = levels_at(manning)?;
        bench.report(measure, root_mean_square(rhine.errors(&levels)));
        bench.plot(rhine.chart(&levels).figure(&format!(
            "On {} m cells, with n = {manning:.4}",
            10 * pixels
        )));
    }
    Ok(())
}
