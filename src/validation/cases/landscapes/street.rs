//! Uniform flow between upright, smooth walls that cross the grid at any angle.

use super::{Draw, turned};
use crate::model::{Condition, Edge, Field, InitialWater, Layout, Model, Series};
use crate::validation::bench::Bench;
use crate::validation::cases::{edge, inflow, sample};
use crate::validation::score::mean;
use crate::validation::{Result, plot};

const MANNING: f64 = 0.02;

pub(in crate::validation::cases) fn street(bench: &mut Bench, draw: &mut Draw) -> Result<[f64; 1]> {
    let (degrees, half_width, depth) = (
        draw.between(2.0..43.0),
        draw.between(6.0..14.0),
        draw.between(0.4..1.2),
    );
    let (slope, pixels_per_cell) = (draw.between(1e-3..3e-3), draw.one_of(&[1, 1, 2, 4]));
    let (angle, wall) = (degrees.to_radians(), draw.one_of(&[f64::NAN, 30.0]));
    let layout = Layout::local(240, (240.0 * angle.tan() + 24.0) as usize, [2.0; 2]);
    let is_street = |x: f64, y: f64| turned(x, y - 24.0, angle)[1].abs() < half_width;
    let bed = |x: f64, y: f64| match is_street(x, y) {
        true => 20.0 - slope * turned(x, y - 24.0, angle)[0],
        false => wall,
    };
    let mut model = Model::new(layout, Field::from_fn(&layout, bed), 1800.0);
    (model.pixels_per_cell, model.manning) = ([pixels_per_cell; 2], Field::Uniform(MANNING));
    model.initial.water = InitialWater::Depth(Field::from_fn(&layout, |x, y| {
        depth * f64::from(is_street(x, y))
    }));
    let discharge = 2.0 * half_width * depth.powf(5.0 / 3.0) * slope.sqrt() / MANNING;
    model.boundaries = vec![
        edge(Edge::West, inflow(Series::constant(discharge))),
        edge(Edge::East, Condition::NormalDepth { slope }),
    ];
    let fields = bench.run(&model)?.fields;
    let title = format!(
        "{depth:.2} m deep at {degrees:.0}°, on {} m cells",
        2 * pixels_per_cell
    );
    bench.plot(plot::depth_map(
        &title,
        &layout,
        &fields.bed,
        &fields.depth,
    )?);
    let scored = sample(&layout, |x, y| {
        f64::from(is_street(x, y) && (120.0..280.0).contains(&x))
    });
    let found = fields
        .depth
        .iter()
        .zip(&scored)
        .filter(|pair| *pair.1 > 0.0);
    Ok([(mean(found.map(|pair| *pair.0)) / depth - 1.0).abs()])
}
