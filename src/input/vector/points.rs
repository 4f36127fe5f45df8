//! Points from a table: text or a workbook.

use std::path::Path;

use super::{Geometry, Layer, VectorOptions};
use crate::input::error::{Note, Result};
use crate::input::{Extent, Frame, Table, TableOptions};

pub(super) fn read(path: &Path, target: &Frame, options: &VectorOptions) -> Result<Layer> {
    let of_table = TableOptions {
        sheet: options.layer.clone(),
        ..TableOptions::default()
    };
    let mut table = Table::read(path, &of_table)?;
    let rows = table.points()?;
    let mut layer = Layer {
        notes: table.into_notes(),
        ..Layer::default()
    };
    // A table cannot state its system, so to be in the model's is no cause for a warning.
    let extent = Extent::around(rows.iter().map(|row| row.at));
    if options.crs.is_none() && extent.is_some_and(|extent| !extent.fits_degrees()) {
        layer.crs = target.earth_crs().cloned();
        let note = "its places were taken to be in the model's coordinates";
        layer.notes.push(Note::Info(note.into()));
    }
    for (number, row) in (1..).zip(rows) {
        let point = vec![Geometry::Point(row.at)];
        layer.add(path, number, Ok(point), &row.attributes)?;
    }
    Ok(layer)
}
