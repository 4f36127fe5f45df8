//! The same valley as a study gets it: lidar in tiles, which shows the river's surface, and a
//! survey of its bed.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::Outcome;
use crate::raster::{CORNER, Raster};
use crate::relief::distance;
use crate::river::{HALF_WIDTH, course, height, plain};

const TILE: Raster = Raster {
    columns: 300,
    rows: 150,
    pixel: 4.0,
};
/// Of the river below the flood plain on the day of the flight, m.
const FREEBOARD: f64 = 0.6;

pub fn write(folder: &Path) -> Outcome {
    let river = course();
    let ground = |x, y| height(x, y, distance(&river, x, y));
    let lidar = |x, y| match distance(&river, x, y) < HALF_WIDTH {
        true => ground(x, y).max(plain(x) - FREEBOARD),
        false => ground(x, y),
    };
    for (name, corner) in [
        ("sw", [0.0, 0.0]),
        ("se", [1200.0, 0.0]),
        ("nw", [0.0, 600.0]),
        ("ne", [1200.0, 600.0]),
    ] {
        TILE.write_heights_from(corner, &folder.join(format!("lidar/{name}.tif")), lidar)?;
    }

    // The course has a point for every metre.
    let mut line = String::from("x,y\n");
    for [x, y] in river.iter().step_by(10) {
        writeln!(line, "{:.1},{:.1}", CORNER[0] + x, CORNER[1] + y)?;
    }
    fs::write(folder.join("centre-line.csv"), line)?;

    let mut table = String::from("section,x,y,z (m)\n");
    let (first, last) = (50, river.len() - 50);
    for number in 0..=15 {
        let at = first + number * (last - first) / 15;
        let [east, north] = [0, 1].map(|axis| river[at + 1][axis] - river[at][axis]);
        for offset in [-25.0, -20.0, -15.0, -8.0, 0.0, 8.0, 15.0, 20.0, 25.0] {
            let [x, y] = [river[at][0] + offset * north, river[at][1] - offset * east];
            let z = ground(x.clamp(0.0, 2400.0), y);
            writeln!(
                table,
                "XS{},{:.1},{:.1},{z:.2}",
                number + 1,
                CORNER[0] + x,
                CORNER[1] + y
            )?;
        }
    }
    Ok(fs::write(folder.join("sections.csv"), table)?)
}
