//! Structures from a vector file. Each feature's attributes are checked as a `[[structure]]` is.

use std::collections::BTreeSet;

use serde::Deserialize;
use toml_edit::{Array, InlineTable, Value};

use super::Builder;
use crate::input::{Feature, Geometry};
use crate::model::Point;
use crate::scenario::conform::conform;
use crate::scenario::fault::{listed, suggest};
use crate::scenario::key::Key;
use crate::scenario::keys::schema;
use crate::scenario::keys::structure::{self as keys, Layer, Plain};
use crate::scenario::keys::values::Vector;
use crate::structure::Transect;

/// The keys that a feature's shape gives.
const PLACES: [&str; 3] = ["line", "from", "to"];
/// The two halves of `invert`, since a layer seldom has lists.
const INVERTS: [&str; 2] = ["invert_from", "invert_to"];
/// These may end an attribute's name. `_IN` may be an inlet.
const UNITS: [&str; 6] = ["ft", "ftus", "m", "cm", "mm", "cfs"];
/// A shapefile cuts the names of attributes to this length.
const SHORT_NAME: usize = 10;

/// One feature as a structure.
pub(super) struct Row {
    pub key: Key,
    pub keys: keys::Structure,
    pub parts: Vec<Geometry>,
}

/// The schema of one structure.
fn entry_schema() -> &'static serde_json::Value {
    &schema()["properties"]["structure"]["items"]
}

/// The keys that attributes may give to a type of structure, or to any.
fn key_names(kind: Option<&str>) -> Vec<&'static str> {
    let forms = entry_schema()["oneOf"].as_array().into_iter().flatten();
    let properties = forms.filter_map(|form| form["properties"].as_object());
    let own = properties.filter(|it| kind.is_none_or(|kind| it["type"]["const"] == kind));
    let mut names = Vec::from_iter(own.flat_map(|it| it.keys().map(String::as_str)));
    if names.contains(&"invert") {
        names.extend(INVERTS);
    }
    names.retain(|name| !PLACES.contains(name));
    names
}

/// An attribute's name in lower case, and the unit that ends it.
fn split_unit(attribute: &str) -> (String, Option<&'static str>) {
    let name = attribute.to_lowercase();
    let split = name.rsplit_once('_').and_then(|(stem, suffix)| {
        Some((stem.to_owned(), UNITS.into_iter().find(|it| *it == suffix)?))
    });
    split.map_or((name, None), |(stem, unit)| (stem, Some(unit)))
}

/// The name of the attribute that holds a key, and its value.
fn attribute<'a>(feature: &'a Feature, layer: &Layer, key: &str) -> Option<(&'a str, Value)> {
    let renamed = layer.attributes.as_ref().and_then(|names| names.get(key));
    let (name, text) = feature.attributes.iter().find(|(name, _)| match renamed {
        Some(renamed) => name.eq_ignore_ascii_case(renamed),
        None => {
            let (stem, _) = split_unit(name);
            stem == key || stem.len() == SHORT_NAME && key.starts_with(&stem)
        }
    })?;
    let value = match (text.parse::<f64>(), split_unit(name).1) {
        _ if key == "flap" => match text.to_lowercase().as_str() {
            "1" | "t" | "true" | "y" | "yes" => true.into(),
            "0" | "f" | "false" | "n" | "no" => false.into(),
            _ => text.into(),
        },
        (Ok(_), Some(unit)) => format!("{text} {unit}").into(),
        (Ok(number), None) => number.into(),
        (Err(_), _) => text.parse().unwrap_or_else(|_| text.into()),
    };
    Some((name, value))
}

fn value(feature: &Feature, layer: &Layer, key: &str) -> Option<Value> {
    let default = || match layer.defaults.as_ref()?.get(key)? {
        Plain::Number(number) => Some((*number).into()),
        Plain::Text(text) => Some(text.into()),
        Plain::Flag(flag) => Some((*flag).into()),
    };
    (attribute(feature, layer, key).map(|found| found.1)).or_else(default)
}

fn point(at: &Point) -> Value {
    Array::from_iter(*at).into()
}

