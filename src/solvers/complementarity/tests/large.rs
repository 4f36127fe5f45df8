//! Problems 11 and 12 of Facchinei and Kanzow's Tables 1 and 2.

use crate::solvers::complementarity::{MatrixFreeProblem, Options, facchinei_kanzow};
use crate::solvers::dense::{dot, norm};

/// The function g of a block of four unknowns, and its Jacobian.
type Block = fn([f64; 4]) -> ([f64; 4], [[f64; 4]; 4]);

fn rosenbrock([a, b, c, d]: [f64; 4]) -> ([f64; 4], [[f64; 4]; 4]) {
    let values = [10.0 * (b - a * a), 1.0 - a, 10.0 * (d - c * c), 1.0 - c];
    (
        values,
        [
            [-20.0 * a, 10.0, 0.0, 0.0],
            [-1.0, 0.0, 0.0, 0.0],
            [0.0, 0.0, -20.0 * c, 10.0],
            [0.0, 0.0, -1.0, 0.0],
        ],
    )
}

fn powell([a, b, c, d]: [f64; 4]) -> ([f64; 4], [[f64; 4]; 4]) {
    let (root_5, root_10) = (5f64.sqrt(), 10f64.sqrt());
    let values = [
        a + 10.0 * b,
        root_5 * (c - d),
        (b - 2.0 * c).powi(2),
        root_10 * (a - d).powi(2),
    ];
    let (third, fourth) = (2.0 * (b - 2.0 * c), 2.0 * root_10 * (a - d));
    (
        values,
        [
            [1.0, 10.0, 0.0, 0.0],
            [0.0, 0.0, root_5, -root_5],
            [0.0, third, -2.0 * third, 0.0],
            [fourth, 0.0, 0.0, -fourth],
        ],
    )
}

/// `g(x) − g(1, 0, 1, 0, …)`, plus one in every second component below `strict`.
struct Generated {
    block: Block,
    strict: usize,
}

impl Generated {
    fn block_of(&self, x: &[f64], i: usize) -> ([f64; 4], [[f64; 4]; 4]) {
        (self.block)(x.as_chunks().0[i / 4])
    }
}

impl MatrixFreeProblem for Generated {
    fn evaluate(&self, x: &[f64]) -> Vec<f64> {
        let at_solution = (self.block)([1.0, 0.0, 1.0, 0.0]).0;
        let entry = |i| {
            self.block_of(x, i).0[i % 4] - at_solution[i % 4]
                + f64::from(i % 2 == 1 && i < self.strict)
        };
        (0..x.len()).map(entry).collect()
    }

    fn jacobian_times(&self, x: &[f64], v: &[f64]) -> Vec<f64> {
        (0..x.len())
            .map(|i| dot(&self.block_of(x, i).1[i % 4], &v[i - i % 4..][..4]))
            .collect()
    }

    fn jacobian_transpose_times(&self, x: &[f64], v: &[f64]) -> Vec<f64> {
        (0..x.len())
            .map(|i| {
                dot(
                    &self.block_of(x, i).1.map(|row| row[i % 4]),
                    &v[i - i % 4..][..4],
                )
            })
            .collect()
    }
}

/// Iterations and conjugate gradient steps until the paper's test `|min(x, F)| ≤ 1e-5 √n` holds.
fn counts(block: Block, start: [f64; 4]) -> [(usize, usize); 3] {
    [(100, 50), (1000, 500), (1000, 1000)].map(|(size, strict)| {
        let problem = Generated { block, strict };
        let after = |max_iterations| {
            let mut x = start.repeat(size / 4);
            let report = facchinei_kanzow(
                &problem,
                &mut x,
                &Options {
                    max_iterations,
                    ..Options::default()
                },
            );
            let residual: Vec<f64> = problem
                .evaluate(&x)
                .iter()
                .zip(&x)
                .map(|(f, x)| f.min(*x))
                .collect();
            (norm(&residual) <= 1e-5 * (size as f64).sqrt())
                .then_some((report.iterations, report.inner_iterations))
        };
        (0..30).find_map(after).unwrap()
    })
}

#[test]
fn problem_11_rosenbrock() {
    assert_eq!(
        counts(rosenbrock, [-1.2, 1.0, -1.2, 1.0]),
        [(4, 6), (4, 6), (3, 4)]
    );
}

#[test]
fn problem_12_powell() {
    assert_eq!(
        counts(powell, [3.0, -1.0, 0.0, 1.0]),
        [(10, 45), (10, 42), (6, 18)]
    );
}

/// `F = −1 − x²` is never nonnegative.
#[test]
fn a_problem_without_a_solution_is_reported_as_failed() {
    struct Negative;
    impl MatrixFreeProblem for Negative {
        fn evaluate(&self, x: &[f64]) -> Vec<f64> {
            vec![-1.0 - x[0] * x[0]]
        }
        fn jacobian_times(&self, x: &[f64], v: &[f64]) -> Vec<f64> {
            vec![-2.0 * x[0] * v[0]]
        }
        fn jacobian_transpose_times(&self, x: &[f64], v: &[f64]) -> Vec<f64> {
            self.jacobian_times(x, v)
        }
    }
    let report = facchinei_kanzow(&Negative, &mut [1.0], &Options::default());
    assert!(!report.converged() && report.residual >= 1.0, "{report:?}");
}
