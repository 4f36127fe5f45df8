//! Ditched fields below high water, beside an estuary, with its tide and a storm.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::Outcome;
use crate::raster::Raster;
use crate::relief::{bumps, ramp};

const RASTER: Raster = Raster {
    columns: 120,
    rows: 80,
    pixel: 10.0,
};
/// Of the lunar tide, h.
const PERIOD: f64 = 12.42;

pub fn write(folder: &Path) -> Outcome {
    RASTER.write_heights(&folder.join("terrain.tif"), height)?;

    let mut tide = String::from("time_h,level_m\n");
    for quarter in 0..=56 {
        let hours = f64::from(quarter) / 4.0;
        let level = 0.3 - 1.4 * (TAU * hours / PERIOD).cos();
        writeln!(tide, "{hours},{level:.3}")?;
    }
    Ok(fs::write(folder.join("tide.csv"), tide)?)
}

/// The levee is not in the terrain: the scenario lays it along the shore.
fn height(x: f64, y: f64) -> f64 {
    let ridges = 6.0 * ramp((y - 400.0).abs(), 320.0, 410.0);
    let rise = 3.0 * ramp(x, 1020.0, 1250.0);
    let land = 0.3 + 0.0003 * (x - 200.0) + 0.15 * bumps(30, x, y, 140.0) + rise;
    let is_drain = (390.0..410.0).contains(&y) && (230.0..1020.0).contains(&x);
    let is_ditch = (300.0..1020.0).contains(&x) && x % 140.0 < 10.0 && (y - 400.0).abs() < 320.0;
    if is_drain {
        -1.2 + 0.0004 * (x - 230.0)
    } else if is_ditch {
        -0.6 + 0.001 * (y - 400.0).abs()
    } else {
        land + (-2.5 - land) * ramp(x, 195.0, 130.0) + ridges
    }
}
