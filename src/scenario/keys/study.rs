//! `[calibration]` and `[design]`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::values::{DateOrder, Decimal, Entries, FilePath, Pair};

/// What `thalweg calibrate` fits, and to what. Other runs ignore it.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Calibration {
    /// The path of a table of measurements, such as gauge,time_s,water_level. An empty time means
    /// the peak.
    pub observations: FilePath,
    /// What is minimised. Default: "huber", in which outliers count for little.
    pub norm: Option<Norm>,
    /// The solver. "bfgs" and "lbfgs" suit every norm but "l1" and "linf". Default:
    /// "trust_region".
    pub method: Option<FitMethod>,
    /// The standard deviation of a sound measurement of weight 1, which sets what an outlier is.
    /// Default: estimated from the misfits.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub noise: Option<f64>,
    /// The exponent of the norm "lp". Default: 1.5.
    #[schemars(range(max = 2), extend("exclusiveMinimum" = 1))]
    pub power: Option<f64>,
    /// The most runs to make. Default: 50 × (parameters + 1).
    #[schemars(range(min = 1))]
    pub max_runs: Option<usize>,
    #[serde(flatten)]
    pub reading: Reading,
    /// The numbers to fit.
    #[schemars(length(min = 1, max = 200))]
    pub parameter: Entries<Varied>,
}

/// How a table of observations is read.
#[derive(Debug, Default, Deserialize, JsonSchema)]
pub(crate) struct Reading {
    /// The unit of the observed levels and depths. Default: what their heading says, else m.
    pub level_unit: Option<String>,
    /// The unit of the observed speeds. Default: what their heading says, else m/s.
    pub speed_unit: Option<String>,
    /// The unit of observations' times that are numbers. Default: what their heading says, else
    /// seconds.
    pub time_unit: Option<String>,
    /// The zone of observations' dates that name none. Default: the zone of `time.start`.
    pub time_zone: Option<String>,
    /// Whether the day or the month comes first in the observations' dates.
    pub date_order: Option<DateOrder>,
    /// The observations' decimal mark, where their numbers do not show it.
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook that has several.
    pub sheet: Option<String>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Varied {
    /// Any number in the scenario, addressed as for --set. It may be one left at its default.
    pub key: String,
    /// Its least and its greatest value.
    #[schemars(extend("quantity" = "length or discharge"))]
    pub range: Pair,
    /// The value to start from. Default: the scenario's own in a calibration, and the costly end
    /// of the range in a design.
    #[schemars(extend("quantity" = "length or discharge"))]
    pub start: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Norm {
    L2,
    L1,
    Huber,
    Linf,
    Lp,
    Fair,
    Tukey,
    Welsch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum FitMethod {
    TrustRegion,
    Bfgs,
    Lbfgs,
}

/// What `thalweg design` sizes: the least total cost that keeps every limit in every flood. Other
/// runs ignore it.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Design {
    /// Each flood as the keys that it changes, as in { "boundary.inlet.value" = "q100.csv" }, with
    /// an optional `name`. Default: the scenario as it stands.
    #[schemars(length(min = 1, max = 1000))]
    pub floods: Option<Vec<Changes>>,
    /// The most to spend. With it, the design is the one with the lowest worst case.
    pub budget: Option<f64>,
    /// The solver. Default: "sqp", or "corrective_slp" with a budget.
    pub method: Option<DesignMethod>,
    /// The most runs to make. Default: 100 × (variables + 1) × floods.
    #[schemars(range(min = 1))]
    pub max_runs: Option<usize>,
    /// The numbers to choose.
    #[schemars(length(min = 1, max = 200))]
    pub variable: Entries<Priced>,
    /// What must hold at a gauge in every flood.
    #[schemars(length(min = 1))]
    pub limit: Entries<Limit>,
}

/// Its keys are checked when they are applied to the scenario.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(description = "", extend("additionalProperties" = true))]
pub(crate) struct Changes {}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Priced {
    #[serde(flatten)]
    pub varied: Varied,
    /// The cost of each unit above `existing`. It is negative where a lower value costs more.
    pub cost: f64,
    /// The value that costs nothing, such as the present crest of a levee. Default: 0.
    #[schemars(extend("quantity" = "length or discharge"))]
    pub existing: Option<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Limit {
    /// The name of a gauge. With a budget and no maximum, its level is made as low as it can be.
    pub gauge: String,
    /// The highest water level allowed, m.
    #[schemars(extend("quantity" = "length"))]
    pub max_level: Option<f64>,
    /// The greatest depth allowed, m.
    #[schemars(range(min = 0))]
    #[schemars(extend("quantity" = "length"))]
    pub max_depth: Option<f64>,
    /// The greatest speed allowed, m/s.
    #[schemars(range(min = 0))]
    #[schemars(extend("quantity" = "velocity"))]
    pub max_speed: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum DesignMethod {
    Sqp,
    Slp,
    CorrectiveSlp,
    Bundle,
}
