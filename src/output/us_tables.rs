//! Copies of `gauges.csv` and `sections.csv` in US units.

use super::error::{Result, Writing};
use super::folder::Folder;
use super::sheet::us_name;
use super::tables::{GAUGES, SECTIONS};
use super::units::{Dimension, Units};

pub(super) fn write(folder: &Folder) -> Result<()> {
    [GAUGES, SECTIONS].into_iter().try_for_each(|name| {
        let staged = folder.stage(&us_name(name));
        let copy = || -> csv::Result<()> {
            let mut table = csv::Reader::from_path(folder.join(name))?;
            // Every text is quoted, since some spreadsheets split at a semicolon.
            let mut copy = csv::WriterBuilder::new()
                .quote_style(csv::QuoteStyle::NonNumeric)
                .from_path(&staged.path)?;
            let headings = table.headers()?.clone();
            let dimensions = Vec::from_iter(headings.iter().map(dimension));
            let with_unit = |name: &str| format!("{name}{}", dimension(name).us_suffix());
            copy.write_record(headings.iter().map(with_unit))?;
            for row in table.records() {
                let row = row?;
                copy.write_record(row.iter().zip(&dimensions).map(converted))?;
            }
            Ok(copy.flush()?)
        };
        copy().map_err(Into::into).writing(&staged.target)?;
        staged.publish()
    })
}

fn dimension(heading: &str) -> Dimension {
    match heading {
        "water_level" | "depth" => Dimension::Length,
        "velocity_x" | "velocity_y" => Dimension::Speed,
        "discharge" => Dimension::Discharge,
        _ => Dimension::Fixed,
    }
}

fn converted((cell, &dimension): (&str, &Dimension)) -> String {
    match cell.parse::<f64>() {
        Ok(value) if dimension != Dimension::Fixed => {
            format!("{:?}", value / Units::Us.of(dimension).size)
        }
        _ => cell.to_owned(),
    }
}
