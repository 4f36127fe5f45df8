//! A closed basin 2 m deep, whose surface tilts as the air pushes it.

use super::*;
use crate::desk::assert_says;

pub(super) type Variable<'a> = (&'a str, &'a str, &'a dyn Fn(f64, f64) -> f64);

/// Pixels of 50 m around the terrain. Each value is a function of x and of the share of the time
/// in which the weather has set in: 0 at the start, and 1 after one hour and after two.
pub(super) fn write_grids(desk: &Desk, corner: [f64; 2], variables: &[Variable]) {
    let mut file = netcdf::create(desk.path("air.nc")).unwrap();
    let centres = |count: u8| Vec::from_iter((0..count).map(|it| 50.0 * f64::from(it) - 25.0));
    for (axis, units, values) in [
        ("time", "hours", vec![0.0, 1.0, 2.0]),
        ("y", "m", centres(4)),
        ("x", "m", centres(6)),
    ] {
        file.add_dimension(axis, values.len()).unwrap();
        let mut variable = file.add_variable::<f64>(axis, &[axis]).unwrap();
        variable.put_attribute("units", units).unwrap();
        let origin = match axis {
            "x" => corner[0],
            "y" => corner[1],
            _ => 0.0,
        };
        variable
            .put_values(&Vec::from_iter(values.iter().map(|it| it + origin)), ..)
            .unwrap();
    }
    for (name, units, value) in variables {
        let mut variable = file.add_variable::<f64>(name, &["time", "y", "x"]).unwrap();
        variable.put_attribute("units", *units).unwrap();
        let values = (0..72).map(|it| value(centres(6)[it % 6], f64::from(it >= 24)));
        variable.put_values(&Vec::from_iter(values), ..).unwrap();
    }
}

const BASIN: &str = "[initial]\nwater_level = 0\n[[gauge]]\nname = 'west'\nat = [10, 50]\n[[gauge]]\nname = 'east'\nat = [190, 50]";

fn tilt(site: &Site, air: &str, duration: &str) -> f64 {
    let outcome = site.run(
        &format!("{BASIN}\n{air}"),
        &[CELLS[1], duration, "time.step=30"],
    );
    outcome.last("gauge", "east") - outcome.last("gauge", "west")
}

#[test]
fn the_water_rises_a_centimetre_for_each_hectopascal_that_the_pressure_falls() {
    let site = Site::new(|_, _| -2.0);
    write_grids(
        &site.desk,
        [0.0; 2],
        &[("msl", "hPa", &|x, share| 1010.0 - share * x / 18.0)],
    );
    let pressure = "[pressure]\ngrids = 'air.nc'";
    assert_near(
        tilt(&site, pressure, "time.duration=2h"),
        1000.0 / 9810.0,
        0.01,
    );
    assert_near(
        tilt(&site, pressure, "time.duration=30min"),
        500.0 / 9810.0,
        0.03,
    );
    assert_says(
        &site.refusal(&format!("{pressure}\nunit = 'Pa'")),
        &["air.nc", "1010 Pa", "`unit`"],
    );
    assert_says(
        &site.command(pressure, &["time.duration=3h"]).refused(),
        &["air.nc", "hold"],
    );
}

#[test]
fn a_wind_that_grows_along_the_basin_piles_the_water_up_by_its_stress() {
    let site = Site::new(|_, _| -2.0);
    write_grids(
        &site.desk,
        [0.0; 2],
        &[
            ("u10", "m s**-1", &|x, share| share * x / 5.0),
            ("v10", "m s**-1", &|_, _| 0.0),
        ],
    );
    // The integral of the stress, which is that of (x / 5)², between the gauges' pixels, over g h.
    let expected = 1.225e-3 * 0.002 * (192.5_f64.powi(3) - 12.5_f64.powi(3)) / 75.0 / (9.81 * 2.0);
    assert_near(
        tilt(
            &site,
            "[wind]\ngrids = 'air.nc'\ndrag = 0.002",
            "time.duration=2h",
        ),
        expected,
        0.02,
    );
    write_grids(
        &site.desk,
        [0.0; 2],
        &[
            ("u10", "m/s", &|_, _| f64::NAN),
            ("v10", "m/s", &|_, _| 0.0),
        ],
    );
    assert_says(
        &site.refusal("[wind]\ngrids = 'air.nc'"),
        &["wind.grids", "missing"],
    );
}

#[test]
fn a_wind_on_degrees_is_turned_by_the_convergence_of_the_meridians() {
    let site = Site::new(|_, _| -2.0);
    // At 60° N and 6° W, which is 3° west of the zone's meridian.
    site.desk.write(
        "ground.asc",
        ascii([332_700.0, 6_655_200.0], [10, 10], 20.0, |_, _| -2.0),
    );
    let mut file = netcdf::create(site.desk.path("air.nc")).unwrap();
    let axes = [
        ("time", "hours", [0.0, 1.0]),
        ("lat", "degrees_north", [61.0, 59.0]),
        ("lon", "degrees_east", [353.0, 355.0]),
    ];
    for (name, unit, values) in axes {
        file.add_dimension(name, 2).unwrap();
        let mut axis = file.add_variable::<f64>(name, &[name]).unwrap();
        axis.put_attribute("units", unit).unwrap();
        axis.put_values(&values, ..).unwrap();
    }
    for (name, speed) in [("u10", 40.0), ("v10", 0.0)] {
        let mut wind = file
            .add_variable::<f64>(name, &axes.map(|it| it.0))
            .unwrap();
        wind.put_attribute("units", "knots").unwrap();
        wind.put_values(&[[0.0; 4], [speed; 4]].concat(), ..)
            .unwrap();
    }
    drop(file);
    let keys =
        "crs = 'EPSG:32630'\n[initial]\nwater_level = 0\n[wind]\ngrids = 'air.nc'\nhold = true";
    let levels = site
        .run(keys, &["time.duration=2h", "time.step=60"])
        .field("water_level");
    let [east, north] = [[0, 9], [9, 0]].map(|at| levels[at][2] - levels[[0, 0]][2]);
    assert_near(
        north.atan2(east).to_degrees(),
        -3.0 * 60_f64.to_radians().sin(),
        0.02,
    );
}
