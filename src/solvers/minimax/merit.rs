//! Nonsmooth merit functions: a sum or a maximum of pieces, each linear in the problem's functions.

use ndarray::Array2;

use super::linear::by_penalty;
use crate::solvers::lp::fit::{Engine, Measure, by_continuation};
use crate::solvers::search::Constraints;

pub(crate) struct Merit {
    /// The functions that each piece adds up, with their factors.
    pieces: Vec<Vec<(usize, f64)>>,
    functions: usize,
    pub measure: Measure,
    /// What solves the linearised problem.
    pub engine: Engine,
    /// σ, or zero where there is no penalty.
    pub weight: f64,
    /// Whether σ is only a guess, which [`Self::soften`] may lower.
    pub provisional: bool,
}

impl Merit {
    fn new(pieces: Vec<Vec<(usize, f64)>>, functions: usize, measure: Measure) -> Self {
        Self {
            pieces,
            functions,
            measure,
            engine: by_continuation,
            weight: 0.0,
            provisional: false,
        }
    }

    /// `Σ |f_j|`
    pub fn absolute_sum(functions: usize) -> Self {
        let pieces = (0..functions).map(|j| vec![(j, 1.0)]).collect();
        Self::new(pieces, functions, Measure::AbsoluteSum)
    }

    /// `max |f_j|`
    pub fn largest_magnitude(functions: usize) -> Self {
        let pieces = (0..functions)
            .flat_map(|j| [vec![(j, 1.0)], vec![(j, -1.0)]])
            .collect();
        Self {
            engine: by_penalty,
            ..Self::new(pieces, functions, Measure::Largest)
        }
    }

    /// `max f_j + σ·max(0, c_i)`, as the largest of all `f_j` and `f_j + σc_i`.
    pub fn penalty(functions: usize, constraints: Constraints, weight: f64) -> Self {
        let sides = constraints.sides(functions);
        let mut pieces = Vec::new();
        for j in 0..constraints.objectives(functions) {
            pieces.push(vec![(j, 1.0)]);
            pieces.extend(
                sides
                    .iter()
                    .map(|&(i, sign)| vec![(j, 1.0), (i, sign * weight)]),
            );
        }
        Self {
            weight,
            ..Self::new(pieces, functions, Measure::Largest)
        }
    }

    /// Lowers a provisional σ that is far above the multipliers which `weights` imply, and says if it
    /// did. The penalty stays exact, but lets steps along a curved constraint be longer.
    pub fn soften(&mut self, constraints: Constraints, weights: &[f64]) -> bool {
        if !self.provisional {
            return false;
        }
        let multipliers = self.multipliers(weights);
        let needed =
            Measure::AbsoluteSum.of(&multipliers[constraints.objectives(self.functions)..]);
        let excessive = (1e-9..0.1).contains(&(needed / self.weight));
        if excessive {
            *self = Self {
                provisional: true,
                ..Self::penalty(self.functions, constraints, 5.0 * needed)
            };
        }
        excessive
    }

    pub fn of(&self, values: &[f64]) -> f64 {
        self.measure.of(&self.pieces(values))
    }

    pub fn pieces(&self, values: &[f64]) -> Vec<f64> {
        let piece =
            |terms: &Vec<(usize, f64)>| terms.iter().map(|&(j, factor)| factor * values[j]).sum();
        self.pieces.iter().map(piece).collect()
    }

    pub fn gradients(&self, jacobian: &Array2<f64>) -> Array2<f64> {
        Array2::from_shape_fn((self.pieces.len(), jacobian.ncols()), |(k, i)| {
            self.pieces[k]
                .iter()
                .map(|&(j, factor)| factor * jacobian[[j, i]])
                .sum()
        })
    }

    /// The weight of each function, given that of each piece.
    pub fn multipliers(&self, weights: &[f64]) -> Vec<f64> {
        let mut multipliers = vec![0.0; self.functions];
        for (terms, weight) in self.pieces.iter().zip(weights) {
            terms
                .iter()
                .for_each(|&(j, factor)| multipliers[j] += factor * weight);
        }
        multipliers
    }
}
