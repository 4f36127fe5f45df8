//! Weirs and gates.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::scenario::keys::values::{Duration, Line, Pair, Place, Series, SeriesOptions};

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Weir {
    /// Its course. A line in a file may have several parts.
    pub line: Line,
    /// The level of its top, m; a level for each point of the line; or "terrain". Default: the
    /// heights of the line in its file, in the terrain's unit.
    #[schemars(extend("quantity" = "length"))]
    pub crest: Option<Crest>,
    /// How far to each side of the line a crest is looked for in the terrain, m. Default: 2 pixels.
    #[schemars(range(min = 0, max = 1000), extend("quantity" = "length"))]
    pub search: Option<f64>,
    /// Added to the whole crest, m. Default: 0.
    #[schemars(extend("quantity" = "length"))]
    pub offset: Option<f64>,
    /// m^½/s. Default: 1.7.
    #[schemars(range(max = 5), extend("exclusiveMinimum" = 0))]
    pub coefficient: Option<f64>,
    /// A gap that opens in the levee, at a time or at a water level; or a list of them.
    pub breach: Option<Breaches>,
    pub control: Option<CrestControl>,
    /// How fast the crest can move under `control`, m/s. Default: at once.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "velocity"))]
    pub speed: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Crest {
    Level(f64),
    #[schemars(title = "a list with a number for each point of the line")]
    Levels(Vec<f64>),
    From(CrestSource),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CrestSource {
    Terrain,
}

/// A movable crest that follows a gauge. It never lies below `crest`.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct CrestControl {
    /// The name of a `[[gauge]]`.
    pub gauge: String,
    /// Pairs of the gauge's water level and the crest's level, m.
    #[schemars(length(min = 2), title = "pairs [[level, crest], …]")]
    pub crest: Vec<Pair>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Breaches {
    One(Breach),
    #[schemars(title = "a list of breaches")]
    Several(#[schemars(with = "Vec<Breach>")] Vec<Option<Breach>>),
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Breach {
    /// The gap is centred on the point of the levee nearest to this.
    pub at: Place,
    /// The model time at which it starts. Give this or `level`.
    pub time: Option<Duration>,
    /// The water level, m, on either side, at which it starts.
    #[schemars(extend("quantity" = "length"))]
    pub level: Option<f64>,
    /// Its final width, m.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub width: f64,
    /// The final level of its floor, m.
    #[schemars(extend("quantity" = "length"))]
    pub bottom: f64,
    /// How long it takes to widen and deepen. Default: 0, at once.
    pub duration: Option<Duration>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Gate {
    /// Its course.
    pub line: Line,
    /// The level of its floor, m.
    #[schemars(extend("quantity" = "length"))]
    pub sill: f64,
    /// A series of the lip's height above the sill, m. Give this or `control`.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub opening: Option<Series>,
    pub control: Option<GateControl>,
    /// How fast the lip can move, m/s. Default: at once.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "velocity"))]
    pub speed: Option<f64>,
    /// The discharge coefficient. Default: 0.6.
    #[schemars(range(max = 2), extend("exclusiveMinimum" = 0))]
    pub coefficient: Option<f64>,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

/// An opening that follows a gauge.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct GateControl {
    /// The name of a `[[gauge]]`.
    pub gauge: String,
    /// Pairs of the gauge's water level and the opening, m.
    #[schemars(length(min = 2), title = "pairs [[level, opening], …]")]
    pub opening: Vec<Pair>,
}
