//! LSQR, Paige and Saunders' least squares by bidiagonalisation.

use super::{Approximation, Operator};
use crate::solvers::dense::{add_scaled, moved, norm};

/// Below this `|A'r| / (|A| |r|)`, the residual r is as short as it can be.
const STATIONARY: f64 = 1e-14;

/// Lowers `|Ax − b|` from `x = 0` until it is at most `tolerance`, or least.
///
/// It takes at least one step, so that a loose tolerance cannot give `x = 0`.
pub(crate) fn lsqr(
    matrix: Operator,
    transpose: Operator,
    b: &[f64],
    tolerance: f64,
    max_iterations: usize,
) -> Approximation {
    let (mut u, mut residual) = normalised(b.to_vec());
    let (mut v, mut alpha) = normalised(transpose(&u));
    let mut x = vec![0.0; v.len()];
    let mut direction = v.clone();
    let mut diagonal = alpha;
    let mut matrix_norm = alpha;
    let mut iterations = 0;
    while iterations < max_iterations && diagonal.abs() > STATIONARY * matrix_norm {
        let beta;
        (u, beta) = normalised(moved(&matrix(&v), -alpha, &u));
        (v, alpha) = normalised(moved(&transpose(&u), -beta, &v));
        matrix_norm = matrix_norm.max(alpha.hypot(beta));

        // A plane rotation removes β from below the diagonal.
        let pivot = diagonal.hypot(beta);
        let (cosine, sine) = (diagonal / pivot, beta / pivot);
        add_scaled(&mut x, cosine * residual / pivot, &direction);
        direction = moved(&v, -sine * alpha / pivot, &direction);
        diagonal = -cosine * alpha;
        residual *= sine;
        iterations += 1;
        if residual <= tolerance {
            break;
        }
    }
    Approximation { x, iterations }
}

/// The unit vector and the length. Zero stays zero.
fn normalised(mut vector: Vec<f64>) -> (Vec<f64>, f64) {
    let length = norm(&vector);
    if length > 0.0 {
        vector.iter_mut().for_each(|entry| *entry /= length);
    }
    (vector, length)
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, array};

    use super::*;
    use crate::solvers::dense::{times, transpose_times};

    fn solve(a: &Array2<f64>, b: &[f64], tolerance: f64) -> Approximation {
        lsqr(
            &|v| times(a, v),
            &|v| transpose_times(a, v),
            b,
            tolerance,
            20,
        )
    }

    #[test]
    fn a_line_is_fitted_to_three_points() {
        let a = array![[1.0, 0.0], [1.0, 1.0], [1.0, 2.0]];
        let found = solve(&a, &[6.0, 0.0, 0.0], 0.0);
        assert!(norm(&moved(&found.x, -1.0, &[5.0, -3.0])) < 1e-12);
        assert_eq!(solve(&a, &[6.0, 0.0, 0.0], 100.0).iterations, 1);
    }

    #[test]
    fn a_singular_system_gets_its_shortest_minimiser() {
        let a = array![[1.0, 1.0], [1.0, 1.0]];
        assert!(norm(&moved(&solve(&a, &[3.0, 1.0], 0.0).x, -1.0, &[1.0, 1.0])) < 1e-12);
        assert_eq!(solve(&a, &[1.0, -1.0], 0.0).x, [0.0, 0.0]);
    }
}
