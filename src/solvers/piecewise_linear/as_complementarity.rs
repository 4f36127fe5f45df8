//! `max(0, x) + T x = b` as a monotone linear complementarity problem.
//!
//! With `y = max(0, −x)`, the equations read `x = (I + T)⁻¹(b − y)` and `0 ≤ y ⊥ x + y ≥ 0`
//! (Brugnano and Casulli, 2008, equation 1.3). `−min(y, x + y)` is then the residual of the equations.

use sprs::CsMat;

use super::Options;
use super::equations::Equations;
use crate::solvers::complementarity::{self, MatrixFreeProblem, facchinei_kanzow};
use crate::solvers::dense::{add_scaled, moved};
use crate::solvers::linear::{CholeskyFactor, SparseCholesky, compensated_times, sparse_times};
use crate::solvers::{Report, Status};

/// The budget, in iterations and in conjugate gradient steps of each, for doing with one factor.
const INEXACT_BUDGET: usize = 12;

/// Solves `max(0, x) + T x = b` as a complementarity problem, by Facchinei and Kanzow's method.
///
/// The [module](super) states the conditions on T. The method first runs matrix-free, on one
/// factor of `I + T`. Its normal equations square the spread of T's entries, so if that does not
/// soon succeed it starts again with exact steps, each of which costs a factorisation.
pub fn solve_complementarity(
    t: &CsMat<f64>,
    b: &[f64],
    x: &mut [f64],
    options: &Options,
) -> Report {
    let equations = Equations::new(t, b, x);
    let mut report = Report::unstarted();
    report.evaluations = 1;
    if let Some(status) = report.judge(
        equations.residual(x),
        options.tolerance,
        options.max_iterations,
    ) {
        return report.ended(status);
    }
    if !equations.is_compatible(options.tolerance) {
        return report.ended(Status::Infeasible);
    }
    let Some(mut problem) = Monotone::new(&equations) else {
        return report.ended(Status::Singular);
    };

    let mut settings = complementarity::Options {
        // The other half is left for rounding in x.
        tolerance: 0.5 * options.tolerance,
        max_iterations: INEXACT_BUDGET.min(options.max_iterations / 2),
        max_inner_iterations: INEXACT_BUDGET,
        ..Default::default()
    };
    let mut y: Vec<f64> = x.iter().map(|x| (-x).max(0.0)).collect();
    report = report.followed_by(facchinei_kanzow(&problem, &mut y, &settings));
    if !report.converged() {
        // At y = 0 no Fischer-Burmeister term is negative. They are convex, and their Jacobian
        // by x is an M-matrix, so from there exact steps approach the solution from one side.
        y.fill(0.0);
        problem.exact_steps = true;
        settings.max_iterations = options.max_iterations - report.iterations;
        report = report.followed_by(facchinei_kanzow(&problem, &mut y, &settings));
    }
    x.copy_from_slice(&problem.refined_x(&y));
    report.judged_again(equations.residual(x), options.tolerance)
}

/// `F(y) = x + y`, computed as `(I + T)⁻¹(T y + b)` so that nothing cancels on weak links.
struct Monotone<'a> {
    equations: &'a Equations<'a>,
    cholesky: SparseCholesky,
    /// The factor of `I + T`.
    factor: CholeskyFactor,
    exact_steps: bool,
}

impl<'a> Monotone<'a> {
    fn new(equations: &'a Equations<'a>) -> Option<Self> {
        let cholesky = SparseCholesky::analyse(equations.t)?;
        let factor = cholesky.factor(&vec![1.0; equations.t.rows()])?;
        Some(Self {
            equations,
            cholesky,
            factor,
            exact_steps: false,
        })
    }

    /// `(I + T) v`
    fn shifted_times(&self, v: &[f64]) -> Vec<f64> {
        moved(v, 1.0, &sparse_times(self.equations.t, v))
    }

    /// The x of y, after a step of iterative refinement.
    fn refined_x(&self, y: &[f64]) -> Vec<f64> {
        let mut right_side = moved(&self.equations.attainable, -1.0, y);
        let x = self.factor.solve(&right_side);
        add_scaled(&mut right_side, -1.0, &self.shifted_times(&x));
        moved(&x, 1.0, &self.factor.solve(&right_side))
    }
}

impl MatrixFreeProblem for Monotone<'_> {
    fn evaluate(&self, y: &[f64]) -> Vec<f64> {
        // Plain rounding would push a tight cluster about on the weak links that hold it.
        self.factor.solve(&compensated_times(
            self.equations.t,
            y,
            &self.equations.attainable,
        ))
    }

    fn jacobian_times(&self, _: &[f64], v: &[f64]) -> Vec<f64> {
        self.factor.solve(&sparse_times(self.equations.t, v))
    }

    fn jacobian_transpose_times(&self, y: &[f64], v: &[f64]) -> Vec<f64> {
        self.jacobian_times(y, v)
    }

    /// `A + B J = (A + B) (A / (A + B) + T) (I + T)⁻¹`, whose middle factor is sparse.
    fn solve_newton(
        &self,
        _: &[f64],
        a: &[f64],
        b: &[f64],
        right_side: &[f64],
    ) -> Option<Vec<f64>> {
        if !self.exact_steps {
            return None;
        }
        let (shift, right_side): (Vec<f64>, Vec<f64>) = (0..a.len())
            .map(|i| {
                (
                    a[i] / (a[i] + b[i]) + self.equations.regularisation[i],
                    right_side[i] / (a[i] + b[i]),
                )
            })
            .unzip();
        Some(self.shifted_times(&self.cholesky.factor(&shift)?.solve(&right_side)))
    }
}
