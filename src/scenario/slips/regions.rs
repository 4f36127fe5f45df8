//! The connected parts of a set of pixels, found a row at a time.

use std::ops::Range;

/// Pixels side by side in a row.
#[derive(Debug)]
struct Run {
    columns: Range<u32>,
    /// An earlier run of the same region, or itself.
    parent: u32,
}

#[derive(Debug)]
pub(super) struct Regions {
    runs: Vec<Run>,
    /// Each row's first run, and the end of the last row.
    rows: Vec<usize>,
    /// 1 where pixels that share only a corner are joined.
    corners: u32,
}

impl Regions {
    pub fn by_sides() -> Self {
        Self {
            runs: Vec::new(),
            rows: vec![0],
            corners: 0,
        }
    }

    pub fn by_corners() -> Self {
        Self {
            corners: 1,
            ..Self::by_sides()
        }
    }

    pub fn run_count(&self) -> usize {
        self.runs.len()
    }

    pub fn push_row(&mut self, members: impl Iterator<Item = bool>) {
        let first = self.runs.len();
        let mut start = None;
        for (column, is_member) in (0..).zip(members.chain([false])) {
            if is_member {
                start.get_or_insert(column);
            } else if let Some(start) = start.take() {
                let parent = self.runs.len() as u32;
                let columns = start..column;
                self.runs.push(Run { columns, parent });
            }
        }
        let mut below = self.rows[self.rows.len().saturating_sub(2)];
        for run in first..self.runs.len() {
            let Range { start, end } = self.runs[run].columns;
            while below < first && self.runs[below].columns.end + self.corners <= start {
                below += 1;
            }
            let mut other = below;
            while other < first && self.runs[other].columns.start < end + self.corners {
                self.join(run, other);
                other += 1;
            }
        }
        self.rows.push(self.runs.len());
    }

    fn root(&self, mut run: usize) -> usize {
        while self.runs[run].parent as usize != run {
            run = self.runs[run].parent as usize;
        }
        run
    }

    /// Makes one region of the two that these runs or regions belong to.
    pub fn join(&mut self, a: usize, b: usize) {
        let roots = [self.root(a), self.root(b)];
        for run in [a, b, roots[0], roots[1]] {
            self.runs[run].parent = roots[0].min(roots[1]) as u32;
        }
    }

    /// The region of a column and row.
    pub fn at(&self, [column, row]: [usize; 2]) -> Option<usize> {
        let (first, end) = (*self.rows.get(row)?, *self.rows.get(row + 1)?);
        let within =
            self.runs[first..end].partition_point(|run| run.columns.end as usize <= column);
        let run = self.runs[first..end].get(within)?;
        (run.columns.start as usize <= column).then(|| self.root(first + within))
    }

    /// Each run's region, row and columns.
    pub fn runs(&self) -> impl Iterator<Item = (usize, usize, Range<usize>)> {
        self.rows
            .windows(2)
            .enumerate()
            .flat_map(move |(row, ends)| {
                (ends[0]..ends[1]).map(move |run| {
                    let Range { start, end } = self.runs[run].columns;
                    (self.root(run), row, start as usize..end as usize)
                })
            })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    const SIDE: usize = 9;

    /// The least index of each pixel's region, by passing it on until nothing changes.
    fn labels(members: &[bool], by_corners: bool) -> Vec<usize> {
        let mut labels = Vec::from_iter(0..members.len());
        let touch = |a: usize, b: usize| {
            let [across, up] = [(a % SIDE).abs_diff(b % SIDE), (a / SIDE).abs_diff(b / SIDE)];
            members[a] && members[b] && (across + up == 1 || by_corners && across * up == 1)
        };
        let pairs = (0..members.len()).flat_map(|a| (0..members.len()).map(move |b| (a, b)));
        let pairs = Vec::from_iter(pairs.filter(|&(a, b)| touch(a, b)));
        while let Some(&(a, b)) = pairs.iter().find(|&&(a, b)| labels[a] > labels[b]) {
            labels[a] = labels[b];
        }
        labels
    }

    proptest! {
        #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn pixels_share_a_region_if_a_way_joins_them(members in prop::collection::vec(any::<bool>(), SIDE * SIDE), by_corners: bool) {
            let mut regions = if by_corners { Regions::by_corners() } else { Regions::by_sides() };
            members.chunks(SIDE).for_each(|row| regions.push_row(row.iter().copied()));
            let found = Vec::from_iter((0..members.len()).map(|at| regions.at([at % SIDE, at / SIDE])));
            let labels = labels(&members, by_corners);
            for a in 0..members.len() {
                prop_assert_eq!(found[a].is_some(), members[a]);
                for b in (0..a).filter(|&b| members[a] && members[b]) {
                    prop_assert_eq!(found[a] == found[b], labels[a] == labels[b]);
                }
            }
        }
    }
}
