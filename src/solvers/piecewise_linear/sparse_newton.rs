//! The finite Newton method on a general sparse matrix.

use sprs::CsMat;

use super::equations::Equations;
use super::{LinearSolver, Linearisation, Options, PiecewiseLinearSystem, finite_newton};
use crate::solvers::dense::{add_scaled, max_norm, moved, scaled};
use crate::solvers::linear::{
    Approximation, IncompleteCholesky, SparseCholesky, conjugate_gradient, sparse_times,
};
use crate::solvers::{Report, Status};

/// The share of the tolerance within which a positive unknown keeps its piece below zero.
/// Otherwise rounding flips unknowns near zero back and forth for ever.
const HYSTERESIS: f64 = 0.25;

/// The share of the tolerance that conjugate gradients may leave.
const INNER_TOLERANCE: f64 = 0.1;

/// Conjugate gradients have stalled if they miss the tolerance and leave this share of the residual.
const STALLED: f64 = 1e-8;

/// Solves `max(0, x) + T x = b` by the finite Newton method of Brugnano and Casulli (2008).
///
/// The [module](super) states the conditions on T. `iterations` counts linear solves.
pub fn solve_finite_newton(t: &CsMat<f64>, b: &[f64], x: &mut [f64], options: &Options) -> Report {
    let mut system = SparseSystem::new(t, b, x, options);
    finite_newton(&mut system, options.tolerance, options.max_iterations)
}

pub(super) struct SparseSystem<'a> {
    pub equations: Equations<'a>,
    pub x: &'a mut [f64],
    /// P: where `max(0, x)` is taken as x.
    positive: Vec<bool>,
    options: Options,
    cholesky: Option<SparseCholesky>,
}

impl<'a> SparseSystem<'a> {
    pub(super) fn new(
        t: &'a CsMat<f64>,
        b: &'a [f64],
        x: &'a mut [f64],
        options: &Options,
    ) -> Self {
        Self {
            equations: Equations::new(t, b, x),
            positive: x.iter().map(|&x| x > 0.0).collect(),
            x,
            options: *options,
            cholesky: None,
        }
    }

    /// The change of x that solves `(P + T) x = b`. Solving for the change lets each iteration
    /// mend the rounding and the regularisation of the one before.
    pub(super) fn newton_step(&mut self) -> Result<Approximation, Status> {
        let equations = &self.equations;
        if !equations.is_compatible(self.options.tolerance) {
            return Err(Status::Infeasible);
        }
        let mut shift = equations.regularisation.clone();
        let mut right_side = scaled(-1.0, &sparse_times(equations.t, self.x));
        add_scaled(&mut right_side, 1.0, &equations.attainable);
        for i in (0..self.x.len()).filter(|&i| self.positive[i]) {
            shift[i] = 1.0;
            right_side[i] -= self.x[i];
        }
        // P must not vanish on a closed component, so its highest unknown is made positive. If
        // the total is zero, every low enough level is a solution, and that unknown stays put.
        for component in &equations.closed {
            let members = component.members.iter().copied();
            if let Some(highest) = members
                .clone()
                .max_by(|&i, &j| self.x[i].total_cmp(&self.x[j]))
                && !members.into_iter().any(|i| self.positive[i])
            {
                shift[highest] = 1.0;
                if component.total > 0.0 {
                    right_side[highest] -= self.x[highest];
                }
            }
        }
        self.solve(&shift, &right_side).ok_or(Status::Singular)
    }

    /// Solves with `T + diag(shift)`. Once conjugate gradients have stalled, Cholesky takes over.
    fn solve(&mut self, shift: &[f64], right_side: &[f64]) -> Option<Approximation> {
        let mut iterations = 0;
        if self.cholesky.is_none() {
            if self.options.linear_solver == LinearSolver::ConjugateGradient {
                match self.solve_iteratively(shift, right_side) {
                    Ok(found) => return Some(found),
                    Err(spent) => iterations = spent,
                }
            }
            self.cholesky = SparseCholesky::analyse(self.equations.t);
        }
        let x = self.cholesky.as_ref()?.factor(shift)?.solve(right_side);
        Some(Approximation { x, iterations })
    }

    /// On failure, gives the iterations spent.
    fn solve_iteratively(&self, shift: &[f64], right_side: &[f64]) -> Result<Approximation, usize> {
        let (t, tolerance) = (self.equations.t, self.options.tolerance);
        let preconditioner = IncompleteCholesky::new(t, shift).ok_or(0_usize)?;
        let matrix = |v: &[f64]| {
            let mut image = sparse_times(t, v);
            (0..v.len()).for_each(|i| image[i] += shift[i] * v[i]);
            image
        };
        let found = conjugate_gradient(
            &matrix,
            &|residual| preconditioner.solve(residual),
            right_side,
            &|residual| max_norm(residual) <= INNER_TOLERANCE * tolerance,
            // Several times what Poisson's equation needs on a square grid.
            100 + 10 * shift.len().isqrt(),
        );
        let left = max_norm(&moved(&matrix(&found.x), -1.0, right_side));
        if left <= tolerance.max(STALLED * max_norm(right_side)) {
            Ok(found)
        } else {
            Err(found.iterations)
        }
    }
}

impl PiecewiseLinearSystem for SparseSystem<'_> {
    fn linearise(&mut self) -> Linearisation {
        let mut changed_pieces = 0;
        for (positive, &x) in self.positive.iter_mut().zip(&*self.x) {
            let threshold = if *positive {
                -HYSTERESIS * self.options.tolerance
            } else {
                0.0
            };
            changed_pieces += usize::from(*positive != (x > threshold));
            *positive = x > threshold;
        }
        Linearisation {
            residual: self.equations.residual(self.x),
            changed_pieces,
        }
    }

    fn advance(&mut self) -> Result<usize, Status> {
        let step = self.newton_step()?;
        add_scaled(self.x, 1.0, &step.x);
        Ok(step.iterations)
    }
}
