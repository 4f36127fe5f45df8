//! The methods for `max(0, x) + T x = b` agree, on hard systems and on odd ones.

use std::ops::Range;

use sprs::{CsMat, TriMat};

use super::{METHODS, left_side, link};
use crate::solvers::Status;
use crate::solvers::dense::{max_norm, moved};
use crate::solvers::draws::Draws;
use crate::solvers::piecewise_linear::Options;

/// A square grid with some links cut and a few rows of positive sum.
fn grid(draws: &mut Draws, width: usize, powers: Range<f64>) -> CsMat<f64> {
    let size = width * width;
    let (linked, open) = (draws.uniform(0.3..1.2), draws.uniform(-0.05..0.05));
    let mut t = TriMat::new((size, size));
    for i in 0..size {
        for (j, inside) in [(i + 1, (i + 1) % width > 0), (i + width, i + width < size)] {
            if inside && draws.chance(linked) {
                link(&mut t, i, j, draws.magnitude(powers.clone()));
            }
        }
        if draws.chance(open) {
            t.add_triplet(i, i, draws.magnitude(powers.clone()));
        }
    }
    t.to_csr()
}

/// Values of both signs, many of them zero or nearly so.
fn films(draws: &mut Draws, size: usize) -> Vec<f64> {
    let (zero, negative, thin) = (
        draws.uniform(0.0..0.5),
        draws.uniform(0.0..1.0),
        draws.uniform(0.0..1.0),
    );
    let mut value = |_| {
        let powers = if draws.chance(thin) {
            -16.0..-4.0
        } else {
            -2.0..0.5
        };
        let sign = if draws.chance(negative) { -1.0 } else { 1.0 };
        if draws.chance(zero) {
            0.0
        } else {
            sign * draws.magnitude(powers)
        }
    };
    (0..size).map(&mut value).collect()
}

fn assert_all_recover_the_positive_part(cases: usize, width: usize, powers: Range<f64>) {
    let mut draws = Draws::seeded();
    for case in 0..cases {
        let t = grid(&mut draws, width, powers.clone());
        let (exact, start) = (films(&mut draws, t.rows()), films(&mut draws, t.rows()));
        let b = left_side(&t, &exact);
        for (name, solve, linear_solver) in METHODS {
            let options = Options {
                linear_solver,
                ..Options::default()
            };
            let mut x = start.clone();
            let report = solve(&t, &b, &mut x, &options);
            assert!(
                report.converged() && report.iterations <= 40,
                "case {case}, {name}: {report:?}"
            );
            let residual = moved(&left_side(&t, &x), -1.0, &b);
            assert!(
                max_norm(&residual) <= 1.5 * options.tolerance,
                "case {case}, {name}"
            );
            // For an M-matrix, the residual bounds the error of max(0, x) in the 1-norm.
            let error: f64 = x
                .iter()
                .zip(&exact)
                .map(|(x, exact)| (x.max(0.0) - exact.max(0.0)).abs())
                .sum();
            assert!(
                error <= b.len() as f64 * options.tolerance,
                "case {case}, {name}: {error}"
            );
        }
    }
}

#[test]
fn methods_agree_on_moderate_links() {
    assert_all_recover_the_positive_part(100, 8, -1.0..1.0);
}

#[test]
fn methods_agree_on_links_of_sixteen_orders() {
    assert_all_recover_the_positive_part(300, 4, -12.0..4.0);
    assert_all_recover_the_positive_part(100, 12, -12.0..4.0);
    assert_all_recover_the_positive_part(16, 40, -12.0..4.0);
}

#[test]
fn methods_agree_on_links_that_are_all_weak_or_all_strong() {
    assert_all_recover_the_positive_part(50, 12, -12.0..-6.0);
    assert_all_recover_the_positive_part(50, 12, 2.0..4.0);
}

