//! `[[structure]]`.

mod crossing;
mod levee;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

pub(crate) use crossing::{Bridge, Culvert, Inlet, Inverts, Levels, Nose, Pier};
pub(crate) use levee::{Breach, Breaches, Crest, Gate, Weir};

use super::values::{FilePath, Pair, Place, Vector};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Structure {
    /// A weir or levee. In free flow, Q = coefficient × length × head^1.5.
    Weir(Weir),
    /// A sluice gate.
    Gate(Gate),
    /// A pipe or box. With `inlet` it follows FHWA's HDS-5. Without, running full, Q = coefficient ×
    /// area × √(2 g × level difference).
    Culvert(Culvert),
    /// A deck across the current, with its arches, abutments and piers.
    Bridge(Bridge),
    /// Draws its intake down to a level, with a flow between 0 and its capacity.
    Pump(Pump),
    /// A structure that is known by a table of head and discharge.
    Rating(Rating),
    /// A structure for each feature of a vector file, with its keys as attributes.
    Layer(Layer),
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Pump {
    /// The intake.
    pub from: Place,
    /// The outlet. Without it the water leaves the model.
    pub to: Option<Place>,
    /// The level to hold, m. Give this, or `start` and `stop`.
    #[schemars(extend("quantity" = "length"))]
    pub level: Option<f64>,
    /// The level at which it starts, m.
    #[schemars(extend("quantity" = "length"))]
    pub start: Option<f64>,
    /// The lower level at which it stops, m.
    #[schemars(extend("quantity" = "length"))]
    pub stop: Option<f64>,
    /// The largest flow, m³/s. Give this, `curve` or both.
    #[schemars(range(min = 0), extend("quantity" = "discharge"))]
    pub capacity: Option<f64>,
    /// The flow (m³/s) against the lift (m). It is level beyond its ends.
    pub curve: Option<Table>,
    /// Multiplies the flows of `curve`. Default: 1.
    #[schemars(range(min = 0))]
    pub scale: Option<f64>,
    /// The level of the delivery pipe, m, which `curve` lifts to at least. It is needed without `to`.
    #[schemars(extend("quantity" = "length"))]
    pub outlet_level: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Rating {
    /// One end.
    pub from: Place,
    /// The other end.
    pub to: Place,
    /// Across the flow, m.
    #[schemars(extend("exclusiveMinimum" = 0, "quantity" = "length"))]
    pub width: f64,
    /// The level from which the head counts, m.
    #[schemars(extend("quantity" = "length"))]
    pub sill: f64,
    /// The free flow (m³/s) against the head (m). Its last piece goes on beyond its end.
    pub table: Table,
    /// Multiplies the flows. Default: 1.
    #[schemars(range(min = 0))]
    pub scale: Option<f64>,
    /// Lets water pass from `from` to `to` only. Default: false.
    pub flap: Option<bool>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Table {
    File(FilePath),
    #[schemars(title = "pairs [[head, discharge], …]")]
    Pairs(#[schemars(length(min = 2))] Vec<Pair>),
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Layer {
    /// The vector file. A line is a structure's `line`, or runs from its `from` to its `to`.
    pub features: Vector,
    /// The attribute that holds a key, where it has another name, as in { diameter = "DIAM_MM" }.
    pub attributes: Option<BTreeMap<String, String>>,
    /// Keys for the features that have no value of their own, as in { type = "culvert" }.
    pub defaults: Option<BTreeMap<String, Plain>>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Plain {
    Number(f64),
    Text(String),
    Flag(bool),
}
