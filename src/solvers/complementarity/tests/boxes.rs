//! Every dense solver, on every kind of bound and on problems that go wrong.

use ndarray::Array2;

use super::{FREE, NONNEGATIVE, SOLVERS, problem};
use crate::solvers::Status;
use crate::solvers::complementarity::Options;
use crate::solvers::dense::{max_norm, moved, times};
use crate::solvers::draws::Draws;

/// Bounds, and a solution x with its F: inside, on a bound, or on it with F = 0.
fn planted(draws: &mut Draws) -> ((f64, f64), f64, f64) {
    let x = draws.uniform(-2.0..2.0);
    let mut gap = || match draws.uniform(0.0..3.0) as usize {
        0 => 0.0,
        1 => draws.uniform(0.1..2.0),
        _ => f64::INFINITY,
    };
    let (below, above) = (gap(), gap());
    let push = f64::from(below == 0.0) * draws.uniform(-0.5..2.0).max(0.0)
        - f64::from(above == 0.0) * draws.uniform(-0.5..2.0).max(0.0);
    ((x - below, x + above), x, push)
}

#[test]
fn all_find_the_solution_of_monotone_problems() {
    let mut draws = Draws::seeded();
    for case in 0..300 {
        let size = if case % 100 == 0 { 50 } else { 1 + case % 8 };
        let (bounds, exact, push): (Vec<_>, Vec<_>, Vec<_>) =
            (0..size).map(|_| planted(&mut draws)).collect();
        let random = Array2::from_shape_fn((size, size), |_| draws.uniform(-1.0..1.0));
        let matrix = random.t().dot(&random) / size as f64 + &random - random.t()
            + 0.1 * Array2::<f64>::eye(size);
        let rising = |x: &[f64]| {
            moved(
                &times(&matrix, x),
                1.0,
                &x.iter().map(|x| x * x.abs()).collect::<Vec<_>>(),
            )
        };
        let offset = moved(&push, -1.0, &rising(&exact));
        let problem = problem(&bounds, |x| moved(&rising(x), 1.0, &offset));
        let start: Vec<f64> = bounds
            .iter()
            .map(|&(lower, upper)| draws.uniform(-3.0..3.0).clamp(lower, upper))
            .collect();
        for (name, solve) in SOLVERS {
            let mut x = start.clone();
            let report = solve(
                &problem,
                &mut x,
                &Options {
                    tolerance: 1e-11,
                    ..Options::default()
                },
            );
            assert!(report.converged(), "case {case}, {name}: {report:?}");
            assert!(
                max_norm(&moved(&x, -1.0, &exact)) < 1e-8,
                "case {case}, {name}"
            );
        }
    }
}

#[test]
fn twin_unknowns_share_one_equation() {
    for (name, solve) in SOLVERS {
        let mut x = [0.5, 0.5];
        let twins = problem(&[(0.0, 2.0)], |x| vec![x[0] + x[1] - 3.0; 2]);
        let report = solve(&twins, &mut x, &Options::default());
        assert!(
            report.converged() && (x[0] + x[1] - 3.0).abs() < 1e-7,
            "{name}: {report:?}"
        );
    }
}

#[test]
fn a_start_on_the_kink_is_left() {
    for (name, solve) in SOLVERS {
        let mut x = [0.0, 0.0];
        let coupled = problem(&[NONNEGATIVE], |x| {
            vec![2.0 * x[0] - x[1], 2.0 * x[1] - x[0] - 3.0]
        });
        let report = solve(&coupled, &mut x, &Options::default());
        assert!(
            report.converged() && max_norm(&moved(&x, -1.0, &[1.0, 2.0])) < 1e-7,
            "{name}"
        );
    }
}

#[test]
fn failures_are_named() {
    let options = Options::default();
    for (name, solve) in SOLVERS {
        let status =
            |bounds, f: f64| solve(&problem(&[bounds], |_| vec![f]), &mut [1.0], &options).status;
        assert_eq!(status((1.0, 0.0), 1.0), Status::Infeasible, "{name}");
        assert_eq!(status((f64::NAN, 0.0), 1.0), Status::Infeasible, "{name}");
        assert_eq!(status(NONNEGATIVE, f64::NAN), Status::NonFinite, "{name}");
        assert_eq!(status(FREE, 1.0), Status::Stationary, "{name}");
        assert_ne!(status(NONNEGATIVE, -1.0), Status::Converged, "{name}");
    }
}
