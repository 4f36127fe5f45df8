//! Pinar and Elhedhli's penalty continuation for `min |Ax − b|∞`.
//!
//! Their function `t·y + ½|max(0, Ax − b − y)|² + ½|min(0, Ax − b + y)|²` is t times the smoothed
//! dual of the fit's linear program at γ = t. So the finite Newton method is that of the LP
//! engine, and what is theirs here is the start and the rule that reduces t.

use ndarray::{Array2, Axis, concatenate};

use crate::solvers::dense::{PivotedQr, scaled};
use crate::solvers::lp::continuation::{Ahead, follow};
use crate::solvers::lp::fit::{self, Measure};
use crate::solvers::lp::{LinearFit, Program, Solution};

/// Minimises `|Ax − b|∞`.
///
/// # Panics
/// If `b` is empty, or does not have one entry for each row of `a`.
pub fn chebyshev(a: &Array2<f64>, b: &[f64]) -> LinearFit {
    assert!(!b.is_empty(), "a fit needs data");
    let both_signs = concatenate![Axis(0), *a, -a];
    fit::unbounded(
        &both_signs,
        &[b, &scaled(-1.0, b)].concat(),
        Measure::Largest,
        by_penalty,
    )
}

/// Solves the program of a maximum of residuals with both signs. Its last row is the level y.
pub(super) fn by_penalty(program: &Program) -> Solution {
    let level = program.matrix.nrows() - 1;
    let sides = program
        .matrix
        .row(level)
        .iter()
        .filter(|&&entry| entry != 0.0)
        .count();
    // Their second start: least squares, with half of the residuals beyond the level.
    let rows = Array2::from_shape_fn((sides, level + 1), |(j, i)| program.matrix[[i, j]]);
    let mut start = PivotedQr::new(&rows).least_squares(&program.objective[..sides]);
    let mut residuals = program.reduced_costs(&start)[..sides].to_vec();
    residuals.sort_by(|a, b| b.total_cmp(a));
    let median = residuals[sides / 4];
    start[level] += median;
    follow(
        program,
        start,
        (0.1 * level as f64 * median).max(1e-6),
        reduction,
    )
}

/// The first kink if only feasibility is missing, and otherwise half of the kinks (section 3.2).
fn reduction(ahead: &Ahead) -> f64 {
    let kink = if ahead.complementary {
        0
    } else {
        ahead.kinks.len() / 2
    };
    // Kinks that nearly coincide would otherwise stall t.
    ahead.kinks.get(kink).map_or(1.0, |share| share.max(0.1))
}
