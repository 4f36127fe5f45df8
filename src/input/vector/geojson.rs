//! GeoJSON, with the `crs` member that RFC 7946 dropped and GIS programs still write.

use std::path::Path;

use geojson::feature::Id;
use geojson::{GeoJson, GeometryValue, JsonObject, Position};
use serde_json::Value;

use super::{Geometry, Layer};
use crate::input::error::{InputError, Noted, Result};
use crate::input::{Crs, Memory, limits, text};
use crate::model::Point;

/// A download may have been saved as `.txt`.
pub(super) fn recognises(path: &Path) -> bool {
    text::read_text(path).is_ok_and(|text| text.value.trim_start().starts_with('{'))
}

pub(super) fn read(path: &Path) -> Result<Layer> {
    let Noted { value: text, notes } =
        text::decode(path, &limits::read(path, limits::GEOJSON_BYTES)?)?;
    Memory::require(path, parsed_size(&text))?;
    let document: GeoJson = serde_json::from_str(&text).map_err(|error| InputError {
        line: Some(error.line()).filter(|&line| line > 0),
        ..InputError::new(
            path,
            format!("this is not valid GeoJSON ({error})"),
            "export it again from a GIS",
        )
    })?;
    let (members, features) = match document {
        GeoJson::FeatureCollection(all) => (all.foreign_members, all.features),
        GeoJson::Feature(feature) => (feature.foreign_members.clone(), vec![feature]),
        GeoJson::Geometry(geometry) => (geometry.foreign_members.clone(), vec![geometry.into()]),
    };
    let crs = crs(members.as_ref())
        .map_err(|cause| InputError::new(path, cause, "correct its \"crs\" member"))?;
    let mut layer = Layer {
        crs,
        notes,
        ..Layer::default()
    };
    for (index, feature) in features.into_iter().enumerate() {
        let parts = feature
            .geometry
            .map_or(Ok(Vec::new()), |geometry| parts(&geometry.value));
        let id = feature.id.map(|id| match id {
            Id::String(text) => ("id".to_owned(), Value::String(text)),
            Id::Number(number) => ("id".to_owned(), Value::Number(number)),
        });
        let properties = feature.properties.into_iter().flatten().chain(id);
        let attributes: Vec<_> = properties
            .filter_map(|(name, value)| Some((name, attribute(value)?)))
            .collect();
        layer.add(path, index + 1, parts, &attributes)?;
    }
    Ok(layer)
}

/// About how many bytes the parser takes for the text's objects, members, lists and numbers.
fn parsed_size(text: &str) -> u64 {
    let size = |byte| match byte {
        b'{' => 500,
        b':' => 120,
        b'[' => 250,
        b',' => 30,
        _ => 2,
    };
    text.bytes().map(size).sum()
}

fn crs(members: Option<&JsonObject>) -> Result<Option<Crs>, String> {
    let Some(member) = members
        .and_then(|members| members.get("crs"))
        .filter(|member| !member.is_null())
    else {
        return Ok(None);
    };
    let name = ["/properties/name", "/properties/code"]
        .iter()
        .find_map(|place| member.pointer(place));
    Crs::parse(&attribute(name.unwrap_or(member).clone()).unwrap_or_default()).map(Some)
}

fn attribute(value: Value) -> Option<String> {
    match value {
        Value::Null => None,
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(number) if number.is_f64() => {
            number.as_f64().map(|number| number.to_string())
        }
        other => Some(other.to_string()),
    }
}

fn parts(geometry: &GeometryValue) -> Result<Vec<Geometry>, &'static str> {
    // NaN is refused with every other coordinate that is no place.
    let place = |position: &Position| -> Point {
        [0, 1].map(|axis| position.as_slice().get(axis).copied().unwrap_or(f64::NAN))
    };
    let point = |position| Geometry::Point(place(position));
    let line = |line: &Vec<Position>| {
        Geometry::line(
            line.iter()
                .map(|at| (place(at), at.as_slice().get(2).copied())),
        )
    };
    let polygon = |rings: &Vec<Vec<Position>>| {
        Geometry::polygon(
            rings
                .iter()
                .map(|ring| ring.iter().map(place).collect())
                .collect(),
        )
    };
    match geometry {
        GeometryValue::Point { coordinates } => Ok(vec![point(coordinates)]),
        GeometryValue::MultiPoint { coordinates } => Ok(coordinates.iter().map(point).collect()),
        GeometryValue::LineString { coordinates } if coordinates.is_empty() => Ok(Vec::new()),
        GeometryValue::LineString { coordinates } => Ok(vec![line(coordinates)?]),
        GeometryValue::MultiLineString { coordinates } => coordinates.iter().map(line).collect(),
        GeometryValue::Polygon { coordinates } if coordinates.is_empty() => Ok(Vec::new()),
        GeometryValue::Polygon { coordinates } => Ok(vec![polygon(coordinates)?]),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(polygon).collect(),
        GeometryValue::GeometryCollection { geometries } => {
            let nested = geometries.iter().map(|geometry| parts(&geometry.value));
            Ok(nested.collect::<Result<Vec<_>, _>>()?.concat())
        }
    }
}
