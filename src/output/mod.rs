//! Observers of a simulation that write its results.

mod settings;

pub(crate) use settings::{Format, Georeference, MapUnit, Precision, Provenance, Settings};
