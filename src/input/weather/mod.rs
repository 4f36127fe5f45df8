//! Wind and air pressure from NetCDF grids, each of which holds at an instant.

mod kind;

use std::ops::Range;
use std::path::Path;

pub(crate) use kind::Weather;
use ndarray::Array2;

use super::date::{covers, spell_duration};
use super::error::{InputError, Note, Noted, Result, quote};
use super::rain::{Axis, EPOCH};
use super::raster::{Dataset, Grid, Kernel, Regridder, Window};
use super::{Crs, CrsKind, Frame, Start, Transform};
use crate::model::{ReadError, WeatherGrids};

#[derive(Clone, Debug)]
pub(crate) struct WeatherOptions {
    pub variable: Option<String>,
    /// In place of the file's.
    pub unit: Option<String>,
    pub crs: Option<Crs>,
    /// `time.start`. Without it, the run starts with the first grid.
    pub start: Option<Start>,
    pub duration: f64,
    /// Keep the first and the last grid where they do not cover the run.
    pub hold: bool,
}

/// Grids on the model's pixels, in m/s or Pa.
#[derive(Debug)]
pub(crate) struct WeatherFile {
    dataset: Dataset,
    regridder: Regridder,
    scale: f64,
    /// Of the grids that the run needs, which start at `first`.
    times: Vec<f64>,
    first: usize,
}

impl WeatherFile {
    /// Reads the part of every grid that the run needs, so that damage shows now.
    pub fn open(
        path: &Path,
        weather: Weather,
        target: &Frame,
        options: &WeatherOptions,
    ) -> Result<Noted<Self>> {
        let dataset = weather.dataset(path, options)?;
        let frame = Frame::new(path, dataset.placement.layout(path)?, dataset.crs.clone())?;
        let Noted {
            value: regridder,
            mut notes,
        } = Regridder::new(path, &frame, target, Kernel::Smooth)?;
        if !regridder.covers() {
            let cause = "its grids cover only part of the model's rectangle";
            return Err(InputError::new(path, cause, "use grids that reach further"));
        }
        let unit = options
            .unit
            .clone()
            .or(dataset.text(&dataset.name, "units"));
        let scale = weather.scale(&unit.unwrap_or_default());
        let scale =
            scale.map_err(|cause| InputError::new(path, cause, "state the unit with `unit`"))?;
        let times = model_times(&dataset, options, &mut notes)?;
        let first = times.partition_point(|time| *time <= 0.0).saturating_sub(1);
        let end = (times.partition_point(|time| *time < options.duration) + 1).min(times.len());
        let file = Self {
            times: times[first..end.max(first + 1)].to_vec(),
            dataset,
            regridder,
            scale,
            first,
        };
        notes.push(file.survey(weather)?);
        Ok(Noted { value: file, notes })
    }

    fn survey(&self, weather: Weather) -> Result<Note> {
        let (mut least, mut most, name) =
            (f64::INFINITY, f64::NEG_INFINITY, quote(&self.dataset.name));
        let unit = if weather == Weather::Pressure {
            "Pa"
        } else {
            "m/s"
        };
        for (index, time) in self.times.iter().enumerate() {
            let reach = self.regridder.reach();
            let values =
                reach.map(|reach| self.regridder.read_source(&Instant(self, index), &reach));
            for value in values.transpose()?.into_iter().flatten() {
                if !weather.possible().contains(&value) {
                    let found = if value.is_nan() {
                        "missing".into()
                    } else {
                        format!("{value} {unit}")
                    };
                    let cause = format!(
                        "{name} is {found} under the model at {}",
                        spell_duration(*time)
                    );
                    return Err(InputError::new(
                        &self.dataset.path,
                        cause,
                        "fill the gaps, and check its `unit`",
                    ));
                }
                (least, most) = (least.min(value), most.max(value));
            }
        }
        let count = self.times.len();
        Ok(Note::Info(format!(
            "{count} grids of {name}, from {least:.1} to {most:.1} {unit}"
        )))
    }

    /// The angle, anticlockwise in radians, from the model's y axis to that of a wind's components.
    pub fn turn(&self, target: &Frame) -> Option<f64> {
        let meaning = self.dataset.text(&self.dataset.name, "standard_name");
        let own = self.dataset.crs.as_ref();
        let is_true_north = meaning.is_some_and(|it| it.contains("ward_wind"))
            || own.is_some_and(|crs| crs.kind() == CrsKind::Geographic);
        let (model, axes) = (
            target.earth_crs()?,
            if is_true_north {
                Crs::wgs84()
            } else {
                own?.clone()
            },
        );
        let middle = Transform::new(model, &axes).ok()?.apply(target.centre())?;
        let step = if is_true_north { 1e-4 } else { 10.0 };
        let [_, north] = Transform::new(&axes, model)
            .ok()?
            .sides(middle, [step; 2])?;
        Some((-north[0]).atan2(north[1]))
    }
}

fn model_times(
    dataset: &Dataset,
    options: &WeatherOptions,
    notes: &mut Vec<Note>,
) -> Result<Vec<f64>> {
    let failed = |[cause, remedy]: [String; 2]| InputError::new(&dataset.path, cause, remedy);
    let axis = Axis::read(dataset, options.start.is_some())?;
    let stamps = Vec::from_iter(axis.times.iter().map(|times| times.stamp));
    let (Some(&first), Some(&last), true) = (
        stamps.first(),
        stamps.last(),
        stamps.is_sorted_by(|a, b| a < b),
    ) else {
        return Err(failed([
            "its times do not rise".into(),
            "give each time once and in order".into(),
        ]));
    };
    let zero = match (axis.zone, &options.start) {
        (None, _) => 0.0,
        (Some(_), None) => {
            notes.push(Note::Warning(
                "there is no time.start, so the run starts with its first grid".into(),
            ));
            first
        }
        (Some(own), Some(start)) => -start.seconds_until(
            EPOCH,
            -start.zone_for(own, notes).map_err(failed)?.seconds(),
        ),
    };
    covers(
        [first - zero, last - zero],
        options.duration,
        options.hold,
        "to keep its first and last grids",
    )
    .map_err(failed)?;
    Ok(stamps.into_iter().map(|stamp| stamp - zero).collect())
}

/// One of the grids, on the file's own pixels.
#[derive(Debug)]
struct Instant<'a>(&'a WeatherFile, usize);

impl Grid for Instant<'_> {
    fn read(&self, window: &Window) -> Result<Array2<f64>> {
        let (dataset, step) = (&self.0.dataset, self.0.first + self.1);
        Ok(dataset
            .placement
            .read(window, |stored| dataset.read(step, stored))?
            * self.0.scale)
    }
}

impl WeatherGrids for WeatherFile {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read_rows(&self, index: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.regridder.read(&Instant(self, index), rows)?)
    }
}
