//! A table of named rows of numbers, as a CSV file or as the attributes of a layer.

use std::fmt::Write;

use super::error::Result;
use super::folder::Folder;
use super::tables::csv_text;
use super::units::{Dimension, Units};

pub(super) type Column = (&'static str, Dimension);

pub(super) struct Sheet {
    /// The heading of the rows' names.
    pub key: &'static str,
    pub columns: &'static [Column],
    /// Each name with its SI values. NaN is no value.
    pub rows: Vec<(String, Vec<f64>)>,
}

/// `gauges_us.csv` for `gauges.csv`.
pub(super) fn us_name(name: &str) -> String {
    name.replace(".csv", "_us.csv")
}

impl Sheet {
    /// Writes the file `name`, and its twin if `units` are not SI.
    pub fn write(&self, folder: &Folder, name: &str, units: Units) -> Result<()> {
        folder.write(name, self.csv(Units::Si).as_bytes())?;
        match units {
            Units::Si => Ok(()),
            Units::Us => folder.write(&us_name(name), self.csv(units).as_bytes()),
        }
    }

    fn csv(&self, units: Units) -> String {
        let mut text = self.key.to_owned();
        for (name, dimension) in self.columns {
            let suffix = (units == Units::Us).then(|| dimension.us_suffix());
            let _ = write!(text, ",{name}{}", suffix.unwrap_or_default());
        }
        for (name, values) in &self.rows {
            let _ = write!(text, "\n{}", csv_text(name));
            for (value, (_, dimension)) in values.iter().zip(self.columns) {
                text.push(',');
                if value.is_finite() {
                    let value = value / units.of(*dimension).size;
                    let _ = write!(text, "{}", (value * 1e6).round() / 1e6 + 0.0);
                }
            }
        }
        text + "\n"
    }
}
