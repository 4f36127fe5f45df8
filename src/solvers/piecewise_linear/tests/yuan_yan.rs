//! PLS-DN in its own form. The paper's tables use random data, so solutions are checked instead.

use ndarray::{Array2, array};

use crate::solvers::Status;
use crate::solvers::dense::{max_norm, moved, times, transpose_times};
use crate::solvers::draws::Draws;
use crate::solvers::piecewise_linear::{
    Options, nonnegative_least_squares, solve_damped_newton, solve_min_max,
};

#[test]
fn it_solves_the_chain_of_brugnano_and_casulli() {
    // Their system is this one with I + T⁻¹ and T⁻¹b, and tridiag(−1, 2, −1) has a known inverse.
    let size = 50;
    let inverse = Array2::from_shape_fn((size, size), |(i, j)| {
        ((i.min(j) + 1) * (size - i.max(j))) as f64 / (size + 1) as f64
    });
    let exact: Vec<f64> = (0..size)
        .map(|i| (6.0 * i as f64 / (size - 1) as f64 - 5.0).exp_m1())
        .collect();
    let above: Vec<f64> = exact.iter().map(|x| x.max(0.0)).collect();
    let b = moved(&exact, 1.0, &times(&inverse, &above));
    let mut x = vec![1.0; size];
    let report = solve_min_max(
        &(inverse + Array2::<f64>::eye(size)),
        &b,
        &mut x,
        &Options::default(),
    );
    assert!(
        report.converged() && max_norm(&moved(&x, -1.0, &exact)) < 1e-10,
        "{report:?}"
    );
}

#[test]
fn an_overshoot_is_damped_but_not_to_nothing() {
    // From −1 the Newton point of max(0, x) + t x = 1 is 1/t.
    let after_one_step = |t: f64| {
        let (t, mut x) = (
            sprs::CsMat::new((1, 1), vec![0, 1], vec![0], vec![t]),
            [-1.0],
        );
        solve_damped_newton(
            &t,
            &[1.0],
            &mut x,
            &Options {
                max_iterations: 1,
                ..Options::default()
            },
        );
        x[0]
    };
    assert!((after_one_step(0.25) - (5.0 * 0.8f64.powi(3) - 1.0)).abs() < 1e-12);
    assert!((after_one_step(1e-6) / 1e6 - 1.0).abs() < 1e-9);
}

#[test]
fn a_regular_matrix_need_not_give_a_solution() {
    for start in [-1.0, 0.0, 1.0] {
        let report = solve_min_max(&array![[-1.0]], &[1.0], &mut [start], &Options::default());
        assert!(!report.converged() && report.residual >= 1.0, "{report:?}");
    }
    let report = solve_min_max(&array![[0.0]], &[1.0], &mut [1.0], &Options::default());
    assert_eq!(report.status, Status::Singular);
}

#[test]
fn negative_and_idle_weights_become_zero() {
    let a = array![[1.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let (w, report) = nonnegative_least_squares(&a, &[2.0, 1.0, -1.0], 0.0, &Options::default());
    assert!(report.converged() && max_norm(&moved(&w, -1.0, &[1.5, 0.0, 0.0])) < 1e-14);
}

#[test]
fn nonnegative_least_squares_meets_its_optimality_conditions() {
    let mut draws = Draws::seeded();
    for case in 0..300 {
        let (rows, columns) = (1 + case % 37, 1 + case % 29);
        let lowest = if case % 2 == 0 { -1.0 } else { 0.0 };
        let scales: Vec<f64> = (0..columns).map(|_| draws.magnitude(-1.0..1.0)).collect();
        let a = Array2::from_shape_fn((rows, columns), |(_, j)| {
            scales[j] * draws.uniform(lowest..1.0)
        });
        let v: Vec<f64> = (0..rows).map(|_| draws.uniform(-1.0..3.0)).collect();
        let ridge = if rows < columns { 1e-4 } else { 0.0 };
        let (w, report) = nonnegative_least_squares(&a, &v, ridge, &Options::default());
        assert!(report.converged(), "case {case}: {report:?}");
        let gradient = moved(
            &transpose_times(&a, &moved(&times(&a, &w), -1.0, &v)),
            ridge,
            &w,
        );
        for (w, g) in w.into_iter().zip(gradient) {
            assert!(
                w >= 0.0 && g > -1e-9 && (w == 0.0 || g < 1e-9),
                "case {case}: {w}, {g}"
            );
        }
    }
}
