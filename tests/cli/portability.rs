//! What differs between systems: the letters and the length of paths, and files that are held.

use std::fs;

use crate::desk::{BASE, Desk, assert_says, height, plain_grid};
use crate::valley::{Valley, expect};

#[test]
fn long_paths_with_spaces_and_accents_serve_every_format() {
    let short = "Überflutung à Łódź 洪水".to_owned();
    let long = [short.as_str(); 12].join("/");
    for folder in [short, long] {
        let (desk, path) = (Desk::new(), |name: &str| format!("{folder}/{name}"));
        desk.write(&path("ground.asc"), plain_grid(height));
        let formats = r#"formats = ["netcdf", "hdf5", "geotiff", "geopackage"]"#;
        let scenario = BASE.replace("report = false", formats);
        desk.write(&path("crue é.toml"), scenario + "[initial]\ndepth = 0.5\n");
        let run = |more: &[&str]| {
            let scenario = path("crue é.toml");
            desk.thalweg(&[&["run", &scenario], more].concat()).done()
        };
        assert_says(&run(&[]), &["Łódź 洪水", "crue é-results"]);
        run(&["--resume", "--set=time.duration=20min"]);
        assert!(
            desk.read(&path("crue é-results/report.html"))
                .contains("crue é")
        );

        // Each of these reads the NetCDF files back.
        let (first, second) = (path("crue é-results"), path("second"));
        let from = "--set=initial.from=crue é-results";
        run(&["-o", &second, "--set=initial.depth=", from]);
        desk.thalweg(&["compare", &first, &second]).done();
        let volume = |folder, key| desk.summary(folder)["volume"][key].as_f64().unwrap();
        assert!((volume(&second, "initial") / volume(&first, "final") - 1.0).abs() < 1e-5);

        let written = desk.thalweg(&["init", &path("ground.asc")]).done();
        assert!(!cfg!(windows) || !written.contains('洪'), "{written}");
        desk.check(written).done();
    }
}

/// As a GIS does: on Windows, the file then cannot be moved, replaced or removed.
fn hold(valley: &Valley, name: &str) -> fs::File {
    let mut options = fs::File::options();
    #[cfg(windows)]
    {
        use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_READ, FILE_SHARE_WRITE};
        let share = FILE_SHARE_READ | FILE_SHARE_WRITE;
        std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, share);
    }
    options.read(true).open(valley.join(name)).unwrap()
}

#[test]
fn a_viewer_that_holds_the_fields_stops_nothing_and_loses_nothing() {
    let valley = Valley::new();
    let often = "--set output.checkpoint_interval=200";
    let mut run = valley.start("out", &format!("{often} --set time.duration=4e6"));
    assert!(run.reaches(|| valley.join("out/checkpoint.thalweg").exists()));
    let viewer = hold(&valley, "out/fields.nc");
    let rows = || fs::metadata(valley.join("out/gauges.csv")).unwrap().len();
    let opened_at = rows();
    assert!(run.reaches(|| rows() > opened_at + 30_000));
    expect(130, run.signal("INT"));

    let reached = valley.summary("out")["time"].as_f64().unwrap();
    let longer = format!("{often} --set time.duration={}", reached.ceil() + 500.0);
    let printed = valley.run("out", &format!("{longer} --resume"));
    assert_eq!(printed.contains("open in another program"), cfg!(windows));
    if cfg!(windows) {
        assert!(valley.exits(2, "out", "").contains("close it there"));
        assert!(!valley.join("out/earlier").exists());
    }
    drop(viewer);
    if cfg!(windows) {
        valley.run("out", &format!("{longer} --resume"));
    }
    valley.run("whole", &longer);
    valley.assert_same_results(["whole", "out"]);
}

/// It needs several hundred GiB. `records` tests the limits that Linux sets.
#[cfg(windows)]
#[test]
fn a_model_far_beyond_the_memory_is_refused() {
    let desk = Desk::new();
    desk.write("vast.tif", crate::records::vast_tiff(62_000));
    let scenario = BASE.replace("ground.asc", "vast.tif") + "[grid]\ncell_size = 3\n";
    let message = desk.check(scenario).refused();
    assert_says(&message, &["of memory, and this machine has"]);
}
