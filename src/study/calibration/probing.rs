//! Runs around the answer, for what its slopes alone cannot tell.

use ndarray::{Array2, aview1};

use super::fit::Misfits;
use crate::study::response::{Response, scale};

/// A nudge, as a share of the standard error that its parameter would have alone. It costs a tenth
/// of a unit of χ², which the data cannot tell from nothing.
const NUDGE: f64 = 0.3;
/// Over two standard errors of less than the first share of its scale, a parameter acts linearly.
/// No secant is longer than the second.
const REACHES: [f64; 2] = [0.05, 0.5];

pub(super) struct Neighbourhood<'a> {
    pub response: &'a Response<'a>,
    pub misfits: &'a Misfits<'a>,
    pub x: &'a [f64],
    /// Of the misfits, at `x`.
    pub slopes: &'a Array2<f64>,
}

impl Neighbourhood<'_> {
    /// `x` with one parameter changed, unless its range leaves no room.
    fn moved(&self, i: usize, change: f64) -> Option<Vec<f64>> {
        let mut moved = self.x.to_vec();
        moved[i] = self.response.variables[i].rounded(self.x[i] + change);
        (change.is_finite() && (moved[i] - self.x[i]).abs() > 0.5 * change.abs()).then_some(moved)
    }

    /// The point whose plain run fits best, of `x` and some that are just as likely.
    ///
    /// A plain run chooses its own steps, and so fits a little better or worse than the search
    /// saw. The answer is what the user will run, so it should not be one of the worse.
    pub fn best_as_plain_run(&self, noise: f64) -> Vec<f64> {
        let nudged = self
            .response
            .variables
            .iter()
            .enumerate()
            .filter_map(|(i, variable)| {
                let length = self.slopes.column(i).dot(&self.slopes.column(i)).sqrt();
                let nudge = NUDGE * noise / length;
                let is_free = self.x[i] - nudge > variable.range[0]
                    && nudge < REACHES[0] * scale(variable, self.x[i]);
                self.moved(i, nudge).filter(|_| is_free)
            });
        let mut points = Vec::from_iter([self.x.to_vec()].into_iter().chain(nudged));
        if !self.response.affords(points.len()) {
            points.truncate(1);
        }
        let values = self.response.values_at(&points, true);
        let loss =
            |values: Option<Vec<f64>>| Some(self.misfits.loss(&self.misfits.of(&values?), noise));
        let tried = points
            .iter()
            .zip(values)
            .filter_map(|(x, values)| Some((x, loss(values)?)));
        tried
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(self.x, |(x, _)| x)
            .to_vec()
    }

    /// The slopes again, as secants to two standard errors below `x`, and to two above it.
    ///
    /// A loosely fixed parameter does not act linearly over its own uncertainty: a flood plain that
    /// is rough already carries little less for being rougher still.
    pub fn secants(&self, standard_errors: &[f64]) -> [Array2<f64>; 2] {
        [-1.0, 1.0].map(|side| {
            let mut secants = self.slopes.clone();
            let ends = self
                .response
                .variables
                .iter()
                .enumerate()
                .filter_map(|(i, variable)| {
                    let [least, most] = REACHES.map(|share| share * scale(variable, self.x[i]));
                    let reach = Some(2.0 * standard_errors[i])
                        .filter(|it| it.is_finite() && *it > least)?;
                    Some((i, self.moved(i, side * reach.min(most))?))
                });
            let (columns, points): (Vec<_>, Vec<_>) = ends.unzip();
            if self.response.affords(points.len() + 1)
                && let Ok(here) = self.response.values(self.x)
            {
                let here = self.misfits.of(&here);
                let values = self.response.values_at(&points, false);
                for ((i, point), there) in columns.into_iter().zip(points).zip(values) {
                    if let Some(there) = there {
                        let change = &aview1(&self.misfits.of(&there)) - &aview1(&here);
                        secants
                            .column_mut(i)
                            .assign(&(change / (point[i] - self.x[i])));
                    }
                }
            }
            secants
        })
    }
}
