//! The JSON Schema of a scenario.

use std::sync::LazyLock;

use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Map, Value, json};

use super::Keys;

/// Draft 7 with no references, which is what TOML editors read best.
pub(crate) fn schema() -> &'static Value {
    static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
        let settings = SchemaSettings::draft07()
            .with(|settings| settings.inline_subschemas = true)
            .with_transform(RecursiveTransform(fit_to_toml))
            .with_transform(RecursiveTransform(allow_units));
        settings
            .into_generator()
            .into_root_schema_for::<Keys>()
            .to_value()
    });
    &SCHEMA
}

fn fit_to_toml(schema: &mut Schema) {
    let Some(schema) = schema.as_object_mut() else {
        return;
    };
    forbid_null(schema);
    share_keys_among_types(schema);
    if schema.contains_key("properties") {
        schema.insert("additionalProperties".to_owned(), false.into());
    }
    if schema.get("format").is_some_and(|format| format != "path") {
        schema.shift_remove("format");
    }
    if let Some(Value::String(description)) = schema.get_mut("description") {
        *description = description.replace('\n', " ");
    }
}

/// Lets each number of a key that names its `quantity` be text with a unit as well.
fn allow_units(schema: &mut Schema) {
    if let Some(schema) = schema
        .as_object_mut()
        .filter(|it| it.contains_key("quantity"))
    {
        allow_unit(schema);
    }
}

fn allow_unit(schema: &mut Map<String, Value>) {
    if schema.get("type").is_some_and(|kind| kind == "number") {
        let with_unit = json!({ "type": "string", "pattern": "^[-+.0-9eE ]+[A-Za-z]" });
        schema.shift_remove("type");
        schema.insert("anyOf".to_owned(), json!([{ "type": "number" }, with_unit]));
        return;
    }
    for (keyword, inner) in schema {
        match (keyword.as_str(), inner) {
            ("anyOf", Value::Array(forms)) => forms
                .iter_mut()
                .filter_map(Value::as_object_mut)
                .for_each(allow_unit),
            ("items", Value::Object(item)) if !item.contains_key("items") => allow_unit(item),
            _ => {}
        }
    }
}

/// TOML has no null: an optional key is left out.
fn forbid_null(schema: &mut Map<String, Value>) {
    if schema.get("default").is_some_and(Value::is_null) {
        schema.shift_remove("default");
    }
    for keyword in ["type", "enum", "anyOf"] {
        if let Some(Value::Array(options)) = schema.get_mut(keyword) {
            options.retain(|option| {
                !(option.is_null() || option == "null" || option["type"] == "null")
            });
        }
    }
    if let Some(Value::Array(types)) = schema.get("type") {
        schema.insert("type".to_owned(), types[0].clone());
    }
    if let Some([Value::Object(only)]) = schema
        .get("anyOf")
        .and_then(Value::as_array)
        .map(Vec::as_slice)
    {
        let only = only.clone();
        schema.shift_remove("anyOf");
        for (keyword, value) in only {
            schema.entry(keyword).or_insert(value);
        }
    }
}

/// Makes each `type` of a table list all its keys, so that it can refuse every other.
fn share_keys_among_types(schema: &mut Map<String, Value>) {
    if schema.contains_key("oneOf")
        && let Some(Value::Object(shared)) = schema.shift_remove("properties")
        && let Some(Value::Array(types)) = schema.get_mut("oneOf")
    {
        for own in types
            .iter_mut()
            .filter_map(|form| form["properties"].as_object_mut())
        {
            *own = shared
                .clone()
                .into_iter()
                .chain(std::mem::take(own))
                .collect();
        }
    }
}
