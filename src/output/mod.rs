//! Observers of a simulation that write its results, and the maps and pages that show them.

mod background;
mod checkpoint;
mod error;
mod folder;
mod grids;
mod hazard;
mod history;
pub(crate) mod map;
pub(crate) mod page;
mod recorder;
mod report;
mod schedule;
mod settings;
mod summary;
mod survey;
mod tables;
mod warnings;
pub(crate) mod words;

pub(crate) use checkpoint::read_handover;
pub(crate) use error::OutputError;
pub(crate) use folder::Folder;
pub(crate) use grids::prepare_libraries;
pub(crate) use recorder::{Recorder, Request};
pub(crate) use settings::{Format, Georeference, MapUnit, Precision, Provenance, Settings};
pub(crate) use summary::Ending;

/// Of the grid files and `summary.json`. It rises when a name changes its meaning or goes.
pub(crate) const FORMAT_VERSION: u32 = 1;
