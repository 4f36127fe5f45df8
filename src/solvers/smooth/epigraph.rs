//! The subproblem of SQP and of the bundle method, as a quadratic program in (d, level).

use ndarray::Array2;

use super::qp::QuadraticProgram;
use crate::solvers::Status;
use crate::solvers::dense::{max_norm, moved, times};
use crate::solvers::search::Bounds;

/// Minimise `max (v_j + g_j'd) + d'Hd/2` over the first rows, within `room`, with
/// `v_i + g_i'd ≤ 0` in the other rows.
pub(super) struct Epigraph<'a> {
    pub hessian: &'a Array2<f64>,
    pub values: &'a [f64],
    pub gradients: &'a Array2<f64>,
    pub objectives: usize,
    pub room: &'a Bounds,
}

pub(super) struct Minimum {
    pub step: Vec<f64>,
    /// One for each row. Those of the objectives sum to one.
    pub multipliers: Vec<f64>,
    pub iterations: usize,
}

impl Epigraph<'_> {
    /// Solves from a feasible step. `None` if rounding defeats the quadratic program.
    pub fn minimize(&self, start: &[f64]) -> Option<Minimum> {
        let (rows, size) = self.gradients.dim();
        let at_start = moved(self.values, 1.0, &times(self.gradients, start));
        let top = (0..self.objectives).max_by(|&a, &b| at_start[a].total_cmp(&at_start[b]))?;
        // In this unit the level changes as fast as the variables do.
        let slope = max_norm(&self.gradients.row(top).to_vec());
        let unit = slope.max(1e-3 * max_norm(&self.hessian.diag().to_vec()));

        let mut faces = Vec::new();
        for i in 0..size {
            let sides = [(i, 1.0, self.room.upper[i]), (i, -1.0, -self.room.lower[i])];
            faces.extend(sides.into_iter().filter(|side| side.2.is_finite()));
        }
        let matrix = Array2::from_shape_fn((rows + faces.len(), size + 1), |(k, j)| {
            if k >= rows {
                if faces[k - rows].0 == j {
                    faces[k - rows].1
                } else {
                    0.0
                }
            } else if j < size {
                self.gradients[[k, j]] / unit
            } else {
                -f64::from(k < self.objectives)
            }
        });
        let datum = |k: usize| {
            if k < self.objectives {
                self.values[top]
            } else {
                0.0
            }
        };
        let limits = (0..rows).map(|k| (datum(k) - self.values[k]) / unit);
        let curvature =
            |(i, j): (usize, usize)| self.hessian.get((i, j)).map_or(0.0, |entry| entry / unit);
        let program = QuadraticProgram {
            hessian: Array2::from_shape_fn((size + 1, size + 1), curvature),
            gradient: (0..=size).map(|j| f64::from(j == size)).collect(),
            matrix,
            right_side: limits.chain(faces.iter().map(|face| face.2)).collect(),
        };
        // Some objective always stays in the working set, and ties the level to the step.
        let level = (at_start[top] - self.values[top]) / unit;
        let mut solution = program.descend([start, &[level]].concat(), vec![top]);
        solution.x.truncate(size);
        solution.multipliers.truncate(rows);
        let total: f64 = solution.multipliers[..self.objectives].iter().sum();
        solution
            .multipliers
            .iter_mut()
            .for_each(|multiplier| *multiplier /= total);
        let usable = total > 0.5 && solution.report.status != Status::Singular;
        usable.then_some(Minimum {
            step: solution.x,
            multipliers: solution.multipliers,
            iterations: solution.report.iterations,
        })
    }
}
