//! `[[source]]`, `[rain]`, `[infiltration]`, `[wind]`, `[coriolis]` and `[viscosity]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Column, Field, Place, Series, SeriesOptions, Timing};

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Source {
    /// Where the water enters. Without `name`, each point of a vector file becomes a source with
    /// the whole discharge.
    pub at: Place,
    /// A series of m³/s. A negative one is a sink.
    pub discharge: Series,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

/// Rain on the whole model.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Rain {
    /// A series of mm/h, or a NetCDF of grids in time.
    pub rate: Series,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// The NetCDF's CRS, where it states none. Default: the terrain's.
    pub crs: Option<String>,
    /// Whether the NetCDF's depths are totals since its first grid. Default: false.
    pub cumulative: Option<bool>,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

/// Water lost to the ground.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
pub(crate) enum Infiltration {
    /// A loss at a constant rate wherever there is water.
    Constant {
        /// A field of mm/h.
        #[schemars(extend("minimum" = 0))]
        rate: Field,
    },
    /// A loss that slows as the soil fills, after Green and Ampt.
    GreenAmpt {
        /// A field of the saturated hydraulic conductivity, mm/h.
        #[schemars(extend("minimum" = 0))]
        conductivity: Field,
        /// A field of the suction head at the wetting front, m.
        #[schemars(extend("minimum" = 0, "maximum" = 10))]
        suction: Field,
        /// A field of the share of the soil's volume that is still free to fill.
        #[schemars(extend("minimum" = 0, "maximum" = 1))]
        moisture_deficit: Field,
    },
}

/// Wind at 10 m, the same everywhere. Give `speed` and `direction`, or the two components.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Wind {
    /// A series of m/s.
    pub speed: Option<Series>,
    /// A series of where the wind comes from, in degrees clockwise from the map's north.
    pub direction: Option<Series>,
    /// A series of m/s toward the east.
    pub velocity_x: Option<Series>,
    /// A series of m/s toward the north.
    pub velocity_y: Option<Series>,
    /// The column of `speed`, where its table has several.
    pub speed_column: Option<Column>,
    /// The column of `direction`, where its table has several.
    pub direction_column: Option<Column>,
    /// The column of `velocity_x`, where its table has several.
    pub velocity_x_column: Option<Column>,
    /// The column of `velocity_y`, where its table has several.
    pub velocity_y_column: Option<Column>,
    /// The unit of the speed or the components. Default: m/s.
    pub unit: Option<String>,
    /// Multiplies the speed or the components. Default: 1.
    #[schemars(range(min = 0))]
    pub scale: Option<f64>,
    /// The drag coefficient. Default: Garratt's law, (0.75 + 0.067 × speed) / 1000, up to 0.0035.
    #[schemars(range(min = 0, max = 0.1))]
    pub drag: Option<f64>,
    #[serde(flatten)]
    pub timing: Timing,
}

/// The Earth's rotation.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Coriolis {
    /// Degrees north; negative is south.
    #[schemars(range(min = -90, max = 90))]
    pub latitude: f64,
}

/// Eddy viscosity: the sum of a constant and Smagorinsky's term.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Viscosity {
    /// m²/s. Default: 0.
    #[schemars(range(min = 0, max = 1e6))]
    pub constant: Option<f64>,
    /// Smagorinsky's coefficient, usually 0.1 to 0.2. Default: 0.
    #[schemars(range(min = 0, max = 2))]
    pub smagorinsky: Option<f64>,
}
