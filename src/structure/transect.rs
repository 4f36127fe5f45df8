//! The ground along lines, pixel by pixel. Structures take their shape from it on any cells.

use crate::grid::distance;
use crate::model::{Field, Layout, Point, ReadError};

/// Pixels that are read at once.
const BAND_PIXELS: usize = 1 << 19;
/// Moves a line off the edges of pixels, so that it has a definite side. Pixels.
const NUDGE: f64 = 1e-7;

/// A bank's toe is looked for no further from its line, m.
const REACH: f64 = 100.0;
/// Ground that falls more gently than this is the land beside a bank.
const GENTLE: f64 = 0.05;

/// The part of a line that lies in one pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tread {
    /// From the line's start, m.
    pub chainage: [f64; 2],
    /// NaN outside the model.
    pub ground: f64,
}

impl Tread {
    pub fn middle(self) -> f64 {
        0.5 * (self.chainage[0] + self.chainage[1])
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Transect {
    pub treads: Vec<Tread>,
}

impl Transect {
    /// Along each of the `lines`, from one pass over the rows that they touch.
    pub fn along(
        lines: &[Vec<Point>],
        bed: &Field,
        layout: &Layout,
    ) -> Result<Vec<Self>, ReadError> {
        let (mut transects, mut wanted) = (vec![Self::default(); lines.len()], Vec::new());
        for (number, line) in lines.iter().enumerate() {
            let treads = &mut transects[number].treads;
            trace(line, layout, |chainage, pixel| {
                wanted.extend(pixel.map(|[column, row]| [row, column, number, treads.len()]));
                treads.push(Tread {
                    chainage,
                    ground: f64::NAN,
                });
            });
        }
        wanted.sort_unstable();
        let height = (BAND_PIXELS / layout.columns).max(1);
        for band in wanted.chunk_by(|a, b| a[0] / height == b[0] / height) {
            let first = band[0][0];
            let ground = bed.read_rows(layout, first..band[band.len() - 1][0] + 1)?;
            for &[row, column, number, tread] in band {
                transects[number].treads[tread].ground = ground[[row - first, column]];
            }
        }
        Ok(transects)
    }

    /// The treads between two chainages, cut to them.
    pub fn within(&self, [start, end]: [f64; 2]) -> impl Iterator<Item = Tread> + Clone {
        let first = self.treads.partition_point(|it| it.chainage[1] <= start);
        let treads = self.treads[first..].iter();
        (treads.take_while(move |it| it.chainage[0] < end)).map(move |tread| Tread {
            chainage: [tread.chainage[0].max(start), tread.chainage[1].min(end)],
            ..*tread
        })
    }

    pub fn ground_at(&self, chainage: f64) -> f64 {
        let at = self.treads.partition_point(|it| it.chainage[1] < chainage);
        let tread = self.treads.get(at).or(self.treads.last());
        tread.map_or(f64::NAN, |tread| tread.ground)
    }

    /// From a point on a bank, against and along a unit vector, as far as its toes may be.
    pub fn rays(at: Point, across: [f64; 2], layout: &Layout) -> [Vec<Point>; 2] {
        [-REACH, REACH].map(|reach| {
            let reach = reach / layout.metres_per_unit;
            vec![at, [0, 1].map(|axis| at[axis] + across[axis] * reach)]
        })
    }

    /// The tread of such a ray at which the bank ends, or is down to `bottom`.
    pub fn toe(&self, bottom: f64) -> Option<usize> {
        let treads = self.treads.iter().take_while(|it| !it.ground.is_nan());
        let heights = treads.map(|it| it.ground.max(bottom) + GENTLE * it.chainage[0]);
        let lowest = heights.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        lowest.map(|(at, _)| at)
    }

    /// A line with so many metres more before its start and after its end.
    pub fn prolong(line: &[Point], layout: &Layout, [before, after]: [f64; 2]) -> Vec<Point> {
        let chainages = Self::chainages(line, layout);
        let at = |chainage| Self::station(line, &chainages, chainage).0;
        let start = (before > 0.0).then(|| at(-before));
        let end = (after > 0.0).then(|| at(chainages[line.len() - 1] + after));
        let vertices = start.into_iter().chain(line.iter().copied());
        vertices.chain(end).collect()
    }

    /// Of each vertex of a line, m.
    pub fn chainages(line: &[Point], layout: &Layout) -> Vec<f64> {
        let lengths = (line.windows(2)).map(|it| distance(it[0], it[1]) * layout.metres_per_unit);
        let sums = [0.0].into_iter().chain(lengths).scan(0.0, |sum, length| {
            *sum += length;
            Some(*sum)
        });
        sums.collect()
    }

    /// The point of a line at a chainage, and the unit vector to its right. The line goes on straight
    /// beyond its ends.
    pub fn station(line: &[Point], chainages: &[f64], chainage: f64) -> (Point, [f64; 2]) {
        let total = chainages[chainages.len() - 1];
        let inside = chainage.clamp(0.0, total * (1.0 - 1e-12));
        let next = (chainages.partition_point(|it| *it <= inside)).clamp(1, line.len() - 1);
        let (from, to) = (line[next - 1], line[next]);
        let share = (chainage - chainages[next - 1]) / (chainages[next] - chainages[next - 1]);
        let (point, length) = (
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])),
            distance(from, to),
        );
        (
            point,
            [(to[1] - from[1]) / length, (from[0] - to[0]) / length],
        )
    }
}

/// Calls `visit` with the chainages of each tread, and its column and row if it is on the terrain.
fn trace(line: &[Point], layout: &Layout, mut visit: impl FnMut([f64; 2], Option<[usize; 2]>)) {
    let (chainages, counts) = (
        Transect::chainages(line, layout),
        [layout.columns as f64, layout.rows as f64],
    );
    for (ends, range) in line.windows(2).zip(chainages.windows(2)) {
        let [a, b] = [ends[0], ends[1]].map(|end| layout.to_grid(end));
        let mut shares = vec![0.0, 1.0];
        for axis in (0..2).filter(|&axis| a[axis] != b[axis]) {
            let first = a[axis].min(b[axis]).ceil().clamp(0.0, counts[axis] + 1.0) as usize;
            let last = a[axis].max(b[axis]).floor().clamp(-1.0, counts[axis]) + 1.0;
            let edges = first..last as usize;
            shares.extend(edges.map(|edge| (edge as f64 - a[axis]) / (b[axis] - a[axis])));
        }
        shares.sort_by(f64::total_cmp);
        let length = range[1] - range[0];
        for pair in shares
            .windows(2)
            .filter(|it| (it[1] - it[0]) * length > 1e-9)
        {
            let middle = 0.5 * (pair[0] + pair[1]);
            let at = [0, 1].map(|axis| a[axis] + middle * (b[axis] - a[axis]));
            let is_on = (0..2).all(|axis| (-NUDGE..=counts[axis] + NUDGE).contains(&at[axis]));
            let pixel = [0, 1].map(|axis| (at[axis] - NUDGE).max(0.0) as usize);
            let pixel = [0, 1].map(|axis| pixel[axis].min(counts[axis] as usize - 1));
            visit(
                [pair[0], pair[1]].map(|share| range[0] + share * length),
                is_on.then_some(pixel),
            );
        }
    }
}
