//! The pixels along a line.
//!
//! They are those whose centres lie within half its width, and all that the line itself passes
//! through. The latter share sides from end to end, so that a bank is tight and a ditch flows at
//! any angle and however thin.

use std::ops::Range;

use ndarray::Array2;

use crate::model::{Layout, Point};

/// Moves the line off the edges and centres of pixels, so that each has a definite side. Pixels.
const NUDGE: [f64; 2] = [1.3e-6, 0.7e-6];

#[derive(Clone, Debug)]
pub(crate) struct Strip {
    layout: Layout,
    /// In metres from the terrain's corner.
    vertices: Vec<Point>,
    chainages: Vec<f64>,
    half_width: f64,
}

/// Where a pixel's centre lies from the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Station {
    pub chainage: f64,
    /// Positive to the right.
    pub offset: f64,
    /// Whether the line passes through the pixel.
    pub is_crossed: bool,
    is_past_an_end: bool,
}

impl Strip {
    pub fn new(layout: Layout, line: &[Point], width: f64) -> Self {
        let mut strip = Self {
            layout,
            vertices: Vec::new(),
            chainages: vec![0.0],
            half_width: 0.5 * width,
        };
        strip.vertices = line.iter().map(|at| strip.on_ground(*at)).collect();
        for ends in strip.vertices.windows(2) {
            let length = (ends[1][0] - ends[0][0]).hypot(ends[1][1] - ends[0][1]);
            let start = strip.chainages[strip.chainages.len() - 1];
            strip.chainages.push(start + length);
        }
        strip
    }

    /// A place on the map, as the vertices are held.
    pub(super) fn on_ground(&self, point: Point) -> Point {
        let (at, spacing) = (self.layout.to_grid(point), self.layout.ground_spacing());
        let size = [self.layout.columns, self.layout.rows];
        [0, 1].map(|axis| {
            // The far edges belong to the terrain.
            let is_on_edge = (at[axis] - size[axis] as f64).abs() < NUDGE[axis];
            (at[axis] + if is_on_edge { -2.0 } else { 1.0 } * NUDGE[axis]) * spacing[axis]
        })
    }

    pub(super) fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// Of each vertex.
    pub fn chainages(&self) -> &[f64] {
        &self.chainages
    }

    pub(super) fn widened(self, width: f64) -> Self {
        Self {
            half_width: 0.5 * width,
            ..self
        }
    }

    /// The pixels along `axis` within reach of coordinates from `low` to `high`.
    fn reach(&self, axis: usize, [low, high]: [f64; 2], margin: f64) -> Range<usize> {
        let spacing = self.layout.ground_spacing()[axis];
        let end = ((high + margin) / spacing + 1.0) as usize;
        ((low - margin) / spacing) as usize..end.min([self.layout.columns, self.layout.rows][axis])
    }

    fn extent(&self, axis: usize) -> Range<usize> {
        let along = self.vertices.iter().map(|vertex| vertex[axis]);
        let low = along.clone().fold(f64::INFINITY, f64::min);
        self.reach(axis, [low, along.fold(low, f64::max)], self.half_width)
    }

    pub fn rows(&self) -> Range<usize> {
        self.extent(1)
    }

    /// Calls `visit` once for each of its pixels in `rows`, with the `[row, column]` in that band.
    pub fn for_each(&self, rows: &Range<usize>, mut visit: impl FnMut([usize; 2], Station)) {
        let (own, columns) = (common(&self.rows(), rows), self.extent(0));
        let mut nearest = Array2::from_elem((own.len(), columns.len()), None::<Station>);
        for piece in (0..self.vertices.len() - 1).filter(|_| !own.is_empty()) {
            self.survey(piece, &own, |row, column, new| {
                let Some(at) = column.checked_sub(columns.start) else {
                    return;
                };
                let Some(old) = nearest.get_mut([row - own.start, at]) else {
                    return;
                };
                let is_crossed = new.is_crossed || old.is_some_and(|old| old.is_crossed);
                let best = old.filter(|old| old.offset.abs() <= new.offset.abs());
                *old = Some(Station {
                    is_crossed,
                    ..best.unwrap_or(new)
                });
            });
        }
        // The ends are square. Thin lines keep the pixel at each, by which they join one another.
        let [dx, dy] = self.layout.ground_spacing();
        let is_thin = self.half_width < 0.75 * dx.max(dy);
        for ((row, column), station) in nearest.indexed_iter() {
            let kept = station.filter(|it| !it.is_past_an_end || it.is_crossed && is_thin);
            if let Some(station) = kept {
                visit(
                    [own.start + row - rows.start, columns.start + column],
                    station,
                );
            }
        }
    }

    /// Calls `visit` with the row and column of each pixel of one straight piece.
    fn survey(
        &self,
        piece: usize,
        rows: &Range<usize>,
        mut visit: impl FnMut(usize, usize, Station),
    ) {
        let (a, b) = (self.vertices[piece], self.vertices[piece + 1]);
        let (start, end) = (self.chainages[piece], self.chainages[piece + 1]);
        let (length, [dx, dy]) = (end - start, self.layout.ground_spacing());
        if length <= 0.0 {
            return;
        }
        let direction = [0, 1].map(|axis| (b[axis] - a[axis]) / length);
        let is_open = self.vertices.first() != self.vertices.last();
        let is_first = is_open && start == 0.0;
        let is_last = is_open && Some(&end) == self.chainages.last();
        let heights = [a[1].min(b[1]), a[1].max(b[1])];
        for row in common(&self.reach(1, heights, self.half_width), rows) {
            let y = (row as f64 + 0.5) * dy;
            let near = |half: f64, margin| match span_within([a, b], [y - half, y + half]) {
                Some(span) => self.reach(0, span, margin),
                None => 0..0,
            };
            let crossed = near(0.5 * dy, 0.0);
            for column in near(self.half_width.max(0.5 * dy), self.half_width) {
                let from = [(column as f64 + 0.5) * dx - a[0], y - a[1]];
                let along = from[0] * direction[0] + from[1] * direction[1];
                let across = from[0] * direction[1] - from[1] * direction[0];
                let within = along.clamp(0.0, length);
                let distance = (across * across + (along - within).powi(2)).sqrt();
                let is_crossed = crossed.contains(&column);
                if is_crossed || distance <= self.half_width {
                    let station = Station {
                        chainage: start + within,
                        offset: distance.copysign(across),
                        is_crossed,
                        is_past_an_end: is_first && along < 0.0 || is_last && along > length,
                    };
                    visit(row, column, station);
                }
            }
        }
    }
}

pub(super) fn common(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    a.start.max(b.start)..a.end.min(b.end)
}

/// The least and the greatest x of a straight piece between two values of y.
fn span_within([a, b]: [Point; 2], [low, high]: [f64; 2]) -> Option<[f64; 2]> {
    if a[1].max(b[1]) < low || a[1].min(b[1]) > high {
        return None;
    }
    let x_at = |y: f64| a[0] + (b[0] - a[0]) * ((y - a[1]) / (b[1] - a[1])).clamp(0.0, 1.0);
    let [first, second] = if a[1] == b[1] {
        [a[0], b[0]]
    } else {
        [low, high].map(x_at)
    };
    Some([first.min(second), first.max(second)])
}
