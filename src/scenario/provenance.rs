//! What a result records of its inputs, and what a resumed run must share with its checkpoint.

use std::path::{Path, PathBuf};

use serde_json::Value;
use xxhash_rust::xxh3::xxh3_128;

use super::Scenario;
use super::fault::Fault;
use super::key::{Key, Part};
use super::study::TABLES;
use crate::input::sources_under;
use crate::output::newest;

/// Fills in the scenario's provenance.
pub(super) fn record(scenario: &mut Scenario) -> Result<(), Fault> {
    let (draft, provenance) = (&scenario.draft, &mut scenario.provenance);
    let stem = draft.document.path().file_stem().unwrap_or_default();
    provenance.title = draft
        .keys
        .title
        .clone()
        .unwrap_or(stem.to_string_lossy().into_owned());
    provenance.scenario = draft.edited.to_string();
    let mut settings = draft.conformed.values.clone();
    let is_of_study = |key: &Key| TABLES.iter().any(|table| key.is_within(&Key::of(table)));
    for (key, given) in draft
        .conformed
        .paths
        .iter()
        .filter(|path| !is_of_study(&path.0))
    {
        let mut contents = String::new();
        let mut files = vec![(given.clone(), draft.files.locate(given))];
        let named = |path: &PathBuf| (draft.files.name_of(path), path.clone());
        if let Some(tiles) = scenario
            .tiles
            .as_ref()
            .filter(|_| key.is_within(&Key::of("terrain.elevation")))
        {
            files = tiles
                .iter()
                .filter(|tile| tile.0 == *key)
                .map(|tile| named(&tile.1))
                .collect();
        } else if draft.files.is_pattern(given) {
            files = draft.files.matches(key, given)?.iter().map(named).collect();
        }
        let sources = files
            .iter()
            .flat_map(|file| sources_under(&file.1, &scenario.frame));
        files.extend(Vec::from_iter(sources).iter().map(named));
        for (name, path) in files
            .into_iter()
            .flat_map(|(name, path)| parts(&name, path))
        {
            let unreadable = |error: std::io::Error| match error.kind() {
                std::io::ErrorKind::NotFound => {
                    key.fault(format!("there is no such file as {name}"), "put it back")
                }
                _ => key.fault(
                    format!("{name} cannot be read ({error})"),
                    "check its permissions",
                ),
            };
            let checksum = draft.files.checksum(&path).map_err(unreadable)?;
            contents += &checksum;
            if provenance.inputs.iter().all(|input| input.0 != name) {
                provenance.inputs.push((name, checksum));
            }
        }
        if !key.is_within(&Key::of("output")) {
            let entry = (format!("the file at {key}"), digest(&contents));
            provenance.fingerprint.push(entry);
        }
        *value_at(&mut settings, key) = Value::Null;
    }
    provenance
        .fingerprint
        .extend(flow_settings(settings, scenario.model.flood_depth));
    Ok(())
}

/// A digest of each table that decides the flow.
fn flow_settings(mut settings: Value, flood_depth: f64) -> Vec<(String, String)> {
    settings["time"]["duration"] = Value::Null;
    // Arrival times so far, which a checkpoint holds, depend on this one key of [output].
    settings["output.flood_depth"] = flood_depth.into();
    let tables = settings.as_object().into_iter().flatten();
    let tables = tables.filter(|(name, _)| !["format", "title", "output"].contains(&name.as_str()));
    let mut digests: Vec<_> = tables
        .filter(|(name, _)| !TABLES.contains(&name.as_str()))
        .map(|(name, table)| (name.clone(), digest(&canonical(table).to_string())))
        .collect();
    digests.sort();
    digests
}

/// The same for `1` and `1.0`, and for keys in any order.
fn canonical(value: &Value) -> Value {
    match value {
        Value::Number(number) => number.as_f64().into(),
        Value::Array(items) => items.iter().map(canonical).collect(),
        Value::Object(table) => {
            let mut table: serde_json::Map<_, _> = table
                .iter()
                .map(|(key, value)| (key.clone(), canonical(value)))
                .collect();
            table.sort_keys();
            table.into()
        }
        other => other.clone(),
    }
}

fn value_at<'a>(root: &'a mut Value, key: &Key) -> &'a mut Value {
    key.parts().iter().fold(root, |value, part| match part {
        Part::Name(name) => &mut value[name],
        Part::Index(index, _) => &mut value[*index],
    })
}

/// The files that are read for one path, each with its name as the scenario would give it.
fn parts(given: &str, path: PathBuf) -> Vec<(String, PathBuf)> {
    if path.is_dir() {
        return vec![(
            format!("{}/fields.nc", given.trim_end_matches('/')),
            newest(&path.join("fields.nc")),
        )];
    }
    let suffix = path.extension().unwrap_or_default().to_ascii_lowercase();
    let companions: &[&str] = match suffix.to_str() {
        Some("shp") => &["dbf", "prj", "cpg"],
        Some("tif" | "tiff") => &["prj", "tfw", "tif.msk"],
        Some("csv" | "rdb" | "json" | "geojson" | "nc") => &[],
        _ => &["prj"],
    };
    let companions = companions.iter().filter_map(|suffix| {
        let suffix = [suffix.to_string(), suffix.to_uppercase()]
            .into_iter()
            .find(|suffix| path.with_extension(suffix).is_file())?;
        Some((
            Path::new(given)
                .with_extension(&suffix)
                .display()
                .to_string(),
            path.with_extension(suffix),
        ))
    });
    [(given.to_owned(), path.clone())]
        .into_iter()
        .chain(companions)
        .collect()
}

fn digest(text: &str) -> String {
    format!("{:032x}", xxh3_128(text.as_bytes()))
}
