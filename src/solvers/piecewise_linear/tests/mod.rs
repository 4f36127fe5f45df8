mod agreement;
mod brugnano_casulli;
mod yuan_yan;

use sprs::{CsMat, TriMat};

use super::{
    LinearSolver, Options, solve_complementarity, solve_damped_newton, solve_finite_newton,
};
use crate::solvers::Report;

type Solver = fn(&CsMat<f64>, &[f64], &mut [f64], &Options) -> Report;

/// Every way to solve `max(0, x) + T x = b`.
const METHODS: [(&str, Solver, LinearSolver); 4] = [
    ("finite Newton", solve_finite_newton, LinearSolver::Cholesky),
    (
        "finite Newton, CG",
        solve_finite_newton,
        LinearSolver::ConjugateGradient,
    ),
    ("damped Newton", solve_damped_newton, LinearSolver::Cholesky),
    (
        "complementarity",
        solve_complementarity,
        LinearSolver::Cholesky,
    ),
];

/// Adds the weight of a link between two unknowns, which leaves the row sums unchanged.
fn link(t: &mut TriMat<f64>, i: usize, j: usize, weight: f64) {
    for (row, column, entry) in [
        (i, i, weight),
        (j, j, weight),
        (i, j, -weight),
        (j, i, -weight),
    ] {
        t.add_triplet(row, column, entry);
    }
}

/// `max(0, x) + T x`
fn left_side(t: &CsMat<f64>, x: &[f64]) -> Vec<f64> {
    let mut sum: Vec<f64> = x.iter().map(|x| x.max(0.0)).collect();
    t.iter().for_each(|(entry, (i, j))| sum[i] += entry * x[j]);
    sum
}
