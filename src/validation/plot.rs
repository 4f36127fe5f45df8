//! The plots that several cases share. What was computed always has the first colour.

use ndarray::Array2;

use super::Result;
use crate::model::{Field, Layout, Series};
use crate::output::map::{Map, Overview, Palette, Ramp, Reduce};
use crate::output::page::{Chart, Figure};

/// A chart is not wide enough to show more.
const MOST_POINTS: usize = 600;
const MAP_SIDE: usize = 500;

pub(super) fn thinned(points: &[(f64, f64)]) -> Vec<[f64; 2]> {
    let stride = points.len().div_ceil(MOST_POINTS).max(1);
    let kept = points.iter().step_by(stride).chain(points.last());
    kept.map(|&point| point.into()).collect()
}

/// The middle row of a grid against x.
pub(super) fn middle_row(layout: &Layout, values: &Array2<f64>) -> Vec<[f64; 2]> {
    let row = values.row(layout.rows / 2).into_iter().enumerate();
    row.map(|(column, &value)| [layout.centre(column, 0)[0], value])
        .collect()
}

pub(super) fn profile(
    layout: &Layout,
    quantity: &str,
    [computed, exact]: [&Array2<f64>; 2],
) -> Chart {
    Chart::new("x (m)", quantity)
        .dots("computed", middle_row(layout, computed))
        .line("exact", middle_row(layout, exact))
}

pub(super) fn history(quantity: &str, name: &str, computed: &Series) -> Chart {
    let end = computed.points().last().map_or(0.0, |point| point.0);
    Chart::in_time(end, quantity).line(name, thinned(computed.points()))
}

/// A gauge's record, with the measurements as dots unless they are dense.
pub(super) fn record(
    name: &str,
    quantity: &str,
    computed: &Series,
    measured: &[(f64, f64)],
) -> Figure {
    let chart = history(quantity, "computed", computed);
    let draw = if measured.len() > 200 {
        Chart::line
    } else {
        Chart::dots
    };
    draw(chart, "measured", thinned(measured)).figure(&format!("Gauge {name}"))
}

pub(super) fn depth_map(
    title: &str,
    layout: &Layout,
    bed: &Array2<f64>,
    depth: &Array2<f64>,
) -> Result<Figure> {
    let overview = |values: &Array2<f64>| {
        Overview::of_field(&Field::from(values.clone()), layout, MAP_SIDE, Reduce::Mean)
    };
    let wet = overview(&depth.mapv(|depth| if depth > 0.0 { depth } else { f64::NAN }))?;
    let ramp = Ramp::fitting("Depth (m)", Palette::WATER, 0.01, &wet);
    let map = Map {
        terrain: &overview(bed)?,
        layer: Some((&wet, &ramp)),
        marks: &[],
    };
    Ok(map.figure(title))
}
