//! Writing layers and their styles into a GeoPackage. Users' text is only ever a bound value.

use std::io;

use rusqlite::types::Value;
use rusqlite::{Connection, ErrorCode, params, params_from_iter};

use super::shape::{Kind, Shape};
use crate::input::{Crs, Extent};
use crate::output::error::{Result, Writing};
use crate::output::folder::StagedFile;
use crate::output::grids::Description;
use crate::output::sheet::Sheet;
use crate::output::units::{Dimension, Units};
use crate::output::{FORMAT_VERSION, Georeference};
use crate::platform::library_path;

const NO_SYSTEM: i32 = -1;
/// Where GDAL starts to number systems that have no code.
const OWN_SYSTEM: i32 = 100_000;
/// The standard wants this one defined in every file.
const WGS_84: u32 = 4326;

pub(super) struct VectorLayer {
    pub name: &'static str,
    pub about: &'static str,
    pub kind: Kind,
    /// One for each row of the sheet.
    pub shapes: Vec<Shape>,
    pub sheet: Sheet,
    /// QML.
    pub style: String,
}

pub(super) fn write(
    staged: StagedFile,
    description: &Description,
    layers: &[VectorLayer],
    units: Units,
) -> Result<()> {
    let fill = || {
        let file = Connection::open(library_path(&staged.path))?;
        file.execute_batch(include_str!("schema.sql"))?;
        let srs = add_systems(&file, &description.georeference)?;
        let (provenance, version) = (&description.provenance, env!("CARGO_PKG_VERSION"));
        file.execute(
            "INSERT INTO thalweg (format, version, title, scenario) VALUES (?, ?, ?, ?)",
            params![
                FORMAT_VERSION,
                version,
                provenance.title,
                provenance.scenario
            ],
        )?;
        for layer in layers {
            add_layer(&file, layer, srs, units)?;
        }
        file.execute_batch("COMMIT")?;
        file.close().map_err(|(_, error)| error)
    };
    let explained = |error: rusqlite::Error| match error.sqlite_error_code() {
        Some(ErrorCode::DiskFull) => io::ErrorKind::StorageFull.into(),
        _ => io::Error::other(error),
    };
    fill().map_err(explained).writing(&staged.target)?;
    staged.publish()
}

/// Gives the number of the model's system.
fn add_systems(file: &Connection, georeference: &Georeference) -> rusqlite::Result<i32> {
    let add = |wkt: &str, epsg: Option<u32>| {
        let (authority, srs) = epsg.map_or(("NONE", OWN_SYSTEM), |code| ("EPSG", code as i32));
        let name = wkt.split('"').nth(1).unwrap_or("unnamed");
        let sql = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)";
        (file.execute(sql, params![name, srs, authority, wkt])).map(|_| srs)
    };
    let world = Crs::from_epsg(WGS_84).expect("a built-in system");
    add(world.wkt(), Some(WGS_84))?;
    (georeference.wkt.as_ref()).map_or(Ok(NO_SYSTEM), |wkt| add(wkt, georeference.epsg))
}

fn add_layer(
    file: &Connection,
    layer: &VectorLayer,
    srs: i32,
    units: Units,
) -> rusqlite::Result<()> {
    let (name, kind, sheet) = (layer.name, layer.kind.name(), &layer.sheet);
    // Each as its heading, its place in a row and the size of its unit.
    let mut columns = Vec::new();
    for (index, &(heading, dimension)) in sheet.columns.iter().enumerate() {
        columns.push((heading.to_owned(), index, 1.0));
        if units == Units::Us && dimension != Dimension::Fixed {
            let heading = format!("{heading}{}", dimension.us_suffix());
            columns.push((heading, index, units.of(dimension).size));
        }
    }
    let numbers = String::from_iter(columns.iter().map(|column| format!(", {} REAL", column.0)));
    file.execute_batch(&format!(
        "CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}, \
         name TEXT{numbers})"
    ))?;
    let places = ", ?".repeat(columns.len());
    let mut insert = file.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?, ?{places})"))?;
    for (shape, (name, values)) in layer.shapes.iter().zip(&sheet.rows) {
        let numbers = columns.iter().map(|&(_, index, size)| {
            Value::from(Some(values[index] / size).filter(|value| value.is_finite()))
        });
        let head = [Value::from(shape.encoded(srs)), name.clone().into()];
        insert.execute(params_from_iter(head.into_iter().chain(numbers)))?;
    }

    let extents = layer.shapes.iter().filter_map(Shape::extent);
    let extent = Extent::around(extents.flat_map(|extent| [extent.min, extent.max]));
    let [west, south] = [0, 1].map(|axis| extent.map(|extent| extent.min[axis]));
    let [east, north] = [0, 1].map(|axis| extent.map(|extent| extent.max[axis]));
    file.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, \
         max_x, max_y, srs_id) VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        params![name, layer.about, west, south, east, north, srs],
    )?;
    file.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
        params![name, kind, srs],
    )?;
    let sql = "INSERT INTO layer_styles (f_table_name, styleName, styleQML) VALUES (?1, ?1, ?2)";
    file.execute(sql, params![name, layer.style]).map(drop)
}
