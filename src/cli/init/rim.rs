//! Where a terrain is low, and where water can leave it.

use ndarray::{Array2, ArrayView2};

use crate::input::{Frame, Transform};
use crate::model::{Layout, Point, ReadError, RowSource};

/// How far an outlet reaches to each side of the rim's lowest point, in cells.
const REACH: usize = 8;
/// Cells between an outlet and the raster's edge, so that they share no face.
const CLEARANCE: usize = 2;

pub(super) struct Lowlands {
    cells: Layout,
    /// Each cell's lowest height; NaN where it has no data.
    floors: Array2<f64>,
    /// The lowest pixel of each row of pixels that has data, with its height.
    valley: Vec<(Point, f64)>,
    /// Whether data touches the west, east, south and north edges.
    touched: [bool; 4],
}

/// The outermost cell with data in one row or column of cells.
#[derive(Clone, Copy)]
struct RimCell {
    /// Across the rim, in grid coordinates: where its outer face lies.
    face: usize,
    floor: f64,
    is_inland: bool,
}

impl Lowlands {
    /// The terrain must have some data.
    pub fn of(
        bed: &dyn RowSource,
        layout: &Layout,
        pixels_per_cell: usize,
    ) -> Result<Self, ReadError> {
        let cells = layout.coarsened([pixels_per_cell; 2]);
        let floors = Array2::from_elem((cells.rows, cells.columns), f64::NAN);
        let mut lowlands = Self {
            cells,
            floors,
            valley: Vec::new(),
            touched: [false; 4],
        };
        let band = ((1 << 20) / layout.columns).max(1);
        for first in (0..layout.rows).step_by(band) {
            let heights = bed.read_rows(first..(first + band).min(layout.rows))?;
            for (row, heights) in (first..).zip(heights.rows()) {
                let valid = heights
                    .iter()
                    .copied()
                    .enumerate()
                    .filter(|(_, height)| !height.is_nan());
                for (column, height) in valid.clone() {
                    let floor =
                        &mut lowlands.floors[[row / pixels_per_cell, column / pixels_per_cell]];
                    *floor = floor.min(height);
                    let sides = [
                        column == 0,
                        column + 1 == layout.columns,
                        row == 0,
                        row + 1 == layout.rows,
                    ];
                    lowlands.touched =
                        [0, 1, 2, 3].map(|side| lowlands.touched[side] | sides[side]);
                }
                let lowest = valid.min_by(|a, b| a.1.total_cmp(&b.1));
                lowlands
                    .valley
                    .extend(lowest.map(|(column, height)| (layout.centre(column, row), height)));
            }
        }
        Ok(lowlands)
    }

    /// The edges of the raster that the data reaches.
    pub fn edges(&self) -> Vec<&'static str> {
        let edges = ["west", "east", "south", "north"]
            .into_iter()
            .zip(self.touched);
        edges
            .filter_map(|(edge, touched)| touched.then_some(edge))
            .collect()
    }

    pub fn lowest(&self) -> Point {
        let lowest = self.valley.iter().min_by(|a, b| a.1.total_cmp(&b.1));
        lowest.map_or(self.cells.origin, |pixel| pixel.0)
    }

    /// A low place halfway between south and north.
    pub fn middle(&self) -> Point {
        self.valley
            .get(self.valley.len() / 2)
            .map_or(self.cells.origin, |pixel| pixel.0)
    }

    /// A line through the lowest part of the data's outline, unless an open edge drains that.
    pub fn outlet(&self) -> Option<[Point; 3]> {
        let clearance = if self.touched.contains(&true) {
            CLEARANCE
        } else {
            0
        };
        let sides = [(0, false), (0, true), (1, false), (1, true)].map(|(axis, is_far)| {
            let floors = if axis == 0 {
                self.floors.view()
            } else {
                self.floors.t()
            };
            (axis, rim(floors, is_far, clearance))
        });
        let stretches = sides.iter().flat_map(|(axis, rim)| {
            (0..rim.len()).filter_map(move |at| Some((*axis, rim, at, rim[at]?)))
        });
        // A corner lies on two sides. The way out is the one with more ground as low.
        let width = |rim: &[Option<RimCell>], at: usize, floor: f64| {
            let cells = rim[stretch(rim, at)].iter().flatten();
            (
                cells.clone().filter(|cell| cell.floor <= floor).count(),
                cells.count(),
            )
        };
        let (axis, rim, at, lowest) = stretches.min_by(|a, b| {
            let wider = || width(b.1, b.2, b.3.floor).cmp(&width(a.1, a.2, a.3.floor));
            a.3.floor.total_cmp(&b.3.floor).then_with(wider)
        })?;
        let along = stretch(rim, at);
        let point = |cell: usize, offset: f64| {
            let mut grid = [
                rim[cell].unwrap_or(lowest).face as f64,
                cell as f64 + offset,
            ];
            grid.rotate_left(axis);
            self.cells.to_map(grid)
        };
        lowest.is_inland.then(|| {
            [
                point(along.start, 0.0),
                point(at, 0.5),
                point(along.end - 1, 1.0),
            ]
        })
    }
}