/// Implicit steps of nonlinear diffusion down a rough slope. The front trails ever smaller values.
#[test]
fn methods_agree_behind_a_moving_front() {
    let (width, mut draws) = (24, Draws::seeded());
    let size = width * width;
    let floor: Vec<f64> = (0..size)
        .map(|i| draws.uniform(0.0..0.2) - 0.05 * (i % width) as f64)
        .collect();
    for conductance in [0.1, 1e3] {
        let mut heap: Vec<f64> = (0..size)
            .map(|i| f64::from(i % width < width / 3))
            .collect();
        for step in 0..25 {
            let mut t = TriMat::new((size, size));
            let east = (1..size).filter(|i| i % width > 0).map(|i| (i - 1, i));
            for (i, j) in east.chain((width..size).map(|i| (i - width, i))) {
                link(
                    &mut t,
                    i,
                    j,
                    conductance * heap[i].max(heap[j]).powf(5.0 / 3.0),
                );
            }
            let t: CsMat<f64> = t.to_csr();
            let mut b = heap.clone();
            t.iter()
                .for_each(|(entry, (i, j))| b[i] -= entry * floor[j]);
            let solutions = METHODS.map(|(name, solve, linear_solver)| {
                let mut x = heap.clone();
                let report = solve(
                    &t,
                    &b,
                    &mut x,
                    &Options {
                        linear_solver,
                        ..Options::default()
                    },
                );
                assert!(report.converged(), "step {step}, {name}: {report:?}");
                x.iter().map(|x| x.max(0.0)).collect::<Vec<_>>()
            });
            heap.clone_from(&solutions[0]);
            for other in &solutions {
                assert!(max_norm(&moved(other, -1.0, &heap)) < 1e-8, "step {step}");
            }
        }
    }
}

/// Two linked pairs with a stored zero between them, and an empty row.
fn pools() -> CsMat<f64> {
    let mut t = TriMat::new((5, 5));
    link(&mut t, 0, 1, 1.0);
    link(&mut t, 1, 2, 0.0);
    link(&mut t, 2, 3, 1.0);
    t.to_csr()
}

#[test]
fn each_component_must_be_compatible() {
    let cases = [
        ([9.0, 9.0, 1.0, -1.5, 0.0], Status::Infeasible),
        ([9.0, 9.0, 1.0, 1.0, -1e-9], Status::Infeasible),
        ([9.0, 9.0, 1.0, -1.0, 0.0], Status::Converged),
        ([9.0, 9.0, 1.0, -1.0 - 1e-10, -1e-11], Status::Converged),
        ([9.0, f64::NAN, 1.0, 1.0, 0.0], Status::NonFinite),
    ];
    for (name, solve, linear_solver) in METHODS {
        for (b, status) in cases {
            for start in [-1.0, 0.0, 1.0] {
                let report = solve(
                    &pools(),
                    &b,
                    &mut [start; 5],
                    &Options {
                        linear_solver,
                        ..Options::default()
                    },
                );
                assert_eq!(report.status, status, "{name}, b = {b:?}, from {start}");
            }
        }
    }
}

#[test]
fn a_tolerance_below_rounding_is_not_claimed() {
    for (name, solve, linear_solver) in METHODS {
        let mut draws = Draws::seeded();
        let t = grid(&mut draws, 8, 2.0..4.0);
        let b: Vec<f64> = (0..64).map(|_| draws.uniform(0.0..1.0)).collect();
        let report = solve(
            &t,
            &b,
            &mut [0.0; 64],
            &Options {
                linear_solver,
                tolerance: 1e-18,
                ..Options::default()
            },
        );
        assert!(
            !report.converged() && report.residual < 1e-10,
            "{name}: {report:?}"
        );
    }
}

#[test]
fn a_system_without_unknowns_is_solved() {
    for (_, solve, _) in METHODS {
        assert!(solve(&CsMat::zero((0, 0)), &[], &mut [], &Options::default()).converged());
    }
}
