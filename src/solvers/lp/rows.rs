//! The active rows of an active-set method, which may well depend on each other.

use ndarray::Array2;

use crate::solvers::dense::{PivotedQr, moved, scaled, times};

/// A matrix M of any rank. Working on M and not on `M'M` keeps its condition from being squared.
pub(crate) struct Rows {
    factors: PivotedQr,
    /// Its columns span the solutions of `Mx = 0`.
    pub null_basis: Array2<f64>,
}

impl Rows {
    pub fn new(matrix: &Array2<f64>) -> Self {
        let factors = PivotedQr::new(matrix);
        let dependent = &factors.pivots()[factors.rank()..];
        let mut null_basis = Array2::zeros((matrix.ncols(), dependent.len()));
        for (k, &j) in dependent.iter().enumerate() {
            let mut vector = scaled(-1.0, &factors.least_squares(&matrix.column(j).to_vec()));
            vector[j] = 1.0;
            null_basis.column_mut(k).assign(&ndarray::aview1(&vector));
        }
        Self {
            factors,
            null_basis,
        }
    }

    /// The orthogonal projection on the null space.
    pub fn null_part(&self, x: &[f64]) -> Vec<f64> {
        times(
            &self.null_basis,
            &PivotedQr::new(&self.null_basis).least_squares(x),
        )
    }

    /// The shortest minimiser of `|Mx − b|`.
    pub fn solve(&self, b: &[f64]) -> Vec<f64> {
        let x = self.factors.least_squares(b);
        moved(&x, -1.0, &self.null_part(&x))
    }

    /// The shortest `y` with `M'y = c`, where `c` has no part in the null space.
    pub fn combination(&self, c: &[f64]) -> Vec<f64> {
        self.factors.minimum_norm_transposed(c)
    }
}
