//! The papers' results on small problems. The first four problems are MCPLIB's.

use super::{FREE, NONNEGATIVE, SOLVERS, problem};
use crate::solvers::complementarity::kanzow_petra::merit;
use crate::solvers::complementarity::ncp::Bounds;
use crate::solvers::complementarity::problem::Point;
use crate::solvers::complementarity::{Options, bonettini_tinti, kanzow_petra, kanzow_pieper};
use crate::solvers::dense::{max_norm, moved};

type Function = fn(&[f64]) -> Vec<f64>;

fn josephy(x: &[f64]) -> Vec<f64> {
    let [a, b, c, d] = x.try_into().unwrap();
    vec![
        3.0 * a * a + 2.0 * a * b + 2.0 * b * b + c + 3.0 * d - 6.0,
        2.0 * a * a + a + b * b + 3.0 * c + 2.0 * d - 2.0,
        3.0 * a * a + a * b + 2.0 * b * b + 2.0 * c + 3.0 * d - 1.0,
        a * a + 3.0 * b * b + 2.0 * c + 3.0 * d - 3.0,
    ]
}

fn kojshin(x: &[f64]) -> Vec<f64> {
    moved(&josephy(x), 1.0, &[0.0, 7.0 * x[2], 6.0 * x[3] - 8.0, 0.0])
}

fn nash(q: &[f64]) -> Vec<f64> {
    let cost = [5.0, 3.0, 8.0, 5.0, 1.0, 3.0, 7.0, 4.0, 6.0, 3.0];
    let beta = [1.2, 1.0, 0.9, 0.6, 1.5, 1.0, 0.7, 1.1, 0.95, 0.75];
    let total: f64 = q.iter().sum();
    let price = (5000.0 / total).powf(1.0 / 1.2);
    (0..10)
        .map(|i| cost[i] + (10.0 * q[i]).powf(1.0 / beta[i]) - price + q[i] * price / (1.2 * total))
        .collect()
}

fn billups(x: &[f64]) -> Vec<f64> {
    vec![(x[0] - 1.0).powi(2) - 1.01]
}

/// The natural residual that matches the papers' tests of Ψ ≤ 1e-12 and 1e-11.
fn paper_options() -> Options {
    Options {
        tolerance: 1e-6,
        ..Options::default()
    }
}

fn petra_merit(function: Function, x: &[f64]) -> f64 {
    let bounds = vec![
        Bounds {
            lower: 0.0,
            upper: f64::INFINITY
        };
        x.len()
    ];
    merit(
        &Point {
            x: x.to_vec(),
            f: function(x),
        },
        &bounds,
    )
}

#[test]
fn kanzow_petra_table_1() {
    let solution = [1.5f64.sqrt(), 0.0, 0.0, 0.5];
    type Row<'a> = (Function, &'a [f64], f64, usize, &'a [f64]);
    let rows: [Row; 3] = [
        (josephy, &[1.25, 0.0, 0.0, 0.5], 2.281054e-2, 3, &solution),
        (kojshin, &[1.25, 0.0, 0.0, 0.5], 2.281054e-2, 3, &solution),
        (
            nash,
            &[7.0, 4.0, 3.0, 1.0, 18.0, 4.0, 1.0, 6.0, 3.0, 2.0],
            542.6293,
            4,
            &[7.441547],
        ),
    ];
    for (function, start, first_merit, iterations, solution) in rows {
        assert!((petra_merit(function, start) / first_merit - 1.0).abs() < 1e-6);
        let mut x = start.to_vec();
        let report = kanzow_petra(&problem(&[NONNEGATIVE], function), &mut x, &paper_options());
        assert!(
            report.converged() && report.iterations == iterations,
            "{report:?}"
        );
        assert!(
            max_norm(&moved(&x[..solution.len()], -1.0, solution)) < 1e-6,
            "{x:?}"
        );
    }
}

#[test]
fn billups_is_solved_or_reported_as_failed() {
    assert!((petra_merit(billups, &[0.02]) / 3.451182e-5 - 1.0).abs() < 1e-6);
    for (name, solve) in SOLVERS {
        let mut x = [0.02];
        let report = solve(
            &problem(&[NONNEGATIVE], billups),
            &mut x,
            &Options::default(),
        );
        assert_eq!(
            report.converged(),
            (x[0] - 1.0 - 1.01f64.sqrt()).abs() < 1e-7,
            "{name}: {x:?}"
        );
    }
}

#[test]
fn kanzow_pieper_table_1() {
    let rows: [(Function, &[f64], _); 6] = [
        (nash, &[1.0; 10], (8, 9)),
        (nash, &[10.0; 10], (11, 25)),
        (josephy, &[0.0; 4], (8, 11)),
        (josephy, &[1.0; 4], (7, 12)),
        (josephy, &[1.0, 0.0, 1.0, 0.0], (5, 6)),
        (josephy, &[0.0, 1.0, 1.0, 0.0], (6, 8)),
    ];
    let found = rows.map(|(function, start, _)| {
        let report = kanzow_pieper(
            &problem(&[NONNEGATIVE], function),
            &mut start.to_vec(),
            &paper_options(),
        );
        assert!(report.converged(), "{report:?}");
        (report.iterations, report.evaluations)
    });
    assert_eq!(found, rows.map(|row| row.2));
}

#[test]
fn a_far_start_on_josephy_is_solved_or_reported_as_failed() {
    for (name, solve) in SOLVERS {
        let mut x = [100.0; 4];
        let report = solve(
            &problem(&[NONNEGATIVE], josephy),
            &mut x,
            &Options::default(),
        );
        let error = max_norm(&moved(&x, -1.0, &[1.5f64.sqrt(), 0.0, 0.0, 0.5]));
        assert_eq!(report.converged(), error < 1e-6, "{name}: {x:?}");
    }
}

#[test]
fn bonettini_tinti_table_2_rosenbrock() {
    let gradient = |x: &[f64]| {
        let valley = x[1] - x[0] * x[0];
        vec![-400.0 * x[0] * valley - 2.0 * (1.0 - x[0]), 200.0 * valley]
    };
    let iterations_and_backtracks = [1, 3, 5, 7].map(|memory| {
        let mut x = [-1.2, 1.0];
        let options = Options {
            memory,
            ..Options::default()
        };
        let report = bonettini_tinti(&problem(&[FREE], gradient), &mut x, &options);
        assert!(report.converged() && max_norm(&moved(&x, -1.0, &[1.0, 1.0])) < 1e-7);
        assert_eq!(report.inner_iterations, report.iterations);
        (
            report.iterations,
            report.evaluations - 1 - report.iterations,
        )
    });
    assert_eq!(
        iterations_and_backtracks,
        [(180, 1121), (14, 4), (9, 2), (9, 2)]
    );
}
