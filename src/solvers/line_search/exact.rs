//! The exact minimum of a convex piecewise quadratic along a ray.

/// Finds the first step at which `slope` reaches zero, or `None` if it stays negative.
///
/// `slope` is continuous, never falls, and is linear between the `kinks`, which may come in any
/// order. A slope within `flat` of zero is rounding. Each slope is evaluated afresh, because a
/// running sum of curvatures would cancel to noise just where the function turns linear.
pub(crate) fn exact_minimum(
    slope: &dyn Fn(f64) -> f64,
    mut kinks: Vec<f64>,
    flat: f64,
) -> Option<f64> {
    kinks.retain(|&kink| kink > 0.0 && kink.is_finite());
    kinks.sort_by(f64::total_cmp);
    let passed = kinks.partition_point(|&kink| slope(kink) < -flat);
    let left = kinks[..passed].last().copied().unwrap_or(0.0);
    let root = |right: f64| {
        let (low, high) = (slope(left), slope(right));
        if low >= 0.0 || high <= low {
            left
        } else {
            left + (right - left) * low / (low - high)
        }
    };
    match kinks.get(passed) {
        Some(&right) => Some(root(right).min(right)),
        None => {
            let beyond = 2.0 * left + 1.0;
            (slope(2.0 * beyond) > slope(beyond)).then(|| root(beyond))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The slope of `tilt·t + huber(t − 2) + huber(t − 5)`.
    fn minimum(tilt: f64) -> Option<f64> {
        let slope = |t: f64| tilt + (t - 2.0).clamp(-1.0, 1.0) + (t - 5.0).clamp(-1.0, 1.0);
        exact_minimum(&slope, vec![6.0, 1.0, -3.0, 4.0, 3.0], 1e-14)
    }

    #[test]
    fn the_minimum_lies_between_kinks() {
        assert_eq!(minimum(0.5), Some(2.5));
        assert_eq!(minimum(-1.5), Some(5.5));
    }

    #[test]
    fn a_flat_piece_ends_the_search_where_it_begins() {
        assert_eq!(minimum(0.0), Some(3.0));
        assert_eq!(minimum(-2.0 - 1e-15), Some(6.0));
    }

    #[test]
    fn past_the_last_kink_only_curvature_gives_a_minimum() {
        assert_eq!(minimum(-2.5), None);
        assert_eq!(exact_minimum(&|t| t - 40.0, vec![], 0.0), Some(40.0));
    }
}
