//! Preconditioned conjugate gradients.

use super::{Approximation, Operator};
use crate::solvers::dense::{add_scaled, dot};

/// Solves a symmetric positive semidefinite system from zero, until `is_small(residual)`.
///
/// It ends early on a direction without curvature, as an inconsistent system has.
pub(crate) fn conjugate_gradient(
    matrix: Operator,
    preconditioner: Operator,
    b: &[f64],
    is_small: &dyn Fn(&[f64]) -> bool,
    max_iterations: usize,
) -> Approximation {
    let mut x = vec![0.0; b.len()];
    let mut residual = b.to_vec();
    let mut direction = vec![0.0; b.len()];
    let mut previous_energy = f64::INFINITY;
    let mut iterations = 0;
    while iterations < max_iterations && !is_small(&residual) {
        let mut search = preconditioner(&residual);
        let energy = dot(&residual, &search);
        add_scaled(&mut search, energy / previous_energy, &direction);
        (direction, previous_energy) = (search, energy);

        let image = matrix(&direction);
        let step = energy / dot(&direction, &image);
        if !(step.is_finite() && step > 0.0) {
            break;
        }
        add_scaled(&mut x, step, &direction);
        add_scaled(&mut residual, -step, &image);
        iterations += 1;
    }
    Approximation { x, iterations }
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, array};

    use super::*;
    use crate::solvers::dense::{moved, norm, times};

    fn solve(a: Array2<f64>, b: &[f64]) -> Approximation {
        conjugate_gradient(
            &|v| times(&a, v),
            &<[f64]>::to_vec,
            b,
            &|r| norm(r) < 1e-12,
            10,
        )
    }

    #[test]
    fn three_unknowns_take_three_steps() {
        let a = array![[4.0, 1.0, 0.0], [1.0, 3.0, 1.0], [0.0, 1.0, 7.0]];
        let found = solve(a, &[6.0, 10.0, 23.0]);
        assert_eq!(found.iterations, 3);
        assert!(norm(&moved(&found.x, -1.0, &[1.0, 2.0, 3.0])) < 1e-12);
    }

    #[test]
    fn a_right_side_in_the_null_space_leaves_a_finite_point() {
        assert_eq!(
            solve(array![[1.0, -1.0], [-1.0, 1.0]], &[1.0, 1.0]).x,
            [0.0, 0.0]
        );
    }
}
