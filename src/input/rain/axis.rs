//! The times of a file's grids (CF sections 4.4 and 7.1).

use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::input::date::Stamp;
use crate::input::error::{InputError, Result, quote};
use crate::input::raster::Dataset;
use crate::input::{Quantity, Unit, limits};

pub(in crate::input) const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

/// Of one grid, in seconds since [`EPOCH`] in UTC, or since the start where the file has no dates.
#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Times {
    pub stamp: f64,
    pub bounds: Option<[f64; 2]>,
    /// When its forecast began.
    pub issued: Option<f64>,
}

pub(in crate::input) struct Axis {
    pub times: Vec<Times>,
    /// The zone that its dates are written in; `None` where it has none.
    pub zone: Option<Offset>,
}

/// A variable's unit of time.
struct Clock {
    seconds: f64,
    origin: f64,
    zone: Option<Offset>,
}

impl Axis {
    /// Any calendar serves a run that has no date, since only lengths of time count then.
    pub fn read(dataset: &Dataset, is_run_dated: bool) -> Result<Self> {
        let fault = |cause: String, remedy: &str| InputError::new(&dataset.path, cause, remedy);
        let (dimension, count) = dataset.steps().unwrap_or(("time", 1));
        if count > limits::RAIN_PERIODS {
            let most = limits::RAIN_PERIODS;
            let cause = format!("it has {count} grids, and the limit is {most}");
            return Err(fault(cause, "keep only the storm"));
        }
        let means = |name: &str, meaning: &str| {
            dataset.text(name, "standard_name").as_deref() == Some(meaning)
        };
        let is_dated = |name: &str| {
            dataset
                .text(name, "units")
                .is_some_and(|it| it.contains(" since "))
        };
        // A forecast has the time of its issue and its steps, and mostly their sum as well.
        let along = dataset.variables_of(count);
        let find =
            |test: &dyn Fn(&str) -> bool| along.iter().map(String::as_str).find(|it| test(it));
        let name = find(&|name| name == "valid_time" && is_dated(name))
            .or_else(|| find(&|name| name == dimension && is_dated(name)))
            .or_else(|| find(&|name| (means(name, "time") || name == "time") && is_dated(name)))
            .or_else(|| find(&|name| name == dimension))
            .ok_or_else(|| {
                let remedy = "add a coordinate variable of that name, before y and x";
                fault(
                    format!("its dimension {} has no times", quote(dimension)),
                    remedy,
                )
            })?;
        let issue = [count, 1].into_iter().find_map(|count| {
            let mut names = dataset.variables_of(count).into_iter();
            let is_issue = |other: &str| {
                means(other, "forecast_reference_time") || ["time", "reftime"].contains(&other)
            };
            Some((
                names.find(|it| it != name && is_issue(it) && is_dated(it))?,
                count,
            ))
        });
        let mut clock = Clock::of(dataset, name, is_run_dated)?;
        let mut issued = Vec::new();
        if let Some((issue, count)) = issue {
            let own = Clock::of(dataset, &issue, is_run_dated)?;
            issued = own.read(dataset, &issue, count)?.unwrap_or_default();
            if let (None, &[origin]) = (clock.zone, &issued[..]) {
                (clock.origin, clock.zone) = (origin, own.zone);
            }
        }
        let bounds = dataset
            .text(name, "bounds")
            .unwrap_or(format!("{name}_bnds"));
        let bounds = clock.read(dataset, &bounds, 2 * count)?;
        let stamps = clock.read(dataset, name, count)?.unwrap_or_default();
        let times = stamps.into_iter().enumerate().map(|(at, stamp)| Times {
            stamp,
            bounds: bounds.as_ref().map(|ends| [ends[2 * at], ends[2 * at + 1]]),
            issued: issued.get(at).or(issued.first()).copied(),
        });
        Ok(Self {
            times: times.collect(),
            zone: clock.zone,
        })
    }
}

impl Clock {
    fn of(dataset: &Dataset, name: &str, is_run_dated: bool) -> Result<Self> {
        let units = dataset.text(name, "units").unwrap_or_default();
        let unknown = || {
            InputError::new(
                &dataset.path,
                format!("its times are in {}", quote(&units)),
                "give them units such as \"hours since 2002-06-10 00:00:00\"",
            )
        };
        let (unit, since) = units
            .split_once(" since ")
            .map_or((&*units, None), |(unit, since)| (unit, Some(since)));
        let seconds = Unit::find(unit, Quantity::Time).ok_or_else(unknown)?.to_si;
        let clock = |origin, zone| {
            Ok(Self {
                seconds,
                origin,
                zone,
            })
        };
        let Some(since) = since else {
            return clock(0.0, None);
        };
        // UDUNITS allows a zone with no sign, and an hour with no minutes.
        let since = since.trim().trim_end_matches(" 0:00");
        let stamp = Stamp::parse(since).or_else(|| Stamp::parse(&format!("{since}:00")));
        let date = stamp.filter(Stamp::has_century).and_then(|stamp| {
            Some((
                stamp.clock(stamp.order().ok()?, 0)?,
                stamp.zone.unwrap_or(Offset::UTC),
            ))
        });
        let (date, zone) = match date {
            None if !is_run_dated => (EPOCH, Offset::UTC),
            date => date.ok_or_else(unknown)?,
        };
        let calendar = dataset.text(name, "calendar").unwrap_or("standard".into());
        let is_gregorian = match calendar.to_lowercase().as_str() {
            "standard" | "gregorian" => date.year() > 1582,
            other => other == "proleptic_gregorian",
        };
        if is_run_dated && !is_gregorian {
            return Err(InputError::new(
                &dataset.path,
                format!(
                    "its times count from {} in the calendar {}",
                    date.date(),
                    quote(&calendar)
                ),
                "convert them to the Gregorian calendar, or remove time.start",
            ));
        }
        let origin = date.duration_since(EPOCH).as_secs_f64() - f64::from(zone.seconds());
        clock(origin, Some(zone))
    }

    fn read(&self, dataset: &Dataset, name: &str, count: usize) -> Result<Option<Vec<f64>>> {
        // Times in days carry rounding of microseconds.
        let seconds = |time: f64| ((time * self.seconds + self.origin) * 1e3).round() / 1e3;
        let values = dataset.values(name, count)?;
        Ok(values.map(|values| values.into_iter().map(seconds).collect()))
    }
}
