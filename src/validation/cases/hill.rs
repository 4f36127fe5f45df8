//! Martin and Gorelick's (2005) Gaussian hill, carried round by a rigid rotation.

use ndarray::Array2;

use super::cylinder::TRACERS;
use super::sample;
use crate::advection::Current;
use crate::model::{Layout, Point};
use crate::output::page::Chart;
use crate::validation::Result;
use crate::validation::bench::Bench;
use crate::validation::score::{differences, largest, relative_l1};

/// The lengths, s, and counts of Table III's steps. The crest moves at one cell a second.
#[rustfmt::skip]
const STEPS: [(f64, usize); 7] =
    [(0.5, 180), (1.0, 90), (2.0, 45), (4.0, 23), (6.0, 15), (8.0, 12), (10.0, 9)];
/// The radius of the crest's path, m.
const ORBIT: f64 = 18.0;
const DEVIATION: f64 = 2.0;
const SIDE: usize = 101;

fn layout() -> Layout {
    Layout {
        origin: [-0.5 * SIDE as f64; 2],
        ..Layout::local(SIDE, SIDE, [1.0; 2])
    }
}

fn departure([x, y]: Point, time: f64) -> Point {
    let (sin, cos) = (time / ORBIT).sin_cos();
    [x * cos + y * sin, y * cos - x * sin]
}

fn hill(time: f64) -> Array2<f64> {
    sample(&layout(), |x, y| {
        let [x, y] = departure([x, y], time);
        (1.0 - 0.5 * (x.hypot(y - ORBIT) / DEVIATION).powi(2)).exp()
    })
}

/// What a faultless tracer would leave: bicubic Lagrange interpolation at the exact departure
/// points, in double precision and with none of the simulator's code.
fn carried_on_exact_paths(length: f64, count: usize) -> Array2<f64> {
    let stencils = Array2::from_shape_fn((SIDE, SIDE), |(row, column)| {
        let from = layout().to_grid(departure(layout().centre(column, row), length));
        from.map(|at| {
            let (node, a) = ((at - 0.5).floor(), (at - 0.5).rem_euclid(1.0));
            let weights = [
                (-1.0, -a * (a - 1.0) * (a - 2.0) / 6.0),
                (0.0, (a + 1.0) * (a - 1.0) * (a - 2.0) / 2.0),
                (1.0, -(a + 1.0) * a * (a - 2.0) / 2.0),
                (2.0, (a + 1.0) * a * (a - 1.0) / 6.0),
            ];
            weights.map(|(offset, weight)| (((node + offset) as usize).min(SIDE - 1), weight))
        })
    });
    (0..count).fold(hill(0.0), |old, _| {
        stencils.map(|[columns, rows]| {
            let along = |row| {
                columns
                    .iter()
                    .map(|&(column, weight)| weight * old[[row, column]])
                    .sum::<f64>()
            };
            rows.iter().map(|&(row, weight)| weight * along(row)).sum()
        })
    })
}

pub(super) fn gaussian_hill(bench: &mut Bench) -> Result {
    let current = Current::new(layout(), |[x, y]| [-y / ORBIT, x / ORBIT]);
    let results = TRACERS.map(|(_, method)| {
        STEPS.map(|(length, count)| {
            let found = current.carry(method, &hill(0.0), length, count);
            let error = relative_l1(&found, &hill(length * count as f64));
            [largest(found), error]
        })
    });
    let [peaks, errors] =
        [0, 1].map(|part| results.map(|tracer| tracer.map(|result| result[part])));
    let ideal = STEPS.map(|(length, count)| largest(carried_on_exact_paths(length, count)));
    let [sut, euler, _] = errors.map(|errors| errors[STEPS.len() - 1]);

    bench.report(
        "highest peak",
        largest(peaks.as_flattened().iter().copied()),
    );
    bench.report("Euler's L1 / SUT's, Courant 10", euler / sut);

    bench.report(
        "RK4's peak less that on exact paths",
        largest(differences(&peaks[2], &ideal).map(f64::abs)),
    );

    let against_courant = |values: [f64; 7]| {
        STEPS
            .into_iter()
            .zip(values)
            .map(|((courant, _), value)| [courant, value])
    };
    let chart = |quantity, values: [[f64; 7]; 3]| {
        let add = |chart: Chart, ((name, _), values)| chart.line(name, against_courant(values));
        TRACERS
            .into_iter()
            .zip(values)
            .fold(Chart::new("Courant number", quantity), add)
    };
    let peaks = chart("Peak", peaks).dots("exact paths", against_courant(ideal));
    bench.plot(peaks.figure("The peak after 90 s; it starts at 2.72"));
    bench.plot(
        chart("Relative L1 error", errors)
            .including_zero()
            .figure("The error after 90 s"),
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn all_three_tracers_turn_the_hill() {
        crate::validation::cases::assert_passes("gaussian-hill");
    }
}
