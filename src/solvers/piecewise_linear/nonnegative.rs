//! Nonnegative least squares as a piecewise linear system (Yuan and Yan, 2011, section 4.2).

use ndarray::Array2;

use super::{Options, solve_min_max};
use crate::solvers::Report;
use crate::solvers::dense::{add_scaled, max_magnitude, max_norm, moved, times, transpose_times};

/// Minimises `|A w − v|² + ridge·|w|²` over `w ≥ 0`, and returns w.
///
/// The residual is `|min(w, g)|∞`, with `g = A'(A w − v) + ridge·w`. If the columns of A are
/// dependent, as with fewer rows than columns, `ridge` must be positive.
pub fn nonnegative_least_squares(
    a: &Array2<f64>,
    v: &[f64],
    ridge: f64,
    options: &Options,
) -> (Vec<f64>, Report) {
    assert_eq!(a.nrows(), v.len(), "A and v differ in size");
    let size = a.ncols();
    let mut t = a.t().dot(a) + ridge * Array2::<f64>::eye(size);
    // The weight of an empty column is arbitrary, and this makes it zero.
    t.diag_mut()
        .mapv_inplace(|entry| if entry == 0.0 { 1.0 } else { entry });

    // A unit diagonal gives `min(0, x)` and `T max(0, x)` like weights in the line search.
    let lengths = t.diag().sqrt().to_vec();
    t.indexed_iter_mut()
        .for_each(|((i, j), entry)| *entry /= lengths[i] * lengths[j]);
    let b: Vec<f64> = transpose_times(a, v)
        .iter()
        .zip(&lengths)
        .map(|(b, length)| b / length)
        .collect();
    let tolerance = options.tolerance / max_norm(&lengths).max(1.0);
    let mut x = b.clone();
    let report = solve_min_max(
        &t,
        &b,
        &mut x,
        &Options {
            tolerance,
            ..*options
        },
    );

    let w: Vec<f64> = x
        .iter()
        .zip(&lengths)
        .map(|(x, length)| x.max(0.0) / length)
        .collect();
    let mut gradient = transpose_times(a, &moved(&times(a, &w), -1.0, v));
    add_scaled(&mut gradient, ridge, &w);
    let violations = w
        .iter()
        .zip(gradient)
        .map(|(&w, g)| if w < g { w } else { g });
    let residual = violations.fold(0.0, max_magnitude);
    (w, report.judged_again(residual, options.tolerance))
}
