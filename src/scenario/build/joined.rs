//! Lines and outlines from the rows of a table of points.

use super::layer::vertices;
use crate::input::{Feature, Geometry, Polygon, is_table};
use crate::scenario::keys::values::Vector;

/// Columns that may say which line a point belongs to.
const NAMES: [&str; 3] = ["line", "name", "id"];

impl Vector {
    pub(super) fn is_table(&self) -> bool {
        is_table(self.path().0.as_ref())
    }
}

/// One line through the points in their order, or one for each run of rows that share a name. A
/// line has the attributes that all its points share.
pub(super) fn joined(points: &[Feature]) -> Vec<Feature> {
    let runs =
        |name: &str| Vec::from_iter(points.chunk_by(|a, b| a.attribute(name) == b.attribute(name)));
    // A survey gives each point a name of its own.
    let by_name = NAMES
        .into_iter()
        .map(runs)
        .find(|runs| runs.len() > 1 && runs.iter().all(|it| it.len() > 1));
    let line = |(number, run): (usize, &[Feature])| {
        let mut attributes = run.first()?.attributes.clone();
        attributes.retain(|pair| run.iter().all(|it| it.attributes.contains(pair)));
        let vertices = run.iter().flat_map(vertices).copied().collect();
        Some(Feature {
            number,
            geometry: Geometry::Line {
                vertices,
                heights: None,
            },
            attributes,
        })
    };
    (1..)
        .zip(by_name.unwrap_or(vec![points]))
        .filter_map(line)
        .collect()
}

/// A line as an outline.
pub(super) fn closed(line: Feature) -> Feature {
    let rings = vec![vertices(&line).to_vec()];
    Feature {
        geometry: Geometry::Polygon(Polygon { rings }),
        ..line
    }
}
