//! Shapes that the terrains are built from.

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Rises smoothly from 0 at `from` to 1 at `to`.
pub fn ramp(value: f64, from: f64, to: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

/// Smooth noise between −1 and 1, with bumps about `length` metres across.
pub fn bumps(seed: u64, x: f64, y: f64, length: f64) -> f64 {
    // Each seed turns the lattice, so that sums of these show no lines.
    let (sin, cos) = (seed as f64).sin_cos();
    let knots = |at: f64| {
        let weight = ramp(at - at.floor(), 0.0, 1.0);
        let knot = at.floor() as i64;
        [(knot, 1.0 - weight), (knot + 1, weight)]
    };
    let mut sum = 0.0;
    for (i, along) in knots((cos * x + sin * y) / length) {
        for (j, across) in knots((cos * y - sin * x) / length) {
            let hash = xxh3_64_with_seed([i, j].map(i64::to_le_bytes).as_flattened(), seed);
            sum += along * across * (2.0 * hash as f64 / u64::MAX as f64 - 1.0);
        }
    }
    sum
}

/// Rounded ridges between sharp gullies, from 0 to about 1.
pub fn hills(seed: u64, x: f64, y: f64, length: f64) -> f64 {
    let octave = |n: u64| {
        let scale = 0.5_f64.powi(n as i32);
        scale.powf(1.3) * bumps(seed + n, x, y, length * scale).hypot(0.08)
    };
    (0..4).map(octave).sum()
}

/// From a place to the nearest of a line's closely spaced points, m.
pub fn distance(line: &[[f64; 2]], x: f64, y: f64) -> f64 {
    let squares = line.iter().map(|[a, b]| (a - x).powi(2) + (b - y).powi(2));
    squares.fold(f64::INFINITY, f64::min).sqrt()
}
