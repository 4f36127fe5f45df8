//! The floods of a design, each a set of changes to the scenario.

use std::io;
use std::path::Path;

use toml_edit::{DocumentMut, Item, TableLike, Value};

use super::{Variable, blame};
use crate::scenario::fault::Fault;
use crate::scenario::key::Key;
use crate::scenario::keys::study::Design;
use crate::scenario::overrides::replace;
use crate::scenario::{Override, Scenario, path_from};

#[derive(Debug)]
pub(crate) struct Flood {
    pub name: String,
    pub changes: Vec<Override>,
    pub scenario: Scenario,
}

fn entries(document: &DocumentMut) -> Vec<&Item> {
    let list = document
        .get("design")
        .and_then(|design| design.get("floods"));
    (0..).map_while(|index| list?.get(index)).collect()
}

fn changes(entry: &Item) -> Vec<Override> {
    let mut found = Vec::new();
    if let Some(table) = entry.as_table_like() {
        gather(table, "", &mut found);
    }
    found
}

/// An address that is not in quotes is, to TOML, a nest of tables.
fn gather(table: &dyn TableLike, prefix: &str, found: &mut Vec<Override>) {
    for (name, item) in table
        .iter()
        .filter(|(name, _)| (prefix, *name) != ("", "name"))
    {
        let is_nest = |inner: &&dyn TableLike| inner.is_dotted() || item.is_table();
        match (
            item.as_table_like().filter(is_nest),
            item.clone().into_value(),
        ) {
            (Some(inner), _) => gather(inner, &format!("{prefix}{name}."), found),
            (None, Ok(value)) => found.push(Override::new(&format!("{prefix}{name}"), value)),
            (None, Err(_)) => {}
        }
    }
}

fn gauge_names(scenario: &Scenario) -> impl Iterator<Item = &String> {
    scenario.model.gauges.iter().map(|gauge| &gauge.name)
}

impl Scenario {
    /// With no list of floods, the scenario itself is the only one.
    pub(super) fn floods(
        &self,
        keys: &Design,
        variables: &[Variable],
        faults: &mut Vec<Fault>,
    ) -> Vec<Flood> {
        let (mut entries, unchanged) = (entries(&self.draft.edited), Item::None);
        if keys.floods.is_none() {
            entries.push(&unchanged);
        }
        let mut floods: Vec<Flood> = Vec::new();
        for (index, entry) in entries.into_iter().enumerate() {
            let name = entry.get("name").and_then(Item::as_value).map(|name| {
                name.as_str()
                    .map_or_else(|| name.to_string().trim().to_owned(), str::to_owned)
            });
            let name = name.unwrap_or_else(|| format!("flood {}", index + 1));
            let (key, changes) = (
                Key::of("design.floods").entry(index, Some(&name)),
                changes(entry),
            );
            if floods.iter().any(|flood| flood.name == name) {
                faults.push(key.fault("another flood has this name", "give each its own"));
            }
            for changed in changes
                .iter()
                .filter_map(|change| change.apply(&mut self.draft.edited.clone()).ok())
            {
                let clashes = variables
                    .iter()
                    .filter(|variable| variable.key.is_within(&changed));
                faults.extend(clashes.map(|variable| {
                    let cause = format!("it sets `{}`, which the design chooses", variable.address);
                    key.fault(cause, "remove it from the flood")
                }));
            }
            match self
                .with(&changes)
                .and_then(|flood| flood.simulation(1).map(|_| flood))
            {
                Ok(scenario) if !gauge_names(&scenario).eq(gauge_names(self)) => {
                    faults
                        .push(key.fault("it changes the gauges", "let every flood have the same"));
                }
                Ok(scenario) => floods.push(Flood {
                    name,
                    changes,
                    scenario,
                }),
                Err(error) => faults.extend(blame(&key, error)),
            }
        }
        floods
    }
}

/// Changes the floods' relative paths in `document`, so that they hold for a file in `folder`.
pub(crate) fn relocate_floods(
    scenario: &Scenario,
    document: &mut DocumentMut,
    folder: &Path,
) -> io::Result<()> {
    for (index, entry) in entries(&scenario.draft.edited).into_iter().enumerate() {
        // Only the key that a text is given to tells whether it is a path.
        let Ok(flood) = scenario.draft.with(&changes(entry)) else {
            continue;
        };
        let paths = flood.conformed.paths.iter().map(|(_, given)| given);
        let mut moved = Vec::new();
        for given in paths.filter(|given| Path::new(given).is_relative()) {
            moved.push((
                given.as_str(),
                path_from(folder, &flood.files.locate(given))?,
            ));
        }
        relocate(&mut document["design"]["floods"][index], &moved);
    }
    Ok(())
}

fn relocate(item: &mut Item, moved: &[(&str, String)]) {
    if let Some((_, path)) = moved.iter().find(|(given, _)| item.as_str() == Some(given)) {
        replace(item, Value::from(path));
    } else if let Some(table) = item.as_table_like_mut() {
        let inner = table.iter_mut().filter(|(name, _)| name.get() != "name");
        inner.for_each(|(_, item)| relocate(item, moved));
    }
}
