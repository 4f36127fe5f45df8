//! A river stands a little above a levee that is part of the terrain.

use super::{Draw, late, turned};
use crate::model::{Condition, Edge, Field, GRAVITY, InitialWater, Layout, Model, Series};
use crate::validation::bench::Bench;
use crate::validation::cases::edge;
use crate::validation::exact::root;
use crate::validation::{Result, plot};

const MANNING: f64 = 0.02;
/// Of the model, m.
const BREADTH: f64 = 64.0;

pub(in crate::validation::cases) fn levee(bench: &mut Bench, draw: &mut Draw) -> Result<[f64; 1]> {
    let (pixel, pixels_per_cell) = draw.one_of(&[(1.0, 1), (2.0, 1), (4.0, 1), (2.0, 4), (2.0, 8)]);
    let (height, side, head) = (
        draw.between(2.0..5.0),
        draw.between(1.5..4.0),
        draw.between(0.15..0.6),
    );
    let (crest, degrees) = (
        draw.between(1.5..3.0) * f64::max(pixel, 2.0),
        draw.between(0.0..40.0),
    );
    let layout = Layout::local(
        (192.0 / pixel) as usize,
        (BREADTH / pixel) as usize,
        [pixel; 2],
    );
    let across = |x: f64, y: f64| turned(x - 96.0, y - 0.5 * BREADTH, degrees.to_radians())[0];
    let bed = |x, y| (height - (across(x, y).abs() - 0.5 * crest) / side).clamp(0.0, height);
    let river = |x, y| {
        if across(x, y) < -0.5 * crest {
            height + head
        } else {
            f64::NAN
        }
    };

    let mut model = Model::new(layout, Field::from_fn(&layout, bed), 600.0);
    (model.pixels_per_cell, model.manning) = ([pixels_per_cell; 2], Field::Uniform(MANNING));
    model.initial.water = InitialWater::Level(Field::from_fn(&layout, river));
    model.boundaries = vec![
        edge(
            Edge::West,
            Condition::WaterLevel(Series::constant(height + head)),
        ),
        edge(Edge::East, Condition::Free),
    ];
    let outflow = bench.run(&model)?.discharge(1);
    let exact =
        root(1e-3, 2.0, |flow| head_for(flow, crest) - head) * BREADTH / degrees.to_radians().cos();
    let chart = plot::history("Inflow at the outlet (m³/s)", "computed", &outflow)
        .line("weir law", [[0.0, -exact], [600.0, -exact]]);
    let cell = pixel * pixels_per_cell as f64;
    bench.plot(chart.figure(&format!(
        "{head:.2} m over a crest {crest:.1} m wide at {degrees:.0}°, on {cell} m cells"
    )));
    let end = late(&outflow);
    Ok([(end.mean(end.points()[0].0, model.duration) / -exact - 1.0).abs()])
}

/// The head that drives a `flow`, m²/s, over a `crest` so wide: critical at its far edge, with the
/// friction on the way added.
fn head_for(flow: f64, crest: f64) -> f64 {
    const PIECES: u32 = 200;
    let critical = (flow * flow / GRAVITY).cbrt();
    let mut energy = 1.5 * critical * (1.0 + 1e-12);
    for _ in 0..PIECES {
        let depth = root(critical, energy, |depth| {
            depth + (flow / depth).powi(2) / (2.0 * GRAVITY) - energy
        });
        energy += (MANNING * flow).powi(2) / depth.powf(10.0 / 3.0) * crest / f64::from(PIECES);
    }
    energy
}
