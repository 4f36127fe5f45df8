//! `[ensemble]`: every listed member, with every combination of the product, with every draw.

use toml_edit::Item;

use super::change::{Change, entries, name_of};
use super::draws::{quantile, strata};
use super::{TABLES, blame};
use crate::scenario::fault::Fault;
use crate::scenario::key::Key;
use crate::scenario::keys::ensemble::{self as keys, Distribution, MOST_MEMBERS};
use crate::scenario::keys::study::Varied;
use crate::scenario::{Scenario, ScenarioError};

/// One slip tends to repeat in every member.
const MOST_FAULTS: usize = 10;

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub name: String,
    pub weight: f64,
    pub changes: Vec<Change>,
    /// Of its run, s.
    pub duration: f64,
}

#[derive(Debug)]
pub(crate) struct Ensemble {
    pub members: Vec<Member>,
    /// About the members' inputs, where the scenario's own has not said it.
    pub warnings: Vec<String>,
}

/// Alternatives, of which each member takes one.
struct Factor {
    key: Key,
    options: Vec<Member>,
}

impl Member {
    fn new(name: String, changes: Vec<Change>) -> Self {
        Self {
            name,
            weight: 1.0,
            changes,
            duration: 0.0,
        }
    }

    fn and(&self, other: &Self) -> Self {
        Self {
            weight: self.weight * other.weight,
            ..Self::new(
                format!("{}, {}", self.name, other.name),
                [&self.changes[..], &other.changes].concat(),
            )
        }
    }
}

impl Scenario {
    pub(crate) fn ensemble(&self) -> Result<Ensemble, ScenarioError> {
        let mut faults = Vec::new();
        let mut factors = Vec::from_iter(self.listed(&mut faults));
        factors.extend(self.product(&mut faults));
        let keys = self.draft.keys.ensemble.as_ref();
        factors.extend(keys.and_then(|keys| self.drawn(keys, &mut faults)));
        if factors.is_empty() && faults.is_empty() {
            let example = "`members`, a `product`, or `draws` and an [[ensemble.parameter]]";
            let fault = Key::of("ensemble").fault("it has no members", format!("add {example}"));
            return Err(match keys {
                Some(_) => self.draft.report(vec![fault]),
                None => self.lacks("ensemble", example),
            });
        }
        faults.extend(unfit(&factors));
        if !faults.is_empty() {
            return Err(self.draft.report(faults));
        }
        let options = factors.into_iter().map(|factor| factor.options);
        let members = options.reduce(|members, options| {
            let each = |member: &Member| Vec::from_iter(options.iter().map(|it| member.and(it)));
            members.iter().flat_map(each).collect()
        });
        self.checked(members.unwrap_or_default())
    }

    fn listed(&self, faults: &mut Vec<Fault>) -> Option<Factor> {
        let (list, mut options) = (Key::of("ensemble.members"), Vec::<Member>::new());
        let entries = entries(&self.draft.edited, "ensemble", "members");
        for (index, entry) in entries.into_iter().enumerate() {
            let name = name_of(entry).unwrap_or_else(|| format!("member {}", index + 1));
            let key = list.entry(index, Some(&name));
            if options.iter().any(|other| other.name == name) {
                faults.push(key.fault("another member has this name", "give each its own"));
            }
            let number = |item: &Item| item.as_float().or(item.as_integer().map(|n| n as f64));
            let weight = entry.get("weight").map_or(Some(1.0), number);
            let weight = weight.filter(|weight| *weight > 0.0 && *weight < 1e12);
            if weight.is_none() {
                let remedy = "write how likely this member is beside the others";
                faults.push((key.child("weight")).fault("it is not a number above 0", remedy));
            }
            options.push(Member {
                weight: weight.unwrap_or(1.0),
                ..Member::new(name, Change::listed_in(entry, &["name", "weight"]))
            });
        }
        (!options.is_empty()).then_some(Factor { key: list, options })
    }

    fn product(&self, faults: &mut Vec<Fault>) -> Vec<Factor> {
        let table = self.draft.edited.get("ensemble");
        let product = table.and_then(|table| table.get("product"));
        let lists = product.map_or(Vec::new(), |product| Change::listed_in(product, &[]));
        let factors = lists.into_iter().filter_map(|list| {
            let (key, values) = (
                Key::of("ensemble.product").child(&list.address),
                list.value(),
            );
            let options = values.as_array().into_iter().flatten().map(|value| {
                let change = Change::new(&list.address, value.clone());
                Member::new(change.to_string(), vec![change])
            });
            let options = Vec::from_iter(options);
            if options.is_empty() {
                faults.push(key.fault("it is no list of values", "write [first, second, …]"));
                return None;
            }
            Some(Factor { key, options })
        });
        factors.collect()
    }

