//! One pass through the rain under the model, before the run.

use super::{MM_PER_HOUR, RainFile};
use crate::input::date::spell_duration;
use crate::input::error::{Note, Result};
use crate::model::Series;

/// Packed and differenced values come out slightly below zero.
pub(super) const LEAST_RATE: f64 = -0.1 * MM_PER_HOUR;
/// Above the heaviest minute of rain on record, about 2000 mm/h.
const GREATEST_RATE: f64 = 5000.0 * MM_PER_HOUR;
/// A product has no more codes than this; more negative numbers are another quantity.
const MOST_CODES: usize = 4;

/// Rates in m/s over the grid's pixels that reach under the model.
#[derive(Debug)]
pub(crate) struct RateSummary {
    pub mean: Series,
    /// The highest in each period.
    pub peak: Series,
}

impl RateSummary {
    pub(super) fn of(rain: &RainFile, notes: &mut Vec<Note>) -> Result<Self> {
        let (source, periods) = (&rain.source, &rain.periods);
        let (mut means, mut peaks, mut missing) = (Vec::new(), Vec::new(), 0);
        for (period, &[from, to]) in periods.times.array_windows().enumerate() {
            let (mut peak, mut sum, mut count) = (0.0_f64, 0.0, 0.0_f64);
            for window in source.bands() {
                for rate in source.under_model(&window, |window| rain.rates(period, window))? {
                    if rate.is_nan() {
                        missing += 1;
                    } else if (LEAST_RATE..GREATEST_RATE).contains(&rate) {
                        (peak, sum, count) = (peak.max(rate), sum + rate.max(0.0), count + 1.0);
                    } else {
                        return Err(source.stack.error(
                            periods.grids[period].unwrap_or(0),
                            format!(
                                "the grid that begins at {} has rain of {:.1} mm/h",
                                spell_duration(from),
                                rate / MM_PER_HOUR
                            ),
                            "check its unit, which `unit` corrects, and `cumulative`; name any code for no data in `missing`",
                        ));
                    }
                }
            }
            means.extend([from, to].map(|time| (time, sum / count.max(1.0))));
            peaks.extend([from, to].map(|time| (time, peak)));
        }
        if missing > 0 {
            let codes = codes(rain)?;
            notes.push(Note::Warning(format!(
                "{missing} of its values over the model are missing{codes}, and count as no rain"
            )));
        }
        let [from, to] = periods.span();
        notes.push(Note::Info(format!(
            "read {} in {}: {} periods from {} to {}",
            source.stack.name(),
            source.stack.unit.name,
            periods.grids.len(),
            spell_duration(from),
            spell_duration(to),
        )));
        let [mean, peak] = [means, peaks]
            .map(|points| Series::new([&[(from, 0.0)], &points[..], &[(to, 0.0)]].concat()));
        Ok(Self { mean, peak })
    }
}

/// Names the negative numbers that were taken as missing, such as radar's -3 for no coverage.
fn codes(rain: &RainFile) -> Result<String> {
    let source = &rain.source;
    let mut codes = Vec::new();
    for &grid in rain.periods.grids.iter().flatten() {
        for window in source.bands() {
            for value in source.under_model(&window, |window| source.stack.read(grid, window))? {
                if source.is_negative(value) && !codes.contains(&(value as f32)) {
                    codes.push(value as f32);
                }
                if codes.len() > MOST_CODES {
                    let cause =
                        format!("it has negative values, such as {value}, so it is not rain");
                    return Err(source.stack.error(grid, cause, "choose another `variable`"));
                }
            }
        }
    }
    let codes = Vec::from_iter(codes.iter().map(f32::to_string)).join(" or ");
    Ok(if codes.is_empty() {
        codes
    } else {
        format!(" or have the code {codes}")
    })
}
