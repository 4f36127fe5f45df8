//! The trust-region step of an M-estimate (Edlund, Article II, section 3), here also in a box.

use ndarray::Array2;

use super::Loss;
use crate::solvers::dense::{dot, max_norm, moved, norm, scaled, times, transpose_times};
use crate::solvers::search::{Bounds, Point};
use crate::solvers::smooth::box_newton::{newton_in_box, solve_free};

/// `Σ ρ(f + Jh)`, for steps h within `room`.
pub(super) struct Model<'a> {
    pub loss: Loss,
    pub point: &'a Point,
    pub room: Bounds,
}

impl Model<'_> {
    pub fn residuals(&self, step: &[f64]) -> Vec<f64> {
        moved(&self.point.values, 1.0, &times(&self.point.jacobian, step))
    }

    /// The minimiser with `|h|₂ ≤ radius`, to a tenth of the radius, by Hebden's iteration on λ.
    pub fn step(&self, radius: f64, iterations: &mut usize) -> Vec<f64> {
        let origin = vec![0.0; self.point.x.len()];
        let steepness = norm(&self.gradient(&self.point.values, &origin, 0.0));
        // Convexity gives |h(λ)| ≤ |gradient|/2λ.
        let (mut low, mut high) = (0.0, steepness / (2.0 * radius));
        let (mut damping, mut step) = (0.0, origin.clone());
        for _ in 0..40 {
            // Without convexity, another start could end in another valley.
            let start = if self.loss.convex_start().is_some() {
                origin.clone()
            } else {
                step
            };
            step = self.minimize(start, damping, iterations);
            let length = norm(&step);
            if length <= 1.1 * radius && (damping == 0.0 || length >= 0.9 * radius) {
                return step;
            }
            *(if length > radius { &mut low } else { &mut high }) = damping;
            let free: Vec<bool> = (0..step.len())
                .map(|i| self.room.lower[i] < step[i] && step[i] < self.room.upper[i])
                .collect();
            let hessian = self.hessian(&self.residuals(&step), damping);
            let rate =
                solve_free(&hessian, &step, &free).map_or(0.0, |w| -2.0 * dot(&step, &w) / length);
            let next = damping + (1.0 - length / radius) * length / rate;
            damping = if low < next && next < high {
                next
            } else {
                low + 0.3 * (high - low)
            };
        }
        scaled((radius / norm(&step)).min(1.0), &step)
    }

    /// Newton's method on `Σ ρ(f + Jh) + λ|h|²`.
    fn minimize(&self, mut step: Vec<f64>, damping: f64, iterations: &mut usize) -> Vec<f64> {
        let Bounds { lower, upper } = &self.room;
        for _ in 0..100 {
            *iterations += 1;
            let residuals = self.residuals(&step);
            let gradient = self.gradient(&residuals, &step, damping);
            let hessian = self.hessian(&residuals, damping);
            let room = Bounds {
                lower: moved(lower, -1.0, &step),
                upper: moved(upper, -1.0, &step),
            };
            let direction = newton_in_box(&gradient, &room, &|free| {
                solve_free(&hessian, &gradient, free)
            });
            let slope = dot(&gradient, &direction);
            if slope >= 0.0 || max_norm(&direction) <= 1e-7 * max_norm(&step) {
                break;
            }
            let reach = |i: usize| match direction[i] {
                rate if rate > 0.0 => room.upper[i] / rate,
                rate if rate < 0.0 => room.lower[i] / rate,
                _ => f64::INFINITY,
            };
            let longest = (0..step.len()).map(reach).fold(1.0, f64::min);
            let length = self.search(&residuals, &step, &direction, damping, slope, longest);
            if length == 0.0 {
                break;
            }
            for i in 0..step.len() {
                let bound = if direction[i] > 0.0 {
                    upper[i]
                } else {
                    lower[i]
                };
                let end = (step[i] + length * direction[i]).clamp(lower[i], upper[i]);
                step[i] = if length >= reach(i) { bound } else { end };
            }
        }
        step
    }

    /// Bisects for a lower point at which the slope has all but vanished.
    fn search(
        &self,
        residuals: &[f64],
        step: &[f64],
        direction: &[f64],
        damping: f64,
        slope: f64,
        longest: f64,
    ) -> f64 {
        let rates = times(&self.point.jacobian, direction);
        let at = |length: f64| {
            let (ends, step) = (
                moved(residuals, length, &rates),
                moved(step, length, direction),
            );
            let value = self.loss.total(&ends) + damping * dot(&step, &step);
            (
                value,
                dot(&self.loss.slopes(&ends), &rates) + 2.0 * damping * dot(&step, direction),
            )
        };
        let ceiling = at(0.0).0 * (1.0 + 1e-14);
        let (mut short, mut long, mut length) = (0.0, longest, longest);
        for _ in 0..50 {
            let (value, end_slope) = at(length);
            if value > ceiling || end_slope > -0.1 * slope {
                long = length;
            } else if length == longest || end_slope >= 0.1 * slope {
                return length;
            } else {
                short = length;
            }
            length = 0.5 * (short + long);
        }
        short
    }

    fn gradient(&self, residuals: &[f64], step: &[f64], damping: f64) -> Vec<f64> {
        moved(
            &transpose_times(&self.point.jacobian, &self.loss.slopes(residuals)),
            2.0 * damping,
            step,
        )
    }

    /// `J' diag(ρ'') J + 2λI`, with ρ'' kept positive so that every direction leads downhill.
    fn hessian(&self, residuals: &[f64], damping: f64) -> Array2<f64> {
        let size = self.point.x.len();
        let mut hessian = Array2::eye(size) * (2.0 * damping);
        for (row, &t) in self.point.jacobian.rows().into_iter().zip(residuals) {
            let curvature = self.loss.curvature(t).max(1e-4 * self.loss.weight(t));
            hessian
                .indexed_iter_mut()
                .for_each(|((i, j), entry)| *entry += curvature * row[i] * row[j]);
        }
        hessian
    }
}
