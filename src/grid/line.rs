//! Snapping a line to the faces of the grid.

use super::Face;
use crate::model::{Layout, Point};

/// A face whose two cells lie on opposite sides of a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub face: Face,
    /// +1 if flow along the face's axis passes to the right of the line, else −1.
    pub sign: f64,
    /// How far along the line it lies, m.
    pub chainage: f64,
}

/// The faces at which `line` parts two cell centres, in order along it. No path of cells gets
/// from one side to the other without passing one, whatever the line's angle.
pub(crate) fn crossings(layout: &Layout, line: &[Point]) -> Vec<Crossing> {
    // Moves the line off the cell centres, so that each has a definite side.
    const NUDGE: [f64; 2] = [1.3e-7, 0.7e-7];
    let counts = [layout.columns as f64, layout.rows as f64];
    let (mut found, mut start) = (Vec::new(), 0.0);
    for ends in line.windows(2) {
        let length = distance(ends[0], ends[1]) * layout.metres_per_unit;
        let [a, b] =
            [ends[0], ends[1]].map(|end| [0, 1].map(|k| layout.to_grid(end)[k] - 0.5 + NUDGE[k]));
        for (axis, other) in [(0, 1), (1, 0)] {
            // The lines of centres that run along `axis` lie at whole values of `other`.
            let first = a[other].min(b[other]).ceil().max(0.0);
            let end = a[other].max(b[other]).ceil().min(counts[other]).max(first);
            for across in first as usize..end as usize {
                let fraction = (across as f64 - a[other]) / (b[other] - a[other]);
                let along = (a[axis] + fraction * (b[axis] - a[axis])).ceil();
                if (0.0..=counts[axis]).contains(&along) {
                    let mut cell = [across; 2];
                    cell[axis] = along as usize;
                    let sign = (b[other] - a[other]).signum() * if axis == 0 { 1.0 } else { -1.0 };
                    found.push(Crossing {
                        face: Face { cell, axis },
                        sign,
                        chainage: start + fraction * length,
                    });
                }
            }
        }
        start += length;
    }
    found.sort_by(|a, b| a.chainage.total_cmp(&b.chainage));
    found
}

/// The place on a line that is nearest to a point. Lengths are in map units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Nearest {
    pub distance: f64,
    pub chainage: f64,
    /// The unit vector along the line there.
    pub direction: [f64; 2],
    /// Whether the point lies beyond either end of the line.
    pub overshoots: bool,
}

pub(crate) fn nearest_on_line(line: &[Point], point: Point) -> Option<Nearest> {
    let (mut best, mut start): (Option<Nearest>, f64) = (None, 0.0);
    let total: f64 = line.windows(2).map(|ends| distance(ends[0], ends[1])).sum();
    for ends in line.windows(2).filter(|ends| ends[0] != ends[1]) {
        let length = distance(ends[0], ends[1]);
        let direction = [0, 1].map(|k| (ends[1][k] - ends[0][k]) / length);
        let along: f64 = (0..2).map(|k| (point[k] - ends[0][k]) * direction[k]).sum();
        let within = along.clamp(0.0, length);
        let slack = 1e-9 * total;
        let overshoots = (start == 0.0 && along < -slack)
            || (start + length >= total - slack && along > length + slack);
        let gap = distance(point, [0, 1].map(|k| ends[0][k] + within * direction[k]));
        if best.is_none_or(|best| gap < best.distance) {
            best = Some(Nearest {
                distance: gap,
                chainage: start + within,
                direction,
                overshoots,
            });
        }
        start += length;
    }
    best
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        /// Whole coordinates put the line through centres and corners, where sides are in doubt.
        #[test]
        fn a_uniform_current_crosses_a_closed_ring_as_often_in_as_out(
            ring in prop::collection::vec((1..40, 1..40), 3..7)
        ) {
            let mut line: Vec<Point> = ring.iter().map(|&(x, y)| [f64::from(x), f64::from(y)]).collect();
            line.push(line[0]);
            let found = crossings(&Layout::local(20, 20, [2.0; 2]), &line);
            for axis in 0..2 {
                for across in 0..20 {
                    let in_lane = found.iter().filter(|c| c.face.axis == axis && c.face.cell[1 - axis] == across);
                    prop_assert_eq!(in_lane.map(|c| c.sign).sum::<f64>(), 0.0);
                }
            }
        }
    }

    #[test]
    fn flow_to_the_right_of_the_line_is_positive() {
        let layout = Layout::local(4, 4, [1.0; 2]);
        let northward = crossings(&layout, &[[2.0, 0.0], [2.0, 4.0]]);
        assert_eq!(northward.len(), 4);
        assert!(
            northward
                .iter()
                .all(|c| c.sign == 1.0 && c.face.axis == 0 && c.face.cell[0] == 2)
        );
        let eastward = crossings(&layout, &[[0.0, 1.0], [4.0, 1.0]]);
        assert!(
            eastward
                .iter()
                .all(|c| c.sign == -1.0 && c.face.axis == 1 && c.face.cell[1] == 1)
        );
    }
}
