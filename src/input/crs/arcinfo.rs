//! The keyword form of a `.prj` file, which ArcInfo wrote and ArcGIS still writes beside grids.

use super::{Crs, Geographic, Recipe, Vertical};
use crate::input::error::quote;
use crate::input::units::US_SURVEY_FOOT;
use crate::input::{Quantity, Unit};

const CONIC: [&str; 4] = [
    "standard_parallel_1",
    "standard_parallel_2",
    "central_meridian",
    "latitude_of_origin",
];
const ALBERS: [&str; 4] = [
    "standard_parallel_1",
    "standard_parallel_2",
    "longitude_of_center",
    "latitude_of_center",
];
const TRANSVERSE: [&str; 3] = ["scale_factor", "central_meridian", "latitude_of_origin"];

/// `text` is in lower case.
pub(super) fn parse(text: &str) -> Result<Crs, String> {
    let unit = match value(text, "zunits") {
        None | Some("no") => return horizontal(text),
        Some("feet") => Unit::of_length(US_SURVEY_FOOT),
        // A number is the count of units in a metre.
        Some(name) => Unit::find(name, Quantity::Length)
            .or_else(|| Unit::of_length(1.0 / name.parse::<f64>().ok()?)),
    };
    let unit = unit.ok_or("the Zunits of this ArcInfo projection file are not known")?;
    Ok(horizontal(text)?.with_vertical(Vertical {
        unit: Some(unit),
        downward: false,
    }))
}

fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| (words.next()? == key).then(|| words.next())?)
}

fn horizontal(text: &str) -> Result<Crs, String> {
    let (keys, numbers) = text.split_once("parameters").unwrap_or((text, ""));
    let key = |key: &str| value(keys, key);
    let unsupported = |what: &str| {
        format!(
            "the {what} {} of this ArcInfo projection file is not supported",
            quote(key(what).unwrap_or_default())
        )
    };
    let geographic = match (key("datum"), key("spheroid")) {
        (Some("wgs84" | "wge"), _) | (None, Some("wgs84")) => Geographic::Epsg(4326),
        (Some("nad83" | "nar_c" | "nar_d"), _) => Geographic::Epsg(4269),
        (Some("nad27" | "nas_c"), _) => Geographic::Epsg(4267),
        (Some("gda94" | "d_gda_1994"), _) => Geographic::Epsg(4283),
        (Some("etrs89" | "d_etrs_1989"), _) => Geographic::Epsg(4258),
        (_, Some("grs80" | "grs1980")) => Geographic::ellipsoid(6_378_137.0, 298.257_222_101),
        _ => return Err(unsupported("datum")),
    };
    if key("projection") == Some("geographic") {
        return geographic.crs();
    }
    let metres_per_unit = match key("units") {
        Some("meters") | None => 1.0,
        Some("feet") => US_SURVEY_FOOT,
        Some(per_metre) => 1.0 / per_metre.parse::<f64>().map_err(|_| unsupported("units"))?,
    };
    let shift = |name| {
        key(name)
            .and_then(|shift| shift.parse().ok())
            .unwrap_or(0.0)
    };
    let (method, names): (_, &[_]) = match key("projection") {
        Some("utm") => {
            let zone: i32 = key("zone")
                .and_then(|zone| zone.parse().ok())
                .ok_or_else(|| unsupported("zone"))?;
            let south = zone < 0 || shift("yshift") == 1e7;
            let zone = zone.unsigned_abs();
            let name = format!("UTM zone {zone}{}", if south { 'S' } else { 'N' });
            return Recipe::utm(&name, geographic, zone, south, metres_per_unit);
        }
        Some("albers") => ("Albers_Conic_Equal_Area", &ALBERS),
        Some("lambert") => ("Lambert_Conformal_Conic_2SP", &CONIC),
        Some("transverse") => ("Transverse_Mercator", &TRANSVERSE),
        _ => return Err(unsupported("projection")),
    };
    let values: Vec<_> = numbers.lines().filter_map(sexagesimal).collect();
    let Some(&[east, north]) = values.get(names.len()..) else {
        return Err("this ArcInfo projection file has the wrong number of parameters".into());
    };
    let mut parameters: Vec<_> = names.iter().copied().zip(values).collect();
    parameters.push(("false_easting", east / metres_per_unit + shift("xshift")));
    parameters.push(("false_northing", north / metres_per_unit + shift("yshift")));
    Recipe {
        name: method,
        geographic,
        method,
        parameters,
        metres_per_unit,
    }
    .crs()
}

/// A number, or degrees, minutes and seconds, before a comment.
fn sexagesimal(line: &str) -> Option<f64> {
    let line = line.split("/*").next()?.trim();
    let parts = line.split_whitespace().zip([1.0, 60.0, 3600.0]);
    let parts = parts.map(|(part, per_degree)| Some(part.parse::<f64>().ok()?.abs() / per_degree));
    let size: f64 = parts.reduce(|a, b| Some(a? + b?))??;
    Some(if line.starts_with('-') { -size } else { size })
}
