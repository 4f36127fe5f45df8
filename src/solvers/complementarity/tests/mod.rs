mod boxes;
mod large;
mod papers;

use ndarray::Array2;

use super::{Options, Problem, bonettini_tinti, kanzow_petra, kanzow_pieper};
use crate::solvers::Report;
use crate::solvers::dense::moved;

type Solver = fn(&dyn Problem, &mut [f64], &Options) -> Report;

const SOLVERS: [(&str, Solver); 3] = [
    ("Kanzow-Petra", kanzow_petra),
    ("Kanzow-Pieper", kanzow_pieper),
    ("Bonettini-Tinti", bonettini_tinti),
];

const NONNEGATIVE: (f64, f64) = (0.0, f64::INFINITY);
const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// A problem whose Jacobian comes from central differences, and whose bounds repeat.
struct Differenced<F> {
    bounds: Vec<(f64, f64)>,
    function: F,
}

impl<F: Fn(&[f64]) -> Vec<f64>> Problem for Differenced<F> {
    fn bounds(&self, index: usize) -> (f64, f64) {
        self.bounds[index % self.bounds.len()]
    }

    fn evaluate(&self, x: &[f64], f: &mut [f64]) {
        f.copy_from_slice(&(self.function)(x));
    }

    fn jacobian(&self, x: &[f64], jacobian: &mut Array2<f64>) {
        for j in 0..x.len() {
            let unit: Vec<f64> = (0..x.len()).map(|i| f64::from(i == j)).collect();
            let [ahead, behind] = [1e-6, -1e-6].map(|step| (self.function)(&moved(x, step, &unit)));
            (0..x.len()).for_each(|i| jacobian[[i, j]] = (ahead[i] - behind[i]) / 2e-6);
        }
    }
}

fn problem<F: Fn(&[f64]) -> Vec<f64>>(bounds: &[(f64, f64)], function: F) -> Differenced<F> {
    Differenced {
        bounds: bounds.to_vec(),
        function,
    }
}
