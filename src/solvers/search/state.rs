//! The bookkeeping of one search: units, bounds and the budget of evaluations.

use ndarray::Array2;

use super::{Bounds, Constraints, Functions, Options, Solution};
use crate::solvers::dense::max_norm;
use crate::solvers::lp::scaling::power_of_two;
use crate::solvers::{Report, Status};

/// A search that gets this far from the origin has found no minimum.
const FAR: f64 = 1e15;

/// A point with its derivatives. Like everything a solver sees, it is in units of the ranges.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub x: Vec<f64>,
    pub values: Vec<f64>,
    pub jacobian: Array2<f64>,
}

/// Where and why a solver stopped.
pub(crate) struct Outcome {
    pub point: Point,
    pub objective: f64,
    pub multipliers: Vec<f64>,
    pub residual: f64,
    pub status: Status,
}

pub(crate) struct Search<'a> {
    functions: &'a mut dyn Functions,
    pub options: Options,
    pub constraints: Constraints,
    pub report: Report,
    /// Powers of two, so that the start and the bounds reach the functions unrounded.
    units: Vec<f64>,
    bounds: Bounds,
    /// The lowest accepted point that keeps the constraints.
    pub(super) best_feasible: Option<Point>,
    /// The last trials. A trust region that shrinks around a step proposes it again.
    recent: Vec<(Vec<f64>, Option<Vec<f64>>)>,
}

impl<'a> Search<'a> {
    /// Evaluates the start, moved into the bounds, and hands it to `solver`.
    pub fn run(
        functions: &'a mut dyn Functions,
        constraints: Constraints,
        start: &[f64],
        bounds: &Bounds,
        options: &Options,
        solver: &dyn Fn(&mut Search, Point) -> Outcome,
    ) -> Solution {
        let Bounds { lower, upper } = bounds;
        assert_eq!(
            [lower.len(), upper.len()],
            [start.len(); 2],
            "two bounds for each variable"
        );
        let units: Vec<f64> = lower
            .iter()
            .zip(upper)
            .map(|(l, u)| power_of_two(u - l))
            .collect();
        let reduce = |x: &[f64]| {
            x.iter()
                .zip(&units)
                .map(|(x, unit)| x / unit)
                .collect::<Vec<_>>()
        };
        let x = reduce(start);
        let mut search = Search {
            functions,
            options: options.clone(),
            constraints,
            report: Report::unstarted(),
            bounds: Bounds {
                lower: reduce(lower),
                upper: reduce(upper),
            },
            units,
            best_feasible: None,
            recent: Vec::new(),
        };
        match search.begin(&x) {
            Ok(point) => {
                let outcome = solver(&mut search, point);
                search.finish(outcome)
            }
            Err(status) => Solution {
                x: start.to_vec(),
                values: Vec::new(),
                jacobian: Array2::zeros((0, start.len())),
                objective: f64::NAN,
                violation: f64::NAN,
                multipliers: Vec::new(),
                report: search.report.ended(status),
            },
        }
    }

    fn begin(&mut self, start: &[f64]) -> Result<Point, Status> {
        let Bounds { lower, upper } = &self.bounds;
        if !max_norm(start).is_finite() || lower.iter().chain(upper).any(|bound| bound.is_nan()) {
            return Err(Status::NonFinite);
        }
        if lower
            .iter()
            .zip(upper)
            .any(|(l, u)| l.max(f64::MIN) > u.min(f64::MAX))
        {
            return Err(Status::Infeasible);
        }
        if !self.can_afford_a_point() {
            return Err(Status::IterationLimit);
        }
        let x = self.moved(start, 0.0, start);
        let point = self.values(&x).and_then(|values| self.accept(x, values));
        let stopped = self.functions.interrupted();
        point.ok_or(if stopped {
            Status::IterationLimit
        } else {
            Status::NonFinite
        })
    }

    fn finish(&self, outcome: Outcome) -> Solution {
        let Outcome {
            point,
            objective,
            multipliers,
            mut residual,
            status,
        } = outcome;
        let violation = self.constraints.violation(&point.values);
        if !self.is_feasible(&point.values) {
            residual = residual.max(violation);
        }
        Solution {
            x: self.restore(&point.x),
            jacobian: point.jacobian / ndarray::aview1(&self.units),
            values: point.values,
            objective,
            violation,
            multipliers,
            report: Report {
                status,
                residual,
                ..self.report
            },
        }
    }

    fn restore(&self, x: &[f64]) -> Vec<f64> {
        x.iter()
            .zip(&self.units)
            .map(|(x, unit)| x * unit)
            .collect()
    }

    /// A trial is worth making only if the budget also covers its Jacobian.
    fn can_afford_a_point(&self) -> bool {
        let left = self.options.max_evaluations - self.report.evaluations;
        left > self.functions.jacobian_cost(self.units.len()) && !self.functions.interrupted()
    }

