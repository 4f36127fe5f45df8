//! Points, lines and polygons: GeoJSON and shapefiles.

mod zones;

use std::path::Path;

pub(crate) use zones::Zones;

use super::error::{InputError, Noted, Result};
use super::{Crs, Frame};
use crate::model::Point;

#[derive(Clone, Debug, Default)]
pub(crate) struct VectorOptions {
    /// The coordinate system of a file that states none.
    pub crs: Option<Crs>,
}

/// One shape with its attributes. Each part of a multi-point or multi-line is a feature of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Feature {
    /// Its place in the file, from 1, for messages.
    pub number: usize,
    pub geometry: Geometry,
    /// Names and values as text; a whole number has no decimals. Empty values are left out.
    pub attributes: Vec<(String, String)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Geometry {
    Point(Point),
    /// At least two vertices; `heights` has the z of each as the file has it, in no known unit.
    Line {
        vertices: Vec<Point>,
        heights: Option<Vec<f64>>,
    },
    Polygon(Polygon),
}

/// Outlines and holes alike: a point is inside if an odd number of the rings surround it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polygon {
    pub rings: Vec<Vec<Point>>,
}

impl Feature {
    /// The attribute of this name, in any letter case.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let name = name.to_lowercase();
        let found = self
            .attributes
            .iter()
            .find(|pair| pair.0.to_lowercase() == name);
        found.map(|pair| pair.1.as_str())
    }
}

/// Whether the path names a vector file, as against a raster or a table.
pub(crate) fn is_vector(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    ["shp", "geojson", "json"]
        .iter()
        .any(|known| suffix.eq_ignore_ascii_case(known))
}

/// Every feature, in the coordinates of `target`. An error if there is none, or if together they
/// lie clear of `target`.
pub(crate) fn read_features(
    path: &Path,
    _target: &Frame,
    _options: &VectorOptions,
) -> Result<Noted<Vec<Feature>>> {
    Err(InputError::new(
        path,
        "vector files are not read yet",
        "give the coordinates in the scenario",
    ))
}
