//! What is wrong with a scenario, and where.

use std::fmt;
use std::ops::Range;

use super::key::Key;

/// One thing wrong with the value at a key.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub key: Key,
    pub cause: String,
    /// Empty where the cause holds it.
    pub remedy: String,
}

impl Key {
    pub(super) fn fault(&self, cause: impl ToString, remedy: impl ToString) -> Fault {
        Fault {
            key: self.clone(),
            cause: cause.to_string(),
            remedy: remedy.to_string(),
        }
    }
}

/// A fault as the user is shown it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Diagnostic {
    /// `river.toml:12`, or the `--set` that gave the value.
    pub place: String,
    pub excerpt: Option<Excerpt>,
    pub cause: String,
    pub remedy: String,
}

/// One line of a scenario.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Excerpt {
    /// Counted from 1.
    pub line: usize,
    pub text: String,
    /// The bytes of `text` at fault.
    pub span: Range<usize>,
}

impl Diagnostic {
    pub(super) fn line(&self) -> Option<usize> {
        self.excerpt.as_ref().map(|excerpt| excerpt.line)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place, self.cause)?;
        if !self.remedy.is_empty() {
            write!(f, "; {}", self.remedy)?;
        }
        Ok(())
    }
}

/// Everything that was found wrong with a scenario and its inputs, one fault to a line.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))]
pub struct ScenarioError {
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl ScenarioError {
    /// A fault that has no line.
    pub(super) fn at(place: impl ToString, cause: impl ToString, remedy: impl ToString) -> Self {
        let diagnostic = Diagnostic {
            place: place.to_string(),
            excerpt: None,
            cause: cause.to_string(),
            remedy: remedy.to_string(),
        };
        Self {
            diagnostics: vec![diagnostic],
        }
    }
}

/// The choice that `word` is most likely a misspelling or a part of.
pub(super) fn nearest<'a>(word: &str, choices: &[&'a str]) -> Option<&'a str> {
    let word = word.to_lowercase();
    let likeness = |choice: &str| {
        let choice = choice.to_lowercase();
        let shares_a_word = choice.split('_').any(|part| part == word)
            || word.split(['_', '-', ' ']).any(|part| part == choice);
        let spelling = strsim::normalized_damerau_levenshtein(&word, &choice);
        if shares_a_word {
            spelling.max(0.6 + spelling / 10.0)
        } else {
            spelling
        }
    };
    let scored = choices
        .iter()
        .rev()
        .map(|choice| (likeness(choice), *choice));
    let (score, choice) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (score >= 0.55).then_some(choice)
}

/// Names the nearest choice, or else all of them.
pub(super) fn suggest(word: &str, choices: &[&str]) -> String {
    match nearest(word, choices) {
        Some(choice) => format!("did you mean `{choice}`?"),
        None => format!("use one of {}", listed(choices)),
    }
}

/// Names in backticks, with the tail of a long list left out.
pub(super) fn listed(names: &[impl AsRef<str>]) -> String {
    const SHOWN: usize = 24;
    let quoted = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{}`", name.as_ref()));
    let list = quoted.collect::<Vec<_>>().join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_of_spelling_case_and_length_find_their_key() {
        let keys = ["manning", "zones", "water_level", "depth", "cell_size"];
        for (typed, meant) in [
            ("maning", "manning"),
            ("Manning", "manning"),
            ("mannings_n", "manning"),
            ("level", "water_level"),
            ("water-level", "water_level"),
            ("cellsize", "cell_size"),
            ("dpeth", "depth"),
        ] {
            assert_eq!(nearest(typed, &keys), Some(meant), "{typed}");
        }
        assert_eq!(nearest("colour", &keys), None);
    }
}
