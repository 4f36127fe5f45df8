use ndarray::{Array2, array};

use super::{Memory, QuadraticProgram, bfgs, bundle, quadratic, sqp};
use crate::solvers::Status;
use crate::solvers::dense::{add_scaled, dot, moved, scaled, times};
use crate::solvers::draws::Draws;
use crate::solvers::minimax::merit::Merit;
use crate::solvers::search::testing::{Formula, assert_near, with_tolerance};
use crate::solvers::search::{Bounds, Constraints, Options, Search, Solution};

fn rosenbrock(x: &[f64]) -> Vec<f64> {
    let term =
        |pair: &[f64]| 100.0 * (pair[1] - pair[0] * pair[0]).powi(2) + (1.0 - pair[0]).powi(2);
    vec![x.chunks(2).map(term).sum()]
}

#[test]
fn bfgs_follows_the_valley_to_its_end_or_to_a_bound() {
    let capped = Bounds {
        upper: [0.5, 3.0].repeat(5),
        ..Bounds::none(10)
    };
    for memory in [Memory::Full, Memory::Limited] {
        for (bounds, least) in [(&Bounds::none(10), [1.0, 1.0]), (&capped, [0.5, 0.25])] {
            let found = bfgs(
                &mut Formula(&rosenbrock),
                &[-1.2, 1.0].repeat(5),
                bounds,
                memory,
                &Options::default(),
            );
            assert!(
                found.report.converged() && found.report.iterations <= 80,
                "{found:?}"
            );
            assert_near(&found.x, &least.repeat(5), 1e-6);
        }
    }
}

#[test]
fn random_quadratic_programs_return_their_planted_minimum() {
    let mut draws = Draws::seeded();
    for _ in 0..200 {
        let (rows, size) = (
            draws.uniform(0.0..14.0) as usize,
            draws.uniform(1.0..6.0) as usize,
        );
        // Whole numbers give repeated rows, and more active rows than variables.
        let mut whole = |limit: f64| draws.uniform(-limit..limit).round();
        let root = Array2::from_shape_simple_fn((size, size), || whole(2.0));
        let overlap = |(i, j): (usize, usize)| dot(&root.row(i).to_vec(), &root.row(j).to_vec());
        let hessian = Array2::from_shape_fn((size, size), overlap) + Array2::<f64>::eye(size);
        let matrix = Array2::from_shape_simple_fn((rows, size), || whole(1.5));
        let planted: Vec<f64> = (0..size).map(|_| whole(3.0)).collect();
        let mut gradient = scaled(-1.0, &times(&hessian, &planted));
        let mut right_side = times(&matrix, &planted);
        for (row, b) in matrix.rows().into_iter().zip(&mut right_side) {
            let force = whole(2.0);
            add_scaled(&mut gradient, -force.max(0.0), &row.to_vec());
            *b -= force.min(0.0);
        }
        let program = QuadraticProgram {
            hessian,
            gradient,
            matrix,
            right_side,
        };
        let found = quadratic(&program);
        assert!(found.report.converged(), "{program:?}\n{found:?}");
        assert_near(&found.x, &planted, 1e-8);
    }
}

#[test]
fn unsolvable_quadratic_programs_say_why() {
    let status = |curvature: f64, limit: f64| {
        let (hessian, matrix) = (array![[curvature]], array![[1.0], [-1.0]]);
        quadratic(&QuadraticProgram {
            hessian,
            gradient: vec![1.0],
            matrix,
            right_side: vec![limit, -1.0],
        })
        .report
        .status
    };
    assert_eq!(status(1.0, 1.0), Status::Converged);
    assert_eq!(status(1.0, 0.5), Status::Infeasible);
    assert_eq!(status(-1.0, 2.0), Status::Singular);
}

/// The book's chain of five bars, from the (x, y) of its four joints.
fn hanging_chain(start: [f64; 8], floor: bool) -> Solution {
    let chain = |joints: &[f64]| {
        let ends = [&[0.0, 0.0], joints, &[1.0, -0.3]].concat();
        let bars = || ends.windows(4).step_by(2).zip([0.4, 0.3, 0.25, 0.2, 0.4]);
        let mut values = vec![
            bars()
                .map(|(bar, length)| length * (bar[1] + bar[3]) / 2.0)
                .sum(),
        ];
        values.extend(
            joints
                .chunks(2)
                .filter(|_| floor)
                .map(|joint| -0.35 - 0.2 * joint[0] - joint[1]),
        );
        values.extend(bars().map(|(bar, length)| {
            (bar[2] - bar[0]).powi(2) + (bar[3] - bar[1]).powi(2) - length * length
        }));
        values
    };
    let constraints = Constraints {
        inequalities: if floor { 4 } else { 0 },
        equalities: 5,
    };
    let found = sqp(
        &mut Formula(&chain),
        constraints,
        &start,
        &Bounds::none(8),
        &Options::default(),
    );
    assert!(
        found.report.converged() && found.report.iterations <= 30,
        "{found:?}"
    );
    found
}

