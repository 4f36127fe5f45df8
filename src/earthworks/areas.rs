//! Heights over polygons.

use std::ops::Range;

use ndarray::{Array2, Zip};

use super::bands;
use crate::input::{Extent, Polygon, Zones};
use crate::model::{Layout, Point, ReadError, RowSource};

/// Where polygons overlap, the later one counts.
#[derive(Debug)]
pub(crate) struct Areas {
    layout: Layout,
    /// Each pixel's polygon.
    numbers: Zones,
    tops: Vec<Top>,
    pub(super) rows: Range<usize>,
}

#[derive(Debug)]
enum Top {
    Level(f64),
    Corners(Vec<(Point, f64)>),
}

impl Areas {
    /// Each polygon has one height, or one for each corner of its outline.
    pub fn new(layout: Layout, areas: Vec<(Polygon, Vec<f64>)>) -> Self {
        let top = |(polygon, heights): &(Polygon, Vec<f64>)| match heights[..] {
            [level] => Top::Level(level),
            _ => Top::Corners(
                polygon.rings[0]
                    .iter()
                    .copied()
                    .zip(heights.clone())
                    .collect(),
            ),
        };
        let corners = areas.iter().flat_map(|area| area.0.rings.iter().flatten());
        let rows = Extent::around(corners.map(|at| layout.to_grid(*at))).map_or(0..0, |extent| {
            extent.min[1] as usize..(extent.max[1].ceil() as usize).min(layout.rows)
        });
        let tops = areas.iter().map(top).collect();
        let numbered = (0_u32..)
            .zip(areas)
            .map(|(number, area)| (area.0, number.into()));
        Self {
            layout,
            numbers: Zones::new(layout, numbered),
            tops,
            rows,
        }
    }

    /// Makes each height count from the highest `ground` in its polygon, as that of a flat roof.
    pub fn stand_on(&mut self, ground: &dyn RowSource) -> Result<(), ReadError> {
        let mut highest = vec![f64::NAN; self.tops.len()];
        for rows in bands(&self.layout, self.rows.clone()) {
            let numbers = self.numbers.read_rows(rows.clone())?;
            Zip::from(&numbers)
                .and(&ground.read_rows(rows)?)
                .for_each(|number, ground| {
                    if !number.is_nan() {
                        highest[*number as usize] = highest[*number as usize].max(*ground);
                    }
                });
        }
        for (top, ground) in self.tops.iter_mut().zip(highest) {
            match top {
                Top::Level(height) => *height += ground,
                Top::Corners(corners) => corners.iter_mut().for_each(|it| it.1 += ground),
            }
        }
        Ok(())
    }
}

/// NaN outside the polygons.
impl RowSource for Areas {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let mut values = self.numbers.read_rows(rows.clone())?;
        for ((row, column), value) in values.indexed_iter_mut().filter(|it| !it.1.is_nan()) {
            *value = match &self.tops[*value as usize] {
                Top::Level(level) => *level,
                Top::Corners(corners) => {
                    between(corners, self.layout.centre(column, rows.start + row))
                }
            };
        }
        Ok(values)
    }
}

/// By mean value coordinates, which give a plane exactly, in a polygon of any shape.
fn between(corners: &[(Point, f64)], at: Point) -> f64 {
    let (mut sum, mut weights) = (0.0, 0.0);
    for (a, b) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let [to_a, to_b] = [a, b].map(|corner| [0, 1].map(|axis| corner.0[axis] - at[axis]));
        let [far_a, far_b] = [to_a, to_b].map(|[x, y]| x.hypot(y));
        let cosine = far_a * far_b + to_a[0] * to_b[0] + to_a[1] * to_b[1];
        if cosine <= 1e-12 * far_a * far_b {
            return a.1 + (b.1 - a.1) * far_a / (far_a + far_b).max(f64::MIN_POSITIVE);
        }
        // The tangent of half the angle that the side takes up.
        let tangent = (to_a[0] * to_b[1] - to_a[1] * to_b[0]) / cosine;
        sum += tangent * (a.1 / far_a + b.1 / far_b);
        weights += tangent * (1.0 / far_a + 1.0 / far_b);
    }
    sum / weights
}
