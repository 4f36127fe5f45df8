//! Checks a scenario against its JSON Schema. Serde stops at the first fault; this finds them all,
//! and leaves out the faulty values so that the rest can still be read and checked.

mod advice;
mod measure;

use serde_json::{Map, Value, json};
use toml_edit::Item;

use self::advice::{describe, misplaced, missing, wrong_type};
use self::measure::PlainUnits;
use super::fault::{Fault, listed, nearest, suggest};
use super::key::Key;

/// No place, level or flow on Earth needs more, and sums and squares of such numbers stay finite.
const LARGEST: f64 = 1e12;

#[derive(Debug, Default)]
pub(super) struct Conformed {
    /// The values that fit. A faulty entry of a list is null, so that the others keep their index.
    pub values: Value,
    /// Each path of a file, with its key.
    pub paths: Vec<(Key, String)>,
    /// The keys whose numbers came with a unit.
    pub measured: Vec<Key>,
    pub faults: Vec<Fault>,
    /// Of the key that is being checked.
    units: PlainUnits,
}

pub(super) fn conform(document: &Item, schema: &Value) -> Conformed {
    let mut conformed = Conformed::default();
    conformed.values = conformed
        .check(document, schema, &Key::default())
        .unwrap_or_default();
    conformed
}

impl Conformed {
    fn check(&mut self, item: &Item, schema: &Value, key: &Key) -> Option<Value> {
        let forms = forms(schema);
        if let Some(checked) = self.measure(item, schema, key) {
            return checked.map_err(|fault| self.faults.push(fault)).ok();
        }
        let mut fitting: Vec<_> = forms
            .iter()
            .copied()
            .filter(|form| has_type(item, form))
            .collect();
        if let Some(first) = item.get(0) {
            // Of two kinds of list, the first item tells which is meant.
            let fits = |list: &Value| {
                self::forms(&list["items"])
                    .iter()
                    .any(|it| has_type(first, it))
            };
            fitting.sort_by_key(|list| !fits(list));
        }
        if fitting
            .first()
            .is_some_and(|form| form["properties"]["type"].is_object())
        {
            return self.typed_table(item, &fitting, key);
        }
        let checked = match (fitting.first(), item.as_value()) {
            (None, _) => Err(wrong_type(item, &forms, key)),
            (Some(form), _) if form["type"] == "object" => return self.table(item, form, key),
            (Some(form), _) if form["type"] == "array" => return self.array(item, form, key),
            (Some(form), Some(toml_edit::Value::Integer(whole))) => {
                number(*whole.value() as f64, [schema, form], key).map(|_| (*whole.value()).into())
            }
            (Some(form), Some(toml_edit::Value::Float(real))) => {
                number(*real.value(), [schema, form], key)
            }
            (Some(_), Some(toml_edit::Value::Boolean(flag))) => Ok((*flag.value()).into()),
            (Some(_), Some(toml_edit::Value::Datetime(date))) => {
                self.text(&date.value().to_string(), &fitting, key)
            }
            (Some(_), _) => self.text(item.as_str()?, &fitting, key),
        };
        checked.map_err(|fault| self.faults.push(fault)).ok()
    }

    /// The plain number, if the item is one with a unit and may be so.
    fn measure(&mut self, item: &Item, schema: &Value, key: &Key) -> Option<Result<Value, Fault>> {
        let forms = forms(schema);
        let form = forms.iter().find(|form| form["type"] == "number")?;
        match self.units.convert(item.as_str()?)? {
            Ok(value) => {
                self.measured.push(key.clone());
                Some(number(value, [schema, form], key))
            }
            // A file's name may start with a number, as 100yr.csv does.
            Err(_) if forms.iter().any(|form| form["format"] == "path") && is_file_name(item) => {
                None
            }
            Err(cause) => Some(Err(key.fault(cause, "use one of these"))),
        }
    }

    fn text(&mut self, text: &str, forms: &[&Value], key: &Key) -> Result<Value, Fault> {
        let choices = choices(forms);
        if !choices.is_empty() {
            let chosen = choices.iter().find(|it| it.eq_ignore_ascii_case(text));
            return chosen.map(|&choice| choice.into()).ok_or_else(|| {
                key.fault(
                    format!("`{text}` is not a choice here"),
                    suggest(text, &choices),
                )
            });
        }
        if text.trim().is_empty() {
            return Err(key.fault("the text is empty", "fill it in, or remove the key"));
        }
        if text.contains(char::is_control) {
            return Err(key.fault(
                format!("{text:?} holds a control character: in double quotes, \\t is a tab and \\n a new line"),
                "write a Windows path with forward slashes, or in single quotes",
            ));
        }
        if forms[0]["format"] == "path" {
            self.paths.push((key.clone(), text.to_owned()));
        }
        Ok(text.into())
    }

    /// A table whose `type` decides its other keys.
    fn typed_table(&mut self, item: &Item, forms: &[&Value], key: &Key) -> Option<Value> {
        let tags: Vec<_> = forms
            .iter()
            .map(|form| &form["properties"]["type"])
            .collect();
        let (types, key_of_type) = (choices(&tags), key.child("type"));
        let Some(given) = item.get("type") else {
            let remedy = format!("add `type`, one of {}", listed(&types));
            self.faults
                .push(key_of_type.fault("this key is missing", remedy));
            return None;
        };
        let given = self.check(
            given,
            &json!({ "type": "string", "enum": types }),
            &key_of_type,
        )?;
        self.table(
            item,
            forms[types.iter().position(|name| given == *name)?],
            key,
        )
    }

