//! What each case is, what it must reach and whom its data comes from.

use serde::Deserialize;

const GROUPS: [&str; 8] = [
    include_str!("../../validation/exact.toml"),
    include_str!("../../validation/landscapes.toml"),
    include_str!("../../validation/convergence.toml"),
    include_str!("../../validation/forcing.toml"),
    include_str!("../../validation/papers.toml"),
    include_str!("../../validation/measured.toml"),
    include_str!("../../validation/subgrid.toml"),
    include_str!("../../validation/structures.toml"),
];
const CREDITS: &str = include_str!("../../validation/credits.toml");

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Catalog {
    #[serde(skip)]
    pub(super) groups: Vec<Group>,
    #[serde(rename = "set")]
    pub(super) sets: Vec<DataSet>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Group {
    /// Selects all its cases on the command line.
    pub name: String,
    pub title: String,
    #[serde(rename = "case")]
    pub cases: Vec<Case>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Case {
    pub name: String,
    pub about: String,
    /// Whether it is left out of the quick set.
    #[serde(default)]
    pub full: bool,
    /// The folder of its measured set.
    pub data: Option<String>,
    #[serde(rename = "check")]
    pub(super) checks: Vec<Check>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Check {
    /// The name under which the case reports the figure.
    pub measure: String,
    pub at_least: Option<f64>,
    pub at_most: Option<f64>,
    /// Where `at_most` is known to be missed: a figure beyond this is a new fault.
    pub missed_up_to: Option<f64>,
    #[serde(default)]
    pub peer: String,
    /// Where the limit comes from.
    pub reason: String,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct DataSet {
    pub folder: String,
    pub credit: String,
}

impl Catalog {
    pub fn built_in() -> Self {
        const SOUND: &str = "a test reads the built-in files";
        Self {
            groups: GROUPS.map(|text| toml::from_str(text).expect(SOUND)).into(),
            ..toml::from_str(CREDITS).expect(SOUND)
        }
    }

    /// Each case with its group, in the order of the table.
    pub(super) fn cases(&self) -> impl Iterator<Item = (&Group, &Case)> {
        (self.groups.iter()).flat_map(|group| group.cases.iter().map(move |case| (group, case)))
    }

    /// The cases that `names` ask for, or all if there are none. Unless `full`, slow ones are
    /// taken only by their own names.
    pub fn select(&self, names: &[String], full: bool) -> Result<Vec<&Case>, String> {
        let known = || {
            self.cases()
                .flat_map(|(group, case)| [&group.name, &case.name])
        };
        if let Some(unknown) = names.iter().find(|name| known().all(|own| own != *name)) {
            let likeness = |own: &&String| strsim::jaro_winkler(own, &unknown.to_lowercase());
            let nearest = known().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
            let guess = (nearest.filter(|nearest| likeness(nearest) > 0.8))
                .map_or(String::new(), |nearest| {
                    format!("did you mean `{nearest}`? ")
                });
            return Err(format!(
                "there is no case {unknown:?}; {guess}`thalweg validate --list` names them all"
            ));
        }
        let chosen = self.cases().filter(|(group, case)| {
            let in_set = names.is_empty() || names.contains(&group.name);
            names.contains(&case.name) || (in_set && (full || !case.full))
        });
        Ok(chosen.map(|(_, case)| case).collect())
    }
}

impl Check {
    /// A figure that is not a finite number never holds.
    pub fn holds(&self, figure: f64) -> bool {
        figure.is_finite()
            && self.at_least.is_none_or(|least| figure >= least)
            && self.at_most.is_none_or(|most| figure <= most)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::validation::cases::CASES;

    #[test]
    fn every_case_has_code_a_limit_a_reason_and_a_credit() {
        let catalog = Catalog::built_in();
        let names = Vec::from_iter(catalog.cases().map(|(_, case)| case.name.as_str()));
        assert_eq!(names, Vec::from_iter(CASES.iter().map(|case| case.0)));
        let groups = catalog.groups.iter().map(|group| group.name.as_str());
        let words = BTreeSet::from_iter(names.iter().copied().chain(groups));
        assert_eq!(words.len(), names.len() + catalog.groups.len());
        for (_, case) in catalog.cases() {
            let is_credited =
                |folder: &String| catalog.sets.iter().any(|set| set.folder == *folder);
            assert!(case.data.iter().all(is_credited), "{}", case.name);
            assert!(!case.checks.is_empty(), "{}", case.name);
            for check in &case.checks {
                assert!(check.at_least.or(check.at_most).is_some(), "{}", case.name);
                assert!(!check.reason.is_empty(), "{}", case.name);
            }
        }
    }

    #[test]
    fn a_slow_case_needs_its_own_name_or_the_full_set() {
        let catalog = Catalog::built_in();
        let has_rhine = |names: &[&str], full| {
            let names = Vec::from_iter(names.iter().map(|&name| name.to_owned()));
            let cases = catalog.select(&names, full).unwrap();
            cases.iter().any(|case| case.name == "rhine")
        };
        assert!(!has_rhine(&[], false) && !has_rhine(&["measured"], false));
        assert!(has_rhine(&[], true) && has_rhine(&["measured"], true));
        assert!(has_rhine(&["rhine"], false) && !has_rhine(&["exact"], true));
    }
}
