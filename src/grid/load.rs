//! Reading a model's fields onto one rank's rows, a band at a time.

use std::ops::Range;

use ndarray::{Array2, Zip};
use serde::{Deserialize, Serialize};

use super::{Flow, G, Grid, Tables, Terrain};
use crate::lattice::{Plane, Workers};
use crate::model::{Closure, InitialWater, Layout, Model, ReadError};

/// Pixels read at once.
const BAND: usize = 1 << 15;

/// Heights beyond the Earth's, m, are no-data values that the file does not declare.
const GROUND: Range<f64> = -12_000.0..9_000.0;
const MANNING: Range<f64> = 0.0..10.0;
const DEPTH: Range<f64> = 0.0..12_000.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Input {
    Terrain,
    Friction,
    Initial,
    Infiltration,
}

/// A field that cannot be read, or that has an impossible value.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct BadInput {
    pub input: Input,
    pub cause: String,
    pub remedy: String,
}

impl BadInput {
    pub fn unreadable(input: Input) -> impl Fn(ReadError) -> Self {
        move |error| Self {
            input,
            cause: error.0,
            remedy: "mend or replace the file".to_owned(),
        }
    }
}

pub(super) fn bands(layout: &Layout, rows: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let height = (BAND / layout.columns).max(1);
    rows.clone()
        .step_by(height)
        .map(move |start| start..(start + height).min(rows.end))
}

/// The fields of a band of pixel rows, checked. Outside the model only the bed is NaN.
pub(super) struct Band {
    pub rows: Range<usize>,
    pub bed: Array2<f64>,
    pub manning: Array2<f64>,
    pub depth: Array2<f64>,
}

impl Band {
    pub fn read(workers: &Workers, model: &Model, rows: Range<usize>) -> Result<Self, BadInput> {
        let read = |field: &crate::model::Field, input| {
            field
                .read_rows(&model.layout, rows.clone())
                .map_err(BadInput::unreadable(input))
        };
        let (InitialWater::Depth(water) | InitialWater::Level(water)) = &model.initial.water;
        // Side by side, since the first band of a text file takes the parsing of all of it.
        let (bed, (manning, depth)) = workers.install(|| {
            rayon::join(
                || read(&model.bed, Input::Terrain),
                || {
                    rayon::join(
                        || read(&model.manning, Input::Friction),
                        || read(water, Input::Initial),
                    )
                },
            )
        });
        let (bed, mut manning, mut depth) = (bed?, manning?, depth?);
        Zip::from(&bed)
            .and(&mut manning)
            .and(&mut depth)
            .for_each(|&bed, manning, depth| {
                *depth = if bed.is_nan() {
                    0.0
                } else {
                    model.initial.water.depth(*depth, bed)
                };
                *manning = if bed.is_nan() { 0.0 } else { *manning };
            });
        let checks = [
            (
                &bed,
                GROUND,
                Input::Terrain,
                "the terrain's height",
                "if it marks no data, declare it as the raster's no-data value",
            ),
            (
                &manning,
                MANNING,
                Input::Friction,
                "Manning's n",
                "give every cell of the terrain an n from 0 to 10 (n is 1 / Strickler's k)",
            ),
            (
                &depth,
                DEPTH,
                Input::Initial,
                "the initial depth",
                "give a depth of 0 or more, or no-data where it is dry",
            ),
        ];
        for (values, allowed, input, name, remedy) in checks {
            let is_bad = |(at, value): &((usize, usize), &f64)| {
                !allowed.contains(*value) && !bed[*at].is_nan()
            };
            if let Some(((row, column), value)) = values.indexed_iter().find(is_bad) {
                let [x, y] = model.layout.centre(column, rows.start + row);
                let value = if value.is_nan() {
                    "missing".to_owned()
                } else {
                    format!("{:?}", *value as f32)
                };
                let cause = format!("{name} is {value} at ({x:.2}, {y:.2})");
                return Err(BadInput {
                    input,
                    cause,
                    remedy: remedy.to_owned(),
                });
            }
        }
        Ok(Self {
            rows,
            bed,
            manning,
            depth,
        })
    }
}

