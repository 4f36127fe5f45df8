//! Facchinei and Kanzow's inexact Levenberg-Marquardt method for large problems with `x ≥ 0`.

use super::Options;
use super::ncp::{Bounds, linearised_conditions, merit, natural_residual};
use super::problem::Point;
use crate::solvers::dense::{add_scaled, dot, moved, norm, scaled};
use crate::solvers::line_search::Backtracking;
use crate::solvers::linear::conjugate_gradient;
use crate::solvers::{Report, Status};

const BACKTRACKING: Backtracking = Backtracking {
    factor: 0.5,
    max_trials: 54,
};
/// β
const ARMIJO: f64 = 1e-4;
/// ρ and p of the descent test (25).
const DESCENT: f64 = 1e-8;
const DESCENT_POWER: f64 = 2.1;
/// A larger `|∇Ψ| / |d|` turns damping on.
const SUSPECT_RATIO: f64 = 250.0;
/// The most iterations for which the reference of the line search is kept.
const REFERENCE_LIFE: usize = 20;

/// The problem `x ≥ 0`, `F(x) ≥ 0`, `x'F(x) = 0`, whose Jacobian J is known by its products.
pub trait MatrixFreeProblem {
    /// F(x). Iterates can be negative; a NaN there makes the step shorter.
    fn evaluate(&self, x: &[f64]) -> Vec<f64>;

    /// `J(x) v`
    fn jacobian_times(&self, x: &[f64], v: &[f64]) -> Vec<f64>;

    /// `J(x)' v`
    fn jacobian_transpose_times(&self, x: &[f64], v: &[f64]) -> Vec<f64>;

    /// Solves `(diag(a) + diag(b) J(x)) d = right_side`, if the problem has a direct way to.
    /// With the default, `None`, conjugate gradients find the step.
    fn solve_newton(
        &self,
        _x: &[f64],
        _a: &[f64],
        _b: &[f64],
        _right_side: &[f64],
    ) -> Option<Vec<f64>> {
        None
    }
}

/// Solves a [`MatrixFreeProblem`] by Facchinei and Kanzow's inexact Levenberg-Marquardt method.
///
/// If F is monotone, every stationary point of the merit function is a solution.
pub fn facchinei_kanzow(
    problem: &dyn MatrixFreeProblem,
    x: &mut [f64],
    options: &Options,
) -> Report {
    let bounds = vec![
        Bounds {
            lower: 0.0,
            upper: f64::INFINITY
        };
        x.len()
    ];
    let evaluate = |x: Vec<f64>| Point {
        f: problem.evaluate(&x),
        x,
    };
    let mut point = evaluate(x.to_vec());
    let mut report = Report::unstarted();
    report.evaluations = 1;
    let mut reference = Reference::default();
    let mut last_ratio = 0.0;
    let status = loop {
        if let Some(status) = report.judge(
            natural_residual(&point, &bounds),
            options.tolerance,
            options.max_iterations,
        ) {
            break status;
        }
        let model = Linearised::new(problem, &point, &bounds);
        let damping = if last_ratio > SUSPECT_RATIO && is_far(&point, report.iterations) {
            1.0
        } else {
            0.0
        };
        let (direction, slope) = match model.newton_direction() {
            Some(newton) => newton,
            None => {
                let gradient = model.transpose_times(&model.values);
                if gradient.iter().all(|&entry| entry == 0.0) {
                    break Status::Stationary;
                }
                let direction = model.inexact_direction(&gradient, damping, options, &mut report);
                last_ratio = norm(&gradient) / norm(&direction);
                let slope = dot(&gradient, &direction);
                (direction, slope)
            }
        };
        let ceiling = reference.push(merit(&point, &bounds, 0.0));
        let next = BACKTRACKING.find(
            |step| evaluate(moved(&point.x, step, &direction)),
            |trial| merit(trial, &bounds, 0.0),
            |step| ceiling + ARMIJO * step * slope,
            &mut report.evaluations,
        );
        match next {
            Some(next) if next.x == point.x => break Status::Stationary,
            Some(next) => point = next,
            None => break Status::LineSearchFailed,
        }
        report.iterations += 1;
    };
    x.copy_from_slice(&point.x);
    report.ended(status)
}

