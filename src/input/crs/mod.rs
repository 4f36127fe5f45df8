//! Coordinate reference systems, and moving points between them.

mod arcinfo;
mod code;
mod datum;
mod projection;
mod recipe;
mod registry;
mod shift;
#[cfg(test)]
mod tests;
mod transform;
mod vertical;
mod wkt;

use std::fmt::{self, Display};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use datum::Datum;
use projection::Projection;
pub(super) use recipe::{Geographic, Recipe};
pub(crate) use transform::Transform;
pub(super) use vertical::Vertical;
use wkt::Node;

use super::error::{InputError, Result, quote};
use super::{Quantity, Unit, limits, text};
use crate::model::Point;

/// Along the equator of WGS 84.
const METRES_PER_DEGREE: f64 = 111_319.490_793_273_57;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CrsKind {
    /// Map units are lengths on the ground.
    Projected,
    /// Longitude and latitude in degrees.
    Geographic,
    /// Mercator, Web Mercator or plate carrée: map metres are not ground metres.
    Distorted,
}

/// A coordinate system. x is always east or longitude, and y north or latitude.
#[derive(Clone, Debug)]
pub(crate) struct Crs(Arc<Definition>);

#[derive(Clone, Debug)]
struct Definition {
    /// The horizontal part only.
    wkt: String,
    name: String,
    kind: CrsKind,
    /// A site's own grid, with no place on the earth.
    local: bool,
    unit_name: String,
    metres_per_unit: f64,
    vertical: Option<Vertical>,
    /// A system that cannot be computed with still labels results; the error says why not.
    projection: Result<Projection, String>,
    /// The false easting and northing.
    origin: Point,
    datum: Datum,
    epsg: OnceLock<Option<u32>>,
}

