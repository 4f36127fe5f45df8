//! The schema file, the reference page and the stored samples keep up with the keys.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::{Value, json};

use crate::desk::{Desk, height};

const SCHEMA: &str = include_str!("../../docs/scenario.schema.json");
const PAGE: &str = include_str!("../../docs/scenario.md");
const SAMPLES: [(&str, &str); 11] = [
    (
        "works.toml",
        include_str!("../samples/scenario-1/works.toml"),
    ),
    (
        "surge.toml",
        include_str!("../samples/scenario-1/surge.toml"),
    ),
    (
        "stations.toml",
        include_str!("../samples/scenario-1/stations.toml"),
    ),
    (
        "river.toml",
        include_str!("../samples/scenario-1/river.toml"),
    ),
    (
        "catchment.toml",
        include_str!("../samples/scenario-1/catchment.toml"),
    ),
    (
        "sequel.toml",
        include_str!("../samples/scenario-1/sequel.toml"),
    ),
    (
        "study.toml",
        include_str!("../samples/scenario-1/study.toml"),
    ),
    (
        "earthworks.toml",
        include_str!("../samples/scenario-1/earthworks.toml"),
    ),
    (
        "estuary.toml",
        include_str!("../samples/scenario-1/estuary.toml"),
    ),
    ("lake.toml", include_str!("../samples/scenario-1/lake.toml")),
    (
        "deliverables.toml",
        include_str!("../samples/scenario-1/deliverables.toml"),
    ),
];

/// Calls `visit` with every key of every table in `value`, however deep.
fn walk<'a>(value: &'a Value, visit: &mut impl FnMut(&'a str, &'a Value)) {
    for (name, inner) in value.as_object().into_iter().flatten() {
        visit(name, inner);
        walk(inner, visit);
    }
    value
        .as_array()
        .into_iter()
        .flatten()
        .for_each(|inner| walk(inner, visit));
}

/// Each key as its name and meaning, with the top-level tables that it can stand in.
fn keys() -> BTreeMap<(String, String), BTreeSet<String>> {
    let schema: Value = serde_json::from_str(SCHEMA).unwrap();
    let mut keys: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (table, form) in schema["properties"].as_object().unwrap() {
        let mut add = |name: &str, key: &Value| {
            keys.entry((name.to_owned(), key["description"].to_string()))
                .or_default()
                .insert(table.clone())
        };
        add(table, form);
        walk(form, &mut |keyword, properties| {
            for (name, key) in properties
                .as_object()
                .into_iter()
                .flatten()
                .filter(|_| keyword == "properties")
            {
                add(name, key);
            }
        });
    }
    keys
}

#[test]
fn the_schema_file_is_current() {
    let printed = Desk::new().thalweg(&["schema"]).done();
    assert!(
        printed == SCHEMA,
        "run: thalweg schema > docs/scenario.schema.json"
    );
}

#[test]
fn the_page_has_every_key_under_its_table_and_no_other_key() {
    let sections: Vec<_> = PAGE
        .split("\n## ")
        .filter_map(|section| section.split_once('\n'))
        .collect();
    let keys = keys();
    for ((name, _), tables) in &keys {
        let is_listed = sections.iter().any(|(heading, text)| {
            let table = heading.trim_matches(['`', '[', ']']);
            let is_shared = *heading == "Kinds of value" && tables.len() > 1;
            let has_row = text.contains(&format!("\n| `{name}` |"))
                || text.contains(&format!("### `{name} = "));
            table == name
                || (has_row
                    && (tables.contains(table)
                        || is_shared
                        || (*heading == "The top level" && tables.contains(name))))
        });
        assert!(is_listed, "docs/scenario.md lacks `{name}` of {tables:?}");
    }
    let rows = PAGE
        .lines()
        .filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    for name in rows.filter(|name| !name.starts_with("thalweg") && !name.starts_with("--")) {
        assert!(keys.keys().any(|key| key.0 == name), "`{name}` is no key");
    }
}

#[test]
fn the_page_has_every_choice() {
    walk(
        &serde_json::from_str(SCHEMA).unwrap(),
        &mut |keyword, value| {
            let choices = match keyword {
                "enum" => value.as_array().unwrap().clone(),
                "const" => vec![value.clone()],
                _ => Vec::new(),
            };
            for choice in choices {
                assert!(
                    PAGE.contains(&format!("{choice}`")),
                    "docs/scenario.md lacks {choice}"
                );
            }
        },
    );
}

