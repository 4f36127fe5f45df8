//! A layer of features in a GeoPackage (OGC 12-128).

use std::path::Path;

use rusqlite::types::ValueRef;
use rusqlite::{Connection, OpenFlags};

use super::{Layer, wkb};
use crate::input::error::{InputError, Note, Result, list, quote};
use crate::input::{Crs, limits};
use crate::platform::library_path;

/// A row of `gpkg_geometry_columns`.
struct Listed {
    table: String,
    column: String,
    system: i64,
}

/// The layer of this name, or the only one. With `crs_stated`, a coordinate system that cannot be
/// understood is passed over.
pub(super) fn read(path: &Path, wanted: Option<&str>, crs_stated: bool) -> Result<Layer> {
    limits::open(path)?;
    let damaged = |error: rusqlite::Error| InputError::damaged(path, error);
    let database =
        Connection::open_with_flags(library_path(path), OpenFlags::SQLITE_OPEN_READ_ONLY);
    let database = database.map_err(damaged)?;
    let listed = choose(path, layers(&database).map_err(damaged)?, wanted)?;
    let crs = match crs(&database, listed.system).map_err(damaged)? {
        Some(Err(cause)) if !crs_stated => {
            let remedy = "state its coordinate system with `crs`";
            return Err(InputError::new(path, cause, remedy));
        }
        crs => crs.and_then(Result::ok),
    };
    let mut layer = Layer {
        crs,
        notes: vec![Note::Info(format!(
            "read the layer {}",
            quote(&listed.table)
        ))],
        ..Layer::default()
    };
    let query = format!("SELECT * FROM \"{}\"", listed.table.replace('"', "\"\""));
    let mut query = database.prepare(&query).map_err(damaged)?;
    let names = Vec::from_iter(query.column_names().map(str::to_owned));
    let mut rows = query.query([]).map_err(damaged)?;
    for number in 1..=limits::FEATURES {
        let Some(row) = rows.next().map_err(damaged)? else {
            return Ok(layer);
        };
        let (mut parts, mut attributes) = (Ok(Vec::new()), Vec::new());
        for (index, name) in names.iter().enumerate() {
            match row.get_ref(index).map_err(damaged)? {
                ValueRef::Blob(bytes) if name.eq_ignore_ascii_case(&listed.column) => {
                    parts = after_header(bytes).and_then(wkb::parts);
                }
                value => attributes.extend(spell(value).map(|text| (name.clone(), text))),
            }
        }
        layer.add(path, number, parts, &attributes)?;
    }
    let cause = format!("it passes the limit of {} features", limits::FEATURES);
    Err(InputError::new(path, cause, "clip it to the model's area"))
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Listed>> {
    let query = "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns LIMIT 10000";
    let listed = |row: &rusqlite::Row| {
        Ok(Listed {
            table: row.get(0)?,
            column: row.get(1)?,
            system: row.get(2)?,
        })
    };
    database.prepare(query)?.query_map([], listed)?.collect()
}

fn choose(path: &Path, mut layers: Vec<Listed>, wanted: Option<&str>) -> Result<Listed> {
    let names = list(layers.iter().map(|layer| &layer.table));
    layers.retain(|layer| wanted.is_none_or(|name| layer.table.eq_ignore_ascii_case(name)));
    let cause = match (layers.len(), wanted) {
        (1, _) => return Ok(layers.swap_remove(0)),
        _ if names.is_empty() => {
            let remedy = "give one that has points, lines or polygons";
            return Err(InputError::new(path, "it has no layer of features", remedy));
        }
        (_, Some(name)) => format!("it has no layer {}", quote(name)),
        (_, None) => "it has several layers".to_owned(),
    };
    let remedy = format!("write {{ file = \"…\", layer = \"…\" }} with one of {names}");
    Err(InputError::new(path, cause, remedy))
}

/// The systems 0 and −1 are the standard's undefined ones.
fn crs(database: &Connection, system: i64) -> rusqlite::Result<Option<Result<Crs, String>>> {
    if system <= 0 {
        return Ok(None);
    }
    let query = "SELECT organization, organization_coordsys_id, definition \
                 FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    database.query_row(query, [system], |row| {
        let (authority, code, wkt): (String, i64, String) = (row.get(0)?, row.get(1)?, row.get(2)?);
        let code = u32::try_from(code).ok();
        let code = code.filter(|_| authority.eq_ignore_ascii_case("EPSG"));
        Ok(match code.and_then(Crs::from_epsg) {
            Some(crs) => Some(Ok(crs)),
            None if wkt == "undefined" || wkt.contains("[\"Undefined") => None,
            None => Some(Crs::parse(&wkt)),
        })
    })
}

/// The well-known binary, behind a signature, flags, a system's number and an envelope.
fn after_header(blob: &[u8]) -> Result<&[u8], &'static str> {
    const EXTENDED: u8 = 0b10_0000;
    let rest = match blob {
        [b'G', b'P', 0, flags, ..] if flags & EXTENDED == 0 => {
            let envelope = [0, 32, 48, 48, 64].get(usize::from((flags >> 1) & 7));
            envelope.and_then(|bytes| blob.get(8 + bytes..))
        }
        _ => None,
    };
    rest.ok_or(wkb::DAMAGED)
}

fn spell(value: ValueRef) -> Option<String> {
    let text = match value {
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(bytes) => String::from_utf8_lossy(bytes).trim().to_owned(),
        ValueRef::Null | ValueRef::Blob(_) => return None,
    };
    Some(text).filter(|text| !text.is_empty())
}
