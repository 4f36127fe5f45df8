//! Numbers that carry their unit, as in `crest = "935 ft"`.

use serde_json::Value;
use toml_edit::TableLike;

use crate::input::{Measure, Quantity, Unit};

/// The units that a key's plain numbers may be in, where its schema names a `quantity`.
#[derive(Clone, Debug, Default)]
pub(super) struct PlainUnits(Vec<Unit>);

impl PlainUnits {
    /// A unit key beside it, which the schema calls `unit_key`, changes the usual unit.
    pub fn of(property: &Value, table: &dyn TableLike) -> Self {
        let quantities: &[_] = match property["quantity"].as_str() {
            Some("length" | "millimetres") => &[Quantity::Length],
            Some("discharge") => &[Quantity::Discharge],
            Some("velocity") => &[Quantity::Velocity],
            Some("rate") => &[Quantity::Rate],
            Some("length or discharge") => &[Quantity::Length, Quantity::Discharge],
            _ => &[],
        };
        let beside = property["unit_key"].as_str();
        let beside = beside.and_then(|key| table.get(key)?.as_str());
        let beside = beside.or((property["quantity"] == "millimetres").then_some("mm"));
        let unit = |quantity: &Quantity| {
            let stated = beside.and_then(|text| Unit::parse(text, *quantity).ok());
            stated.unwrap_or(quantity.default_unit())
        };
        Self(quantities.iter().map(unit).collect())
    }

    /// The plain number that `text` stands for, if it is a number and a word. The error is the
    /// cause.
    pub fn convert(&self, text: &str) -> Option<Result<f64, String>> {
        let measure = Measure::split(text)?;
        let values = self.0.iter().map(|unit| measure.value_in(*unit));
        values.reduce(|first, second| first.or_else(|cause| second.or(Err(cause))))
    }
}