impl Builder<'_> {
    pub(super) fn structure_rows(&mut self, key: &Key, layer: &Layer) -> Option<Vec<Row>> {
        let known = key_names(None);
        let renamed = layer
            .attributes
            .iter()
            .flatten()
            .map(|it| ("attributes", it.0));
        let defaults = layer.defaults.iter().flatten().map(|it| ("defaults", it.0));
        for (table, name) in renamed.chain(defaults) {
            if !known.contains(&name.as_str()) {
                let (cause, remedy) = ("no structure has this key", suggest(name, &known));
                self.refuse::<()>(&key.child(table).child(name), cause, remedy);
            }
        }
        let features = self.layer(&key.child("features"), &layer.features)?;
        let all = features.iter().flat_map(|feature| &feature.attributes);
        let mut unused = BTreeSet::from_iter(all.map(|pair| pair.0.as_str()));
        for (name, wanted) in layer.attributes.iter().flatten() {
            if !unused.iter().any(|it| it.eq_ignore_ascii_case(wanted)) {
                let cause = format!("no feature has the attribute `{wanted}`");
                let remedy = suggest(wanted, &Vec::from_iter(unused.iter().copied()));
                self.refuse::<()>(&key.child("attributes").child(name), cause, remedy);
            }
        }
        let name_field = match &layer.features {
            Vector::File(file) => file.name_field.as_deref(),
            Vector::Path(_) => None,
        };
        let renamed = layer.attributes.as_ref().and_then(|it| it.get("name"));
        let name_field = name_field.or(renamed.map(String::as_str)).unwrap_or("name");
        unused.retain(|it| !it.eq_ignore_ascii_case(name_field));
        let mut rows = Vec::new();
        for parts in features.chunk_by(|a, b| a.number == b.number) {
            let numbered = || format!("{}.{}", key.name(), parts[0].number);
            let name = parts[0].attribute(name_field);
            let key = key.child(&name.map_or_else(numbered, str::to_owned));
            rows.extend(self.structure_row(key, parts, layer, &mut unused));
        }
        self.mention_unused(key, &Vec::from_iter(unused), &known);
        Some(rows)
    }

    /// Takes the attributes that it reads out of `unused`.
    fn structure_row<'a>(
        &mut self,
        key: Key,
        parts: &'a [Feature],
        layer: &Layer,
        unused: &mut BTreeSet<&'a str>,
    ) -> Option<Row> {
        let (feature, mut table) = (&parts[0], InlineTable::new());
        let kind = value(feature, layer, "type").and_then(|it| Some(it.as_str()?.to_lowercase()));
        let names = key_names(kind.as_deref());
        for name in ["type"].into_iter().chain(names).filter(|it| *it != "name") {
            if let Some((attribute, _)) = attribute(feature, layer, name) {
                unused.remove(attribute);
            }
            table.extend(value(feature, layer, name).map(|value| (name, value)));
        }
        match INVERTS.map(|name| table.remove(name)) {
            [Some(from), Some(to)] => {
                drop(table.insert("invert", Array::from_iter([from, to]).into()))
            }
            [None, None] => {}
            _ => return self.refuse(&key, "it has only one of its inverts", "fill in the other"),
        }
        let kind = kind.unwrap_or_default();
        match (&feature.geometry, kind.as_str()) {
            (Geometry::Line { .. }, _) if parts.len() > 1 && kind != "weir" => {
                return self.refuse(&key, "its line has several parts", "merge them into one");
            }
            (Geometry::Line { vertices, .. }, "weir" | "gate" | "bridge") => {
                table.insert("line", Array::from_iter(vertices.iter().map(point)).into());
            }
            (Geometry::Line { vertices, .. }, _) => {
                table.insert("from", point(vertices.first()?));
                table.insert("to", point(vertices.last()?));
                if table.contains_key("inlet") {
                    let chainages = Transect::chainages(vertices, &self.frame.as_ref()?.layout);
                    table.get_or_insert("length", *chainages.last()?);
                }
            }
            (Geometry::Point(at), "pump") if parts.len() == 1 => {
                drop(table.insert("from", point(at)))
            }
            _ => return self.refuse(&key, "it is no line", "draw a line, or a point for a pump"),
        }
        let conformed = conform(&toml_edit::value(table), entry_schema());
        for fault in &conformed.faults {
            let own = key.child(&fault.key.to_string());
            self.refuse::<()>(&own, &fault.cause, &fault.remedy);
        }
        Some(Row {
            keys: keys::Structure::deserialize(&conformed.values).ok()?,
            parts: parts.iter().map(|part| part.geometry.clone()).collect(),
            key,
        })
    }

    /// A misspelt key would otherwise leave its default in place without a word.
    fn mention_unused(&mut self, key: &Key, unused: &[&str], known: &[&str]) {
        for attribute in unused {
            let (stem, _) = split_unit(attribute);
            let is_like =
                |name: &&&str| stem.len() > 3 && strsim::damerau_levenshtein(&stem, name) == 1;
            if let Some(name) = known.iter().find(is_like) {
                let remedy = format!("attributes = {{ {name} = \"{attribute}\" }}");
                let text =
                    format!("the attribute `{attribute}` is not read; for `{name}`, add {remedy}");
                self.warn(key, text);
            }
        }
        if !unused.is_empty() {
            self.note(
                key,
                format!("these attributes are not read: {}", listed(unused)),
            );
        }
    }
}
