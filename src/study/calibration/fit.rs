//! The search for the parameters that fit best.

use ndarray::{Array2, Axis, aview1};

use crate::output::words::number;
use crate::scenario::study::{Calibration, FitMethod, Norm};
use crate::solvers::Status;
use crate::solvers::regression::{self, Loss};
use crate::solvers::search::{Functions, Options, Solution};
use crate::solvers::smooth::{self, Memory};
use crate::study::response::{Response, scale};
use crate::study::search::{bounds, search_options, shown_all, starts};

/// A difference should change the misfits by this many standard deviations of the noise, in all.
/// It then spans the range that the data leave open, and the solver's own noise does not count.
const TELLING: f64 = 3.0;
/// Steps that were chosen for parameters this far off, as a share of their scale, are chosen anew.
const STALE: f64 = 0.25;
const MOST_SEARCHES: usize = 3;
/// No level or speed is computed more closely than this, m or m/s.
const LEAST_NOISE: f64 = 1e-4;

pub(super) struct Fit<'a> {
    pub x: Vec<f64>,
    /// Whether the search ended by itself, and not for want of runs.
    pub is_complete: bool,
    /// With the steps and the differences of the last search.
    pub response: Response<'a>,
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

    /// What the plan's norm minimises.
    pub fn loss(&self, misfits: &[f64], noise: f64) -> f64 {
        let sizes = misfits.iter().map(|misfit| misfit.abs());
        match norm(self.plan, noise) {
            regression::Norm::Sum(loss) => sizes.map(|size| loss.value(size)).sum(),
            regression::Norm::L1 => sizes.sum(),
            regression::Norm::LInfinity => sizes.fold(0.0, f64::max),
        }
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

/// For each parameter, the change that these slopes of the misfits make [`TELLING`].
fn differences(slopes: &Array2<f64>, noise: f64) -> Vec<f64> {
    let lengths = slopes
        .columns()
        .into_iter()
        .map(|slopes| slopes.dot(&slopes).sqrt());
    Vec::from_iter(lengths.map(|length| TELLING * noise / length))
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

/// A rough search comes near the answer, and shows the noise. The last one repeats the steps of a
/// plain run from there, so that it works on a smooth function that is close to the real one.
pub(super) fn fit<'a>(plan: &Calibration, response: &Response<'a>) -> Fit<'a> {
    // Misfits may be in any unit, so only the steps and gains end a search.
    let options = |gain_tolerance| Options {
        tolerance: 0.0,
        gain_tolerance,
        ..search_options()
    };
    let mut fit = Fit {
        x: starts(&plan.parameters),
        is_complete: false,
        response: response.clone(),
    };
    // An L1 fit discounts outliers without knowing the noise.
    let rough_norm = match plan.norm {
        Norm::Huber | Norm::Fair | Norm::Tukey | Norm::Welsch => regression::Norm::L1,
        _ => norm(plan, 1.0),
    };
    let mut misfits = Misfits::new(plan, response);
    let near = minimize(&mut misfits, rough_norm, &fit.x, &options(1e-2));
    if near.values.is_empty() {
        return fit;
    }
    fit.x = response.rounded(&near.x);
    let (Ok(values), Ok(slopes)) = (response.values(&fit.x), response.slopes(&fit.x)) else {
        return fit;
    };
    let noise = misfits.noise(&misfits.of(&values));
    let differences = differences(&misfits.slopes(&slopes), noise);
    for _ in 0..MOST_SEARCHES {
        fit.is_complete = false;
        if misfits.interrupted() {
            break;
        }
        fit.response = Response {
            differences: differences.clone(),
            ..response.anchored_at(&fit.x).unwrap_or(fit.response)
        };
        let mut misfits = Misfits::new(plan, &fit.response);
        let found = minimize(&mut misfits, norm(plan, noise), &fit.x, &options(1e-4));
        let start = std::mem::replace(&mut fit.x, response.rounded(&found.x));
        fit.is_complete = found.report.status != Status::IterationLimit;
        let mut moves = plan.parameters.iter().zip(start).zip(&fit.x);
        if moves.all(|((parameter, from), to)| (to - from).abs() < STALE * scale(parameter, from)) {
            break;
        }
    }
    fit
}
