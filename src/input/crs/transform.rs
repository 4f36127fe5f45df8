//! Moving points between coordinate systems.

use super::Crs;
use crate::input::{Frame, Note};
use crate::model::Point;

/// A datum shift that may be off by more metres than this gets a warning.
const CLOSE: f64 = 5.0;

/// Moves points from one system to another.
#[derive(Clone, Debug)]
pub(crate) struct Transform {
    from: Crs,
    to: Crs,
    /// The longitude and latitude that chooses among a datum's shifts. Without it, each point does.
    place: Option<Point>,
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
            place: None,
        })
    }

    /// With the shifts that are best in the middle of `model`, so that all its files move alike.
    pub(in crate::input) fn near(self, model: &Frame) -> Self {
        let place = model.centre_lon_lat();
        Self { place, ..self }
    }

    /// `None` outside the area where the projections hold.
    pub fn apply(&self, point: Point) -> Option<Point> {
        let degrees = self.from.projection()?.unproject(point)?;
        let [from, to] = [&self.from, &self.to].map(|crs| &crs.0.datum);
        let shifted = from.shift(to, degrees, self.place.unwrap_or(degrees))?;
        self.to.projection()?.project(shifted)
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
        let Self { from, to, place } = self;
        let done = format!("reprojected from {from} to {to}");
        let doubts = [from, to].map(|crs| {
            let datum = &crs.0.datum;
            datum.doubt(place.or(datum.home()).unwrap_or_default())
        });
        let doubt = match doubts[0].max(doubts[1]) {
            doubt if doubt <= CLOSE || from.0.datum.is(&to.0.datum) => return Note::Info(done),
            f64::INFINITY => "is not known here, and places may be off by 100 m or more".to_owned(),
            metres => format!("is known only to about {metres} m"),
        };
        Note::Warning(format!(
            "{done}, but the shift between their datums {doubt}; reproject the file in a GIS if that matters"
        ))
    }
}
