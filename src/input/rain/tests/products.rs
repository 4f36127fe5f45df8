//! Rain as weather services write it.

use super::super::*;
use crate::input::testing::*;
use crate::input::{InputError, Transform};

/// Hours since 2021-07-13 00:00 UTC, each with a value that is the same on all 2 × 2 pixels.
struct Product<'a> {
    hours: &'a [f64],
    values: &'a [f64],
    attributes: &'a [(&'a str, &'a str)],
    /// The dimension, and its coordinate's unit.
    axis: [&'a str; 2],
}

const SINCE: &str = "hours since 2021-07-13";
const MM: &[(&str, &str)] = &[("units", "mm")];

fn depths<'a>(hours: &'a [f64], values: &'a [f64]) -> Product<'a> {
    Product {
        hours,
        values,
        attributes: MM,
        axis: ["time", SINCE],
    }
}

fn add(file: &mut netcdf::FileMut, name: &str, dimensions: &[&str], unit: &str, values: &[f64]) {
    let mut variable = file.add_variable::<f64>(name, dimensions).unwrap();
    variable.put_attribute("units", unit).unwrap();
    variable.put_values(values, ..).unwrap();
}

impl Product<'_> {
    fn write(&self, path: PathBuf, more: impl FnOnce(&mut netcdf::FileMut)) -> PathBuf {
        let mut file = netcdf::create(&path).unwrap();
        let [time, unit] = self.axis;
        for (name, unit, values) in [
            (time, unit, self.hours),
            ("y", "km", &[0.5, 1.5]),
            ("x", "km", &[0.5, 1.5]),
        ] {
            file.add_dimension(name, values.len()).unwrap();
            add(&mut file, name, &[name], unit, values);
        }
        let mut rain = file.add_variable::<f64>("rain", &[time, "y", "x"]).unwrap();
        for (key, text) in self.attributes {
            rain.put_attribute(key, *text).unwrap();
        }
        let values = Vec::from_iter(self.values.iter().flat_map(|&value| [value; 4]));
        rain.put_values(&values, ..).unwrap();
        more(&mut file);
        path
    }

    fn fall(&self, hours: f64, set: impl FnOnce(&mut RainOptions)) -> Fall {
        let folder = Folder::new();
        fall(&[self.write(folder.path("a.nc"), |_| {})], hours, set)
    }
}

/// The mm in each hour of the run.
type Fall = Result<Noted<Vec<f64>>, InputError>;

fn options(hours: f64) -> RainOptions {
    RainOptions {
        start: Start::parse("2021-07-13 00:00Z").ok(),
        duration: Some(3600.0 * hours),
        ..RainOptions::default()
    }
}

fn fall(paths: &[PathBuf], hours: f64, set: impl FnOnce(&mut RainOptions)) -> Fall {
    let mut options = options(hours);
    set(&mut options);
    let Noted {
        value: rain,
        mut notes,
    } = RainFile::open(paths, &frame([1, 1], [100.0; 2], 10.0, None), &options)?;
    notes.extend(rain.summarise()?.notes);
    let in_hour = |hour: usize| {
        let [from, to] = [hour, hour + 1].map(|hour| 3600.0 * hour as f64);
        let periods = rain.times().windows(2).enumerate();
        let depths = periods.map(|(period, ends)| {
            (ends[1].min(to) - ends[0].max(from)).max(0.0)
                * rain.read_rows(period, 0..1).unwrap()[[0, 0]]
        });
        (depths.sum::<f64>() * 1e9).round() / 1e6
    };
    let value = (0..hours as usize).map(in_hour).collect();
    Ok(Noted { value, notes })
}

fn cumulative(options: &mut RainOptions) {
    options.cumulative = Some(true);
}

