//! The tutorial, followed as it is written.

use std::env;
use std::path::Path;
use std::process::Command;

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
fn the_tutorial_leads_to_a_flood_map_and_a_levee_that_holds() {
    let desk = Desk::new();
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("data");
    std::os::unix::fs::symlink(data, desk.path("data")).unwrap();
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
    let peak = |run: &str, gauge: &str| {
        let table = desk.read(&format!("valley/{run}-results/gauges.csv"));
        let rows = table.lines().map(|row| Vec::from_iter(row.split(',')));
        let depths = rows
            .filter(|row| row[1] == gauge)
            .map(|row| row[3].parse().unwrap());
        depths.fold(0.0, f64::max)
    };
    assert!(peak("flood", "village") > 0.1 && peak("levee", "village") == 0.0);
    assert!(peak("levee", "upstream") > peak("flood", "upstream"));
    assert!(peak("larger", "upstream") > peak("levee", "upstream"));
}
