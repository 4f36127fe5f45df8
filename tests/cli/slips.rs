//! Slips that a sound-looking run would hide, and slips on the command line.

use crate::desk::{BASE, Desk, assert_says, plain_grid};
use crate::valley::Valley;

fn warnings(desk: &Desk, more: &str) -> String {
    let reply = desk.check(format!("{BASE}{more}"));
    assert_eq!(reply.status, 0, "{}", reply.err);
    reply.err
}

#[test]
fn a_level_on_another_datum_gets_a_warning() {
    let desk = Desk::new();
    let outlet = |keys| format!("[[boundary]]\nname = \"sea\"\nedge = \"east\"\n{keys}");
    for (keys, key, side) in [
        (
            outlet("type = \"water_level\"\nvalue = 2"),
            "boundary.sea.value",
            "far below",
        ),
        (
            outlet("type = \"water_level\"\nvalue = 90"),
            "boundary.sea.value",
            "far above",
        ),
        (
            outlet("type = \"rating_curve\"\nvalue = [[0, 0], [3, 80]]"),
            "boundary.sea.value",
            "far below",
        ),
        (
            "[initial]\nwater_level = 1".to_owned(),
            "initial.water_level",
            "far below",
        ),
    ] {
        assert_says(&warnings(&desk, &keys), &[key, side, "9.81 to 10.00 m"]);
    }
    for keys in [
        outlet("type = \"water_level\"\nvalue = 2\noffset = 9"),
        outlet("type = \"water_level\"\nvalue = [[0, 0], [600, 11]]"),
    ] {
        assert!(!warnings(&desk, &keys).contains("the ground"), "{keys}");
    }
}

#[test]
fn a_level_that_suits_one_row_of_the_terrain_gets_none() {
    let desk = Desk::new();
    for gorge in 0..10 {
        let ground = |_, row| Some(if row == gorge { 0.0 } else { 40.0 });
        desk.write("ground.asc", plain_grid(ground));
        assert!(!warnings(&desk, "[initial]\nwater_level = 1").contains("the ground"));
    }
}

#[test]
fn classes_taken_for_roughness_get_a_warning() {
    let desk = Desk::new();
    desk.write(
        "use.asc",
        plain_grid(|column, _| Some([1.0, 2.0][column / 10])),
    );
    assert_says(
        &warnings(&desk, "[friction]\nmanning = \"use.asc\""),
        &["friction.manning", "belongs in `zones`"],
    );
    let table = "[friction]\nzones = \"use.asc\"\nclasses = { 1 = 0.03, 2 = 8 }";
    assert_says(
        &warnings(&desk, table),
        &["friction.classes.2: n is above 1"],
    );
    desk.write(
        "houses.asc",
        plain_grid(|column, _| Some([0.03, 3.0][column / 19])),
    );
    assert!(!warnings(&desk, "[friction]\nmanning = \"houses.asc\"").contains("above 1"));
}

#[test]
fn a_terrain_in_place_of_the_scenario_leads_to_init() {
    let desk = Desk::new();
    desk.write("dem.TIF", b"II*\0\x08\0\0\0\0\0");
    for terrain in ["ground.asc", "dem.TIF"] {
        let message = desk.thalweg(&["run", terrain]).refused();
        assert_says(&message, &[terrain, "thalweg init"]);
    }
}

#[test]
fn a_misspelt_scenario_is_guessed() {
    let desk = Desk::new();
    desk.write("flood.toml", BASE);
    for name in ["flood", "flod.toml"] {
        let message = desk.thalweg(&["check", name]).refused();
        assert_says(&message, &["did you mean `flood.toml`?"]);
    }
}

#[test]
fn too_long_a_fixed_step_gets_a_warning() {
    let valley = Valley::new();
    let printed = |step| valley.run("out", &format!("--set time.step={step}"));
    assert_says(
        &printed("100"),
        &["fixed time step of 100 s", "cells at once"],
    );
    assert_says(&printed("1h"), &["longer than the run"]);
    assert!(!printed("5").contains("fixed time step"));
}