/// The edges of a raster on the `projected` frame, where they lie askew, as a closed line. There
/// is none unless the `valid` pixels fill most of it.
pub(super) fn border(own: &Frame, projected: &Frame, valid: usize) -> Option<Vec<Point>> {
    const PIECES_A_SIDE: usize = 4;
    let transform = Transform::new(own.crs.as_ref()?, projected.crs.as_ref()?).ok()?;
    let (columns, rows) = (own.layout.columns as f64, own.layout.rows as f64);
    let corners = [
        [0.0, 0.0],
        [columns, 0.0],
        [columns, rows],
        [0.0, rows],
        [0.0, 0.0],
    ];
    let sides = corners.windows(2).flat_map(|side| {
        let shares = (0..PIECES_A_SIDE).map(|piece| piece as f64 / PIECES_A_SIDE as f64);
        shares
            .map(|share| [0, 1].map(|axis| side[0][axis] + share * (side[1][axis] - side[0][axis])))
    });
    let line = sides
        .chain([corners[0]])
        .map(|at| transform.apply(own.layout.to_map(at)));
    let line: Vec<_> = line.collect::<Option<_>>()?;
    let on_grid = Vec::from_iter(line.iter().map(|point| projected.layout.to_grid(*point)));
    let pixels: f64 = on_grid
        .windows(2)
        .map(|ends| 0.5 * (ends[0][0] * ends[1][1] - ends[1][0] * ends[0][1]))
        .sum();
    (valid as f64 > 0.9 * pixels.abs()).then_some(line)
}

/// The first, or the last, cell with data in each row of `floors`.
fn rim(floors: ArrayView2<f64>, is_far: bool, clearance: usize) -> Vec<Option<RimCell>> {
    let (rows, columns) = floors.dim();
    let is_clear = |index: usize, count: usize| index >= clearance && index + clearance < count;
    let cell = |row: usize| {
        let mut valid = (0..columns).filter(|column| !floors[[row, *column]].is_nan());
        let column = if is_far {
            valid.next_back()
        } else {
            valid.next()
        }?;
        let is_inland = is_clear(row, rows) && is_clear(column, columns);
        Some(RimCell {
            face: column + usize::from(is_far),
            floor: floors[[row, column]],
            is_inland,
        })
    };
    (0..rows).map(cell).collect()
}

/// The unbroken, inland part of a rim around the cell `at`.
fn stretch(rim: &[Option<RimCell>], at: usize) -> std::ops::Range<usize> {
    let joined = |pair: &&[Option<RimCell>]| matches!(pair, [Some(a), Some(b)] if a.is_inland && b.is_inland && a.face.abs_diff(b.face) <= 1);
    let before = rim[..=at]
        .windows(2)
        .rev()
        .take(REACH)
        .take_while(joined)
        .count();
    let after = rim[at..].windows(2).take(REACH).take_while(joined).count();
    at - before..at + after + 1
}
