//! Rasters, tables, vectors and coordinate systems, as users have them. Knows no hydraulics.
//!
//! Remedies name an option by its field's name (`column`, `unit`, `crs`), so a scenario's keys are
//! spelt like the fields of [`SeriesOptions`], [`RasterOptions`], [`VectorOptions`] and
//! [`RainOptions`].

mod crs;
#[cfg(test)]
mod damaged;
mod date;
mod error;
mod frame;
mod limits;
mod measure;
mod memory;
mod number;
mod rain;
mod raster;
#[cfg(test)]
mod samples;
mod table;
#[cfg(test)]
mod testing;
mod text;
mod tide;
mod units;
mod vector;
mod weather;

pub(crate) use crs::{Crs, CrsKind, Transform};
pub(crate) use date::{DateOrder, Start};
pub(crate) use error::{InputError, Note, Noted};
pub(crate) use frame::{Extent, Frame};
pub(crate) use measure::Measure;
pub(crate) use memory::Memory;
pub(crate) use number::Decimal;
pub(crate) use rain::{RainFile, RainOptions};
pub(crate) use raster::quieten_netcdf_panics;
pub(crate) use raster::{CheckedNetCdf, Raster, RasterOptions, Resampling, Statistics};
pub(crate) use raster::{Mosaic, MosaicTile, OpenTiles, covering, sources_under};
pub(crate) use table::{CurveOptions, Interpolation, Record, SeriesOptions, Table, TableOptions};
pub(crate) use table::{read_curve, read_series};
pub(crate) use text::read_text;
pub(crate) use tide::Constituent;
pub(crate) use units::{Quantity, Unit};
pub(crate) use vector::{
    Feature, Geometry, Polygon, VectorOptions, Zones, is_table, is_vector, read_features,
};
pub(crate) use weather::{Weather, WeatherFile, WeatherOptions};
