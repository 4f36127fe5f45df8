//! A second marker for no data, as is left where tiles with different markers are merged.

use ndarray::Array2;

use super::{Raster, Window};
use crate::input::error::{InputError, Result};

/// The ground is nowhere near as low or high but in mountains and deep seas, where a neighbour
/// tells a true height from a marker.
const MARKERS: [f64; 16] = [
    -999.0, -999.9, -999.99, -9998.0, -9999.0, -9999.9, -9999.99, -32767.0, -32768.0, -99999.0,
    9999.0, 32767.0, 65535.0, SHALLOW, // -9999 ft in metres, exact and rounded.
    -3047.6952, -3047.7,
];
/// A depth of many seas, so a marker only where no other ground is half as deep.
const SHALLOW: f64 = -99.0;
/// No cliff is as high from one pixel to the next, in metres or in feet.
const CLIFF: f64 = 800.0;

/// An error for a terrain's pixel that holds a customary marker and lies far from its neighbour.
pub(super) fn refuse_strays(raster: &Raster, window: &Window, values: &Array2<f64>) -> Result<()> {
    let is_shallow_stray = values.iter().any(|&it| it == SHALLOW)
        && !values.iter().any(|&it| it < SHALLOW / 2.0 && it != SHALLOW);
    if !is_shallow_stray && !values.iter().any(|value| value.abs() >= 999.0) {
        return Ok(());
    }
    // A band of rows may hold nothing else.
    let is_all =
        |marker: f64| marker < -9000.0 && !values.iter().any(|it| (it - marker).abs() > 1.0);
    for ((row, column), &value) in values.indexed_iter() {
        let Some(marker) = MARKERS.iter().find(|&marker| (value - marker).abs() < 2e-3) else {
            continue;
        };
        let cliff = match is_shallow_stray && value == SHALLOW {
            true => 90.0,
            false if *marker == SHALLOW => continue,
            false => CLIFF,
        };
        let is_far = |[up, across]: [isize; 2]| {
            let next = (
                row.wrapping_add_signed(up),
                column.wrapping_add_signed(across),
            );
            values
                .get(next)
                .is_some_and(|other| (other - value).abs() > cliff)
        };
        if [[0, 1], [0, -1], [1, 0], [-1, 0]].into_iter().any(is_far) || is_all(*marker) {
            let layout = raster.frame.layout;
            let [x, y] = layout.centre(window.columns.start + column, window.rows.start + row);
            return Err(InputError::new(
                &raster.path,
                format!(
                    "it has a height of {marker} at ({x}, {y}), which looks like a marker for no data, but is not the one that it states"
                ),
                format!("set `no_data = {marker}` under [terrain]"),
            ));
        }
    }
    Ok(())
}
