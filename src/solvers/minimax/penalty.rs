//! Constraints by an exact penalty (Wrobel, Algorithm 4.4.1), for any solver of a maximum.

use super::merit::Merit;
use crate::solvers::Status;
use crate::solvers::dense::max_norm;
use crate::solvers::search::{Outcome, Point, Search};

const MAX_RAISES: usize = 12;

/// Multiplies the weight σ by ten until `solver` ends at a feasible point.
pub(crate) fn minimize(
    search: &mut Search,
    mut point: Point,
    solver: &dyn Fn(&mut Search, Point, &mut Merit) -> Outcome,
) -> Outcome {
    let chosen = search
        .options
        .penalty
        .filter(|&weight| weight > 0.0 && weight.is_finite());
    let mut weight = chosen.unwrap_or_else(|| first_weight(search, &point));
    let mut raises = 0;
    loop {
        let mut merit = Merit::penalty(point.values.len(), search.constraints, weight);
        merit.provisional = chosen.is_none() && raises == 0;
        let mut outcome = solver(search, point, &mut merit);
        outcome.objective = search.constraints.objective(&outcome.point.values);
        if search.is_feasible(&outcome.point.values) || outcome.status == Status::IterationLimit {
            return outcome;
        }
        // That x stayed where it was proves nothing: σ may still be too small.
        let next = if search.lasting_violation(&outcome.point) > 0.99 {
            search.retreat(&outcome.point)
        } else {
            Some((outcome.point.clone(), 0.0))
        };
        let Some((start, least)) = next.filter(|_| raises < MAX_RAISES) else {
            return Outcome {
                status: search.impasse(&outcome.point),
                ..outcome
            };
        };
        point = start;
        weight = least.max(10.0 * merit.weight);
        raises += 1;
    }
}

/// Ten times the multiplier that the tightest constraint would have if it alone were binding.
fn first_weight(search: &Search, point: &Point) -> f64 {
    let slope = |row: usize| max_norm(&point.jacobian.row(row).to_vec());
    let functions = point.values.len();
    let objective = (0..search.constraints.objectives(functions))
        .map(slope)
        .fold(0.0, f64::max);
    // Where a constraint is nearly flat, its distance from zero is the better guide to its size.
    let size = |i: usize| slope(i).max(0.1 * point.values[i].abs());
    let excess = |&(i, sign): &(usize, f64)| sign * point.values[i] / size(i);
    let sides = search
        .constraints
        .sides(functions)
        .into_iter()
        .filter(|&(i, _)| size(i) > 0.0);
    let tightest = sides.max_by(|a, b| excess(a).total_cmp(&excess(b)));
    let weight = tightest.map_or(1.0, |(i, _)| 10.0 * objective / size(i));
    if weight.is_normal() { weight } else { 1.0 }
}