impl Crs {
    /// `EPSG:32611`, `EPSG:27700+5701`, an OGC URN, WKT, a PROJ string, or `local` with an optional unit (`local ft`)
    /// for coordinates with no place on the earth. The error is the cause.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let lower = text.to_lowercase();
        if text.len() as u64 > limits::CRS_BYTES {
            Err("the coordinate system's text is too long to be one".into())
        } else if lower.starts_with("projection") && !text.contains('[') {
            arcinfo::parse(&lower)
        } else if text.contains('[') {
            Self::from_wkt(text, None)
        } else if text.contains("+proj=") {
            recipe::from_proj_string(text)
        } else if let Some(unit) = lower.strip_prefix("local") {
            let unit = Some(unit.trim()).filter(|unit| !unit.is_empty());
            Self::local(Unit::parse(unit.unwrap_or("m"), Quantity::Length)?)
        } else {
            code::parse(&lower).ok_or_else(|| {
                format!(
                    "{} is not a known EPSG code (as in \"EPSG:32611\"), WKT or a PROJ string",
                    quote(text)
                )
            })
        }
    }

    pub(super) fn with_vertical(mut self, vertical: Vertical) -> Self {
        Arc::make_mut(&mut self.0).vertical = Some(vertical);
        self
    }

    /// Longitude and latitude.
    pub(super) fn wgs84() -> Self {
        Self::from_epsg(4326).expect("the EPSG table holds WGS 84")
    }

    /// The WGS 84 UTM zone of a longitude and latitude.
    pub fn utm_at([lon, lat]: Point) -> Option<Self> {
        let zone = ((lon + 180.0).rem_euclid(360.0) / 6.0) as u32 % 60 + 1;
        Self::from_epsg(if lat < 0.0 { 32700 } else { 32600 } + zone)
    }

    pub(super) fn local(unit: Unit) -> Result<Self, String> {
        let unit = recipe::unit_wkt(unit.to_si);
        Self::from_wkt(&format!("LOCAL_CS[\"local coordinates\",{unit}]"), None)
    }

    /// The system in the `.prj` file beside `path`, if there is one.
    pub(super) fn beside(path: &Path) -> Result<Option<Self>> {
        let Some(prj) = limits::sibling(path, "prj") else {
            return Ok(None);
        };
        let text = text::decode(&prj, &limits::read(&prj, limits::CRS_BYTES)?)?.value;
        // ArcGIS writes this identifier for "unknown coordinate system".
        if text.trim().is_empty() || text.contains("B286C06B-0879-11D2-AACA-00C04FA33C20") {
            return Ok(None);
        }
        let remedy = "export it again from a GIS, or remove it and state the system with `crs`";
        Self::parse(&text)
            .map(Some)
            .map_err(|cause| InputError::new(&prj, cause, remedy))
    }

    /// The file's own system or the user's. They must not contradict each other.
    pub(super) fn reconcile(
        path: &Path,
        own: Option<Self>,
        given: Option<&Self>,
    ) -> Result<Option<Self>> {
        match (own, given) {
            (Some(own), Some(given)) if !own.is_local() && !own.same_as(given) => {
                Err(InputError::new(
                    path,
                    format!("it states {own}, but `crs` says {given}"),
                    "remove `crs`, or correct the file's coordinate system",
                ))
            }
            // The user may know the datum of a file that gives only its ellipsoid.
            (Some(own), Some(given)) if !own.is_local() => {
                let vertical = own.vertical().or(given.vertical());
                let mut fuller = own.0.datum.code.map_or_else(|| given.clone(), |_| own);
                Arc::make_mut(&mut fuller.0).vertical = vertical;
                Ok(Some(fuller))
            }
            (own, given) => Ok(given.cloned().or(own)),
        }
    }

    fn from_wkt(text: &str, proj_string: Option<&str>) -> Result<Self, String> {
        let damaged = || {
            format!(
                "{} is not the well-known text of a coordinate system",
                quote(text)
            )
        };
        let root = Node::parse(text).ok_or_else(damaged)?;
        let system = root.horizontal().ok_or_else(damaged)?;
        let (unit_name, size) = system.unit().ok_or_else(damaged)?;
        let proj_string = match proj_string.or(system.epsg().and_then(registry::proj_string)) {
            // The table leaves out the axes of the Czech and Slovak grid.
            Some(known) if system.source.contains("SOUTH],AXIS[\"Y\",WEST") => {
                Ok(format!("{known} +axis=swu"))
            }
            Some(known) => Ok(known.to_owned()),
            None => recipe::to_proj_string(system),
        };
        let lower = system.source.to_lowercase();
        let method = proj_string
            .as_deref()
            .ok()
            .and_then(|text| recipe::parameter(text, "proj"));
        let kind = match method {
            _ if system.is_geographic() => CrsKind::Geographic,
            Some("merc" | "webmerc" | "eqc" | "mill") => CrsKind::Distorted,
            _ if ["pseudo-mercator", "pseudo_mercator", "web_mercator"]
                .iter()
                .any(|name| lower.contains(name)) =>
            {
                CrsKind::Distorted
            }
            _ => CrsKind::Projected,
        };
        if system.is_geographic() && (size.to_degrees() - 1.0).abs() > 1e-6 {
            return Err(format!(
                "coordinates in {} are not supported",
                quote(unit_name)
            ));
        }
        let (unit_name, metres_per_unit) = match (kind, Unit::of_length(size)) {
            (CrsKind::Geographic, _) => ("degree", METRES_PER_DEGREE),
            (_, Some(unit)) => (unit.name, unit.to_si),
            (_, None) => (unit_name, size),
        };
        // The registry's projections would count their longitudes from Paris or Ferro.
        let code = system.epsg().filter(|_| system.prime_meridian().is_none());
        let projection = match code.and_then(Projection::listed) {
            Some(listed) => Ok(listed),
            None => proj_string.and_then(|text| Projection::written(&text)),
        };
        let origin = match &projection {
            Ok(Projection::Written(proj)) => {
                [proj.false_easting(), proj.false_northing()].map(|metres| metres / metres_per_unit)
            }
            _ => ["easting", "northing"].map(|name| system.parameter(name).unwrap_or(0.0)),
        };
        Ok(Self(Arc::new(Definition {
            wkt: system.source.to_owned(),
            name: system.name().replace(char::is_control, " "),
            kind,
            local: system.is_local(),
            unit_name: unit_name.to_owned(),
            metres_per_unit,
            vertical: root.vertical().map(Vertical::written),
            projection,
            origin,
            datum: Datum::of(system),
            epsg: system
                .epsg()
                .map_or_else(OnceLock::new, |code| Some(code).into()),
        })))
    }

    /// WKT that GDAL reads, for results. It has no vertical part, since results are in metres.
    pub fn wkt(&self) -> &str {
        &self.0.wkt
    }

    /// The code that the file gave, or that of a system which is the same.
    pub fn epsg(&self) -> Option<u32> {
        *self.0.epsg.get_or_init(|| {
            let datum = self.0.datum.code?;
            let is_same = |other: &Projection| self.projects_like(other);
            match self.kind() {
                CrsKind::Geographic => registry::geographic_on(datum)
                    .filter(|_| Self::wgs84().projection().is_some_and(is_same)),
                _ => registry::identify(datum, self.name(), is_same),
            }
        })
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn kind(&self) -> CrsKind {
        self.0.kind
    }

    /// `m`, `ft`, `us-ft` or `degree`, or the file's own name for a rarer unit.
    pub fn unit_name(&self) -> &str {
        &self.0.unit_name
    }

    /// Metres in one map unit; for degrees, along the equator.
    pub fn metres_per_unit(&self) -> f64 {
        self.0.metres_per_unit
    }

    /// Where the system was a compound one.
    pub(super) fn vertical(&self) -> Option<Vertical> {
        self.0.vertical
    }

    pub(super) fn is_local(&self) -> bool {
        self.0.local
    }

    fn projection(&self) -> Option<&Projection> {
        self.0.projection.as_ref().ok()
    }

    /// Longitudes and latitudes around the origin.
    fn probes(&self) -> Vec<Point> {
        if self.kind() == CrsKind::Geographic {
            return vec![[10.0, 50.0], [-100.0, 35.0], [140.0, -30.0]];
        }
        let probe = |step: Point| {
            let point =
                [0, 1].map(|axis| self.0.origin[axis] + step[axis] / self.metres_per_unit());
            self.projection()?.unproject(point)
        };
        let steps = [[2e4, 3e4], [-4e4, 1e4], [1e5, -2e5]];
        steps.into_iter().filter_map(probe).collect()
    }

    /// To 2 cm.
    fn projects_like(&self, other: &Projection) -> bool {
        let tolerance = 0.02 / self.metres_per_unit();
        self.projection()
            .is_some_and(|own| own.agrees_with(other, &self.probes(), tolerance))
    }

    /// Whether coordinates mean the same in both, however each was written down.
    pub fn same_as(&self, other: &Self) -> bool {
        let datums_agree = || {
            let [own, others] = [self, other].map(|crs| &crs.0.datum);
            let home = own.home().or(others.home());
            let home = home.filter(|_| self.kind() == CrsKind::Geographic);
            let place = home.or(self.probes().first().copied());
            place.is_some_and(|place| own.agrees_with(others, place))
        };
        self.wkt() == other.wkt()
            || other.projection().is_some_and(|it| self.projects_like(it)) && datums_agree()
            || self.epsg().is_some() && self.epsg() == other.epsg()
    }

    /// Longitude and latitude in degrees, if the projection is a known one.
    pub fn to_lon_lat(&self, point: Point) -> Option<Point> {
        Transform::new(self, &Self::wgs84()).ok()?.apply(point)
    }
}

/// `WGS 84 / UTM zone 11N (EPSG:32611)`.
impl Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.epsg()
            .map_or(Ok(()), |code| write!(f, " (EPSG:{code})"))
    }
}
