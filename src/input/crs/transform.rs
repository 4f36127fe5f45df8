//! Moving points between coordinate systems.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::Crs;
use crate::input::Note;
use crate::model::Point;

/// NAD27 shifts by grids that are not at hand. This is its mean shift over the contiguous states.
const NAD27: &str = "+ellps=clrk66 +towgs84=-8,160,176";

/// A PROJ string that can be computed with.
#[derive(Clone, Debug)]
pub(super) struct Projection {
    proj: Proj,
    /// The same with no datum shift, for two systems on one datum whose shifts differ.
    unshifted: Proj,
    /// Whether its datum's place against WGS 84 is known to a few metres.
    tied: bool,
}

impl Projection {
    pub fn new(text: &str) -> Result<Self, String> {
        // No grid is ever opened: heights stay on their datum, and `@null` is no file.
        let usable = |part: &&str| {
            let grid = part.starts_with("+nadgrids") && *part != "+nadgrids=@null";
            !grid && !part.starts_with("+geoidgrids") && !part.starts_with("+type")
        };
        let parts = text.split_whitespace().filter(usable);
        let parts = parts.map(|part| {
            if part.eq_ignore_ascii_case("+datum=NAD27") {
                NAD27
            } else {
                part
            }
        });
        let text = parts.collect::<Vec<_>>().join(" ");
        let proj = Proj::from_proj_string(&text).map_err(|error| error.to_string())?;
        let parts = text.split(' ').filter(|part| !part.starts_with("+towgs84"));
        let unshifted = Proj::from_proj_string(&parts.collect::<Vec<_>>().join(" "));
        let unshifted = unshifted.map_err(|error| error.to_string())?;
        let ties = ["+datum", "+towgs84", "+nadgrids", "GRS80", "WGS84"];
        let tied = ties.iter().any(|tie| text.contains(tie)) && !text.contains(NAD27);
        // Weather models put WGS 84 latitudes on a sphere as they are.
        let (major, minor) = proj.ellipse_parameters();
        Ok(Self {
            tied: tied || major == minor,
            unshifted,
            proj,
        })
    }

    pub fn proj(&self) -> &Proj {
        &self.proj
    }

    fn paired<'a>(&'a self, other: &'a Self, same_datum: bool) -> [&'a Proj; 2] {
        [self, other].map(|each| {
            if same_datum {
                &each.unshifted
            } else {
                &each.proj
            }
        })
    }

    fn convert(from: &Proj, to: &Proj, point: Point) -> Option<Point> {
        let geographic = from.is_latlong();
        if !point.iter().all(|at| at.abs() < 1e9) || geographic && point[1].abs() > 90.0 {
            return None;
        }
        let [x, y] = if geographic {
            point.map(f64::to_radians)
        } else {
            point
        };
        let moved: Point = transform_xy(from, to, x, y).ok()?.into();
        let moved = if to.is_latlong() {
            moved.map(f64::to_degrees)
        } else {
            moved
        };
        moved.iter().all(|at| at.is_finite()).then_some(moved)
    }

    /// Whether points around the origin keep their coordinates to 2 cm. Parameters are rounded
    /// and spelt in too many ways to compare them.
    pub fn same_as(&self, other: &Self, same_datum: bool) -> bool {
        let [proj, other] = self.paired(other, same_datum);
        let (probes, tolerance) = if proj.is_latlong() {
            ([[10.0, 50.0], [-100.0, 35.0], [140.0, -30.0]], 2e-7)
        } else {
            let origin = [proj.false_easting(), proj.false_northing()];
            let probe =
                |step: Point| [0, 1].map(|axis| (origin[axis] + step[axis]) / proj.to_meter());
            (
                [[2e5, 3e5], [-2e5, 1e5], [1e5, -2e5]].map(probe),
                0.02 / proj.to_meter(),
            )
        };
        proj.is_latlong() == other.is_latlong()
            && probes.into_iter().all(|probe| {
                let moved = Self::convert(proj, other, probe);
                moved.is_some_and(|[x, y]| (x - probe[0]).hypot(y - probe[1]) < tolerance)
            })
    }
}

/// Moves points from one system to another.
#[derive(Clone, Debug)]
pub(crate) struct Transform {
    from: Crs,
    to: Crs,
}

impl Transform {
    /// The error is the cause, and names both systems.
    pub fn new(from: &Crs, to: &Crs) -> Result<Self, String> {
        for crs in [from, to] {
            if let Err(cause) = &crs.0.projection {
                let name = crs.name();
                return Err(format!(
                    "{from} cannot be converted to {to}, as the projection of {name} is not supported ({cause})"
                ));
            }
        }
        Ok(Self {
            from: from.clone(),
            to: to.clone(),
        })
    }

    /// `None` outside the area where the projections hold.
    pub fn apply(&self, point: Point) -> Option<Point> {
        let [from, to] = self
            .from
            .projection()?
            .paired(self.to.projection()?, self.from.shares_datum(&self.to));
        Projection::convert(from, to, point)
    }

    /// Where the sides of a small rectangle at `corner` point once it is moved.
    pub(in crate::input) fn sides(&self, corner: Point, size: [f64; 2]) -> Option<[Point; 2]> {
        let [x, y] = self.apply(corner)?;
        let east = self.apply([corner[0] + size[0], corner[1]])?;
        let north = self.apply([corner[0], corner[1] + size[1]])?;
        Some([east, north].map(|end| [end[0] - x, end[1] - y]))
    }

    /// Says that it was applied, with a warning where a datum shift is rough or unknown.
    pub(in crate::input) fn note(&self) -> Note {
        let Self { from, to } = self;
        let done = format!("reprojected from {from} to {to}");
        let tied = |crs: &Crs| crs.projection().is_some_and(|projection| projection.tied);
        match from.shares_datum(to) || tied(from) && tied(to) {
            true => Note::Info(done),
            false => Note::Warning(format!(
                "{done}, but the shift between their datums is not known closely, and places may be \
                 off by 10 m or much more; reproject the file in a GIS if that matters"
            )),
        }
    }
}
