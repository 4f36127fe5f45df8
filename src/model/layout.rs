//! Where a regular grid lies on the map.

/// A place in the terrain's map coordinates, which may be feet.
pub(crate) type Point = [f64; 2];

/// A grid of `rows` × `columns`. Row 0 is the southernmost and column 0 the westernmost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Layout {
    pub columns: usize,
    pub rows: usize,
    /// The outer south-west corner.
    pub origin: Point,
    /// Spacing along x and y, in map units.
    pub spacing: [f64; 2],
    /// Ground metres in one map unit.
    pub metres_per_unit: f64,
}

impl Layout {
    /// A grid in metres with its corner at the origin.
    pub fn local(columns: usize, rows: usize, spacing: [f64; 2]) -> Self {
        Self {
            columns,
            rows,
            origin: [0.0; 2],
            spacing,
            metres_per_unit: 1.0,
        }
    }

    /// Spacing along x and y on the ground, m.
    pub fn ground_spacing(&self) -> [f64; 2] {
        self.spacing.map(|spacing| spacing * self.metres_per_unit)
    }

    /// The place at fractional grid coordinates; whole numbers are cell corners.
    pub fn to_map(self, grid: [f64; 2]) -> Point {
        [0, 1].map(|axis| self.origin[axis] + grid[axis] * self.spacing[axis])
    }

    /// The inverse of [`Self::to_map`].
    pub fn to_grid(self, point: Point) -> [f64; 2] {
        [0, 1].map(|axis| (point[axis] - self.origin[axis]) / self.spacing[axis])
    }

    pub fn centre(&self, column: usize, row: usize) -> Point {
        self.to_map([column as f64 + 0.5, row as f64 + 0.5])
    }

    /// The column and row that hold `point`. The outer edges belong to the grid.
    pub fn locate(&self, point: Point) -> Option<(usize, usize)> {
        let [x, y] = self.to_grid(point);
        let inside =
            (0.0..=self.columns as f64).contains(&x) && (0.0..=self.rows as f64).contains(&y);
        inside.then(|| {
            (
                (x as usize).min(self.columns - 1),
                (y as usize).min(self.rows - 1),
            )
        })
    }

    /// The grid whose cells each hold `pixels` of these; the last ones may overhang.
    pub fn coarsened(&self, pixels: [usize; 2]) -> Self {
        Self {
            columns: self.columns.div_ceil(pixels[0]),
            rows: self.rows.div_ceil(pixels[1]),
            spacing: [0, 1].map(|axis| self.spacing[axis] * pixels[axis] as f64),
            ..*self
        }
    }
}