/// The terrain, and the flow at time zero with its faces still closed.
pub(crate) fn load(
    grid: &Grid,
    model: &Model,
    threads: usize,
) -> Result<(Terrain, Flow), BadInput> {
    let (mut terrain, mut flow) = (Terrain::outside(grid), Flow::dry(grid));
    if model.pixels_per_cell == [1, 1] {
        load_flat_cells(
            grid,
            model,
            &Workers::new(threads),
            &mut terrain,
            &mut flow.depth,
        )?;
    } else {
        terrain.tables = Some(Tables::build(
            grid,
            model,
            threads,
            &mut terrain,
            &mut flow.depth,
        )?);
    }
    if model.numerics.has(Closure::Stairs) || model.numerics.has(Closure::Corners) {
        terrain.find_corners(grid);
    }
    for (field, velocity) in model.initial.velocity.iter().zip(&mut flow.centre_velocity) {
        if !matches!(field, crate::model::Field::Uniform(0.0)) {
            let read = |rows| field.read_rows(&model.layout, rows);
            let set = |cell: usize, mean: f64| {
                velocity[cell] = if flow.depth[cell] > 0.0 && mean.is_finite() {
                    mean as f32
                } else {
                    0.0
                };
            };
            cell_means(grid, model, read, set).map_err(BadInput::unreadable(Input::Initial))?;
        }
    }
    Ok((terrain, flow))
}

/// The model's rows of cells that a rank owns or that its stencils reach.
pub(super) fn rows_in_reach(grid: &Grid) -> Range<usize> {
    let owned = grid.shape.owned_rows();
    let end = if owned.is_empty() {
        0
    } else {
        (owned.end + 4).min(grid.layout.rows)
    };
    owned.start.saturating_sub(4).min(end)..end
}

fn load_flat_cells(
    grid: &Grid,
    model: &Model,
    workers: &Workers,
    terrain: &mut Terrain,
    depth: &mut Plane<f64>,
) -> Result<(), BadInput> {
    for rows in bands(&model.layout, rows_in_reach(grid)) {
        let band = Band::read(workers, model, rows)?;
        for (at, &bed) in band.bed.indexed_iter().filter(|(_, bed)| !bed.is_nan()) {
            let cell = grid.shape.index(at.1, band.rows.start + at.0);
            terrain.datum[cell] = bed;
            terrain.roughness[cell] = G * band.manning[at].powi(2) as f32;
            if band.depth[at] > 0.0 {
                depth[cell] = band.depth[at];
            }
        }
    }
    terrain.find_bed_rises(grid);
    Ok(())
}

/// Calls `set` with the index of each cell in reach and the mean of its pixels that have data.
pub(crate) fn cell_means(
    grid: &Grid,
    model: &Model,
    read: impl Fn(Range<usize>) -> Result<Array2<f64>, ReadError>,
    mut set: impl FnMut(usize, f64),
) -> Result<(), ReadError> {
    let [width, height] = model.pixels_per_cell;
    let cell_rows = Layout {
        columns: model.layout.columns * height,
        ..grid.layout
    };
    for rows in bands(&cell_rows, rows_in_reach(grid)) {
        let pixels = read(rows.start * height..(rows.end * height).min(model.layout.rows))?;
        for (row, strip) in rows.zip(pixels.axis_chunks_iter(ndarray::Axis(0), height)) {
            for (column, cell) in strip.axis_chunks_iter(ndarray::Axis(1), width).enumerate() {
                let known = cell.iter().filter(|value| !value.is_nan());
                let (sum, count) =
                    known.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
                set(grid.shape.index(column, row), sum / count);
            }
        }
    }
    Ok(())
}
