//! Products and factors of `T + diag(shift)`, for a sparse symmetric T.
//!
//! By symmetry, it does not matter whether T is stored by rows or by columns.

use faer::linalg::solvers::SolveCore;
use faer::sparse::linalg::solvers::{Llt, SymbolicLlt};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMat};
use faer::{Conj, Side};
use sprs::CsMat;

use crate::solvers::dense::as_column;

/// `T x`
pub(crate) fn sparse_times(t: &CsMat<f64>, x: &[f64]) -> Vec<f64> {
    t.outer_iterator()
        .map(|row| row.iter().map(|(j, entry)| entry * x[j]).sum())
        .collect()
}

/// `T x + offset`, as accurate as if summed in twice the precision.
pub(crate) fn compensated_times(t: &CsMat<f64>, x: &[f64], offset: &[f64]) -> Vec<f64> {
    let rows = t.outer_iterator().zip(offset);
    rows.map(|(row, &offset)| {
        let (mut sum, mut lost) = (offset, 0.0);
        for (j, &entry) in row.iter() {
            let product = entry * x[j];
            let next = sum + product;
            let added = next - sum;
            lost += entry.mul_add(x[j], -product) + (sum - (next - added)) + (product - added);
            sum = next;
        }
        sum + lost
    })
    .collect()
}

/// The ordering and pattern of a Cholesky factor, found once for every shift.
pub(crate) struct SparseCholesky {
    /// The upper triangle, in which each column ends with its diagonal entry.
    pattern: SymbolicSparseColMat<usize>,
    entries: Vec<f64>,
    analysis: SymbolicLlt<usize>,
}

impl SparseCholesky {
    /// `None` if the factor does not fit in memory.
    pub(crate) fn analyse(t: &CsMat<f64>) -> Option<Self> {
        let (mut starts, mut rows, mut entries) = (vec![0], Vec::new(), Vec::new());
        for (j, column) in t.outer_iterator().enumerate() {
            let above = column.iter().filter(|&(i, &entry)| i < j && entry != 0.0);
            for (i, &entry) in above.chain([(j, column.get(j).unwrap_or(&0.0))]) {
                rows.push(i);
                entries.push(entry);
            }
            starts.push(rows.len());
        }
        let pattern = SymbolicSparseColMat::new_checked(t.rows(), t.rows(), starts, None, rows);
        let analysis = SymbolicLlt::try_new(pattern.as_ref(), Side::Upper).ok()?;
        Some(Self {
            pattern,
            entries,
            analysis,
        })
    }

    /// `None` unless `T + diag(shift)` is positive definite.
    pub(crate) fn factor(&self, shift: &[f64]) -> Option<CholeskyFactor> {
        let mut entries = self.entries.clone();
        for (end, shift) in self.pattern.col_ptr()[1..].iter().zip(shift) {
            entries[end - 1] += shift;
        }
        let matrix = SparseColMatRef::new(self.pattern.as_ref(), &entries);
        let factor = Llt::try_new_with_symbolic(self.analysis.clone(), matrix, Side::Upper);
        factor.ok().map(CholeskyFactor)
    }
}

pub(crate) struct CholeskyFactor(Llt<usize, f64>);

impl CholeskyFactor {
    pub(crate) fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x = b.to_vec();
        self.0.solve_in_place_with_conj(Conj::No, as_column(&mut x));
        x
    }
}

/// The preconditioner `(D + L) D⁻¹ (D + L')`, with L the strict lower triangle of T and D such
/// that the diagonal is exact. On a five-point stencil it is Cholesky's factor without fill.
pub(crate) struct IncompleteCholesky<'a> {
    t: &'a CsMat<f64>,
    pivots: Vec<f64>,
}

impl<'a> IncompleteCholesky<'a> {
    /// `None` on a pivot that is not positive, which a regular M-matrix does not have.
    pub(crate) fn new(t: &'a CsMat<f64>, shift: &[f64]) -> Option<Self> {
        let mut pivots = shift.to_vec();
        for (i, row) in t.outer_iterator().enumerate() {
            for (j, entry) in row.iter().take_while(|&(j, _)| j <= i) {
                pivots[i] += if j == i {
                    *entry
                } else {
                    -entry * entry / pivots[j]
                };
            }
        }
        pivots
            .iter()
            .all(|&pivot| pivot > 0.0)
            .then_some(Self { t, pivots })
    }

    pub(crate) fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x = b.to_vec();
        for (i, row) in self.t.outer_iterator().enumerate() {
            let before = row.iter().take_while(|&(j, _)| j < i);
            x[i] = (x[i] - before.map(|(j, entry)| entry * x[j]).sum::<f64>()) / self.pivots[i];
        }
        for (i, row) in self.t.outer_iterator().enumerate().rev() {
            let after = row.iter().skip_while(|&(j, _)| j <= i);
            x[i] -= after.map(|(j, entry)| entry * x[j]).sum::<f64>() / self.pivots[i];
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solvers::dense::{max_norm, moved};

    /// A singular pair of linked unknowns, and an empty row.
    fn singular() -> CsMat<f64> {
        CsMat::new(
            (3, 3),
            vec![0, 2, 4, 4],
            vec![0, 1, 0, 1],
            vec![1.0, -1.0, -1.0, 1.0],
        )
    }

    #[test]
    fn both_factors_are_exact_where_there_is_no_fill() {
        let (t, shift, b) = (singular(), [1.0, 0.0, 2.0], [0.0, 1.0, 6.0]);
        let complete = SparseCholesky::analyse(&t)
            .unwrap()
            .factor(&shift)
            .unwrap()
            .solve(&b);
        let incomplete = IncompleteCholesky::new(&t, &shift).unwrap().solve(&b);
        for x in [complete, incomplete] {
            assert!(max_norm(&moved(&x, -1.0, &[1.0, 2.0, 3.0])) < 1e-14);
        }
    }

    #[test]
    fn a_compensated_product_keeps_a_small_offset() {
        assert_eq!(
            compensated_times(&singular(), &[1e20; 3], &[1.0; 3]),
            [1.0; 3]
        );
    }

    #[test]
    fn an_indefinite_matrix_has_no_factor() {
        let (t, shift) = (singular(), [-0.5, 0.0, 1.0]);
        assert!(
            SparseCholesky::analyse(&t)
                .unwrap()
                .factor(&shift)
                .is_none()
        );
        assert!(IncompleteCholesky::new(&t, &shift).is_none());
    }
}
