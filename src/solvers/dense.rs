//! Small dense linear algebra on slices and `ndarray` matrices.
//!
//! Nothing here is generic, so that each `faer` factorisation is compiled once.

use faer::linalg::solvers::{ColPivQr, Llt, PartialPivLu, SolveCore};
use faer::{Conj, Mat, MatMut, MatRef, Side};
use ndarray::Array2;

/// The largest `|Ax − b|∞ / |b|∞` of a solution. A singular system leaves a ratio near one.
const SOLVE_TOLERANCE: f64 = 1e-6;
/// The largest `|aᵢⱼ xⱼ| / |b|∞` of a solution.
const MAX_CANCELLATION: f64 = 1e13;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    debug_assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The Euclidean norm.
pub(crate) fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

/// The largest magnitude, or NaN if any entry is NaN.
pub(crate) fn max_norm(a: &[f64]) -> f64 {
    a.iter().copied().fold(0.0, max_magnitude)
}

/// One step of a maximum norm. Unlike `f64::max`, it keeps a NaN.
pub(crate) fn max_magnitude(largest: f64, value: f64) -> f64 {
    if value.abs() > largest || value.is_nan() {
        value.abs()
    } else {
        largest
    }
}

/// `y += scale · x`
pub(crate) fn add_scaled(y: &mut [f64], scale: f64, x: &[f64]) {
    debug_assert_eq!(x.len(), y.len());
    y.iter_mut().zip(x).for_each(|(y, x)| *y += scale * x);
}

/// `scale · x`
pub(crate) fn scaled(scale: f64, x: &[f64]) -> Vec<f64> {
    x.iter().map(|x| scale * x).collect()
}

/// `x + step · direction`
pub(crate) fn moved(x: &[f64], step: f64, direction: &[f64]) -> Vec<f64> {
    debug_assert_eq!(x.len(), direction.len());
    x.iter().zip(direction).map(|(x, d)| x + step * d).collect()
}

/// `A x`
pub(crate) fn times(a: &Array2<f64>, x: &[f64]) -> Vec<f64> {
    debug_assert_eq!(a.ncols(), x.len());
    let entry = |i| x.iter().enumerate().map(|(j, x)| a[[i, j]] * x).sum();
    (0..a.nrows()).map(entry).collect()
}

/// `A' x`
pub(crate) fn transpose_times(a: &Array2<f64>, x: &[f64]) -> Vec<f64> {
    debug_assert_eq!(a.nrows(), x.len());
    let entry = |j| x.iter().enumerate().map(|(i, x)| a[[i, j]] * x).sum();
    (0..a.ncols()).map(entry).collect()
}

/// Solves a square system, or gives `None` if the answer does not satisfy it.
pub(crate) fn solve_lu(a: &Array2<f64>, b: &[f64]) -> Option<Vec<f64>> {
    checked(a, Lu::new(a).solve(b), b)
}

/// The factorisation of a singular matrix need not fail, so only the residual can tell.
fn checked(a: &Array2<f64>, x: Vec<f64>, b: &[f64]) -> Option<Vec<f64>> {
    let residual = max_norm(&moved(&times(a, &x), -1.0, b));
    // A huge x can cancel by luck, but then the rounding of its terms is as large as b.
    let largest_term = a
        .indexed_iter()
        .map(|((_, j), entry)| entry * x[j])
        .fold(0.0, max_magnitude);
    let size = max_norm(b);
    (residual <= SOLVE_TOLERANCE * size && largest_term <= MAX_CANCELLATION * size).then_some(x)
}

/// `A = LL'`, for several right sides. It checks no residual.
pub(crate) struct Cholesky(Llt<f64>);

impl Cholesky {
    /// Reads the lower triangle. `None` unless the matrix is positive definite.
    pub(crate) fn new(a: &Array2<f64>) -> Option<Self> {
        Llt::new(to_faer(a).as_ref(), Side::Lower).ok().map(Self)
    }

    pub(crate) fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x = b.to_vec();
        self.0.solve_in_place_with_conj(Conj::No, as_column(&mut x));
        x
    }
}

/// `PA = LU`, for several right sides. Unlike [`solve_lu`], it checks no residual.
pub(crate) struct Lu(PartialPivLu<f64>);

impl Lu {
    pub(crate) fn new(a: &Array2<f64>) -> Self {
        Self(PartialPivLu::new(to_faer(a).as_ref()))
    }

    pub(crate) fn solve(&self, b: &[f64]) -> Vec<f64> {
        let mut x = b.to_vec();
        self.0.solve_in_place_with_conj(Conj::No, as_column(&mut x));
        x
    }

    /// Solves `A' x = b`.
    pub(crate) fn solve_transposed(&self, b: &[f64]) -> Vec<f64> {
        let mut x = b.to_vec();
        self.0
            .solve_transpose_in_place_with_conj(Conj::No, as_column(&mut x));
        x
    }
}

/// `AP = QR` with column pivoting, for a matrix of any shape and rank.
pub(crate) struct PivotedQr {
    /// The first `rank` columns of Q.
    q: Array2<f64>,
    /// The leading `rank × rank` block of R.
    r: Array2<f64>,
    pivots: Vec<usize>,
}

