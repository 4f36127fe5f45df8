//! `thalweg validate`.

use std::path::Path;

use assert_cmd::Command;

use crate::desk::{Desk, Reply, assert_says};

/// With `data` as `THALWEG_DATA`, whatever the tests themselves were given.
fn validate(desk: &Desk, data: &Path, arguments: &[&str]) -> Reply {
    let mut command = Command::new(env!("CARGO_BIN_EXE_thalweg"));
    command.current_dir(desk.path("")).env("THALWEG_DATA", data);
    let output = command.arg("validate").args(arguments).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let status = output.status.code().unwrap();
    Reply { status, out, err }
}

fn without_data(desk: &Desk, arguments: &[&str]) -> Reply {
    validate(desk, Path::new(""), arguments)
}

/// The cells of the first row of `case`.
fn row<'a>(table: &'a str, case: &str) -> Vec<&'a str> {
    let mut rows = table
        .lines()
        .map(|line| Vec::from_iter(line.split('|').skip(1).map(str::trim)));
    rows.find(|cells| cells.first() == Some(&case))
        .unwrap_or_else(|| panic!("no {case} in\n{table}"))
}

/// In the form of the sill's set: a pool 1 m deep, whose gauge is said to have read `depth`.
fn write_pool(desk: &Desk, depth: &str) {
    let grid = |value: &str| {
        let row = format!("{value} {value} {value} {value}\n");
        format!(
            "ncols 4\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize 1\n{}",
            row.repeat(4)
        )
    };
    let write = |name, text| desk.write(&format!("sets/cadam_triangular_sill/{name}"), text);
    write("bed.asc", grid("0"));
    write("initial_depth.asc", grid("1"));
    write("gauges.csv", "gauge,x_m,y_m\nG4,1.5,1.5\n".to_owned());
    write(
        "measured_depth.csv",
        format!("gauge,time_s,depth_m\nG4,5,1\nG4,10,1\nG4,20,1\nG4,30,{depth}\n"),
    );
}

#[test]
fn the_quick_set_passes() {
    let desk = Desk::new();
    let data = std::env::var_os("THALWEG_DATA").and_then(|data| std::path::absolute(data).ok());
    let reply = validate(&desk, &data.unwrap_or_default(), &[]);
    assert_eq!(reply.status, 0, "{}{}", reply.out, reply.err);
    assert_eq!(
        row(&reply.out, "stoker")[3..6],
        ["≤ 0.003", "ANUGA 0.0012", "passed"]
    );
    let page = desk.read("validation.html");
    assert!(page.matches("<svg").count() > 50 && !page.contains("://"));
}

#[test]
fn a_case_without_its_data_is_not_run_and_never_passed() {
    let desk = Desk::new();
    let alone = without_data(&desk, &["kootenai"]).refused();
    assert_says(&alone, &["THALWEG_DATA is not set", "kootenai_reach1"]);
    assert!(!desk.path("validation.html").exists());
    let table = validate(&desk, &desk.path("nowhere"), &["kootenai", "lake-at-rest"]).done();
    assert_eq!(row(&table, "kootenai")[5], "not run");
    assert_says(&table, &["2 cases: 1 passed, 1 not run"]);
}

#[test]
fn the_verdict_and_the_status_follow_the_measurements() {
    let desk = Desk::new();
    for (depth, figure, verdict, status) in [
        ("1.1", "0.05", "passed", 0),
        ("1.2", "0.1", "SHORT", 1),
        ("deep", "", "FAILED", 1),
    ] {
        write_pool(&desk, depth);
        let reply = validate(&desk, &desk.path("sets"), &["cadam-sill"]);
        let cells = row(&reply.out, "cadam-sill");
        assert_eq!(
            (cells[2], cells[5], reply.status),
            (figure, verdict, status)
        );
        assert_says(&desk.read("validation.html"), &[verdict, "CADAM"]);
        assert_eq!(
            reply.err.contains("measured_depth.csv, line 5"),
            verdict == "FAILED"
        );
    }
}

#[test]
fn a_file_that_is_not_an_earlier_page_is_left_alone() {
    let desk = Desk::new();
    desk.write("validation.html", "mine");
    let message = without_data(&desk, &["lake-at-rest"]).refused();
    assert_says(&message, &["validation.html", "--output"]);
    assert_eq!(desk.read("validation.html"), "mine");
    without_data(&desk, &["lake-at-rest", "--output", "no/folder.html"]).refused();
    without_data(&desk, &["lake-at-rest", "--output", "other.html"]).done();
}

#[test]
fn a_seed_draws_its_own_landscapes() {
    let desk = Desk::new();
    let figure = |seed| {
        let table = without_data(&desk, &["eddies", "--seed", seed]).done();
        row(&table, "eddies")[2].to_owned()
    };
    assert_eq!(figure("7"), figure("7"));
    assert_ne!(figure("7"), figure("8"));
}

#[test]
fn an_unknown_case_is_answered_with_the_nearest() {
    let message = without_data(&Desk::new(), &["stocker"]).refused();
    assert_says(&message, &["stocker", "`stoker`", "--list"]);
}

#[test]
fn the_manual_has_a_row_for_every_listed_case() {
    let list = without_data(&Desk::new(), &["--list"]).done();
    assert_eq!(
        row(&list, "rhine")[1..4],
        ["measured", "full", "rhine_wesel"]
    );
    let manual = include_str!("../../docs/validation.md");
    for line in list.lines().skip(2) {
        row(manual, line.split('|').nth(1).unwrap().trim());
    }
}
