mod ascii;
mod cf;
mod crests;
mod gdal;
mod geotiff;
mod netcdf;
mod regrid;
mod tiff_writer;

use std::path::Path;

use super::{Raster, Resampling, Statistics};
use crate::input::testing::open;

/// What a damaged file may do: give a message that names it, or give finite values.
fn assert_read_or_refused(path: &Path) {
    let read = |raster: Raster| {
        let frame = raster.frame();
        // A sparse file may truly be vast, and then a window of it is read.
        let mut window = frame.clone();
        window.layout.columns = frame.layout.columns.min(200);
        window.layout.rows = frame.layout.rows.min(200);
        Statistics::of(
            &*raster.on(&window, Resampling::Quantity, 1.0)?.value,
            &window.layout,
        )
    };
    match open(path).map_err(Into::into).and_then(read) {
        Ok(statistics) => assert!(statistics.valid == 0 || statistics.mean.is_finite()),
        Err(error) => assert!(error.0.starts_with(path.to_str().unwrap()), "{error}"),
    }
}
