//! Test problems from plain formulas.

use ndarray::Array2;

use super::{Functions, Options};

/// Functions with derivatives by fourth-order differences, exact to about 1e-12.
pub(crate) struct Formula<'a>(pub &'a dyn Fn(&[f64]) -> Vec<f64>);

impl Functions for Formula<'_> {
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        Some(self.0(x))
    }

    fn jacobian(&mut self, x: &[f64], values: &[f64]) -> Option<Array2<f64>> {
        const STEP: f64 = 1.0 / 4096.0;
        let mut jacobian = Array2::zeros((values.len(), x.len()));
        for i in 0..x.len() {
            let [a, b, c, d] = [-2.0, -1.0, 1.0, 2.0].map(|steps| {
                let mut shifted = x.to_vec();
                shifted[i] += steps * STEP;
                self.0(&shifted)
            });
            for j in 0..values.len() {
                jacobian[[j, i]] = (8.0 * (c[j] - b[j]) - (d[j] - a[j])) / (12.0 * STEP);
            }
        }
        Some(jacobian)
    }
}

pub(crate) fn with_tolerance(tolerance: f64) -> Options {
    Options {
        tolerance,
        ..Options::default()
    }
}

/// The cubic fit of exp at t = 0.01, 0.02, ..., 1.
pub(crate) fn cubic_fit_of_exp() -> (Array2<f64>, Vec<f64>) {
    let t = |i: usize| (i + 1) as f64 / 100.0;
    let powers = Array2::from_shape_fn((100, 4), |(i, k)| t(i).powi(k as i32));
    (powers, (0..100).map(|i| t(i).exp()).collect())
}

#[track_caller]
pub(crate) fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(
        near && found.len() == expected.len(),
        "{found:?} is not {expected:?}"
    );
}
