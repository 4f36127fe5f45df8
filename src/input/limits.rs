//! The largest inputs that are read. `docs/inputs.md` lists them for users.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Memory;
use super::error::{InputError, Result};

/// Bytes in a table, a scenario or another text that is held whole.
pub(super) const TEXT_BYTES: u64 = 128 << 20;
pub(super) const TABLE_ROWS: usize = 5_000_000;
pub(super) const TABLE_COLUMNS: usize = 2_000;
pub(super) const TABLE_CELLS: usize = 30_000_000;
/// Bytes in one part of a shapefile.
pub(super) const SHAPEFILE_BYTES: u64 = 512 << 20;
pub(super) const GEOJSON_BYTES: u64 = 128 << 20;
/// Features in a vector file, counting each part of one.
pub(super) const FEATURES: usize = 2_000_000;
/// Bytes that the attributes of a vector file take in memory.
pub(super) const ATTRIBUTE_BYTES: usize = 1 << 30;
/// Bytes in the description of a coordinate system.
pub(super) const CRS_BYTES: u64 = 64 << 10;
/// Pixels along a side of a raster.
pub(super) const RASTER_SIDE: usize = 1_000_000;
/// Pixels in a raster, of which a window may be used.
pub(super) const RASTER_PIXELS: u64 = 20_000_000_000;
/// Strips or tiles in a GeoTIFF.
pub(super) const TIFF_BLOCKS: usize = 4_000_000;
/// Bytes in one compressed strip, tile or NetCDF chunk, once decoded.
pub(super) const BLOCK_BYTES: usize = 1 << 30;
/// Grids in a rain file.
pub(super) const RAIN_PERIODS: usize = 1_000_000;

/// Opens a regular file and gives its length. A pipe or a device could block or never end.
pub(super) fn open(path: &Path) -> Result<(File, u64)> {
    let failed = |error| InputError::io(path, &error);
    let metadata = path.metadata().map_err(failed)?;
    if !metadata.is_file() {
        let cause = "this is a folder or a device, not a file";
        return Err(InputError::new(path, cause, "give the path of a file"));
    }
    Ok((File::open(path).map_err(failed)?, metadata.len()))
}

/// A whole file of at most `limit` bytes.
pub(super) fn read(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let (file, length) = open(path)?;
    if length > limit {
        return Err(InputError::new(
            path,
            format!("it has {length} bytes, and the limit for such a file is {limit}"),
            "keep only the part that the model needs",
        ));
    }
    // The bytes, their text and what is made of that are held together.
    Memory::require(path, 4 * length)?;
    let mut bytes = Vec::with_capacity(length as usize);
    let read = file.take(limit).read_to_end(&mut bytes);
    read.map_err(|error| InputError::io(path, &error))?;
    Ok(bytes)
}

/// The file beside `path` with this suffix in either letter case, if there is one.
pub(super) fn sibling(path: &Path, suffix: &str) -> Option<PathBuf> {
    let paths =
        [suffix.to_owned(), suffix.to_uppercase()].map(|suffix| path.with_extension(suffix));
    paths.into_iter().find(|path| path.is_file())
}
