//! Every optimiser on functions that behave like simulations: noisy, fallible, bounded and counted.

mod designs;
mod fits;

use ndarray::Array2;

use super::{Bounds, Constraints, Functions, Options, Solution};
use crate::solvers::regression::{Loss, Norm, fit};
use crate::solvers::smooth::{self, Memory};
use crate::solvers::{Status, minimax};

type Model<'a> = &'a dyn Fn(&[f64]) -> Option<Vec<f64>>;

struct Simulated<'a> {
    model: Model<'a>,
    bounds: &'a Bounds,
    noise: f64,
    runs: usize,
}

impl<'a> Simulated<'a> {
    fn new(model: Model<'a>, bounds: &'a Bounds, noise: f64) -> Self {
        Self {
            model,
            bounds,
            noise,
            runs: 0,
        }
    }
}

impl Functions for Simulated<'_> {
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let Bounds { lower, upper } = self.bounds;
        assert!(
            (0..x.len()).all(|i| (lower[i]..=upper[i]).contains(&x[i])),
            "{x:?} is out of bounds"
        );
        self.runs += 1;
        let phase: f64 = x.iter().zip(1..).map(|(x, k)| 1e7 * x * f64::from(k)).sum();
        let noisy = |(value, j): (f64, i32)| value + self.noise * (phase * f64::from(j)).sin();
        Some((self.model)(x)?.into_iter().zip(1..).map(noisy).collect())
    }

    fn jacobian(&mut self, x: &[f64], values: &[f64]) -> Option<Array2<f64>> {
        let mut jacobian = Array2::zeros((values.len(), x.len()));
        for i in 0..x.len() {
            let size = (self.bounds.upper[i] - self.bounds.lower[i]) * self.noise.sqrt().max(1e-7);
            let step = if x[i] + size <= self.bounds.upper[i] {
                size
            } else {
                -size
            };
            let mut shifted = x.to_vec();
            shifted[i] += step;
            for (j, value) in self.values(&shifted)?.into_iter().enumerate() {
                jacobian[[j, i]] = if step == 0.0 {
                    0.0
                } else {
                    (value - values[j]) / step
                };
            }
        }
        Some(jacobian)
    }
}

fn for_noise() -> Options {
    Options {
        step_tolerance: 1e-3,
        gain_tolerance: 1e-6,
        feasibility_tolerance: 1e-3,
        ..Options::default()
    }
}

const ROBUST: [Norm; 6] = [
    Norm::L1,
    Norm::Sum(Loss::Huber(0.01)),
    Norm::Sum(Loss::Fair(0.01)),
    Norm::Sum(Loss::Tukey(0.05)),
    Norm::Sum(Loss::Welsch(0.03)),
    Norm::Sum(Loss::Power(1.1)),
];

#[derive(Clone, Copy, Debug)]
enum Solver {
    Fit(Norm),
    Bfgs(Memory),
    Minimax(minimax::Method),
    Sqp,
    Bundle,
}

const CONSTRAINED: [Solver; 4] = [
    Solver::Minimax(minimax::Method::Slp),
    Solver::Minimax(minimax::Method::CorrectiveSlp),
    Solver::Sqp,
    Solver::Bundle,
];

impl Solver {
    fn all() -> impl Iterator<Item = Self> {
        let fits = ROBUST
            .into_iter()
            .chain([Norm::LInfinity, Norm::Sum(Loss::Squares)])
            .map(Self::Fit);
        fits.chain([Memory::Full, Memory::Limited].map(Self::Bfgs))
            .chain(CONSTRAINED)
    }

    fn run(
        self,
        problem: &mut Simulated,
        inequalities: usize,
        start: &[f64],
        options: &Options,
    ) -> Solution {
        let (constraints, bounds) = (
            Constraints {
                inequalities,
                equalities: 0,
            },
            problem.bounds,
        );
        let found = match self {
            Self::Fit(norm) => fit(problem, norm, start, bounds, options),
            Self::Bfgs(memory) => smooth::bfgs(problem, start, bounds, memory, options),
            Self::Minimax(method) => {
                minimax::minimize(problem, constraints, start, bounds, method, options)
            }
            Self::Sqp => smooth::sqp(problem, constraints, start, bounds, options),
            Self::Bundle => smooth::bundle(problem, constraints, start, bounds, options),
        };
        assert!(
            problem.runs <= found.report.evaluations
                && found.report.evaluations <= options.max_evaluations
        );
        found
    }