    /// The reason to stop at a point with this first-order error, if there is one.
    pub fn verdict(&self, x: &[f64], residual: f64, stalled: bool) -> Option<Status> {
        if max_norm(x) > FAR {
            Some(Status::Unbounded)
        } else if residual <= self.options.tolerance {
            Some(Status::Converged)
        } else if !self.can_afford_a_point()
            || self.report.iterations >= self.options.max_iterations
        {
            Some(Status::IterationLimit)
        } else {
            stalled.then_some(Status::Stationary)
        }
    }

    /// Whether a promised decrease is too small to be worth an evaluation.
    pub fn is_negligible(&self, gain: f64, objective: f64) -> bool {
        gain.is_nan() || gain <= self.options.gain_tolerance.max(f64::EPSILON) * objective.abs()
    }

    pub fn is_short(&self, length: f64) -> bool {
        length <= self.options.step_tolerance
    }

    pub fn is_feasible(&self, values: &[f64]) -> bool {
        self.constraints.violation(values) <= self.options.feasibility_tolerance
    }

    pub fn first_step(&self) -> f64 {
        let bounded = self
            .bounds
            .lower
            .iter()
            .chain(&self.bounds.upper)
            .all(|b| b.is_finite());
        let chosen = self
            .options
            .first_step
            .filter(|&step| step > 0.0 && step.is_finite());
        chosen.unwrap_or(if bounded { 0.25 } else { 1.0 })
    }

    /// `x + step · direction`, cut off at the bounds. Within rounding of one, it lands on it.
    pub fn moved(&self, x: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
        let variable = |i: usize| {
            let (lower, upper, change) = (
                self.bounds.lower[i],
                self.bounds.upper[i],
                step * direction[i],
            );
            let (end, slack) = (x[i] + change, 1e-12 * change.abs());
            if end - slack <= lower {
                lower
            } else if end + slack >= upper {
                upper
            } else {
                end
            }
        };
        (0..x.len()).map(variable).collect()
    }

    /// The steps from `x` that keep the bounds and are no longer than `radius`.
    pub fn room(&self, x: &[f64], radius: f64) -> Bounds {
        let side = |bounds: &[f64]| {
            bounds
                .iter()
                .zip(x)
                .map(|(bound, x)| (bound - x).clamp(-radius, radius))
                .collect()
        };
        Bounds {
            lower: side(&self.bounds.lower),
            upper: side(&self.bounds.upper),
        }
    }

    /// The first-order error, relative to the objective: `slack` plus the most that `gradient`
    /// promises if each variable moves by one, or by its own size, within the bounds.
    pub fn error(&self, x: &[f64], gradient: &[f64], slack: f64, objective: f64) -> f64 {
        let Bounds { lower, upper } = self.room(x, f64::INFINITY);
        let gain = |(i, &slope): (usize, &f64)| {
            let room = if slope > 0.0 { -lower[i] } else { upper[i] };
            slope.abs() * room.min(x[i].abs().max(1.0))
        };
        let promised: f64 = gradient.iter().enumerate().map(gain).sum();
        (slack.abs() + promised) / objective.abs().max(1.0)
    }

    /// The functions at a trial point, or `None` if they fail or the budget is spent.
    pub fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        if !self.can_afford_a_point() || !max_norm(x).is_finite() {
            return None;
        }
        let is_same = |other: &[f64]| {
            x.iter()
                .zip(other)
                .all(|(a, b)| (a - b).abs() <= 1e-14 * a.abs())
        };
        if let Some((_, values)) = self.recent.iter().find(|(other, _)| is_same(other)) {
            return values.clone();
        }
        self.report.evaluations += 1;
        let values = self.functions.values(&self.restore(x));
        let values = values.filter(|values| max_norm(values).is_finite());
        self.recent.truncate(3);
        self.recent.insert(0, (x.to_vec(), values.clone()));
        values
    }

    /// Completes the trial just valued with its Jacobian.
    pub fn accept(&mut self, x: Vec<f64>, values: Vec<f64>) -> Option<Point> {
        self.report.evaluations += self.functions.jacobian_cost(x.len());
        let jacobian = self.functions.jacobian(&self.restore(&x), &values);
        let Some(jacobian) = jacobian.filter(|rows| rows.iter().all(|entry| entry.is_finite()))
        else {
            self.recent.insert(0, (x, None));
            return None;
        };
        assert_eq!(
            jacobian.dim(),
            (values.len(), x.len()),
            "the shape of the Jacobian"
        );
        let jacobian = jacobian * ndarray::aview1(&self.units);
        let point = Point {
            x,
            values,
            jacobian,
        };
        self.remember(&point);
        Some(point)
    }
}
