//! Kanzow and Pieper's Jacobian smoothing method (Algorithm 4.1), with a monotone search.

use ndarray::Array2;

use super::ncp::{
    Condition, Term, conditions, derivatives, is_stationary, linearised_conditions, merit, values,
};
use super::problem::{Point, Reduced, solve_reduced};
use super::{Options, Problem};
use crate::solvers::dense::{dot, norm, scaled, solve_lu, times, transpose_times};
use crate::solvers::line_search::Backtracking;
use crate::solvers::{Report, Status};

/// Down to a step of 1e-16.
const BACKTRACKING: Backtracking = Backtracking {
    factor: 0.5,
    max_trials: 54,
};
/// σ
const ARMIJO: f64 = 1e-4;
/// α, the largest share of |Φ| by which smoothing may change Φ.
const SMOOTHING_SHARE: f64 = 0.95;
/// η, the fall in |Φ| that earns less smoothing.
const PROGRESS: f64 = 0.9;
/// γ, the distance of the smoothed Jacobian from a true one, relative to |Φ|.
const JACOBIAN_DISTANCE: f64 = 30.0;
/// ρ and p of the descent test (15).
const DESCENT: f64 = 1e-18;
const DESCENT_POWER: f64 = 2.1;

/// Solves a [`Problem`] by Newton steps with the Jacobian of a smoothed Fischer-Burmeister function.
///
/// Kanzow and Pieper treat `x ≥ 0`. Other bounds enter by nesting the function.
pub fn kanzow_pieper(problem: &dyn Problem, x: &mut [f64], options: &Options) -> Report {
    solve_reduced(problem, x, |problem, point, report| {
        let mut smoothing = Smoothing::new(problem, point);
        let mut last_step = None;
        loop {
            if let Some(status) = report.judge(
                problem.residual(point),
                options.tolerance,
                options.max_iterations,
            ) {
                return status;
            }
            let outcome = problem.jacobian(point).and_then(|jacobian| {
                if let Some(kind) = last_step {
                    smoothing.update(problem, point, &jacobian, kind);
                }
                next_point(
                    problem,
                    point,
                    &jacobian,
                    smoothing.mu,
                    &mut report.evaluations,
                )
            });
            match outcome {
                Ok((next, kind)) => (*point, last_step) = (next, Some(kind)),
                Err(status) => return status,
            }
            report.iterations += 1;
        }
    })
}

#[derive(Clone, Copy)]
enum StepKind {
    Newton,
    /// Along `−∇Ψ`, from a point with this |Φ|.
    Gradient {
        from_norm: f64,
    },
}

/// Steps S.2 and S.3.
fn next_point(
    problem: &Reduced,
    point: &Point,
    jacobian: &Array2<f64>,
    mu: f64,
    evaluations: &mut usize,
) -> Result<(Point, StepKind), Status> {
    let bounds = &problem.bounds;
    let conditions = linearised_conditions(point, bounds, &|v| times(jacobian, v));
    let terms = |mu| {
        conditions
            .iter()
            .map(|condition| condition.fischer_burmeister(mu))
            .collect::<Vec<_>>()
    };
    let exact = terms(0.0);
    let values = values(&exact);
    let gradient = transpose_times(&derivatives(&exact, jacobian), &values);
    if is_stationary(&gradient, &values) {
        return Err(Status::Stationary);
    }

    // The Newton equation makes `Φ'H_μ d = −|Φ|²`, which is also the −2Ψ of test (17).
    let squared_norm = dot(&values, &values);
    let newton = solve_lu(&derivatives(&terms(mu), jacobian), &scaled(-1.0, &values))
        .filter(|direction| squared_norm >= DESCENT * norm(direction).powf(DESCENT_POWER));
    let (kind, direction, mu, decrease) = match newton {
        Some(direction) => (StepKind::Newton, direction, mu, squared_norm),
        None => {
            let kind = StepKind::Gradient {
                from_norm: squared_norm.sqrt(),
            };
            (
                kind,
                scaled(-1.0, &gradient),
                0.0,
                dot(&gradient, &gradient),
            )
        }
    };
    let current = merit(point, bounds, mu);
    let next = BACKTRACKING.find(
        |step| problem.trial(point, step, &direction),
        |trial| merit(trial, bounds, mu),
        |step| current - ARMIJO * step * decrease,
        evaluations,
    );
    Ok((next.ok_or(Status::LineSearchFailed)?, kind))
}

