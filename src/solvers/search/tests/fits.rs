use super::{ROBUST, Simulated, for_noise};
use crate::solvers::draws::Draws;
use crate::solvers::regression::{Loss, Norm, fit};
use crate::solvers::search::Bounds;
use crate::solvers::search::testing::{assert_near, with_tolerance};

/// 300 levels that three coefficients raise by a power law, with overlapping reach.
fn levels(x: &[f64]) -> Vec<f64> {
    let level = |j: usize| {
        let (place, flow) = ((j % 10) as f64 / 4.5, 20.0 + 3.0 * (j / 10) as f64);
        let shares = [0.0, 1.0, 2.0].map(|zone: f64| (-(place - zone).powi(2)).exp());
        let mean: f64 = shares.iter().zip(x).map(|(share, x)| share * x * x).sum();
        (flow * mean.sqrt()).powf(0.6)
    };
    (0..300).map(level).collect()
}

#[test]
fn robust_fits_of_three_parameters_take_at_most_fifty_runs() {
    let mut draws = Draws::seeded();
    let bounds = Bounds {
        lower: vec![0.015; 3],
        upper: vec![0.09; 3],
    };
    for _ in 0..4 {
        let truth = [(); 3].map(|()| draws.uniform(0.025..0.07));
        let start = [(); 3].map(|()| draws.uniform(0.015..0.09));
        let mut observed = levels(&truth);
        for level in &mut observed {
            *level += if draws.chance(0.1) {
                draws.uniform(0.5..3.0)
            } else {
                draws.uniform(-0.01..0.01)
            };
        }
        let model = |x: &[f64]| {
            Some(
                levels(x)
                    .iter()
                    .zip(&observed)
                    .map(|(a, b)| a - b)
                    .collect(),
            )
        };
        let error = |norm| {
            let mut simulated = Simulated::new(&model, &bounds, 1e-5);
            let found = fit(&mut simulated, norm, &start, &bounds, &for_noise());
            assert_eq!(found.report.evaluations, simulated.runs);
            assert!(simulated.runs <= 50, "{norm:?}: {:?}", found.report);
            (0..3)
                .map(|i| (found.x[i] / truth[i] - 1.0).abs())
                .fold(0.0, f64::max)
        };
        for norm in ROBUST {
            assert!(error(norm) < 0.02, "{norm:?}");
        }
        assert!(error(Norm::Sum(Loss::Squares)) > 0.05);
    }
}

#[test]
fn exact_data_with_outliers_gives_the_exact_l1_fit() {
    // At the answer 273 residuals vanish together, so every linear program is degenerate.
    let truth = [0.03, 0.06, 0.045];
    let mut observed = levels(&truth);
    observed
        .iter_mut()
        .skip(3)
        .step_by(11)
        .for_each(|level| *level += 2.0);
    let model = |x: &[f64]| {
        Some(
            levels(x)
                .iter()
                .zip(&observed)
                .map(|(a, b)| a - b)
                .collect(),
        )
    };
    let bounds = Bounds {
        lower: vec![0.015; 3],
        upper: vec![0.09; 3],
    };
    for norm in [Norm::L1, Norm::Sum(Loss::Huber(1e-6))] {
        let found = fit(
            &mut Simulated::new(&model, &bounds, 0.0),
            norm,
            &[0.09, 0.015, 0.015],
            &bounds,
            &with_tolerance(1e-10),
        );
        assert!(
            found.report.evaluations <= 50,
            "{norm:?}: {:?}",
            found.report
        );
        assert_near(&found.x, &truth, 1e-7);
    }
}
