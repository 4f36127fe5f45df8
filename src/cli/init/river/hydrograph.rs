//! What a hydrograph says of the run: its start, its length and its peak.

use std::error::Error;
use std::path::{Path, PathBuf};

use jiff::SignedDuration;

use super::Inflow;
use crate::cli::init::heeded;
use crate::cli::warn;
use crate::input::{Quantity, SeriesOptions, Start, TableOptions, read_series};

pub(super) struct Hydrograph {
    pub path: PathBuf,
    /// Its first date, if it has dates.
    pub start: Option<String>,
    /// Whether its first time is after 0.
    pub starts_late: bool,
    /// s.
    end: f64,
    /// m³/s.
    pub first: f64,
    pub peak: f64,
}

impl Hydrograph {
    pub fn read(
        path: &Path,
        inflow: &Inflow,
        terrain_is_in_feet: bool,
    ) -> Result<Self, Box<dyn Error>> {
        let read = |start: Option<&Start>, unit: Option<&str>| {
            let options = SeriesOptions {
                table: TableOptions {
                    start: start.cloned(),
                    time_unit: inflow.time_unit.clone(),
                    sheet: inflow.sheet.clone(),
                    ..TableOptions::default()
                },
                column: inflow.column.clone(),
                unit: unit.map(str::to_owned),
                ..SeriesOptions::default()
            };
            read_series(path, Quantity::Discharge, &options)
        };
        // Dates can be read against any start. The first of them then becomes the real one.
        let unit = inflow.unit.as_deref();
        let anchor = read(None, unit)
            .is_err()
            .then(|| Start::parse("2000-01-01 00:00"))
            .transpose()?;
        let series = heeded(path, read(anchor.as_ref(), unit)?).series;
        let in_cfs = read(anchor.as_ref(), Some("cfs")).ok();
        if unit.is_none()
            && terrain_is_in_feet
            && in_cfs.is_some_and(|it| it.value.series != series)
        {
            warn(&[format!(
                "{}: it states no unit, and is read as m3/s though the terrain is in feet; give --unit cfs or --unit m3/s",
                path.display()
            )]);
        }
        let points = series.points();
        let zero = if anchor.is_some() { points[0].0 } else { 0.0 };
        let start = anchor.map(|anchor| {
            anchor
                .clock()
                .checked_add(SignedDuration::from_secs(zero as i64))
        });
        let hydrograph = Self {
            path: path.to_owned(),
            start: start
                .transpose()?
                .map(|date| date.strftime("%Y-%m-%d %H:%M:%S").to_string()),
            starts_late: points[0].0 > zero,
            end: points[points.len() - 1].0 - zero,
            first: series.at(zero),
            peak: series.range().1,
        };
        if hydrograph.end <= 0.0 || hydrograph.peak <= 0.0 {
            let remedy = "give two rows or more, with a discharge above 0";
            return Err(format!("{}: it brings no water; {remedy}", path.display()).into());
        }
        Ok(hydrograph)
    }

    /// As `time.duration` takes it, and no longer than the table.
    pub fn duration(&self) -> String {
        let mut units = [(3600.0, "h"), (60.0, "min")].into_iter();
        let whole = units.find(|(size, _)| self.end % size == 0.0);
        whole.map_or(self.end.to_string(), |(size, name)| {
            format!("\"{}{name}\"", self.end / size)
        })
    }
}
