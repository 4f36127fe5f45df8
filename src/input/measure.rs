//! A number with its unit, such as `935 ft`.

use super::{Quantity, Unit};

/// A number, and the text that stands where its unit would.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure<'a> {
    number: f64,
    unit: &'a str,
}

impl<'a> Measure<'a> {
    /// `None` unless the text is a finite number and then a word.
    pub fn split(text: &'a str) -> Option<Self> {
        let text = text.trim();
        let letters = text.char_indices().filter(|(_, c)| c.is_alphabetic());
        // The first letter may be the `e` of an exponent.
        let found = letters.take(2).filter_map(|(at, _)| {
            let number: f64 = text[..at].trim_end().parse().ok()?;
            let unit = &text[at..];
            Some(Self { number, unit })
        });
        (found.last()).filter(|it| it.number.is_finite() && text.parse::<f64>().is_err())
    }

    /// The error lists the units of `unit`'s quantity.
    pub fn value_in(self, unit: Unit) -> Result<f64, String> {
        let own = Unit::parse(self.unit, unit.quantity)?;
        Ok(self.number * (own.to_si / unit.to_si))
    }

    /// Metres, from text that has its own unit or else is in `unit`.
    pub fn length(text: &str, unit: Unit) -> Option<f64> {
        match Measure::split(text) {
            Some(measure) => measure.value_in(Quantity::Length.default_unit()).ok(),
            None => Some(text.parse::<f64>().ok()? * unit.to_si),
        }
        .filter(|metres| metres.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_may_follow_any_number() {
        let metres = Quantity::Length.default_unit();
        for (text, value) in [
            ("935 ft", 284.988),
            ("48in", 1.2192),
            (" -2.5e1 cm ", -0.25),
            ("1e3mm", 1.0),
        ] {
            let found = Measure::split(text).unwrap().value_in(metres).unwrap();
            assert!((found - value).abs() < 1e-12, "{text}");
        }
        for text in ["12", "1e3", "ft", "1,250 ft", "nan m", "inf", "1e999 m"] {
            assert_eq!(Measure::split(text), None, "{text}");
        }
        assert!(Measure::split("3 cfs").unwrap().value_in(metres).is_err());
    }
}
