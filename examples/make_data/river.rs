//! A valley of 2.4 km by 1.2 km with a meandering river, oxbows, a causeway and a village.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::Outcome;
use crate::raster::Raster;
use crate::relief::{bumps, distance, hills, ramp};

const RASTER: Raster = Raster {
    columns: 600,
    rows: 300,
    pixel: 4.0,
};
/// Of the channel, m.
pub const HALF_WIDTH: f64 = 22.0;
/// Cut-off bends: the centre, the radius and the direction in which the arc bulges.
const OXBOWS: [([f64; 2], f64, f64); 2] =
    [([760.0, 540.0], 62.0, -1.5), ([1900.0, 600.0], 66.0, 1.6)];
const VILLAGE: [f64; 2] = [1390.0, 690.0];

pub fn write(folder: &Path) -> Outcome {
    let river = course();
    let terrain = |x, y| height(x, y, distance(&river, x, y));
    RASTER.write_heights(&folder.join("terrain.tif"), terrain)?;
    let land_use = |x, y| class(x, y, distance(&river, x, y));
    RASTER.write_classes(&folder.join("land-use.tif"), land_use)?;

    // A gamma-shaped flood on a base flow, with its peak after two hours.
    let mut table = String::from("time_h,discharge_m3_s\n");
    for quarter in 0..=24 {
        let hours = f64::from(quarter) / 4.0;
        let shape = (hours / 2.0 * (1.0 - hours / 2.0).exp()).powi(5);
        writeln!(table, "{hours},{:.1}", 25.0 + 125.0 * shape)?;
    }
    Ok(fs::write(folder.join("inflow.csv"), table)?)
}

/// The northing of the valley's middle.
fn axis(x: f64) -> f64 {
    600.0 + 110.0 * (TAU * x / 2400.0).sin()
}

/// The river's centre line, whose heading swings as a sine of the distance along it.
pub fn course() -> Vec<[f64; 2]> {
    let (mut x, mut offset, mut line) = (-60.0, 0.0, Vec::new());
    while x < 2460.0 {
        let along = line.len() as f64;
        let phase = TAU * along / 800.0 + 0.6 * (along / 330.0).sin();
        // It enters and leaves square to the edges.
        let swing = 1.45 * ramp(x, 20.0, 300.0) * ramp(x, 2380.0, 2100.0);
        let heading = swing * phase.sin() - offset / 400.0;
        x += heading.cos();
        offset += heading.sin();
        line.push([x, axis(x) + offset]);
    }
    line
}

/// Beyond the edge of the floodplain, m.
fn up_the_side(x: f64, y: f64) -> f64 {
    let half_width = 130.0 + 210.0 * (PI * x / 2400.0).sin().sqrt();
    (y - axis(x)).abs() - half_width + 55.0 * bumps(1, x, y, 260.0) + 14.0 * bumps(2, x, y, 80.0)
}

fn from_village(x: f64, y: f64) -> f64 {
    (0.7 * (x - VILLAGE[0])).hypot(y - VILLAGE[1])
}

/// The level of the flood plain.
pub fn plain(x: f64) -> f64 {
    104.0 - 0.0012 * x
}

pub fn height(x: f64, y: f64, from_river: f64) -> f64 {
    let plain = plain(x);
    let side = up_the_side(x, y).min(from_river - 2.0 * HALF_WIDTH);
    let slopes = 1.2 * ramp(side, -110.0, 30.0) * ramp(from_river, 30.0, 90.0)
        + ramp(side, -10.0, 260.0) * (20.0 + 30.0 * hills(3, x, y, 380.0));
    let swales = 0.45 * bumps(8, x, y, 130.0)
        + 0.1 * bumps(9, x, y, 40.0)
        + 0.14 * (from_river / 7.0).cos() * ramp(from_river, 150.0, 40.0);
    let terrace = 0.6 * ramp(from_village(x, y), 110.0, 30.0);
    let oxbows = OXBOWS.map(|([east, north], radius, bulge)| {
        let off_arc = ((x - east).hypot(y - north) - radius).abs();
        let facing = ((y - north).atan2(x - east) - bulge).cos();
        1.4 * ramp(off_arc, 22.0, 4.0) * ramp(facing, -0.8, 0.2)
    });
    let ground = plain + slopes + swales + terrace - oxbows.iter().sum::<f64>();

    // The road crosses on an embankment, which ends at the bridge's abutments.
    let off_road = (x - 1500.0 - 0.12 * (y - 600.0)).abs();
    let embankment = ramp(off_road, 15.0, 6.0) * ramp(from_river, 30.0, 40.0);
    let ground = ground + embankment * (plain + 2.8 - ground).max(0.0);

    let in_channel = ramp(from_river, HALF_WIDTH + 3.0, HALF_WIDTH - 15.0);
    ground + in_channel * (plain - 2.2 - ground)
}

/// 1 is the channel, 2 pasture, 3 woodland and 4 the village.
fn class(x: f64, y: f64, from_river: f64) -> u16 {
    if from_river < HALF_WIDTH {
        1
    } else if from_village(x, y) < 80.0 {
        4
    } else if up_the_side(x, y) > 40.0 || bumps(10, x, y, 170.0) > 0.45 {
        3
    } else {
        2
    }
}