    fn drawn(&self, keys: &keys::Ensemble, faults: &mut Vec<Fault>) -> Option<Factor> {
        let (table, mut variables, mut columns) = (Key::of("ensemble"), Vec::new(), Vec::new());
        let parameters = Vec::from_iter(keys.parameter.keyed("ensemble.parameter"));
        if parameters.is_empty() {
            let given = [
                ("draws", keys.draws.is_some()),
                ("seed", keys.seed.is_some()),
            ];
            let remedy = "add an [[ensemble.parameter]] with `key` and `range`";
            let stray = given.into_iter().filter(|(_, is_given)| *is_given);
            faults
                .extend(stray.map(|(name, _)| table.child(name).fault("nothing is drawn", remedy)));
            return None;
        }
        let Some(draws) = keys.draws else {
            let cause = "it has ranges to draw from, but no `draws`";
            faults.push(table.fault(cause, "say how many to make, as in draws = 50"));
            return None;
        };
        for (entry, parameter) in parameters {
            let keys::Drawn {
                key,
                range,
                distribution,
            } = &parameter.keys;
            let varied = Varied {
                key: key.clone(),
                range: *range,
                start: None,
            };
            let distribution = distribution.unwrap_or(Distribution::Uniform);
            match self.variable(&entry, &varied, &variables) {
                Ok(_) if distribution == Distribution::LogUniform && range.0[0] <= 0.0 => {
                    let cause = "\"log_uniform\" needs a range above 0";
                    faults.push(entry.child("range").fault(cause, "raise its lower end"));
                }
                Ok(variable) => {
                    let shares = strata(draws, keys.seed.unwrap_or(0), key).into_iter();
                    let change = |share| Change::new(key, quantile(&variable, distribution, share));
                    columns.push(Vec::from_iter(shares.map(change)));
                    variables.push(variable);
                }
                Err(found) => faults.extend(found),
            }
        }
        let member = |draw: usize| {
            let changes = columns.iter().map(|column| column[draw].clone());
            Member::new(format!("draw {}", draw + 1), changes.collect())
        };
        Some(Factor {
            key: table.child("parameter"),
            options: (0..draws).map(member).collect(),
        })
    }

    /// Reads each member's inputs, so that no slip waits for its turn to be found.
    fn checked(&self, mut members: Vec<Member>) -> Result<Ensemble, ScenarioError> {
        self.simulation(1)?;
        let (mut faults, mut warnings) = (Vec::<Fault>::new(), Vec::new());
        for member in &mut members {
            let key = Key::of("ensemble");
            let found = match self.changed(&member.changes) {
                Ok(changed) if changed.model.layout != self.model.layout => {
                    let remedy = "give every member a terrain of the same extent and pixel size";
                    vec![key.fault("it changes the terrain's pixels", remedy)]
                }
                Ok(changed) if !changed.has_gauges_of(self) => {
                    vec![key.fault("it changes the gauges", "let every member have the same")]
                }
                Ok(changed) => {
                    member.duration = changed.model.duration;
                    for warning in changed.warnings() {
                        if !self.warnings().contains(warning) && !warnings.contains(warning) {
                            warnings.push(warning.clone());
                        }
                    }
                    Vec::new()
                }
                Err(error) => blame(&key, error).collect(),
            };
            for Fault { cause, remedy, .. } in found {
                if faults.iter().all(|known| !known.cause.ends_with(&cause)) {
                    faults.push(key.fault(format!("in `{}`, {cause}", member.name), remedy));
                }
            }
            if faults.len() >= MOST_FAULTS {
                break;
            }
        }
        warnings.truncate(MOST_FAULTS);
        match faults.is_empty() {
            true => Ok(Ensemble { members, warnings }),
            false => Err(self.draft.report(faults)),
        }
    }
}

/// Too many members, a key that two factors set, or one that cannot change the flow.
fn unfit(factors: &[Factor]) -> Vec<Fault> {
    let count: f64 = factors.iter().map(|it| it.options.len() as f64).product();
    if count > MOST_MEMBERS as f64 {
        let cause = format!("it has {count} members, and the limit is {MOST_MEMBERS}");
        return vec![Key::of("ensemble").fault(cause, "list fewer values, or make fewer draws")];
    }
    let (mut faults, mut taken) = (Vec::new(), Vec::<(&String, &Key)>::new());
    for factor in factors {
        let changes = factor.options.iter().flat_map(|option| &option.changes);
        let addresses = std::collections::BTreeSet::from_iter(changes.map(|it| &it.address));
        for address in addresses {
            let table = address.split('.').next().unwrap_or_default();
            if TABLES.contains(&table) || table == "output" {
                let cause = format!("`{address}` has no bearing on the flow");
                faults.push(factor.key.fault(cause, "name a key of the model"));
            } else if let Some((_, other)) = taken.iter().find(|(known, _)| *known == address) {
                let cause = format!("`{address}` is also set by {other}");
                faults.push(factor.key.fault(cause, "keep one of them"));
            }
            taken.push((address, &factor.key));
        }
    }
    faults
}
