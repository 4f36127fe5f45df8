//! Changing one value of a scenario by its address, as `--set` does.

use std::fmt;

use toml_edit::{DocumentMut, Item, Table, Value};

use super::fault::{Diagnostic, ScenarioError, suggest};
use super::key::Key;
use super::keys::schema;

/// `numerics.theta=0.8`, or with a list entry by its name, `boundary.inlet.value=900`.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    address: String,
    /// `None` removes the key.
    value: Option<Value>,
}

impl Override {
    pub fn new(address: &str, value: impl Into<Value>) -> Self {
        Self {
            address: address.to_owned(),
            value: Some(value.into()),
        }
    }

    pub(super) fn removal(address: &str) -> Self {
        Self {
            address: address.to_owned(),
            value: None,
        }
    }

    /// What is not a TOML value is text, so that a shell needs no quotes for `time.duration=6h`.
    pub(super) fn parse(text: &str) -> Result<Self, ScenarioError> {
        let (address, value) = text.split_once('=').ok_or_else(|| {
            ScenarioError::at(
                format!("--set {text}"),
                "there is no value",
                "write KEY=VALUE, as in numerics.theta=0.8",
            )
        })?;
        let (address, value) = (address.trim(), value.trim());
        Ok(match (value.parse::<Value>(), value.parse::<f64>()) {
            _ if value.is_empty() => Self::removal(address),
            (Ok(parsed), _) => Self::new(address, parsed),
            (_, Ok(number)) if value.contains('.') => Self::new(address, number),
            _ => Self::new(address, value),
        })
    }

    pub(super) fn diagnose(&self, cause: String, remedy: String) -> Diagnostic {
        Diagnostic {
            place: format!("--set {self}"),
            excerpt: None,
            cause,
            remedy,
        }
    }

    /// Gives the key that was changed, or the cause and the remedy.
    pub(super) fn apply(&self, document: &mut DocumentMut) -> Result<Key, (String, String)> {
        let (mut item, mut key, mut rest) = (
            document.as_item_mut(),
            Key::default(),
            self.address.as_str(),
        );
        loop {
            if item.is_array_of_tables() || item.get(0).is_some_and(Item::is_inline_table) {
                let (index, entry, tail) = find_entry(item, &key, rest)?;
                (item, key, rest) = (&mut item[index], entry, tail);
            }
            let (name, tail) = first_name(rest);
            let Some(table) = item.as_table_like_mut() else {
                let cause = format!("`{key}` is a value, with no `{name}` inside it");
                return Err((cause, format!("set `{key}` itself")));
            };
            if name.is_empty() {
                let remedy = "write names with dots between them, as in boundary.inlet.value";
                return Err(("the key is incomplete".to_owned(), remedy.to_owned()));
            }
            if let Some((list, places)) = name.split_once('[').filter(|_| tail.is_none())
                && let Some(item) = table.get_mut(list)
            {
                return self.set_element(item, key.child(list), places);
            }
            key = key.child(name);
            let Some(tail) = tail else {
                match (&self.value, table.get_mut(name)) {
                    (Some(value), Some(old)) => replace(old, value.clone()),
                    (Some(value), None) => drop(table.insert(name, Item::Value(value.clone()))),
                    (None, Some(_)) => drop(table.remove(name)),
                    (None, None) => {
                        let cause = format!("there is no `{key}` to remove");
                        return Err((cause, "give a value after the `=`".to_owned()));
                    }
                }
                return Ok(key);
            };
            if !table.contains_key(name)
                && schema()["properties"][key.to_string()]["type"] == "array"
            {
                let cause = format!("the scenario has no [[{name}]]");
                return Err((
                    cause,
                    "add the entry to the file; --set only changes it".to_owned(),
                ));
            }
            let inline = item.is_inline_table();
            item = &mut item[name];
            if item.is_none() {
                *item = if inline {
                    toml_edit::value(toml_edit::InlineTable::new())
                } else {
                    Item::Table(Table::new())
                };
            }
            rest = tail;
        }
    }

    /// Changes one item of a list, as in `invert[1]` or `curve[0][1]`. `places` follows the first `[`.
    fn set_element(
        &self,
        mut item: &mut Item,
        mut key: Key,
        places: &str,
    ) -> Result<Key, (String, String)> {
        for place in places.trim_end_matches(']').split("][") {
            let length = item.as_array().map_or(0, |list| list.len());
            let Some(index) = place.parse().ok().filter(|index| *index < length) else {
                let remedy = "name an item of a list by its place, from [0]".to_owned();
                return Err((format!("`{key}` has no item [{place}]"), remedy));
            };
            (item, key) = (&mut item[index], key.element(index));
        }
        let Some(value) = &self.value else {
            let remedy = "give a value after the `=`".to_owned();
            return Err(("an item of a list cannot be removed".to_owned(), remedy));
        };
        replace(item, value.clone());
        Ok(key)
    }
}

/// Keeps the comment that stands beside the old value.
pub(super) fn replace(old: &mut Item, mut value: Value) {
    if let Some(old) = old.as_value() {
        *value.decor_mut() = old.decor().clone();
    }
    *old = Item::Value(value);
}

/// Splits an address after its first name, which may be in quotes.
fn first_name(address: &str) -> (&str, Option<&str>) {
    let quoted = ['"', '\'']
        .into_iter()
        .find_map(|quote| address.strip_prefix(quote)?.split_once(quote));
    match (quoted, address.split_once('.')) {
        (Some((name, tail)), _) => (name, tail.strip_prefix('.')),
        (None, Some((name, tail))) => (name, Some(tail)),
        (None, None) => (address, None),
    }
}

/// The entry of `list` that `address` starts with, and the rest of the address. Names may hold
/// dots, as `km812.5` does, so the longest one that fits is taken.
fn find_entry<'a>(
    list: &Item,
    key: &Key,
    address: &'a str,
) -> Result<(usize, Key, &'a str), (String, String)> {
    let entries: Vec<Key> = (0..)
        .map_while(|index| Some((index, list.get(index)?)))
        .map(|(index, entry)| key.entry(index, entry.get("name").and_then(Item::as_str)))
        .collect();
    let (first, after_first) = first_name(address);
    let fitting = entries.iter().enumerate().filter_map(|(index, entry)| {
        let tail = address
            .strip_prefix(entry.name())
            .and_then(|tail| tail.strip_prefix('.'));
        let tail = tail.or((entry.name() == first).then(|| after_first.unwrap_or_default()))?;
        Some((index, entry.clone(), tail))
    });
    fitting.min_by_key(|found| found.2.len()).ok_or_else(|| {
        let names: Vec<_> = entries.iter().map(Key::name).collect();
        (
            format!("no {key} is named `{first}`"),
            suggest(first, &names),
        )
    })
}

impl fmt::Display for Override {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.value.as_ref().map(|value| {
            value
                .as_str()
                .map_or_else(|| value.to_string(), str::to_owned)
        });
        write!(f, "{}={}", self.address, value.unwrap_or_default().trim())
    }
}
