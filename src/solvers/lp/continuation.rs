//! Madsen, Nielsen and Pinar's continuation, in Edlund's form for general bounds (Article III, 4.2).
//!
//! The minimiser of the smoothed dual moves on a broken line as the width γ falls, and the last
//! piece of that line ends at an exact solution.

use super::{Program, Solution, newton::SmoothedDual, rows::Rows};
use crate::solvers::dense::{max_norm, moved, scaled, transpose_times};
use crate::solvers::{Report, Status};

/// A certificate this small is rounding, and ends the continuation.
const EXACT: f64 = 1e-14;
const MAX_REDUCTIONS: usize = 200;

/// The straight piece of the path ahead, in shares of γ.
pub(crate) struct Ahead<'a> {
    /// Where the active set changes, in rising order, within (0, 1).
    pub kinks: &'a [f64],
    /// Whether the active residuals vanish at the end of the piece.
    pub complementary: bool,
}

/// Solves a program whose numbers are near one.
pub(super) fn solve(program: &Program) -> Solution {
    // AA'x = Ac − b/2, and a γ that makes as many residuals active as there are rows.
    let rows = Rows::new(&program.matrix.t().to_owned());
    let share = rows.combination(&program.right_side);
    let dual = rows.solve(&moved(&program.objective, -0.5, &share));
    let mut sizes: Vec<f64> = program
        .reduced_costs(&dual)
        .iter()
        .map(|r| r.abs())
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes.truncate(dual.len());
    let width = max_norm(&sizes).max(1e-2);
    follow(program, dual, width, |ahead| {
        ahead.kinks.first().map_or(1.0, |first| first.max(0.5))
    })
}

/// Follows the path from `dual` and `width`. `reduction` gives the share of γ to take off.
pub(crate) fn follow(
    program: &Program,
    dual: Vec<f64>,
    width: f64,
    reduction: fn(&Ahead) -> f64,
) -> Solution {
    let costs = program.reduced_costs(&dual);
    let mut path = SmoothedDual {
        program,
        dual,
        costs,
        width,
    };
    let mut report = Report::unstarted();
    let mut best = Solution::new(program, path.primal(), path.dual.clone(), report);
    while report.iterations < MAX_REDUCTIONS {
        report.iterations += 1;
        if let Err(status) = path.minimize(&mut report.inner_iterations) {
            return best.concluded(report.ended(status));
        }
        // AWA'v = AWr/γ
        let (primal, active) = (path.primal(), path.active());
        let free: Vec<f64> = active.iter().map(|&j| primal[j]).collect();
        let direction = scaled(path.width, &path.factorize(&active).solve(&free));
        let rates = transpose_times(&program.matrix, &direction);
        // What stays of an active residual at γ = 0 drives its variable on like 1/γ.
        let mut drift = vec![0.0; primal.len()];
        active
            .iter()
            .for_each(|&j| drift[j] = primal[j] - rates[j] / path.width);
        let complementary = max_norm(&drift) <= 1e-11 * (1.0 + max_norm(&free));

        let end = moved(&path.dual, 1.0, &direction);
        let candidate = Solution::new(program, primal, end, report);
        if !complementary && program.proves_unbounded(&drift) {
            let report = Report {
                residual: candidate.report.residual,
                ..report
            };
            return Solution {
                report: report.ended(Status::Unbounded),
                ..candidate
            };
        }
        best.keep_better(candidate);
        let kinks = kinks(&path, &rates);

        if best.report.residual <= EXACT || path.width < 1e-18 {
            return best.concluded(report.ended(Status::Stationary));
        }
        // Keeping a thousandth of γ bounds the cancellation in the active residuals.
        let share = reduction(&Ahead {
            kinks: &kinks,
            complementary,
        })
        .min(0.999);
        path.advance(share, &direction, &rates);
        path.width *= 1.0 - share;
    }
    best.concluded(report)
}

/// The shares δ with `r − δ·rate = (1 − δ)γ·bound`.
fn kinks(path: &SmoothedDual, rates: &[f64]) -> Vec<f64> {
    let crossings = rates.iter().enumerate().flat_map(|(j, rate)| {
        [path.program.lower[j], path.program.upper[j]]
            .map(|bound| (path.costs[j] - path.width * bound) / (rate - path.width * bound))
    });
    let mut kinks: Vec<f64> = crossings
        .filter(|&share| 0.0 < share && share < 1.0)
        .collect();
    kinks.sort_by(f64::total_cmp);
    kinks
}
