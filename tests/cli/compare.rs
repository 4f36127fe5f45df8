//! `thalweg compare`, on lakes whose levels and shores are known.

use serde_json::json;

use crate::desk::{CORNER, Desk, assert_says, plain_grid};
use crate::lake::{COLUMNS, assert_close, lake, numbers};

/// The first floods from column 11 on, and the second from column 7.
const LEVELS: [f64; 2] = [9.905, 9.945];

fn two_lakes() -> Desk {
    let desk = lake(LEVELS[0], "");
    desk.command("run s.toml -o low").done();
    desk.command(&format!(
        "run s.toml -o high --set initial.water_level={}",
        LEVELS[1]
    ))
    .done();
    desk
}

#[test]
fn the_change_is_the_other_run_less_the_base() {
    let desk = two_lakes();
    for (order, sign) in [("low high", 1.0), ("high low", -1.0)] {
        desk.command(&format!("compare {order} -o out")).done();
        let [level, extent] =
            ["level_change", "extent_change"].map(|of| desk.grid("out/difference.nc", of));
        let expected = |value: &dyn Fn(usize) -> f64| Vec::from_iter((0..COLUMNS).map(value));
        let rise = expected(&|column| if column >= 11 { sign * 0.04 } else { f64::NAN });
        assert_close(&level[..COLUMNS], &rise, 1e-5);
        assert_close(
            &extent[..COLUMNS],
            &expected(&|k| sign * f64::from((7..11).contains(&k))),
            0.0,
        );
        assert!(extent[8 * COLUMNS + 15].is_nan());
        let found = numbers(
            &desk.json("out/comparison.json"),
            [
                "/newly_wet_area",
                "/newly_dry_area",
                "/common_area",
                "/gauges/deep/change",
            ],
        );
        let newly = [sign, -sign].map(|sign| 4000.0 * sign.max(0.0));
        assert_close(&found, &[newly[0], newly[1], 8900.0, sign * 0.04], 1e-5);
    }
    assert_says(
        &desk.read("out/report.html"),
        &["from high to low", ">dry</td>"],
    );
}

#[test]
fn a_run_that_ended_before_its_peak_is_named() {
    let desk = two_lakes();
    let inlet = "[[boundary]]\nedge = 'west'\ntype = 'discharge'\nvalue = 20\n";
    desk.write("rising.toml", format!("{}{inlet}", crate::desk::BASE));
    desk.command("run rising.toml -o filling --set time.duration=100")
        .done();
    for (other, count) in [("high", 0), ("filling", 1)] {
        desk.command(&format!("compare low {other} -o out")).done();
        let warnings = desk.json("out/comparison.json")["warnings"].to_string();
        assert_eq!(
            warnings
                .matches(&format!("still rising at the end of {other}"))
                .count(),
            count
        );
    }
}

#[test]
fn runs_on_other_pixels_and_in_other_formats_are_compared_on_the_finer() {
    let desk = Desk::new();
    // Uniform flow down a slope of 1 in 100, at the depth (n q / √S)^0.6.
    for (name, pixel, manning, format) in
        [("coarse", 20, 0.03, "geotiff"), ("fine", 5, 0.06, "netcdf")]
    {
        let heights = (0..400 / pixel)
            .map(|k| (10.0 - (f64::from(k) + 0.5) * f64::from(pixel) / 100.0).to_string());
        let row = Vec::from_iter(heights).join(" ") + "\n";
        let header = format!(
            "ncols {}\nnrows {}\ncellsize {pixel}\n{CORNER}\n",
            400 / pixel,
            40 / pixel
        );
        desk.write("slope.asc", header + &row.repeat(40 / pixel as usize));
        let depth = (manning * 0.5 / 0.1_f64).powf(0.6);
        desk.write(
            "s.toml",
            format!(
                "format = 1\nterrain.elevation = 'slope.asc'\ntime.duration = 20\n\
                 friction.manning = {manning}\noutput.formats = ['{format}']\n\
                 initial = {{ depth = {depth}, velocity_x = {} }}\n\
                 boundary = [{{ edge = 'west', type = 'discharge', value = 20 }}, \
                 {{ edge = 'east', type = 'normal_depth', slope = 0.01 }}]",
                0.5 / depth
            ),
        );
        desk.command(&format!("run s.toml -o {name}")).done();
    }
    desk.command("compare coarse fine").done();
    let change = desk.grid("fine-comparison/difference.nc", "level_change");
    assert_eq!(change.len(), 80 * 8);
    // The nearest coarse pixel alone would be out by up to 0.075 m.
    let exact = 0.3_f64.powf(0.6) - 0.15_f64.powf(0.6);
    assert_close(&change[30..50], &[exact; 20], 0.005);
    assert!(desk.path("fine-comparison/level_change.qml").exists());
}

#[test]
fn an_observed_outline_gives_hits_misses_and_false_alarms() {
    let desk = two_lakes();
    // Columns 5 to 12, of which the lake has 7 to 12.
    let ring = [[50, 0], [130, 0], [130, 100], [50, 100], [50, 0]]
        .map(|[x, y]| [500_000 + x, 5_000_000 + y]);
    desk.write(
        "seen.geojson",
        json!({ "type": "Polygon", "coordinates": [ring] }).to_string(),
    );
    // This one has not seen the columns from 15 on.
    desk.write(
        "seen.asc",
        plain_grid(|column, _| (column < 15).then(|| f64::from((5..13).contains(&column)))),
    );
    for (outline, false_alarms) in [("seen.geojson", 6900.0), ("seen.asc", 2000.0)] {
        desk.command(&format!("compare high {outline} -o out"))
            .done();
        let names = [
            "/hits",
            "/misses",
            "/false_alarms",
            "/critical_success_index",
        ];
        let expected = [
            6000.0,
            2000.0,
            false_alarms,
            6000.0 / (8000.0 + false_alarms),
        ];
        assert_close(
            &numbers(&desk.json("out/comparison.json"), names),
            &expected,
            1e-9,
        );
        assert_eq!(
            desk.grid("out/difference.nc", "agreement")[4..8],
            [0.0, 2.0, 2.0, 1.0]
        );
    }
}

#[test]
fn what_cannot_be_compared_is_refused_and_no_run_is_disturbed() {
    let desk = two_lakes();
    desk.command("run s.toml -o zone --set terrain.crs=EPSG:32612")
        .done();
    desk.command("run s.toml -o bare --set output.formats=[]")
        .done();
    desk.write(
        "cut/summary.json",
        desk.read("low/summary.json")
            .replace("finished", "interrupted"),
    );
    desk.write("torn/summary.json", desk.read("low/summary.json"));
    desk.write("torn/maxima.nc", "torn");
    for (arguments, message) in [
        ("low nowhere", "no such folder"),
        ("low zone", "coordinate system"),
        ("low bare", "output.formats"),
        ("low cut", "did not finish"),
        ("torn low", "cannot be read"),
        ("low s.toml", "no outline"),
        ("low high -o high", "holds the results of a run"),
        ("low high --flood-depth=-1", "above 0"),
    ] {
        assert_says(
            &desk.command(&format!("compare {arguments}")).refused(),
            &[message],
        );
    }
    assert!(desk.path("high/maxima.nc").exists() && !desk.path("high/earlier").exists());
}
