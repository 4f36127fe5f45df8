//! The equations `max(0, x) + T x = b`: their residual, and whether they can be solved.

use sprs::CsMat;

use crate::solvers::dense::max_norm;
use crate::solvers::linear::sparse_times;

/// A row sum below this share of its diagonal entry is rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Keeps the step of an empty row finite, and is lost beside any link that matters.
const SMALLEST_PIVOT: f64 = 1e-18;

/// A connected component whose rows sum to zero, so that T is singular on it.
pub(super) struct ClosedComponent {
    pub members: Vec<usize>,
    /// `Σ b`, which equals `Σ max(0, x)` at a solution.
    pub total: f64,
}

pub(super) struct Equations<'a> {
    pub t: &'a CsMat<f64>,
    b: &'a [f64],
    /// The right side to aim for: b, with any negative total of a closed component spread
    /// evenly over its members. That gives the least residual there is.
    pub attainable: Vec<f64>,
    /// Added to the diagonal of a Newton matrix. Without it, a cluster that is tied to the rest by
    /// less than the rounding of its own links has no positive pivot.
    pub regularisation: Vec<f64>,
    pub closed: Vec<ClosedComponent>,
}

impl<'a> Equations<'a> {
    pub(super) fn new(t: &'a CsMat<f64>, b: &'a [f64], x: &[f64]) -> Self {
        let size = b.len();
        assert!(
            t.shape() == (size, size) && x.len() == size,
            "T, b and x differ in size"
        );
        let rounding: Vec<f64> = t
            .diag_iter()
            .map(|entry| ROUNDING * entry.unwrap_or(&0.0))
            .collect();
        let row_sums = sparse_times(t, &vec![1.0; size]);
        let closed: Vec<_> = components(t)
            .into_iter()
            .filter(|members| members.iter().all(|&i| row_sums[i].abs() <= rounding[i]))
            .map(|members| ClosedComponent {
                total: members.iter().map(|&i| b[i]).sum(),
                members,
            })
            .collect();
        let mut attainable = b.to_vec();
        for component in &closed {
            for &i in &component.members {
                attainable[i] += component.mean_deficit();
            }
        }
        let regularisation = rounding
            .iter()
            .map(|rounding| rounding + SMALLEST_PIVOT)
            .collect();
        Self {
            t,
            b,
            attainable,
            regularisation,
            closed,
        }
    }

    /// Brugnano and Casulli's compatibility condition (Corollary 2.7), to within the tolerance.
    pub(super) fn is_compatible(&self, tolerance: f64) -> bool {
        self.closed
            .iter()
            .all(|component| component.mean_deficit() <= tolerance)
    }

    /// `|max(0, x) + T x − b|∞`
    pub(super) fn residual(&self, x: &[f64]) -> f64 {
        max_norm(&self.imbalance(x, self.b))
    }

    /// `max(0, x) + T x − right_side`, with a NaN in x kept.
    pub(super) fn imbalance(&self, x: &[f64], right_side: &[f64]) -> Vec<f64> {
        let mut imbalance = sparse_times(self.t, x);
        for ((imbalance, &x), b) in imbalance.iter_mut().zip(x).zip(right_side) {
            *imbalance += if x <= 0.0 { -b } else { x - b };
        }
        imbalance
    }
}

impl ClosedComponent {
    fn mean_deficit(&self) -> f64 {
        (-self.total).max(0.0) / self.members.len() as f64
    }
}

/// The groups of unknowns that nonzero entries link.
fn components(t: &CsMat<f64>) -> Vec<Vec<usize>> {
    let mut seen = vec![false; t.rows()];
    let mut components = Vec::new();
    for first in 0..t.rows() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let mut members = vec![first];
        let mut visited = 0;
        while let Some(row) = members.get(visited).and_then(|&i| t.outer_view(i)) {
            for (j, &entry) in row.iter() {
                if entry != 0.0 && !std::mem::replace(&mut seen[j], true) {
                    members.push(j);
                }
            }
            visited += 1;
        }
        components.push(members);
    }
    components
}
