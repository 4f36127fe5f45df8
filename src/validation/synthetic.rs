//! Invented floods of a realistic size, for the validation suite and the benchmarks.

use std::f64::consts::TAU;

use ndarray::Array2;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::cases::{MM_PER_HOUR, edge, gauge, sample};
use crate::model::{Condition, Edge, Field, InitialWater, Layout, Model, Rain, Series, Source};

/// A meander 120 m wide and 6 m deep in a valley of 4 km by 1 km, whose three-hour flood spills
/// over the plain. The terrain has pixels of `pixel` metres, and a cell `pixels_per_cell` each way.
pub fn river(seed: u64, pixel: f64, pixels_per_cell: usize) -> Model {
    const HALF_WIDTH: f64 = 60.0;
    const BEND: f64 = TAU / 2000.0;
    let layout = Layout::local(
        (4000.0 / pixel) as usize,
        (1000.0 / pixel) as usize,
        [pixel; 2],
    );
    let thalweg = |x: f64| 500.0 - 200.0 * (BEND * x).cos();
    let across = |x: f64, y: f64| {
        (y - thalweg(x)).abs() / (200.0 * BEND * (BEND * x).sin()).hypot(1.0) / HALF_WIDTH
    };
    let plain = |x: f64| 10.0 - 3e-4 * x;
    let valley = sample(&layout, |x, y| {
        plain(x) + 3.0 * (y / 500.0 - 1.0).powi(6) - 6.0 * (1.0 - across(x, y).powi(4)).max(0.0)
    });
    let mut model = Model::new(
        layout,
        (valley + 0.2 * hills(&layout, seed, 1.5)).into(),
        10800.0,
    );
    model.pixels_per_cell = [pixels_per_cell; 2];
    let in_channel = |x, y| across(x, y) < 1.0;
    model.manning = Field::from_fn(&layout, |x, y| if in_channel(x, y) { 0.03 } else { 0.06 });
    model.initial.water = InitialWater::Level(Field::from_fn(&layout, |x, y| {
        if in_channel(x, y) {
            plain(x) - 1.0
        } else {
            f64::NAN
        }
    }));

    let flood = [
        (0.0, 0.0),
        (900.0, 600.0),
        (6000.0, 1600.0),
        (10800.0, 900.0),
    ];
    let spots = ndarray::indices((3, 9)).into_iter();
    let share = Series::new(
        flood
            .map(|(time, flow)| (time, flow / spots.len() as f64))
            .into(),
    );
    model.sources.extend(spots.map(|(i, j)| Source {
        name: format!("inflow {i} {j}"),
        at: [12.5 + 10.0 * i as f64, 257.5 + 10.0 * j as f64],
        discharge: share.clone(),
        ..Source::default()
    }));
    let tail = plain(4000.0 - 0.5 * pixel);
    let stage = Series::new(vec![
        (0.0, tail - 1.0),
        (6600.0, tail + 0.8),
        (10800.0, tail),
    ]);
    model
        .boundaries
        .push(edge(Edge::East, Condition::WaterLevel(stage)));
    model.gauges = [500.0, 1500.0, 2500.0]
        .map(|x| gauge([x + 1.0, thalweg(x) + 1.0]))
        .into();
    model
}

/// An hour of heavy rain, then an hour of runoff, on hills of `side` × `side` cells of 10 m.
pub fn storm(seed: u64, side: usize) -> Model {
    let (layout, middle) = (Layout::local(side, side, [10.0; 2]), 5.0 * side as f64);
    let valley = sample(&layout, |x, y| 100.0 - 0.01 * x + 0.02 * (y - middle).abs());
    let relief = 0.012 * side as f64 * hills(&layout, seed, 2.2);
    let mut model = Model::new(layout, (valley + relief).into(), 7200.0);
    model.manning = Field::Uniform(0.05);
    let rain = vec![(0.0, 0.0), (1800.0, 100.0 * MM_PER_HOUR), (3600.0, 0.0)];
    model.rain = Some(Rain::Uniform(Series::new(rain)));
    model.boundaries.push(edge(Edge::East, Condition::Free));
    model
}

/// Even between −1 and 1, and the same for the same seed and key.
pub(super) fn noise(seed: u64, key: [u64; 3]) -> f64 {
    let hash = xxh3_64_with_seed(key.map(u64::to_le_bytes).as_flattened(), seed);
    hash as f64 / u64::MAX as f64 * 2.0 - 1.0
}

/// Relief of zero mean and unit variance whose Fourier amplitudes fall as `k^−exponent`: octaves
/// of smoothed noise, from half the grid's length down to a pixel.
fn hills(layout: &Layout, seed: u64, exponent: f64) -> Array2<f64> {
    let longest = layout.columns.max(layout.rows) as f64 / 2.0;
    let mut relief = Array2::zeros((layout.rows, layout.columns));
    for octave in 0..=longest.log2() as u64 {
        let length = longest / f64::from(1 << octave);
        let height = length.powf(exponent - 1.0);
        let knots = |pixel: usize, axis| {
            // Each octave is shifted, so that their knots form no lines.
            let at = pixel as f64 / length + 1.0 + noise(!seed, [octave, axis, 0]);
            let weight = at.fract().powi(2) * (3.0 - 2.0 * at.fract());
            [(at as u64, 1.0 - weight), (at as u64 + 1, weight)]
        };
        for ((row, column), value) in relief.indexed_iter_mut() {
            for (i, along) in knots(column, 0) {
                for (j, across) in knots(row, 1) {
                    *value += height * along * across * noise(seed, [octave, i, j]);
                }
            }
        }
    }
    let (mean, deviation) = (relief.sum() / relief.len() as f64, relief.std(0.0));
    (relief - mean) / deviation
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hills_follow_their_seed_and_smooth_with_their_exponent() {
        let layout = Layout::local(64, 48, [1.0; 2]);
        assert_eq!(hills(&layout, 1, 1.5), hills(&layout, 1, 1.5));
        assert_ne!(hills(&layout, 1, 1.5), hills(&layout, 2, 1.5));
        let roughness = |exponent| {
            hills(&layout, 1, exponent)
                .diff(1, ndarray::Axis(1))
                .std(0.0)
        };
        assert!(roughness(2.2) < 0.7 * roughness(1.5));
    }
}
