//! `results.gpkg`: the flood's outline, and the gauges, lines and assets with their peaks.

mod geopackage;
mod layers;
mod outlines;
mod shape;

pub(super) use layers::{Findings, FloodExtent, NAME, write};
