//! Between map coordinates and degrees east of Greenwich and north, on one datum.

use std::sync::{Arc, LazyLock};

use proj_core::{CrsDef, GeographicCrsDef};
use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use crate::model::Point;

/// With no datum, so that `proj4rs` shifts none.
static DEGREES: LazyLock<Proj> = LazyLock::new(|| {
    Proj::from_proj_string("+proj=longlat +ellps=GRS80").expect("this is a sound PROJ string")
});

#[derive(Clone, Debug)]
pub(super) enum Projection {
    /// From a PROJ string.
    Written(Arc<Proj>),
    /// From the EPSG registry: onto the map, and back.
    Listed(Arc<[proj_core::Transform; 2]>),
}

/// The error is the cause.
pub(super) fn parse(text: &str) -> Result<Proj, String> {
    // No grid is ever opened.
    let is_usable = |part: &&str| {
        let unused = ["+nadgrids", "+geoidgrids", "+type", "+vunits"];
        !unused.iter().any(|key| part.starts_with(key))
    };
    let parts = text.split_whitespace().filter(is_usable);
    let parts = parts.map(|part| match part.to_lowercase().as_str() {
        "+datum=nad27" => "+ellps=clrk66",
        "+datum=potsdam" => "+ellps=bessel",
        _ => part,
    });
    Proj::from_proj_string(&Vec::from_iter(parts).join(" ")).map_err(|error| error.to_string())
}

impl Projection {
    pub fn written(text: &str) -> Result<Self, String> {
        Ok(Self::Written(parse(text)?.into()))
    }

    pub fn listed(code: u32) -> Option<Self> {
        let map = proj_core::lookup_epsg(code).filter(CrsDef::is_projected)?;
        let base = map.base_geographic_crs_epsg()?;
        let degrees = CrsDef::Geographic(GeographicCrsDef::new(base, map.datum().clone(), ""));
        let onto = proj_core::Transform::from_crs_defs(&degrees, &map).ok()?;
        let back = onto.inverse().ok()?;
        Some(Self::Listed([onto, back].into()))
    }

    /// `None` outside the area where the projection holds.
    pub fn unproject(&self, point: Point) -> Option<Point> {
        let degrees = match self {
            _ if !point.iter().all(|at| at.abs() < 1e9) => return None,
            Self::Written(proj) => convert(proj, &DEGREES, point)?,
            Self::Listed(ways) => ways[1].convert((point[0], point[1])).ok()?.into(),
        };
        (degrees[0].is_finite() && degrees[1].abs() <= 90.0).then_some(degrees)
    }

    pub fn project(&self, [lon, lat]: Point) -> Option<Point> {
        let lon = lon - 360.0 * (lon / 360.0).round();
        let point = match self {
            Self::Written(proj) => convert(&DEGREES, proj, [lon, lat])?,
            Self::Listed(ways) => ways[0].convert((lon, lat)).ok()?.into(),
        };
        point.iter().all(|at| at.is_finite()).then_some(point)
    }

    /// Whether both put these longitudes and latitudes within `tolerance` of each other.
    /// Parameters are rounded and spelt in too many ways to compare them.
    pub fn agrees_with(&self, other: &Self, probes: &[Point], tolerance: f64) -> bool {
        let agrees = |&probe: &Point| {
            let both = self.project(probe).zip(other.project(probe));
            both.is_some_and(|(a, b)| (a[0] - b[0]).hypot(a[1] - b[1]) < tolerance)
        };
        !probes.is_empty() && probes.iter().all(agrees)
    }
}

fn convert(from: &Proj, to: &Proj, point: Point) -> Option<Point> {
    let [x, y] = match from.is_latlong() {
        true => point.map(f64::to_radians),
        false => point,
    };
    let moved: Point = transform_xy(from, to, x, y).ok()?.into();
    Some(match to.is_latlong() {
        true => moved.map(f64::to_degrees),
        false => moved,
    })
}
