//! Time, numerics and output.

use jiff::tz::{Offset, TimeZone};

use super::Builder;
use crate::input::{Frame, Start};
use crate::model::{Advection, Closure, Departure, Numerics, StructureSolver, Wetting};
use crate::output::{Format, Georeference, MapUnit, Precision, Settings};
use crate::scenario::duration::{self, show};
use crate::scenario::key::Key;
use crate::scenario::keys::run;
use crate::scenario::keys::values::Duration;

/// A century, s.
const LONGEST: f64 = 100.0 * 365.25 * 86_400.0;
const MOST_STEPS: f64 = 1e9;
const MOST_FIELD_RECORDS: f64 = 1e5;
const MOST_GAUGE_RECORDS: f64 = 1e7;

impl Builder<'_> {
    /// Sets the duration and the start, and gives the fixed step.
    pub(super) fn time(&mut self, time: &run::Time) -> Option<f64> {
        self.duration = self.positive_seconds(&Key::of("time.duration"), &time.duration);
        let remedy = "write the year first, then the month and the day";
        self.start = self
            .parsed(
                &Key::of("time.start"),
                time.start.as_ref(),
                Start::parse,
                remedy,
            )
            .flatten();
        let step = time.step.as_ref().filter(
            |step| !matches!(step, Duration::Text(text) if text.eq_ignore_ascii_case("auto")),
        );
        self.interval("time.step", step, MOST_STEPS)
    }

    pub(super) fn seconds(&mut self, key: &Key, duration: &Duration) -> Option<f64> {
        let seconds = match duration {
            Duration::Seconds(seconds) => *seconds,
            Duration::Text(text) => duration::parse(text).or_else(|| {
                let auto = if key.name() == "step" {
                    "\"auto\", "
                } else {
                    ""
                };
                let remedy = format!(
                    "write {auto}seconds, or text such as \"90s\", \"10min\", \"1.5h\" or \"2d\""
                );
                self.refuse(key, format!("`{text}` is not a duration"), remedy)
            })?,
        };
        if !(0.0..=LONGEST).contains(&seconds) {
            return self.refuse(
                key,
                format!("{} is out of range", show(seconds)),
                "it must be between 0 and 100 years",
            );
        }
        Some(seconds)
    }

    fn positive_seconds(&mut self, key: &Key, duration: &Duration) -> Option<f64> {
        const SHORTEST: f64 = 1e-9;
        let seconds = self.seconds(key, duration)?;
        if seconds < SHORTEST {
            self.refuse(key, "the duration is zero", "it must be above 0")
        } else {
            Some(seconds)
        }
    }

    /// An interval of which the run holds no more than `most`.
    fn interval(&mut self, key: &str, interval: Option<&Duration>, most: f64) -> Option<f64> {
        let key = Key::of(key);
        let seconds = self.positive_seconds(&key, interval?)?;
        match self.duration {
            Some(duration) if duration / seconds > most => self.refuse(
                &key,
                format!(
                    "the run of {} holds {:.0} of these, and the limit is {most}",
                    show(duration),
                    duration / seconds
                ),
                format!("make it {} or longer", show(duration / most)),
            ),
            _ => Some(seconds),
        }
    }

    pub(super) fn settings(&mut self, output: &run::Output) -> Settings {
        let default = Settings::default();
        let mut formats = Vec::new();
        for format in output.formats.iter().flatten() {
            let format = match format {
                run::Format::Netcdf => Format::Netcdf,
                run::Format::Hdf5 => Format::Hdf5,
                run::Format::Geotiff => Format::Geotiff,
                run::Format::Geopackage => Format::Geopackage,
            };
            if !formats.contains(&format) {
                formats.push(format);
            }
        }
        Settings {
            interval: self.interval(
                "output.interval",
                output.interval.as_ref(),
                MOST_FIELD_RECORDS,
            ),
            gauge_interval: self.interval(
                "output.gauge_interval",
                output.gauge_interval.as_ref(),
                MOST_GAUGE_RECORDS,
            ),
            checkpoint_interval: self.interval(
                "output.checkpoint_interval",
                output.checkpoint_interval.as_ref(),
                MOST_STEPS,
            ),
            precision: match output.precision {
                Some(run::Precision::F32) => Precision::F32,
                Some(run::Precision::F64) => Precision::F64,
                None => default.precision,
            },
            formats: if output.formats.is_some() {
                formats
            } else {
                default.formats
            },
            jumps: output.jumps.unwrap_or(default.jumps),
            report: output.report.unwrap_or(default.report),
            ..self.reporting(output)
        }
    }
}

pub(super) fn numerics(keys: &run::Numerics) -> Numerics {
    let is_off = |closure| keys.without.iter().flatten().any(|off| *off == closure);
    Numerics {
        without: Closure::ALL.map(is_off),
        departure: keys
            .departure
            .map_or_else(Departure::default, |choice| match choice {
                run::Departure::Sut => Departure::Sut,
                run::Departure::Euler => Departure::Euler,
                run::Departure::Rk4 => Departure::Rk4,
            }),
        advection: keys
            .advection
            .map_or_else(Advection::default, |choice| match choice {
                run::Advection::Hybrid => Advection::Hybrid,
                run::Advection::SemiLagrangian => Advection::SemiLagrangian,
                run::Advection::None => Advection::None,
            }),
        theta: keys.theta,
        wetting: keys
            .wetting
            .map_or_else(Wetting::default, |choice| match choice {
                run::Wetting::Newton => Wetting::Newton,
                run::Wetting::DampedNewton => Wetting::DampedNewton,
                run::Wetting::Complementarity => Wetting::Complementarity,
            }),
        structures: keys
            .structures
            .map_or_else(StructureSolver::default, |choice| match choice {
                run::StructureSolver::LeastSquares => StructureSolver::LeastSquares,
                run::StructureSolver::JacobianSmoothing => StructureSolver::JacobianSmoothing,
                run::StructureSolver::InexactNewton => StructureSolver::InexactNewton,
            }),
        tolerance: keys.tolerance,
        jump_onset: keys.jump_onset,
    }
}

pub(super) fn georeference(frame: &Frame, start: Option<&Start>) -> Georeference {
    let zoned = |start: &Start| {
        start
            .clock()
            .to_zoned_datetime(TimeZone::fixed(start.offset().unwrap_or(Offset::UTC)))
            .ok()
    };
    Georeference {
        wkt: frame.crs.as_ref().map(|crs| crs.wkt().to_owned()),
        epsg: frame.crs.as_ref().and_then(|crs| crs.epsg()),
        unit: MapUnit::of_length(frame.layout.metres_per_unit),
        start: start.and_then(zoned),
    }
}
