//! The tutorial, followed as it is written.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::desk::Desk;

const PAGE: &str = include_str!("../../docs/tutorial.md");

/// The text between backticks.
fn quoted(prose: &str) -> impl DoubleEndedIterator<Item = &str> {
    Vec::from_iter(prose.split('`').skip(1).step_by(2)).into_iter()
}

/// The page's `sh` blocks, with each `toml` block saved under the name that is quoted before it.
fn script() -> String {
    let parts = Vec::from_iter(PAGE.split("```"));
    let commands = parts
        .chunks_exact(2)
        .map(|pair| match pair[1].split_once('\n').unwrap() {
            ("sh", commands) => commands.to_owned(),
            ("toml", text) => {
                let name = quoted(pair[0]).next_back().unwrap();
                format!("cat > {name} <<'END'\n{text}END\n")
            }
            (language, _) => panic!("the tutorial has a block of `{language}`"),
        });
    commands.collect()
}

#[test]
fn the_tutorial_leads_to_a_flood_map() {
    let desk = Desk::new();
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/river");
    for file in fs::read_dir(data).unwrap().flatten() {
        let name = format!("data/river/{}", file.file_name().display());
        desk.write(&name, fs::read(file.path()).unwrap());
    }
    let program = Path::new(env!("CARGO_BIN_EXE_thalweg")).parent().unwrap();
    let path = format!("{}:{}", program.display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-exc", &script()]).env("PATH", path);
    let output = shell.current_dir(desk.path("")).output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("warning"), "{log}");

    let prose = PAGE.split("```").step_by(2).flat_map(quoted);
    let made =
        Vec::from_iter(prose.filter(|name| name.contains("-results/") || name.ends_with(".png")));
    assert!(made.contains(&"flood-results/max_depth.tif"));
    for name in made {
        assert!(desk.path("valley").join(name).is_file(), "{name}");
    }
    let [first, larger] = ["flood", "larger"].map(|name| {
        let summary = desk.summary(&format!("valley/{name}-results"));
        summary["flood"]["area"].as_f64().unwrap()
    });
    // The channel alone covers less than 20 ha.
    assert!(first > 50e4 && larger > first, "{first} and {larger} m²");
}
