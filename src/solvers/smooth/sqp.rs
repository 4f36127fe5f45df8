//! Line-search SQP (sections 17.1, 17.3 and 18.2), with the merit function `f + σ|violation|₁`.

use ndarray::{Array2, Axis, concatenate, s};

use super::curvature::{damped_update, for_first_step};
use super::epigraph::Epigraph;
use crate::solvers::Status;
use crate::solvers::dense::{dot, max_norm, moved, norm, times, transpose_times};
use crate::solvers::line_search::{SUFFICIENT_DECREASE, interpolate};
use crate::solvers::lp::fit::Measure;
use crate::solvers::search::{Constraints, Outcome, Point, Search};

const MAX_RETREATS: usize = 4;

struct Step {
    direction: Vec<f64>,
    /// One for each function.
    multipliers: Vec<f64>,
}

pub(super) fn minimize(search: &mut Search, point: Point) -> Outcome {
    let mut outcome = descend(search, point, 0.0);
    let mut least_weight = 0.0;
    for retreats in 0.. {
        if outcome.status != Status::Stationary || search.is_feasible(&outcome.point.values) {
            break;
        }
        let Some((start, weight)) = search
            .retreat(&outcome.point)
            .filter(|_| retreats < MAX_RETREATS)
        else {
            outcome.status = search.impasse(&outcome.point);
            break;
        };
        least_weight = weight.max(10.0 * least_weight);
        outcome = descend(search, start, least_weight);
    }
    outcome
}

fn descend(search: &mut Search, mut point: Point, least_weight: f64) -> Outcome {
    let constraints = search.constraints;
    let objectives = constraints.objectives(point.values.len());
    let slopes: Vec<f64> = point
        .jacobian
        .slice(s![..objectives, ..])
        .iter()
        .copied()
        .collect();
    let first = Array2::eye(point.x.len()) * for_first_step(&slopes, search.first_step());
    let mut hessian = first.clone();
    let mut merit = Merit {
        constraints,
        weight: least_weight,
        least_weight,
    };
    // One small step may only show that the curvature is not yet known, so it takes two in a row.
    let mut small_steps = 0;
    loop {
        let objective = constraints.objective(&point.values);
        let mut step = subproblem(search, &point, &point.values, &hessian);
        if step.is_none() {
            hessian = first.clone();
            step = subproblem(search, &point, &point.values, &hessian);
        }
        let Some(step) = step else {
            let multipliers = vec![0.0; point.values.len()];
            return Outcome {
                point,
                objective,
                multipliers,
                residual: f64::INFINITY,
                status: Status::Singular,
            };
        };
        let gradient = transpose_times(&point.jacobian, &step.multipliers);
        let slack = complementarity(constraints, &point.values, &step.multipliers);
        let residual = search.error(&point.x, &gradient, slack, objective);
        let feasible = search.is_feasible(&point.values);
        let judged = if feasible { residual } else { f64::INFINITY };
        if let Some(status) = search.verdict(&point.x, judged, small_steps >= 2) {
            return Outcome {
                point,
                objective,
                multipliers: step.multipliers,
                residual,
                status,
            };
        }
        search.report.iterations += 1;

        let slope = merit.adapt(&point, &step, &hessian);
        let Some(next) = line_search(search, &point, &step.direction, &hessian, &merit, slope)
        else {
            hessian = first.clone();
            small_steps += 1;
            continue;
        };
        let taken = moved(&next.x, -1.0, &point.x);
        let gain = merit.of(&point.values) - merit.of(&next.values);
        let restoring =
            !feasible && merit.violation(&next.values) < 0.9 * merit.violation(&point.values);
        let small = search.is_short(max_norm(&taken))
            || search.is_negligible(gain, merit.of(&point.values));
        small_steps = if small && !restoring {
            small_steps + 1
        } else {
            0
        };
        let change = moved(
            &transpose_times(&next.jacobian, &step.multipliers),
            -1.0,
            &gradient,
        );
        damped_update(&mut hessian, &taken, &change);
        point = next;
    }
}

