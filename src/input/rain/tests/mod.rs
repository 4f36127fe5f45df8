mod products;

use proptest::prelude::*;

use super::*;
use crate::input::Transform;
use crate::input::testing::*;

/// Three grids of 2 × 2 pixels, north first.
struct Storm {
    unit: &'static str,
    values: Vec<f64>,
    bounds: Option<[f64; 6]>,
    axis_unit: &'static str,
    x: [f64; 2],
    y: [f64; 2],
}

impl Storm {
    /// Pixels of 1 km from the origin, at 1, 2 and 3 h after 2024-06-01 00:00 UTC.
    fn new(unit: &'static str) -> Self {
        Self {
            unit,
            values: (1..=12).map(f64::from).collect(),
            bounds: None,
            axis_unit: "km",
            x: [0.5, 1.5],
            y: [1.5, 0.5],
        }
    }

    fn open(&self, target: &Frame, set: impl FnOnce(&mut RainOptions)) -> Result<Noted<RainFile>> {
        let folder = Folder::new();
        let mut file = netcdf::create(folder.path("rain.nc")).unwrap();
        for (name, length) in [("time", 3), ("y", 2), ("x", 2), ("ends", 2)] {
            file.add_dimension(name, length).unwrap();
        }
        let mut add = |name, dimensions: &[&str], unit: &str, values: &[f64]| {
            let mut variable = file.add_variable::<f64>(name, dimensions).unwrap();
            variable.put_attribute("units", unit).unwrap();
            variable.put_values(values, ..).unwrap();
        };
        add(
            "time",
            &["time"],
            "hours since 2024-6-1 0:0:0",
            &[1.0, 2.0, 3.0],
        );
        add("x", &["x"], self.axis_unit, &self.x);
        add("y", &["y"], self.axis_unit, &self.y);
        add("rain", &["time", "y", "x"], self.unit, &self.values);
        if let Some(bounds) = self.bounds {
            add("time_bnds", &["time", "ends"], "", &bounds);
        }
        drop(file);
        let mut options = RainOptions {
            start: Start::parse("2024-06-01 02:00 +02:00").ok(),
            ..RainOptions::default()
        };
        set(&mut options);
        let mut rain = RainFile::open(&[folder.path("rain.nc")], target, &options)?;
        rain.notes.extend(rain.value.summarise()?.notes);
        Ok(rain)
    }
}

fn south_west() -> Frame {
    frame([1, 1], [100.0; 2], 10.0, None)
}

/// The periods' ends in hours, and the rates in the south-west pixel in mm/h.
fn hyetograph(rain: Result<Noted<RainFile>>) -> (Vec<f64>, Vec<f64>) {
    let rain = rain.unwrap().value;
    let rate =
        |period| (rain.read_rows(period, 0..1).unwrap()[[0, 0]] / MM_PER_HOUR * 1e6).round() / 1e6;
    (
        rain.times().iter().map(|time| time / 3600.0).collect(),
        (0..rain.times().len() - 1).map(rate).collect(),
    )
}

#[test]
fn rates_depths_and_totals_fall_in_their_periods() {
    let open = |storm: Storm| hyetograph(storm.open(&south_west(), |_| {}));
    assert_eq!(
        open(Storm::new("mm h-1")),
        (vec![1.0, 2.0, 3.0, 4.0], vec![3.0, 7.0, 11.0])
    );
    assert_eq!(
        open(Storm::new("kg m-2")),
        (vec![0.0, 1.0, 2.0, 3.0], vec![3.0, 7.0, 11.0])
    );
    let bounded = Storm {
        bounds: Some([0.0, 0.5, 0.5, 2.5, 2.5, 3.0]),
        ..Storm::new("mm")
    };
    assert_eq!(
        open(bounded),
        (vec![0.0, 0.5, 2.5, 3.0], vec![6.0, 3.5, 22.0])
    );
    let flux = Storm {
        values: vec![0.001; 12],
        ..Storm::new("kg m-2 s-1")
    };
    assert_eq!(open(flux).1, [3.6; 3]);
    let totals = Storm {
        bounds: Some([0.0, 1.0, 0.0, 2.0, 0.0, 3.0]),
        ..Storm::new("mm")
    };
    assert_refused(
        totals.open(&south_west(), |_| {}),
        &["overlaps", "cumulative"],
    );
    assert_eq!(
        hyetograph(totals.open(&south_west(), |options| options.cumulative = Some(true))).1,
        [3.0, 4.0, 4.0]
    );
    assert_eq!(
        hyetograph(Storm::new("mm/h").open(&south_west(), |options| options.start = None)).0,
        [0.0, 1.0, 2.0, 3.0]
    );
}

