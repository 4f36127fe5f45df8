//! A NetCDF grid's place, from its coordinate variables.

use std::path::Path;

use netcdf::types::{FloatType, NcVariableType};
use netcdf::{File, Variable};

use super::variable::{text, values};
use crate::input::error::{InputError, Result, quote};
use crate::input::raster::grid::Placement;
use crate::input::{Crs, CrsKind, Quantity, Unit};

/// The variable named like the dimension, else the only one that runs along it.
fn coordinate<'f>(file: &'f File, dimension: &str) -> Option<Variable<'f>> {
    let along =
        |variable: &Variable| matches!(variable.dimensions(), [only] if only.name() == dimension);
    file.variable(dimension).filter(along).or_else(|| {
        let mut candidates = file.variables().filter(along);
        candidates.next().filter(|_| candidates.next().is_none())
    })
}

/// The names by which a coordinate says what it is, in lower case.
fn labels(variable: &Variable) -> Vec<String> {
    let attributes = ["axis", "standard_name", "units"].map(|key| text(variable, key));
    attributes
        .into_iter()
        .flatten()
        .chain([variable.name()])
        .map(|label| label.to_lowercase())
        .collect()
}

fn is_longitude(variable: &Variable) -> bool {
    let names = [
        "lon",
        "longitude",
        "degrees_east",
        "degree_east",
        "degrees_e",
        "degree_e",
    ];
    labels(variable)
        .iter()
        .any(|label| names.contains(&label.as_str()))
}

/// Which axis the dimension says that it is: 0 for x, 1 for y.
fn axis(file: &File, dimension: &str) -> Option<usize> {
    const NAMES: [&str; 2] = [
        "x east easting eastings xc projection_x_coordinate grid_longitude",
        "y north northing northings yc projection_y_coordinate grid_latitude lat latitude \
         degrees_north degree_north degrees_n degree_n",
    ];
    let variable = coordinate(file, dimension)?;
    let named = |label: &String| {
        (NAMES.iter()).position(|names| names.split_whitespace().any(|name| name == label))
    };
    let by_label = labels(&variable).iter().find_map(named);
    by_label.or(is_longitude(&variable).then_some(0))
}

/// Whether the two last dimensions are x and then y. One that says which it is settles both.
pub(super) fn is_transposed(file: &File, dimensions: [&str; 2]) -> bool {
    matches!(
        dimensions.map(|dimension| axis(file, dimension)),
        [Some(0), None | Some(1)] | [None, Some(1)]
    )
}

/// Whether x only counts the columns, and longitudes for each pixel give the place.
fn is_curved(file: &File, x: &Variable, dimensions: [&str; 2]) -> bool {
    let spans_plane = |variable: &Variable| {
        let own = Vec::from_iter(variable.dimensions().iter().map(|it| it.name()));
        dimensions
            .iter()
            .all(|name| own.iter().any(|own| own == name))
    };
    !is_longitude(x)
        && file
            .variables()
            .any(|it| is_longitude(&it) && spans_plane(&it))
}

/// The placement along the x and y `dimensions` in the unit of the coordinate system, and that
/// system: the grid mapping's, the user's, or the one that the coordinates' unit implies.
pub(super) fn place(
    path: &Path,
    file: &File,
    dimensions: [&str; 2],
    own: Option<Crs>,
    stated: Option<&Crs>,
) -> Result<(Placement, Option<Crs>)> {
    let [x, y] = dimensions.map(|dimension| {
        coordinate(file, dimension).ok_or_else(|| {
            let cause = format!(
                "its dimension {} has no coordinates, so the grid's place is unknown",
                quote(dimension)
            );
            InputError::new(
                path,
                cause,
                "add a coordinate variable of that name; warp a curved grid to a regular one",
            )
        })
    });
    let (x, y) = (x?, y?);
    let unit = [&x, &y]
        .iter()
        .find_map(|axis| Unit::find(&text(axis, "units")?, Quantity::Length));
    let mut crs = Crs::reconcile(path, own, stated)?;
    let is_in_degrees = is_longitude(&x)
        || text(&y, "units").is_some_and(|unit| unit.to_lowercase().starts_with("degrees_n"));
    let curved = is_curved(file, &x, dimensions) && !is_in_degrees;
    let is_projected = crs
        .as_ref()
        .is_some_and(|crs| crs.kind() != CrsKind::Geographic);
    let counts = |axis: &Variable| {
        let steps = Steps::of(path, axis);
        steps.is_ok_and(|steps| steps.step == Some(1.0) && (0.0..=1.0).contains(&steps.first))
    };
    if curved && unit.is_none() && (!is_projected || counts(&x) && counts(&y)) {
        return Err(InputError::new(
            path,
            "its place is given by a latitude and a longitude for each pixel, as for a curved grid",
            "warp it to a regular grid, for example with `gdalwarp -geoloc`",
        ));
    }
    if is_in_degrees && unit.is_none() {
        crs = crs
            .filter(|crs| crs.kind() == CrsKind::Geographic)
            .or_else(|| Some(Crs::wgs84()));
    } else if let Some(feet) = unit.filter(|unit| crs.is_none() && unit.name.ends_with("ft")) {
        crs = Crs::local(feet).ok();
    }
    let map_unit = crs.as_ref().map_or(1.0, Crs::metres_per_unit);
    let scale = unit.map_or(1.0, |unit| unit.to_si / map_unit);
    // Files say "ft" for either foot.
    let scale = if (scale - 1.0).abs() < 1e-5 {
        1.0
    } else {
        scale
    };
    let (x, y) = (Steps::of(path, &x)?, Steps::of(path, &y)?);
    let lone = || {
        InputError::new(
            path,
            "a grid of one pixel does not show its size",
            "give at least two columns or rows",
        )
    };
    let step = [
        x.step.or(y.step.map(f64::abs)).ok_or_else(lone)?,
        y.step.or(x.step.map(f64::abs)).ok_or_else(lone)?,
    ];
    let placement = Placement {
        size: [x.count, y.count],
        corner: [x.first - step[0] / 2.0, y.first - step[1] / 2.0].map(|at| at * scale),
        step: step.map(|step| step * scale),
    };
    Ok((placement, crs))
}

/// Evenly spaced centres.
struct Steps {
    count: usize,
    first: f64,
    step: Option<f64>,
}

impl Steps {
    fn of(path: &Path, variable: &Variable) -> Result<Self> {
        let centres = values(path, variable, variable.len())?;
        let (count, first) = (centres.len(), centres[0]);
        let step = (count > 1).then(|| (centres[count - 1] - first) / (count - 1) as f64);
        let single = variable.vartype() == NcVariableType::Float(FloatType::F32);
        let rounding = if single { f64::from(f32::EPSILON) } else { 0.0 };
        let uneven = centres.iter().enumerate().position(|(index, centre)| {
            let step = step.unwrap_or(0.0);
            (centre - first - index as f64 * step).abs()
                > 0.02 * step.abs() + rounding * centre.abs().max(first.abs())
        });
        match uneven {
            Some(index) => Err(InputError::new(
                path,
                format!(
                    "its coordinate {} is not evenly spaced at {}",
                    quote(&variable.name()),
                    centres[index]
                ),
                "resample it to a regular grid",
            )),
            None => Ok(Self { count, first, step }),
        }
    }
}
