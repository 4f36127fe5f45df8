//! Lines and areas with their attributes, whether written in the scenario or drawn in a file.

use super::Builder;
use super::joined::{closed, joined};
use crate::input::{Feature, Geometry, Measure, Polygon, Quantity, Unit};
use crate::model::Point;
use crate::scenario::fault::listed;
use crate::scenario::key::Key;
use crate::scenario::keys::values::{Area, Line, Vector};

fn written(geometry: Geometry) -> Vec<Feature> {
    vec![Feature {
        number: 1,
        geometry,
        attributes: Vec::new(),
    }]
}

/// Of a point, a line or a polygon's first ring.
pub(super) fn vertices(feature: &Feature) -> &[Point] {
    match &feature.geometry {
        Geometry::Point(point) => std::slice::from_ref(point),
        Geometry::Line { vertices, .. } => vertices,
        Geometry::Polygon(polygon) => &polygon.rings[0],
    }
}

pub(super) fn polygon(feature: &Feature) -> Option<Polygon> {
    match &feature.geometry {
        Geometry::Polygon(polygon) => Some(polygon.clone()),
        _ => None,
    }
}

/// The unit that ends an attribute's name: `CREST_FT`, `height (m)`. `_IN` may be an inlet.
fn unit_in_name(name: &str) -> Option<Unit> {
    let name = name.trim_end_matches([')', ']']).to_lowercase();
    let (_, suffix) = name.rsplit_once(['_', ' ', '(', '['])?;
    let is_known = ["ft", "feet", "ftus", "usft", "m", "cm", "mm"].contains(&suffix);
    Unit::parse(suffix, Quantity::Length)
        .ok()
        .filter(|_| is_known)
}

impl Builder<'_> {
    /// Every feature of the file, or those that its `feature` names.
    pub(super) fn layer(&mut self, key: &Key, vector: &Vector) -> Option<Vec<Feature>> {
        let Vector::File(file) = vector else {
            return self.features(key, vector.path(), None, None);
        };
        let mut features =
            self.features(key, &file.file, file.crs.as_ref(), file.layer.as_ref())?;
        let Some(wanted) = &file.feature else {
            return Some(features);
        };
        let field = file.name_field.as_deref().unwrap_or("name");
        let names = features.iter().filter_map(|it| it.attribute(field));
        let remedy = format!(
            "the values of `{field}` are {}",
            listed(&Vec::from_iter(names))
        );
        features.retain(|feature| feature.attribute(field) == Some(wanted));
        if features.is_empty() {
            return self.refuse(key, format!("no feature is named `{wanted}`"), remedy);
        }
        Some(features)
    }

    pub(super) fn line_features(&mut self, key: &Key, line: &Line) -> Option<Vec<Feature>> {
        let mut features = match line {
            Line::File(vector) => self.layer(key, vector)?,
            Line::Points(points) => written(Geometry::Line {
                vertices: points.iter().map(|point| point.0).collect(),
                heights: None,
            }),
        };
        if matches!(line, Line::File(vector) if vector.is_table()) {
            features = joined(&features);
        }
        features.retain(|feature| matches!(feature.geometry, Geometry::Line { .. }));
        let is_point = |line: &&Feature| vertices(line).iter().all(|at| *at == vertices(line)[0]);
        match features.iter().find(is_point) {
            _ if features.is_empty() => {
                self.refuse(key, "the file holds no lines", "give a file of lines")
            }
            Some(line) => self.refuse(
                key,
                format!("line {} has no length", line.number),
                "give two different points or more",
            ),
            None => Some(features),
        }
    }

    pub(super) fn area_features(&mut self, key: &Key, area: &Area) -> Option<Vec<Feature>> {
        let mut features = match area {
            Area::File(vector) if vector.is_table() => joined(&self.layer(key, vector)?)
                .into_iter()
                .map(closed)
                .collect(),
            Area::File(vector) => self.layer(key, vector)?,
            Area::Corners(corners) => written(Geometry::Polygon(Polygon {
                rings: vec![corners.iter().map(|corner| corner.0).collect()],
            })),
        };
        features.retain(|feature| matches!(feature.geometry, Geometry::Polygon(_)));
        if features.is_empty() {
            return self.refuse(key, "the file holds no polygons", "give a file of polygons");
        }
        Some(features)
    }

    pub(super) fn area(&mut self, key: &Key, area: &Area) -> Option<Vec<Polygon>> {
        Some(
            self.area_features(key, area)?
                .iter()
                .filter_map(polygon)
                .collect(),
        )
    }

    /// A feature's attribute in metres. A unit in its value, or else in its name, overrules `unit`.
    pub(super) fn length_of(
        &mut self,
        key: &Key,
        feature: &Feature,
        name: &str,
        unit: Unit,
    ) -> Option<f64> {
        let number = feature.number;
        let Some(text) = feature.attribute(name) else {
            let names = Vec::from_iter(feature.attributes.iter().map(|pair| &pair.0));
            let remedy = match names[..] {
                [] => "fill it in; it has no attributes at all".to_owned(),
                _ => format!("fill it in, or name another attribute: {}", listed(&names)),
            };
            return self.refuse(key, format!("feature {number} has no `{name}`"), remedy);
        };
        let unit = unit_in_name(name).unwrap_or(unit);
        // Beyond any height on Earth, it is a code for a missing value.
        let metres = Measure::length(text, unit).filter(|metres| metres.abs() < 9000.0);
        metres
            .filter(|_| !["-999", "-9999"].contains(&text))
            .or_else(|| {
                let cause = format!("the `{name}` of feature {number}, `{text}`, is no length");
                self.refuse(key, cause, "give a number, with or without its unit")
            })
    }
}