#[test]
fn the_samples_use_every_key() {
    let mut used = BTreeSet::new();
    for (_, sample) in SAMPLES {
        let sample: Value = toml::from_str(sample).unwrap();
        for (table, value) in sample.as_object().unwrap() {
            used.insert((table.clone(), table.clone()));
            walk(value, &mut |name, _| {
                used.extend([(table.clone(), name.to_owned())])
            });
        }
    }
    for ((name, _), tables) in keys() {
        assert!(
            tables
                .iter()
                .any(|table| used.contains(&(table.clone(), name.clone()))),
            "no sample has `{name}` of {tables:?}"
        );
    }
}

/// A CF grid on the terrain's pixels, repeated at each of `hours` if there are any.
pub fn write_netcdf(
    path: &Path,
    name: &str,
    units: &str,
    hours: &[f64],
    value: impl Fn(usize, usize) -> f64,
) {
    let mut file = netcdf::create(path).unwrap();
    let centres =
        |first: f64, count: u8| Vec::from_iter((0..count).map(|k| first + 10.0 * f64::from(k)));
    let axes = [
        ("time", "hours since 2002-06-10", hours.to_vec()),
        ("y", "m", centres(5_000_005.0, 10)),
        ("x", "m", centres(500_005.0, 20)),
    ];
    let axes = Vec::from_iter(axes.into_iter().filter(|axis| !axis.2.is_empty()));
    for (axis, units, values) in &axes {
        file.add_dimension(axis, values.len()).unwrap();
        let mut variable = file.add_variable::<f64>(axis, &[axis]).unwrap();
        variable.put_attribute("units", *units).unwrap();
        variable.put_values(values, ..).unwrap();
    }
    let mut variable = file
        .add_variable::<f64>(name, &Vec::from_iter(axes.iter().map(|axis| axis.0)))
        .unwrap();
    variable.put_attribute("units", units).unwrap();
    let values = Vec::from_iter((0..200 * hours.len().max(1)).map(|k| value(k % 20, k / 20 % 10)));
    variable.put_values(&values, ..).unwrap();
}

#[test]
fn the_samples_of_format_1_run() {
    let desk = Desk::new();
    write_netcdf(
        &desk.path("ground.nc"),
        "height",
        "m",
        &[],
        |column, row| height(column, row).unwrap_or(f64::NAN),
    );
    write_netcdf(&desk.path("manning.nc"), "n", "1", &[], |_, _| 0.03);
    write_netcdf(
        &desk.path("radar.nc"),
        "rain",
        "mm/h",
        &[0.0, 1.0],
        |_, _| 20.0,
    );
    desk.write("records.csv", "date,flow,stage,wind,bearing\n10/06/2002 08:00,30,1.6,10,350\n10/06/2002 09:00,40,1.7,12,10\n");
    desk.write(
        "stations.csv",
        "time,station,flow\n0,upper,1\n0,lower,3\n300,upper,-99\n600,upper,2\n600,lower,3\n",
    );
    desk.write("rating.csv", "level,flow\n0,0\n100,4000\n");
    desk.write("gusts.csv", "time,u,v\n0,1,2\n60,-3,4\n");
    let feature = |properties, geometry| json!({ "type": "Feature", "properties": properties, "geometry": geometry });
    let point = |label, x| {
        feature(
            json!({ "label": label }),
            json!({ "type": "Point", "coordinates": [x, 5000052] }),
        )
    };
    let wood = json!({ "type": "Polygon", "coordinates": [[[500000, 5000000], [500090, 5000000], [500090, 5000090], [500000, 5000000]]] });
    let features = [
        point("upper", 500042),
        point("lower", 500112),
        feature(json!({ "use": "wood" }), wood),
    ];
    desk.write(
        "drawn.geojson",
        json!({ "type": "FeatureCollection", "features": features }).to_string(),
    );
    crate::building::write_sample_inputs(&desk);
    desk.write("seen.csv", "gauge,time_s,water_level\nschool,30,10.5\n");
    for (name, sample) in SAMPLES {
        desk.write(name, sample);
        desk.thalweg(&["run", name]).done();
    }
    desk.write("marks.csv", "gauge,time_s,water_level\nschool,,10.5\n");
    for command in ["calibrate", "design"] {
        desk.thalweg(&[command, "study.toml"]).done();
    }
    desk.thalweg(&["ensemble", "deliverables.toml"]).done();
}