/// The quadratic program at `point`, with `values` as its constant terms. Linearised constraints
/// that cannot all be met are relaxed by their least violation.
fn subproblem(
    search: &mut Search,
    point: &Point,
    values: &[f64],
    hessian: &Array2<f64>,
) -> Option<Step> {
    let constraints = search.constraints;
    let objectives = constraints.objectives(values.len());
    let start = if constraints.violation(values) > 0.0 {
        search.restoration(point, values, Measure::PositiveSum).step
    } else {
        vec![0.0; point.x.len()]
    };
    let normals = constraints.side_gradients(&point.jacobian);
    let sides = constraints
        .side_values(values)
        .into_iter()
        .zip(times(&normals, &start));
    let relaxed: Vec<f64> = sides.map(|(value, change)| value.min(-change)).collect();
    let epigraph = Epigraph {
        hessian,
        values: &[&values[..objectives], &relaxed].concat(),
        gradients: &concatenate![Axis(0), point.jacobian.slice(s![..objectives, ..]), normals],
        objectives,
        room: &search.room(&point.x, f64::INFINITY),
    };
    let minimum = epigraph.minimize(&start)?;
    search.report.inner_iterations += minimum.iterations;
    let mut multipliers = minimum.multipliers[..objectives].to_vec();
    multipliers.resize(values.len(), 0.0);
    for ((i, sign), force) in constraints
        .sides(values.len())
        .into_iter()
        .zip(&minimum.multipliers[objectives..])
    {
        multipliers[i] += sign * force;
    }
    Some(Step {
        direction: minimum.step,
        multipliers,
    })
}

/// What the objective could still gain from functions that have a multiplier but do not bind.
fn complementarity(constraints: Constraints, values: &[f64], multipliers: &[f64]) -> f64 {
    let (objectives, largest) = (
        constraints.objectives(values.len()),
        constraints.objective(values),
    );
    let slack = |j: usize| {
        if j < objectives {
            largest - values[j]
        } else {
            (-values[j]).max(0.0)
        }
    };
    (0..objectives + constraints.inequalities)
        .map(|j| multipliers[j] * slack(j))
        .sum()
}

struct Merit {
    constraints: Constraints,
    /// σ
    weight: f64,
    least_weight: f64,
}

impl Merit {
    fn violation(&self, values: &[f64]) -> f64 {
        Measure::PositiveSum.of(&self.constraints.side_values(values))
    }

    fn of(&self, values: &[f64]) -> f64 {
        self.constraints.objective(values) + self.weight * self.violation(values)
    }

    /// Updates σ by the book's rule, and returns the change of the linearised merit over the step.
    fn adapt(&mut self, point: &Point, step: &Step, hessian: &Array2<f64>) -> f64 {
        let Step {
            direction,
            multipliers,
        } = step;
        let linear = moved(&point.values, 1.0, &times(&point.jacobian, direction));
        // The margin σ̄ is a share of the multipliers, so that it has their unit.
        let mut needed = 1.2 * max_norm(&multipliers[self.constraints.objectives(linear.len())..]);
        needed = needed.max(self.least_weight);
        // The multipliers of relaxed constraints do not ensure descent.
        let restored = self.violation(&point.values) - self.violation(&linear);
        let rise = self.constraints.objective(&linear) - self.constraints.objective(&point.values);
        if restored > 0.0 && rise > 0.0 {
            needed =
                needed.max((rise + 0.5 * dot(direction, &times(hessian, direction))) / restored);
        }
        if self.weight >= 1.1 * needed {
            self.weight = 0.5 * (self.weight + needed);
        } else if self.weight < needed {
            self.weight = needed.max(1.5 * self.weight);
        }
        rise - self.weight * restored
    }
}

/// Armijo's search, which tries a second-order correction before it shortens the full step.
fn line_search(
    search: &mut Search,
    point: &Point,
    direction: &[f64],
    hessian: &Array2<f64>,
    merit: &Merit,
    slope: f64,
) -> Option<Point> {
    let current = merit.of(&point.values);
    let attempt = |search: &mut Search, length: f64, direction: &[f64]| {
        let x = search.moved(&point.x, length, direction);
        let values = search.values(&x).ok_or(None)?;
        if merit.of(&values) > current + SUFFICIENT_DECREASE * length * slope {
            return Err(Some(values));
        }
        search.accept(x, values).ok_or(None)
    };
    let mut length = 1.0;
    while slope < 0.0 && length > 1e-12 {
        let reached = match attempt(search, length, direction) {
            Ok(next) => return Some(next),
            Err(reached) => reached,
        };
        if length == 1.0
            && let Some(reached) = &reached
        {
            // Shifted by their curvature along the step, the constraints avert the Maratos effect.
            let shifted = moved(reached, -1.0, &times(&point.jacobian, direction));
            if let Some(step) = subproblem(search, point, &shifted, hessian)
                && (1e-9..0.9)
                    .contains(&(norm(&moved(&step.direction, -1.0, direction)) / norm(direction)))
                && let Ok(next) = attempt(search, 1.0, &step.direction)
            {
                return Some(next);
            }
        }
        length = interpolate(
            current,
            slope,
            length,
            reached.map(|values| merit.of(&values)),
        );
        if search.is_short(length * max_norm(direction)) {
            break;
        }
    }
    None
}
