//! A grid whose rows do not run from west to east.

use std::path::Path;

use super::grid::Placement;
use crate::input::Extent;
use crate::input::error::{InputError, Result};
use crate::model::{Layout, Point};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) struct Turn {
    /// Columns and rows.
    pub size: [usize; 2],
    /// The outer corner of the first pixel.
    pub corner: Point,
    /// On the map, from one column to the next and from one row to the next.
    pub steps: [[f64; 2]; 2],
}

impl Turn {
    /// The pixels in coordinates of their own, with the first row at the top.
    pub fn placement(&self) -> Placement {
        Placement {
            size: self.size,
            corner: [0.0, self.size[1] as f64],
            step: [1.0, -1.0],
        }
    }

    /// A place on the map, in those coordinates.
    pub(super) fn unturned(&self, point: Point) -> Point {
        let ([along, down], [x, y]) = (
            self.steps,
            [0, 1].map(|axis| point[axis] - self.corner[axis]),
        );
        let [column, row] = [x * down[1] - y * down[0], y * along[0] - x * along[1]];
        [
            column / self.area(),
            self.size[1] as f64 - row / self.area(),
        ]
    }

    /// Of a pixel, with a sign.
    fn area(&self) -> f64 {
        let [along, down] = self.steps;
        along[0] * down[1] - along[1] * down[0]
    }

    /// North-up, square pixels of the same area, around all of these.
    pub(super) fn upright(&self, path: &Path) -> Result<Layout> {
        let [columns, rows] = self.size.map(|count| count as f64);
        let place = |[column, row]: [f64; 2]| {
            [0, 1].map(|axis| {
                self.corner[axis] + column * self.steps[0][axis] + row * self.steps[1][axis]
            })
        };
        let extent =
            Extent::around([[0.0, 0.0], [columns, 0.0], [0.0, rows], [columns, rows]].map(place));
        let pixel = self.area().abs().sqrt();
        let pixel = format!("{pixel:.5e}").parse().unwrap_or(pixel);
        let Some(Extent { min, max }) = extent.filter(|_| pixel > 0.0) else {
            return Err(InputError::new(
                path,
                "its pixels have no area",
                "correct its georeferencing",
            ));
        };
        let upright = Placement {
            size: [0, 1].map(|axis| ((max[axis] - min[axis]) / pixel - 1e-6).ceil() as usize),
            corner: min,
            step: [pixel; 2],
        };
        upright.layout(path)
    }
}