/// Whether `|min(x, F)| > 0.1 k √n`. The paper prints "smaller", but means damping to fade
/// as the solution nears.
fn is_far(point: &Point, iteration: usize) -> bool {
    let residual: Vec<f64> = point
        .x
        .iter()
        .zip(&point.f)
        .map(|(x, f)| x.min(*f))
        .collect();
    norm(&residual) > 0.1 * iteration as f64 * (residual.len() as f64).sqrt()
}

/// Φ at a point, and its Jacobian `H = diag(by_x) + diag(by_f) J`.
struct Linearised<'a> {
    problem: &'a dyn MatrixFreeProblem,
    x: &'a [f64],
    values: Vec<f64>,
    by_x: Vec<f64>,
    by_f: Vec<f64>,
}

impl<'a> Linearised<'a> {
    fn new(problem: &'a dyn MatrixFreeProblem, point: &'a Point, bounds: &[Bounds]) -> Self {
        let (values, by_x, by_f) =
            linearised_conditions(point, bounds, &|v| problem.jacobian_times(&point.x, v))
                .iter()
                .map(|condition| condition.fischer_burmeister(0.0))
                .map(|term| (term.value, term.by_x, term.by_f))
                .collect();
        Self {
            problem,
            x: &point.x,
            values,
            by_x,
            by_f,
        }
    }

    fn times(&self, v: &[f64]) -> Vec<f64> {
        let image = self.problem.jacobian_times(self.x, v);
        (0..v.len())
            .map(|i| self.by_x[i] * v[i] + self.by_f[i] * image[i])
            .collect()
    }

    fn transpose_times(&self, v: &[f64]) -> Vec<f64> {
        let weighted: Vec<f64> = self.by_f.iter().zip(v).map(|(by_f, v)| by_f * v).collect();
        let image = self.problem.jacobian_transpose_times(self.x, &weighted);
        (0..v.len())
            .map(|i| self.by_x[i] * v[i] + image[i])
            .collect()
    }

    /// The problem's own solution of `H d = −Φ`, and the slope `−|Φ|²` of Ψ along it.
    fn newton_direction(&self) -> Option<(Vec<f64>, f64)> {
        let direction = self.problem.solve_newton(
            self.x,
            &self.by_x,
            &self.by_f,
            &scaled(-1.0, &self.values),
        )?;
        Some((direction, -dot(&self.values, &self.values)))
    }

    /// Step 2: `(H'H + damping·I) d ≈ −∇Ψ`, or `−∇Ψ` itself if that d is no good descent.
    fn inexact_direction(
        &self,
        gradient: &[f64],
        damping: f64,
        options: &Options,
        report: &mut Report,
    ) -> Vec<f64> {
        let normal_matrix = |v: &[f64]| {
            let mut image = self.transpose_times(&self.times(v));
            add_scaled(&mut image, damping, v);
            image
        };
        let steepest = scaled(-1.0, gradient);
        let target = 0.1 * norm(gradient) / (report.iterations + 1) as f64;
        let is_small = |residual: &[f64]| norm(residual) <= target;
        let found = conjugate_gradient(
            &normal_matrix,
            &<[f64]>::to_vec,
            &steepest,
            &is_small,
            options.max_inner_iterations,
        );
        report.inner_iterations += found.iterations;
        let descends = dot(&steepest, &found.x) > DESCENT * norm(&found.x).powf(DESCENT_POWER);
        if descends { found.x } else { steepest }
    }
}

/// The reference W of the nonmonotone search, kept while Ψ is the lowest of the last three (38).
#[derive(Default)]
struct Reference {
    value: f64,
    earlier: [f64; 2],
    age: usize,
}

impl Reference {
    fn push(&mut self, merit: f64) -> f64 {
        if self.value == 0.0 {
            (self.value, self.earlier) = (merit, [merit; 2]);
        }
        if self.age == REFERENCE_LIFE || self.earlier.iter().any(|&earlier| earlier < merit) {
            (self.value, self.age) = (merit, 0);
        }
        self.earlier = [merit, self.earlier[0]];
        self.age += 1;
        self.value
    }
}
