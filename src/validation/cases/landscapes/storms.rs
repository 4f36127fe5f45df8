//! Equal storms, days or weeks apart, on soil that takes water at a constant rate, run off equally.

use super::Draw;
use crate::model::{Condition, Edge, Field, Infiltration, Layout, Model, Rain, Series};
use crate::validation::bench::{Bench, Run};
use crate::validation::cases::{MM_PER_HOUR, edge};
use crate::validation::{Result, plot};

const DAY: f64 = 86_400.0;

pub(in crate::validation::cases) fn storms(bench: &mut Bench, draw: &mut Draw) -> Result<[f64; 1]> {
    let (layout, fall) = (Layout::local(40, 20, [10.0; 2]), draw.between(0.005..0.03));
    let (rate, length) = (
        draw.between(20.0..60.0),
        draw.one_of(&[900.0, 3600.0, 7200.0]),
    );
    let (ramp, mut starts) = (draw.one_of(&[0.0, 0.5]) * length, vec![600.0]);
    for last in 0..3 {
        starts.push(starts[last] + draw.between(1.0..30.0) * DAY);
    }
    let rain = |starts: &[f64]| {
        let shape = [
            (0.0, 0.0),
            (ramp, rate),
            (length - ramp, rate),
            (length, 0.0),
        ];
        let pulse = |start: &f64| shape.map(|(time, rate)| (start + time, rate * MM_PER_HOUR));
        Some(Rain::Uniform(Series::new(
            starts.iter().flat_map(pulse).collect(),
        )))
    };
    let bed = Field::from_fn(&layout, |x, y| 10.0 - fall * x + 0.02 * (y - 100.0).abs());
    let mut model = Model::new(layout, bed, starts[3] + 0.5 * DAY);
    (model.manning, model.rain) = (Field::Uniform(0.04), rain(&starts));
    let soil = Field::Uniform(draw.between(3.0..12.0) * MM_PER_HOUR);
    model.infiltration = Some(Infiltration::Constant { rate: soil });
    model.boundaries.push(edge(Edge::East, Condition::Free));

    let all = bench.run(&model)?;
    (model.rain, model.duration, model.step) = (rain(&starts[..1]), 0.5 * DAY, Some(10.0));
    let first = bench.run(&model)?;
    let chart = plot::history("Inflow at the outlet (m³/s)", "", &all.discharge(0));
    bench.plot(chart.figure(&format!("Four storms of {rate:.0} mm/h")));
    let runoff = |run: &Run| run.simulation.ledger().accounts[0].outflow;
    Ok([(runoff(&all) / runoff(&first) / 4.0 - 1.0).abs()])
}
