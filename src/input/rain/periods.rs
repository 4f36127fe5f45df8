//! The period in which each grid's rain falls (CF sections 4.4 and 7.1).

use jiff::tz::Offset;

use super::RainOptions;
use crate::input::date::Stamp;
use crate::input::error::{InputError, Note, Result, quote};
use crate::input::raster::Dataset;
use crate::input::{Quantity, Unit, limits};

/// Periods end to end, in model time.
pub(super) struct Periods {
    pub times: Vec<f64>,
    /// `None` is a gap between grids.
    pub grids: Vec<Option<usize>>,
}

impl Periods {
    /// `depths` tells amounts from rates, which matters where the file has no bounds.
    pub fn read(
        dataset: &Dataset,
        options: &RainOptions,
        depths: bool,
        notes: &mut Vec<Note>,
    ) -> Result<Self> {
        let fault = |cause: &str, remedy: &str| InputError::new(&dataset.path, cause, remedy);
        let (name, count) = dataset.steps().unwrap_or(("time", 0));
        if count > limits::RAIN_PERIODS {
            return Err(fault(
                &format!(
                    "it has {count} grids, and the limit is {}",
                    limits::RAIN_PERIODS
                ),
                "keep only the storm",
            ));
        }
        let no_times = || {
            fault(
                &format!("its dimension {} has no times", quote(name)),
                "add a coordinate variable of that name, before y and x",
            )
        };
        let stamps = dataset.values(name, count)?.ok_or_else(no_times)?;
        let bounds = dataset.values(
            &dataset
                .text(name, "bounds")
                .unwrap_or(format!("{name}_bnds")),
            2 * count,
        )?;
        let (unit, origin) = time_axis(dataset, name, options, notes)?;
        let mut periods = match bounds {
            Some(bounds) => bounds
                .as_chunks()
                .0
                .iter()
                .map(|&[from, to]| [from, to])
                .enumerate()
                .collect(),
            None if count < 2 => {
                return Err(fault(
                    "one grid does not show how long its rain lasts",
                    "add time bounds",
                ));
            }
            None => from_stamps(&stamps, depths, options.cumulative, notes),
        };
        if options.cumulative {
            // A total's bounds reach back to the start of the forecast.
            for at in 1..periods.len() {
                periods[at].1[0] = periods[at - 1].1[1];
            }
            periods.retain(|&(grid, [from, to])| grid > 0 || from != to);
        }
        let first = periods.first().ok_or_else(no_times)?.1[0];
        let origin = origin.unwrap_or(-first * unit);
        // Times in days carry rounding of microseconds.
        let seconds = |time: f64| ((time * unit + origin) * 1e3).round() / 1e3;
        let mut read = Self {
            times: vec![seconds(first)],
            grids: Vec::new(),
        };
        for (grid, ends) in periods {
            let ([from, to], latest) = (ends.map(seconds), read.span()[1]);
            let slack = 0.01 * (to - from);
            if !(to > from && to > latest && from >= latest - slack && to.is_finite()) {
                let cause = format!(
                    "the time of grid {} runs backwards, or overlaps that of the one before",
                    grid + 1
                );
                return Err(fault(
                    &cause,
                    "sort the grids by time; for totals since the start, set `cumulative = true`",
                ));
            }
            if from > latest + slack {
                read.times.push(from);
                read.grids.push(None);
            }
            read.times.push(to);
            read.grids.push(Some(grid));
        }
        Ok(read)
    }

    pub fn span(&self) -> [f64; 2] {
        [self.times[0], self.times[self.grids.len()]]
    }

    /// Drops the periods that a run of `duration` does not meet.
    pub fn keep_within(&mut self, duration: f64) {
        let first = self.times[1..]
            .partition_point(|&end| end <= 0.0)
            .min(self.grids.len() - 1);
        let end = self
            .times
            .partition_point(|&start| start < duration)
            .clamp(first + 1, self.grids.len());
        self.times = self.times[first..=end].to_vec();
        self.grids = self.grids[first..end].to_vec();
    }
}

/// Each grid with its period, where the file gives only one time for it.
fn from_stamps(
    stamps: &[f64],
    depths: bool,
    cumulative: bool,
    notes: &mut Vec<Note>,
) -> Vec<(usize, [f64; 2])> {
    let last = stamps.len() - 1;
    let mut ends = stamps.to_vec();
    let reading = if depths {
        // A first total has nothing to be taken from, and so no period.
        ends.insert(
            0,
            if cumulative {
                stamps[0]
            } else {
                2.0 * stamps[0] - stamps[1]
            },
        );
        "each depth was taken to have fallen in the period that ends at its time"
    } else {
        ends.push(2.0 * stamps[last] - stamps[last - 1]);
        "each rate was taken to hold from its time until the next"
    };
    let steps = || stamps.windows(2).map(|pair| pair[1] - pair[0]);
    let uneven = steps().fold(0.0, f64::max) > 1.5 * steps().fold(f64::INFINITY, f64::min);
    let gaps = if uneven {
        "; its steps are uneven, so grids may be missing"
    } else {
        ""
    };
    if !cumulative {
        notes.push(Note::Warning(format!(
            "it has no time bounds, so {reading}{gaps}"
        )));
    }
    ends.array_windows().copied().enumerate().collect()
}

/// Seconds in the axis's unit, and the model time of its zero; `None` where the run has no date.
fn time_axis(
    dataset: &Dataset,
    name: &str,
    options: &RainOptions,
    notes: &mut Vec<Note>,
) -> Result<(f64, Option<f64>)> {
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
    let unit = Unit::find(unit, Quantity::Time).ok_or_else(unknown)?.to_si;
    let Some(since) = since else {
        return Ok((unit, Some(0.0)));
    };
    let Some(start) = &options.start else {
        notes.push(Note::Warning(
            "there is no time.start, so the run starts with its first period".into(),
        ));
        return Ok((unit, None));
    };
    // UDUNITS allows a zone with no sign, and an hour with no minutes.
    let since = since.trim().trim_end_matches(" 0:00");
    let stamp = Stamp::parse(since).or_else(|| Stamp::parse(&format!("{since}:00")));
    let stamp = stamp.filter(Stamp::has_century).ok_or_else(unknown)?;
    let clock = stamp
        .order()
        .ok()
        .and_then(|order| stamp.clock(order, 0))
        .ok_or_else(unknown)?;
    let calendar = dataset
        .text(name, "calendar")
        .unwrap_or("standard".into())
        .to_lowercase();
    if !(calendar == "proleptic_gregorian"
        || ["standard", "gregorian"].contains(&&*calendar) && clock.year() > 1582)
    {
        let cause = format!(
            "its times count from {} in the calendar {}",
            clock.date(),
            quote(&calendar)
        );
        return Err(InputError::new(
            &dataset.path,
            cause,
            "convert them to the Gregorian calendar, or remove time.start",
        ));
    }
    let own = stamp.zone.unwrap_or(Offset::UTC);
    let base = start
        .zone_for(own, notes)
        .map_err(|[cause, remedy]| InputError::new(&dataset.path, cause, remedy))?;
    Ok((
        unit,
        Some(start.seconds_until(clock, own.seconds() - base.seconds())),
    ))
}
