//! A run that is stopped in any way goes on to the results of an unbroken one.

use std::fs;
use std::path::{Path, PathBuf};

use crate::valley::{COLUMNS, ROWS, Valley, contents, expect};

const OFTEN: &str = r#"--set output.checkpoint_interval=40 --set output.formats=["netcdf","hdf5"]"#;
const CHECKPOINT: &str = "out/checkpoint.thalweg";

#[test]
fn a_signal_leaves_results_and_a_checkpoint() {
    let valley = Valley::new();
    // The signal comes long before this duration, which the resumed runs then shorten.
    let endless = "--set time.duration=4e6 --resume";
    for signal in ["INT", "TERM"] {
        let mut run = valley.start("out", endless);
        let begun = || valley.join("out/sections.csv").exists();
        assert!(run.reaches(|| begun() && !valley.join("out/summary.json").exists()));
        assert!(expect(130, run.signal(signal)).contains("--resume"));
        assert_eq!(valley.summary("out")["status"], "interrupted");
        assert!(valley.text("out/report.html").contains("did not finish"));
    }
    let reached = valley.summary("out")["time"].as_f64().unwrap();
    let duration = format!("--set time.duration={}", reached.ceil() + 2000.0);
    assert!(
        valley
            .run("out", &format!("{duration} --resume"))
            .contains("Resuming at")
    );
    valley.run("whole", &duration);
    valley.assert_same_results(["whole", "out"]);
}

/// Each run dies while a file is half written: its first, its second, and so on.
#[test]
fn kills_in_the_middle_of_writes_lose_nothing() {
    let valley = Valley::new();
    valley.run("whole", OFTEN);
    let resume = format!("{OFTEN} --resume");
    let latest_draft = |output: &str| {
        let entries = fs::read_dir(valley.join(output).join(".thalweg"))
            .into_iter()
            .flatten();
        let names = entries
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok());
        names
            .filter_map(|name| name.strip_prefix("draft-")?.parse::<u32>().ok())
            .max()
    };
    let mut kills = 0;
    for (round, drafts) in [[0, 1, 2], [3, 9, 4], [7, 16, 12], [25, 2, 30], [45, 6, 8]]
        .into_iter()
        .enumerate()
    {
        let output = format!("out{round}");
        for draft in drafts {
            for entry in fs::read_dir(valley.join(&output).join(".thalweg"))
                .into_iter()
                .flatten()
            {
                // A draft that the last kill left must not pass for one of the next run's.
                let path = entry.unwrap().path();
                if path
                    .file_name()
                    .unwrap()
                    .to_string_lossy()
                    .starts_with("draft-")
                {
                    fs::rename(&path, path.with_file_name("draft-left")).unwrap();
                }
            }
            let mut run = valley.start(&output, &resume);
            kills += u32::from(run.reaches(|| latest_draft(&output) >= Some(draft)));
            drop(run);
            let fields = format!("{output}/fields.nc");
            if valley.join(&fields).exists() {
                let records = valley.values(&fields, "time").len();
                assert_eq!(
                    valley.values(&fields, "depth").len(),
                    records * ROWS * COLUMNS
                );
            }
        }
        valley.run(&output, &resume);
        valley.assert_same_results(["whole", &output]);
        let [whole, resumed] = ["whole", &output].map(|out| {
            let file = hdf5::File::open(valley.join(out).join("fields.h5")).unwrap();
            let depths = file.dataset("depth").unwrap().read_raw::<f64>().unwrap();
            Vec::from_iter(depths.into_iter().map(f64::to_bits))
        });
        assert!(whole == resumed);
    }
    assert!(kills >= 5);
}

/// A limit on the size of files fails a write just as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_is_named_and_leaves_the_last_checkpoint_good() {
    let valley = Valley::new();
    valley.run("whole", OFTEN);
    let size = fs::metadata(valley.join("whole/fields.nc")).unwrap().len();
    let mut resumed = 0;
    for tenths in [1, 5, 7, 9] {
        let output = format!("out{tenths}");
        let mut limited = std::process::Command::new("sh");
        let script = format!(
            "ulimit -f {} && exec \"$0\" \"$@\"",
            size * tenths / 10 / 512
        );
        limited.args(["-c", &script, env!("CARGO_BIN_EXE_thalweg")]);
        let printed = expect(1, valley.through(limited, &output, OFTEN).output().unwrap());
        assert!(
            printed.contains("cannot write") && printed.contains("make room"),
            "{printed}"
        );
        resumed += u32::from(
            valley
                .run(&output, &format!("{OFTEN} --resume"))
                .contains("Resuming"),
        );
        valley.assert_same_results(["whole", &output]);
    }
    assert!(resumed >= 2);
}