#[test]
fn totals_that_restart_each_day_give_each_hour_its_own_rain() {
    let hours = Vec::from_iter((0..=72).map(f64::from));
    // The first hour of the third day brings more than all of the second, so no fall shows it.
    let rain = |hour: usize| [2.0, 0.125, 5.0][hour / 24];
    let total = |hour: usize| {
        hour.checked_sub(1)
            .map_or(9.0, |it| rain(it) * (it % 24 + 1) as f64)
    };
    let totals = Vec::from_iter((0..=72).map(total));
    let expected = Vec::from_iter((0..72).map(rain));
    let plain = depths(&hours, &totals);
    assert!(warns(
        &plain.fall(72.0, |_| {}).unwrap().notes,
        "cumulative = true"
    ));
    assert_eq!(plain.fall(72.0, cumulative).unwrap().value, expected);
    let attributes = &[("units", "mm"), ("GRIB_stepType", "accum")];
    let from_one = Product {
        attributes,
        ..depths(&hours[1..], &totals[1..])
    };
    assert_eq!(from_one.fall(72.0, |_| {}).unwrap().value, expected);

    let storm = Product {
        attributes,
        ..depths(&hours[1..7], &[1.0, 4.0, 9.0, 3.0, 2.0, 0.0])
    };
    let read = storm.fall(6.0, |_| {}).unwrap();
    assert_eq!(
        (&read.value[..], warns(&read.notes, "")),
        (storm.values, false)
    );
    assert_refused(
        storm.fall(6.0, cumulative),
        &["irregular", "cumulative = false"],
    );
}

#[test]
fn a_missing_total_loses_no_rain() {
    let holed = depths(&[0.0, 1.0, 2.0, 3.0], &[0.0, 1.0, f64::NAN, 7.0]);
    assert_eq!(holed.fall(3.0, cumulative).unwrap().value, [1.0, 3.0, 3.0]);
}

#[test]
fn a_mean_rate_of_grib_ends_at_its_time_and_a_key_says_so_of_others() {
    let rates = |attributes| Product {
        attributes,
        ..depths(&[0.0, 1.0, 2.0], &[0.0, 20.0, 0.0])
    };
    let grib = rates(&[("units", "mm/h"), ("GRIB_stepType", "avg")]);
    assert_eq!(grib.fall(2.0, |_| {}).unwrap().value, [20.0, 0.0]);
    let other = rates(&[("units", "mm/h")]);
    let read = other.fall(2.0, |_| {}).unwrap();
    assert!(read.value == [0.0, 20.0] && warns(&read.notes, "since_previous"));
    let read = other
        .fall(2.0, |it| {
            it.interpolation = Some(Interpolation::SincePrevious)
        })
        .unwrap();
    assert!(read.value == [20.0, 0.0] && !warns(&read.notes, ""));
}

#[test]
fn a_forecast_counts_its_steps_from_its_issue() {
    let folder = Folder::new();
    let steps = [0.0, 1.0, 2.0, 3.0, 4.0];
    let forecast = Product {
        axis: ["step", "hours"],
        ..depths(&steps, &[f64::NAN, 1.0, 3.0, 7.0, 7.5])
    };
    for has_sum in [false, true] {
        let path = forecast.write(folder.path("a.nc"), |file| {
            add(file, "time", &[], SINCE, &[-2.0]);
            if has_sum {
                add(
                    file,
                    "valid_time",
                    &["step"],
                    SINCE,
                    &steps.map(|step| step - 2.0),
                );
            }
        });
        assert_eq!(fall(&[path], 2.0, cumulative).unwrap().value, [4.0, 0.5]);
    }
}

#[test]
fn codes_and_flags_are_no_rain() {
    let hours = [1.0, 2.0, 3.0];
    let read = depths(&hours, &[10.0, -3.0, 10.0])
        .fall(3.0, |_| {})
        .unwrap();
    assert!(read.value == [10.0, 0.0, 10.0] && warns(&read.notes, "code -3"));
    let read = depths(&hours, &[1.0, 250.0, 4.0]).fall(3.0, |it| it.missing = vec![250.0]);
    assert_eq!(read.unwrap().value, [1.0, 0.0, 4.0]);
    let frost = depths(&[1.0, 2.0, 3.0, 4.0, 5.0], &[-1.0, -2.5, -3.0, -4.2, -0.7]);
    assert_refused(frost.fall(5.0, |_| {}), &["negative", "`variable`"]);
}

