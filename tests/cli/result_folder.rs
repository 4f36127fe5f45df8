//! Nothing in a result folder is lost by surprise.

use std::fs;

use crate::valley::{Valley, contents, expect};

#[test]
fn earlier_results_move_aside_whole_and_other_files_stay() {
    let valley = Valley::new();
    valley.run("out", r#"--set output.formats=["netcdf","geotiff"]"#);
    let first = contents(&valley.join("out"));
    fs::write(valley.join("out/notes.txt"), "mine").unwrap();

    assert!(
        valley
            .run("out", "--set time.duration=60")
            .contains("earlier/1")
    );
    assert!(contents(&valley.join("out/earlier/1")) == first);
    assert!(!valley.join("out/max_depth.tif").exists());

    valley.run("out", "--set time.duration=30 --overwrite");
    assert_eq!(valley.summary("out")["time"], 30.0);
    assert!(!valley.join("out/earlier/2").exists());
    assert!(contents(&valley.join("out/earlier/1")) == first);
    assert_eq!(valley.text("out/notes.txt"), "mine");
}

#[test]
fn a_file_that_no_run_wrote_is_never_replaced() {
    let valley = Valley::new();
    fs::write(valley.join("gauges.csv"), "my survey").unwrap();
    let before = contents(&valley.join("."));
    for arguments in ["", "--overwrite", "--resume"] {
        assert!(valley.exits(2, ".", arguments).contains("gauges.csv"));
        assert!(contents(&valley.join(".")) == before);
    }
}

#[test]
fn bad_input_leaves_earlier_results_in_place() {
    let valley = Valley::new();
    valley.run("out", "--set time.duration=30");
    let before = contents(&valley.join("out"));
    valley.exits(2, "out", "--overwrite --set gauge.bridge.at=[0,0]");
    assert!(contents(&valley.join("out")) == before);
}

#[test]
fn a_folder_that_cannot_be_written_is_bad_input() {
    let valley = Valley::new();
    for output in ["bed.asc", "bed.asc/out"] {
        let printed = valley.exits(2, output, "");
        assert!(
            printed.contains(output) && printed.contains("--output"),
            "{printed}"
        );
    }
}

#[test]
fn a_running_folder_can_be_read_but_not_written() {
    let valley = Valley::new();
    let endless =
        "--set time.duration=1e8 --set output.interval=1000 --set output.gauge_interval=100";
    let mut run = valley.start("out", endless);
    let records = || valley.values("out/fields.nc", "time").len();
    assert!(run.reaches(|| valley.join("out/fields.nc").exists()));
    // A reader that keeps the file open must not hold the run up.
    fs::hard_link(valley.join("out/fields.nc"), valley.join("held.nc")).unwrap();
    let held = netcdf::open(valley.join("held.nc")).unwrap();
    let first = held.dimension_len("time").unwrap();
    assert!(first > 0 && run.reaches(|| records() > first));
    assert!(!valley.records("out/gauges.csv", "bridge").is_empty());

    for arguments in ["", "--resume"] {
        assert!(valley.exits(2, "out", arguments).contains("another run"));
    }
    expect(130, run.signal("TERM"));
}