struct Smoothing {
    mu: f64,
    /// β, the |Φ| at the last success.
    level: f64,
    /// κ, with `|Φ − Φ_μ| ≤ κ √μ`.
    kappa: f64,
}

impl Smoothing {
    fn new(problem: &Reduced, point: &Point) -> Self {
        // Smoothing moves φ by at most √(2μ), and an outer φ can double that of an inner one.
        let squared_gain = |condition: Condition| {
            if condition.above_lower.is_some() && condition.below_upper.is_some() {
                9.0
            } else {
                1.0
            }
        };
        let kappa = (2.0
            * conditions(point, &problem.bounds)
                .map(squared_gain)
                .sum::<f64>())
        .sqrt();
        let level = (2.0 * merit(point, &problem.bounds, 0.0)).sqrt();
        let mut smoothing = Self {
            mu: 0.0,
            level,
            kappa,
        };
        smoothing.mu = smoothing.within(SMOOTHING_SHARE * level);
        smoothing
    }

    /// The μ that changes Φ by at most half of `change`.
    fn within(&self, change: f64) -> f64 {
        (change / (2.0 * self.kappa)).powi(2)
    }

    /// Step S.4.
    fn update(
        &mut self,
        problem: &Reduced,
        point: &Point,
        jacobian: &Array2<f64>,
        last_step: StepKind,
    ) {
        let norm = (2.0 * merit(point, &problem.bounds, 0.0)).sqrt();
        let change = |condition: Condition| {
            (condition.fischer_burmeister(0.0).value - condition.fischer_burmeister(self.mu).value)
                .powi(2)
        };
        let error = conditions(point, &problem.bounds)
            .map(change)
            .sum::<f64>()
            .sqrt();
        let limit = if norm <= f64::max(PROGRESS * self.level, error / SMOOTHING_SHARE) {
            self.level = norm;
            consistent_smoothing(problem, point, jacobian, JACOBIAN_DISTANCE * norm)
        } else if let StepKind::Gradient { from_norm } = last_step {
            self.within(from_norm - norm)
        } else {
            return;
        };
        self.mu = limit
            .min(self.within(SMOOTHING_SHARE * norm))
            .min(self.mu / 4.0);
    }
}

/// μ̄ of Proposition 3.4, which keeps the smoothed Jacobian within `distance` of a true one.
fn consistent_smoothing(
    problem: &Reduced,
    point: &Point,
    jacobian: &Array2<f64>,
    distance: f64,
) -> f64 {
    // Over the arguments (a, b) of φ: the least a² + b², and the largest |a∇a + b∇b|².
    let (mut nearest, mut steepest) = (f64::INFINITY, 0.0_f64);
    for (i, condition) in conditions(point, &problem.bounds).enumerate() {
        condition.nest(0.0, |a, b| {
            let square = a.value * a.value + b.value * b.value;
            if square > 0.0 {
                let term = Term::of(a, b, (0.5 * square, a.value, b.value));
                let mut gradient = term.by_f * &jacobian.row(i);
                gradient[i] += term.by_x;
                nearest = nearest.min(square);
                steepest = steepest.max(gradient.dot(&gradient));
            }
        });
    }
    let denominator = jacobian.nrows() as f64 * steepest - distance * distance * nearest;
    if denominator > 0.0 {
        (nearest * distance).powi(2) / (2.0 * denominator)
    } else {
        1.0
    }
}
