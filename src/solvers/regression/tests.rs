use ndarray::Array2;

use super::{Loss, Norm, fit, least_absolute};
use crate::solvers::dense::{max_norm, moved, times};
use crate::solvers::draws::Draws;
use crate::solvers::search::testing::{Formula, assert_near, cubic_fit_of_exp};
use crate::solvers::search::{Bounds, Options, Solution};

#[test]
fn the_l1_cubic_fit_of_exp() {
    let (a, b) = cubic_fit_of_exp();
    let found = least_absolute(&a, &b);
    assert!(found.report.converged(), "{found:?}");
    assert_near(&[found.objective], &[0.027_197_170_6], 1e-10);
}

#[test]
fn the_l1_constant_is_the_median() {
    let found = least_absolute(&Array2::ones((5, 1)), &[1.0, 900.0, 2.0, 7.0, -4.0]);
    assert_near(&found.x, &[2.0], 1e-10);
}

#[test]
fn nonlinear_fits_of_a_linear_model_reach_the_linear_optima() {
    let (a, b) = cubic_fit_of_exp();
    let mut residuals = Formula(&|x| moved(&times(&a, x), -1.0, &b));
    for (norm, least) in [(Norm::L1, 0.027_197_170_6), (Norm::LInfinity, 5.25737e-4)] {
        let found = fit(
            &mut residuals,
            norm,
            &[0.0; 4],
            &Bounds::none(4),
            &Options::default(),
        );
        assert!(found.report.converged(), "{:?}", found.report);
        assert_near(&[found.objective], &[least], 1e-9);
    }
}

/// Edlund's growth of leaves, with ln x₂ as the variable.
fn leaves(thirteenth: f64, loss: Loss) -> Solution {
    let lengths = [
        1.3, 1.3, 1.9, 3.4, 5.3, 7.1, 10.6, 16.0, 16.4, 18.3, 20.9, 20.5, thirteenth, 21.2, 20.9,
    ];
    let residuals = |x: &[f64]| {
        let model = |t: f64| x[0] / (1.0 + (x[1] - x[2] * t).exp()).powf(1.0 / x[3]);
        lengths
            .iter()
            .zip(0..)
            .map(|(y, j)| model(f64::from(j) + 0.5) - y)
            .collect()
    };
    let start = [21.0, 5.0, 0.7, 1.5];
    let found = fit(
        &mut Formula(&residuals),
        Norm::Sum(loss),
        &start,
        &Bounds::none(4),
        &Options::default(),
    );
    assert!(found.report.converged(), "{loss:?}: {:?}", found.report);
    found
}

#[test]
fn huber_resists_the_outlier_among_the_leaves() {
    assert_near(&leaves(21.3, Loss::Squares).x[..1], &[21.204], 5e-4);
    assert_near(&leaves(5.0, Loss::Squares).x[..1], &[17.660], 5e-4);
    assert_near(&leaves(5.0, Loss::Huber(1.5)).x[..1], &[20.586], 5e-4);
}

#[test]
fn redescending_losses_ignore_the_outlier() {
    for loss in [Loss::Tukey(4.685), Loss::Welsch(2.985)] {
        let found = leaves(5.0, loss);
        assert!(loss.weight(found.values[12]) < 1e-9);
        assert_near(&found.x, &leaves(-20.0, loss).x, 1e-4);
    }
}

#[test]
fn parameters_that_the_data_cannot_tell_apart_still_fit() {
    let mut residuals = Formula(&|x| [1.0, 2.0, 4.0].map(|t| (x[0] + x[1] - 3.0) * t).to_vec());
    for norm in [
        Norm::Sum(Loss::Squares),
        Norm::Sum(Loss::Huber(0.1)),
        Norm::L1,
        Norm::LInfinity,
    ] {
        let found = fit(
            &mut residuals,
            norm,
            &[0.0, 0.0, 5.0],
            &Bounds::none(3),
            &Options::default(),
        );
        assert!(found.report.converged(), "{norm:?}: {found:?}");
        assert_near(&[found.x[0] + found.x[1], found.x[2]], &[3.0, 5.0], 1e-7);
    }
}

#[test]
fn no_point_in_the_box_beats_a_random_convex_fit() {
    let mut draws = Draws::seeded();
    for _ in 0..25 {
        let (rows, size) = (
            draws.uniform(1.0..20.0) as usize,
            draws.uniform(1.0..6.0) as usize,
        );
        // Columns of one sign are correlated, so Newton's direction often leaves the box.
        let a = Array2::from_shape_simple_fn((rows, size), || draws.uniform(0.0..1.0));
        let b: Vec<f64> = (0..rows).map(|_| draws.uniform(-2.0..2.0)).collect();
        let residuals = |x: &[f64]| moved(&times(&a, x), -1.0, &b);
        let bounds = Bounds {
            lower: vec![-0.7; size],
            upper: vec![0.3; size],
        };
        let losses = [
            Loss::Squares,
            Loss::Huber(0.05),
            Loss::Fair(0.05),
            Loss::Power(1.5),
        ];
        for norm in losses
            .map(Norm::Sum)
            .into_iter()
            .chain([Norm::L1, Norm::LInfinity])
        {
            let found = fit(
                &mut Formula(&residuals),
                norm,
                &vec![0.3; size],
                &bounds,
                &Options::default(),
            );
            assert!(found.report.converged(), "{norm:?}: {found:?}");
            let nearby = found
                .x
                .iter()
                .map(|x| (x + draws.uniform(-0.01..0.01)).clamp(-0.7, 0.3));
            let other = residuals(&nearby.collect::<Vec<_>>());
            let objective = match norm {
                Norm::Sum(loss) => loss.total(&other),
                Norm::L1 => other.iter().map(|r| r.abs()).sum(),
                Norm::LInfinity => max_norm(&other),
            };
            assert!(found.objective <= objective + 1e-7, "{norm:?}: {found:?}");
        }
    }
}

#[test]
fn an_l1_fit_in_an_ill_conditioned_basis_interpolates_as_many_points_as_it_has_terms() {
    let a = Array2::from_shape_fn((100, 10), |(i, k)| (i as f64 / 99.0).powi(k as i32));
    let b: Vec<f64> = (0..100)
        .map(|i| (4.0 * f64::from(i) / 99.0).exp())
        .collect();
    let found = least_absolute(&a, &b);
    assert!(found.report.converged(), "{found:?}");
    let residuals = moved(&times(&a, &found.x), -1.0, &b);
    assert_eq!(residuals.iter().filter(|r| r.abs() < 1e-10).count(), 10);
}
