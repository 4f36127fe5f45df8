//! A grid together with its coordinate system.

use std::path::Path;

use super::crs::{Crs, CrsKind, Transform};
use super::{InputError, limits};
use crate::model::{Layout, Point};

/// A rectangle in map coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    /// The south-west corner.
    pub min: Point,
    pub max: Point,
}

impl Extent {
    /// A map coordinate as it is shown: to four decimals, however large it is.
    pub fn rounded(coordinate: f64) -> f64 {
        (coordinate * 1e4).round() / 1e4 + 0.0
    }

    pub fn of(layout: &Layout) -> Self {
        Self {
            min: layout.origin,
            max: layout.to_map([layout.columns as f64, layout.rows as f64]),
        }
    }

    /// `None` where there are no points.
    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        let single = points.into_iter().map(|at| Self { min: at, max: at });
        single.reduce(|a, b| Self {
            min: [0, 1].map(|axis| a.min[axis].min(b.min[axis])),
            max: [0, 1].map(|axis| a.max[axis].max(b.max[axis])),
        })
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// The rectangle around this one in another coordinate system, where its sides may curve.
    pub fn transformed(&self, transform: &Transform) -> Option<Self> {
        Self::around(self.lattice().filter_map(|point| transform.apply(point)))
    }

    /// Points spread evenly over it, its corners among them.
    pub(super) fn lattice(self) -> impl Iterator<Item = Point> {
        const STEPS: usize = 16;
        let along = move |axis: usize, step: usize| {
            self.min[axis] + (self.max[axis] - self.min[axis]) * step as f64 / STEPS as f64
        };
        (0..=STEPS).flat_map(move |i| (0..=STEPS).map(move |j| [along(0, i), along(1, j)]))
    }

    /// Whether these numbers could be longitudes and latitudes.
    pub(super) fn fits_degrees(&self) -> bool {
        self.min[0] >= -181.0 && self.max[0] <= 361.0 && self.min[1] >= -91.0 && self.max[1] <= 91.0
    }
}

impl std::fmt::Display for Extent {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [west, south, east, north] =
            [self.min[0], self.min[1], self.max[0], self.max[1]].map(Self::rounded);
        write!(f, "x {west} to {east}, y {south} to {north}")
    }
}

/// Where a grid lies on the earth. Every input is put on the model's frame.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub layout: Layout,
    /// `None` is local coordinates.
    pub crs: Option<Crs>,
}

impl Frame {
    /// The frame of a file, with its system's unit. Local metres are the same as no system.
    pub(super) fn new(
        path: &Path,
        mut layout: Layout,
        crs: Option<Crs>,
    ) -> Result<Self, InputError> {
        let extent = Extent::of(&layout);
        if let Some(crs) = &crs {
            layout.metres_per_unit = crs.metres_per_unit();
            if crs.kind() == CrsKind::Geographic && !extent.fits_degrees() {
                let cause =
                    format!("its coordinate system, {crs}, is in degrees, but it covers {extent}");
                return Err(InputError::new(
                    path,
                    cause,
                    "correct the coordinate system",
                ));
            }
        }
        let crs = crs.filter(|crs| !crs.is_local() || crs.metres_per_unit() != 1.0);
        Ok(Self { layout, crs })
    }

    /// The whole pixels of this frame that `window` touches; `None` if it touches none.
    pub fn clipped(&self, window: &Extent) -> Option<Self> {
        // A window drawn on pixel edges must not gain a pixel by rounding.
        const SLACK: f64 = 1e-6;
        let size = [self.layout.columns, self.layout.rows];
        let (low, high) = (
            self.layout.to_grid(window.min),
            self.layout.to_grid(window.max),
        );
        let first = low.map(|at| (at + SLACK).floor() as usize);
        let end = [0, 1].map(|axis| ((high[axis] - SLACK).ceil() as usize).min(size[axis]));
        (first[0] < end[0] && first[1] < end[1]).then(|| Self {
            layout: Layout {
                columns: end[0] - first[0],
                rows: end[1] - first[1],
                origin: self.layout.to_map(first.map(|at| at as f64)),
                ..self.layout
            },
            crs: self.crs.clone(),
        })
    }

