//! What a column's name says about its meaning and its unit.

use super::usgs;
use crate::input::{Quantity, Unit};

#[derive(Clone, Copy, Debug)]
pub(super) struct Heading<'a>(pub &'a str);

/// The unit in a column's name.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Stated {
    Nothing,
    Unit(Unit),
    /// Something that stands where a unit would.
    Unknown(String),
}

/// Whether a cell could be in a row of units under the header.
pub(super) fn is_unit_cell(cell: &str) -> bool {
    let date_format = cell.contains(':') || cell.to_lowercase().contains("yy");
    ["", "-", "UTC"].contains(&cell)
        || date_format
        || cell.starts_with(['(', '['])
        || Unit::recognise(cell, Quantity::Length).is_some()
}

/// Parted at spaces, underscores, commas and the humps of `FlowCfs`.
fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for (letter, before) in text.chars().zip(" ".chars().chain(text.chars())).take(300) {
        if letter.is_uppercase() && before.is_lowercase() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|c: char| c.is_whitespace() || "_,;:.=()[]{}".contains(c));
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Parts a unit from the name that it is written onto: `q100cfs`, `stageft`, `flow-cfs`.
fn unglued(word: String, wanted: Quantity) -> Vec<String> {
    const NAMES: &str = "q flow inflow outflow discharge peak stage level elev elevation height \
                         depth wse wl rain rainfall precip time yr year";
    let is_name = |name: &str| {
        let letters = name.trim_matches(|c: char| c.is_ascii_digit() || c == '-');
        let is_set_off = name.ends_with(|c: char| c.is_ascii_digit() || c == '-');
        NAMES.split_whitespace().any(|known| known == letters)
            || is_set_off && !letters.is_empty() && wanted != Quantity::Time
    };
    let is_unit = |text: &str| {
        let depth = Unit::find(text, Quantity::Length).filter(|_| wanted == Quantity::Rate);
        // In "flows" and "times" it is no second.
        text.len() > 1 && Unit::find(text, wanted).or(depth).is_some()
    };
    if Unit::recognise(&word, wanted).is_some() {
        return vec![word];
    }
    let mut halves = word.char_indices().map(|(at, _)| word.split_at(at));
    let parted = halves.find(|(name, unit)| is_name(name) && is_unit(unit));
    let cfs = word.strip_suffix("cfs").filter(|name| !name.ends_with('k'));
    match parted.or(cfs.map(|name| (name, "cfs"))) {
        Some((name, unit)) => vec![name.to_owned(), unit.to_owned()],
        None => vec![word],
    }
}

/// The unit that these words spell together: `m3 s`, `cubic feet per second`.
fn unit_of(words: &[String], wanted: Quantity) -> Option<Unit> {
    [" ", "/"]
        .iter()
        .find_map(|joint| Unit::recognise(&words.join(joint), wanted))
}

/// The units among `words` with the place of their first word, taking the longest each time.
fn units_among(words: &[String], wanted: Quantity) -> Vec<(usize, usize, Unit)> {
    let (mut found, mut start) = (Vec::new(), 0);
    while start < words.len() {
        let mut ends = (start + 1..=words.len().min(start + 4)).rev();
        let longest = ends.find_map(|end| Some((start, end, unit_of(&words[start..end], wanted)?)));
        start = longest.map_or(start + 1, |(_, end, _)| end);
        found.extend(longest);
    }
    found
}

/// The unit of a depth of rain that more words follow: `Rain_mm_Tot`, `rain_mm_15min`.
fn depth_among(words: &[String]) -> Option<Unit> {
    words.iter().enumerate().skip(1).find_map(|(at, word)| {
        let unit = Unit::find(word, Quantity::Length)?;
        let is_preposition = word == "in" && words.get(at + 1).is_none_or(|next| next != "tot");
        (["mm", "cm", "in"].contains(&unit.name) && !is_preposition).then_some(unit)
    })
}

/// A unit of `wanted` that a title or comment names, and not as part of a measure (`24 hour`).
pub(super) fn unit_mentioned(text: &str, wanted: Quantity) -> Option<Unit> {
    let words = words(text);
    let mut units = units_among(&words, wanted).into_iter();
    let found = units.find(|&(start, end, unit)| {
        let measure = start > 0 && words[start - 1].parse::<f64>().is_ok();
        let common_word = end - start == 1
            && (words[start].len() == 1 || ["in", "min", "day", "ms"].contains(&&*words[start]));
        unit.quantity == wanted && !measure && !common_word
    });
    found.map(|(.., unit)| unit)
}