    fn table(&mut self, item: &Item, schema: &Value, key: &Key) -> Option<Value> {
        let table = item.as_table_like()?;
        if schema["additionalProperties"] == true {
            return Some(json!({}));
        }
        let known = property_names(schema);
        let (mut values, mut meant) = (Map::new(), Vec::new());
        for (name, value) in table.iter() {
            let child = key.child(name);
            let others = Some(&schema["additionalProperties"]).filter(|others| others.is_object());
            if let Some(property) = schema["properties"].get(name).or(others) {
                self.units = PlainUnits::of(property, table);
                values.extend(
                    self.check(value, property, &child)
                        .map(|value| (name.to_owned(), value)),
                );
            } else {
                meant.extend(nearest(name, &known));
                let cause = match schema["properties"]["type"]["const"].as_str() {
                    Some(kind) => format!("unknown key for the type `{kind}`"),
                    None => "unknown key".to_owned(),
                };
                self.faults
                    .push(child.fault(cause, misplaced(name, &known)));
            }
        }
        let mut complete = true;
        for name in strings(&schema["required"]).filter(|name| !values.contains_key(*name)) {
            complete = false;
            if !table.contains_key(name) && !meant.contains(&name) {
                self.faults
                    .push(missing(&schema["properties"][name], &key.child(name)));
            }
        }
        (complete || key.parts().is_empty()).then_some(values.into())
    }

    fn array(&mut self, item: &Item, schema: &Value, key: &Key) -> Option<Value> {
        let elements: Vec<_> = (0..).map_while(|index| item.get(index)).collect();
        let least = schema["minItems"].as_u64().unwrap_or(0);
        let most = schema["maxItems"].as_u64().unwrap_or(u64::MAX);
        if !(least..=most).contains(&(elements.len() as u64)) {
            let more = if least == most { "" } else { " or more" };
            let cause = format!(
                "the list has {} items, and needs {least}{more}",
                elements.len()
            );
            self.faults
                .push(key.fault(cause, format!("write {}", describe(schema))));
            return None;
        }
        let items = &schema["items"];
        // The two numbers of a pair measure different things.
        if items["type"] == "array" {
            self.units = PlainUnits::default();
        }
        if is_table(items) {
            let entries = elements.iter().enumerate().map(|(index, entry)| {
                let key = key.entry(index, entry.get("name").and_then(Item::as_str));
                self.check(entry, items, &key).unwrap_or_default()
            });
            return Some(entries.collect());
        }
        let elements = elements.iter().enumerate();
        elements
            .map(|(index, element)| self.check(element, items, &key.element(index)))
            .collect()
    }
}

fn is_file_name(item: &Item) -> bool {
    let text = item.as_str().unwrap_or_default();
    !text.contains(' ')
        || std::path::Path::new(text)
            .extension()
            .is_some_and(|it| !it.as_encoded_bytes().contains(&b' '))
}

/// The alternatives that a schema allows. That of a number with its unit is for editors only.
fn forms(schema: &Value) -> Vec<&Value> {
    match schema["anyOf"].as_array().or(schema["oneOf"].as_array()) {
        None if schema["pattern"].is_string() => Vec::new(),
        Some(alternatives) => alternatives.iter().flat_map(forms).collect(),
        None => vec![schema],
    }
}

fn is_table(schema: &Value) -> bool {
    forms(schema)[0]["type"] == "object"
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
}

fn choices<'a>(forms: &[&'a Value]) -> Vec<&'a str> {
    forms
        .iter()
        .flat_map(|form| strings(&form["enum"]).chain(form["const"].as_str()))
        .collect()
}

fn property_names(schema: &Value) -> Vec<&str> {
    let properties = schema["properties"].as_object().into_iter().flatten();
    properties.map(|(name, _)| name.as_str()).collect()
}

fn has_type(item: &Item, form: &Value) -> bool {
    match form["type"].as_str() {
        Some("number") => item.is_float() || item.is_integer(),
        Some("integer") => item.is_integer(),
        Some("string") => item.is_str() || item.is_datetime(),
        Some("boolean") => item.is_bool(),
        Some("array") => item.is_array() || item.is_array_of_tables(),
        _ => item.is_table_like(),
    }
}

fn number(value: f64, schemas: [&Value; 2], key: &Key) -> Result<Value, Fault> {
    if !value.is_finite() {
        return Err(key.fault(format!("{value} is not a finite number"), "write a number"));
    }
    if value.abs() > LARGEST {
        return Err(key.fault(
            format!("{value:e} is too large"),
            format!("the limit is {LARGEST:e}"),
        ));
    }
    let limit = |keyword: &str| {
        schemas
            .iter()
            .filter_map(|schema| schema[keyword].as_f64())
            .next()
    };
    let [least, above, most] = ["minimum", "exclusiveMinimum", "maximum"].map(limit);
    if least.is_none_or(|least| value >= least)
        && above.is_none_or(|above| value > above)
        && most.is_none_or(|most| value <= most)
    {
        return Ok(value.into());
    }
    let bounds = [("at least", least), ("above", above), ("at most", most)];
    let bounds: Vec<_> = bounds
        .iter()
        .filter_map(|(words, bound)| Some(format!("{words} {}", (*bound)?)))
        .collect();
    Err(key.fault(
        format!("{value} is out of range"),
        format!("it must be {}", bounds.join(" and ")),
    ))
}
