//! A linear program, and the proofs that it is solved, infeasible or unbounded.

use ndarray::Array2;

use crate::solvers::Status;
use crate::solvers::dense::{dot, max_magnitude, max_norm, moved, scaled, times, transpose_times};

/// A ray is a proof if it misses its equations by at most this share of what it gains.
const RAY_TOLERANCE: f64 = 1e-8;

/// Maximise `c'y` subject to `Ay = b` and `l ≤ y ≤ u`.
#[derive(Clone, Debug)]
pub struct Program {
    /// c
    pub objective: Vec<f64>,
    /// A
    pub matrix: Array2<f64>,
    /// b
    pub right_side: Vec<f64>,
    /// l, which may be −∞.
    pub lower: Vec<f64>,
    /// u, which may be +∞.
    pub upper: Vec<f64>,
}

/// The errors of a primal and a dual point, each over one plus the size of the terms that form it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// `|Ay − b|∞`
    pub primal_infeasibility: f64,
    /// The largest reduced cost `c − A'x` that points towards an infinite bound.
    pub dual_infeasibility: f64,
    /// The difference between the dual and the primal objective.
    pub gap: f64,
}

impl Certificate {
    pub(super) fn largest(&self) -> f64 {
        max_norm(&[self.primal_infeasibility, self.dual_infeasibility, self.gap])
    }
}

impl Program {
    /// Why the program cannot be solved, if that shows without solving it.
    pub(super) fn defect(&self) -> Option<Status> {
        let (rows, columns) = self.matrix.dim();
        assert_eq!(self.right_side.len(), rows, "one right side for each row");
        let lengths = [&self.objective, &self.lower, &self.upper].map(Vec::len);
        assert_eq!(
            lengths, [columns; 3],
            "one cost and two bounds for each column"
        );
        let mut data = self
            .matrix
            .iter()
            .chain(&self.objective)
            .chain(&self.right_side);
        let mut bounds = self.lower.iter().chain(&self.upper);
        if data.any(|entry| !entry.is_finite()) || bounds.any(|bound| bound.is_nan()) {
            return Some(Status::NonFinite);
        }
        let is_empty = |j: usize| self.lower[j].max(f64::MIN) > self.upper[j].min(f64::MAX);
        (0..columns).any(is_empty).then_some(Status::Infeasible)
    }

    pub(super) fn clamp(&self, column: usize, value: f64) -> f64 {
        value.clamp(self.lower[column], self.upper[column])
    }

    /// The bound that a variable with this reduced cost moves towards.
    fn favoured_bound(&self, column: usize, cost: f64) -> f64 {
        if cost > 0.0 {
            self.upper[column]
        } else {
            self.lower[column]
        }
    }

    /// `c − A'x`
    pub(crate) fn reduced_costs(&self, dual: &[f64]) -> Vec<f64> {
        moved(&self.objective, -1.0, &transpose_times(&self.matrix, dual))
    }

    /// `Ay − b`, and one plus the size of its terms.
    pub(super) fn imbalance(&self, primal: &[f64]) -> (Vec<f64>, f64) {
        let mut size = 0.0;
        let rows = self.matrix.rows().into_iter().zip(&self.right_side);
        let imbalance = rows.map(|(row, b)| {
            let terms = row.iter().zip(primal).map(|(a, y)| a * y);
            let (sum, total) = terms.fold((-b, b.abs()), |(s, t), term| (s + term, t + term.abs()));
            size = total.max(size);
            sum
        });
        (imbalance.collect(), 1.0 + size)
    }

    pub(super) fn certify(&self, primal: &[f64], dual: &[f64]) -> Certificate {
        let (imbalance, row_size) = self.imbalance(primal);
        let mut gap = -dot(dual, &imbalance);
        let (mut dual_infeasibility, mut objective_size) = (0.0, 1.0);
        for (j, cost) in self.reduced_costs(dual).into_iter().enumerate() {
            let column = self.matrix.column(j);
            let terms: f64 = column.iter().zip(dual).map(|(a, x)| (a * x).abs()).sum();
            let share = cost / (1.0 + self.objective[j].abs() + terms);
            let bound = self.favoured_bound(j, cost);
            // A cost that is only rounding must not be multiplied by a distant bound.
            if share.abs() <= 1e-14 {
                dual_infeasibility = max_magnitude(dual_infeasibility, share);
            } else if bound.is_finite() {
                gap += cost * (bound - primal[j]);
            } else {
                dual_infeasibility = max_magnitude(dual_infeasibility, share);
                gap -= cost * primal[j];
            }
            objective_size += (self.objective[j] * primal[j]).abs();
        }
        Certificate {
            primal_infeasibility: max_norm(&imbalance) / row_size,
            dual_infeasibility,
            gap: gap.abs() / objective_size,
        }
    }

    /// Farkas's test: whether `x'Ay > x'b` for every y within the bounds.
    pub(super) fn proves_infeasible(&self, ray: &[f64]) -> bool {
        let ray = scaled(1.0 / max_norm(ray), ray);
        let mut margin = -dot(&ray, &self.right_side);
        let (mut size, mut leak) = (1.0 + margin.abs(), 0.0);
        for (j, rate) in transpose_times(&self.matrix, &ray).into_iter().enumerate() {
            let bound = self.favoured_bound(j, -rate);
            if bound.is_infinite() {
                leak += rate.abs();
            } else if rate.abs() > 1e-14 {
                margin += rate * bound;
                size += (rate * bound).abs();
            }
        }
        margin > 1e-11 * size && leak <= RAY_TOLERANCE * margin
    }

    /// Whether the objective grows for ever along the part of `ray` that no bound stops.
    pub(super) fn proves_unbounded(&self, ray: &[f64]) -> bool {
        let open = |(j, &rate): (usize, &f64)| {
            if self.favoured_bound(j, rate).is_finite() {
                0.0
            } else {
                rate
            }
        };
        let ray: Vec<f64> = ray.iter().enumerate().map(open).collect();
        let gain = dot(&self.objective, &ray);
        gain > 1e-11 * max_norm(&ray)
            && max_norm(&times(&self.matrix, &ray)) <= RAY_TOLERANCE * gain
    }
}
