//! Results on the terrain's grid, written band by band as NetCDF, HDF5 and GeoTIFF.

mod chunks;
mod container;
mod description;
mod fields;
mod geotiff;
mod grid_mapping;
mod hdf5_file;
mod maxima;
mod netcdf_file;
mod quantity;
mod styles;
mod terrain;
mod writer;
mod xdmf;

pub(super) use fields::FieldFiles;
pub(super) use maxima::write_maxima;

pub(crate) use description::{Contents, Description};
pub(crate) use quantity::Quantity;
pub(crate) use styles::{style_files, write_styles};
pub(crate) use terrain::write_terrain;
pub(crate) use writer::write_grids;

/// Call this before any NetCDF file is opened. It stops HDF5 from tidying up when the program
/// exits, which crashes if a full disk has kept a file from closing.
pub(crate) fn prepare_libraries() {
    hdf5::silence_errors(true);
}
