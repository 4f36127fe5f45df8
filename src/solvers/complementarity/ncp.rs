//! NCP functions, which vanish exactly where a complementarity condition holds.

use ndarray::Array2;

use super::problem::Point;
use crate::solvers::dense::{max_magnitude, norm};
use crate::solvers::linear::Operator;

#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub lower: f64,
    pub upper: f64,
}

/// `|x − clamp(x − F, l, u)|∞`, or NaN if x or F is not finite.
pub(super) fn natural_residual(point: &Point, bounds: &[Bounds]) -> f64 {
    let entry = |i: usize| {
        let (x, f) = (point.x[i], point.f[i]);
        // In this form a large x cannot swallow a small F.
        let median = f.max(x - bounds[i].upper).min(x - bounds[i].lower);
        if x.is_finite() && f.is_finite() {
            median
        } else {
            f64::NAN
        }
    };
    (0..bounds.len()).map(entry).fold(0.0, max_magnitude)
}

/// Whether `∇Ψ = H'Φ` vanishes although Φ does not. The test is relative, since the papers'
/// `|∇Ψ| ≤ 1e-6` would also end a run that is about to meet a tight tolerance.
pub(super) fn is_stationary(gradient: &[f64], values: &[f64]) -> bool {
    norm(gradient) <= 1e-10 * norm(values)
}

/// The Fischer-Burmeister function `φ_μ(a, b) = √(a² + b² + 2μ) − a − b`, and its derivatives by a
/// and b. At the kink they are the limits along the direction `approach`.
pub(super) fn fischer_burmeister(
    a: f64,
    b: f64,
    smoothing: f64,
    approach: (f64, f64),
) -> (f64, f64, f64) {
    let root = (a * a + b * b + 2.0 * smoothing).sqrt();
    if root == 0.0 {
        let length = approach.0.hypot(approach.1);
        return (0.0, approach.0 / length - 1.0, approach.1 / length - 1.0);
    }
    // The first forms avoid cancellation.
    let value = if a + b > 0.0 {
        2.0 * (smoothing - a * b) / (root + a + b)
    } else {
        root - a - b
    };
    let slope = |own: f64, other: f64| {
        if own > 0.0 {
            -(other * other + 2.0 * smoothing) / (root * (root + own))
        } else {
            own / root - 1.0
        }
    };
    (value, slope(a, b), slope(b, a))
}

/// A function of one unknown and its F, whose gradient is `by_x·eᵢ + by_f·∇Fᵢ`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub value: f64,
    pub by_x: f64,
    pub by_f: f64,
}

impl Term {
    pub(super) fn times(self, factor: f64) -> Self {
        Self {
            value: factor * self.value,
            by_x: factor * self.by_x,
            by_f: factor * self.by_f,
        }
    }

    /// The chain rule, for a function of two terms with the given value and derivatives.
    pub(super) fn of(a: Self, b: Self, (value, by_a, by_b): (f64, f64, f64)) -> Self {
        Self {
            value,
            by_x: by_a * a.by_x + by_b * b.by_x,
            by_f: by_a * a.by_f + by_b * b.by_f,
        }
    }
}

/// The condition on one unknown.
#[derive(Clone, Copy)]
pub(super) struct Condition {
    /// `x − l`, if there is a lower bound.
    pub above_lower: Option<Term>,
    /// `u − x`, if there is an upper bound.
    pub below_upper: Option<Term>,
    pub f: Term,
    /// How F changes as every degenerate unknown rises by one. It picks the derivative at a kink.
    drift: f64,
}

impl Condition {
    /// `φ(x − l, φ(u − x, −F))`, in which a missing bound turns `φ(∞, b)` into `−b`.
    pub(super) fn fischer_burmeister(&self, smoothing: f64) -> Term {
        self.nest(smoothing, |_, _| ())
    }

    /// As [`Self::fischer_burmeister`], showing `visit` each pair of arguments of φ.
    pub(super) fn nest(&self, smoothing: f64, mut visit: impl FnMut(Term, Term)) -> Term {
        let approach = |term: Term| term.by_x + term.by_f * self.drift;
        let mut phi = |distance: Option<Term>, b: Term| {
            let Some(a) = distance else {
                return b.times(-1.0);
            };
            visit(a, b);
            Term::of(
                a,
                b,
                fischer_burmeister(a.value, b.value, smoothing, (approach(a), approach(b))),
            )
        };
        let inner = phi(self.below_upper, self.f.times(-1.0));
        phi(self.above_lower, inner)
    }

