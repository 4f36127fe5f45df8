//! The inputs of `scenarios/calibration.toml` and `scenarios/design.toml`.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use thalweg::{Scenario, Simulation};

use crate::Outcome;

/// m.
const PIXEL: f64 = 20.0;
/// The roughness that the calibration has to find.
const TRUE_CLASSES: &str = "classes = { 1 = 0.028, 2 = 0.055, 3 = 0.04 }";
/// The columns of the scenario's gauges, which stand at the centres of the middle row.
const GAUGES: [usize; 6] = [4, 14, 24, 34, 44, 54];
/// Between readings, s.
const INTERVAL: f64 = 360.0;

pub fn write(root: &Path) -> Outcome {
    calibration(root)?;
    design(root)
}

/// An ESRI ASCII grid, with `value` taking a column and a row.
fn grid([columns, rows]: [usize; 2], value: impl Fn(f64, f64) -> String) -> String {
    let line =
        |row| Vec::from_iter((0..columns).map(|column| value(column as f64, row as f64))).join(" ");
    let body = Vec::from_iter((0..rows).rev().map(line)).join("\n");
    format!("ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize {PIXEL}\n{body}\n")
}

/// A reach with three zones, and the records of its gauges in a run with the true roughness.
fn calibration(root: &Path) -> Outcome {
    let folder = root.join("data/calibration");
    fs::create_dir_all(&folder)?;
    let bed =
        |column: f64, row: f64| format!("{:.2}", 10.0 - 0.04 * column + 0.3 * (row - 2.0).powi(2));
    fs::write(folder.join("reach.asc"), grid([60, 5], bed))?;
    let zone = |column: f64, _| (1.0 + (column / 20.0).floor()).to_string();
    fs::write(folder.join("zones.asc"), grid([60, 5], zone))?;

    let text = fs::read_to_string(root.join("scenarios/calibration.toml"))?;
    let lines = text.lines().map(|line| {
        if line.starts_with("classes =") {
            TRUE_CLASSES
        } else {
            line
        }
    });
    let truth = tempfile::NamedTempFile::new_in(root.join("scenarios"))?;
    fs::write(&truth, Vec::from_iter(lines).join("\n"))?;
    let mut simulation = Simulation::new(Scenario::load(&truth)?.model(), 1)?;

    let mut table = String::from("gauge,time_s,water_level\n");
    let (mut before, mut time, mut count) = (simulation.fields()?.water_level, INTERVAL, 0_u32);
    while !simulation.is_finished() {
        let start = simulation.time();
        simulation.step()?;
        let after = simulation.fields()?.water_level;
        while time <= simulation.time() {
            let share = (time - start) / (simulation.time() - start);
            for (column, number) in GAUGES.into_iter().zip(1..) {
                let level = (1.0 - share) * before[[2, column]] + share * after[[2, column]];
                writeln!(table, "gauge{number},{time},{:.3}", level + error(count))?;
                count += 1;
            }
            time += INTERVAL;
        }
        before = after;
    }
    Ok(fs::write(folder.join("gauges.csv"), table)?)
}

/// Of a reading, m: up to 0.015 either way, but in one of every ten 0.5 to 2 too high.
fn error(reading: u32) -> f64 {
    let draw = |seed: u32| xxhash_rust::xxh3::xxh3_64(&seed.to_le_bytes()) as f64 / u64::MAX as f64;
    let is_gross = reading % 10 == (10.0 * draw(u32::MAX - reading / 10)) as u32;
    if is_gross {
        0.5 + 1.5 * draw(reading)
    } else {
        0.03 * (draw(reading) - 0.5)
    }
}

/// A flat pond of 200 m by 200 m, and two triangular floods of four hours.
fn design(root: &Path) -> Outcome {
    let folder = root.join("data/design");
    fs::create_dir_all(&folder)?;
    fs::write(
        folder.join("pond.asc"),
        grid([10, 10], |_, _| "8".to_owned()),
    )?;
    for (name, peak) in [("q100.csv", 8), ("q200.csv", 10)] {
        let table = format!("time_h,discharge_m3_s\n0,0\n1,{peak}\n4,0\n");
        fs::write(folder.join(name), table)?;
    }
    Ok(())
}
