//! A grid of any size, shrunk band by band to what a picture can show.

use std::ops::Range;

use ndarray::{Array2, Zip};

use crate::model::{Field, Layout, ReadError};
use crate::output::bands::bands;

/// How the pixels under one of the picture's become one value. No-data never counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduce {
    Mean,
    /// Keeps a channel in sight that is narrower than the picture's pixels.
    Greatest,
    Least,
}

#[derive(Clone, Debug)]
pub(crate) struct Overview {
    /// The same extent as the full grid.
    pub layout: Layout,
    /// `[row, column]`, south first; NaN is no-data.
    pub values: Array2<f32>,
    full_rows: usize,
    /// The full grid's columns under each of the overview's.
    spans: Vec<Range<usize>>,
    reduce: Reduce,
    counts: Array2<u32>,
}

impl Overview {
    /// All no-data, with at most `side` pixels each way.
    pub fn new(full: &Layout, side: usize, reduce: Reduce) -> Self {
        let factor = full.columns.max(full.rows).div_ceil(side);
        let [columns, rows] = [full.columns, full.rows].map(|count| count.div_ceil(factor));
        let shrink = [
            full.columns as f64 / columns as f64,
            full.rows as f64 / rows as f64,
        ];
        let first = |column: usize| (column * full.columns).div_ceil(columns);
        Self {
            layout: Layout {
                columns,
                rows,
                spacing: [0, 1].map(|axis| full.spacing[axis] * shrink[axis]),
                ..*full
            },
            values: Array2::from_elem((rows, columns), f32::NAN),
            full_rows: full.rows,
            spans: Vec::from_iter((0..columns).map(|column| first(column)..first(column + 1))),
            reduce,
            counts: Array2::zeros((rows, columns)),
        }
    }

    /// Of values that already have the size of a picture.
    pub fn of_values(layout: Layout, values: Array2<f32>) -> Self {
        let side = layout.columns.max(layout.rows);
        Self {
            values,
            ..Self::new(&layout, side, Reduce::Greatest)
        }
    }

    /// Reads a whole field, one band at a time.
    pub fn of_field(
        field: &Field,
        full: &Layout,
        side: usize,
        reduce: Reduce,
    ) -> Result<Self, ReadError> {
        let mut overview = Self::new(full, side, reduce);
        for rows in bands(full) {
            overview.add(rows.start, &field.read_rows(full, rows)?);
        }
        Ok(overview)
    }

    /// Takes in the full grid's rows from `first_row` on.
    pub fn add(&mut self, first_row: usize, band: &Array2<f64>) {
        let band = band.as_standard_layout();
        let rows = band
            .as_slice()
            .expect("standard layout")
            .chunks(band.ncols());
        for (index, full) in rows.enumerate() {
            let row = (first_row + index) * self.layout.rows / self.full_rows;
            let pixels = self
                .values
                .row_mut(row)
                .into_iter()
                .zip(self.counts.row_mut(row));
            for ((kept, count), span) in pixels.zip(&self.spans) {
                let (values, before) = (full[span.clone()].iter().copied(), f64::from(*kept));
                *kept = match self.reduce {
                    Reduce::Greatest => values.fold(before, f64::max),
                    Reduce::Least => values.fold(before, f64::min),
                    Reduce::Mean => {
                        let sum = if *count == 0 {
                            0.0
                        } else {
                            before * f64::from(*count)
                        };
                        let known = values.filter(|value| !value.is_nan());
                        let sum = known
                            .inspect(|_| *count += 1)
                            .fold(sum, |sum, value| sum + value);
                        sum / f64::from(*count)
                    }
                } as f32;
            }
        }
    }

    /// The value below which `share` of the data lie.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let mut values = Vec::from_iter(self.values.iter().copied().filter(|v| !v.is_nan()));
        let rank = (values.len().checked_sub(1)? as f64 * share).round() as usize;
        Some((*values.select_nth_unstable_by(rank, f32::total_cmp).1).into())
    }

    /// Turns smaller values into no-data.
    pub fn at_least(mut self, least: f64) -> Self {
        (self.values).mapv_inplace(|value| {
            if value < least as f32 {
                f32::NAN
            } else {
                value
            }
        });
        self
    }

    /// Turns into no-data whatever `mask`, of the same size, has no data for.
    pub fn within(mut self, mask: &Self) -> Self {
        Zip::from(&mut self.values)
            .and(&mask.values)
            .for_each(|value, mask| *value = if mask.is_nan() { f32::NAN } else { *value });
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thin_channel_survives_and_the_extent_is_kept() {
        let full = Layout::local(103, 41, [2.0, 2.0]);
        let field = Field::from_fn(&full, |x, _| if x == 101.0 { 8.0 } else { 0.0 });
        let of = |reduce| Overview::of_field(&field, &full, 26, reduce).unwrap();
        let (greatest, mean) = (of(Reduce::Greatest), of(Reduce::Mean));
        assert_eq!(greatest.values.dim(), (11, 26));
        assert_eq!(greatest.values[[5, 12]], 8.0);
        assert!((mean.values[[5, 12]] - 2.0).abs() < 1e-5);
        let [east, north] = mean.layout.to_map([26.0, 11.0]);
        assert!((east - 206.0).abs() < 1e-9 && (north - 82.0).abs() < 1e-9);
    }
}
