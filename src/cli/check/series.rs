//! A series' span, peak and total, in the user's own unit too, so that a wrong one shows.

use crate::input::{Quantity, Unit};
use crate::output::words::{count, duration, number, volume};
use crate::scenario::{NamedSeries, rounded};

/// The span of the whole series, and its extremes and total within the run.
pub(super) fn span_and_peak(named: &NamedSeries, end: f64) -> String {
    let NamedSeries {
        series, unit, own, ..
    } = named;
    let show = |value: f64| {
        let within = |unit: Unit| {
            format!(
                "{} {}",
                rounded(value / unit.to_si),
                unit.name.replace("m3", "m³")
            )
        };
        // A depth of rain goes with the rate of the same measure.
        let per_hour = || Unit::parse(&format!("{}/h", own.name), unit.quantity).ok();
        let own = Some(*own)
            .filter(|own| own.quantity == unit.quantity)
            .or_else(per_hour);
        beside(within(*unit), own.filter(|own| own != unit).map(within))
    };
    let time = |seconds: f64| {
        let sign = if seconds < 0.0 { "-" } else { "" };
        format!("{sign}{}", duration(seconds.abs()))
    };
    let text = match series.points() {
        [first, .., last] => {
            let inside = series.points().iter().copied();
            let inside = inside.filter(|point| 0.0 < point.0 && point.0 < end);
            // Rain that stops as the run ends is no low.
            let before_end = series.points().iter().find(|point| point.0 == end);
            let in_run = [(0.0, series.at(0.0))]
                .into_iter()
                .chain(inside)
                .chain([before_end.copied().unwrap_or((end, series.at(end)))]);
            let least = in_run
                .clone()
                .fold(f64::INFINITY, |least, point| least.min(point.1));
            let peak = in_run.fold((0.0, f64::NEG_INFINITY), |peak, point| {
                if point.1 > peak.1 { point } else { peak }
            });
            format!(
                "{} from {} to {}; in the run, least {}, peak {} at {}",
                count(series.points().len() as u64, "point"),
                time(first.0),
                time(last.0),
                show(least),
                show(peak.1),
                time(peak.0)
            )
        }
        _ => format!("constant {}", show(series.at(0.0))),
    };
    let total = series.integral(0.0, end);
    let in_own = own_total(*own).map(|(name, size)| format!("{} {name}", number(total / size)));
    let total = match unit.quantity {
        Quantity::Discharge => volume(total),
        Quantity::Rate => format!("{} mm", number(1000.0 * total)),
        _ => return text,
    };
    format!("{text}, {} in all", beside(total, in_own))
}

fn beside(standard: String, own: Option<String>) -> String {
    own.map_or(standard.clone(), |own| format!("{standard} ({own})"))
}

/// The unit of volume or depth that goes with one of flow or rain, and its size in SI.
fn own_total(unit: Unit) -> Option<(&'static str, f64)> {
    const GALLON: f64 = 3.785_411_784e-3;
    Some(match unit.name.split('/').next()? {
        "cfs" | "kcfs" | "afd" => ("acre-ft", 1_233.481_837_547_52),
        "gpm" => ("US gallons", GALLON),
        "mgd" => ("million US gallons", 1e6 * GALLON),
        "l" if unit.quantity == Quantity::Discharge => ("l", 1e-3),
        "Ml" => ("Ml", 1e3),
        "in" => ("in", 0.0254),
        "cm" => ("cm", 0.01),
        "m" => ("m", 1.0),
        _ => return None,
    })
}
