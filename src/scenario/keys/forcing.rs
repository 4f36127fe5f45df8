//! `[[source]]`, `[rain]`, `[wind]`, `[pressure]`, `[coriolis]` and `[viscosity]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::values::{Area, Column, Entries, FilePath, Line, Place, Series, SeriesOptions, Timing};

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Source {
    /// Where the water enters. Without `name`, each point of a vector file becomes a source with
    /// the whole discharge.
    pub at: Option<Place>,
    /// A line over which the discharge is shared by conveyance, in place of `at`.
    pub line: Option<Line>,
    /// An area over which the discharge is shared by conveyance, in place of `at`.
    pub area: Option<Area>,
    /// A series of m³/s. A negative one is a sink.
    #[schemars(extend("quantity" = "discharge", "unit_key" = "unit"))]
    pub discharge: Option<Series>,
    /// A series of levels, m, to hold with whatever flow that takes, in place of `discharge`.
    #[schemars(extend("quantity" = "length", "unit_key" = "unit"))]
    pub water_level: Option<Series>,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

/// Rain on the whole model, from gauges or by zone.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Rain {
    /// A series of mm/h, or grids in time: a NetCDF, a pattern such as "rain_*.tif", or a list.
    /// With zones, it holds outside them.
    #[schemars(extend("quantity" = "rate", "unit_key" = "unit"))]
    pub rate: Option<Rate>,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// The grids' CRS, where they state none. Default: the terrain's.
    pub crs: Option<String>,
    /// Whether the depths in a table or in grids are running totals. Default: false, unless the
    /// file shows that they are.
    pub cumulative: Option<bool>,
    /// Rain gauges, in place of `rate`.
    #[serde(default)]
    pub gauge: Entries<RainGauge>,
    /// How the gauges are shared out. Default: "nearest", which gives Thiessen's polygons.
    pub weighting: Option<Weighting>,
    /// Areas with rain of their own. A later one covers an earlier one.
    #[serde(default)]
    pub zone: Entries<RainZone>,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Rate {
    Series(Series),
    #[schemars(title = "a list of files of grids")]
    Files(#[schemars(length(min = 1))] Vec<FilePath>),
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct RainGauge {
    /// Where it stands, which may be off the terrain.
    pub at: Place,
    /// A series of mm/h.
    #[schemars(extend("quantity" = "rate", "unit_key" = "unit"))]
    pub rate: Series,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct RainZone {
    /// Where it falls.
    pub area: Area,
    /// A series of mm/h.
    #[schemars(extend("quantity" = "rate", "unit_key" = "unit"))]
    pub rate: Series,
    #[serde(flatten)]
    pub options: SeriesOptions,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Weighting {
    Nearest,
    InverseDistance,
}

/// Wind at 10 m. Give `speed` and `direction`, the two components, or `grids`.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Wind {
    /// A series of m/s.
    #[schemars(extend("quantity" = "velocity", "unit_key" = "unit"))]
    pub speed: Option<Series>,
    /// A series of where the wind comes from, in degrees clockwise from the map's north.
    pub direction: Option<Series>,
    /// A series of m/s toward the east.
    #[schemars(extend("quantity" = "velocity", "unit_key" = "unit"))]
    pub velocity_x: Option<Series>,
    /// A series of m/s toward the north.
    #[schemars(extend("quantity" = "velocity", "unit_key" = "unit"))]
    pub velocity_y: Option<Series>,
    /// The path of a NetCDF of the two components' grids in time.
    pub grids: Option<FilePath>,
    /// Their names in it, east and north. Default: "u10" and "v10", or other usual ones.
    pub variables: Option<[String; 2]>,
    /// The NetCDF's CRS, where it states none. Default: the terrain's.
    pub crs: Option<String>,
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

/// The air's pressure, which pushes water from high to low.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Pressure {
    /// The path of a NetCDF of grids in time, of the pressure at sea level.
    pub grids: FilePath,
    /// The variable to read from a NetCDF that holds several.
    pub variable: Option<String>,
    /// "Pa", "hPa" or "kPa". Default: the file's own.
    pub unit: Option<String>,
    /// The NetCDF's CRS, where it states none. Default: the terrain's.
    pub crs: Option<String>,
    /// Keeps the first and last grids where they do not cover the run. Default: false.
    pub hold: Option<bool>,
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
