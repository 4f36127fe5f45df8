//! The damped Newton method of Yuan and Yan (2011), PLS-DN, on two forms of the system.

use ndarray::{Array2, Axis};
use sprs::CsMat;

use super::sparse_newton::SparseSystem;
use super::{Linearisation, Options, PiecewiseLinearSystem, finite_newton};
use crate::solvers::dense::{add_scaled, max_norm, moved, norm, solve_lu, times};
use crate::solvers::line_search::{Backtracking, Search};
use crate::solvers::{Report, Status};

/// θ, by which a step is shortened.
const STEP_FACTOR: f64 = 0.8;
/// σ, the share of the merit that a full step must remove.
const DECREASE: f64 = 0.01;

/// Equation 12: the first `t = θ^m` with `|F(x + t·direction)|² ≤ (1 − tσ) |F(x)|²`.
fn damp(
    function: &dyn Fn(&[f64]) -> Vec<f64>,
    x: &[f64],
    direction: &[f64],
    max_trials: usize,
) -> Search {
    let merit = |step| norm(&function(&moved(x, step, direction))).powi(2);
    let current = merit(0.0);
    Backtracking {
        factor: STEP_FACTOR,
        max_trials,
    }
    .search(merit, |step| (1.0 - step * DECREASE) * current)
}

/// Solves `max(0, x) + T x = b` by Newton steps with the damping of Yuan and Yan (2011).
///
/// The [module](super) states the conditions on T. The paper's proof needs steps that do not
/// shrink to nothing, and tiny entries of T make them do so. Where no step above a tenth passes,
/// the full one is taken: it lands above the solution, from where all later steps fall towards it.
pub fn solve_damped_newton(t: &CsMat<f64>, b: &[f64], x: &mut [f64], options: &Options) -> Report {
    let mut damped = Damped {
        system: SparseSystem::new(t, b, x, options),
        trials: 0,
    };
    let mut report = finite_newton(&mut damped, options.tolerance, options.max_iterations);
    report.evaluations += damped.trials;
    report
}

struct Damped<'a> {
    system: SparseSystem<'a>,
    trials: usize,
}

impl Damped<'_> {
    /// Down to θ¹⁰ ≈ 0.1.
    const MAX_TRIALS: usize = 11;
}

impl PiecewiseLinearSystem for Damped<'_> {
    fn linearise(&mut self) -> Linearisation {
        self.system.linearise()
    }

    fn advance(&mut self) -> Result<usize, Status> {
        let newton = self.system.newton_step()?;
        let equations = &self.system.equations;
        let imbalance = |x: &[f64]| equations.imbalance(x, &equations.attainable);
        let search = damp(&imbalance, self.system.x, &newton.x, Self::MAX_TRIALS);
        self.trials += search.trials;
        add_scaled(self.system.x, search.step.unwrap_or(1.0), &newton.x);
        Ok(newton.iterations)
    }
}

/// Solves `min(0, x) + T max(0, x) = b` from `x`, by Algorithm 2 of Yuan and Yan (2011).
///
/// T need not be symmetric. A solution is certain to exist only if all its principal minors are
/// positive, as those of a positive definite matrix are.
pub fn solve_min_max(t: &Array2<f64>, b: &[f64], x: &mut [f64], options: &Options) -> Report {
    let size = b.len();
    assert!(
        t.dim() == (size, size) && x.len() == size,
        "T, b and x differ in size"
    );
    let mut system = MinMax {
        t,
        b,
        x,
        positive: vec![false; size],
        trials: 0,
    };
    let mut report = finite_newton(&mut system, options.tolerance, options.max_iterations);
    report.evaluations += system.trials;
    report
}

struct MinMax<'a> {
    t: &'a Array2<f64>,
    b: &'a [f64],
    x: &'a mut [f64],
    /// The set J, in which zero counts as positive.
    positive: Vec<bool>,
    trials: usize,
}

impl MinMax<'_> {
    /// Down to about 1e-6.
    const MAX_TRIALS: usize = 60;

    fn imbalance(&self, x: &[f64]) -> Vec<f64> {
        let above: Vec<f64> = x.iter().map(|x| x.max(0.0)).collect();
        let image = times(self.t, &above);
        (0..x.len())
            .map(|i| (x[i] - above[i]) + image[i] - self.b[i])
            .collect()
    }

    /// Equations 20 and 21: only the block of T on J is factored.
    fn newton_point(&self) -> Option<Vec<f64>> {
        let chosen: Vec<usize> = (0..self.x.len()).filter(|&i| self.positive[i]).collect();
        let columns = self.t.select(Axis(1), &chosen);
        let right_side: Vec<f64> = chosen.iter().map(|&i| self.b[i]).collect();
        let solved = solve_lu(&columns.select(Axis(0), &chosen), &right_side)?;
        let mut point = moved(self.b, -1.0, &times(&columns, &solved));
        chosen
            .iter()
            .zip(solved)
            .for_each(|(&i, value)| point[i] = value);
        Some(point)
    }

    /// The unknown that first changes sign within a full step, and the step at which it does.
    fn first_kink(&self, direction: &[f64]) -> Option<(usize, f64)> {
        (0..self.x.len())
            .filter(|&i| self.positive[i] != (self.x[i] + direction[i] >= 0.0))
            .map(|i| (i, -self.x[i] / direction[i]))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Step S.3: moves exact zeros off the kink, by too little to undo the step's decrease.
    fn lift_zeros(&mut self, step: f64, previous_norm: f64) {
        if !self.x.contains(&0.0) || max_norm(&self.imbalance(self.x)) == 0.0 {
            return;
        }
        let size = self.x.len();
        let lipschitz = 1.0 + (self.t - Array2::<f64>::eye(size)).pow2().sum().sqrt();
        let margin = (1.0 - (1.0 - step * DECREASE).sqrt()) * previous_norm;
        let lift = margin / (2.0 * lipschitz * (size as f64).sqrt());
        self.x
            .iter_mut()
            .filter(|x| **x == 0.0)
            .for_each(|x| *x = lift);
    }
}

impl PiecewiseLinearSystem for MinMax<'_> {
    fn linearise(&mut self) -> Linearisation {
        let mut changed_pieces = 0;
        for (positive, &x) in self.positive.iter_mut().zip(&*self.x) {
            changed_pieces += usize::from(std::mem::replace(positive, x >= 0.0) != (x >= 0.0));
        }
        Linearisation {
            residual: max_norm(&self.imbalance(self.x)),
            changed_pieces,
        }
    }

    fn advance(&mut self) -> Result<usize, Status> {
        let direction = moved(&self.newton_point().ok_or(Status::Singular)?, -1.0, self.x);
        let search = damp(&|x| self.imbalance(x), self.x, &direction, Self::MAX_TRIALS);
        self.trials += search.trials;
        match (search.step, self.first_kink(&direction)) {
            // Steps that end short of a kink would creep towards it for ever. F is linear up to
            // it, so going there passes the test too.
            (step, Some((index, kink))) if step.is_none_or(|step| step < kink) => {
                add_scaled(self.x, kink, &direction);
                self.x[index] = f64::MIN_POSITIVE.copysign(direction[index]);
            }
            (Some(step), _) => {
                let previous_norm = norm(&self.imbalance(self.x));
                add_scaled(self.x, step, &direction);
                self.lift_zeros(step, previous_norm);
            }
            (None, _) => return Err(Status::LineSearchFailed),
        }
        Ok(0)
    }
}
