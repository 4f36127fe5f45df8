//! `[infiltration]` and `[evaporation]`.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Duration, Field, Series, SeriesOptions, Zones};

/// Water lost to the ground.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Infiltration {
    #[serde(flatten)]
    pub law: Law,
    /// A field of the share of the ground that takes no water. Default: 0.
    #[schemars(extend("minimum" = 0, "maximum" = 1))]
    pub impervious: Option<Field>,
    /// The path of a raster of soil or land-use classes, or of a vector file of polygons.
    pub zones: Option<Zones>,
    /// The polygons' attribute that holds their class. Default: `class`.
    pub zone_field: Option<String>,
    /// Each class's values, as in { 1 = { initial_loss = 15 } }, or { 1 = 80 } where the type has
    /// only one. What a class leaves out is as outside the zones.
    pub classes: Option<BTreeMap<String, Class>>,
    /// How long bare soil takes to regain 63 % of the capacity that it has lost. Default: it never
    /// does.
    pub recovery_time: Option<Duration>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Class {
    Only(f64),
    #[schemars(title = "a table of numbers")]
    Several(BTreeMap<String, f64>),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Law {
    /// A loss at a constant rate wherever there is water.
    Constant {
        /// A field of mm/h.
        #[schemars(extend("minimum" = 0, "quantity" = "rate"))]
        rate: Option<Field>,
    },
    /// A loss that slows as the soil fills, after Green and Ampt.
    GreenAmpt {
        /// A field of the saturated hydraulic conductivity, mm/h.
        #[schemars(extend("minimum" = 0, "quantity" = "rate"))]
        conductivity: Option<Field>,
        /// A field of the suction head at the wetting front, m.
        #[schemars(extend("minimum" = 0, "maximum" = 10, "quantity" = "length"))]
        suction: Option<Field>,
        /// A field of the share of the soil's volume that is still free to fill.
        #[schemars(extend("minimum" = 0, "maximum" = 1))]
        moisture_deficit: Option<Field>,
    },
    /// The rain that does not run off by the curve-number method. Standing water is not taken.
    CurveNumber {
        /// A field of curve numbers.
        #[schemars(extend("minimum" = 1, "maximum" = 100))]
        curve_number: Option<Field>,
        /// The initial abstraction as a share of the retention. Default: 0.2.
        #[schemars(range(min = 0, max = 1))]
        abstraction_ratio: Option<f64>,
    },
    /// All water is lost up to a depth, and after that a constant rate.
    InitialContinuing {
        /// A field of mm.
        #[schemars(extend("minimum" = 0, "quantity" = "millimetres"))]
        initial_loss: Option<Field>,
        /// A field of mm/h.
        #[schemars(extend("minimum" = 0, "quantity" = "rate"))]
        continuing_loss: Option<Field>,
    },
    /// A loss that falls from one rate to another, after Horton.
    Horton {
        /// A field of the dry soil's rate, mm/h.
        #[schemars(extend("minimum" = 0, "quantity" = "rate"))]
        initial_rate: Option<Field>,
        /// A field of the wet soil's rate, mm/h.
        #[schemars(extend("minimum" = 0, "quantity" = "rate"))]
        final_rate: Option<Field>,
        /// A field of how fast the one falls to the other, 1/h.
        #[schemars(extend("minimum" = 0, "maximum" = 1000))]
        decay: Option<Field>,
    },
}

/// Water lost to the air, wherever it stands.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Evaporation {
    /// A series of mm/h, or such as "4 mm/d".
    #[schemars(extend("quantity" = "rate", "unit_key" = "unit"))]
    pub rate: Series,
    #[serde(flatten)]
    pub options: SeriesOptions,
}
