//! Culverts and bridges.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::scenario::keys::values::{Line, Place};

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Culvert {
    /// One end.
    pub from: Place,
    /// The other end.
    pub to: Place,
    /// Of a round barrel, m. Give this, or `width` and `height`.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub diameter: Option<f64>,
    /// Of a box, m.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub width: Option<f64>,
    /// Of a box, m.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub height: Option<f64>,
    /// The level of its floor, m, or the levels at `from` and at `to`.
    #[schemars(extend("quantity" = "length"))]
    pub invert: Inverts,
    /// The kind of entrance, at both ends.
    pub inlet: Option<Inlet>,
    /// Of the barrel, m, with `inlet`. Default: from end to end.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub length: Option<f64>,
    /// Manning's n of the barrel, with `inlet`. Default: 0.024 if it is corrugated, else 0.012.
    #[schemars(range(min = 0, max = 1))]
    pub manning: Option<f64>,
    /// The discharge coefficient, without `inlet`. Default: 0.6.
    #[schemars(range(max = 2), extend("exclusiveMinimum" = 0))]
    pub coefficient: Option<f64>,
    /// How many lie side by side. A design may try a fraction. Default: 1.
    #[schemars(range(min = 1, max = 1000))]
    pub barrels: Option<f64>,
    /// The share of the area that is lost. Default: 0.
    #[schemars(range(min = 0, max = 1))]
    pub blockage: Option<f64>,
    /// Lets water pass from `from` to `to` only. Default: false.
    pub flap: Option<bool>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Inverts {
    Level(f64),
    #[schemars(title = "two levels [from, to]")]
    Ends([f64; 2]),
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Inlet {
    PipeSquareHeadwall,
    PipeGrooveHeadwall,
    PipeGrooveProjecting,
    CorrugatedHeadwall,
    CorrugatedMitred,
    CorrugatedProjecting,
    BoxFlaredWingwalls,
    BoxSquareWingwalls,
    BoxParallelWingwalls,
    BoxBevelledHeadwall,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Bridge {
    /// Its axis, across the river.
    pub line: Line,
    /// Of the deck, along the flow, m.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub width: f64,
    /// The level of the deck's underside, m, or a level for each point of the line. Where it is at
    /// or below the ground, the way is shut.
    #[schemars(extend("quantity" = "length"))]
    pub soffit: Levels,
    /// The level of the road, or of a solid parapet, m; likewise.
    #[schemars(extend("quantity" = "length"))]
    pub top: Levels,
    /// Its piers.
    #[schemars(with = "Option<Vec<Pier>>")]
    pub piers: Option<Vec<Option<Pier>>>,
    /// The share of the opening that debris takes. Default: 0.
    #[schemars(range(min = 0, max = 1))]
    pub blockage: Option<f64>,
    /// Of the deck as a weir, m^½/s. Default: 1.44.
    #[schemars(range(max = 1.7), extend("exclusiveMinimum" = 0))]
    pub coefficient: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Levels {
    Level(f64),
    #[schemars(title = "a list with a number for each point of the line")]
    Each(Vec<f64>),
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Pier {
    /// It stands at the point of the line nearest to this.
    pub at: Place,
    /// Across the flow, m.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub width: f64,
    /// The shape of its upstream end. Default: "square".
    pub nose: Option<Nose>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Nose {
    Square,
    Round,
    Sharp,
}