impl Heading<'_> {
    /// The words before any bracket.
    fn name_words(self) -> Vec<String> {
        words(self.0.split(['(', '[']).next().unwrap_or_default())
    }

    fn has_word(self, known: &[&str]) -> bool {
        let words = self.name_words();
        let mut parts = words.iter().flat_map(|word| word.split(['/', '-']));
        parts.any(|part| known.contains(&part))
    }

    /// Whether it is `name`, but for letter case, spacing and a unit after it.
    pub fn is(self, name: &str) -> bool {
        let (own, name) = (self.name_words(), words(name));
        let rest = own.strip_prefix(&name[..]).filter(|_| !name.is_empty());
        words(self.0) == name
            || rest.is_some_and(|rest| rest.is_empty() || unit_of(rest, Quantity::Time).is_some())
    }

    pub fn names_date(self) -> bool {
        self.has_word(&[
            "date",
            "datetime",
            "timestamp",
            "datum",
            "fecha",
            "zeitstempel",
        ])
    }

    pub fn names_time(self) -> bool {
        let only_unit = matches!(&self.name_words()[..], [word] if word.len() > 1 && word != "min" && Unit::find(word, Quantity::Time).is_some());
        self.names_date()
            || only_unit
            || self.has_word(&[
                "t", "time", "elapsed", "zeit", "uhrzeit", "temps", "heure", "tiempo", "hora",
                "tijd",
            ])
    }

    /// A row number, a site's number or a quality flag.
    pub fn names_label(self) -> bool {
        let labels = [
            "cd", "no", "nr", "id", "index", "flag", "code", "quality", "ordinate",
        ];
        self.0.starts_with("Unnamed")
            || self
                .name_words()
                .last()
                .is_some_and(|word| labels.contains(&word.as_str()))
    }

    /// Whether its name or its unit says that it holds `quantity`.
    pub fn names(self, quantity: Quantity) -> bool {
        let known: &[_] = match quantity {
            Quantity::Length => &[
                "level",
                "stage",
                "elevation",
                "depth",
                "height",
                "head",
                "wse",
                "wsel",
                "wl",
                "h",
                "z",
                "w",
                "wasserstand",
                "niveau",
            ],
            Quantity::Discharge => &[
                "q",
                "discharge",
                "flow",
                "inflow",
                "outflow",
                "streamflow",
                "abfluss",
                "durchfluss",
                "débit",
                "debit",
                "caudal",
            ],
            Quantity::Velocity => &["velocity", "speed"],
            Quantity::Rate => &["rain", "rainfall", "precipitation", "precip", "intensity"],
            Quantity::Time => return self.names_time(),
        };
        match self.unit(quantity) {
            Stated::Unit(unit) if unit.quantity == quantity => true,
            Stated::Unit(_) if quantity != Quantity::Rate => false,
            _ => self.has_word(known),
        }
    }

    /// Whether it says that it holds something other than `quantity`.
    pub fn names_other_than(self, quantity: Quantity) -> bool {
        let mut others = Quantity::ALL.into_iter();
        !self.names(quantity) && others.any(|other| self.names(other))
    }

    pub fn usgs_codes(&self) -> Option<(&str, Option<&str>)> {
        usgs::codes(self.0)
    }

    /// Whether it speaks of an amount of rain rather than a rate.
    pub fn names_amount(self) -> bool {
        self.has_word(&[
            "depth",
            "amount",
            "tot",
            "total",
            "sum",
            "summe",
            "incremental",
        ])
    }

    /// Whether it says that its values are totals since some start.
    pub fn names_running_total(self) -> bool {
        let stems = [
            "cumul", "cumrain", "cumprec", "accum", "acumul", "kumul", "aufsumm", "running",
        ];
        let is_such =
            |word: &String| word == "cum" || stems.iter().any(|stem| word.starts_with(stem));
        let is_rate =
            matches!(self.unit(Quantity::Rate), Stated::Unit(it) if it.quantity == Quantity::Rate);
        words(self.0).iter().any(is_such) && !is_rate
    }

    /// `wanted` settles spellings that two quantities share.
    pub fn unit(self, wanted: Quantity) -> Stated {
        if let Some((code, _)) = self.usgs_codes() {
            let unit = usgs::unit_of(code).and_then(|name| Unit::recognise(name, wanted));
            return unit.map_or_else(
                || Stated::Unknown(format!("USGS parameter {code}")),
                Stated::Unit,
            );
        }
        let brackets = self
            .0
            .split(['(', '['])
            .skip(1)
            .filter_map(|rest| rest.split([')', ']']).next());
        let brackets: Vec<_> = brackets
            .map(str::trim)
            .filter(|inside| !["", "-", "t"].contains(inside))
            .collect();
        let bracketed = brackets.iter().find_map(|inside| {
            // A height may go on to name its datum: "ft NAVD88".
            let first = inside
                .split([' ', ',', '+'])
                .next()
                .and_then(|word| Unit::find(word, Quantity::Length));
            let unit = Unit::recognise(inside.trim_start_matches("in "), wanted);
            unit.or(first.filter(|unit| wanted == Quantity::Length && unit.name != "in"))
        });
        match (bracketed, self.unit_in_name(wanted), brackets.first()) {
            (Some(unit), ..) => Stated::Unit(unit),
            (None, Stated::Nothing, Some(inside)) => Stated::Unknown((*inside).to_owned()),
            (None, stated, _) => stated,
        }
    }

    fn unit_in_name(self, wanted: Quantity) -> Stated {
        let words = self.name_words().into_iter();
        let mut words = Vec::from_iter(words.flat_map(|word| unglued(word, wanted)));
        // "Q/cfs" and "t/h" are a symbol over its unit.
        if let Some((symbol, unit)) = words
            .first()
            .filter(|word| Unit::recognise(word, wanted).is_none())
            .and_then(|word| word.split_once('/'))
            && Unit::recognise(unit, wanted).is_some()
            && Unit::recognise(symbol, wanted).is_none_or(|unit| unit.quantity == Quantity::Time)
            && Heading(symbol).has_word(&[
                "q",
                "h",
                "z",
                "t",
                "v",
                "time",
                "flow",
                "discharge",
                "level",
                "stage",
                "rain",
            ])
        {
            words.splice(..1, [symbol.to_owned(), unit.to_owned()]);
        }
        let is_unit = |&(start, end, unit): &(usize, usize, Unit)| match unit.name {
            // In "flow in cfs" and "q_in" it is no inch.
            "in" => {
                end == words.len()
                    && start > 0
                    && matches!(wanted, Quantity::Rate | Quantity::Length)
            }
            _ if unit.quantity == wanted => true,
            _ => end == words.len() && start > 0 && unit.quantity != Quantity::Time,
        };
        match units_among(&words, wanted).into_iter().rfind(is_unit) {
            Some((.., unit)) if unit.name == "in" && wanted == Quantity::Length => {
                Stated::Unknown("in".into())
            }
            Some((start, ..)) if start > 0 && ["1000", "x1000"].contains(&&*words[start - 1]) => {
                Stated::Unknown(words[start - 1..].join(" "))
            }
            Some((.., unit)) => Stated::Unit(unit),
            None => {
                let over_time = |word: &&String| {
                    word.rsplit_once('/').is_some_and(|(_, per)| {
                        Unit::find(per.trim_start_matches(char::is_numeric), Quantity::Time)
                            .is_some()
                    })
                };
                let longer = |word: &&String| {
                    wanted == Quantity::Time
                        && ["year", "years", "yr", "month", "months", "week", "weeks"]
                            .contains(&word.as_str())
                };
                // Litres a second, or a place such as the left side.
                let litres =
                    |word: &&String| wanted == Quantity::Discharge && word.as_str() == "ls";
                words
                    .iter()
                    .find(|word| {
                        over_time(word) || longer(word) || litres(word) || word.contains("cfs")
                    })
                    .map(|word| Stated::Unknown(word.clone()))
                    .or_else(|| {
                        depth_among(&words)
                            .filter(|_| wanted == Quantity::Rate)
                            .map(Stated::Unit)
                    })
                    .unwrap_or(Stated::Nothing)
            }
        }
    }
}
