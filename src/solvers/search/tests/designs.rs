use super::{CONSTRAINED, Simulated, Solver, for_noise};
use crate::solvers::Status;
use crate::solvers::dense::{moved, norm};
use crate::solvers::draws::Draws;
use crate::solvers::search::testing::assert_near;
use crate::solvers::search::{Bounds, Options, Solution};

/// The cheapest x with `a/x₀ + b/x₁ ≤ limit` in two cases, of which the second is the worse.
fn design(solver: Solver, limit: f64, start: &[f64]) -> Solution {
    let model = |x: &[f64]| {
        let load = 1.0 / x[0] + 1.0 / x[1];
        Some(vec![
            1e5 * (x[0] + 4.0 * x[1]),
            0.8 * load - limit,
            load - limit,
        ])
    };
    let bounds = Bounds {
        lower: vec![0.5; 2],
        upper: vec![10.0; 2],
    };
    let found = solver.run(
        &mut Simulated::new(&model, &bounds, 1e-6),
        2,
        start,
        &for_noise(),
    );
    assert!(found.report.evaluations <= 120, "{solver:?}: {found:?}");
    found
}

#[test]
fn a_noisy_design_finds_its_cost_and_the_limit_that_binds() {
    for solver in CONSTRAINED {
        for start in [[0.5, 0.5], [10.0, 10.0], [1.0, 8.0]] {
            // Lagrange's conditions give x = (3, 1.5), at a cost of 9e5 and a multiplier of 9e5.
            let found = design(solver, 1.0, &start);
            assert!(found.violation <= 1e-3, "{solver:?}: {found:?}");
            assert_near(&[found.objective], &[9e5], 2e3);
            assert_near(&found.multipliers, &[1.0, 0.0, 9e5], 9e4);
        }
    }
}

#[test]
fn an_impossible_design_is_infeasible() {
    for solver in CONSTRAINED {
        let found = design(solver, 0.1, &[2.0, 2.0]);
        assert_eq!(found.report.status, Status::Infeasible, "{solver:?}");
        assert_near(&[found.violation], &[0.1], 1e-3);
    }
}

#[test]
fn the_constrained_solvers_agree_on_random_convex_problems() {
    let mut draws = Draws::seeded();
    for _ in 0..10 {
        let size = draws.uniform(1.0..5.0) as usize;
        let mut point = |reach: f64| {
            (0..size)
                .map(|_| draws.uniform(-reach..reach))
                .collect::<Vec<_>>()
        };
        let (inside, start, centres) = (point(1.0), point(1.0), [(); 5].map(|()| point(2.0)));
        let units = [(); 2].map(|()| draws.magnitude(-1.0..4.0));
        let square = |x: &[f64], centre: &[f64]| norm(&moved(x, -1.0, centre)).powi(2);
        // The farther of two points, from within three balls that all hold `inside`.
        let model = |x: &[f64]| {
            let objectives = centres[..2]
                .iter()
                .map(|centre| units[0] * (1.0 + square(x, centre)));
            let ball =
                |centre: &Vec<f64>| units[1] * (square(x, centre) - square(&inside, centre) - 0.1);
            Some(objectives.chain(centres[2..].iter().map(ball)).collect())
        };
        let bounds = Bounds {
            lower: vec![-1.0; size],
            upper: vec![1.0; size],
        };
        let options = Options {
            step_tolerance: 1e-7,
            feasibility_tolerance: 1e-7 * units[1],
            ..Options::default()
        };
        let found = CONSTRAINED.map(|solver| {
            solver.run(
                &mut Simulated::new(&model, &bounds, 0.0),
                3,
                &start,
                &options,
            )
        });
        for solution in &found {
            assert!(
                solution.violation <= options.feasibility_tolerance,
                "{found:?}"
            );
            assert!(
                (solution.objective / found[0].objective - 1.0).abs() < 1e-5,
                "{found:?}"
            );
        }
    }
}

#[test]
fn a_limit_that_goes_flat_is_met_at_its_edge() {
    // Like the depth behind a wall: a high wall gives none, and all low walls give the same.
    let model = |x: &[f64]| {
        Some(vec![
            50.0 * x[0],
            (3.0 - x[0]).max(0.0).powf(1.5).min(0.2) - 0.125,
        ])
    };
    let bounds = Bounds {
        lower: vec![0.0],
        upper: vec![10.0],
    };
    for solver in CONSTRAINED {
        for start in [2.7, 4.0, 5.0, 7.0, 10.0] {
            let found = solver.run(
                &mut Simulated::new(&model, &bounds, 1e-7),
                1,
                &[start],
                &for_noise(),
            );
            assert!(
                (found.x[0] - 2.75).abs() < 0.02 && found.violation <= 1e-3,
                "{solver:?}: {found:?}"
            );
        }
    }
}
