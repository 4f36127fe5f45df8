//! Changes to the terrain's pixels: edits along lines and over areas, surveyed channels, and the
//! filling of gaps and pits. Heights and sizes are metres.

mod areas;
mod channel;
mod edit;
mod gaps;
mod pits;
mod strip;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use areas::Areas;
pub(crate) use channel::{Channel, CrossSection};
pub(crate) use edit::{Action, Edit, Edited, Effect, Ribbon, Shape};
pub(crate) use gaps::fill_gaps;
pub(crate) use pits::fill_pits;
pub(crate) use strip::Strip;

use crate::model::Layout;

/// `rows` in bands that are small enough to hold.
pub(crate) fn bands(layout: &Layout, rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let (height, end) = (((1 << 19) / layout.columns).max(1), rows.end);
    rows.step_by(height)
        .map(move |first| first..(first + height).min(end))
}

/// The pixels that share a side with one, as `[row, column]`.
pub(crate) fn beside(
    [row, column]: [usize; 2],
    (rows, columns): (usize, usize),
) -> impl Iterator<Item = [usize; 2]> {
    let all = [
        [row, column.wrapping_sub(1)],
        [row, column + 1],
        [row.wrapping_sub(1), column],
        [row + 1, column],
    ];
    all.into_iter()
        .filter(move |at| at[0] < rows && at[1] < columns)
}
