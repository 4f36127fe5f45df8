//! The size of the cells, in pixels of the terrain.

use super::Builder;
use crate::input::{Quantity, Unit};
use crate::scenario::duration::rounded;
use crate::scenario::key::Key;
use crate::scenario::keys::ground::{CellSize, Grid};

/// How far a cell size may be from a multiple: reprojected rasters have pixels such as 0.99994 m.
const SLACK: f64 = 1e-3;
const MOST_PIXELS_ALONG_A_CELL: usize = 1000;
pub(crate) const MOST_PIXELS: usize = 4_000_000_000;
const MOST_CELLS: usize = 500_000_000;

impl Builder<'_> {
    pub(super) fn pixels_per_cell(&mut self, grid: &Grid) -> Option<[usize; 2]> {
        let key = Key::of("grid.cell_size");
        let size = match &grid.cell_size {
            None => None,
            Some(CellSize::Metres(size)) => Some([*size; 2]),
            Some(CellSize::Oblong(sizes)) => Some(sizes.0),
            Some(CellSize::Text(text)) => Some(
                [metres(text).or_else(|| {
                    self.refuse(
                        &key,
                        format!("`{text}` is not a length"),
                        "write metres, or text such as \"20 ft\"",
                    )
                })?; 2],
            ),
        };
        let layout = self.frame.as_ref()?.layout;
        let pixel = layout.ground_spacing();
        let pixels = match size.map(|size| (size, multiples(size, pixel))) {
            None => [1, 1],
            Some((_, Some(pixels)))
                if pixels
                    .iter()
                    .all(|count| *count <= MOST_PIXELS_ALONG_A_CELL) =>
            {
                pixels
            }
            Some((_, Some([x, y]))) => {
                let remedy = format!(
                    "the limit is {MOST_PIXELS_ALONG_A_CELL} along a side; use smaller cells or a coarser terrain"
                );
                return self.refuse(&key, format!("a cell would hold {x} × {y} pixels"), remedy);
            }
            Some((size, None)) => {
                let cause = format!(
                    "{} m is no multiple of the terrain's pixel size, {} m",
                    show(size),
                    show(pixel)
                );
                return self.refuse(
                    &key,
                    cause,
                    nearest_sizes(size, pixel, layout.metres_per_unit),
                );
            }
        };
        let cells = layout.coarsened(pixels);
        for (grid, what, most, remedy) in [
            (
                layout,
                "pixels",
                MOST_PIXELS,
                "use a part of it, with `window` or `clip`",
            ),
            (
                cells,
                "cells",
                MOST_CELLS,
                "set a larger `cell_size` under [grid], or use a part with `window` or `clip`",
            ),
        ] {
            if grid.columns.saturating_mul(grid.rows) > most {
                let cause = format!(
                    "the model has {} × {} {what}, and the limit is {most}",
                    grid.columns, grid.rows
                );
                return self.refuse(&Key::of("terrain.elevation"), cause, remedy);
            }
        }
        Some(pixels)
    }
}

fn metres(text: &str) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
    Some(
        number.trim().parse::<f64>().ok()? * Unit::parse(unit.trim(), Quantity::Length).ok()?.to_si,
    )
}

fn multiples(size: [f64; 2], pixel: [f64; 2]) -> Option<[usize; 2]> {
    let [x, y] = [0, 1].map(|axis| {
        let count = (size[axis] / pixel[axis]).round();
        (count >= 1.0 && (count * pixel[axis] / size[axis] - 1.0).abs() <= SLACK)
            .then_some(count as usize)
    });
    Some([x?, y?])
}

fn show(size: [f64; 2]) -> String {
    match size.map(rounded) {
        [x, y] if (x / y - 1.0).abs() < SLACK / 10.0 => x.to_string(),
        [x, y] => format!("[{x}, {y}]"),
    }
}

fn nearest_sizes(size: [f64; 2], pixel: [f64; 2], metres_per_unit: f64) -> String {
    let [below, above] = [f64::floor, f64::ceil].map(|round| {
        show([0, 1].map(|axis| round(size[axis] / pixel[axis]).max(1.0) * pixel[axis]))
    });
    let mut remedy = if below == above {
        format!("the nearest is {below}")
    } else {
        format!("the nearest are {below} and {above}")
    };
    if (metres_per_unit - 0.3048).abs() < 1e-4 {
        remedy += &format!(
            "; for feet, write text such as \"{} ft\"",
            rounded(4.0 * pixel[0] / metres_per_unit)
        );
    }
    remedy
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pixel_that_is_nearly_round_counts_as_round() {
        assert_eq!(multiples([4.0; 2], [0.999_936_81; 2]), Some([4, 4]));
        assert_eq!(multiples([4.0; 2], [0.998; 2]), None);
        assert_eq!(multiples([500.0; 2], [250.0, 500.0]), Some([2, 1]));
        assert_eq!(
            multiples([metres("20 ft").unwrap(); 2], [5.0 * 1200.0 / 3937.0; 2]),
            Some([4, 4])
        );
    }

    #[test]
    fn the_nearest_sizes_are_multiples() {
        assert_eq!(
            nearest_sizes([12.0; 2], [5.0; 2], 1.0),
            "the nearest are 10 and 15"
        );
        assert_eq!(nearest_sizes([2.0; 2], [5.0; 2], 1.0), "the nearest is 5");
        assert_eq!(
            nearest_sizes([7.0; 2], [2.0, 3.0], 1.0),
            "the nearest are 6 and [8, 9]"
        );
    }
}
