//! The keys of a scenario file. The JSON Schema is generated from these types, doc comments and
//! ranges included, and every scenario is checked against it.

pub(super) mod boundary;
pub(super) mod edit;
pub(super) mod ensemble;
pub(super) mod forcing;
pub(super) mod ground;
pub(super) mod reporting;
pub(super) mod run;
mod schema;
pub(super) mod soil;
pub(super) mod structure;
pub(super) mod study;
pub(super) mod values;

use schemars::JsonSchema;
use serde::Deserialize;

pub(crate) use schema::schema;
use values::{Entries, Line, Place};

/// The newest version of the scenario format.
pub(super) const FORMAT: i64 = 1;

/// A flood to simulate with thalweg. Units are SI unless a key says otherwise, and places are in
/// the terrain's map coordinates.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[schemars(title = "thalweg scenario", extend("required" = ["format", "terrain", "time"]))]
#[serde(default)]
pub(super) struct Keys {
    /// The version of the scenario format, which is 1.
    #[schemars(range(min = 1, max = FORMAT))]
    pub format: Option<i64>,
    /// A heading for the report. Default: the scenario file's name.
    pub title: Option<String>,
    pub terrain: Option<ground::Terrain>,
    pub grid: ground::Grid,
    pub time: Option<run::Time>,
    pub friction: ground::Friction,
    pub buildings: Option<edit::Buildings>,
    pub initial: ground::Initial,
    /// Where water enters or leaves at the model's rim. Every edge not named is a wall.
    pub boundary: Entries<boundary::Boundary>,
    /// Inflows, sinks and held levels inside the model.
    pub source: Entries<forcing::Source>,
    pub rain: Option<forcing::Rain>,
    pub infiltration: Option<soil::Infiltration>,
    pub evaporation: Option<soil::Evaporation>,
    pub wind: Option<forcing::Wind>,
    pub pressure: Option<forcing::Pressure>,
    pub coriolis: Option<forcing::Coriolis>,
    pub viscosity: Option<forcing::Viscosity>,
    /// Weirs and levees, gates, culverts and pumps.
    pub structure: Entries<structure::Structure>,
    /// Points whose water level and velocity are recorded.
    pub gauge: Entries<Gauge>,
    /// Lines whose discharge is recorded.
    pub section: Entries<Section>,
    pub numerics: run::Numerics,
    pub output: run::Output,
    pub calibration: Option<study::Calibration>,
    pub design: Option<study::Design>,
    pub ensemble: Option<ensemble::Ensemble>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Gauge {
    /// Where it stands. Without `name`, each point of a vector file becomes a gauge.
    pub at: Place,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(super) struct Section {
    /// Discharge is positive to the right of this line. Without `name`, each line of a vector
    /// file becomes a section.
    pub line: Line,
}
