//! `thalweg example`, away from the checkout.

use std::fs;
use std::path::Path;

use crate::desk::{Desk, assert_says};

#[test]
fn every_scenario_is_listed_and_written_with_its_data() {
    let desk = Desk::new();
    let list = desk.thalweg(&["example"]).done();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenarios");
    let paths = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path());
    let paths = Vec::from_iter(paths.filter(|it| it.extension().is_some_and(|it| it == "toml")));
    assert_eq!(list.lines().count(), paths.len());
    for path in paths {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let scenario = format!("{name}/{name}.toml");
        assert_says(&desk.thalweg(&["example", name]).done(), &["Try: thalweg"]);
        assert!(!desk.read(&scenario).contains("../"));
        desk.thalweg(&["check", &scenario, "--no-preview"]).done();
    }
}

#[test]
fn an_example_replaces_nothing() {
    let desk = Desk::new();
    let write = || desk.thalweg(&["example", "design", "--output", "mine"]);
    write().done();
    write().done();
    desk.write("mine/design.toml", "edited");
    fs::remove_dir_all(desk.path("mine/data")).unwrap();
    assert_says(&write().refused(), &["design.toml", "--output"]);
    assert_eq!(desk.read("mine/design.toml"), "edited");
    assert!(!desk.path("mine/data").exists());
    assert_says(&desk.thalweg(&["example", "rivr"]).refused(), &["river"]);
}
