//! Where a system's ellipsoid lies against that of WGS 84.

use std::cmp::Ordering;

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::shift::{self, Helmert, Shift};
use super::wkt::Node;
use super::{METRES_PER_DEGREE, registry};
use crate::model::Point;

#[derive(Clone, Debug)]
pub(super) struct Datum {
    /// The EPSG's.
    pub code: Option<u32>,
    /// The semi-major axis, m.
    radius: f64,
    tie: Tie,
}

#[derive(Clone, Debug)]
enum Tie {
    /// Within about 2 m of WGS 84, like ETRS89 and NAD83, or a sphere that takes its latitudes.
    Same,
    /// Likely the same, since it has that ellipsoid, but its name is not a known one.
    Presumed,
    /// Each with the longitudes and latitudes that it leads from and to.
    Shifted(Vec<(Shift, [Proj; 2])>),
    Unknown,
}

impl Datum {
    /// The registry's shifts go before a `TOWGS84`, which is one of them for the whole country.
    pub fn of(system: &Node) -> Self {
        let code = registry::datum_code(system);
        let listed = code.and_then(proj_core::lookup_datum_epsg).map(|datum| {
            let ellipsoid = datum.ellipsoid();
            [ellipsoid.semi_major_axis(), ellipsoid.flattening()]
        });
        let [radius, flattening] = listed.or(system.ellipsoid()).unwrap_or_default();
        let mut shifts = match code {
            Some(shift::WGS84) | None => Vec::new(),
            Some(code) => shift::to_wgs84(code),
        };
        if shifts.is_empty() {
            shifts.extend(system.to_wgs84().map(Shift::everywhere));
        }
        let has_direct = shifts.iter().any(Shift::is_direct);
        let is_slight = |shift: &Shift| shift.is_slight() && shift.is_direct() == has_direct;
        let is_modern =
            (radius - 6_378_137.0).abs() < 1.5 && (flattening * 298.257 - 1.0).abs() < 1e-5;
        let name = system.datum().map_or("", Node::name).to_lowercase();
        let is_nameless = ["unnamed", "unknown", "specified", "grs", "wgs"]
            .iter()
            .any(|word| name.contains(word));
        let tie = match shifts[..] {
            _ if flattening == 0.0 || is_modern && shifts.iter().any(is_slight) => Tie::Same,
            [] if is_modern && (code.is_some() || is_nameless) => Tie::Same,
            [] if is_modern => Tie::Presumed,
            [] => Tie::Unknown,
            _ => {
                let ellipsoid = format!("+a={radius} +b={}", radius * (1.0 - flattening));
                let usable = |shift: Shift| ends(&ellipsoid, shift.helmert).map(|it| (shift, it));
                let shifts = shifts.into_iter().map(usable).collect::<Option<_>>();
                shifts.map_or(Tie::Unknown, Tie::Shifted)
            }
        };
        Self { code, radius, tie }
    }

    fn best(&self, place: Point) -> Option<&(Shift, [Proj; 2])> {
        let Tie::Shifted(shifts) = &self.tie else {
            return None;
        };
        shifts.iter().min_by(|a, b| {
            let [a, b] = [a, b].map(|(shift, _)| shift.rank(place));
            a.partial_cmp(&b).unwrap_or(Ordering::Equal)
        })
    }

    fn is_unknown(&self) -> bool {
        matches!(self.tie, Tie::Unknown)
    }

    /// Whether nothing is done, and nothing is in doubt, between the two.
    pub fn is(&self, other: &Self) -> bool {
        self.code.is_some() && self.code == other.code
    }

    /// A longitude and latitude on `other`, by the shifts that are best at `place`.
    pub fn shift(&self, other: &Self, degrees: Point, place: Point) -> Option<Point> {
        if self.is(other) || self.is_unknown() || other.is_unknown() {
            return Some(degrees);
        }
        let out = self.best(place).map(|(_, [own, wgs84])| [own, wgs84]);
        let back = other.best(place).map(|(_, [own, wgs84])| [wgs84, own]);
        let mut steps = out.into_iter().chain(back);
        steps.try_fold(degrees, |[lon, lat], [from, to]| {
            let (lon, lat) = transform_xy(from, to, lon.to_radians(), lat.to_radians()).ok()?;
            Some([lon, lat].map(f64::to_degrees))
        })
    }

    /// How far, m, the shift to WGS 84 may be off at `place`; infinite if that is not known.
    pub fn doubt(&self, place: Point) -> f64 {
        match (&self.tie, self.best(place)) {
            (Tie::Same, _) => 0.0,
            (_, Some((shift, _))) if shift.distance(place) < 0.5 => shift.accuracy,
            _ => f64::INFINITY,
        }
    }

    /// A place where it is used.
    pub fn home(&self) -> Option<Point> {
        match &self.tie {
            Tie::Shifted(shifts) => shifts.first()?.0.home(),
            _ => None,
        }
    }

    /// Whether the two may be one. A file with no code is judged by what it does at `place`.
    pub fn agrees_with(&self, other: &Self, place: Point) -> bool {
        // Published shifts for one datum differ by this many metres.
        const SLACK: f64 = 5.0;
        if self.code.is_some() && other.code.is_some() {
            return self.is(other) || matches!((&self.tie, &other.tie), (Tie::Same, Tie::Same));
        }
        if self.is_unknown() || other.is_unknown() {
            return (self.radius - other.radius).abs() < 0.1;
        }
        self.shift(other, place, place).is_some_and(|[lon, lat]| {
            let east = (lon - place[0]) * lat.to_radians().cos();
            east.hypot(lat - place[1]) * METRES_PER_DEGREE < SLACK
        })
    }
}

fn ends(ellipsoid: &str, helmert: Helmert) -> Option<[Proj; 2]> {
    let helmert = helmert.map(|parameter| parameter.to_string()).join(",");
    let own = Proj::from_proj_string(&format!("+proj=longlat {ellipsoid} +towgs84={helmert}"));
    let wgs84 = Proj::from_proj_string("+proj=longlat +datum=WGS84");
    Some([own.ok()?, wgs84.ok()?])
}
