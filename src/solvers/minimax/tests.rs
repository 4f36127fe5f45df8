use ndarray::Array2;

use super::{Method, chebyshev, linear::by_penalty, minimize};
use crate::solvers::Status;
use crate::solvers::dense::{moved, times};
use crate::solvers::draws::Draws;
use crate::solvers::lp::fit::{Affine, Engine, Measure, by_continuation};
use crate::solvers::lp::{self, Program, Solution as LpSolution};
use crate::solvers::search::testing::{Formula, assert_near, cubic_fit_of_exp, with_tolerance};
use crate::solvers::search::{Bounds, Constraints, Options, Solution};

#[test]
fn the_chebyshev_cubic_of_exp_alternates_at_five_points() {
    let (a, b) = cubic_fit_of_exp();
    let found = chebyshev(&a, &b);
    assert!(found.report.converged(), "{found:?}");
    assert_near(&[found.objective], &[5.25737e-4], 5e-10);
    let residuals = moved(&times(&a, &found.x), -1.0, &b);
    let extremes: Vec<f64> = residuals
        .into_iter()
        .filter(|r| r.abs() > found.objective - 1e-12)
        .collect();
    assert!(extremes.len() == 5 && extremes.windows(2).all(|pair| pair[0] * pair[1] < 0.0));

    let t = |i: usize| i as f64 / 99.0;
    let a = Array2::from_shape_fn((100, 4), |(i, k)| t(i).powi(k as i32));
    let b: Vec<f64> = (0..100).map(|i| t(i).exp()).collect();
    assert_near(&[chebyshev(&a, &b).objective], &[5.44736e-4], 5e-10);
}

#[test]
fn random_steps_in_a_box_agree_between_the_three_engines() {
    // A failure here must not hide behind the fallback.
    fn certified(solution: LpSolution) -> LpSolution {
        assert!(solution.report.converged(), "{solution:?}");
        solution
    }
    let engines: [Engine; 3] = [
        |program: &Program| certified(by_penalty(program)),
        |program| certified(by_continuation(program)),
        |program| certified(lp::solve(program, lp::Method::InteriorPoint)),
    ];
    let mut draws = Draws::seeded();
    for _ in 0..100 {
        let (rows, columns) = (
            draws.uniform(1.0..12.0) as usize,
            draws.uniform(1.0..5.0) as usize,
        );
        let grain = if draws.chance(0.5) { 1.0 } else { 1e6 };
        let mut number = || (draws.uniform(-2.0..2.0) * grain).round() / grain;
        let half = Array2::from_shape_simple_fn((rows, columns + 1), &mut number);
        let entry = |j: usize, i: usize| half[[j / 2, i]] * [1.0, -1.0][j % 2];
        let [lower, upper] = [-1.0, 1.0].map(|sign| {
            (0..columns)
                .map(|_| sign * number().abs())
                .collect::<Vec<_>>()
        });
        let affine = Affine {
            values: &(0..2 * rows).map(|j| entry(j, columns)).collect::<Vec<_>>(),
            jacobian: &Array2::from_shape_fn((2 * rows, columns), |(j, i)| entry(j, i)),
            lower: &lower,
            upper: &upper,
        };
        let least = engines.map(|engine| affine.minimize(Measure::Largest, engine).objective);
        assert_near(&least, &[least[0]; 3], 1e-8);
    }
}

type Problem<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

fn solve(problem: Problem, start: &[f64], method: Method, options: &Options) -> Solution {
    minimize(
        &mut Formula(problem),
        Constraints::NONE,
        start,
        &Bounds::none(start.len()),
        method,
        options,
    )
}

/// The iterations to relative errors of 1e-2, 1e-5 and 1e-8, as in Wrobel's Table 3.3.
fn iterations(
    problem: Problem,
    start: &[f64],
    radius: f64,
    method: Method,
    least: f64,
) -> [usize; 3] {
    let counts: Vec<usize> = (0..64).collect();
    [1e-2, 1e-5, 1e-8].map(|error| {
        counts.partition_point(|&max_iterations| {
            let found = solve(
                problem,
                start,
                method,
                &Options {
                    max_iterations,
                    first_step: Some(radius),
                    ..with_tolerance(1e-13)
                },
            );
            found.objective - least > error * least.max(1.0)
        })
    })
}

fn brown_dennis(x: &[f64]) -> Vec<f64> {
    let term =
        |t: f64| (x[0] + t * x[1] - t.exp()).powi(2) + (x[2] + x[3] * t.sin() - t.cos()).powi(2);
    (1..=20).map(|j| term(f64::from(j) / 5.0)).collect()
}