#[test]
fn the_chain_hangs_as_in_the_book() {
    let (first, second) = (
        [0.1, -0.3, 0.4, -0.5, 0.6, -0.4, 0.7, -0.5],
        [0.2, -0.5, 0.4, -0.6, 0.6, -0.8, 0.8, -0.6],
    );
    let energies = [(second, false), (first, true), (second, true)]
        .map(|(start, floor)| hanging_chain(start, floor).objective);
    assert_near(&energies, &[-0.697415, -0.518053, -0.488995], 1e-6);
}

#[test]
fn the_chain_recovers_from_incompatible_linearisations() {
    let found = hanging_chain([0.1, -0.3, 0.3, -0.4, 0.6, -0.4, 0.7, -0.4], true);
    assert!(found.violation <= 1e-8);
}

#[test]
fn sqp_takes_full_steps_on_the_example_of_maratos() {
    let circle = |x: &[f64]| vec![2.0 * (dot(x, x) - 1.0) - x[0], dot(x, x) - 1.0];
    let constraints = Constraints {
        inequalities: 0,
        equalities: 1,
    };
    let found = sqp(
        &mut Formula(&circle),
        constraints,
        &[0.8, 0.6],
        &Bounds::none(2),
        &Options::default(),
    );
    assert!(
        found.report.converged() && found.report.iterations <= 6,
        "{found:?}"
    );
    assert_near(
        &[found.x[0], found.x[1], found.multipliers[1]],
        &[1.0, 0.0, -1.5],
        1e-6,
    );
}

const MAXQUAD_MINIMUM: f64 = -0.841_408_334_6;

fn maxquad() -> impl Fn(&[f64]) -> Vec<f64> {
    let piece = |j: f64| {
        let mut matrix = Array2::from_shape_fn((10, 10), |(i, k)| {
            let (i, k) = (i.min(k) as f64 + 1.0, i.max(k) as f64 + 1.0);
            if i < k {
                (i / k).exp() * (i * k).cos() * j.sin()
            } else {
                0.0
            }
        });
        for i in 0..10 {
            let others: f64 = matrix.row(i).iter().map(|entry| entry.abs()).sum();
            matrix[[i, i]] = j.sin().abs() * (i + 1) as f64 / 10.0 + others;
        }
        let linear: Vec<f64> = (1..=10)
            .map(f64::from)
            .map(|i| (i / j).exp() * (i * j).sin())
            .collect();
        (matrix, linear)
    };
    let pieces = [1.0, 2.0, 3.0, 4.0, 5.0].map(piece);
    move |x| {
        pieces
            .iter()
            .map(|(a, b)| dot(x, &moved(&times(a, x), -1.0, b)))
            .collect()
    }
}

#[test]
fn the_bundle_and_sqp_minimise_maxquad() {
    let problem = maxquad();
    assert_near(
        &[Constraints::NONE.objective(&problem(&[1.0; 10]))],
        &[5337.066],
        5e-4,
    );
    for solver in [bundle, sqp] {
        let found = solver(
            &mut Formula(&problem),
            Constraints::NONE,
            &[1.0; 10],
            &Bounds::none(10),
            &with_tolerance(1e-7),
        );
        assert!(
            found.report.converged() && found.report.iterations <= 100,
            "{found:?}"
        );
        assert_near(&[found.objective], &[MAXQUAD_MINIMUM], 2e-7);
        let active: Vec<bool> = found
            .multipliers
            .iter()
            .map(|&weight| weight > 1e-5)
            .collect();
        assert_eq!(active, [false, true, true, true, true]);
    }
    let found = bundle(
        &mut Formula(&problem),
        Constraints::NONE,
        &[1.0; 10],
        &Bounds::none(10),
        &with_tolerance(1e-11),
    );
    assert_near(&[found.objective], &[MAXQUAD_MINIMUM], 1e-10);
}

#[test]
fn a_bundle_too_small_for_the_active_cuts_converges_by_aggregation() {
    let merit = Merit::penalty(5, Constraints::NONE, 1.0);
    let solver = |search: &mut Search, point| bundle::minimize(search, point, &merit, 4);
    let region = (&[1.0; 10][..], &Bounds::none(10));
    let found = Search::run(
        &mut Formula(&maxquad()),
        Constraints::NONE,
        region.0,
        region.1,
        &with_tolerance(1e-2),
        &solver,
    );
    assert!(found.report.converged(), "{found:?}");
    assert_near(&[found.objective], &[MAXQUAD_MINIMUM], 1e-2);
}
