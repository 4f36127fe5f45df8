//! A scenario on a coarser or a finer copy of its terrain.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, Zip, s};
use serde::{Deserialize, Serialize};

use super::{Builder, build_on};
use crate::model::{Field, InitialWater, Layout, Model, ReadError, RowSource};
use crate::scenario::{Scenario, ScenarioError};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Pixels {
    #[default]
    Given,
    /// Two by two.
    Merged,
    /// Each into two by two.
    Split,
}

impl Pixels {
    pub fn layout(self, given: &Layout) -> Layout {
        match self {
            Self::Given => *given,
            Self::Merged => given.coarsened([2; 2]),
            Self::Split => Layout {
                columns: 2 * given.columns,
                rows: 2 * given.rows,
                spacing: given.spacing.map(|spacing| 0.5 * spacing),
                ..*given
            },
        }
    }
}

/// The mean of each square block of `values`, whose last blocks may be cut short. No-data is left
/// out of it.
pub(crate) fn block_means(values: &Array2<f64>, side: usize) -> Array2<f64> {
    let (rows, columns) = values.dim();
    Array2::from_shape_fn(
        (rows.div_ceil(side), columns.div_ceil(side)),
        |(row, column)| {
            let span = |block: usize, count: usize| side * block..count.min(side * (block + 1));
            let block = values.slice(s![span(row, rows), span(column, columns)]);
            let known = block.iter().filter(|value| !value.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        },
    )
}

/// Four parts with the mean of their pixel, on the gentler of the slopes at its two sides. So a
/// hillside stays smooth, and a wall, a crest or a ditch keeps its height and its width.
fn split(values: &Array2<f64>) -> Array2<f64> {
    let (rows, columns) = values.dim();
    Array2::from_shape_fn((2 * rows, 2 * columns), |(row, column)| {
        let (at, parts) = ([row / 2, column / 2], [row % 2, column % 2]);
        let rise = |axis: usize| {
            let beside = |offset: isize| {
                let mut other = at;
                other[axis] = other[axis].wrapping_add_signed(offset);
                values.get(other).copied().unwrap_or(f64::NAN)
            };
            let (behind, ahead) = (values[at] - beside(-1), beside(1) - values[at]);
            // The outermost pixels go on as the ground inside them does.
            let (behind, ahead) = match (behind.is_nan(), ahead.is_nan()) {
                (true, false) => (beside(2) - beside(1), ahead),
                (false, true) => (behind, beside(-1) - beside(-2)),
                _ => (behind, ahead),
            };
            let gentler = if behind * ahead > 0.0 {
                behind.abs().min(ahead.abs()).copysign(ahead)
            } else {
                0.0
            };
            gentler * (0.5 * parts[axis] as f64 - 0.25)
        };
        values[at] + rise(0) + rise(1)
    })
}

#[derive(Debug)]
struct Repixelled {
    field: Field,
    given: Layout,
    pixels: Pixels,
}

impl RowSource for Repixelled {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let read = |start: usize, end: usize| {
            let [start, end] = [start, end].map(|row| row.min(self.given.rows));
            self.field.read_rows(&self.given, start..end)
        };
        match self.pixels {
            Pixels::Given => read(rows.start, rows.end),
            Pixels::Merged => Ok(block_means(&read(2 * rows.start, 2 * rows.end)?, 2)),
            Pixels::Split => {
                let first = (rows.start / 2).saturating_sub(2);
                let parts = split(&read(first, rows.end.div_ceil(2) + 2)?);
                Ok(parts.slice_move(s![rows.start - 2 * first..rows.end - 2 * first, ..]))
            }
        }
    }
}

/// A model's first water level, which is NaN on dry ground.
#[derive(Debug)]
struct WetLevel(Model);

impl RowSource for WetLevel {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let (model, water) = (&self.0, &self.0.initial.water);
        let (InitialWater::Depth(field) | InitialWater::Level(field)) = water;
        let bed = model.bed.read_rows(&model.layout, rows.clone())?;
        let level = |&value: &f64, &bed: &f64| match water.depth(value, bed) {
            depth if depth > 0.0 => bed + depth,
            _ => f64::NAN,
        };
        Ok(Zip::from(&field.read_rows(&model.layout, rows)?)
            .and(&bed)
            .map_collect(level))
    }
}

impl Builder<'_> {
    /// Changes the frame too, so that every later input is laid on the new pixels.
    pub(super) fn on_pixels(&mut self, field: Field, pixels: Pixels) -> Option<Field> {
        if pixels == Pixels::Given {
            return Some(field);
        }
        let frame = self.frame.as_mut()?;
        let given = frame.layout;
        frame.layout = pixels.layout(&given);
        Some(Field::Rows(Arc::new(Repixelled {
            field,
            given,
            pixels,
        })))
    }
}

impl Scenario {
    /// The model as it would be on other pixels, each of which is a cell.
    pub(crate) fn model_on(&self, pixels: Pixels) -> Result<Model, ScenarioError> {
        let mut model = match build_on(&self.draft, pixels) {
            (Some(scenario), faults) if faults.is_empty() => scenario.model,
            (_, faults) => return Err(self.draft.report(faults)),
        };
        let (InitialWater::Depth(water) | InitialWater::Level(water)) = &model.initial.water;
        if pixels == Pixels::Split && matches!(water, Field::Rows(_)) {
            // Resampled like any raster, the water would spread onto the banks that hold it.
            let field = Field::Rows(Arc::new(WetLevel(self.model.clone())));
            let level = Repixelled {
                field,
                given: self.model.layout,
                pixels,
            };
            model.initial.water = InitialWater::Level(Field::Rows(Arc::new(level)));
        }
        Ok(model)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn split_pixels_keep_a_slope_and_a_wall_in_any_band() {
        let given = Layout::local(9, 8, [2.0; 2]);
        let wall = |x: f64, _| if (8.0..10.0).contains(&x) { 3.0 } else { 0.0 };
        for ground in [|x, y| 0.25 * x - 0.5 * y, wall] as [fn(f64, f64) -> f64; 2] {
            let (field, pixels) = (Field::from_fn(&given, ground), Pixels::Split);
            let (fine, split) = (
                pixels.layout(&given),
                Repixelled {
                    field,
                    given,
                    pixels,
                },
            );
            for rows in [0..16, 0..1, 5..8, 15..16] {
                let expected = Field::from_fn(&fine, ground).read_rows(&fine, rows.clone());
                assert_eq!(split.read_rows(rows).unwrap(), expected.unwrap());
            }
        }
    }
}
