//! How well the data fix each parameter, from the slopes of the misfits at the answer.

use ndarray::{Array1, Array2, Axis};

use crate::solvers::dense::solve_lu;

/// At this variance inflation factor, the others mimic a parameter's effect to within a tenth.
const MIMICKED: f64 = 100.0;
/// Keeps the normal equations regular. It caps the inflation factor far above `MIMICKED`.
const RIDGE: f64 = 1e-10;

#[derive(Debug)]
pub(super) struct Uncertainty {
    /// Infinite for a parameter with no effect, and for all if no misfit is to spare.
    pub standard_errors: Vec<f64>,
    pub correlations: Array2<f64>,
    /// Sets of parameters that can make up for each other.
    pub confounded: Vec<Vec<usize>>,
}

impl Uncertainty {
    /// The covariance is `s² (JᵀJ)⁻¹`, with `s²` the variance of the misfits, or `least_noise²`.
    pub fn new(slopes: &Array2<f64>, misfits: &[f64], least_noise: f64) -> Self {
        let count = slopes.ncols();
        let lengths = slopes.map_axis(Axis(0), |column| column.dot(&column).sqrt());
        let directions = slopes / &lengths.mapv(|length| if length > 0.0 { length } else { 1.0 });
        let normal = directions.t().dot(&directions) + RIDGE * Array2::<f64>::eye(count);
        let mut inverse = Array2::from_elem((count, count), f64::NAN);
        for (index, mut column) in inverse.columns_mut().into_iter().enumerate() {
            let unit = Vec::from_iter((0..count).map(|i| f64::from(i == index)));
            if let Some(solved) = solve_lu(&normal, &unit) {
                column.assign(&Array1::from(solved));
            }
        }
        let acting = Vec::from_iter((0..count).filter(|&i| lengths[i] > 0.0));
        let squares: f64 = misfits.iter().map(|misfit| misfit * misfit).sum();
        let noise = match misfits.len().saturating_sub(acting.len()) {
            0 => f64::INFINITY,
            spare => (squares / spare as f64).sqrt().max(least_noise),
        };
        let inflation = inverse.diag();
        let correlations = Array2::from_shape_fn((count, count), |(i, j)| {
            inverse[[i, j]] / (inflation[i] * inflation[j]).sqrt()
        });
        let mut confounded: Vec<Vec<usize>> = Vec::new();
        // A parameter that is well fixed may still correlate with the noise in the others' slopes.
        let suspects = Vec::from_iter(
            acting
                .into_iter()
                .filter(|&j| inflation[j] > 0.1 * MIMICKED),
        );
        for &i in suspects.iter().filter(|&&i| inflation[i] > MIMICKED) {
            let mut set = suspects.clone();
            set.retain(|&j| correlations[[i, j]].abs() > 0.5);
            // With many to share the work, none need correlate strongly.
            if set.len() < 2 {
                set.clone_from(&suspects);
            }
            let overlapping =
                confounded.extract_if(.., |other| other.iter().any(|j| set.contains(j)));
            let joined = Vec::from_iter(overlapping.flatten());
            set.extend(joined);
            set.sort_unstable();
            set.dedup();
            confounded.extend((set.len() > 1).then_some(set));
        }
        Self {
            standard_errors: Vec::from_iter(
                (0..count).map(|i| noise * inflation[i].sqrt() / lengths[i]),
            ),
            correlations,
            confounded,
        }
    }

    /// Takes each standard error of `other` that is larger.
    pub fn widen_to(&mut self, other: &Self) {
        for (own, &other) in self.standard_errors.iter_mut().zip(&other.standard_errors) {
            *own = if other > *own { other } else { *own };
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn a_straight_line_has_the_textbook_errors() {
        // For a + b t at t = 0..3: var b = s²/5 and var a = s² (1/4 + 1.5²/5), with s² = 4/2.
        let slopes = array![[1.0, 0.0], [1.0, 1.0], [1.0, 2.0], [1.0, 3.0]];
        let found = Uncertainty::new(&slopes, &[1.0, -1.0, -1.0, 1.0], 0.0);
        for (found, variance) in found.standard_errors.iter().zip([1.4_f64, 0.4]) {
            assert!((found - variance.sqrt()).abs() < 1e-6, "{found}");
        }
        assert!((found.correlations[[0, 1]] + 1.5 / 3.5_f64.sqrt()).abs() < 1e-6);
        assert!(found.confounded.is_empty());
    }

    #[test]
    fn parameters_that_act_alike_or_not_at_all_are_told_from_the_rest() {
        let slopes = array![
            [1.0, 0.0, 20.0, 1.0],
            [2.0, 0.0, 40.1, -1.0],
            [3.0, 0.0, 60.0, 1.0],
            [4.0, 0.0, 80.0, 1.0],
            [5.0, 0.0, 100.1, 2.0],
        ];
        let found = Uncertainty::new(&slopes, &[0.1; 5], 0.0);
        assert_eq!(found.confounded, [[0, 2]]);
        assert_eq!(found.standard_errors[1], f64::INFINITY);
        assert!(found.standard_errors[3] < 0.2);
    }
}
