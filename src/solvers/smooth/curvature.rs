//! Approximations of a Hessian from steps s and the changes y of the gradient along them.

use std::collections::VecDeque;

use ndarray::Array2;

use super::{Memory, box_newton::solve_free};
use crate::solvers::dense::{add_scaled, dot, max_norm, norm, scaled, times};

const PAIRS: usize = 10;

pub(super) struct Curvature {
    /// The multiple of the identity that stands in until the first update.
    initial: f64,
    memory: Memory,
    matrix: Option<Array2<f64>>,
    /// Newest first.
    pairs: VecDeque<(Vec<f64>, Vec<f64>)>,
}

impl Curvature {
    pub fn new(memory: Memory, initial: f64) -> Self {
        Self {
            initial,
            memory,
            matrix: None,
            pairs: VecDeque::new(),
        }
    }

    /// Skips a pair without positive curvature, which a step cut off by a bound may give.
    pub fn update(&mut self, s: Vec<f64>, y: Vec<f64>) {
        if !is_positive(&s, &y) {
            return;
        }
        if self.memory == Memory::Full {
            let first = || Array2::eye(s.len()) * (dot(&s, &y) / dot(&s, &s));
            bfgs_update(self.matrix.get_or_insert_with(first), &s, &y);
        } else {
            self.pairs.truncate(PAIRS - 1);
            self.pairs.push_front((s, y));
        }
    }

    /// `H⁻¹g` on the free variables.
    pub fn solve(&self, gradient: &[f64], free: &[bool]) -> Option<Vec<f64>> {
        if let Some(matrix) = &self.matrix {
            return solve_free(matrix, gradient, free);
        }
        // The two loops of Algorithm 6.6.
        let restrict = |v: &[f64]| {
            v.iter()
                .zip(free)
                .map(|(v, &free)| v * f64::from(free))
                .collect::<Vec<_>>()
        };
        let pairs = self.pairs.iter().map(|(s, y)| (restrict(s), restrict(y)));
        let pairs: Vec<_> = pairs.filter(|(s, y)| is_positive(s, y)).collect();
        let mut q = restrict(gradient);
        let mut shares = Vec::new();
        for (s, y) in &pairs {
            let share = dot(s, &q) / dot(s, y);
            add_scaled(&mut q, -share, y);
            shares.push(share);
        }
        let inverse = pairs
            .first()
            .map_or(1.0 / self.initial, |(s, y)| dot(s, y) / dot(y, y));
        let mut h = scaled(inverse, &q);
        for ((s, y), share) in pairs.iter().zip(shares).rev() {
            let excess = dot(y, &h) / dot(s, y);
            add_scaled(&mut h, share - excess, s);
        }
        Some(h)
    }
}

fn is_positive(s: &[f64], y: &[f64]) -> bool {
    dot(s, y) > 1e-10 * norm(s) * norm(y)
}

/// `B += yy'/s'y − Bss'B/s'Bs`
fn bfgs_update(matrix: &mut Array2<f64>, s: &[f64], y: &[f64]) {
    let image = times(matrix, s);
    let (new, old) = (dot(s, y), dot(s, &image));
    if new > 0.0 && old > 0.0 {
        for ((i, j), entry) in matrix.indexed_iter_mut() {
            *entry += y[i] * y[j] / new - image[i] * image[j] / old;
        }
    }
}

/// BFGS with Powell's correction (section 18.2): y moves towards `Bs` until `s'y ≥ κ·s'Bs`.
pub(super) fn damped_update(matrix: &mut Array2<f64>, s: &[f64], y: &[f64]) {
    const KAPPA: f64 = 0.2;
    let image = times(matrix, s);
    let (new, old) = (dot(s, y), dot(s, &image));
    let theta = if new >= KAPPA * old {
        1.0
    } else {
        (1.0 - KAPPA) * old / (old - new)
    };
    let mut blend = scaled(theta, y);
    add_scaled(&mut blend, 1.0 - theta, &image);
    bfgs_update(matrix, s, &blend);
}

/// The curvature at which a step against `gradient` has the given length.
pub(super) fn for_first_step(gradient: &[f64], length: f64) -> f64 {
    let curvature = max_norm(gradient) / length;
    if curvature.is_normal() {
        curvature
    } else {
        1.0
    }
}