    /// The longitude and latitude of the middle, degrees.
    pub fn centre_lon_lat(&self) -> Option<Point> {
        self.crs.as_ref()?.to_lon_lat(self.centre())
    }

    /// Its extent and coordinate system, for messages.
    pub(super) fn describe(&self) -> String {
        let extent = Extent::of(&self.layout);
        match &self.crs {
            Some(crs) => format!("{extent} in {crs}"),
            None => extent.to_string(),
        }
    }

    /// Whether it has no coordinate system and is likelier to be in degrees than to be a flume in
    /// metres, whose numbers are as small but start near zero and step by round amounts.
    pub(super) fn looks_like_degrees(&self) -> bool {
        let extent = Extent::of(&self.layout);
        let away = [0, 1].map(|axis| {
            let distance = extent.min[axis].max(-extent.max[axis]);
            distance > (extent.max[axis] - extent.min[axis]).min(2.0)
        });
        let spacing = self.layout.spacing[0].max(self.layout.spacing[1]);
        let whole = |count: f64| (count - count.round()).abs() < 1e-4 * count;
        let arc_seconds = whole(spacing * 3600.0) && !whole(spacing * 1000.0);
        let likely = match away {
            [true, true] => spacing < 0.02 || spacing < 0.2 && arc_seconds,
            [false, false] => false,
            _ => spacing < 0.001,
        };
        self.crs.is_none() && extent.fits_degrees() && likely
    }

    /// The coordinate system, unless it is a local one.
    pub(super) fn earth_crs(&self) -> Option<&Crs> {
        self.crs.as_ref().filter(|crs| !crs.is_local())
    }

    pub(super) fn centre(&self) -> Point {
        let size = [self.layout.columns, self.layout.rows];
        self.layout.to_map(size.map(|count| count as f64 / 2.0))
    }

    /// The UTM zone of the middle: where to put terrain that comes in degrees or Web Mercator.
    pub fn utm_zone(&self) -> Option<Crs> {
        Crs::utm_at(self.centre_lon_lat()?)
    }

    /// A frame in `target` that covers this one, with square pixels of `pixel` map units. By
    /// default they have the area of these, rounded to two digits. The error is the cause.
    pub fn projected(&self, target: &Crs, pixel: Option<f64>) -> Result<Self, String> {
        let own = self.crs.as_ref().ok_or("it has no coordinate system")?;
        if target.kind() != CrsKind::Projected {
            return Err(format!("{target} does not measure ground distances"));
        }
        let transform = Transform::new(own, target)?;
        let outside = || format!("it lies outside the area of {target}");
        let extent = Extent::of(&self.layout).transformed(&transform);
        let extent = extent.ok_or_else(outside)?;
        let sides = transform.sides(self.centre(), self.layout.spacing);
        let [east, north] = sides.ok_or_else(outside)?;
        let side = (east[0] * north[1] - east[1] * north[0]).abs().sqrt();
        let pixel = pixel.unwrap_or_else(|| format!("{side:.1e}").parse().unwrap_or(side));
        let origin = extent.min.map(|at| (at / pixel).floor() * pixel);
        let size = [0, 1].map(|axis| ((extent.max[axis] - origin[axis]) / pixel).ceil());
        let allowed = 1.0..=limits::RASTER_SIDE as f64;
        if !size.iter().all(|count| allowed.contains(count)) {
            let [columns, rows] = size;
            return Err(format!(
                "in {target} it would have {columns} × {rows} pixels"
            ));
        }
        Ok(Self {
            layout: Layout {
                columns: size[0] as usize,
                rows: size[1] as usize,
                origin,
                spacing: [pixel; 2],
                metres_per_unit: target.metres_per_unit(),
            },
            crs: Some(target.clone()),
        })
    }
}