#[test]
fn what_does_not_fit_the_checkpoint_is_refused_with_the_reason() {
    let valley = Valley::new();
    valley.run("out", "--set time.duration=100");
    let refused = |arguments: &str, reason: &str| {
        let before = contents(&valley.join("out"));
        let printed = valley.exits(2, "out", &format!("--resume {arguments}"));
        assert!(printed.contains(reason), "{printed}");
        assert!(contents(&valley.join("out")) == before);
    };
    refused("--set friction.manning=0.05", "friction");
    refused("--set output.precision=f32", "output.precision");
    refused("--set time.duration=50", "time.duration");

    let spoilt = |file: &str, spoil: &dyn Fn(&mut Vec<u8>), reason: &str| {
        let sound = fs::read(valley.join(file)).unwrap();
        let mut bytes = sound.clone();
        spoil(&mut bytes);
        fs::write(valley.join(file), bytes).unwrap();
        refused("", reason);
        fs::write(valley.join(file), sound).unwrap();
    };
    let length = fs::read(valley.join(CHECKPOINT)).unwrap().len();
    for place in [0, 20, 25, length / 2, length - 1] {
        spoilt(CHECKPOINT, &|bytes| bytes[place] ^= 4, "damaged");
        spoilt(CHECKPOINT, &|bytes| bytes.truncate(place), "damaged");
    }
    let from_the_future = |bytes: &mut Vec<u8>| {
        bytes[19] = 200;
        bytes.truncate(length - 8);
        bytes.extend(xxhash_rust::xxh3::xxh3_64(bytes).to_le_bytes());
    };
    spoilt(CHECKPOINT, &from_the_future, "later release");
    spoilt("out/gauges.csv", &|bytes| bytes[90] ^= 1, "gauges.csv");
    spoilt("out/fields.nc", &|bytes| bytes.truncate(5000), "fields.nc");
    let raise =
        |bytes: &mut Vec<u8>| *bytes = valley.text("bed.asc").replace("100 ", "101 ").into();
    spoilt("bed.asc", &raise, "terrain.elevation");
    valley.run("out", "--resume");
}

#[test]
fn a_finished_run_goes_on_for_longer() {
    let valley = Valley::new();
    // Fixed steps land on the first end anyway, so that even this matches an unbroken run.
    let fixed = "--set time.step=2 --set output.gauge_interval=10";
    valley.run("whole", fixed);
    valley.run("out", &format!("{fixed} --set time.duration=300"));
    for _ in 0..2 {
        valley.run("out", &format!("{fixed} --resume"));
        valley.assert_same(
            ["whole", "out"],
            "fields.nc",
            &["time", "depth", "velocity_x"],
        );
        assert_eq!(
            valley.text("whole/gauges.csv"),
            valley.text("out/gauges.csv")
        );
        assert_eq!(
            valley.summary("whole")["volume"],
            valley.summary("out")["volume"]
        );
    }
    valley.run(
        "out",
        "--set time.step=2 --set time.duration=700 --set output.interval=80 --resume",
    );
    assert!(
        valley
            .values("out/fields.nc", "time")
            .ends_with(&[550.0, 600.0, 640.0, 700.0])
    );
}

#[test]
fn a_finished_run_is_the_start_of_another() {
    let valley = Valley::new();
    valley.run("first", "--set time.duration=150");
    valley.run("second", "--set time.duration=1 --set initial.from=first");
    let depths = |output: &str| valley.values(&format!("{output}/fields.nc"), "depth");
    let (first, second) = (depths("first"), depths("second"));
    let pairs = first[first.len() - ROWS * COLUMNS..].iter().zip(&second);
    assert!(pairs.clone().any(|(last, _)| *last > 0.1));
    assert!(
        pairs
            .filter(|(last, _)| !last.is_nan())
            .all(|(last, next)| (last - next).abs() < 1e-9)
    );
}

/// Each holds the valley's inputs and the results of its first five minutes, from one release.
fn stored_samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples/checkpoints")
}

/// Hidden files stay behind, as they often do when users copy results.
fn copy_sample(from: &Path, to: &Path) {
    for folder in ["", "out"] {
        fs::create_dir_all(to.join(folder)).unwrap();
        for (name, bytes) in contents(&from.join(folder)) {
            fs::write(to.join(folder).join(name), bytes).unwrap();
        }
    }
}

fn make_sample(folder: &Path) {
    let valley = Valley::new();
    valley.run(
        "out",
        "--set time.duration=300 --set output.interval=300 --set output.report=false",
    );
    copy_sample(&valley.join("."), folder);
}

/// `cargo test --release --test cli store_a_sample -- --ignored`, whenever a format changes.
#[test]
#[ignore = "writes into the source tree"]
fn store_a_sample_of_this_format() {
    let valley = Valley::new();
    make_sample(&valley.join("today"));
    let format = fs::read(valley.join("today").join(CHECKPOINT)).unwrap()[19];
    let folder = stored_samples().join(format!("format-{format}"));
    assert!(!folder.exists(), "a stored sample is never changed");
    copy_sample(&valley.join("today"), &folder);
}

#[test]
fn checkpoints_of_every_release_resume_in_another_place() {
    let valley = Valley::new();
    make_sample(&valley.join("today"));
    let stored = fs::read_dir(stored_samples()).into_iter().flatten();
    for sample in stored
        .map(|entry| entry.unwrap().path())
        .chain([valley.join("today")])
    {
        let copy = Valley::new();
        copy_sample(&sample, &copy.join("."));
        copy.run("whole", "");
        assert!(
            copy.run("out", "--resume").contains("Resuming at 5 min"),
            "{sample:?}"
        );
        let [found, expected] = [copy.summary("out"), copy.summary("whole")];
        let volume = |summary: &serde_json::Value, key| summary["volume"][key].as_f64().unwrap();
        assert!(volume(&found, "relative_error").abs() < 1e-10);
        assert!((volume(&found, "final") / volume(&expected, "final") - 1.0).abs() < 0.02);
    }
}
