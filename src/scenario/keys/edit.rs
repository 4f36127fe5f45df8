//! `[[terrain.edit]]` and `[buildings]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Area, Line, Vector};

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Edit {
    /// A line, or every line of a vector file. Give this or `area`.
    pub line: Option<Line>,
    /// The line's width, m. Default: only the pixels that it passes through.
    #[schemars(extend("minimum" = 0, "quantity" = "length", "unit_key" = "width_unit"))]
    pub width: Option<Amount>,
    /// The unit of `width`. Default: m.
    pub width_unit: Option<String>,
    /// A polygon, or every polygon of a vector file.
    pub area: Option<Area>,
    /// Raises lower ground to this level, m.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub raise_to: Option<Heights>,
    /// Lowers higher ground to this level, m.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub lower_to: Option<Heights>,
    /// Sets the ground to this level, m, no-data too.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub level: Option<Heights>,
    /// Adds this height, m. A negative one digs.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub add: Option<Heights>,
    /// A file of surveyed sections, between which the bed is laid along `line`.
    pub cross_sections: Option<Vector>,
    /// The unit of the levels and heights. Default: m.
    pub unit: Option<String>,
    /// Added to the levels and heights, m, such as a freeboard. Default: 0.
    #[schemars(extend("quantity" = "length"))]
    pub offset: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Heights {
    Each(Amount),
    #[schemars(title = "a list with a number for each vertex")]
    Vertices(Vec<f64>),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Amount {
    Number(f64),
    #[schemars(title = "{ attribute = \"…\" }")]
    Attribute {
        /// The attribute that holds each feature's value. "z" is the heights of a line's vertices.
        attribute: String,
    },
}

/// Buildings, as blocks or as rough ground. No rain soaks in on them.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Buildings {
    /// A vector file of their outlines.
    pub footprints: Area,
    /// Of the flat roof above the highest ground under it, m. Give this or `manning`.
    #[schemars(extend("minimum" = 0, "quantity" = "length", "unit_key" = "unit"))]
    pub height: Option<Amount>,
    /// The unit of `height`. Default: m.
    pub unit: Option<String>,
    /// Manning's n inside the footprints, which water may then enter.
    #[schemars(range(min = 0, max = 10))]
    pub manning: Option<f64>,
}
