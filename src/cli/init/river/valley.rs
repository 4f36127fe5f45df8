//! A terrain's low ground, and the notches in its outline.

use ndarray::Array2;

use crate::earthworks::{bands, beside};
use crate::model::{Layout, Point, ReadError, RowSource};

const MOST_CELLS: f64 = 2e6;

/// A row and a column.
pub(super) type Cell = [usize; 2];

pub(super) struct Valley {
    pub cells: Layout,
    /// Each cell's lowest height, m; NaN where it has no data.
    pub floors: Array2<f64>,
    /// The cells with data that touch the outside. Holes in the data are not outside.
    pub is_rim: Array2<bool>,
}

/// A low point of the rim.
#[derive(Clone, Copy)]
pub(super) struct Notch {
    pub cell: Cell,
    /// How far the rim climbs before it leads to a lower one, m.
    pub depth: f64,
}

impl Valley {
    pub fn of(bed: &dyn RowSource, layout: &Layout) -> Result<Self, ReadError> {
        let pixels = ((layout.columns * layout.rows) as f64 / MOST_CELLS)
            .sqrt()
            .ceil() as usize;
        let cells = layout.coarsened([pixels; 2]);
        let size = (cells.rows, cells.columns);
        let mut floors = Array2::from_elem(size, f64::NAN);
        for rows in bands(layout, 0..layout.rows) {
            for ((row, column), height) in bed.read_rows(rows.clone())?.indexed_iter() {
                let floor = &mut floors[[(rows.start + row) / pixels, column / pixels]];
                *floor = floor.min(*height);
            }
        }
        let mut is_rim = Array2::from_elem(size, false);
        let mut open = Vec::from_iter(
            ndarray::indices(size)
                .into_iter()
                .map(Cell::from)
                .filter(|at| beside(*at, size).count() < 4),
        );
        while let Some(at) = open.pop() {
            if !std::mem::replace(&mut is_rim[at], true) && floors[at].is_nan() {
                open.extend(beside(at, size));
            }
        }
        is_rim.zip_mut_with(&floors, |is_rim, floor| *is_rim &= !floor.is_nan());
        Ok(Self {
            cells,
            floors,
            is_rim,
        })
    }

    pub fn centre(&self, [row, column]: Cell) -> Point {
        self.cells.centre(column, row)
    }

    /// m.
    pub fn distance(&self, a: Cell, b: Cell) -> f64 {
        let [dx, dy] = self.cells.ground_spacing();
        (a[0].abs_diff(b[0]) as f64 * dy).hypot(a[1].abs_diff(b[1]) as f64 * dx)
    }

    /// The lowest cell of the rim within `reach` metres, or three cells, of the nearest to a place.
    /// There is none for a place that lies a tenth of the terrain's size from the rim.
    pub fn low_rim_near(&self, place: Point, reach: f64) -> Option<Cell> {
        let rim = || {
            self.is_rim
                .indexed_iter()
                .filter(|it| *it.1)
                .map(|it| Cell::from(it.0))
        };
        let [x, y] = self.cells.to_grid(place);
        let away = |[row, column]: &Cell| (*column as f64 + 0.5 - x).hypot(*row as f64 + 0.5 - y);
        let farthest = (self.cells.columns.max(self.cells.rows) as f64 / 10.0).max(3.0);
        let nearest = rim()
            .min_by(|a, b| away(a).total_cmp(&away(b)))
            .filter(|it| away(it) <= farthest)?;
        let reach = reach.max(3.0 * self.cells.ground_spacing()[0]);
        let near = rim().filter(|at| self.distance(*at, nearest) <= reach);
        near.min_by(|a, b| {
            self.floors[*a]
                .total_cmp(&self.floors[*b])
                .then(away(a).total_cmp(&away(b)))
        })
    }

    /// The cells with data that touch one, at corners too.
    pub fn around(&self, [row, column]: Cell) -> impl Iterator<Item = Cell> {
        let near = |at: usize| at.saturating_sub(1)..at + 2;
        let block = near(row).flat_map(move |row| near(column).map(move |column| [row, column]));
        block.filter(move |at| {
            *at != [row, column] && self.floors.get(*at).is_some_and(|it| !it.is_nan())
        })
    }

    /// The lowest comes first. They are found by raising a flood along the rim: where two stretches
    /// of it meet, the notch of the higher one is full.
    pub fn notches(&self) -> Vec<Notch> {
        let rim = self.is_rim.indexed_iter().filter(|it| *it.1);
        let mut rim = Vec::from_iter(rim.map(|it| Cell::from(it.0)));
        rim.sort_by(|a, b| self.floors[*a].total_cmp(&self.floors[*b]));
        let mut stretch = Array2::from_elem(self.floors.dim(), None::<u32>);
        let (mut notches, mut joins): (Vec<Notch>, Vec<usize>) = (Vec::new(), Vec::new());
        for cell in rim {
            let lowest_of = |mut notch: usize| {
                while joins[notch] != notch {
                    notch = joins[notch];
                }
                notch
            };
            let met = Vec::from_iter(
                self.around(cell)
                    .filter_map(|at| Some(lowest_of(stretch[at]? as usize))),
            );
            let lowest = met.iter().copied().min().unwrap_or(notches.len());
            if met.is_empty() {
                notches.push(Notch { cell, depth: 0.0 });
                joins.push(lowest);
            }
            for notch in met {
                notches[notch].depth = self.floors[cell] - self.floors[notches[notch].cell];
                joins[notch] = lowest;
            }
            stretch[cell] = Some(lowest as u32);
        }
        notches
    }
}
