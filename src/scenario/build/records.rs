//! Rain, flows and levels beyond any on record, which come from a wrong unit.

use crate::input::Quantity;
use crate::model::Series;
use crate::output::words::{duration, number};

const REMEDY: &str = "check its unit, and set `unit` if it is another";
/// The Amazon in flood, m³/s.
const GREATEST_FLOW: f64 = 370_000.0;
/// Between low water and flood in the gorges of the Yangtze, m.
const GREATEST_RANGE: f64 = 60.0;

/// The warning for a series that passes a record in a run that lasts until `end`.
pub(super) fn passed_by(series: &Series, quantity: Quantity, end: f64) -> Option<String> {
    let inside = series
        .points()
        .iter()
        .filter(|point| (0.0..=end).contains(&point.0));
    let values = inside
        .map(|point| point.1)
        .chain([series.at(0.0), series.at(end)]);
    let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), value| {
        (low.min(value), high.max(value))
    });
    match quantity {
        Quantity::Rate => rain_passed_by(series, end),
        Quantity::Discharge if high.max(-low) > GREATEST_FLOW => Some(format!(
            "{} m³/s is more than any river on record has carried; {REMEDY}",
            number(high.max(-low))
        )),
        Quantity::Length if high - low > GREATEST_RANGE => Some(format!(
            "it ranges over {} m, more than any tide or flood on record; {REMEDY}, and name any code for no value in `missing`",
            number(high - low)
        )),
        _ => None,
    }
}

/// Against the envelope of the world's greatest falls, 422 mm × hours^0.475 (Jennings 1950).
fn rain_passed_by(rates: &Series, end: f64) -> Option<String> {
    let spans = [72.0, 24.0, 6.0, 2.0, 1.0, 0.25, 1.0 / 60.0].map(|hours| end.min(3600.0 * hours));
    let integral = running_total(rates);
    spans.into_iter().find_map(|span| {
        let starts = rates
            .points()
            .iter()
            .flat_map(|point| [point.0, point.0 - span]);
        let depths = starts.map(|start| {
            let start = start.clamp(0.0, end - span);
            1e3 * (integral(start + span) - integral(start))
        });
        let depth = depths.fold(0.0, f64::max);
        rain_beyond_record(depth, span)
    })
}

/// The warning for `depth` mm in `span` seconds.
pub(super) fn rain_beyond_record(depth: f64, span: f64) -> Option<String> {
    let hours = span / 3600.0;
    (depth > 422.0 * hours.powf(0.475)).then(|| {
        format!(
            "{} mm in {}, or {} mm/h, is more rain than any on record; {REMEDY}",
            number(depth),
            duration(span),
            number(depth / hours)
        )
    })
}

/// The integral from the first point, without going through all the points each time.
fn running_total(series: &Series) -> impl Fn(f64) -> f64 {
    let points = series.points();
    let mut totals = vec![0.0];
    for pair in points.windows(2) {
        let area = 0.5 * (pair[0].1 + pair[1].1) * (pair[1].0 - pair[0].0);
        totals.push(totals[totals.len() - 1] + area);
    }
    move |time| {
        let last = points
            .partition_point(|point| point.0 <= time)
            .saturating_sub(1);
        let (from, value) = points[last];
        totals[last] + 0.5 * (value + series.at(time)) * (time - from)
    }
}
