//! `[[boundary]]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Column, Decimal, Entries, FilePath, Line, Pair, Place, Series, SeriesOptions};

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Boundary {
    /// A whole side of the terrain. Give this or `line`.
    pub edge: Option<Edge>,
    /// Takes the faces on the model's rim, or against no-data, that lie within a cell of it.
    pub line: Option<Line>,
    #[serde(flatten)]
    pub condition: Condition,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Edge {
    West,
    East,
    South,
    North,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Condition {
    /// An inflow, shared among the faces by conveyance.
    Discharge {
        /// A series of m³/s into the model.
        #[schemars(extend("quantity" = "discharge", "unit_key" = "unit"))]
        value: Series,
        /// A series of depths, m, for a supercritical inlet.
        #[schemars(extend("exclusiveMinimum" = 0))]
        #[schemars(extend("quantity" = "length", "unit_key" = "depth_unit"))]
        depth: Option<Series>,
        /// The column of `depth`, where its table has several.
        depth_column: Option<Column>,
        /// The unit of `depth`. Default: m.
        depth_unit: Option<String>,
        #[serde(flatten)]
        options: SeriesOptions,
    },
    /// A water level at the boundary line.
    WaterLevel {
        /// A series of levels, m. Give this or `stations`.
        #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
        value: Option<Series>,
        /// Places with a level each, between which it varies evenly along the boundary.
        #[schemars(length(min = 2))]
        stations: Option<Entries<Station>>,
        /// Added to the levels, m, such as the height of a gauge's zero. Default: 0.
        #[schemars(extend("quantity" = "length"))]
        offset: Option<f64>,
        #[serde(flatten)]
        options: SeriesOptions,
    },
    /// A depth at the boundary line.
    Depth {
        /// A series of depths, m.
        #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
        value: Series,
        #[serde(flatten)]
        options: SeriesOptions,
    },
    /// A velocity across the boundary.
    Velocity {
        /// A series of m/s along the normal, positive inward.
        #[schemars(extend("quantity" = "velocity", "unit_key" = "unit"))]
        value: Series,
        #[serde(flatten)]
        options: SeriesOptions,
    },
    /// An outflow as in a long channel of even slope.
    NormalDepth {
        /// The slope of the channel beyond the boundary, m/m.
        #[schemars(range(max = 10), extend("exclusiveMinimum" = 0))]
        slope: f64,
    },
    /// An outflow that follows from the water level.
    RatingCurve(RatingCurve),
    /// An outfall: critical depth where the flow is subcritical, no influence where it is not.
    Free,
    /// Lets waves leave.
    Radiation {
        /// The quantity that is carried out. Default: "velocity".
        of: Option<Radiated>,
    },
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Station {
    /// Its level holds at the nearest point of the boundary.
    pub at: Place,
    /// A series of levels, m, which is read as the boundary's keys say.
    #[schemars(extend("quantity" = "length"))]
    pub value: Series,
    /// The table's column of values, where it has several.
    pub column: Option<Column>,
    /// Added to the levels, m, such as the height of a gauge's zero. Default: 0.
    #[schemars(extend("quantity" = "length"))]
    pub offset: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct RatingCurve {
    /// A table, or pairs, of water level (m) and outflow (m³/s).
    pub value: Curve,
    /// The table's column of discharges. Default: the second.
    pub column: Option<Column>,
    /// The unit of the discharges. Default: m3/s.
    pub unit: Option<String>,
    /// Multiplies the discharges. Default: 1.
    #[schemars(range(min = 0))]
    pub scale: Option<f64>,
    /// The table's column of levels. Default: the first.
    pub level_column: Option<Column>,
    /// The unit of the levels. Default: m.
    pub level_unit: Option<String>,
    /// The sheet of a workbook that has several.
    pub sheet: Option<String>,
    /// The decimal mark, for a table whose numbers, such as 1,250, do not show it.
    pub decimal: Option<Decimal>,
    /// Added to the levels, m, such as the height of a gauge's zero. Default: 0.
    #[schemars(extend("quantity" = "length"))]
    pub offset: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Curve {
    Table(FilePath),
    #[schemars(title = "pairs [[level, discharge], …]")]
    Pairs(#[schemars(length(min = 2))] Vec<Pair>),
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Radiated {
    Velocity,
    Level,
}
