//! Newton directions that do not press against a bound.

use ndarray::Array2;

use crate::solvers::dense::{Cholesky, scaled};
use crate::solvers::search::Bounds;

/// `H⁻¹g` on the variables marked free, and zero on the others.
pub(crate) type FreeSolve<'a> = dyn Fn(&[bool]) -> Option<Vec<f64>> + 'a;

/// A descent direction in which each variable has `room` to move, or zero if there is none.
pub(crate) fn newton_in_box(gradient: &[f64], room: &Bounds, solve: &FreeSolve) -> Vec<f64> {
    let is_blocked = |i: usize, rate: f64| {
        (rate <= 0.0 && room.lower[i] >= 0.0) || (rate >= 0.0 && room.upper[i] <= 0.0)
    };
    let mut free: Vec<bool> = (0..gradient.len())
        .map(|i| !is_blocked(i, -gradient[i]))
        .collect();
    loop {
        let steepest = || {
            gradient
                .iter()
                .zip(&free)
                .map(|(g, &free)| g * f64::from(free))
                .collect()
        };
        let direction = scaled(-1.0, &solve(&free).unwrap_or_else(steepest));
        match (0..free.len()).find(|&i| free[i] && is_blocked(i, direction[i])) {
            Some(i) => free[i] = false,
            None => return direction,
        }
    }
}

/// Solves with the free rows and columns of a positive semidefinite matrix.
pub(crate) fn solve_free(matrix: &Array2<f64>, right: &[f64], free: &[bool]) -> Option<Vec<f64>> {
    let is_free = |i: usize| free[i] && matrix[[i, i]] > 0.0;
    let reduced = Array2::from_shape_fn(matrix.dim(), |(i, j)| {
        match (is_free(i) && is_free(j), i == j) {
            // The ridge decides between variables that have the same effect.
            (true, true) => matrix[[i, i]] * (1.0 + 1e-12),
            (true, false) => matrix[[i, j]],
            (false, diagonal) => f64::from(diagonal),
        }
    });
    let right: Vec<f64> = (0..free.len())
        .map(|i| if is_free(i) { right[i] } else { 0.0 })
        .collect();
    Some(Cholesky::new(&reduced)?.solve(&right))
}
