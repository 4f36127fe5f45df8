//! Sequential linear programming in a trust region (Wrobel, Algorithms 3.1.1 and 3.3.1).

use super::{Method, correction::corrected_step, merit::Merit};
use crate::solvers::Status;
use crate::solvers::dense::{dot, max_norm, transpose_times};
use crate::solvers::lp::fit::Affine;
use crate::solvers::search::{Outcome, Point, Search};

/// ε: the share of the promised gain that a step must achieve.
const ACCEPTANCE: f64 = 0.01;

pub(crate) fn minimize(
    search: &mut Search,
    mut point: Point,
    merit: &mut Merit,
    method: Method,
) -> Outcome {
    let mut radius = search.first_step();
    let mut last_succeeded = true;
    loop {
        let (pieces, gradients) = (
            merit.pieces(&point.values),
            merit.gradients(&point.jacobian),
        );
        let objective = merit.measure.of(&pieces);
        let room = search.room(&point.x, radius);
        let affine = Affine {
            values: &pieces,
            jacobian: &gradients,
            lower: &room.lower,
            upper: &room.upper,
        };
        let model = affine.minimize(merit.measure, merit.engine);
        search.report.inner_iterations += model.report.inner_iterations;
        if model.report.converged() && merit.soften(search.constraints, &model.weights) {
            continue;
        }

        // By weak duality, no step of unit length gains more than this in the linear model.
        let slack = objective - dot(&model.weights, &pieces);
        let gradient = transpose_times(&gradients, &model.weights);
        let residual = if model.report.converged() {
            search.error(&point.x, &gradient, slack, objective)
        } else {
            f64::INFINITY
        };
        let promised = objective - model.objective;
        let length = max_norm(&model.step);
        // However short, a step that may restore feasibility is worth trying.
        let stalled = if search.is_feasible(&point.values) || length > 0.99 * radius {
            search.is_short(length) || search.is_negligible(promised, objective)
        } else {
            promised <= f64::EPSILON * objective.abs()
        };
        if let Some(mut status) =
            search.verdict(&point.x, residual, stalled || search.is_short(1e3 * radius))
        {
            if status == Status::Stationary && !model.report.converged() {
                status = Status::Singular;
            }
            let multipliers = merit.multipliers(&model.weights);
            return Outcome {
                point,
                objective,
                multipliers,
                residual,
                status,
            };
        }
        search.report.iterations += 1;

        let gain_ratio = |values: &Option<Vec<f64>>| {
            values
                .as_ref()
                .map_or(0.0, |values| (objective - merit.of(values)) / promised)
        };
        let mut x = search.moved(&point.x, 1.0, &model.step);
        let mut values = search.values(&x);
        if method == Method::CorrectiveSlp
            && gain_ratio(&values) <= ACCEPTANCE
            && let Some(reached) = &values
            && let Some(step) = corrected_step(&affine, &model, &merit.pieces(reached), radius)
        {
            x = search.moved(&point.x, 1.0, &step);
            values = search.values(&x);
        }
        let mut ratio = gain_ratio(&values);
        match values
            .filter(|_| ratio > ACCEPTANCE)
            .and_then(|values| search.accept(x, values))
        {
            Some(next) => point = next,
            None => ratio = 0.0,
        }
        if ratio > 0.75 && last_succeeded {
            radius *= 2.5;
        } else if ratio < 0.25 {
            radius /= 2.0;
        }
        // Far beyond the steps taken, a radius would only cost the linear program its digits.
        radius = radius.min(1e4 * length);
        last_succeeded = ratio > ACCEPTANCE;
    }
}
