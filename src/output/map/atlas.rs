//! Several grids on the same pixels, thinned alike to a size that a page can hold.

use ndarray::Array2;

use super::overview::Overview;
use crate::model::Layout;

/// The most pixels in all, and along a side.
const MOST_PIXELS: usize = 500_000;
const LONGEST_SIDE: usize = 4000;

/// Of each square block of pixels it keeps the one that matters most. So its values are those of
/// real pixels, and agree with each other: the level is the ground plus the depth.
pub(crate) struct Atlas {
    /// The blocks. The last ones may overhang the full grid.
    pub layout: Layout,
    /// Pixels along a block's side.
    pub thinning: usize,
    /// The full grid's row and column that each block has kept.
    pub kept: Array2<[u32; 2]>,
    importance: Array2<f64>,
    grids: Vec<Array2<f32>>,
}

impl Atlas {
    pub fn new(full: &Layout) -> Self {
        let fits = |side: &usize| {
            let Layout { columns, rows, .. } = full.coarsened([*side; 2]);
            columns * rows <= MOST_PIXELS && columns.max(rows) <= LONGEST_SIDE
        };
        let thinning = (1..).find(fits).expect("one block fits");
        let layout = full.coarsened([thinning; 2]);
        let shape = (layout.rows, layout.columns);
        Self {
            layout,
            thinning,
            kept: Array2::default(shape),
            importance: Array2::from_elem(shape, f64::NEG_INFINITY),
            grids: Vec::new(),
        }
    }

    /// Takes in a band of each grid. A pixel whose `importance` is NaN is never kept.
    pub fn add(&mut self, first_row: usize, importance: &Array2<f64>, bands: &[&Array2<f64>]) {
        let blank = || Array2::from_elem(self.kept.dim(), f32::NAN);
        self.grids.resize_with(bands.len(), blank);
        for (at @ (row, column), &value) in importance.indexed_iter() {
            let pixel = [first_row + row, column];
            let block = pixel.map(|index| index / self.thinning);
            if value > self.importance[block] {
                self.importance[block] = value;
                self.kept[block] = pixel.map(|index| index as u32);
                for (grid, band) in self.grids.iter_mut().zip(bands) {
                    grid[block] = band[at] as f32;
                }
            }
        }
    }

    /// The grids, in the order of [`Self::add`].
    pub fn grids<const N: usize>(&self) -> [Overview; N] {
        std::array::from_fn(|index| Overview::of_values(self.layout, self.grids[index].clone()))
    }

    /// What the reader of a thinned map has to know. `chosen` says which pixel is kept.
    pub fn caveat(&self, chosen: &str) -> Option<String> {
        let side = self.thinning;
        (side > 1).then(|| {
            format!(
                "This map is thinned: each square stands for {side} × {side} pixels, and has the \
                 values of {chosen}. The grid files have every pixel."
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_has_every_value_of_its_deepest_pixel() {
        let full = Layout::local(8001, 3, [1.0; 2]);
        let shape = (full.rows, full.columns);
        let depth = Array2::from_shape_fn(shape, |at| f64::from(at == (1, 8000) || at == (2, 4)));
        let number = Array2::from_shape_fn(shape, |(row, column)| (10 * column + row) as f64);
        let mut atlas = Atlas::new(&full);
        atlas.add(0, &depth, &[&number]);
        let [kept] = atlas.grids();
        assert_eq!((atlas.thinning, kept.values.dim()), (3, (1, 2667)));
        assert_eq!(
            [kept.values[[0, 1]], kept.values[[0, 2666]]],
            [42.0, 80001.0]
        );
    }
}
