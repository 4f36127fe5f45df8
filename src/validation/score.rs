//! Measures of error. A NaN among the values, or no value at all, gives NaN, which holds no limit.

use ndarray::Array2;

use crate::model::{Layout, Point, Series};

pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let add = |(sum, count), value| (sum + value, count + 1.0);
    let (sum, count) = values.into_iter().fold((0.0, 0.0), add);
    sum / count
}

pub(super) fn root_mean_square(errors: impl IntoIterator<Item = f64>) -> f64 {
    mean(errors.into_iter().map(|error| error * error)).sqrt()
}

pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    let larger = |a: f64, b: f64| if a > b || a.is_nan() { a } else { b };
    values.into_iter().reduce(larger).unwrap_or(f64::NAN)
}

pub(super) fn differences<'a>(found: &'a [f64], known: &'a [f64]) -> impl Iterator<Item = f64> {
    found.iter().zip(known).map(|(found, known)| found - known)
}

/// `Σ |found − exact| / Σ |exact|`.
pub(super) fn relative_l1(found: &Array2<f64>, exact: &Array2<f64>) -> f64 {
    (found - exact).abs().sum() / exact.abs().sum()
}

/// The root mean square of `computed` less each of the `measured` times and values.
pub(super) fn misfit(computed: &Series, measured: &[(f64, f64)]) -> f64 {
    root_mean_square(
        measured
            .iter()
            .map(|&(time, value)| computed.at(time) - value),
    )
}

/// The `p` of `error ∝ cells^−p`, by least squares on the logarithms.
pub(super) fn observed_order(errors: &[[f64; 2]]) -> f64 {
    let logs = Vec::from_iter(errors.iter().map(|pair| pair.map(f64::ln)));
    let centre = mean(logs.iter().map(|[x, _]| *x));
    -mean(logs.iter().map(|[x, y]| (x - centre) * y))
        / mean(logs.iter().map(|[x, _]| (x - centre).powi(2)))
}

/// The area that both maps of depth flood, over the area that either does.
pub(super) fn critical_success_index(maps: [&Array2<f64>; 2], flood_depth: f64) -> f64 {
    let flooded = (maps[0].iter().zip(maps[1])).map(|(&a, &b)| (a > flood_depth, b > flood_depth));
    mean(
        flooded
            .filter(|&(a, b)| a || b)
            .map(|(a, b)| f64::from(a && b)),
    )
}

/// Between pixel centres, and level beyond the outermost.
pub(super) fn bilinear(layout: &Layout, values: &Array2<f64>, point: Point) -> f64 {
    let (grid, counts) = (layout.to_grid(point), [layout.columns, layout.rows]);
    let [columns, rows] = [0, 1].map(|axis| {
        let at = (grid[axis] - 0.5).clamp(0.0, (counts[axis] - 1) as f64);
        [
            (at as usize, 1.0 - at.fract()),
            (at.ceil() as usize, at.fract()),
        ]
    });
    let along = |row| columns.map(|(column, weight)| weight * values[[row, column]]);
    (rows
        .iter()
        .map(|&(row, weight)| weight * along(row).iter().sum::<f64>()))
    .sum()
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn nothing_and_nan_are_never_small() {
        for values in [&[][..], &[f64::NAN, 1.0], &[1.0, f64::NAN]] {
            assert!(largest(values.iter().copied()).is_nan());
            assert!(root_mean_square(values.iter().copied()).is_nan());
        }
    }

    #[test]
    fn a_power_law_gives_its_order() {
        let errors = [10.0, 20.0, 80.0].map(|cells: f64| [cells, 3.0 * cells.powf(-1.7)]);
        assert!((observed_order(&errors) - 1.7).abs() < 1e-12);
    }

    #[test]
    fn dry_ground_earns_no_success() {
        let maps = [array![[1.0, 1.0, 0.0, 0.0]], array![[1.0, 0.0, 1.0, 0.0]]];
        assert_eq!(critical_success_index(maps.each_ref(), 0.01), 1.0 / 3.0);
    }

    #[test]
    fn a_plane_is_interpolated_exactly() {
        let (layout, values) = (
            Layout::local(2, 2, [2.0, 1.0]),
            array![[0.0, 4.0], [1.0, 5.0]],
        );
        assert_eq!(bilinear(&layout, &values, [1.5, 1.0]), 1.5);
        assert_eq!(bilinear(&layout, &values, [9.0, -3.0]), 4.0);
    }
}
