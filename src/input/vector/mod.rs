//! Points, lines and polygons: GeoJSON, shapefiles, GeoPackages and tables of points.

mod code_page;
mod dbase;
mod geojson;
mod geopackage;
mod placing;
mod points;
mod shapefile;
#[cfg(test)]
mod tests;
mod wkb;
mod zones;

use std::path::Path;

use placing::placing;
pub(crate) use zones::Zones;

use super::error::{InputError, Note, Noted, Result};
use super::{Crs, Extent, Frame, Memory, limits};
use crate::model::Point;

#[derive(Clone, Debug, Default)]
pub(crate) struct VectorOptions {
    /// The coordinate system of a file that states none.
    pub crs: Option<Crs>,
    /// The layer of a GeoPackage, or the sheet of a workbook, where it has several.
    pub layer: Option<String>,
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

impl Geometry {
    /// A line of these x, y and z. The error is the cause.
    fn line(points: impl Iterator<Item = (Point, Option<f64>)>) -> Result<Self, &'static str> {
        let (vertices, heights): (Vec<_>, Vec<_>) = points.unzip();
        let heights = heights
            .into_iter()
            .map(|z| z.filter(|z| z.abs() < 1e30))
            .collect();
        (vertices.len() > 1)
            .then_some(Self::Line { vertices, heights })
            .ok_or("a line with fewer than two vertices")
    }

    fn polygon(rings: Vec<Vec<Point>>) -> Result<Self, &'static str> {
        let sound = !rings.is_empty() && rings.iter().all(|ring| ring.len() > 2);
        sound
            .then_some(Self::Polygon(Polygon { rings }))
            .ok_or("a ring with fewer than three vertices")
    }

    fn points_mut(&mut self) -> Box<dyn Iterator<Item = &mut Point> + '_> {
        match self {
            Self::Point(point) => Box::new(std::iter::once(point)),
            Self::Line { vertices, .. } => Box::new(vertices.iter_mut()),
            Self::Polygon(polygon) => Box::new(polygon.rings.iter_mut().flatten()),
        }
    }
}

/// A file's features in its own coordinates.
#[derive(Default)]
struct Layer {
    features: Vec<Feature>,
    crs: Option<Crs>,
    notes: Vec<Note>,
    /// Features with no geometry.
    empty: usize,
    /// Bytes of attributes, which each part of a feature repeats.
    attribute_bytes: usize,
}

impl Layer {
    fn add(
        &mut self,
        path: &Path,
        number: usize,
        parts: Result<Vec<Geometry>, &str>,
        attributes: &[(String, String)],
    ) -> Result<()> {
        let parts = parts.map_err(|fault| {
            InputError::new(
                path,
                format!("feature {number} has {fault}"),
                "repair or remove it",
            )
        })?;
        let bytes: usize = attributes
            .iter()
            .map(|(name, value)| name.len() + value.len() + size_of::<(String, String)>())
            .sum();
        self.attribute_bytes += bytes * parts.len();
        if self.features.len() + parts.len() > limits::FEATURES
            || self.attribute_bytes > limits::ATTRIBUTE_BYTES
        {
            let cause = format!(
                "it passes the limit of {} features or {} bytes of attributes",
                limits::FEATURES,
                limits::ATTRIBUTE_BYTES
            );
            return Err(InputError::new(
                path,
                cause,
                "keep only the features and attributes that the model needs",
            ));
        }
        // The list of features doubles as it grows, and their attributes will too.
        let count = self.features.len() + parts.len();
        if count > self.features.capacity() {
            Memory::require(
                path,
                (4 * count * size_of::<Feature>() + 3 * self.attribute_bytes) as u64,
            )?;
        }
        self.empty += usize::from(parts.is_empty());
        let feature = |geometry| Feature {
            number,
            geometry,
            attributes: attributes.to_vec(),
        };
        self.features.extend(parts.into_iter().map(feature));
        Ok(())
    }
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
    ["shp", "geojson", "json", "gpkg"]
        .iter()
        .any(|known| suffix.eq_ignore_ascii_case(known))
}

/// Whether the path names a table, of which each row is a point.
pub(crate) fn is_table(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    ["csv", "tsv", "txt", "xlsx", "xlsm"]
        .iter()
        .any(|known| suffix.eq_ignore_ascii_case(known))
}

/// Every feature, in the coordinates of `target`. An error if there is none, or if together they
/// lie clear of `target`.
pub(crate) fn read_features(
    path: &Path,
    target: &Frame,
    options: &VectorOptions,
) -> Result<Noted<Vec<Feature>>> {
    let suffix = path
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let layer = match suffix.as_str() {
        "gpkg" => geopackage::read(path, options.layer.as_deref(), options.crs.is_some())?,
        _ if is_table(path) && !geojson::recognises(path) => points::read(path, target, options)?,
        _ if options.layer.is_some() => {
            return Err(InputError::new(path, "it has no layers", "remove `layer`"));
        }
        "shp" => shapefile::read(path)?,
        "kml" | "kmz" | "dxf" | "gml" | "zip" | "dbf" | "shx" => {
            let cause = format!("a .{suffix} file is not read");
            return Err(InputError::new(
                path,
                cause,
                "give a GeoPackage, a GeoJSON file, or the .shp of a shapefile",
            ));
        }
        _ => geojson::read(path)?,
    };
    let Layer {
        mut features,
        crs,
        mut notes,
        empty,
        ..
    } = layer;
    if empty > 0 {
        notes.push(Note::Warning(format!(
            "{empty} of its features have no geometry and were left out"
        )));
    }
    for feature in &mut features {
        if !feature
            .geometry
            .points_mut()
            .flatten()
            .all(|at| at.abs() < 1e12)
        {
            return Err(InputError::damaged(
                path,
                format!(
                    "feature {} has a coordinate that is no place on a map",
                    feature.number
                ),
            ));
        }
    }
    let points = features
        .iter_mut()
        .flat_map(|feature| feature.geometry.points_mut());
    let extent = Extent::around(points.map(|point| *point));
    let extent = extent.ok_or_else(|| {
        InputError::new(
            path,
            "it has no features",
            "save the layer's edits, and export it again",
        )
    })?;
    let crs = Crs::reconcile(path, crs, options.crs.as_ref())?;
    if let Some(transform) = placing(path, extent, crs, target, &mut notes)? {
        notes.push(transform.note());
        for feature in &mut features {
            let outside = || {
                InputError::new(
                    path,
                    format!(
                        "feature {} lies outside the area of the model's coordinate system",
                        feature.number
                    ),
                    "clip the layer to the model's area",
                )
            };
            for point in feature.geometry.points_mut() {
                *point = transform.apply(*point).ok_or_else(outside)?;
            }
        }
    }
    Ok(Noted {
        value: features,
        notes,
    })
}
