//! `[time]`, `[numerics]` and `[output]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::reporting::{Observations, Profile, Units};
use super::values::{Duration, Entries, Vector};

/// The span of the run.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Time {
    /// How long the run lasts, such as "6h".
    pub duration: Duration,
    /// The date of time zero, such as "2002-06-10 08:00" or "2002-06-10 08:00-06:00". It anchors
    /// dated series and the results' time axis.
    pub start: Option<String>,
    /// "auto" (the default), or a fixed time step.
    pub step: Option<Duration>,
}

/// Choices among numerical methods. The defaults suit every kind of flow.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Numerics {
    /// How departure points are traced. Default: "sut".
    pub departure: Option<Departure>,
    /// How momentum is carried. "semi_lagrangian" is the published plain scheme. Default:
    /// "hybrid".
    pub advection: Option<Advection>,
    /// The implicit share of the free surface. Default: chosen by the program.
    #[schemars(range(min = 0.5, max = 1))]
    pub theta: Option<f64>,
    /// The solver for wetting and drying. Default: "newton".
    pub wetting: Option<Wetting>,
    /// The solver for structures. Default: "least_squares".
    pub structures: Option<StructureSolver>,
    /// The free-surface solve's residual, as a share of the typical depth. Default: chosen by the
    /// program.
    #[schemars(range(min = 1e-7, max = 1e-2))]
    pub tolerance: Option<f64>,
    /// How much the water must slow across one cell to count as a jump, as a share of the wave
    /// speed. Default: 0.03.
    #[schemars(range(min = 0, max = 1))]
    pub jump_onset: Option<f64>,
    /// Parts of the default scheme to turn off, to see what each does. Default: none.
    pub without: Option<Vec<crate::model::Closure>>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Departure {
    Sut,
    Euler,
    Rk4,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Advection {
    Hybrid,
    SemiLagrangian,
    None,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Wetting {
    Newton,
    DampedNewton,
    Complementarity,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum StructureSolver {
    LeastSquares,
    JacobianSmoothing,
    InexactNewton,
}

/// What is written. None of it changes the flow.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Output {
    /// Between records of the fields. Default: a round interval that suits the run.
    pub interval: Option<Duration>,
    /// Between records of gauges and sections. Default: a round interval that suits the run.
    pub gauge_interval: Option<Duration>,
    /// Of the stored grids. Default: "f32".
    pub precision: Option<Precision>,
    /// The kinds of file that maps are written to. Default: ["netcdf"].
    pub formats: Option<Vec<Format>>,
    /// Whether to write report.html. Default: true.
    pub report: Option<bool>,
    /// Whether the fields also have `jump_weight`, which shows where the scheme sees a bore or a
    /// jump. Default: false.
    pub jumps: Option<bool>,
    /// Model time between checkpoints. Default: one for every few minutes of computing.
    pub checkpoint_interval: Option<Duration>,
    /// The depth, m, from which a place counts as flooded, for arrival time and duration.
    /// Default: 0.01.
    #[schemars(extend("exclusiveMinimum" = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub flood_depth: Option<f64>,
    /// The units of the report and of the closing messages. "us" also writes each table a second
    /// time, in feet and cfs. Default: "si".
    pub units: Option<Units>,
    /// A vector file of buildings, roads or points. The peaks at each go to assets.csv.
    pub assets: Option<Vector>,
    /// A table of measurements, such as gauge,time_s,water_level, to draw over the gauges' records.
    pub observations: Option<Observations>,
    /// Lines along which the ground and the peaks are drawn, and listed in profiles.csv.
    #[serde(default)]
    pub profile: Entries<Profile>,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Precision {
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Format {
    Netcdf,
    Hdf5,
    Geotiff,
    Geopackage,
}
