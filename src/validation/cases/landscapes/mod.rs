//! Families of ordinary ground, drawn from a seed, each with a law that gives its answer.
//!
//! A fixed case can be met by a patch. A family can't.

mod eddy;
mod levee;
mod riffles;
mod storms;
mod street;

pub(super) use eddy::{drifting_eddy, eddy};
pub(super) use levee::levee;
pub(super) use riffles::riffles;
pub(super) use storms::storms;
pub(super) use street::street;

use std::ops::Range;

use crate::model::Series;
use crate::validation::Result;
use crate::validation::bench::Bench;
use crate::validation::score::largest;
use crate::validation::synthetic::noise;

/// Landscapes of each family in one run of the suite.
const DRAWS: u64 = 3;

/// The random choices that make one landscape.
pub(super) struct Draw {
    seed: u64,
    number: u64,
    choices: u64,
}

impl Draw {
    fn between(&mut self, range: Range<f64>) -> f64 {
        self.choices += 1;
        let share = 0.5 + 0.5 * noise(self.seed, [self.number, self.choices, 0]);
        range.start + share * (range.end - range.start)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[(self.between(0.0..options.len() as f64) as usize).min(options.len() - 1)]
    }
}

/// Reports the worst of each of a family's `measures`.
pub(super) fn check<const N: usize>(
    bench: &mut Bench,
    measures: [&str; N],
    family: fn(&mut Bench, &mut Draw) -> Result<[f64; N]>,
) -> Result {
    let seed = bench.seed;
    let draws = (0..DRAWS).map(|number| {
        family(
            bench,
            &mut Draw {
                seed,
                number,
                choices: 0,
            },
        )
    });
    let figures = draws.collect::<Result<Vec<_>>>()?;
    for (at, measure) in measures.into_iter().enumerate() {
        bench.report(measure, largest(figures.iter().map(|figures| figures[at])));
    }
    Ok(())
}

/// The distance along and across a line through the origin, at an `angle` in radians.
fn turned(x: f64, y: f64, angle: f64) -> [f64; 2] {
    let (sin, cos) = angle.sin_cos();
    [x * cos + y * sin, y * cos - x * sin]
}

/// The last fifth of a record.
fn late(record: &Series) -> Series {
    let points = record.points();
    let start = 0.8 * points[points.len() - 1].0;
    Series::new(points[points.partition_point(|point| point.0 < start)..].to_vec())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn draws_follow_their_seed_and_fill_their_range() {
        let values = |seed| {
            let mut draw = Draw {
                seed,
                number: 0,
                choices: 0,
            };
            Vec::from_iter((0..200).map(|_| draw.between(2.0..3.0)))
        };
        assert_eq!(values(1), values(1));
        assert_ne!(values(1), values(2));
        let (least, most) =
            Series::new(Vec::from_iter(values(1).into_iter().map(|it| (0.0, it)))).range();
        assert!((2.0..2.05).contains(&least) && (2.95..=3.0).contains(&most));
    }
}
