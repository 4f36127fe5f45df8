//! Uniform flow in a parabolic channel that crosses the grid at an angle.

use super::{edge, gauge, inflow};
use crate::model::{Condition, Edge, Field, InitialWater, Layout, Model, Series};
use crate::output::page::Chart;
use crate::validation::Result;
use crate::validation::bench::Bench;
use crate::validation::exact::integral;
use crate::validation::score::{largest, mean};

const LENGTH: f64 = 960.0;
/// Where the channel's axis meets the west edge.
const ENTRY: f64 = 64.0;
const SLOPE: f64 = 1e-3;
const MANNING: f64 = 0.03;
/// On the axis.
const DEPTH: f64 = 2.0;
/// The x of the gauges that are scored, clear of both ends.
const SCORED: std::ops::RangeInclusive<f64> = 300.0..=500.0;

/// Degrees. The case at 30° stands apart, since it is in the quick set.
pub(super) const ANGLES: [f64; 5] = [0.0, 10.0, 20.0, 37.0, 45.0];

pub(super) struct Channel {
    half_width: f64,
    pixel: f64,
    pixels_per_cell: usize,
}

pub(super) const FLAT: Channel = Channel {
    half_width: 24.0,
    pixel: 4.0,
    pixels_per_cell: 1,
};
pub(super) const SUBGRID: Channel = Channel {
    pixel: 1.0,
    pixels_per_cell: 16,
    ..FLAT
};
pub(super) const NARROW: Channel = Channel {
    half_width: 5.0,
    ..SUBGRID
};

impl Channel {
    pub fn check(&self, bench: &mut Bench, angles: &[f64]) -> Result {
        let (mut chart, mut errors) = (Chart::new("x (m)", "Level error / depth"), Vec::new());
        for degrees in angles {
            let model = self.model(degrees.to_radians());
            let levels = bench.run(&model)?.final_levels();
            let profile = Vec::from_iter(model.gauges.iter().zip(levels).map(|(gauge, level)| {
                let x = gauge.at[0];
                [x, (level - surface(x / degrees.to_radians().cos())) / DEPTH]
            }));
            let scored = profile.iter().filter(|[x, _]| SCORED.contains(x));
            errors.push(mean(scored.map(|[_, error]| *error)).abs());
            chart = chart.line(&format!("{degrees}°"), profile);
        }
        bench.report("level error / depth", largest(errors));
        bench.plot(
            chart
                .including_zero()
                .figure("Computed less exact, along the axis"),
        );
        Ok(())
    }

    fn model(&self, angle: f64) -> Model {
        let breadth = ((LENGTH * angle.tan() + 2.0 * ENTRY) / 32.0 + 1.0).floor() * 32.0;
        let [columns, rows] = [LENGTH, breadth].map(|side| (side / self.pixel) as usize);
        let layout = Layout::local(columns, rows, [self.pixel; 2]);
        let (sin, cos) = angle.sin_cos();
        let level = |x: f64, y: f64| surface(x * cos + (y - ENTRY) * sin);
        let depth = |across: f64| DEPTH * (1.0 - (across / self.half_width).powi(2));
        let bed = |x, y| level(x, y) - depth((y - ENTRY) * cos - x * sin).max(-3.0);
        let mut model = Model::new(layout, Field::from_fn(&layout, bed), 7200.0);
        model.pixels_per_cell = [self.pixels_per_cell; 2];
        model.manning = Field::Uniform(MANNING);
        model.initial.water = InitialWater::Level(Field::from_fn(&layout, level));
        let manning_flow = |across| depth(across).powf(5.0 / 3.0) * SLOPE.sqrt() / MANNING;
        let discharge = integral(-self.half_width, self.half_width, manning_flow);
        model.boundaries = vec![
            edge(Edge::West, inflow(Series::constant(discharge))),
            edge(Edge::East, Condition::NormalDepth { slope: SLOPE }),
        ];
        let places = (1..48).map(|k| 20.0 * f64::from(k));
        model.gauges = places
            .map(|x| gauge([x, ENTRY + x * angle.tan()]))
            .collect();
        model
    }
}

fn surface(along: f64) -> f64 {
    20.0 - SLOPE * along
}
