//! A steady river over a gently wavy bed, against the backwater equation.

use std::f64::consts::TAU;

use ndarray::s;

use super::{Draw, late};
use crate::model::{Condition, Edge, Field, GRAVITY, InitialWater, Layout, Model, Series};
use crate::validation::bench::Bench;
use crate::validation::cases::{edge, gauge, inflow, sample};
use crate::validation::score::mean;
use crate::validation::{Result, plot};

const LENGTH: f64 = 2400.0;
const SLOPE: f64 = 4e-4;

pub(in crate::validation::cases) fn riffles(
    bench: &mut Bench,
    draw: &mut Draw,
) -> Result<[f64; 3]> {
    let (pixel, pixels_per_cell) = draw.one_of(&[(4.0, 1), (8.0, 1), (4.0, 2), (2.0, 4)]);
    let cell = pixel * pixels_per_cell as f64;
    let (spacing, depth) = (draw.between(8.0..16.0) * cell, draw.between(1.5..3.0));
    let height = (draw.between(0.15..0.4) * depth).min(0.012 * spacing);
    let (manning, wave) = (draw.between(0.022..0.035), TAU / spacing);
    let flow = depth.powf(5.0 / 3.0) * SLOPE.sqrt() / manning;
    let rise = |x: f64, depth: f64| {
        let fall = SLOPE - 0.5 * height * wave * (wave * (x - LENGTH)).cos();
        (fall - (manning * flow).powi(2) / depth.powf(10.0 / 3.0))
            / (1.0 - flow * flow / (GRAVITY * depth.powi(3)))
    };
    let profile = backwater(depth, rise);
    let layout = Layout::local((LENGTH / pixel) as usize, 4 * pixels_per_cell, [pixel; 2]);
    let bed = |x: f64, _| SLOPE * (LENGTH - x) + 0.5 * height * (wave * (x - LENGTH)).sin();
    let exact = sample(&layout, |x, _| profile.at(x));

    let mut model = Model::new(layout, Field::from_fn(&layout, bed), 21_600.0);
    (model.pixels_per_cell, model.manning) = ([pixels_per_cell; 2], Field::Uniform(manning));
    model.initial.water = InitialWater::Depth(exact.clone().into());
    model.boundaries = vec![
        edge(Edge::West, inflow(Series::constant(flow * 4.0 * cell))),
        edge(Edge::East, Condition::WaterLevel(Series::constant(depth))),
    ];
    model.gauges.push(gauge([1201.0, 1.5 * pixel]));
    let run = bench.run(&model)?;
    model.step = Some(cell * depth / flow);
    let short = bench.run(&model)?;

    let chart = plot::profile(&layout, "Depth (m)", [&run.fields.depth, &exact]);
    bench.plot(chart.figure(&format!("Riffles {spacing:.0} m apart, on {cell} m cells")));
    let errors = &run.fields.depth - &exact;
    let scored = errors.slice(s![.., (200.0 / pixel) as usize..(800.0 / pixel) as usize]);
    let (lowest, highest) = late(&run.level(0)).range();
    let by_step = (run.final_levels()[0] - short.final_levels()[0]).abs();
    Ok([
        mean(scored.iter().copied()).abs() / depth,
        highest - lowest,
        by_step,
    ])
}

/// The depth along x, from that at the outlet and its `rise` at a place and depth, by the midpoint rule.
fn backwater(mut depth: f64, rise: impl Fn(f64, f64) -> f64) -> Series {
    const PIECE: f64 = 0.1;
    let mut points = Vec::new();
    for piece in (0..=(LENGTH / PIECE).round() as u32).rev() {
        let x = f64::from(piece) * PIECE;
        points.push((x, depth));
        depth -= PIECE * rise(x - 0.5 * PIECE, depth - 0.5 * PIECE * rise(x, depth));
    }
    points.reverse();
    Series::new(points)
}
