//! A quantity that varies linearly between points, usually in time.

/// Linear between its points, and level beyond the first and the last.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Series {
    points: Vec<(f64, f64)>,
    range: (f64, f64),
}

impl Series {
    pub fn constant(value: f64) -> Self {
        Self::new(vec![(0.0, value)])
    }

    /// `points` are finite, not empty, and in order of time; a repeated time makes a jump.
    pub fn new(points: Vec<(f64, f64)>) -> Self {
        assert!(!points.is_empty() && points.is_sorted_by(|a, b| a.0 <= b.0));
        let values = points.iter().map(|point| point.1);
        let range = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(lo, hi), v| {
            (lo.min(v), hi.max(v))
        });
        Self { points, range }
    }

    pub fn points(&self) -> &[(f64, f64)] {
        &self.points
    }

    /// The index of the first point after `time`.
    fn next_point(&self, time: f64) -> usize {
        self.points.partition_point(|point| point.0 <= time)
    }

    /// The value just after `time`.
    pub fn at(&self, time: f64) -> f64 {
        self.before_point(self.next_point(time), time)
    }

    /// The value at `time` on the piece that ends at point `next`.
    fn before_point(&self, next: usize, time: f64) -> f64 {
        if next == 0 || next == self.points.len() {
            return self.points[next.saturating_sub(1)].1;
        }
        let ((t0, v0), (t1, v1)) = (self.points[next - 1], self.points[next]);
        v0 + (v1 - v0) * (time - t0) / (t1 - t0)
    }

    /// The exact integral from `start` to `end`, so that a pulse inside a step counts in full.
    pub fn integral(&self, start: f64, end: f64) -> f64 {
        let mut next = self.next_point(start);
        let (mut time, mut value, mut sum) = (start, self.at(start), 0.0);
        while let Some(&(t, v)) = self.points.get(next).filter(|point| point.0 < end) {
            sum += 0.5 * (value + v) * (t - time);
            (time, value, next) = (t, v, next + 1);
        }
        sum + 0.5 * (value + self.before_point(next, end)) * (end - time)
    }

    pub fn mean(&self, start: f64, end: f64) -> f64 {
        self.integral(start, end) / (end - start)
    }

    /// The least and the greatest value.
    pub fn range(&self) -> (f64, f64) {
        self.range
    }

    /// How long after `start` the value first differs by `change` from its value at `start`,
    /// if that is within `horizon`.
    pub fn time_to_change(&self, start: f64, change: f64, horizon: f64) -> Option<f64> {
        let first = self.at(start);
        let (mut time, mut value) = (start, first);
        for &(t, v) in &self.points[self.next_point(start)..] {
            if time - start >= horizon {
                break;
            }
            if (v - first).abs() > change {
                let target = first + change.copysign(v - first);
                let reached = time + (t - time) * (target - value) / (v - value) - start;
                return (reached < horizon).then_some(reached);
            }
            (time, value) = (t, v);
        }
        None
    }

    /// The last point up to which the series stays near a straight line from `start`, if it does
    /// not until `end`. `stray` says how near, from a point's value.
    pub fn next_bend(&self, start: f64, end: f64, stray: impl Fn(f64) -> f64) -> Option<f64> {
        let first = self.at(start);
        let inner = self.points[self.next_point(start)..]
            .iter()
            .take_while(|point| point.0 < end);
        // The slopes of the lines that pass near every point so far.
        let (mut slopes, mut last) = (f64::NEG_INFINITY..=f64::INFINITY, None);
        let at_end = self.before_point(self.points.partition_point(|point| point.0 < end), end);
        for &(time, value) in inner.chain([&(end, at_end)]) {
            let slope = |value: f64| (value - first) / (time - start);
            if !slopes.contains(&slope(value)) {
                return last;
            }
            let near = [value - stray(value), value + stray(value)].map(slope);
            (slopes, last) = (
                near[0].max(*slopes.start())..=near[1].min(*slopes.end()),
                Some(time),
            );
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pulse_inside_the_interval_counts_in_full() {
        let pulse = Series::new(vec![(100.0, 0.0), (100.0, 2.0), (160.0, 2.0), (160.0, 0.0)]);
        assert_eq!(pulse.integral(0.0, 300.0), 120.0);
        assert_eq!(pulse.integral(0.0, 100.0), 0.0);
        assert_eq!(pulse.integral(100.0, 160.0), 120.0);
        assert_eq!(pulse.integral(130.0, 300.0), 60.0);
    }

    #[test]
    fn bends_are_the_edges_of_a_pulse_and_not_the_points_of_a_line() {
        let stray = |value: f64| 0.05 * value;
        let pulse = Series::new(vec![(100.0, 0.0), (100.0, 2.0), (160.0, 2.0), (170.0, 0.0)]);
        let bends = [0.0, 100.0, 160.0, 170.0].map(|start| pulse.next_bend(start, 1e6, stray));
        assert_eq!(bends, [Some(100.0), Some(160.0), Some(170.0), None]);
        assert_eq!(pulse.next_bend(0.0, 100.0, stray), None);
        let line = Series::new(Vec::from_iter(
            (0..99).map(|k| (k.into(), f64::from(500 + k + k % 2))),
        ));
        assert_eq!(line.next_bend(0.5, 90.0, stray), None);
    }

    #[test]
    fn a_change_is_found_on_the_ramp_that_makes_it() {
        let ramp = Series::new(vec![(10.0, 1.0), (20.0, 3.0)]);
        assert_eq!(ramp.time_to_change(0.0, 1.0, 100.0), Some(15.0));
        assert_eq!(ramp.time_to_change(0.0, 1.0, 12.0), None);
        assert_eq!(ramp.time_to_change(18.0, 1.0, 100.0), None);
    }
}
