//! Wrobel's corrective step (section 3.2), which leads back to a curved kink.

use ndarray::Array2;

use crate::solvers::dense::{PivotedQr, max_norm, moved, norm, scaled};
use crate::solvers::lp::fit::{Affine, Step};

/// `h + v`, where v is the shortest step that makes the pieces active in the linear program
/// equal again. `reached` holds the pieces at `x + h`; the Jacobian at x stands in for that there.
pub(super) fn corrected_step(
    affine: &Affine,
    model: &Step,
    reached: &[f64],
    radius: f64,
) -> Option<Vec<f64>> {
    let step = &model.step;
    let active: Vec<usize> = (0..reached.len())
        .filter(|&j| model.weights[j] > 1e-12)
        .collect();
    let (&first, others) = active.split_first()?;
    // A variable that the step took to its own bound stays there.
    let is_held = |i: usize| {
        let on = |bound: f64| bound.abs() < radius && (step[i] - bound).abs() <= 1e-9 * radius;
        on(affine.lower[i]) || on(affine.upper[i])
    };
    let differences = Array2::from_shape_fn((step.len(), others.len()), |(i, k)| {
        if is_held(i) {
            0.0
        } else {
            affine.jacobian[[others[k], i]] - affine.jacobian[[first, i]]
        }
    });
    let gaps: Vec<f64> = others
        .iter()
        .map(|&j| reached[first] - reached[j])
        .collect();
    let correction = PivotedQr::new(&differences).minimum_norm_transposed(&gaps);
    // A longer correction could lead back to x.
    let length = norm(&correction);
    (length > 0.0 && length <= 0.9 * norm(step)).then(|| {
        let total = moved(step, 1.0, &correction);
        scaled((radius / max_norm(&total)).min(1.0), &total)
    })
}
