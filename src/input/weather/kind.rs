//! The names, units and ranges of the quantities in a weather file.

use std::ops::Range;
use std::path::Path;

use super::WeatherOptions;
use crate::input::error::{InputError, Result, list, quote};
use crate::input::raster::Dataset;
use crate::input::{Quantity, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Weather {
    WindX,
    WindY,
    Pressure,
}

impl Weather {
    /// As ERA5, GFS and the CF conventions name it.
    fn usual_names(self) -> &'static [&'static str] {
        match self {
            Self::WindX => &[
                "u10",
                "10u",
                "U10",
                "uas",
                "eastward_wind",
                "x_wind",
                "wind_u",
                "u",
            ],
            Self::WindY => &[
                "v10",
                "10v",
                "V10",
                "vas",
                "northward_wind",
                "y_wind",
                "wind_v",
                "v",
            ],
            Self::Pressure => &["msl", "prmsl", "psl", "slp", "air_pressure", "pressure"],
        }
    }

    /// Beyond any storm, in SI.
    pub(super) fn possible(self) -> Range<f64> {
        match self {
            Self::Pressure => 50e3..115e3,
            _ => -150.0..150.0,
        }
    }

    pub(super) fn scale(self, unit: &str) -> Result<f64, String> {
        match (self, unit.to_lowercase().as_str()) {
            (Self::Pressure, "pa") => Ok(1.0),
            (Self::Pressure, "hpa" | "mb" | "mbar" | "millibar" | "millibars") => Ok(100.0),
            (Self::Pressure, "kpa") => Ok(1000.0),
            (Self::Pressure, _) => Err(format!(
                "{} is not a unit of pressure (Pa, hPa, kPa)",
                quote(unit)
            )),
            _ => Unit::parse(unit, Quantity::Velocity).map(|unit| unit.to_si),
        }
    }

    pub(super) fn dataset(self, path: &Path, options: &WeatherOptions) -> Result<Dataset> {
        let open = |name| Dataset::open(path, name, options.crs.as_ref(), true);
        if let Some(name) = &options.variable {
            return open(Some(name));
        }
        let mut usual = self.usual_names().iter();
        if let Some(dataset) = usual.find_map(|name| open(Some(name)).ok()) {
            return Ok(dataset);
        }
        let only = open(None)?;
        if self == Self::Pressure {
            return Ok(only);
        }
        let cause = format!("it has none of {}", list(self.usual_names()));
        Err(InputError::new(
            path,
            cause,
            "name the two components with `variables`",
        ))
    }
}
