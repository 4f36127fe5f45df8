//! The changes that a study makes to its scenario, as plain data that can go to another process.

use std::fmt;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use toml_edit::{DocumentMut, Item, TableLike, Value};

use crate::scenario::overrides::replace;
use crate::scenario::{Override, Scenario, ScenarioError, path_from};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Change {
    /// As for `--set`.
    pub address: String,
    /// As TOML.
    value: String,
}

impl Change {
    pub fn new(address: &str, value: impl Into<Value>) -> Self {
        Self {
            address: address.to_owned(),
            value: value.into().decorated("", "").to_string(),
        }
    }

    pub(super) fn value(&self) -> Value {
        self.value.parse().expect("TOML wrote this value")
    }

    pub(super) fn to_override(&self) -> Override {
        Override::new(&self.address, self.value())
    }

    /// A change for each key of a table, but for the `reserved` ones.
    pub(super) fn listed_in(entry: &Item, reserved: &[&str]) -> Vec<Self> {
        let mut found = Vec::new();
        if let Some(table) = entry.as_table_like() {
            gather(table, "", &mut found);
        }
        found.retain(|change| !reserved.contains(&change.address.as_str()));
        found
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_override().fmt(f)
    }
}

/// An address that is not in quotes is, to TOML, a nest of tables.
fn gather(table: &dyn TableLike, prefix: &str, found: &mut Vec<Change>) {
    for (name, item) in table.iter() {
        let is_nest = |inner: &&dyn TableLike| inner.is_dotted() || item.is_table();
        match (
            item.as_table_like().filter(is_nest),
            item.clone().into_value(),
        ) {
            (Some(inner), _) => gather(inner, &format!("{prefix}{name}."), found),
            (None, Ok(value)) => found.push(Change::new(&format!("{prefix}{name}"), value)),
            (None, Err(_)) => {}
        }
    }
}

/// The entries of the list `[table] list = [...]`.
pub(super) fn entries<'a>(document: &'a DocumentMut, table: &str, list: &str) -> Vec<&'a Item> {
    let list = document.get(table).and_then(|table| table.get(list));
    (0..).map_while(|index| list?.get(index)).collect()
}

/// An entry's `name`, which may be a number.
pub(super) fn name_of(entry: &Item) -> Option<String> {
    let name = entry.get("name")?.as_value()?;
    Some((name.as_str()).map_or_else(|| name.to_string().trim().to_owned(), str::to_owned))
}

impl Scenario {
    pub(crate) fn changed(&self, changes: &[Change]) -> Result<Self, ScenarioError> {
        self.with(&Vec::from_iter(changes.iter().map(Change::to_override)))
    }

    pub(super) fn has_gauges_of(&self, other: &Self) -> bool {
        let [own, others] =
            [self, other].map(|of| of.model.gauges.iter().map(|item| (&item.name, item.at)));
        own.eq(others)
    }
}

/// Changes the relative paths in the floods and the ensemble of `document`, so that they hold for
/// a file in `folder`.
pub(crate) fn relocate_changes(
    scenario: &Scenario,
    document: &mut DocumentMut,
    folder: &Path,
) -> io::Result<()> {
    let moved = |changes: &[Change]| -> io::Result<Vec<(String, String)>> {
        // Only the key that a text is given to tells whether it is a path.
        let overrides = Vec::from_iter(changes.iter().map(Change::to_override));
        let Ok(changed) = scenario.draft.with(&overrides) else {
            return Ok(Vec::new());
        };
        let paths = changed.conformed.paths.iter().map(|(_, given)| given);
        (paths.filter(|given| Path::new(given).is_relative()))
            .map(|given| {
                Ok((
                    given.clone(),
                    path_from(folder, &changed.files.locate(given))?,
                ))
            })
            .collect()
    };
    let original = &scenario.draft.edited;
    for (table, list) in [("design", "floods"), ("ensemble", "members")] {
        for (index, entry) in entries(original, table, list).into_iter().enumerate() {
            let moved = moved(&Change::listed_in(entry, &["name", "weight"]))?;
            relocate(&mut document[table][list][index], &moved);
        }
    }
    if let Some(product) = original
        .get("ensemble")
        .and_then(|table| table.get("product"))
    {
        let mut all = Vec::new();
        for factor in Change::listed_in(product, &[]) {
            for value in factor.value().as_array().into_iter().flatten() {
                all.extend(moved(&[Change::new(&factor.address, value.clone())])?);
            }
        }
        relocate(&mut document["ensemble"]["product"], &all);
    }
    Ok(())
}

fn relocate(item: &mut Item, moved: &[(String, String)]) {
    if let Some((_, path)) = moved.iter().find(|(given, _)| item.as_str() == Some(given)) {
        replace(item, Value::from(path));
    } else if let Some(table) = item.as_table_like_mut() {
        let inner = table.iter_mut().filter(|(name, _)| name.get() != "name");
        inner.for_each(|(_, item)| relocate(item, moved));
    } else {
        for index in 0..item.as_array().map_or(0, |array| array.len()) {
            relocate(&mut item[index], moved);
        }
    }
}