fn rosenbrock(weight: f64, x: &[f64]) -> Vec<f64> {
    let (valley, distance) = (weight * (x[1] - x[0] * x[0]), 1.0 - x[0]);
    vec![valley, -valley, distance, -distance]
}

#[test]
fn brown_dennis_takes_the_published_iterations() {
    let (start, least) = ([25.0, 5.0, -5.0, -1.0], 115.706_439_52);
    let found = solve(&brown_dennis, &start, Method::Slp, &with_tolerance(1e-7));
    assert_near(&[found.objective], &[least], 1e-8);
    assert_eq!(
        iterations(&brown_dennis, &start, 1.0, Method::CorrectiveSlp, least)[..2],
        [15, 29]
    );
    assert_eq!(
        iterations(&brown_dennis, &start, 1.0, Method::Slp, least),
        [19, 32, 42]
    );
}

#[test]
fn bard_takes_the_published_iterations() {
    let data = [
        0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39,
    ];
    let bard = |x: &[f64]| {
        let residual = |y: f64, j: f64| y - x[0] - j / ((16.0 - j) * x[1] + j.min(16.0 - j) * x[2]);
        let residuals = data
            .iter()
            .zip(1..)
            .map(|(&y, j)| residual(y, f64::from(j)));
        residuals.flat_map(|r| [r, -r]).collect()
    };
    let found = solve(&bard, &[1.0; 3], Method::Slp, &with_tolerance(1e-11));
    assert!(found.report.converged(), "{:?}", found.report);
    assert_near(&[found.objective], &[0.050_816_326_531], 1e-11);
    assert_eq!(
        iterations(&bard, &[1.0; 3], 1.0, Method::Slp, 0.050_816_326_531),
        [3, 4, 5]
    );
}

#[test]
fn the_parabola_takes_the_published_iterations() {
    let parabola = |x: &[f64]| vec![x[0] * x[0] - x[1], x[1]];
    assert_eq!(
        iterations(&parabola, &[-3.0, 3.0], 1.0, Method::Slp, 0.0)[..2],
        [11, 21]
    );
    // The first linear program has an edge of solutions, from which the continuation takes an inner
    // point. The published counts follow its vertex (−2, 2), where the radius has grown to 2.5.
    let after_first = iterations(&parabola, &[-2.0, 2.0], 2.5, Method::Slp, 0.0);
    assert_eq!(after_first.map(|count| count + 1), [11, 21, 31]);
}

#[test]
fn the_correction_speeds_up_a_curved_valley() {
    for weight in [10.0, 100.0] {
        let [plain, corrected] = [Method::Slp, Method::CorrectiveSlp].map(|method| {
            let found = solve(
                &|x| rosenbrock(weight, x),
                &[-1.2, 1.0],
                method,
                &with_tolerance(1e-10),
            );
            assert!(found.report.converged(), "{found:?}");
            assert_near(&found.x, &[1.0, 1.0], 1e-9);
            found.report.iterations
        });
        assert!(corrected < plain, "{corrected} against {plain}");
    }
}

fn on_a_disc(constraints: Constraints, square: f64, start: [f64; 2], penalty: f64) -> Solution {
    let problem = |x: &[f64]| {
        [
            rosenbrock(10.0, x),
            vec![x[0] * x[0] + x[1] * x[1] - square],
        ]
        .concat()
    };
    let options = Options {
        penalty: Some(penalty),
        ..Options::default()
    };
    minimize(
        &mut Formula(&problem),
        constraints,
        &start,
        &Bounds::none(2),
        Method::Slp,
        &options,
    )
}

#[test]
fn the_penalty_grows_until_the_constraint_holds() {
    let inside = Constraints {
        inequalities: 1,
        equalities: 0,
    };
    let found = on_a_disc(inside, 0.2, [-1.2, 1.0], 0.05);
    assert!(found.report.converged(), "{found:?}");
    assert_near(
        &[found.objective, found.x[0], found.x[1]],
        &[0.5711, 0.4289, 0.1268],
        5e-5,
    );
    assert_eq!(
        on_a_disc(inside, -1.0, [-1.2, 1.0], 0.05).report.status,
        Status::Infeasible
    );
}

#[test]
fn an_equality_has_a_second_minimum() {
    let found = on_a_disc(
        Constraints {
            inequalities: 0,
            equalities: 1,
        },
        0.2,
        [-0.4, 0.3],
        50.0,
    );
    assert!(found.report.converged(), "{found:?}");
    assert_near(&found.x, &[-0.3599, 0.2655], 5e-5);
}
