//! WKT from the parts in which GeoTIFF keys, CF attributes and PROJ strings describe a system.

use std::fmt::Write;

use super::wkt::Node;
use super::{Crs, projection, registry};
use crate::input::error::quote;
use crate::input::{Quantity, Unit};

/// The geographic system beneath a projection.
#[derive(Clone, Debug)]
pub(in crate::input) enum Geographic {
    Epsg(u32),
    Custom {
        /// The datum's name, by which the registry may know it.
        datum: Option<String>,
        /// The semi-major axis, m.
        radius: f64,
        /// Zero for a sphere.
        inverse_flattening: f64,
        /// Three or seven Helmert parameters, or none.
        to_wgs84: Vec<f64>,
        /// Degrees east of Greenwich.
        prime_meridian: f64,
    },
}

/// A projected system, with the names of WKT 1.
#[derive(Clone, Debug)]
pub(in crate::input) struct Recipe<'a> {
    pub name: &'a str,
    pub geographic: Geographic,
    pub method: &'a str,
    /// Angles in degrees and lengths in the map's unit.
    pub parameters: Vec<(&'a str, f64)>,
    pub metres_per_unit: f64,
}

impl Geographic {
    /// An ellipsoid with no datum.
    pub fn ellipsoid(radius: f64, inverse_flattening: f64) -> Self {
        Self::Custom {
            datum: None,
            radius,
            inverse_flattening,
            to_wgs84: Vec::new(),
            prime_meridian: 0.0,
        }
    }

    /// The usual system on a datum with this EPSG code.
    pub fn on_datum(code: u32) -> Option<Self> {
        registry::geographic_on(code).map(Self::Epsg)
    }

    /// The inverse flattening of an ellipsoid with these semi-axes.
    pub fn inverse_flattening(major: f64, minor: f64) -> f64 {
        if major == minor {
            0.0
        } else {
            major / (major - minor)
        }
    }

    pub fn crs(&self) -> Result<Crs, String> {
        Crs::from_wkt(&self.wkt()?, None)
    }

    fn wkt(&self) -> Result<String, String> {
        match self {
            Self::Epsg(code) => registry::geographic_wkt1(*code)
                .ok_or_else(|| format!("EPSG:{code} is not a known geographic system")),
            Self::Custom {
                datum,
                radius,
                inverse_flattening,
                to_wgs84,
                prime_meridian,
            } => {
                let shift: Vec<_> = to_wgs84
                    .iter()
                    .chain(&[0.0; 7])
                    .take(7)
                    .map(f64::to_string)
                    .collect();
                let shift = match to_wgs84.is_empty() {
                    true => String::new(),
                    false => format!(",TOWGS84[{}]", shift.join(",")),
                };
                let meridian = if *prime_meridian == 0.0 {
                    "Greenwich"
                } else {
                    "unnamed"
                };
                let datum = datum.as_deref().unwrap_or("unnamed").replace('"', "'");
                Ok(format!(
                    "GEOGCS[\"unnamed\",DATUM[\"{datum}\",SPHEROID[\"unnamed\",{radius},{inverse_flattening}]{shift}],\
                     PRIMEM[\"{meridian}\",{prime_meridian}],UNIT[\"degree\",0.0174532925199433]]"
                ))
            }
        }
    }
}

