//! The coordinate system of a NetCDF grid (CF appendix F).

use netcdf::{AttributeValue, File, Variable};

use super::variable::{numbers, text};
use crate::input::crs::{Geographic, Recipe};
use crate::input::error::quote;
use crate::input::{Crs, Quantity, Unit};

/// Attributes that hold a whole system as text, the most trusted first.
const WRITTEN: [&str; 9] = [
    "crs_wkt",
    "spatial_ref",
    "esri_pe_string",
    "epsg_code",
    "proj4",
    "proj4_params",
    "proj4text",
    "proj4string",
    "crs",
];

/// The error is the cause.
pub(super) fn crs(file: &File, grid: &Variable) -> Result<Option<Crs>, String> {
    // The long form is "mapping: x y".
    let named =
        text(grid, "grid_mapping").and_then(|names| file.variable(names.split(':').next()?.trim()));
    let mapping = named.or_else(|| {
        ["crs", "spatial_ref"]
            .iter()
            .find_map(|name| file.variable(name))
    });
    let on_variables = mapping
        .iter()
        .chain([grid])
        .flat_map(|variable| WRITTEN.map(|key| text(variable, key)));
    let on_file = WRITTEN.map(|key| match file.attribute(key)?.value().ok()? {
        AttributeValue::Str(text) => Some(text),
        _ => None,
    });
    let written = on_variables
        .chain(on_file)
        .flatten()
        .filter(|text| !text.is_empty());
    let mut parsed: Vec<_> = written.map(|text| Crs::parse(&text)).collect();
    parsed.sort_by_key(Result::is_err);
    let method = mapping
        .as_ref()
        .and_then(|mapping| text(mapping, "grid_mapping_name"));
    match (parsed.into_iter().next(), mapping.zip(method)) {
        (Some(Ok(crs)), _) => Ok(Some(crs)),
        (_, Some((mapping, method))) => from_parameters(file, grid, &mapping, &method).map(Some),
        (failed, None) => failed.transpose(),
    }
}

fn from_parameters(
    file: &File,
    grid: &Variable,
    mapping: &Variable,
    name: &str,
) -> Result<Crs, String> {
    let number = |key: &str| numbers(mapping, key).first().copied();
    let required = |keys: &[&str]| {
        keys.iter()
            .find_map(|key| number(key))
            .ok_or_else(|| format!("its grid mapping has no {}", keys[0]))
    };
    let geographic = match (number("earth_radius"), number("semi_major_axis")) {
        (Some(radius), _) => Geographic::ellipsoid(radius, 0.0),
        (None, Some(radius)) => {
            let by_axes = number("semi_minor_axis")
                .map(|minor| Geographic::inverse_flattening(radius, minor));
            Geographic::Custom {
                datum: ["horizontal_datum_name", "geographic_crs_name"]
                    .iter()
                    .find_map(|key| text(mapping, key)),
                radius,
                inverse_flattening: number("inverse_flattening").or(by_axes).unwrap_or(0.0),
                to_wgs84: numbers(mapping, "towgs84"),
                prime_meridian: number("longitude_of_prime_meridian").unwrap_or(0.0),
            }
        }
        (None, None) => Geographic::Epsg(4326),
    };
    let latitude = || required(&["latitude_of_projection_origin"]);
    let longitude = || {
        required(&[
            "longitude_of_central_meridian",
            "longitude_of_projection_origin",
            "straight_vertical_longitude_from_pole",
        ])
    };
    let scale = required(&[
        "scale_factor_at_central_meridian",
        "scale_factor_at_projection_origin",
    ])
    .unwrap_or(1.0);
    let parallels = numbers(mapping, "standard_parallel");
    let cone = || {
        Ok::<_, String>([
            ("standard_parallel_1", required(&["standard_parallel"])?),
            ("standard_parallel_2", parallels[parallels.len() - 1]),
        ])
    };
    let origin = || {
        Ok::<_, String>([
            ("latitude_of_origin", latitude()?),
            ("central_meridian", longitude()?),
        ])
    };
    let centre = || {
        Ok::<_, String>([
            ("latitude_of_center", latitude()?),
            ("longitude_of_center", longitude()?),
        ])
    };
    let scaled = || Ok::<_, String>([&origin()?[..], &[("scale_factor", scale)]].concat());
    let (method, mut parameters) = match (name, parallels.first()) {
        ("latitude_longitude", _) => return geographic.crs(),
        ("transverse_mercator", _) => ("Transverse_Mercator", scaled()?),
        ("lambert_conformal_conic", _) => {
            ("Lambert_Conformal_Conic_2SP", [cone()?, origin()?].concat())
        }
        ("albers_conical_equal_area", _) => {
            ("Albers_Conic_Equal_Area", [cone()?, centre()?].concat())
        }
        ("lambert_azimuthal_equal_area", _) => ("Lambert_Azimuthal_Equal_Area", centre()?.to_vec()),
        ("azimuthal_equidistant", _) => ("Azimuthal_Equidistant", centre()?.to_vec()),
        ("stereographic", _) => ("Stereographic", scaled()?),
        ("polar_stereographic", None) => ("Polar_Stereographic", scaled()?),
        ("polar_stereographic", Some(&parallel)) => (
            "Polar_Stereographic",
            vec![
                ("latitude_of_origin", parallel),
                ("central_meridian", longitude()?),
            ],
        ),
        ("mercator", None) => (
            "Mercator_1SP",
            vec![("central_meridian", longitude()?), ("scale_factor", scale)],
        ),
        ("mercator", Some(&parallel)) => (
            "Mercator_2SP",
            vec![
                ("standard_parallel_1", parallel),
                ("central_meridian", longitude()?),
            ],
        ),
        _ => {
            return Err(format!(
                "its grid mapping, {}, is not supported",
                quote(name)
            ));
        }
    };
    // False origins are in the unit of the coordinates.
    let axis = grid
        .dimensions()
        .last()
        .and_then(|dimension| file.variable(&dimension.name()));
    let unit = axis.and_then(|axis| Unit::find(&text(&axis, "units")?, Quantity::Length));
    let unit = unit.map_or(1.0, |unit| unit.to_si);
    let metres_per_unit = unit.min(1.0);
    for key in ["false_easting", "false_northing"] {
        parameters.push((key, number(key).unwrap_or(0.0) * unit / metres_per_unit));
    }
    Recipe {
        name,
        geographic,
        method,
        parameters,
        metres_per_unit,
    }
    .crs()
}
