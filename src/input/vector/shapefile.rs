//! ESRI shapefiles: the `.shp`, with any `.shx`, `.dbf`, `.cpg` and `.prj` beside it.

use std::io::Cursor;
use std::path::Path;

use shapefile::{Shape, ShapeReader};

use super::dbase::Attributes;
use super::{Geometry, Layer};
use crate::input::error::{InputError, Note, Result};
use crate::input::{Crs, limits};

pub(super) fn read(path: &Path) -> Result<Layer> {
    let damaged = |error| InputError::damaged(path, error);
    let bytes = limits::read(path, limits::SHAPEFILE_BYTES)?;
    // An edited file keeps dead shapes between the live ones, which only the index tells apart.
    let index =
        limits::sibling(path, "shx").map(|index| limits::read(&index, limits::SHAPEFILE_BYTES));
    let reader = match index.transpose()? {
        Some(index) => ShapeReader::with_shx(Cursor::new(&bytes), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(&bytes)),
    };
    let mut reader = reader.map_err(damaged)?;
    let mut layer = Layer {
        crs: Crs::beside(path)?,
        ..Layer::default()
    };
    let table = Attributes::beside(path, &mut layer.notes)?;
    if table.is_none() {
        layer.notes.push(Note::Warning(
            "there is no .dbf file beside it, so its shapes have no attributes".into(),
        ));
    }
    let (mut count, mut vertices) = (0, 0);
    for shape in reader.iter_shapes() {
        let mut parts = parts(shape.map_err(damaged)?);
        vertices += parts
            .iter_mut()
            .flatten()
            .map(|part| part.points_mut().count())
            .sum::<usize>();
        if vertices * size_of::<[f64; 2]>() > bytes.len() {
            return Err(InputError::damaged(
                path,
                "its index lists more than it holds",
            ));
        }
        count += 1;
        match table.as_ref().map(|table| table.record(count - 1)) {
            Some(None) => {}
            attributes => layer.add(
                path,
                count,
                parts,
                &attributes.flatten().unwrap_or_default(),
            )?,
        }
    }
    match table.filter(|table| table.count != count) {
        Some(table) => Err(InputError::damaged(
            path,
            format!(
                "it has {count} shapes, and its .dbf file has {} records",
                table.count
            ),
        )),
        None => Ok(layer),
    }
}

fn parts(shape: Shape) -> Result<Vec<Geometry>, &'static str> {
    // The plain, M and Z forms of each shape are types of their own with the same fields.
    macro_rules! points {
        ($points:expr) => {
            Ok($points
                .iter()
                .map(|at| Geometry::Point([at.x, at.y]))
                .collect())
        };
    }
    macro_rules! lines {
        ($lines:expr, $at:ident => $z:expr) => {
            $lines
                .parts()
                .iter()
                .map(|part| Geometry::line(part.iter().map(|$at| ([$at.x, $at.y], $z))))
                .collect()
        };
    }
    macro_rules! polygon {
        ($polygon:expr) => {{
            let rings = $polygon
                .rings()
                .iter()
                .map(|ring| ring.points().iter().map(|at| [at.x, at.y]).collect());
            Ok(vec![Geometry::polygon(rings.collect())?])
        }};
    }
    match shape {
        Shape::NullShape => Ok(Vec::new()),
        Shape::Point(at) => points!([at]),
        Shape::PointM(at) => points!([at]),
        Shape::PointZ(at) => points!([at]),
        Shape::Multipoint(shape) => points!(shape.points()),
        Shape::MultipointM(shape) => points!(shape.points()),
        Shape::MultipointZ(shape) => points!(shape.points()),
        Shape::Polyline(shape) => lines!(shape, at => None),
        Shape::PolylineM(shape) => lines!(shape, at => None),
        Shape::PolylineZ(shape) => lines!(shape, at => Some(at.z)),
        Shape::Polygon(shape) => polygon!(shape),
        Shape::PolygonM(shape) => polygon!(shape),
        Shape::PolygonZ(shape) => polygon!(shape),
        Shape::Multipatch(_) => Err("a multipatch, which is not read"),
    }
}
