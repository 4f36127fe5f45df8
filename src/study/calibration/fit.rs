//! The search for the parameters that fit best.

use ndarray::{Array2, Axis, aview1};

use crate::output::words::number;
use crate::scenario::study::{Calibration, FitMethod, Norm};
use crate::solvers::Status;
use crate::solvers::regression::{self, Loss};
use crate::solvers::search::{Functions, Options, Solution};
use crate::solvers::smooth::{self, Memory};
use crate::study::response::Response;
use crate::study::{bounds, search_options, shown_all, starts};

/// No level or speed is computed more closely than this, m or m/s.
const LEAST_NOISE: f64 = 1e-4;

pub(super) struct Fit {
    pub x: Vec<f64>,
    /// Whether the search ended by itself, and not for want of runs.
    pub is_complete: bool,
}

/// The weighted misfits of the observations that are fitted.
pub(super) struct Misfits<'a> {
    plan: &'a Calibration,
    response: &'a Response<'a>,
    /// Their places among all observations.
    pub rows: Vec<usize>,
}

impl<'a> Misfits<'a> {
    pub fn new(plan: &'a Calibration, response: &'a Response<'a>) -> Self {
        let rows = (0..plan.observations.len()).filter(|&row| plan.observations[row].weight > 0.0);
        Self {
            plan,
            response,
            rows: rows.collect(),
        }
    }

    pub fn of(&self, modelled: &[f64]) -> Vec<f64> {
        let misfit = |&row: &usize| {
            let observation = &self.plan.observations[row];
            observation.weight * (modelled[row] - observation.value)
        };
        self.rows.iter().map(misfit).collect()
    }

    pub fn slopes(&self, of_modelled: &Array2<f64>) -> Array2<f64> {
        of_modelled.select(Axis(0), &self.rows) * aview1(&self.weights()).insert_axis(Axis(1))
    }

    fn weights(&self) -> Vec<f64> {
        Vec::from_iter(
            self.rows
                .iter()
                .map(|&row| self.plan.observations[row].weight),
        )
    }

    /// The least noise that weighted misfits can be taken to have.
    pub fn least_noise(&self) -> f64 {
        LEAST_NOISE * median(self.weights())
    }

    /// The standard deviation of the sound misfits: the user's, or from their median size. A fit
    /// can make one misfit vanish for each parameter, so that many are passed over.
    pub fn noise(&self, misfits: &[f64]) -> f64 {
        let mut sizes = Vec::from_iter(misfits.iter().map(|misfit| misfit.abs()));
        sizes.sort_by(f64::total_cmp);
        sizes.drain(..self.plan.parameters.len().min(sizes.len() - 1));
        (self.plan.noise).unwrap_or((1.4826 * median(sizes)).max(self.least_noise()))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2]
}

impl Functions for Misfits<'_> {
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let (runner, before) = (self.response.runner, self.response.runner.runs());
        let misfits = self.of(&self.response.values(x).ok()?);
        if runner.runs() > before {
            let mean =
                misfits.iter().map(|misfit| misfit.abs()).sum::<f64>() / misfits.len() as f64;
            let (runs, at) = (runner.runs(), shown_all(&self.plan.parameters, x));
            runner
                .watcher
                .note(&format!("run {runs}: mean misfit {} at {at}", number(mean)));
        }
        Some(misfits)
    }

    fn jacobian(&mut self, x: &[f64], _: &[f64]) -> Option<Array2<f64>> {
        Some(self.slopes(&self.response.slopes(x).ok()?))
    }

    /// One run is kept back for the answer.
    fn interrupted(&self) -> bool {
        !self.response.affords(self.plan.parameters.len() + 2)
    }
}

/// `Σ ρ(misfit)` as one function, over its value at the start.
struct Total<'a, 'b> {
    misfits: &'a mut Misfits<'b>,
    loss: Loss,
    unit: Option<f64>,
}

impl Functions for Total<'_, '_> {
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let total: f64 = self
            .misfits
            .values(x)?
            .iter()
            .map(|&t| self.loss.value(t))
            .sum();
        Some(vec![
            total / *self.unit.get_or_insert(total.max(f64::MIN_POSITIVE)),
        ])
    }

    fn jacobian(&mut self, x: &[f64], _: &[f64]) -> Option<Array2<f64>> {
        let misfits = self.misfits.values(x)?;
        let pulls = Vec::from_iter(misfits.iter().map(|&t| t * self.loss.weight(t)));
        let gradient = aview1(&pulls).dot(&self.misfits.jacobian(x, &misfits)?);
        Some(gradient.insert_axis(Axis(0)) / self.unit?)
    }

    fn interrupted(&self) -> bool {
        self.misfits.interrupted()
    }
}

/// Each constant gives 95 % of the efficiency of least squares on normal noise.
fn norm(plan: &Calibration, noise: f64) -> regression::Norm {
    regression::Norm::Sum(match plan.norm {
        Norm::L1 => return regression::Norm::L1,
        Norm::Linf => return regression::Norm::LInfinity,
        Norm::L2 => Loss::Squares,
        Norm::Lp => Loss::Power(plan.power),
        Norm::Huber => Loss::Huber(1.345 * noise),
        Norm::Fair => Loss::Fair(1.4 * noise),
        Norm::Tukey => Loss::Tukey(4.685 * noise),
        Norm::Welsch => Loss::Welsch(2.985 * noise),
    })
}

fn minimize(
    misfits: &mut Misfits,
    norm: regression::Norm,
    start: &[f64],
    options: &Options,
) -> Solution {
    let (bounds, method) = (bounds(&misfits.plan.parameters), misfits.plan.method);
    match (norm, method) {
        (regression::Norm::Sum(loss), FitMethod::Bfgs | FitMethod::Lbfgs) => {
            let memory = if method == FitMethod::Bfgs {
                Memory::Full
            } else {
                Memory::Limited
            };
            smooth::bfgs(
                &mut Total {
                    misfits,
                    loss,
                    unit: None,
                },
                start,
                &bounds,
                memory,
                options,
            )
        }
        _ => regression::fit(misfits, norm, start, &bounds, options),
    }
}

pub(super) fn fit(misfits: &mut Misfits) -> Fit {
    let plan = misfits.plan;
    // Misfits may be in any unit, so only the steps and gains end a search.
    let options = Options {
        tolerance: 0.0,
        gain_tolerance: 1e-4,
        ..search_options()
    };
    let (mut x, mut noise) = (starts(&plan.parameters), 1.0);
    if matches!(
        plan.norm,
        Norm::Huber | Norm::Fair | Norm::Tukey | Norm::Welsch
    ) {
        // The noise shows only near the answer, and an L1 fit gets there without knowing it.
        let rough = Options {
            gain_tolerance: 1e-2,
            ..options.clone()
        };
        let near = minimize(misfits, regression::Norm::L1, &x, &rough);
        if near.values.is_empty() {
            return Fit {
                x,
                is_complete: false,
            };
        }
        (noise, x) = (misfits.noise(&near.values), near.x);
    }
    let found = minimize(misfits, norm(plan, noise), &x, &options);
    Fit {
        is_complete: found.report.status != Status::IterationLimit,
        x: misfits.response.rounded(&found.x),
    }
}
