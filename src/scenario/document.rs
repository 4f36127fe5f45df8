//! A scenario's text, and the line that each key stands on.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml_edit::{DocumentMut, Item};

use super::fault::{Diagnostic, Excerpt, ScenarioError};
use super::key::{Key, Part};

#[derive(Debug)]
pub(super) struct Document {
    path: PathBuf,
    toml: toml_edit::Document<String>,
}

impl Document {
    pub fn parse(path: &Path, text: &str) -> Result<Self, ScenarioError> {
        match toml_edit::Document::parse(text.to_owned()) {
            Ok(toml) => Ok(Self {
                path: path.to_owned(),
                toml,
            }),
            Err(first) => Err(syntax_faults(path, text, &first)),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn editable(&self) -> DocumentMut {
        self.toml.clone().into_mut()
    }

    /// Whether the file itself holds `key`.
    pub fn has(&self, key: &Key) -> bool {
        key.parts()
            .iter()
            .try_fold(self.toml.as_item(), |item, part| match part {
                Part::Name(name) => item.get(name),
                Part::Index(index, _) => item.get(*index),
            })
            .is_some()
    }

    /// A diagnostic on the line of `key`, or of the nearest table around it that is written down.
    pub fn diagnose(&self, key: &Key, cause: String, remedy: String) -> Diagnostic {
        diagnose(&self.path, self.toml.raw(), self.span(key), cause, remedy)
    }

    fn span(&self, key: &Key) -> Option<Range<usize>> {
        let (mut item, mut span) = (self.toml.as_item(), None);
        for part in key.parts() {
            let found: Option<(Option<Range<usize>>, &Item)> = match part {
                Part::Name(name) => item
                    .as_table_like()
                    .and_then(|table| table.get_key_value(name))
                    .map(|(key, value)| (key.span(), value)),
                Part::Index(index, _) => item.get(*index).map(|value| (None, value)),
            };
            let Some((name_span, value)) = found else {
                break;
            };
            span = match (name_span, value.span()) {
                (Some(name), Some(whole)) if name.end <= whole.start => Some(name.start..whole.end),
                (name, whole) => name.or(whole).or(span),
            };
            item = value;
        }
        span
    }
}

fn diagnose(
    path: &Path,
    text: &str,
    span: Option<Range<usize>>,
    cause: String,
    remedy: String,
) -> Diagnostic {
    let excerpt = span.map(|span| excerpt(text, span));
    let line = excerpt.as_ref().map(|excerpt| format!(":{}", excerpt.line));
    Diagnostic {
        place: format!("{}{}", path.display(), line.unwrap_or_default()),
        excerpt,
        cause,
        remedy,
    }
}

/// The line on which `span` starts.
fn excerpt(text: &str, span: Range<usize>) -> Excerpt {
    let at = text.floor_char_boundary(span.start);
    let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let end = text[at..]
        .find('\n')
        .map_or(text.len(), |length| at + length);
    Excerpt {
        line: text[..start].matches('\n').count() + 1,
        text: text[start..end].to_owned(),
        span: at - start..text.ceil_char_boundary(span.end.clamp(at, end)) - start,
    }
}

/// The first syntax error on each line.
fn syntax_faults(path: &Path, text: &str, first: &toml_edit::TomlError) -> ScenarioError {
    const MOST: usize = 200;
    let (_, others) = toml::de::DeTable::parse_recoverable(text);
    let others = others
        .iter()
        .take(MOST)
        .map(|error| (error.span(), error.message()));
    let mut diagnostics: Vec<_> = std::iter::once((first.span(), first.message()))
        .chain(others)
        .map(|(span, message)| {
            let cause = format!("this is not valid TOML: {}", message.trim());
            let mut diagnostic = diagnose(path, text, span, cause, String::new());
            let line = diagnostic
                .excerpt
                .as_ref()
                .map_or("", |excerpt| &excerpt.text);
            diagnostic.remedy = syntax_remedy(line, message).to_owned();
            diagnostic
        })
        .collect();
    diagnostics.sort_by_key(Diagnostic::line);
    diagnostics.dedup_by_key(|diagnostic| diagnostic.line());
    ScenarioError { diagnostics }
}

fn syntax_remedy(line: &str, message: &str) -> &'static str {
    let code = line.split('#').next().unwrap_or_default().trim();
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    if code.contains(['“', '”', '‘', '’', '„']) {
        "replace the curly quotes by plain ones (\")"
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        "the line holds an invisible or non-breaking space; type it again with plain spaces"
    } else if code.contains(['−', '–']) {
        "write a minus sign as a plain hyphen (-)"
    } else if value.contains('\\') {
        "write a Windows path with forward slashes, or in single quotes: 'C:\\data\\dem.tif'"
    } else if message.contains("duplicate") {
        "give each key and each [table] once; entries of a list have double brackets, as in [[gauge]]"
    } else if value.contains(',') && is_number(&value.replace(',', "")) {
        "write numbers with a decimal point and no commas, as in 0.035"
    } else if is_number(value) {
        "write numbers with a digit on each side of the point and no leading zero, as in 0.5"
    } else if !value.is_empty() && !value.starts_with(['"', '\'', '[', '{']) {
        "put text in quotes, as in duration = \"6h\""
    } else {
        "write `key = value` or `[table]`, and close every quote and bracket"
    }
}
