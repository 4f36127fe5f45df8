//! The floods of a design, each a set of changes to the scenario.

use toml_edit::Item;

use super::change::{Change, entries, name_of};
use super::{Variable, blame};
use crate::scenario::Scenario;
use crate::scenario::fault::Fault;
use crate::scenario::key::Key;
use crate::scenario::keys::study::Design;

#[derive(Debug)]
pub(crate) struct Flood {
    pub name: String,
    pub changes: Vec<Change>,
    pub scenario: Scenario,
}

impl Scenario {
    /// With no list of floods, the scenario itself is the only one.
    pub(super) fn floods(
        &self,
        keys: &Design,
        variables: &[Variable],
        faults: &mut Vec<Fault>,
    ) -> Vec<Flood> {
        let (mut entries, unchanged) =
            (entries(&self.draft.edited, "design", "floods"), Item::None);
        if keys.floods.is_none() {
            entries.push(&unchanged);
        }
        let mut floods: Vec<Flood> = Vec::new();
        for (index, entry) in entries.into_iter().enumerate() {
            let name = name_of(entry).unwrap_or_else(|| format!("flood {}", index + 1));
            let (key, changes) = (
                Key::of("design.floods").entry(index, Some(&name)),
                Change::listed_in(entry, &["name"]),
            );
            if floods.iter().any(|flood| flood.name == name) {
                faults.push(key.fault("another flood has this name", "give each its own"));
            }
            for changed in changes.iter().filter_map(|change| {
                change
                    .to_override()
                    .apply(&mut self.draft.edited.clone())
                    .ok()
            }) {
                let clashes = variables
                    .iter()
                    .filter(|variable| variable.key.is_within(&changed));
                faults.extend(clashes.map(|variable| {
                    let cause = format!("it sets `{}`, which the design chooses", variable.address);
                    key.fault(cause, "remove it from the flood")
                }));
            }
            match self
                .changed(&changes)
                .and_then(|flood| flood.simulation(1).map(|_| flood))
            {
                Ok(scenario) if !scenario.has_gauges_of(self) => {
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
