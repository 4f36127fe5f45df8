//! The losses ρ of Edlund's M-estimates.

/// The loss of one residual t.
///
/// A constant k is positive and in the residuals' unit: for noise of scale σ, it is σ times the
/// usual tuning constant (1.345 for Huber, 1.4 for Fair, 4.685 for Tukey and 2.985 for Welsch).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loss {
    /// `t²/2`: least squares.
    Squares,
    /// `|t|^p`, for 1 < p ≤ 2.
    Power(f64),
    /// `t²/2` up to k, then `k|t| − k²/2`.
    Huber(f64),
    /// `k²(|t|/k − ln(1 + |t|/k))`
    Fair(f64),
    /// `k²/6 · (1 − (1 − (t/k)²)³)`, constant past k. Not convex: a Huber fit precedes it.
    Tukey(f64),
    /// `k²/2 · (1 − exp(−(t/k)²))`. Not convex: a Huber fit precedes it.
    Welsch(f64),
}

impl Loss {
    /// ρ(t)
    pub fn value(self, t: f64) -> f64 {
        match self {
            Self::Squares => 0.5 * t * t,
            Self::Power(p) => t.abs().powf(p),
            Self::Huber(k) if t.abs() <= k => 0.5 * t * t,
            Self::Huber(k) => k * (t.abs() - 0.5 * k),
            Self::Fair(k) => k * k * ((t / k).abs() - (t / k).abs().ln_1p()),
            Self::Tukey(k) => {
                let u = (t / k).powi(2).min(1.0);
                k * k / 6.0 * u * (3.0 - u * (3.0 - u))
            }
            Self::Welsch(k) => -0.5 * k * k * (-(t / k).powi(2)).exp_m1(),
        }
    }

    /// ρ'(t)/t: the weight that least squares would have to give the residual for the same fit.
    /// It is one at t = 0, except for [`Loss::Power`].
    pub fn weight(self, t: f64) -> f64 {
        match self {
            Self::Squares => 1.0,
            Self::Power(p) => p * t.abs().max(1e-12).powf(p - 2.0),
            Self::Huber(k) => k / t.abs().max(k),
            Self::Fair(k) => k / (k + t.abs()),
            Self::Tukey(k) => (1.0 - (t / k).powi(2)).max(0.0).powi(2),
            Self::Welsch(k) => (-(t / k).powi(2)).exp(),
        }
    }

    /// ρ'(t)
    pub(super) fn slope(self, t: f64) -> f64 {
        t * self.weight(t)
    }

    /// ρ''(t)
    pub(super) fn curvature(self, t: f64) -> f64 {
        match self {
            Self::Squares => 1.0,
            Self::Power(p) => (p - 1.0) * self.weight(t),
            Self::Huber(k) => f64::from(t.abs() <= k),
            Self::Fair(_) => self.weight(t).powi(2),
            Self::Tukey(k) => {
                let u = (t / k).powi(2).min(1.0);
                (1.0 - u) * (1.0 - 5.0 * u)
            }
            Self::Welsch(k) => self.weight(t) * (1.0 - 2.0 * (t / k).powi(2)),
        }
    }

    pub(super) fn total(self, residuals: &[f64]) -> f64 {
        residuals.iter().map(|&t| self.value(t)).sum()
    }

    pub(super) fn slopes(self, residuals: &[f64]) -> Vec<f64> {
        residuals.iter().map(|&t| self.slope(t)).collect()
    }

    /// For a loss that is not convex, the Huber loss that suits the same noise.
    pub(super) fn convex_start(self) -> Option<Self> {
        match self {
            Self::Tukey(k) => Some(Self::Huber(k * 1.345 / 4.685)),
            Self::Welsch(k) => Some(Self::Huber(k * 1.345 / 2.985)),
            _ => None,
        }
    }

    pub(super) fn is_valid(self) -> bool {
        match self {
            Self::Squares => true,
            Self::Power(p) => 1.0 < p && p <= 2.0,
            Self::Huber(k) | Self::Fair(k) | Self::Tukey(k) | Self::Welsch(k) => {
                k > 0.0 && k.is_finite()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Loss::*;

    #[test]
    fn derivatives_match_differences() {
        for loss in [
            Squares,
            Power(1.3),
            Huber(1.5),
            Fair(1.5),
            Tukey(1.5),
            Welsch(1.5),
        ] {
            for t in [-4.0, -1.2, -0.1, 0.5, 1.4, 1.6] {
                let slope = (loss.value(t + 1e-6) - loss.value(t - 1e-6)) / 2e-6;
                let curvature = (loss.slope(t + 1e-6) - loss.slope(t - 1e-6)) / 2e-6;
                assert!((slope - loss.slope(t)).abs() < 1e-7, "{loss:?} at {t}");
                assert!(
                    (curvature - loss.curvature(t)).abs() < 1e-7,
                    "{loss:?} at {t}"
                );
            }
        }
    }
}
