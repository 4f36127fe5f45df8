//! The bands of rows in which a grid of any size is passed over, and the chunks that store them.

use std::ops::Range;

use crate::model::Layout;

/// Pixels in a band, unless one row has more: a small share of the grid, within these bounds.
const BAND_PIXELS: [usize; 2] = [1 << 13, 1 << 19];
const FEWEST_BANDS: usize = 32;
/// The most rows and columns in a chunk.
const CHUNK_SIDES: [usize; 2] = [256, 512];

/// Rows and columns in a chunk. The grid is split evenly, so that little is padding.
///
/// A resumed run adds chunks to its files, so this shape is part of their format.
pub(super) fn chunk_shape(layout: &Layout) -> [usize; 2] {
    let even = |length: usize, most: usize| length.div_ceil(length.div_ceil(most));
    let pixels =
        (layout.columns * layout.rows / FEWEST_BANDS).clamp(BAND_PIXELS[0], BAND_PIXELS[1]);
    let rows = (pixels / layout.columns).clamp(1, CHUNK_SIDES[0]);
    [
        even(layout.rows, rows),
        even(layout.columns, CHUNK_SIDES[1]),
    ]
}

/// The bands of rows, south first, in which to pass over a grid of any size.
pub(crate) fn bands(layout: &Layout) -> impl Iterator<Item = Range<usize>> + use<> {
    let (rows, height) = (layout.rows, chunk_shape(layout)[0]);
    (0..rows)
        .step_by(height)
        .map(move |first| first..rows.min(first + height))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_cover_any_grid_in_bounded_pieces() {
        for (columns, rows) in [(1, 1), (7, 257), (10_000, 10_000), (600_000, 3)] {
            let mut next = 0;
            for band in bands(&Layout::local(columns, rows, [1.0; 2])) {
                assert_eq!(band.start, next);
                assert!(band.len() == 1 || band.len() * columns <= BAND_PIXELS[1]);
                next = band.end;
            }
            assert_eq!(next, rows);
        }
    }
}
