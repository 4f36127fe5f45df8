//! Edlund's M-estimation (Article I): the residuals are linearised, the loss is not.

use super::{Loss, step::Model};
use crate::solvers::dense::{max_norm, norm, transpose_times};
use crate::solvers::search::{Outcome, Point, Search};

/// s₁: the share of the promised gain that a step must achieve.
const ACCEPTANCE: f64 = 0.001;

pub(super) fn minimize(search: &mut Search, mut point: Point, loss: Loss) -> Outcome {
    if let Some(convex) = loss.convex_start() {
        // It only has to reach the right valley.
        let wanted = search.options.gain_tolerance;
        search.options.gain_tolerance = wanted.max(1e-3);
        point = minimize(search, point, convex).point;
        search.options.gain_tolerance = wanted;
    }
    let mut radius = search.first_step();
    loop {
        let objective = loss.total(&point.values);
        let multipliers = loss.slopes(&point.values);
        let gradient = transpose_times(&point.jacobian, &multipliers);
        let residual = search.error(&point.x, &gradient, 0.0, objective);
        let model = Model {
            loss,
            point: &point,
            room: search.room(&point.x, f64::INFINITY),
        };
        let step = model.step(radius, &mut search.report.inner_iterations);
        let promised = objective - loss.total(&model.residuals(&step));
        let stalled = search.is_short(max_norm(&step)) || search.is_negligible(promised, objective);
        if let Some(status) = search.verdict(&point.x, residual, stalled) {
            return Outcome {
                point,
                objective,
                multipliers,
                residual,
                status,
            };
        }
        search.report.iterations += 1;

        let x = search.moved(&point.x, 1.0, &step);
        let values = search.values(&x);
        let mut ratio = values
            .as_ref()
            .map_or(0.0, |values| (objective - loss.total(values)) / promised);
        match values
            .filter(|_| ratio > ACCEPTANCE)
            .and_then(|values| search.accept(x, values))
        {
            Some(next) => point = next,
            None => ratio = 0.0,
        }
        if ratio < 0.25 {
            radius = 0.25 * radius.min(norm(&step));
        } else if ratio > 0.75 {
            radius *= 2.0;
        }
    }
}
