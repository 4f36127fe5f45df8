//! Filling shallow hollows up to the level at which they spill.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use ndarray::Array2;

use super::beside;

/// The lowest comes first from a heap.
struct Shore(f64, [usize; 2]);

impl Ord for Shore {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0)
    }
}

impl PartialOrd for Shore {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Shore {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Shore {}

/// Fills each hollow that is no deeper than `deepest`, by a flood that rises from the terrain's
/// edges and from no-data. Gives their number and the sum of the depths added.
pub(crate) fn fill_pits(ground: &mut Array2<f64>, deepest: f64) -> (usize, f64) {
    let size = ground.dim();
    let mut is_reached = ground.mapv(f64::is_nan);
    let mut shore = BinaryHeap::new();
    for ((row, column), height) in ground.indexed_iter().filter(|it| !it.1.is_nan()) {
        let around = beside([row, column], size).filter(|at| !ground[*at].is_nan());
        if around.count() < 4 {
            is_reached[[row, column]] = true;
            shore.push(Shore(*height, [row, column]));
        }
    }
    let (mut count, mut added, mut hollow) = (0, 0.0, Vec::new());
    while let Some(Shore(spill, outlet)) = shore.pop() {
        for first in beside(outlet, size) {
            hollow.clear();
            let mut reach = |at: [usize; 2], hollow: &mut Vec<_>| {
                if !std::mem::replace(&mut is_reached[at], true) {
                    match ground[at] < spill {
                        true => hollow.push(at),
                        false => shore.push(Shore(ground[at], at)),
                    }
                }
            };
            reach(first, &mut hollow);
            let mut next = 0;
            while let Some(&at) = hollow.get(next) {
                beside(at, size).for_each(|at| reach(at, &mut hollow));
                next += 1;
            }
            if !hollow.is_empty() && hollow.iter().all(|at| spill - ground[*at] <= deepest) {
                count += 1;
                for at in &hollow {
                    added += spill - std::mem::replace(&mut ground[*at], spill);
                }
            }
        }
    }
    (count, added)
}
