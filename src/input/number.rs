//! Numbers as people and spreadsheets write them.

/// The decimal mark, for a table whose numbers (1,250) do not show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    /// `"."`
    Point,
    /// `","`
    Comma,
}

impl Decimal {
    pub(super) const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    /// This mark, and the other one, which may set off thousands.
    fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// A finite number, with thousands in groups of three if they are set off at all.
    pub(super) fn parse(self, text: &str) -> Option<f64> {
        let (mark, other) = self.marks();
        if let Ok(value) = text.parse::<f64>()
            && !text.contains(other)
        {
            return value.is_finite().then_some(value);
        }
        if text.len() > 64 || text.contains(':') {
            return None;
        }
        let text = text.replace(['−', '–'], "-");
        let (whole, fraction) = text
            .split_once(mark)
            .map_or((&*text, None), |(whole, fraction)| (whole, Some(fraction)));
        let separator = whole
            .chars()
            .find(|&c| c == other || " \u{a0}\u{202f}\u{2009}'’".contains(c));
        let whole = match separator {
            Some(separator) if may_be_grouped(whole, separator) => whole.replace(separator, ""),
            Some(_) => return None,
            None => whole.to_owned(),
        };
        let plain = match fraction {
            // Fortran writes 1.5D+03.
            Some(fraction) => format!("{whole}.{}", fraction.replace(['d', 'D'], "e")),
            None => whole,
        };
        plain.parse().ok().filter(|value: &f64| value.is_finite())
    }
}

/// Whether `text` is a whole number with `separator` between its thousands, as in 12,500.
pub(super) fn may_be_grouped(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches(['-', '+']).split(separator);
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads =
        |group: &str| (1..=3).contains(&group.len()) && digits(group) && !group.starts_with('0');
    groups.next().is_some_and(leads) && groups.all(|group| group.len() == 3 && digits(group))
}

/// Whether `text` is a number with either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    Decimal::BOTH
        .iter()
        .any(|decimal| decimal.parse(text).is_some())
}

/// The decimal mark that `text` must have, if it is a number with only one of them.
pub(super) fn mark_shown(text: &str) -> Option<Decimal> {
    if !text.contains(['.', ',']) {
        return None;
    }
    match Decimal::BOTH.map(|decimal| decimal.parse(text)) {
        [Some(_), None] => Some(Decimal::Point),
        [None, Some(_)] => Some(Decimal::Comma),
        _ => None,
    }
}
