//! Martin and Gorelick's (2005) test of departure points in the flow round a cylinder.

use crate::advection::Current;
use crate::model::{Departure, Layout, Point};
use crate::output::page::Chart;
use crate::validation::Result;
use crate::validation::bench::Bench;

pub(super) const TRACERS: [(&str, Departure); 3] = [
    ("SUT", Departure::Sut),
    ("Euler", Departure::Euler),
    ("RK4", Departure::Rk4),
];
const RADIUS: f64 = 8.0;
/// The paper gives only the departure point; this is the face that it reaches in 20 s.
const ARRIVAL: Point = [11.125, 3.375];

/// Potential flow of 1 m/s round a cylinder at the origin.
fn round_cylinder([x, y]: Point) -> [f64; 2] {
    let square = x * x + y * y;
    if square < RADIUS * RADIUS {
        return [0.0; 2];
    }
    let strength = (RADIUS / square).powi(2);
    [1.0 - strength * (x * x - y * y), -2.0 * strength * x * y]
}

/// By the midpoint rule on the exact current, in steps so short that it is good to 1e-7 m.
fn true_departure(duration: f64) -> Point {
    const STEPS: u32 = 20_000;
    let back = |from: Point, with: Point, time: f64| {
        let velocity = round_cylinder(with);
        [0, 1].map(|axis| from[axis] - time * velocity[axis])
    };
    let step = duration / f64::from(STEPS);
    (0..STEPS).fold(ARRIVAL, |at, _| back(at, back(at, at, 0.5 * step), step))
}

pub(super) fn cylinder(bench: &mut Bench, cells_per_metre: usize) -> Result {
    let spacing = 1.0 / cells_per_metre as f64;
    let layout = Layout {
        origin: [-12.0 - 0.5 * spacing, 0.0],
        ..Layout::local(24 * cells_per_metre + 1, 12 * cells_per_metre, [spacing; 2])
    };
    let current = Current::new(layout, round_cylinder);
    let times = || (0..=20).map(f64::from);
    let truth = Vec::from_iter(times().map(true_departure));
    let mut paths = Chart::new("x (m)", "y (m)");
    let mut errors = Chart::new("Time traced back (s)", "log₁₀ error (% of a cell)");
    for (name, method) in TRACERS {
        let (path, steps): (Vec<_>, Vec<_>) = times()
            .map(|time| current.trace_back(method, ARRIVAL, time))
            .unzip();
        let miss = |(found, truth): (&Point, &Point)| {
            100.0 * (found[0] - truth[0]).hypot(found[1] - truth[1]) / spacing
        };
        let misses = Vec::from_iter(path.iter().zip(&truth).map(miss));
        bench.report(&format!("{name} error, % of a cell"), misses[20]);
        bench.report(&format!("{name} partial steps"), steps[20] as f64);
        errors = errors.line(
            name,
            times()
                .zip(misses)
                .skip(1)
                .map(|(time, miss)| [time, miss.log10()]),
        );
        paths = paths.dots(name, path);
    }
    bench.plot(
        paths
            .line("exact", truth)
            .including_zero()
            .figure("The path, traced from right to left"),
    );
    bench.plot(errors.figure("Distance from the exact path"));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::validation::cases::assert_passes;

    #[test]
    fn the_exact_path_starts_where_the_paper_says() {
        let [x, y] = true_departure(20.0);
        assert!((x + 9.882).hypot(y - 4.049) < 1e-3, "{x} {y}");
    }

    #[test]
    fn all_three_tracers_round_the_cylinder_as_in_tables_1_and_2() {
        assert_passes("cylinder");
        assert_passes("cylinder-fine");
    }
}