#[test]
fn what_would_change_the_volume_is_named() {
    let target = south_west();
    assert_refused(Storm::new("dBZ").open(&target, |_| {}), &["dBZ", "`unit`"]);
    assert_refused(
        Storm::new("m/s").open(&target, |_| {}),
        &["mm/h", "check its unit"],
    );
    assert_refused(
        Storm::new("mm").open(&target, |options| options.duration = Some(14_400.0)),
        &["ends at 3 h", "hold"],
    );
    assert_refused(
        Storm::new("mm").open(&frame([1, 1], [9e3; 2], 1.0, None), |_| {}),
        &["clear of the model"],
    );
    let gapped = Storm {
        bounds: Some([0.0, 1.0, 2.0, 3.0, 3.0, 4.0]),
        ..Storm::new("mm")
    };
    assert_refused(gapped.open(&target, |_| {}), &["no grid from 1 h to 2 h"]);
    assert_eq!(
        hyetograph(gapped.open(&target, |options| options.hold = true)).1,
        [3.0, 0.0, 7.0, 11.0]
    );
    let mut holed = Storm::new("mm");
    holed.values[2] = f64::NAN;
    assert!(warns(
        &holed.open(&target, |_| {}).unwrap().notes,
        "1 of its values"
    ));
}

#[test]
fn grids_in_degrees_from_0_to_360_keep_their_volume_on_utm() {
    let storm = Storm {
        axis_unit: "degrees_east",
        x: [243.995, 244.005],
        y: [45.005, 44.995],
        ..Storm::new("mm/h")
    };
    let to_utm = Transform::new(&epsg(4326), &epsg(32611)).unwrap();
    let [x, y] = to_utm.apply([-116.0, 45.0]).unwrap();
    let rain = storm
        .open(
            &frame([100, 100], [x - 1500.0, y - 1500.0], 30.0, Some(32611)),
            |_| {},
        )
        .unwrap()
        .value;
    let volume = rain.read_rows(0, 0..100).unwrap().sum() * 900.0 / MM_PER_HOUR;
    // At 45° a degree of WGS 84 is 78 847 m by 111 132 m; UTM's scale there is 0.99968.
    let exact = 10.0 * 788.47 * 1111.32 * 0.99968_f64.powi(2);
    assert!((volume / exact - 1.0).abs() < 5e-4, "{volume} {exact}");
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn any_grid_over_the_storm_catches_all_of_it(origin in [-500.0..0.0, -500.0..0.0], pixel in 60.0..3000.0_f64) {
        let count = (2500.0 / pixel).ceil() as usize;
        let rain = Storm::new("mm/h").open(&frame([count; 2], origin, pixel, None), |_| {}).unwrap().value;
        let volume = rain.read_rows(1, 0..count).unwrap().sum() * pixel * pixel / MM_PER_HOUR;
        prop_assert!((volume / 26e6 - 1.0).abs() < 1e-12);
    }
}

#[test]
fn mean_rates_since_a_forecast_began_give_each_period_its_own() {
    // Means of 3 and 7 mm/h over one and two hours leave 11 mm for the second. Then a new run begins.
    let means = Storm {
        bounds: Some([0.0, 1.0, 0.0, 2.0, 2.0, 3.0]),
        ..Storm::new("mm/h")
    };
    assert_eq!(
        hyetograph(means.open(&south_west(), |_| {})),
        (vec![0.0, 1.0, 2.0, 3.0], vec![3.0, 11.0, 11.0])
    );
    let sliding = Storm {
        bounds: Some([0.0, 2.0, 1.0, 3.0, 2.0, 4.0]),
        ..means
    };
    let message = sliding.open(&south_west(), |_| {}).unwrap_err().to_string();
    assert!(
        message.contains("overlaps") && !message.contains("cumulative"),
        "{message}"
    );
}

#[test]
fn rasters_are_dated_by_their_names() {
    let folder = Folder::new();
    let grid = |name, size: u32, depth: u32| {
        let header = format!("ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize {size}");
        folder.write(name, format!("{header}\n90 90\n{depth} 90\n"))
    };
    let mut paths = vec![
        grid("b_20240601_0030.asc", 1000, 2),
        grid("a_20240601_0130.asc", 1000, 1),
        grid("c_20240601_0100.asc", 1000, 5),
    ];
    let open = |paths: &[PathBuf], unit: Option<&str>| {
        let options = RainOptions {
            start: Start::parse("2024-06-01 00:00Z").ok(),
            unit: unit.map(str::to_owned),
            ..RainOptions::default()
        };
        let rain = RainFile::open(paths, &south_west(), &options)?;
        rain.value.summarise().map(|_| rain)
    };
    assert_eq!(
        hyetograph(open(&paths, Some("mm"))),
        (vec![0.0, 0.5, 1.0, 1.5], vec![4.0, 10.0, 2.0])
    );
    assert_refused(open(&paths, None), &["states no unit"]);
    paths.push(grid("d_20240601_0200.asc", 500, 1));
    assert_refused(open(&paths, Some("mm")), &["d_2024", "one product"]);
    paths.push(grid("last.asc", 1000, 1));
    assert_refused(open(&paths, Some("mm")), &["last.asc", "no date"]);
}
