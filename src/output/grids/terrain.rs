//! A model's ground as one GeoTIFF.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tiff::encoder::TiffEncoder;

use super::Description;
use super::geotiff::{Image, io_error};
use super::quantity::FIELDS;
use crate::model::Field;
use crate::output::bands;

/// It replaces no file, and leaves none where it fails.
pub(crate) fn write_terrain(path: &Path, description: &Description, bed: &Field) -> io::Result<()> {
    let mut file = BufWriter::new(File::create_new(path)?);
    let mut write = || {
        let [.., quantity] = FIELDS;
        let mut encoder = TiffEncoder::new(&mut file).map_err(io_error)?;
        let mut image = Image::begin(&mut encoder, quantity, description).map_err(io_error)?;
        for rows in bands(&description.layout) {
            let band = bed.read_rows(&description.layout, rows.clone());
            image
                .put(rows.start, &band.map_err(io::Error::other)?)
                .map_err(io_error)?;
        }
        image.finish().map_err(io_error)?;
        file.flush()
    };
    write().inspect_err(|_| drop(fs::remove_file(path)))
}
