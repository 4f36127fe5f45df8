//! What to tell someone whose key or value does not fit the schema.

use serde_json::Value;
use toml_edit::Item;

use super::{choices, forms, is_table, strings};
use crate::scenario::fault::{Fault, listed, nearest, suggest};
use crate::scenario::key::Key;
use crate::scenario::keys::schema;

pub(super) fn describe(form: &Value) -> String {
    match (form["title"].as_str(), form["type"].as_str()) {
        (Some(title), _) => title.to_owned(),
        (_, Some("number")) => "a number".to_owned(),
        (_, Some("integer")) => "a whole number".to_owned(),
        (_, Some("string")) => "text in quotes".to_owned(),
        (_, Some("boolean")) => "true or false".to_owned(),
        (_, Some("array")) => "a list in square brackets".to_owned(),
        _ => "a table".to_owned(),
    }
}

pub(super) fn wrong_type(item: &Item, forms: &[&Value], key: &Key) -> Fault {
    let (choices, at_top) = (choices(forms), key.parts().len() == 1);
    let remedy = if !choices.is_empty() {
        format!("use one of {}", listed(&choices))
    } else if at_top && is_table(&forms[0]["items"]) {
        format!("start each entry with [[{key}]], in double brackets")
    } else if at_top && forms[0]["type"] == "object" {
        format!("write it once, as [{key}] with its keys below")
    } else {
        let forms: Vec<_> = forms.iter().map(|form| describe(form)).collect();
        format!("write {}", forms.join(", or "))
    };
    let found = match item.type_name() {
        "string" => "text in quotes",
        "integer" => "a number",
        "float" => "a number with a decimal point",
        "boolean" => "true or false",
        "datetime" => "a date",
        "array" | "array of tables" => "a list",
        _ => "a table",
    };
    key.fault(format!("{found} does not fit here"), remedy)
}

/// Points at the first required key inside a missing table, since that is what must be typed.
pub(super) fn missing(schema: &Value, key: &Key) -> Fault {
    match strings(&schema["required"]).next() {
        Some(name) => missing(&schema["properties"][name], &key.child(name)),
        None => {
            let meaning = schema["description"]
                .as_str()
                .unwrap_or_default()
                .replace('\n', " ");
            key.fault(
                "this key is missing",
                format!("add `{}`. {meaning}", key.name()),
            )
        }
    }
}

/// The remedy for an unknown key, which is often a right one under the wrong heading.
pub(super) fn misplaced(name: &str, known: &[&str]) -> String {
    let schema = schema();
    let tables = schema["properties"].as_object().into_iter().flatten();
    let holds = |table| {
        forms(table)
            .iter()
            .all(|form| form["properties"].get(name).is_some())
    };
    let homes: Vec<_> = tables
        .filter_map(|(table, form)| match form.get("items") {
            Some(entry) => holds(entry).then(|| format!("[[{table}]]")),
            None => holds(form).then(|| format!("[{table}]")),
        })
        .collect();
    if nearest(name, known).is_some() {
        suggest(name, known)
    } else if schema["properties"].get(name).is_some() {
        format!("`{name}` belongs at the top level, outside every table")
    } else if homes.is_empty() {
        suggest(name, known)
    } else {
        format!(
            "it belongs under {}; here, {}",
            homes.join(" or "),
            suggest(name, known)
        )
    }
}
