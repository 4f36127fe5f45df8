//! Spans of time as people write them.

use crate::input::{Quantity, Unit};

/// Seconds in `90`, `10min`, `1.5 days`, `1h 30m` or `06:00:00`.
pub(super) fn parse(text: &str) -> Option<f64> {
    let mut rest = text.trim();
    if let [hours, minutes, seconds] = rest.split(':').collect::<Vec<_>>()[..] {
        let [hours, minutes, seconds] = [hours, minutes, seconds].map(unsigned);
        return Some(3600.0 * hours? + 60.0 * minutes? + seconds?);
    }
    if let Some(seconds) = unsigned(rest) {
        return Some(seconds);
    }
    let mut total = None;
    while !rest.is_empty() {
        let (number, tail) = rest.split_at(rest.find(char::is_alphabetic)?);
        let (unit, tail) = tail.split_at(
            tail.find(|c: char| !c.is_alphabetic())
                .unwrap_or(tail.len()),
        );
        let unit = Unit::parse(if unit == "m" { "min" } else { unit }, Quantity::Time).ok()?;
        *total.get_or_insert(0.0) += unsigned(number.trim())? * unit.to_si;
        rest = tail;
    }
    total
}

fn unsigned(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| {
        number.is_finite() && text.starts_with(|c: char| c.is_ascii_digit() || c == '.')
    })
}

/// A span in the largest unit that it has at least two of, such as `90 s` or `2.5 h`.
pub(crate) fn show(seconds: f64) -> String {
    let units = [(86_400.0, "d"), (3600.0, "h"), (60.0, "min")];
    let fits = |size: f64| seconds.abs() >= 2.0 * size || seconds.abs() == size;
    let (size, unit) = units
        .into_iter()
        .find(|unit| fits(unit.0))
        .unwrap_or((1.0, "s"));
    format!("{} {unit}", rounded(seconds / size))
}

/// Six significant digits, without the noise that converting units leaves.
pub(crate) fn rounded(value: f64) -> f64 {
    format!("{value:.5e}").parse().unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn usual_spellings_are_read() {
        for (text, seconds) in [
            ("90", 90.0),
            ("0.25s", 0.25),
            ("10min", 600.0),
            ("6 H", 21_600.0),
            ("1.5 days", 129_600.0),
            ("1h 30m", 5400.0),
            ("1d2h", 93_600.0),
            ("36:00:30", 129_630.0),
        ] {
            assert_eq!(parse(text), Some(seconds), "{text}");
        }
    }

    #[test]
    fn doubtful_spellings_are_refused() {
        for text in [
            "", "h", "-1h", "1h -5min", "1,5h", "1h30", "6:00", "2 months", "1M", "nan", "inf",
            "1e999",
        ] {
            assert_eq!(parse(text), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn what_is_shown_reads_back(seconds in 1e-3..1e9f64) {
            prop_assert!((parse(&show(seconds)).unwrap() / seconds - 1.0).abs() < 1e-5);
        }

        #[test]
        fn no_text_gives_a_negative_span(text in "[-0-9.:e hmsdµ]{0,12}") {
            prop_assert!(parse(&text).is_none_or(|seconds| seconds >= 0.0));
        }
    }
}
