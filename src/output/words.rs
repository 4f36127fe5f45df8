//! Numbers, times and places as people read them.

use crate::model::Point;

/// Three significant digits, and every digit before the point: `0.0123`, `4.57`, `12,346`.
pub(crate) fn number(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 || !size.is_finite() {
        return (value + 0.0).to_string();
    }
    if !(1e-4..1e15).contains(&size) {
        return format!("{value:.1e}");
    }
    let decimals = (2.0 - size.log10().floor()).max(0.0) as usize;
    let text = format!("{size:.decimals$}");
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let mut grouped = String::from(if value < 0.0 { "-" } else { "" });
    for (index, digit) in whole.char_indices() {
        if index > 0 && (whole.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    match fraction.trim_end_matches('0') {
        "" => grouped,
        fraction => format!("{grouped}.{fraction}"),
    }
}

/// Turns 0.30000000000000004 into 0.3.
pub(super) fn tidy(value: f64) -> f64 {
    format!("{value:.13e}").parse().unwrap_or(value)
}

/// The largest 1, 2 or 5 times a power of ten that is at most `value`.
pub(crate) fn round_down(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    let digit = [5.0, 2.0].into_iter().find(|digit| digit * power <= value);
    tidy(digit.unwrap_or(1.0) * power)
}

/// The order of a relative error: `3e-15`.
pub(crate) fn error(share: f64) -> String {
    match share {
        0.0 => "0".to_owned(),
        _ => format!("{:.0e}", share.abs()),
    }
}

/// `1 step`, `1,200 steps`.
pub(crate) fn count(count: u64, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", number(count as f64))
}

/// `0.25 s`, `12 min 30 s`, `6 h`, `2 d 3 h`.
pub(crate) fn duration(seconds: f64) -> String {
    let (small, per_large, names) = match seconds {
        ..120.0 => return format!("{} s", number(seconds)),
        ..3600.0 => (1.0, 60, ["min", "s"]),
        ..259200.0 => (60.0, 60, ["h", "min"]),
        _ => (3600.0, 24, ["d", "h"]),
    };
    let total = (seconds / small).round() as u64;
    match (total / per_large, total % per_large) {
        (large, 0) => format!("{large} {}", names[0]),
        (large, rest) => format!("{large} {} {rest} {}", names[0], names[1]),
    }
}

/// The unit for an axis that spans `seconds`, with its length in seconds.
pub(crate) fn time_unit(seconds: f64) -> (&'static str, f64) {
    match seconds {
        ..=300.0 => ("s", 1.0),
        ..=10800.0 => ("min", 60.0),
        ..=432000.0 => ("h", 3600.0),
        _ => ("days", 86400.0),
    }
}

pub(crate) fn length(metres: f64) -> String {
    match metres {
        ..1e3 => format!("{} m", number(metres)),
        _ => format!("{} km", number(metres / 1e3)),
    }
}

pub(crate) fn area(square_metres: f64) -> String {
    match square_metres {
        ..1e4 => format!("{} m²", number(square_metres)),
        ..1e6 => format!("{} ha", number(square_metres / 1e4)),
        _ => format!("{} km²", number(square_metres / 1e6)),
    }
}

pub(crate) fn volume(cubic_metres: f64) -> String {
    match cubic_metres {
        ..1e6 => format!("{} m³", number(cubic_metres)),
        _ => format!("{} million m³", number(cubic_metres / 1e6)),
    }
}

/// Map coordinates, ready to paste into a GIS.
pub(crate) fn place(point: Point) -> String {
    let [x, y] = point.map(|value| (value * 100.0).round() / 100.0 + 0.0);
    format!("({x}, {y})")
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn list(items: &[impl AsRef<str>]) -> String {
    let items = Vec::from_iter(items.iter().map(AsRef::as_ref));
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_three_digits() {
        let values = [0.012345, -4.567, 999.7, 1234567.8, 2.0, 3e-12, -0.0];
        let texts = ["0.0123", "-4.57", "1,000", "1,234,568", "2", "3.0e-12", "0"];
        assert_eq!(values.map(number), texts);
    }

    #[test]
    fn durations_use_two_units_at_most() {
        let texts = ["0.25 s", "12 min 30 s", "6 h", "3 d 3 h"];
        assert_eq!([0.25, 750.0, 21599.0, 270000.0].map(duration), texts);
    }
}