    /// On a bound with F = 0, where φ has its kink.
    fn is_degenerate(&self) -> bool {
        let mut distances = [self.above_lower, self.below_upper].into_iter().flatten();
        self.f.value == 0.0 && distances.any(|distance| distance.value == 0.0)
    }
}

/// The conditions at a point, for their values alone.
pub(super) fn conditions<'a>(
    point: &'a Point,
    bounds: &'a [Bounds],
) -> impl Iterator<Item = Condition> + 'a {
    bounds
        .iter()
        .zip(point.x.iter().zip(&point.f))
        .map(|(bounds, (&x, &f))| {
            let beyond = |bound: f64| {
                bound.is_finite().then_some(Term {
                    value: x - bound,
                    by_x: 1.0,
                    by_f: 0.0,
                })
            };
            Condition {
                above_lower: beyond(bounds.lower),
                below_upper: beyond(bounds.upper).map(|term| term.times(-1.0)),
                f: Term {
                    value: f,
                    by_x: 0.0,
                    by_f: 1.0,
                },
                drift: 0.0,
            }
        })
}

/// The conditions at a point, with derivatives that form an element of the B-subdifferential
/// (Facchinei and Kanzow, section 5).
pub(super) fn linearised_conditions(
    point: &Point,
    bounds: &[Bounds],
    jacobian: Operator,
) -> Vec<Condition> {
    let mut conditions: Vec<_> = conditions(point, bounds).collect();
    if conditions.iter().any(Condition::is_degenerate) {
        let indicator: Vec<f64> = conditions
            .iter()
            .map(|condition| f64::from(condition.is_degenerate()))
            .collect();
        for (condition, drift) in conditions.iter_mut().zip(jacobian(&indicator)) {
            condition.drift = drift;
        }
    }
    conditions
}

/// `Ψ_μ = |Φ_μ|² / 2`
pub(super) fn merit(point: &Point, bounds: &[Bounds], smoothing: f64) -> f64 {
    let square = |condition: Condition| condition.fischer_burmeister(smoothing).value.powi(2);
    0.5 * conditions(point, bounds).map(square).sum::<f64>()
}

pub(super) fn values(terms: &[Term]) -> Vec<f64> {
    terms.iter().map(|term| term.value).collect()
}

/// The Jacobian H of terms that run once or more through the unknowns.
pub(super) fn derivatives(terms: &[Term], jacobian: &Array2<f64>) -> Array2<f64> {
    let size = jacobian.nrows();
    let mut matrix = Array2::zeros((terms.len(), size));
    for (row, term) in terms.iter().enumerate() {
        matrix
            .row_mut(row)
            .scaled_add(term.by_f, &jacobian.row(row % size));
        matrix[[row, row % size]] += term.by_x;
    }
    matrix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_argument_does_not_swallow_a_small_one() {
        let (value, by_a, _) = fischer_burmeister(1e8, 1e-12, 0.0, (1.0, 0.0));
        assert!((value / -1e-12 - 1.0).abs() < 1e-14);
        assert!((by_a / -0.5e-40 - 1.0).abs() < 1e-14);
    }

    #[test]
    fn derivatives_match_differences_for_every_kind_of_bound() {
        let infinity = f64::INFINITY;
        for (lower, upper) in [
            (0.0, infinity),
            (-infinity, 1.0),
            (0.0, 1.0),
            (-infinity, infinity),
        ] {
            let term = |x: f64, f: f64| {
                let (point, bounds) = (
                    Point {
                        x: vec![x],
                        f: vec![f],
                    },
                    [Bounds { lower, upper }],
                );
                conditions(&point, &bounds)
                    .next()
                    .unwrap()
                    .fischer_burmeister(0.01)
            };
            for (x, f) in [(-0.5, 0.7), (0.3, -0.2), (0.6, 2.0), (1.4, -1.0)] {
                let by_x = (term(x + 1e-6, f).value - term(x - 1e-6, f).value) / 2e-6;
                let by_f = (term(x, f + 1e-6).value - term(x, f - 1e-6).value) / 2e-6;
                assert!((term(x, f).by_x - by_x).abs() + (term(x, f).by_f - by_f).abs() < 1e-8);
            }
        }
    }
}
