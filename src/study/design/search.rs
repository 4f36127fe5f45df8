//! The search for the cheapest safe design, or the safest affordable one.

use ndarray::{Array2, Axis, aview1, concatenate};

use super::excess::{TOLERANCE, excesses, largest};
use crate::output::words::number;
use crate::scenario::study::{Design, DesignMethod};
use crate::solvers::Status;
use crate::solvers::dense::moved;
use crate::solvers::minimax::{self, Method};
use crate::solvers::search::{Constraints, Functions, Options, Solution};
use crate::solvers::smooth;
use crate::study::response::Response;
use crate::study::search::{bounds, search_options, shown_all, starts};

/// How closely the edge of safety is found, as a share of what is built.
const RESOLUTION: f64 = 2e-3;

/// A design that has been run in every flood.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub x: Vec<f64>,
    pub cost: f64,
    /// Over each limit in each flood.
    pub excesses: Vec<f64>,
    /// The largest of them.
    pub worst: f64,
}

pub(super) struct Search<'a> {
    plan: &'a Design,
    response: &'a Response<'a>,
    pub trials: Vec<Trial>,
    /// False once anything was left undone for want of runs.
    pub is_complete: bool,
}

/// The point at `share` of the way from `from` to `to`.
fn between(from: &[f64], to: &[f64], share: f64) -> Vec<f64> {
    moved(from, share, &moved(to, -1.0, from))
}

/// `x`, or what of it the budget pays for, with room for rounding.
pub(super) fn affordable(plan: &Design, response: &Response, x: &[f64]) -> Vec<f64> {
    let (cheapest, budget) = (plan.cheapest(x), plan.budget.unwrap_or(f64::INFINITY));
    let least = plan.cost(&cheapest);
    let share = ((budget - least) / (plan.cost(x) - least)).min(1.0);
    let tries = [1.0, 1.0 - 1e-5, 1.0 - 1e-4, 1.0 - 1e-2].into_iter();
    let mut tries = tries.map(|room| response.rounded(&between(&cheapest, x, room * share)));
    tries
        .find(|x| plan.cost(x) <= budget)
        .unwrap_or(cheapest.clone())
}

impl<'a> Search<'a> {
    pub fn new(plan: &'a Design, response: &'a Response<'a>) -> Self {
        Self {
            plan,
            response,
            trials: Vec::new(),
            is_complete: true,
        }
    }

    /// The excess over each limit in each flood.
    fn try_out(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let (x, runner) = (self.response.rounded(x), self.response.runner);
        let excesses = excesses(self.plan, &self.response.values(&x).ok()?);
        if self.trials.iter().all(|trial| trial.x != x) {
            let (cost, worst) = (self.plan.cost(&x), largest(&excesses));
            let (runs, at) = (runner.runs(), shown_all(&self.plan.variables, &x));
            let state = match self.plan.limits[0].most {
                Some(_) => format!("worst excess {worst:+.3}"),
                None => format!("worst level {worst:.3}"),
            };
            runner.watcher.note(&format!(
                "run {runs}: cost {}, {state} at {at}",
                number(cost)
            ));
            self.trials.push(Trial {
                x,
                cost,
                excesses: excesses.clone(),
                worst,
            });
        }
        Some(excesses)
    }

    fn solve(&mut self, start: &[f64]) -> Solution {
        let constraints = Constraints {
            inequalities: match self.plan.budget {
                Some(_) => 1,
                None => self.plan.limits.len() * self.plan.floods.len(),
            },
            equalities: 0,
        };
        let bounds = bounds(&self.plan.variables);
        let options = Options {
            feasibility_tolerance: TOLERANCE,
            ..search_options()
        };
        let method = self.plan.method;
        let mut by_slp =
            |method| minimax::minimize(self, constraints, start, &bounds, method, &options);
        let found = match method {
            DesignMethod::Slp => by_slp(Method::Slp),
            DesignMethod::CorrectiveSlp => by_slp(Method::CorrectiveSlp),
            DesignMethod::Sqp => smooth::sqp(self, constraints, start, &bounds, &options),
            DesignMethod::Bundle => smooth::bundle(self, constraints, start, &bounds, &options),
        };
        self.is_complete &= found.report.status != Status::IterationLimit;
        found
    }

    /// The design with the lowest worst case that the budget pays for.
    pub fn safest(&mut self, start: &[f64]) -> Vec<f64> {
        let found = self.solve(start);
        self.try_out(&affordable(self.plan, self.response, &found.x));
        let paid = self
            .trials
            .iter()
            .filter(|trial| Some(trial.cost) <= self.plan.budget);
        let best = paid.min_by(|a, b| a.worst.total_cmp(&b.worst).then(a.cost.total_cmp(&b.cost)));
        let best = best.map_or(start.to_vec(), |trial| trial.x.clone());
        // Money that lowers nothing, as on a levee that is already dry, is not spent.
        let worst = self
            .try_out(&best)
            .map_or(f64::NEG_INFINITY, |excesses| largest(&excesses));
        self.trim(best, worst)
    }

