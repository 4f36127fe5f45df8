//! What `check` shows of a record, and files that are too large for the memory there is.

use crate::desk::{BASE, Desk, assert_says, plain_grid};
use crate::scenario_reference::write_netcdf;

#[test]
fn peaks_and_totals_are_shown_in_the_users_unit_too() {
    let desk = Desk::new();
    desk.write(
        "q.csv",
        "minutes,site,Q100cfs\n0,a,0\n10,a,145.2\n0,b,1\n10,b,1\n",
    );
    desk.write(
        "rain.csv",
        "minutes,cumulative rain (in)\n0,0\n5,0.25\n10,0.75\n",
    );
    let keys = "[rain]\nrate = \"rain.csv\"
[[boundary]]\nedge = \"WEST\"\ntype = \"Discharge\"\nvalue = \"q.csv\"\nselect = { site = \"a\" }";
    let parts = [
        "m³/s (145.2 cfs) at 10 min",
        "1,233 m³ (1 acre-ft) in all",
        "152.4 mm/h (6 in/h)",
        "mm (0.75 in) in all",
    ];
    assert_says(&desk.check(format!("{BASE}{keys}")).done(), &parts);
}

/// A sparse TIFF of `side` × `side` pixels, none of which is stored.
pub fn vast_tiff(side: u32) -> Vec<u8> {
    const ROWS: u32 = 100;
    let (strips, tables) = (side / ROWS, 8 + 2 + 11 * 12 + 4);
    #[rustfmt::skip]
    let entries: [(u16, u16, u32, u32); 11] = [
        (256, 4, 1, side), (257, 4, 1, side), (258, 3, 1, 8), (259, 3, 1, 8), (262, 3, 1, 1),
        (273, 4, strips, tables + 72), (277, 3, 1, 1), (278, 4, 1, ROWS), (279, 4, strips, tables + 72),
        (33550, 12, 3, tables), (33922, 12, 6, tables + 24),
    ];
    let mut bytes = b"II*\0\x08\0\0\0\x0b\0".to_vec();
    for (tag, kind, count, value) in entries {
        bytes.extend([tag, kind].map(u16::to_le_bytes).concat());
        bytes.extend([count, value].map(u32::to_le_bytes).concat());
    }
    bytes.extend([0; 4]);
    bytes.extend(
        [1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 5e5, 5e6, 0.0]
            .map(f64::to_le_bytes)
            .concat(),
    );
    bytes.resize(bytes.len() + 4 * strips as usize, 0);
    bytes
}

#[test]
fn init_refuses_a_vast_header_before_reading_on() {
    let desk = Desk::new();
    desk.write("vast.tif", vast_tiff(100_000));
    let message = desk.thalweg(&["init", "vast.tif"]).refused();
    assert_says(&message, &["100000 × 100000 pixels", "window"]);
}

#[cfg(target_os = "linux")]
#[test]
fn what_a_cap_on_memory_cannot_hold_is_refused() {
    let desk = Desk::new();
    desk.write("vast.tif", vast_tiff(5000));
    let points = "[500001,5000001],".repeat(3_000_000);
    desk.write(
        "many.json",
        format!(r#"{{"type":"LineString","coordinates":[{points}[500002,5000002]]}}"#),
    );
    for scenario in [
        BASE.replace("ground.asc", "vast.tif"),
        format!("{BASE}[[section]]\nline = \"many.json\""),
    ] {
        desk.write("s.toml", scenario);
        let output = std::process::Command::new("sh")
            .args([
                "-c",
                "ulimit -v 500000 && exec \"$0\" check s.toml",
                env!("CARGO_BIN_EXE_thalweg"),
            ])
            .current_dir(desk.path(""))
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{message}");
        assert_says(&message, &["needs", "iB of memory"]);
    }
}

#[test]
fn keys_settle_a_second_marker_and_the_sense_of_a_terrain() {
    let desk = Desk::new();
    desk.write(
        "ground.asc",
        plain_grid(|column, _| Some(if column == 3 { -32768.0 } else { 8.0 })),
    );
    assert_says(
        &desk.check(BASE).refused(),
        &["-32768 at (500035, ", "no_data = -32768"],
    );
    let settled = BASE.replace("[time]", "no_data = -32768\npositive = \"down\"\n[time]");
    assert_says(&desk.check(settled).done(), &["95 %", "-8.00 to -8.00 m"]);
}

#[test]
fn a_shallow_or_converted_marker_does_not_become_ground() {
    for marker in [-99.0, -3047.7] {
        let desk = Desk::new();
        desk.write(
            "ground.asc",
            plain_grid(|column, _| Some(if column == 3 { marker } else { 8.0 })),
        );
        let key = format!("no_data = {marker}");
        assert_says(&desk.check(BASE).refused(), &[key.as_str()]);
        let settled = BASE.replace("[time]", &format!("{key}\n[time]"));
        assert_says(&desk.check(settled).done(), &["95 %"]);
    }
}

#[test]
fn rain_comes_from_a_pattern_or_a_list_of_files() {
    let desk = Desk::new();
    for hour in [1.0, 2.0] {
        let path = desk.path(&format!("rain_{hour}.nc"));
        write_netcdf(&path, "rain", "mm", &[hour], |_, _| 10.0 * hour);
    }
    for rate in ["\"rain_*.nc\"", "[\"rain_2.nc\", \"rain_1.nc\"]"] {
        let scenario = format!("{}[rain]\nrate = {rate}", BASE.replace("10min", "2h"));
        assert_says(
            &desk.check(scenario).done(),
            &["peak 20 mm/h at 1 h", "30 mm in all"],
        );
    }
}
