//! Minimising a polyhedral measure of `f + Jh` over a box, as the dual of a linear program.
//!
//! The program has a row for each variable and a column for each function, so that hundreds of
//! functions of a few variables still give small Newton systems.

use ndarray::Array2;

use super::{Method, Program, Solution, solve};
use crate::solvers::Report;
use crate::solvers::dense::{max_norm, moved, scaled, times};

/// The interior point's work grows with the cube of the columns.
const FALLBACK_COLUMNS: usize = 500;

/// The solution of a linear fit `Ax ≈ b`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LinearFit {
    /// The coefficients.
    pub x: Vec<f64>,
    /// The norm of `Ax − b` that was minimised.
    pub objective: f64,
    /// `residual` is the largest entry in the certificate of the fit's linear program.
    pub report: Report,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Measure {
    /// `Σ |f_j|`
    AbsoluteSum,
    /// `Σ max(0, f_j)`
    PositiveSum,
    /// `max f_j`
    Largest,
}

impl Measure {
    pub fn of(self, values: &[f64]) -> f64 {
        match self {
            Self::AbsoluteSum => values.iter().map(|value| value.abs()).sum(),
            Self::PositiveSum => values.iter().map(|value| value.max(0.0)).sum(),
            Self::Largest => values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

/// `f + Jh` for `lower ≤ h ≤ upper`. The box holds the origin.
pub(crate) struct Affine<'a> {
    pub values: &'a [f64],
    pub jacobian: &'a Array2<f64>,
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

pub(crate) struct Step {
    pub step: Vec<f64>,
    /// The measure after the step.
    pub objective: f64,
    /// The slope of the measure in each function.
    pub weights: Vec<f64>,
    pub report: Report,
}

pub(crate) type Engine = fn(&Program) -> Solution;

pub(crate) fn by_continuation(program: &Program) -> Solution {
    solve(program, Method::Continuation)
}

/// Minimises the measure of `Ax − b` over all x.
pub(crate) fn unbounded(a: &Array2<f64>, b: &[f64], measure: Measure, engine: Engine) -> LinearFit {
    assert_eq!(a.nrows(), b.len(), "one right side for each row");
    let upper = vec![f64::INFINITY; a.ncols()];
    let affine = Affine {
        values: &scaled(-1.0, b),
        jacobian: a,
        lower: &scaled(-1.0, &upper),
        upper: &upper,
    };
    let Step {
        step,
        objective,
        report,
        ..
    } = affine.minimize(measure, engine);
    LinearFit {
        x: step,
        objective,
        report,
    }
}

impl Affine<'_> {
    /// A small problem falls back on the interior point if `engine` ends without a certificate.
    pub fn minimize(&self, measure: Measure, engine: Engine) -> Step {
        // A variable without effect stays where it is, and gets no row.
        let gains: Vec<(usize, f64)> = (0..self.lower.len())
            .map(|i| (i, max_norm(&self.jacobian.column(i).to_vec())))
            .filter(|&(i, gain)| gain != 0.0 && self.lower[i] < self.upper[i])
            .collect();
        let (program, unit) = self.dual_program(measure, &gains);
        let mut solution = match program.defect() {
            Some(_) => by_continuation(&program),
            None => engine(&program),
        };
        if !solution.report.converged() && program.objective.len() <= FALLBACK_COLUMNS {
            solution.keep_better(solve(&program, Method::InteriorPoint));
        }
        let mut step = vec![0.0; self.lower.len()];
        for (&(i, gain), x) in gains.iter().zip(&solution.dual) {
            step[i] = (x * unit / gain).clamp(self.lower[i], self.upper[i]);
        }
        solution.primal.truncate(self.values.len());
        Step {
            objective: measure.of(&moved(self.values, 1.0, &times(self.jacobian, &step))),
            step,
            weights: solution.primal,
            report: solution.report,
        }
    }

    /// The program whose multipliers are `h · gain / unit` and, for a maximum, lastly its level.
    fn dual_program(&self, measure: Measure, gains: &[(usize, f64)]) -> (Program, f64) {
        let functions = self.values.len();
        let (weight_range, level) = match measure {
            Measure::AbsoluteSum => ((-1.0, 1.0), None),
            Measure::PositiveSum => ((0.0, 1.0), None),
            Measure::Largest => ((0.0, f64::INFINITY), Some(measure.of(self.values))),
        };
        // No step brings a function from this far to its kink, so cutting it off changes nothing,
        // and keeps the digits of the others in a small box.
        let reach = |&(i, gain): &(usize, f64)| gain * self.upper[i].max(-self.lower[i]);
        let far = 3.0 * gains.iter().map(reach).sum::<f64>();
        let far = if far > 0.0 { far } else { f64::INFINITY };
        let shifted = self.values.iter().map(|value| value - level.unwrap_or(0.0));
        let mut objective: Vec<f64> = shifted.map(|value| value.clamp(-far, far)).collect();
        let mut faces = Vec::new();
        for (row, &(i, gain)) in gains.iter().enumerate() {
            for (sign, bound) in [(1.0, self.lower[i]), (-1.0, self.upper[i])] {
                if bound.is_finite() {
                    objective.push(sign * bound * gain);
                    faces.push((row, sign));
                }
            }
        }
        let rows = gains.len() + usize::from(level.is_some());
        let mut matrix =
            Array2::from_shape_fn((rows, objective.len()), |(row, j)| match gains.get(row) {
                _ if j >= functions => 0.0,
                Some(&(i, gain)) => -self.jacobian[[j, i]] / gain,
                None => 1.0,
            });
        for (k, &(row, sign)) in faces.iter().enumerate() {
            matrix[[row, functions + k]] = sign;
        }
        let mut right_side = vec![0.0; gains.len()];
        right_side.resize(rows, 1.0);
        let mut ranges = vec![weight_range; functions];
        ranges.resize(objective.len(), (0.0, f64::INFINITY));
        let (lower, upper) = ranges.into_iter().unzip();
        let unit = super::scaling::power_of_two(max_norm(&objective));
        let objective = scaled(1.0 / unit, &objective);
        (
            Program {
                objective,
                matrix,
                right_side,
                lower,
                upper,
            },
            unit,
        )
    }
}
