//! Observers of a simulation that write its results, and the maps and pages that show them.

mod assets;
mod background;
mod bands;
mod checkpoint;
mod checksum;
pub(crate) mod colour;
mod crossings;
mod deliverables;
pub(crate) mod elevation;
mod error;
pub(crate) mod explorer;
mod folder;
mod gis;
mod grids;
mod hazard;
mod history;
mod inundation;
pub(crate) mod map;
pub(crate) mod page;
mod peaks;
mod profiles;
mod qgis;
mod recorder;
pub(crate) mod records;
mod replace;
mod report;
mod schedule;
mod settings;
mod sheet;
mod summary;
mod tables;
pub(crate) mod units;
mod us_tables;
mod warnings;
pub(crate) mod words;

pub(crate) use bands::bands;
pub(crate) use checkpoint::read_handover;
pub(crate) use error::OutputError;
pub(crate) use folder::Folder;
pub(crate) use grids::{
    Contents, Description, Quantity, prepare_libraries, style_files, write_grids, write_styles,
    write_terrain,
};
pub(crate) use recorder::{Recorder, Request};
pub(crate) use replace::newest;
pub(crate) use settings::{
    Asset, Format, Gauged, Georeference, MapUnit, Observation, Precision, Profile, Provenance,
    Settings,
};
pub(crate) use summary::Ending;
pub(crate) use tables::discharge_names;
pub(crate) use warnings::STILL_RISING;

/// Of the grid files and `summary.json`. It rises when a name changes its meaning or goes.
pub(crate) const FORMAT_VERSION: u32 = 1;
