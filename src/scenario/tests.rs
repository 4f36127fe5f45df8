//! The model that a scenario gives. What a user sees of faults is tested on the command line.

use std::fs;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

use super::*;
use crate::model::{Condition, Field, Infiltration, Rain, Series};

const SCENARIO: &str = r#"format = 1
[terrain]
elevation = "ground.asc"  # surveyed
[time]
duration = "1h"
[friction]
zones = "classes.asc"
classes = { 1 = 0.03, 2 = 0.08 }
[[boundary]]
name = "km812"
edge = "east"
type = "water_level"
value = 2
[[boundary]]
name = "km812.5"
edge = "west"
type = "discharge"
value = [[0, 10], [3600, 30]]
"#;

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    let header = "ncols 4\nnrows 2\nxllcorner 1000\nyllcorner 2000\ncellsize 5\n";
    for (name, text) in [
        ("ground.asc", format!("{header}5 6 7 8\n1 2 3 4\n")),
        ("classes.asc", format!("{header}2 2 2 2\n1 1 2 1\n")),
        ("s.toml", SCENARIO.to_owned()),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn load(folder: &TempDir, overrides: &[&str]) -> Scenario {
    let overrides = Vec::from_iter(overrides.iter().map(|text| text.to_string()));
    Scenario::load_with(&folder.path().join("s.toml"), &overrides).unwrap()
}

fn values(model: &Model, field: &Field) -> Vec<f64> {
    field
        .read_rows(&model.layout, 0..model.layout.rows)
        .unwrap()
        .into_iter()
        .collect()
}

fn inflow(scenario: &Scenario) -> &Series {
    let Condition::Discharge { discharge, .. } = &scenario.model.boundaries[1].condition else {
        panic!("the second boundary is an inflow")
    };
    discharge
}

#[test]
fn an_entry_is_addressed_by_its_whole_name() {
    let folder = folder();
    for address in ["boundary.km812.5.scale", "boundary.\"km812.5\".scale"] {
        assert_eq!(
            inflow(&load(&folder, &[&format!("{address}=1.5")])).at(1800.0),
            30.0
        );
    }
}

#[test]
fn values_are_converted_to_si() {
    let folder = folder();
    let scenario = load(
        &folder,
        &[
            "terrain.vertical_unit=ft",
            "boundary.km812.unit=ft",
            "boundary.km812.offset=1",
            "rain.rate=36",
            "infiltration.type=constant",
            "infiltration.rate=3.6",
        ],
    );
    let model = scenario.model();
    assert_eq!(values(model, &model.bed)[0], 0.3048);
    assert!(
        matches!(&model.boundaries[0].condition, Condition::WaterLevel(level) if (level.at(0.0) - 1.6096).abs() < 1e-12)
    );
    assert!(
        matches!(&model.rain, Some(Rain::Uniform(rate)) if (rate.at(0.0) - 1e-5).abs() < 1e-18)
    );
    assert!(
        matches!(&model.infiltration, Some(Infiltration::Constant { rate: Field::Uniform(rate) }) if (rate - 1e-6).abs() < 1e-18)
    );
}

#[test]
fn a_level_with_no_unit_over_terrain_in_feet_is_warned_of() {
    let folder = folder();
    assert!(load(&folder, &[]).warnings().is_empty());
    assert!(
        load(&folder, &["terrain.vertical_unit=ft"]).warnings()[0]
            .starts_with("boundary.km812.value")
    );
}

#[test]
fn a_structure_whose_level_fits_the_ground_only_in_feet_is_warned_of() {
    let folder = folder();
    let pump = "[[structure]]\nname = \"p\"\ntype = \"pump\"\nfrom = [1002, 2002]\nlevel = 931\ncapacity = 1";
    fs::write(folder.path().join("s.toml"), format!("{SCENARIO}{pump}")).unwrap();
    let ground = folder.path().join("ground.asc");
    fs::write(
        &ground,
        fs::read_to_string(&ground)
            .unwrap()
            .replace("\n1 ", "\n930 "),
    )
    .unwrap();
    let warnings = |level| {
        load(
            &folder,
            &["terrain.vertical_unit=ft", "boundary.km812.unit=m", level],
        )
        .warnings()
        .concat()
    };
    assert!(warnings("structure.p.level=931").contains("283.769"));
    assert_eq!(warnings("structure.p.level=284"), "");
}

#[test]
fn steps_take_the_value_before_or_after() {
    let folder = folder();
    for (interpolation, mean) in [
        ("linear", 20.0),
        ("until_next", 10.0),
        ("since_previous", 30.0),
    ] {
        let scenario = load(
            &folder,
            &[&format!("boundary.km812.5.interpolation={interpolation}")],
        );
        assert_eq!(inflow(&scenario).mean(0.0, 3600.0), mean);
    }
}

#[test]
fn a_window_and_a_polygon_cut_the_model_out() {
    let folder = folder();
    let scenario = load(
        &folder,
        &[
            "terrain.window=[1005, 2000, 1020, 2010]",
            "terrain.clip=[[1000, 2000], [1015, 2000], [1015, 2010]]",
        ],
    );
    let model = scenario.model();
    assert_eq!(model.layout.origin, [1005.0, 2000.0]);
    assert_eq!(
        format!("{:?}", values(model, &model.bed)),
        "[2.0, 3.0, NaN, 7.0]"
    );
}

#[test]
fn a_variant_changes_one_class_and_leaves_the_original() {
    let folder = folder();
    let original = load(&folder, &[]);
    assert_eq!(
        values(&original.model, &original.model.manning)[..4],
        [0.03, 0.03, 0.08, 0.03]
    );
    // A variant opens no raster again, so it does not notice this.
    let spoilt = folder.path().join("spoilt");
    fs::write(&spoilt, "spoilt").unwrap();
    fs::rename(spoilt, folder.path().join("classes.asc")).unwrap();
    let variant = original
        .with(&[Override::new("friction.classes.1", 0.05)])
        .unwrap();
    assert_eq!(
        values(&variant.model, &variant.model.manning)[..4],
        [0.05, 0.05, 0.08, 0.05]
    );
    assert_eq!(values(&original.model, &original.model.manning)[0], 0.03);
}

#[test]
fn a_scenario_written_elsewhere_states_the_same_flow() {
    let folder = folder();
    let scenario = load(&folder, &["friction.classes.2=0.07", "numerics.theta=0.6"]);
    let elsewhere = folder.path().join("study/best");
    fs::create_dir_all(&elsewhere).unwrap();
    let text = scenario.text_for(&elsewhere).unwrap();
    assert!(
        text.contains("elevation = \"../../ground.asc\"  # surveyed"),
        "{text}"
    );
    fs::write(elsewhere.join("s.toml"), text).unwrap();
    let again = Scenario::load(elsewhere.join("s.toml")).unwrap();
    assert_eq!(
        again.provenance.fingerprint,
        scenario.provenance.fingerprint
    );
    assert_eq!(again.model.numerics.theta, Some(0.6));
}

#[test]
fn the_fingerprint_follows_what_decides_the_flow_and_nothing_else() {
    let (here, there) = (folder(), folder());
    let of = |folder, overrides| load(folder, overrides).provenance.fingerprint;
    let plain = of(&here, &[]);
    assert_eq!(
        plain,
        of(
            &there,
            &[
                "time.duration=30min",
                "output.interval=60",
                "title=x",
                "boundary.km812.value=2.0"
            ]
        )
    );
    for change in [
        &["boundary.km812.value=2.001"],
        &["time.step=5"],
        &["numerics.theta=1"],
        &["output.flood_depth=0.1"],
    ] {
        assert_ne!(plain, of(&here, change), "{change:?}");
    }
    let ground = there.path().join("ground.asc");
    fs::write(
        &ground,
        fs::read_to_string(&ground).unwrap().replace(" 7 ", " 9 "),
    )
    .unwrap();
    assert_ne!(plain, of(&there, &[]));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 300, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_scenario_loads_or_is_told_where(at in 0..SCENARIO.len(), lost in 0..12usize, typed in "[-\\[\\]{}\"'=.,\n\\\\0-9eé ]{0,3}") {
        let folder = folder();
        let path = folder.path().join("s.toml");
        fs::write(&path, format!("{}{typed}{}", &SCENARIO[..at], &SCENARIO[SCENARIO.len().min(at + lost)..])).unwrap();
        if let Err(error) = Scenario::load(&path) {
            prop_assert!(!error.diagnostics.is_empty());
            prop_assert!(error.diagnostics.iter().all(|fault| fault.place.contains("s.toml") && !fault.remedy.is_empty()), "{error}");
        }
    }

    #[test]
    fn any_override_is_applied_or_is_told_why_not(
        address in "((boundary|km812|5|value|friction|classes|1|time|duration|grid|cell_size|gauge|\"|)\\.){0,3}(value|name|type|line|1|duration|cell_size|boundary|)",
        value in "(|0|-1|1e308|nan|x|true|\\[\\]|\\[\\[\\]\\]|\\[1, 2\\]|\\[\\{\\}\\]|\\{\\}|2002-06-10)",
    ) {
        let folder = folder();
        if let Err(error) = Scenario::load_with(&folder.path().join("s.toml"), &[format!("{address}={value}")]) {
            prop_assert!(!error.diagnostics.is_empty());
            prop_assert!(error.diagnostics.iter().all(|fault| !fault.remedy.is_empty()), "{error}");
        }
    }
}
