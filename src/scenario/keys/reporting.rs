//! The keys of `[output]` that say what else a run reports.

use schemars::JsonSchema;
use serde::Deserialize;

use super::study::Reading;
use super::values::{FilePath, Line};

#[derive(Clone, Copy, Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Units {
    Si,
    Us,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Profile {
    /// Its course. Chainage counts from the first point.
    pub line: Line,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(untagged)]
pub(crate) enum Observations {
    Path(FilePath),
    File(ObservationsFile),
}

#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "{ file = \"…\" } with a table's options")]
pub(crate) struct ObservationsFile {
    /// The table's path.
    pub file: FilePath,
    #[serde(flatten)]
    pub reading: Reading,
}