impl PivotedQr {
    /// A column whose pivot is below this share of the first counts as dependent.
    const RANK_TOLERANCE: f64 = 1e-12;

    pub(crate) fn new(a: &Array2<f64>) -> Self {
        if a.iter().all(|&entry| entry == 0.0) {
            let (q, r) = (Array2::zeros((a.nrows(), 0)), Array2::zeros((0, 0)));
            return Self {
                q,
                r,
                pivots: (0..a.ncols()).collect(),
            };
        }
        let factors = ColPivQr::new(to_faer(a).as_ref());
        let r = factors.thin_R();
        let smallest = Self::RANK_TOLERANCE * r[(0, 0)].abs();
        let rank = (0..r.nrows())
            .take_while(|&k| r[(k, k)].abs() > smallest)
            .count();
        Self {
            q: leading_block(factors.compute_thin_Q().as_ref(), a.nrows(), rank),
            r: leading_block(r, rank, rank),
            pivots: factors.P().arrays().0.to_vec(),
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.r.nrows()
    }

    /// The columns of A in pivot order. The first [`Self::rank`] of them are independent.
    pub(crate) fn pivots(&self) -> &[usize] {
        &self.pivots
    }

    /// The minimiser of `|Ax − b|` that is zero in the dependent columns.
    pub(crate) fn least_squares(&self, b: &[f64]) -> Vec<f64> {
        let projected = transpose_times(&self.q, b);
        let pivots = self.pivots();
        let mut x = vec![0.0; pivots.len()];
        for i in (0..self.rank()).rev() {
            let known: f64 = (i + 1..self.rank())
                .map(|j| self.r[[i, j]] * x[pivots[j]])
                .sum();
            x[pivots[i]] = (projected[i] - known) / self.r[[i, i]];
        }
        x
    }

    /// The shortest `y` with `A' y = c`, leaving out the equations of dependent columns.
    pub(crate) fn minimum_norm_transposed(&self, c: &[f64]) -> Vec<f64> {
        let mut z = vec![0.0; self.rank()];
        for i in 0..self.rank() {
            let known: f64 = (0..i).map(|j| self.r[[j, i]] * z[j]).sum();
            z[i] = (c[self.pivots[i]] - known) / self.r[[i, i]];
        }
        times(&self.q, &z)
    }
}

fn to_faer(a: &Array2<f64>) -> Mat<f64> {
    Mat::from_fn(a.nrows(), a.ncols(), |i, j| a[[i, j]])
}

fn leading_block(a: MatRef<'_, f64>, rows: usize, columns: usize) -> Array2<f64> {
    Array2::from_shape_fn((rows, columns), |(i, j)| a[(i, j)])
}

pub(super) fn as_column(x: &mut [f64]) -> MatMut<'_, f64> {
    let rows = x.len();
    MatMut::from_column_major_slice_mut(x, rows, 1)
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[track_caller]
    fn assert_close(found: &[f64], expected: &[f64]) {
        assert!(max_norm(&moved(found, -1.0, expected)) < 1e-12, "{found:?}");
    }

    #[test]
    fn max_norm_keeps_a_nan() {
        assert!(max_norm(&[1.0, f64::NAN, 2.0]).is_nan());
        assert_eq!(max_norm(&[1.0, -3.0, 2.0]), 3.0);
    }

    #[test]
    fn square_systems_are_solved_or_refused() {
        let a = array![[0.0, 2.0], [3.0, 1.0]];
        assert_close(&solve_lu(&a, &[4.0, 5.0]).unwrap(), &[1.0, 2.0]);
        assert_close(&Lu::new(&a).solve_transposed(&[6.0, 4.0]), &[1.0, 2.0]);
        let definite = array![[2.0, 1.0], [1.0, 3.0]];
        assert_close(
            &Cholesky::new(&definite).unwrap().solve(&[4.0, 7.0]),
            &[1.0, 2.0],
        );
        let singular = array![[0.1, 0.3], [0.3, 0.9]];
        assert_eq!(solve_lu(&singular, &[1.0, 0.0]), None);
        assert!(Cholesky::new(&a).is_none());
        assert_eq!(solve_lu(&Array2::zeros((0, 0)), &[]), Some(vec![]));
    }

    #[test]
    fn pivoted_qr_leaves_out_dependent_columns() {
        let a = array![
            [1.0, 0.0, 2.0],
            [0.0, 3.0, 0.0],
            [1.0, 0.0, 2.0],
            [1.0, 0.0, 2.0]
        ];
        let factors = PivotedQr::new(&a);
        assert_eq!((factors.rank(), factors.pivots()), (2, &[2, 1, 0][..]));
        assert_close(
            &factors.least_squares(&[1.0, 6.0, 2.0, 3.0]),
            &[0.0, 2.0, 1.0],
        );
        assert_close(
            &factors.minimum_norm_transposed(&[3.0, 6.0, 6.0]),
            &[1.0, 2.0, 1.0, 1.0],
        );
        assert_eq!(PivotedQr::new(&array![[1.0, 2.0, 3.0]]).pivots()[0], 2);
        assert_eq!(
            PivotedQr::new(&Array2::zeros((2, 1))).least_squares(&[1.0, 1.0]),
            [0.0]
        );
    }
}
