//! `[[structure]]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Duration, Line, Place, Series, SeriesOptions};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Structure {
    /// A weir or levee. In free flow, Q = coefficient × length × head^1.5.
    Weir {
        /// Its course.
        line: Line,
        /// The level of its top, m, or a level for each point of the line.
        #[schemars(extend("quantity" = "length"))]
        crest: Crest,
        /// m^½/s. Default: 1.7.
        #[schemars(range(max = 5), extend("exclusiveMinimum" = 0))]
        coefficient: Option<f64>,
        breach: Option<Breach>,
    },
    /// A sluice gate.
    Gate {
        /// Its course.
        line: Line,
        /// The level of its floor, m.
        #[schemars(extend("quantity" = "length"))]
        sill: f64,
        /// A series of the lip's height above the sill, m.
        #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
        opening: Series,
        /// The discharge coefficient. Default: 0.6.
        #[schemars(range(max = 2), extend("exclusiveMinimum" = 0))]
        coefficient: Option<f64>,
        #[serde(flatten)]
        options: SeriesOptions,
    },
    /// A pipe or box. Running full, Q = coefficient × area × √(2 g × level difference).
    Culvert(Culvert),
    /// Holds its intake at a level, with a flow between 0 and its capacity.
    Pump {
        /// The intake.
        from: Place,
        /// The outlet. Without it the water leaves the model.
        to: Option<Place>,
        /// The level to hold, m.
        #[schemars(extend("quantity" = "length"))]
        level: f64,
        /// The largest flow, m³/s.
        #[schemars(range(min = 0))]
        #[schemars(extend("quantity" = "discharge"))]
        capacity: f64,
    },
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Culvert {
    /// One end.
    pub from: Place,
    /// The other end.
    pub to: Place,
    /// Of a round barrel, m. Give this, or `width` and `height`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub diameter: Option<f64>,
    /// Of a box, m.
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub width: Option<f64>,
    /// Of a box, m.
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub height: Option<f64>,
    /// The level of its floor, m.
    #[schemars(extend("quantity" = "length"))]
    pub invert: f64,
    /// The discharge coefficient. Default: 0.6.
    #[schemars(range(max = 2), extend("exclusiveMinimum" = 0))]
    pub coefficient: Option<f64>,
    /// Lets water pass from `from` to `to` only. Default: false.
    pub flap: Option<bool>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Crest {
    Level(f64),
    #[schemars(title = "a list with a number for each point of the line")]
    Levels(Vec<f64>),
}

/// A gap that opens in the levee, at a time or at a water level.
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
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub width: f64,
    /// The final level of its floor, m.
    #[schemars(extend("quantity" = "length"))]
    pub bottom: f64,
    /// How long it takes to widen and deepen. Default: 0, at once.
    pub duration: Option<Duration>,
}
