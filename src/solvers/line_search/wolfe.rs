//! Wolfe's search (Bonnans et al., section 3.4), for `q(t) = f(x + td)`.

/// m₁: the share of the first-order decrease that a step must achieve.
pub(crate) const SUFFICIENT_DECREASE: f64 = 1e-4;
/// m₂: the share of the first slope that may remain.
const CURVATURE: f64 = 0.9;
const MAX_TRIALS: usize = 40;

/// A function of the step. Where it gives `None`, the step is too long.
pub(crate) trait Line {
    fn value(&mut self, step: f64) -> Option<f64>;

    /// The slope at the step last valued. It is asked for only after a sufficient decrease.
    fn slope(&mut self) -> Option<f64>;
}

/// Searches from the unit step, given `q(0)` and `q'(0) < 0`.
///
/// If the bracket closes to `resolution` or meets a failure, the result is the longest step with a
/// sufficient decrease, if any. Either way it is the last step whose slope was given.
pub(crate) fn wolfe(line: &mut dyn Line, value: f64, slope: f64, resolution: f64) -> Option<f64> {
    let (mut short, mut short_value, mut short_slope) = (0.0, value, slope);
    let (mut long, mut long_value) = (f64::INFINITY, None);
    let mut step = 1.0;
    for _ in 0..MAX_TRIALS {
        let trial = line.value(step);
        let ceiling = value + SUFFICIENT_DECREASE * step * slope;
        let decreased = trial.filter(|&trial| trial <= ceiling && trial < short_value);
        match decreased.and_then(|trial| Some((trial, line.slope()?))) {
            Some((_, end_slope)) if end_slope >= CURVATURE * slope => return Some(step),
            Some((trial, end_slope)) => {
                (short, short_value, short_slope) = (step, trial, end_slope)
            }
            None => (long, long_value) = (step, trial.filter(|_| decreased.is_none())),
        }
        let width = long - short;
        // Closing in on the edge of a failure would cost many slopes and gain no curvature.
        let blocked = short > 0.0 && long.is_finite() && long_value.is_none();
        if blocked || width <= resolution {
            break;
        }
        step = if long.is_finite() {
            short + interpolate(short_value, short_slope, width, long_value)
        } else {
            4.0 * step
        };
    }
    (short > 0.0).then_some(short)
}

/// A shorter step, after `step` led to `end_value`: the minimum of the interpolating parabola,
/// kept between a tenth and a half of `step`.
pub(crate) fn interpolate(value: f64, slope: f64, step: f64, end_value: Option<f64>) -> f64 {
    let bend = end_value.map_or(0.0, |end| end - value - slope * step);
    if bend > 0.0 {
        step * (-0.5 * slope * step / bend).clamp(0.1, 0.5)
    } else {
        0.5 * step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `(t − minimum)²`, which fails past `limit`.
    struct Parabola {
        minimum: f64,
        limit: f64,
        last: f64,
    }

    impl Line for Parabola {
        fn value(&mut self, step: f64) -> Option<f64> {
            self.last = step;
            (step <= self.limit).then(|| (step - self.minimum).powi(2))
        }

        fn slope(&mut self) -> Option<f64> {
            assert!(self.last < 2.0 * self.minimum, "a slope at a higher point");
            Some(2.0 * (self.last - self.minimum))
        }
    }

    fn search(minimum: f64, limit: f64) -> Option<f64> {
        let mut line = Parabola {
            minimum,
            limit,
            last: 0.0,
        };
        wolfe(&mut line, minimum * minimum, -2.0 * minimum, 1e-6)
    }

    #[test]
    fn both_conditions_hold_at_every_scale() {
        for minimum in [1e-4, 0.3, 1.0, 50.0, 1e5] {
            let share = search(minimum, f64::INFINITY).unwrap() / minimum;
            assert!((1.0 - CURVATURE..2.0).contains(&share), "{minimum}");
        }
    }

    #[test]
    fn a_failure_is_too_long_a_step() {
        assert_eq!(search(100.0, 0.3), Some(0.25));
        assert_eq!(search(1.0, 0.0), None);
    }
}
