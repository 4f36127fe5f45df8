//! The EPSG registry's Helmert shifts from a datum to WGS 84.

use std::sync::LazyLock;

use proj_core::{AreaOfUse, CoordinateOperation, CoordinateOperationId, OperationMethod};

use crate::model::Point;

pub(super) const WGS84: u32 = 6326;

/// Translations in m, position-vector rotations in arc seconds, and the scale in parts per
/// million. They are small enough that two shifts in a row add up.
pub(super) type Helmert = [f64; 7];

#[derive(Clone, Debug)]
pub(super) struct Shift {
    pub helmert: Helmert,
    /// m; infinite where none is stated.
    pub accuracy: f64,
    /// It holds where all of these meet.
    areas: Vec<AreaOfUse>,
    superseded: bool,
}

struct Link {
    datums: [u32; 2],
    shift: Shift,
}

/// Every shift that needs no grid, in both directions.
static LINKS: LazyLock<Vec<Link>> = LazyLock::new(|| {
    let operations =
        (1000..16_000).filter_map(|code| proj_core::lookup_operation(CoordinateOperationId(code)));
    operations.filter_map(links).flatten().collect()
});

fn links(operation: CoordinateOperation) -> Option<[Link; 2]> {
    let helmert = match operation.method {
        _ if operation.deprecated => return None,
        OperationMethod::Identity => [0.0; 7],
        OperationMethod::Helmert { params: p } => {
            [p.dx(), p.dy(), p.dz(), p.rx(), p.ry(), p.rz(), p.ds()]
        }
        OperationMethod::GeocentricAffine { params } => {
            let ([dx, dy, dz], matrix) = (params.translation(), params.matrix());
            let [rx, ry, rz] = [[7, 5], [2, 6], [3, 1]]
                .map(|[plus, minus]| ((matrix[plus] - matrix[minus]) / 2.0).to_degrees() * 3600.0);
            let scale = (matrix[0] + matrix[4] + matrix[8]) / 3.0;
            [dx, dy, dz, rx, ry, rz, (scale - 1.0) * 1e6]
        }
        _ => return None,
    };
    let (from, to) = (operation.source_datum_epsg?, operation.target_datum_epsg?);
    let link = |datums, sign: f64| Link {
        datums,
        shift: Shift {
            helmert: helmert.map(|parameter| sign * parameter),
            accuracy: operation.accuracy.map_or(f64::INFINITY, |it| it.meters),
            areas: operation.areas_of_use.iter().take(1).cloned().collect(),
            superseded: operation.superseded,
        },
    };
    Some([link([from, to], 1.0), link([to, from], -1.0)])
}

/// The direct shifts, and those by way of one other datum.
pub(super) fn to_wgs84(datum: u32) -> Vec<Shift> {
    let leaving = |from: u32| LINKS.iter().filter(move |link| link.datums[0] == from);
    let mut shifts = Vec::new();
    for first in leaving(datum) {
        if first.datums[1] == WGS84 {
            shifts.push(first.shift.clone());
            continue;
        }
        let onward = leaving(first.datums[1]).filter(|link| link.datums[1] == WGS84);
        shifts.extend(onward.map(|second| first.shift.followed_by(&second.shift)));
    }
    shifts
}

impl Shift {
    /// One that a file gives, or that holds by convention.
    pub fn everywhere(helmert: Helmert) -> Self {
        Self {
            helmert,
            accuracy: 0.0,
            areas: Vec::new(),
            superseded: false,
        }
    }

    fn followed_by(&self, next: &Self) -> Self {
        Self {
            helmert: std::array::from_fn(|at| self.helmert[at] + next.helmert[at]),
            accuracy: self.accuracy + next.accuracy,
            areas: [&self.areas[..], &next.areas].concat(),
            superseded: self.superseded || next.superseded,
        }
    }

    pub fn is_direct(&self) -> bool {
        self.areas.len() < 2
    }

    /// Whether it moves places no more than the plates have drifted since the 1980s.
    pub fn is_slight(&self) -> bool {
        let [dx, dy, dz, turns @ .., _] = self.helmert;
        dx.hypot(dy).hypot(dz) < 3.0 && turns.iter().all(|seconds| seconds.abs() < 0.1)
    }

    /// Degrees from a longitude and latitude to where the shift holds.
    pub fn distance(&self, [lon, lat]: Point) -> f64 {
        let outside = |area: &AreaOfUse| {
            let (east, width) = ((lon - area.west).rem_euclid(360.0), width(area));
            let across = (east - width).min(360.0 - east);
            across.max(area.south - lat).max(lat - area.north)
        };
        self.areas.iter().map(outside).fold(0.0, f64::max)
    }

    /// The least is the best at `place`: it holds there, is direct, current, close and local.
    pub fn rank(&self, place: Point) -> [f64; 5] {
        let size = |area: &AreaOfUse| width(area) * (area.north - area.south);
        [
            self.distance(place),
            f64::from(!self.is_direct()),
            f64::from(self.superseded),
            self.accuracy,
            self.areas.first().map_or(0.0, size),
        ]
    }

    /// A place where it holds.
    pub fn home(&self) -> Option<Point> {
        let area = self.areas.first()?;
        Some([
            area.west + width(area) / 2.0,
            (area.south + area.north) / 2.0,
        ])
    }
}

fn width(area: &AreaOfUse) -> f64 {
    area.east - area.west + if area.east < area.west { 360.0 } else { 0.0 }
}