    /// A problem whose minimum has x₀ on its upper bound, x₁ = 0.3 and x₂ fixed.
    fn against_a_bound(self, fails: &dyn Fn(&[f64]) -> bool, options: &Options) -> Solution {
        let model = |x: &[f64]| {
            let residuals = [0.01 * (0.71 - x[0] * x[2]), (x[1] / 0.3).ln() * 0.1];
            let values = match self {
                Self::Fit(Norm::LInfinity) => {
                    vec![residuals[0] + residuals[1], residuals[0] - residuals[1]]
                }
                Self::Fit(_) => residuals.to_vec(),
                _ => vec![100.0 * (residuals[0] + residuals[1].powi(2))],
            };
            (!fails(x)).then_some(values)
        };
        let bounds = Bounds {
            lower: vec![0.1, 0.01, 1.0],
            upper: vec![0.7, 3.0, 1.0],
        };
        self.run(
            &mut Simulated::new(&model, &bounds, 0.0),
            0,
            &[-5.0, 2.0, 1.0],
            options,
        )
    }
}

#[test]
fn bounds_are_kept_and_failed_runs_avoided() {
    for solver in Solver::all() {
        for fails in [&(|_: &[f64]| false) as &dyn Fn(&[f64]) -> bool, &|x| {
            x[1] < 0.27
        }] {
            let found = solver.against_a_bound(fails, &Options::default());
            assert!(
                found.x[0] == 0.7 && (found.x[1] - 0.3).abs() < 1e-3,
                "{solver:?}: {found:?}"
            );
        }
    }
}

#[test]
fn the_budget_is_never_exceeded() {
    for solver in Solver::all() {
        for max_evaluations in 0..10 {
            let found = solver.against_a_bound(
                &|_| false,
                &Options {
                    max_evaluations,
                    ..Options::default()
                },
            );
            assert_eq!(found.report.status, Status::IterationLimit, "{solver:?}");
        }
    }
}

#[test]
fn a_start_that_fails_is_reported() {
    for solver in Solver::all() {
        let found = solver.against_a_bound(&|_| true, &Options::default());
        assert_eq!(
            (found.report.status, found.report.evaluations),
            (Status::NonFinite, 1)
        );
    }
}

#[test]
fn an_endless_descent_never_converges() {
    struct Slope;
    impl Functions for Slope {
        fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
            Some(x.to_vec())
        }

        fn jacobian(&mut self, _: &[f64], _: &[f64]) -> Option<Array2<f64>> {
            Some(Array2::eye(1))
        }
    }
    let (none, bounds, options) = (Constraints::NONE, Bounds::none(1), Options::default());
    let solutions = [
        minimax::minimize(
            &mut Slope,
            none,
            &[0.0],
            &bounds,
            minimax::Method::Slp,
            &options,
        ),
        smooth::bfgs(&mut Slope, &[0.0], &bounds, Memory::Full, &options),
        smooth::sqp(&mut Slope, none, &[0.0], &bounds, &options),
        smooth::bundle(&mut Slope, none, &[0.0], &bounds, &options),
    ];
    assert_eq!(
        solutions.map(|found| found.report.status),
        [Status::Unbounded; 4]
    );
}

#[test]
fn an_interrupted_search_keeps_its_last_point() {
    /// `exp(x)`, until three runs are done.
    struct Impatient(usize);
    impl Functions for Impatient {
        fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
            self.0 += 1;
            Some(vec![x[0].exp()])
        }

        fn jacobian(&mut self, _: &[f64], values: &[f64]) -> Option<Array2<f64>> {
            Some(Array2::eye(1) * values[0])
        }

        fn interrupted(&self) -> bool {
            self.0 >= 3
        }
    }
    let mut problem = Impatient(0);
    let found = fit(
        &mut problem,
        Norm::L1,
        &[0.0],
        &Bounds::none(1),
        &Options::default(),
    );
    assert_eq!(
        (found.report.status, problem.0),
        (Status::IterationLimit, 3)
    );
    assert!(found.objective < 0.2 && found.objective == found.x[0].exp());
}
