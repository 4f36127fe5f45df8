//! `[ensemble]`.

use schemars::JsonSchema;
use serde::Deserialize;

use super::study::Changes;
use super::values::{Entries, Pair};

pub(crate) const MOST_MEMBERS: usize = 10_000;

/// What `thalweg ensemble` runs: every listed member, with every combination of the product, with
/// every draw. Other runs ignore it.
#[derive(Debug, Deserialize, JsonSchema)]
#[expect(dead_code, reason = "changes are read from the document, in its order")]
pub(crate) struct Ensemble {
    /// Each member as the keys that it changes, as in { "boundary.inlet.scale" = 1.2 }, with an
    /// optional `name` and `weight`.
    #[schemars(length(min = 1, max = MOST_MEMBERS))]
    pub members: Option<Vec<Changes>>,
    /// Keys, each with a list of values, as in { "rain.rate" = ["1h.csv", "3h.csv"] }. Every
    /// combination is run.
    pub product: Option<Changes>,
    /// How many sets of values to draw from the parameters' ranges.
    #[schemars(range(min = 1, max = MOST_MEMBERS))]
    pub draws: Option<usize>,
    /// The same seed gives the same draws. Default: 0.
    #[schemars(range(min = 0))]
    pub seed: Option<u64>,
    /// The numbers to draw.
    #[serde(default)]
    #[schemars(length(max = 200))]
    pub parameter: Entries<Drawn>,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Drawn {
    /// Any number in the scenario, addressed as for --set.
    pub key: String,
    /// Its least and its greatest value.
    pub range: Pair,
    /// With "log_uniform", each doubling within the range is as likely as any other. Default:
    /// "uniform".
    pub distribution: Option<Distribution>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Distribution {
    Uniform,
    LogUniform,
}
