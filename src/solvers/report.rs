//! How a solve ended, in the same terms for every solver.

/// Why a solver stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The residual of the original problem meets the tolerance.
    Converged,
    /// No step improves the merit function, yet the residual misses the tolerance.
    Stationary,
    /// The iteration budget ran out.
    IterationLimit,
    /// No step along the search direction was acceptable.
    LineSearchFailed,
    /// A linear system had no usable solution.
    Singular,
    /// The problem has no solution.
    Infeasible,
    /// The objective falls without limit.
    Unbounded,
    /// The problem gave a NaN or an infinity.
    NonFinite,
}

/// The outcome and cost of a solve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Why the solver stopped.
    pub status: Status,
    /// Outer iterations.
    pub iterations: usize,
    /// Iterations of inner solvers, summed.
    pub inner_iterations: usize,
    /// Evaluations of the problem's functions.
    pub evaluations: usize,
    /// The residual, recomputed from the original problem at the returned point.
    pub residual: f64,
}

impl Report {
    /// Whether the returned point solves the problem to the tolerance.
    pub fn converged(&self) -> bool {
        self.status == Status::Converged
    }

    /// The report of a solve that has done nothing yet.
    pub(crate) fn unstarted() -> Self {
        Self {
            status: Status::IterationLimit,
            iterations: 0,
            inner_iterations: 0,
            evaluations: 0,
            residual: f64::INFINITY,
        }
    }

    /// Records the residual at the current point, and gives the reason to stop there, if any.
    pub(crate) fn judge(
        &mut self,
        residual: f64,
        tolerance: f64,
        max_iterations: usize,
    ) -> Option<Status> {
        self.residual = residual;
        if !residual.is_finite() {
            Some(Status::NonFinite)
        } else if residual <= tolerance {
            Some(Status::Converged)
        } else if self.iterations >= max_iterations {
            Some(Status::IterationLimit)
        } else {
            None
        }
    }

    pub(crate) fn ended(self, status: Status) -> Self {
        Self { status, ..self }
    }

    /// The report of a second attempt, with the cost of this one added.
    pub(crate) fn followed_by(self, next: Self) -> Self {
        Self {
            iterations: self.iterations + next.iterations,
            inner_iterations: self.inner_iterations + next.inner_iterations,
            evaluations: self.evaluations + next.evaluations,
            ..next
        }
    }

    /// Turns the report of a transformed problem into that of the original, given its residual.
    pub(crate) fn judged_again(mut self, residual: f64, tolerance: f64) -> Self {
        let otherwise = if self.converged() {
            Status::Stationary
        } else {
            self.status
        };
        let status = self
            .judge(residual, tolerance, usize::MAX)
            .unwrap_or(otherwise);
        self.ended(status)
    }
}