#[test]
fn a_wrong_unit_in_the_file_can_be_corrected() {
    let metres = Product {
        attributes: &[("units", "m")],
        ..depths(&[1.0, 2.0], &[2.0, 2.0])
    };
    let read = metres.fall(2.0, |it| it.unit = Some("mm".into())).unwrap();
    assert!(read.value == [2.0, 2.0] && warns(&read.notes, "it says m,"));
}

#[test]
fn files_of_one_step_are_put_in_order_and_a_lost_one_is_named() {
    let folder = Folder::new();
    let write =
        |hour: f64| depths(&[hour], &[hour]).write(folder.path(&format!("{hour}.nc")), |_| {});
    let mut paths = [3.0, 7.0, 1.0, 6.0, 2.0, 5.0, 4.0].map(write).to_vec();
    assert_eq!(
        fall(&paths, 7.0, |_| {}).unwrap().value,
        [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]
    );
    paths.pop();
    assert_refused(fall(&paths, 7.0, |_| {}), &["no grid from 3 h to 4 h"]);
    let inches = Product {
        attributes: &[("units", "in")],
        ..depths(&[4.0], &[1.0])
    };
    paths.push(inches.write(folder.path("other.nc"), |_| {}));
    assert_refused(fall(&paths, 7.0, |_| {}), &["other.nc", "unit"]);
}

#[test]
fn a_global_grid_rains_on_both_sides_of_its_seam_and_a_local_one_must_cover() {
    let folder = Folder::new();
    for (west, count, lon, covers) in [
        (-180, 360, 179.5, true),
        (0, 360, -0.5, true),
        (0, 361, -0.5, true),
        (10, 3, 9.5, false),
    ] {
        let mut file = netcdf::create(folder.path("a.nc")).unwrap();
        let lons = Vec::from_iter((west..west + count).map(f64::from));
        for (name, unit, values) in [
            ("time", SINCE, &[1.0, 2.0][..]),
            ("lat", "degrees_north", &[-16.0, -17.0]),
            ("lon", "degrees_east", &lons),
        ] {
            file.add_dimension(name, values.len()).unwrap();
            add(&mut file, name, &[name], unit, values);
        }
        add(
            &mut file,
            "rain",
            &["time", "lat", "lon"],
            "mm",
            &vec![20.0; 4 * lons.len()],
        );
        drop(file);
        let zone = Crs::utm_at([lon, -16.5]).unwrap();
        let [x, y] = Transform::new(&epsg(4326), &zone)
            .unwrap()
            .apply([lon, -16.5])
            .unwrap();
        let model = frame([9, 9], [x - 450.0, y], 100.0, zone.epsg());
        let rain = RainFile::open(&[folder.path("a.nc")], &model, &options(2.0)).unwrap();
        let rates = rain.value.read_rows(0, 0..9).unwrap() / MM_PER_HOUR;
        assert_eq!(
            rates.iter().all(|rate| (rate - 20.0).abs() < 1e-6),
            covers,
            "{west}"
        );
        assert_eq!(warns(&rain.notes, "cover only part"), !covers);
    }
}

#[test]
fn a_multiplier_in_the_files_unit_is_kept() {
    let tenths = Product {
        attributes: &[("units", "1/10 mm")],
        ..depths(&[1.0, 2.0], &[20.0, 20.0])
    };
    let read = tenths.fall(2.0, |it| it.unit = Some("mm".into())).unwrap();
    assert!(read.value.iter().all(|depth| (depth - 2.0).abs() < 1e-4));
    assert!(warns(&read.notes, "multiplied by 0.1"));
}
