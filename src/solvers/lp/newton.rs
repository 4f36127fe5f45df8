//! The finite Newton method for the smoothed dual of a linear program (Edlund, Article III, 4.1).
//!
//! With `r = c − A'x` and `y = clamp(r/γ, l, u)`, the function
//! `G(x) = b'x + Σ (r_j y_j − γ y_j²/2)` is convex and piecewise quadratic, with gradient `b − Ay`.
//! So y is feasible at its minimum, and it has none if the program is infeasible.

use ndarray::Array2;

use super::{Program, rows::Rows};
use crate::solvers::Status;
use crate::solvers::dense::{add_scaled, dot, max_norm, moved, scaled, transpose_times};
use crate::solvers::line_search::exact_minimum;

/// The relative size of `Ay − b` that rounding alone explains.
const ROUNDING: f64 = 2e-15;
/// A smaller part of `Ay − b` outside the range of the active columns is no inconsistency.
const CONSISTENCY: f64 = 1e-12;

pub(super) struct SmoothedDual<'a> {
    pub program: &'a Program,
    /// x
    pub dual: Vec<f64>,
    /// r. It is updated, never recomputed: the active entries are of size γ, and `r/γ` would
    /// magnify the cancellation in `c − A'x`.
    pub costs: Vec<f64>,
    /// γ
    pub width: f64,
}

impl SmoothedDual<'_> {
    pub fn primal(&self) -> Vec<f64> {
        let clamp = |(j, cost): (usize, &f64)| self.program.clamp(j, cost / self.width);
        self.costs.iter().enumerate().map(clamp).collect()
    }

    /// The variables that no bound holds.
    pub fn active(&self) -> Vec<usize> {
        let Program { lower, upper, .. } = self.program;
        let is_active = |&j: &usize| {
            lower[j] < upper[j] && (lower[j]..=upper[j]).contains(&(self.costs[j] / self.width))
        };
        (0..self.costs.len()).filter(is_active).collect()
    }

    /// `WA'`
    pub fn factorize(&self, active: &[usize]) -> Rows {
        let matrix = &self.program.matrix;
        let shape = (active.len(), matrix.nrows());
        Rows::new(&Array2::from_shape_fn(shape, |(k, i)| {
            matrix[[i, active[k]]]
        }))
    }

    /// Moves x by `step · direction`, where `rates = A' · direction`.
    pub fn advance(&mut self, step: f64, direction: &[f64], rates: &[f64]) {
        add_scaled(&mut self.dual, step, direction);
        add_scaled(&mut self.costs, -step, rates);
    }

    /// Minimises G, adding its Newton steps to `steps`.
    pub fn minimize(&mut self, steps: &mut usize) -> Result<(), Status> {
        let (rows, columns) = self.program.matrix.dim();
        let mut previous = f64::INFINITY;
        for _ in 0..100 + 10 * rows + columns {
            let (imbalance, size) = self.program.imbalance(&self.primal());
            let error = max_norm(&imbalance) / size;
            if error <= ROUNDING || (error <= 10.0 * CONSISTENCY && error > 0.5 * previous) {
                return Ok(());
            }
            previous = error;
            *steps += 1;
            let active = self.active();
            let rows = self.factorize(&active);
            let outside = rows.null_part(&imbalance);
            let consistent = max_norm(&outside) <= CONSISTENCY * size;
            let direction = if consistent {
                // AWA'h = γ(Ay − b)
                let change = rows.combination(&moved(&imbalance, -1.0, &outside));
                scaled(self.width, &rows.solve(&change))
            } else {
                scaled(self.width / max_norm(&outside), &outside)
            };
            let mut rates = transpose_times(&self.program.matrix, &direction);
            let length = max_norm(&direction);
            if !consistent {
                // Left in, rounding would pass for a curvature that ends an endless descent.
                let noise = rates.iter_mut().filter(|rate| rate.abs() <= 1e-12 * length);
                noise.for_each(|rate| *rate = 0.0);
                active.iter().for_each(|&j| rates[j] = 0.0);
            }
            if self.program.proves_infeasible(&direction) {
                return Err(Status::Infeasible);
            }
            let slope = -dot(&imbalance, &direction);
            // If every feasible point lies on a bound, the slope ends at zero, give or take rounding.
            let flat = if consistent { ROUNDING } else { CONSISTENCY };
            let step = self.search(slope, &rates, flat * size * length);
            match step.or(consistent.then_some(1.0)) {
                Some(step) => self.advance(step, &direction, &rates),
                None => return Err(Status::LineSearchFailed),
            }
        }
        Err(Status::IterationLimit)
    }

    /// The step that minimises G along a direction on which it starts with `slope`.
    fn search(&self, slope: f64, rates: &[f64], flat: f64) -> Option<f64> {
        let (program, start) = (self.program, self.primal());
        let slope_at = |step: f64| {
            let change = |(j, rate): (usize, &f64)| {
                rate * (program.clamp(j, (self.costs[j] - step * rate) / self.width) - start[j])
            };
            slope - rates.iter().enumerate().map(change).sum::<f64>()
        };
        let kinks = rates.iter().enumerate().flat_map(|(j, rate)| {
            [program.lower[j], program.upper[j]]
                .map(|bound| (self.costs[j] - self.width * bound) / rate)
        });
        exact_minimum(&slope_at, kinks.collect(), flat.min(-1e-3 * slope))
    }
}