impl Recipe<'_> {
    pub fn utm(
        name: &str,
        geographic: Geographic,
        zone: u32,
        south: bool,
        metres_per_unit: f64,
    ) -> Result<Crs, String> {
        let parameters = vec![
            ("latitude_of_origin", 0.0),
            ("central_meridian", 6.0 * f64::from(zone) - 183.0),
            ("scale_factor", 0.9996),
            ("false_easting", 500_000.0 / metres_per_unit),
            (
                "false_northing",
                if south { 1e7 / metres_per_unit } else { 0.0 },
            ),
        ];
        Recipe {
            name,
            geographic,
            method: "Transverse_Mercator",
            parameters,
            metres_per_unit,
        }
        .crs()
    }

    pub fn crs(&self) -> Result<Crs, String> {
        Crs::from_wkt(&self.wkt("")?, None)
    }

    fn wkt(&self, extension: &str) -> Result<String, String> {
        let (name, base) = (self.name.replace('"', "'"), self.geographic.wkt()?);
        let mut wkt = format!("PROJCS[\"{name}\",{base},PROJECTION[\"{}\"]", self.method);
        for (name, value) in &self.parameters {
            let _ = write!(wkt, ",PARAMETER[\"{name}\",{value}]");
        }
        Ok(format!(
            "{wkt},{}{extension}]",
            unit_wkt(self.metres_per_unit)
        ))
    }
}

pub(super) fn unit_wkt(metres: f64) -> String {
    let name = match Unit::of_length(metres).map(|unit| unit.name) {
        Some("m") => "metre",
        Some("ft") => "foot",
        Some("us-ft") => "US survey foot",
        _ => "unnamed",
    };
    format!("UNIT[\"{name}\",{metres}]")
}

/// The value of `+key=` in a PROJ string.
pub(super) fn parameter<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    let mut parts = text.split_whitespace();
    parts.find_map(|part| part.strip_prefix('+')?.strip_prefix(key)?.strip_prefix('='))
}

/// The error is the name of the method.
pub(super) fn to_proj_string(system: &Node) -> Result<String, String> {
    let method = system
        .find(&["PROJECTION", "METHOD"])
        .map_or("none", Node::name);
    // `proj4wkt` takes this for the plain one, and so loses its azimuth.
    let text = proj4wkt::wkt_to_projstring(system.source).ok();
    text.filter(|_| method != "Local Orthographic")
        .ok_or_else(|| quote(method))
}

/// The names of `+datum`, with their geographic systems.
#[rustfmt::skip]
const DATUMS: [(&str, u32); 11] = [
    ("wgs84", 4326), ("nad83", 4269), ("nad27", 4267), ("osgb36", 4277), ("potsdam", 4314),
    ("nzgd49", 4272), ("ire65", 4299), ("ggrs87", 4121), ("carthage", 4223),
    ("hermannskogel", 4312), ("ch1903", 4149),
];

/// The string travels in the WKT as an extension, which GDAL reads.
pub(super) fn from_proj_string(text: &str) -> Result<Crs, String> {
    let proj = projection::parse(text)
        .map_err(|cause| format!("the PROJ string {} cannot be used ({cause})", quote(text)))?;
    let (major, minor) = proj.ellipse_parameters();
    let datum = parameter(text, "datum").unwrap_or_default();
    let shift = parameter(text, "towgs84").unwrap_or_default().split(',');
    let to_wgs84 = Vec::from_iter(shift.map_while(|number| number.parse().ok()));
    let geographic = match DATUMS
        .iter()
        .find(|known| known.0.eq_ignore_ascii_case(datum))
    {
        Some(&(_, code)) if to_wgs84.is_empty() => Geographic::Epsg(code),
        _ => Geographic::Custom {
            datum: None,
            radius: major,
            inverse_flattening: Geographic::inverse_flattening(major, minor),
            to_wgs84,
            prime_meridian: 0.0,
        },
    };
    if proj.is_latlong() {
        return Crs::from_wkt(&geographic.wkt()?, Some(text));
    }
    let unit = parameter(text, "units").and_then(|unit| Unit::find(unit, Quantity::Length));
    let recipe = Recipe {
        name: text,
        geographic,
        method: "custom_proj4",
        parameters: Vec::new(),
        metres_per_unit: unit.map_or(proj.to_meter(), |unit| unit.to_si),
    };
    let extension = format!(",EXTENSION[\"PROJ4\",\"{}\"]", text.replace('"', ""));
    Crs::from_wkt(&recipe.wkt(&extension)?, Some(text))
}
