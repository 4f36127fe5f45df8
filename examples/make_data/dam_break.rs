//! A reservoir in a gorge, which opens onto a plain with a block of houses.

use std::path::Path;

use crate::Outcome;
use crate::raster::Raster;
use crate::relief::{hills, ramp};

const RASTER: Raster = Raster {
    columns: 240,
    rows: 100,
    pixel: 5.0,
};
/// The dam's easting, m.
const DAM: f64 = 400.0;

pub fn write(folder: &Path) -> Outcome {
    RASTER.write_heights(&folder.join("terrain.tif"), height)?;
    let level = |x, _| if x < DAM { 28.0 } else { 0.0 };
    RASTER.write_heights(&folder.join("reservoir.tif"), level)
}

/// The gorge is 80 m wide, level and sheer, as in Ritter's solution.
fn height(x: f64, y: f64) -> f64 {
    let floor = 20.0 - 0.005 * (x - 520.0).max(0.0);
    let opening = ramp(x, 480.0, 900.0);
    let side = (y - 250.0).abs() - 40.0 - 120.0 * opening;
    let cliff = 10.0 * ramp(side, 0.0, 2.0 + 70.0 * opening);
    let slopes = ramp(side, 0.0, 150.0) * (8.0 + 14.0 * hills(20, x, y, 200.0));
    let in_town = (800.0..980.0).contains(&x) && (270.0..370.0).contains(&y);
    let is_house = in_town && (x - 800.0) % 50.0 < 25.0 && (y - 270.0) % 40.0 < 20.0;
    floor + cliff + slopes + if is_house { 7.0 } else { 0.0 }
}