    /// The cheapest design that keeps every limit, or else the one that comes nearest.
    pub fn cheapest(&mut self, start: &[f64]) -> Vec<f64> {
        let mut found = self.solve(start).x;
        // The costliest design need not be the safest: a levee raises the water elsewhere.
        for share in [0.5, 1.0] {
            if self.allowance().is_none() {
                found = self
                    .solve(&between(start, &self.plan.cheapest(start), share))
                    .x;
            }
        }
        let Some(allowance) = self.allowance() else {
            let nearest = self
                .trials
                .iter()
                .min_by(|a, b| a.worst.total_cmp(&b.worst));
            return nearest.map_or(found, |trial| trial.x.clone());
        };
        let safe = self.trials.iter().filter(|trial| trial.worst <= allowance);
        let mut best = safe
            .min_by(|a, b| a.cost.total_cmp(&b.cost))
            .map_or(start.to_vec(), |trial| trial.x.clone());
        // A solver ends near the edge of safety, but on either side of it.
        if self.plan.cost(&found) < self.plan.cost(&best) {
            let built = self.plan.cost(&found) - self.plan.cost(&self.plan.cheapest(&found));
            let gap = self.plan.cost(&best) - self.plan.cost(&found);
            let share = self.edge(
                &found,
                &best,
                (RESOLUTION * built / gap).max(1e-5),
                false,
                allowance,
            );
            best = between(&found, &best, share);
        }
        self.trim(best, allowance)
    }

    /// The excess that counts as safe: none, unless the best trial just touches a limit, as where
    /// a pump holds the very level that is allowed.
    fn allowance(&self) -> Option<f64> {
        let least = self
            .trials
            .iter()
            .map(|trial| trial.worst)
            .reduce(f64::min)?;
        (least <= TOLERANCE).then_some(if least > 0.0 { TOLERANCE } else { 0.0 })
    }

    /// Cheapens each variable in turn, as far as the worst excess stays within `allowance`. This
    /// needs no slopes, and a gauge that is dry behind its levee has none.
    fn trim(&mut self, mut x: Vec<f64>, allowance: f64) -> Vec<f64> {
        for i in 0..x.len() {
            let mut bare = x.clone();
            bare[i] = self.plan.cheapest(&x)[i];
            if bare[i] != x[i] {
                x = between(&x, &bare, self.edge(&x, &bare, RESOLUTION, true, allowance));
            }
        }
        self.response.rounded(&x)
    }

    /// The safe share of the way between two points that is within `resolution` of an unsafe one.
    /// The edge is likely to be near `from`, so the steps grow from there before they bisect.
    fn edge(
        &mut self,
        from: &[f64],
        to: &[f64],
        resolution: f64,
        from_is_safe: bool,
        allowance: f64,
    ) -> f64 {
        // `far` starts beyond the end where that has yet to be tried.
        let (mut near, mut far) = (0.0, if from_is_safe { f64::INFINITY } else { 1.0 });
        while near < 1.0 && far - near > 1.001 * resolution.min(1.0) * (1.0 - near).max(0.01) {
            if !self.response.affords(2) {
                self.is_complete = false;
                break;
            }
            let share = (4.0 * near)
                .max(resolution)
                .min(0.5 * (near + far))
                .min(1.0);
            let excesses = self.try_out(&between(from, to, share));
            if excesses.is_some_and(|excesses| largest(&excesses) <= allowance) == from_is_safe {
                near = share;
            } else {
                far = share;
            }
        }
        if from_is_safe { near } else { far }
    }

    /// What the whole ranges cost, which is the solvers' unit of money.
    fn dearest(&self) -> f64 {
        let priced = self.plan.variables.iter().zip(&self.plan.prices);
        let total: f64 = priced
            .map(|(variable, price)| price.per_unit.abs() * variable.span())
            .sum();
        if total > 0.0 { total } else { 1.0 }
    }
}

impl Functions for Search<'_> {
    /// The cost and then the excesses; or with a budget, the excesses and then the overspending.
    fn values(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        let (excesses, plan) = (self.try_out(x)?, self.plan);
        let least = plan.cost(&plan.cheapest(&starts(&plan.variables)));
        let money = vec![(plan.cost(x) - plan.budget.unwrap_or(least)) / self.dearest()];
        Some(match plan.budget {
            // Tolerances are relative, so the height of the datum is taken out.
            Some(_) => excesses
                .iter()
                .map(|excess| excess - self.trials[0].worst + 1.0)
                .chain(money)
                .collect(),
            None => {
                // A start that just touches a limit must look safe, or no step is taken from it.
                let touches = self.trials[0].worst > 0.0 && self.trials[0].worst <= TOLERANCE;
                let allowance = if touches { TOLERANCE } else { 0.0 };
                let excesses = excesses.iter().map(|excess| excess - allowance);
                money.into_iter().chain(excesses).collect()
            }
        })
    }

    fn jacobian(&mut self, x: &[f64], _: &[f64]) -> Option<Array2<f64>> {
        let slopes = self.response.slopes(x).ok()?;
        let prices = Vec::from_iter(
            self.plan
                .prices
                .iter()
                .map(|price| price.per_unit / self.dearest()),
        );
        let money = aview1(&prices).insert_axis(Axis(0));
        Some(match self.plan.budget {
            Some(_) => concatenate![Axis(0), slopes, money],
            None => concatenate![Axis(0), money, slopes],
        })
    }

    /// Runs are kept back for the answer and its confirmation.
    fn interrupted(&self) -> bool {
        !self.response.affords(self.plan.variables.len() + 3)
    }
}
