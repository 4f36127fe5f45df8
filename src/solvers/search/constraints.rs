//! Which functions are constraints, and how far a point is from keeping them.

use ndarray::Array2;

use super::{Point, Search};
use crate::solvers::Status;
use crate::solvers::dense::max_norm;
use crate::solvers::lp::fit::{Affine, Measure, Step, by_continuation};

/// The roles of a problem's functions: first one or more objectives, of which the largest is
/// minimised, then the inequalities, then the equalities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Constraints {
    /// How many functions must be at most zero.
    pub inequalities: usize,
    /// How many functions must be zero.
    pub equalities: usize,
}

impl Constraints {
    /// Every function is an objective.
    pub const NONE: Self = Self {
        inequalities: 0,
        equalities: 0,
    };

    pub(crate) fn objectives(self, functions: usize) -> usize {
        let constraints = self.inequalities + self.equalities;
        assert!(
            functions > constraints,
            "an objective precedes the constraints"
        );
        functions - constraints
    }

    pub(crate) fn objective(self, values: &[f64]) -> f64 {
        Measure::Largest.of(&values[..self.objectives(values.len())])
    }

    /// Each constraint as `sign · values[index] ≤ 0`. An equality has two such sides.
    pub(crate) fn sides(self, functions: usize) -> Vec<(usize, f64)> {
        let above = (functions - self.equalities - self.inequalities..functions).map(|i| (i, 1.0));
        above
            .chain((functions - self.equalities..functions).map(|i| (i, -1.0)))
            .collect()
    }

    pub(crate) fn side_values(self, values: &[f64]) -> Vec<f64> {
        self.sides(values.len())
            .into_iter()
            .map(|(i, sign)| sign * values[i])
            .collect()
    }

    pub(crate) fn side_gradients(self, jacobian: &Array2<f64>) -> Array2<f64> {
        let sides = self.sides(jacobian.nrows());
        let entry = |(k, j): (usize, usize)| sides[k].1 * jacobian[[sides[k].0, j]];
        Array2::from_shape_fn((sides.len(), jacobian.ncols()), entry)
    }

    pub(crate) fn violation(self, values: &[f64]) -> f64 {
        Measure::Largest.of(&self.side_values(values)).max(0.0)
    }
}

impl Search<'_> {
    pub(super) fn remember(&mut self, point: &Point) {
        if self.constraints == Constraints::NONE || !self.is_feasible(&point.values) {
            return;
        }
        let objective = |point: &Point| self.constraints.objective(&point.values);
        if self
            .best_feasible
            .as_ref()
            .is_none_or(|best| objective(point) < objective(best))
        {
            self.best_feasible = Some(point.clone());
        }
    }

    /// The way back from an infeasible point where the constraints are flat: the best feasible point
    /// met, and a penalty weight under which `stuck` is much the worse.
    pub fn retreat(&self, stuck: &Point) -> Option<(Point, f64)> {
        let feasible = self.best_feasible.clone()?;
        let saving = self.constraints.objective(&feasible.values)
            - self.constraints.objective(&stuck.values);
        Some((
            feasible,
            10.0 * saving / self.constraints.violation(&stuck.values),
        ))
    }

    /// The status of a search that can get no further than an infeasible point.
    pub fn impasse(&self, point: &Point) -> Status {
        if self.best_feasible.is_none() && self.lasting_violation(point) > 0.5 {
            Status::Infeasible
        } else {
            Status::Stationary
        }
    }

    /// The step that least violates the linearised constraints, by `measure`.
    pub fn restoration(&self, point: &Point, values: &[f64], measure: Measure) -> Step {
        // Without a limit, a gradient that is only rounding would promise feasibility far away.
        let room = self.room(&point.x, 100.0 * max_norm(&point.x).max(1.0));
        let affine = Affine {
            values: &self.constraints.side_values(values),
            jacobian: &self.constraints.side_gradients(&point.jacobian),
            lower: &room.lower,
            upper: &room.upper,
        };
        affine.minimize(measure, by_continuation)
    }

    /// The share of an infeasible point's violation that no step removes, to first order.
    pub fn lasting_violation(&self, point: &Point) -> f64 {
        let least = self
            .restoration(point, &point.values, Measure::Largest)
            .objective;
        least / self.constraints.violation(&point.values)
    }
}
