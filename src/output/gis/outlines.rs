//! Polygons around the pixels of each class, traced from a grid that comes a row at a time.
//!
//! Pixels of one class that share a side form a region. Each region becomes one polygon that is
//! valid by the simple-features rules, and the polygons of all classes meet with no gap.

use std::ops::Range;

/// A corner of the pixels, as its column and row.
pub(in crate::output) type Corner = [u32; 2];

/// Pixels of one class that follow each other in a row.
struct Run {
    columns: Range<u32>,
    class: usize,
    region: usize,
}

/// A straight piece of a region's outline, which has the region on its left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    region: usize,
    from: Corner,
    to: Corner,
}

pub(in crate::output) struct Region {
    pub class: usize,
    /// The outer ring, anticlockwise, and then the holes. A ring does not repeat its start.
    pub rings: Vec<Vec<Corner>>,
    pub pixels: u64,
}

#[derive(Default)]
pub(in crate::output) struct Outlines {
    row: u32,
    below: Vec<Run>,
    /// Union-find: each region's parent, which is itself for a root, and its class.
    regions: Vec<(usize, usize)>,
    sides: Vec<Side>,
}

impl Outlines {
    /// Takes the next row to the north. `None` is no class.
    pub fn add_row(&mut self, classes: &[Option<usize>]) {
        let (mut runs, mut column) = (Vec::new(), 0);
        for same in classes.chunk_by(PartialEq::eq) {
            let columns = column..column + same.len() as u32;
            column = columns.end;
            if let Some(class) = same[0] {
                let region = self.regions.len();
                self.regions.push((region, class));
                runs.push(Run {
                    columns,
                    class,
                    region,
                });
            }
        }
        let (below, y) = (std::mem::take(&mut self.below), self.row);
        for run in &runs {
            let Range { start, end } = run.columns;
            self.add_side(run, [start, y + 1], [start, y]);
            self.add_side(run, [end, y], [end, y + 1]);
            for open in self.join(run, &below) {
                self.add_side(run, [open.start, y], [open.end, y]);
            }
        }
        for run in &below {
            for open in self.join(run, &runs) {
                self.add_side(run, [open.end, y], [open.start, y]);
            }
        }
        (self.below, self.row) = (runs, y + 1);
    }

    fn add_side(&mut self, run: &Run, from: Corner, to: Corner) {
        let region = run.region;
        self.sides.push(Side { region, from, to });
    }

    /// Unites `run` with those of its class that it touches in the next row, and gives the
    /// stretches along which it touches none.
    fn join(&mut self, run: &Run, next_row: &[Run]) -> Vec<Range<u32>> {
        let Range { mut start, end } = run.columns;
        let first = next_row.partition_point(|other| other.columns.end <= start);
        let beside = (next_row[first..].iter()).take_while(|other| other.columns.start < end);
        let mut open = Vec::new();
        for other in beside.filter(|other| other.class == run.class) {
            let [a, b] = [run.region, other.region].map(|region| self.root(region));
            self.regions[a.max(b)].0 = a.min(b);
            open.push(start..other.columns.start);
            start = other.columns.end;
        }
        open.push(start..end);
        open.retain(|stretch| !stretch.is_empty());
        open
    }

    fn root(&mut self, mut region: usize) -> usize {
        while self.regions[region].0 != region {
            self.regions[region].0 = self.regions[self.regions[region].0].0;
            region = self.regions[region].0;
        }
        region
    }

    pub fn regions(mut self) -> Vec<Region> {
        self.add_row(&[]);
        let mut sides = std::mem::take(&mut self.sides);
        (sides.iter_mut()).for_each(|side| side.region = self.root(side.region));
        sides.sort_unstable();
        let regions = sides.chunk_by(|a, b| a.region == b.region).map(|sides| {
            let mut rings = rings(sides);
            rings.sort_by_cached_key(|ring| -area(ring));
            Region {
                class: self.regions[sides[0].region].1,
                pixels: rings.iter().map(|ring| area(ring)).sum::<i64>() as u64,
                rings,
            }
        });
        regions.collect()
    }
}

fn heading(side: &Side) -> [i64; 2] {
    [0, 1].map(|axis| (i64::from(side.to[axis]) - i64::from(side.from[axis])).signum())
}

/// Where a region touches itself at a corner, two sides go on from there. Turning right follows
/// one patch of other ground, so that no ring touches itself.
fn rings(sides: &[Side]) -> Vec<Vec<Corner>> {
    let (mut is_used, mut rings) = (vec![false; sides.len()], Vec::new());
    for mut at in 0..sides.len() {
        let mut ring = Vec::new();
        while !std::mem::replace(&mut is_used[at], true) {
            let (corner, [x, y]) = (sides[at].to, heading(&sides[at]));
            at = sides.partition_point(|side| side.from < corner);
            let turns_right = |side: &Side| side.from == corner && heading(side) == [y, -x];
            at += usize::from(sides.get(at + 1).is_some_and(turns_right));
            ring.extend((heading(&sides[at]) != [x, y]).then_some(corner));
        }
        rings.extend((!ring.is_empty()).then_some(ring));
    }
    rings
}

/// In pixels; negative for a clockwise ring.
fn area(ring: &[Corner]) -> i64 {
    let sides = ring.iter().zip(ring.iter().cycle().skip(1));
    (sides.map(|(a, b)| i64::from(a[0]) * (i64::from(b[1]) - i64::from(a[1])))).sum()
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Whether an odd number of the rings' sides lie east of the pixel's centre.
    fn holds(region: &Region, [column, row]: [u32; 2]) -> bool {
        let rings = region.rings.iter();
        let sides = rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let is_crossed =
            |(a, b): &(&Corner, &Corner)| a[0] > column && (a[1] > row) != (b[1] > row);
        sides.filter(is_crossed).count() % 2 == 1
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn each_pixel_lies_in_one_simple_polygon_of_its_class(
            grid in prop::collection::vec(prop::option::weighted(0.8, 0..4_usize), 63),
        ) {
            let grid = Vec::from_iter(grid.into_iter().map(|class| class.map(|class| class / 3)));
            let mut outlines = Outlines::default();
            grid.chunks(9).for_each(|row| outlines.add_row(row));
            let regions = outlines.regions();
            for (index, class) in (0..).zip(&grid) {
                let around = regions.iter().filter(|region| holds(region, [index % 9, index / 9]));
                let classes = Vec::from_iter(around.map(|region| region.class));
                prop_assert_eq!(classes, class.as_slice());
            }
            let pixels: u64 = regions.iter().map(|region| region.pixels).sum();
            prop_assert_eq!(pixels as usize, grid.iter().flatten().count());
            for (index, ring) in regions.iter().flat_map(|region| region.rings.iter().enumerate()) {
                prop_assert_eq!(area(ring) > 0, index == 0);
                prop_assert_eq!(HashSet::<&Corner>::from_iter(ring).len(), ring.len());
            }
        }
    }
}
