//! Roughness that varies with depth, against Manning's law for uniform flow.

use super::*;
use crate::desk::assert_says;

const SLOPE: f64 = 0.01;
const OUTLET: &str = "[[boundary]]\nedge = 'east'\ntype = 'free'";

/// The volume in the middle of the slope over its area, as `inflow` m³/s run down it.
fn mean_depth(site: &Site, inflow: f64, shallow: &str, changes: &[&str]) -> f64 {
    let inlet = format!("[[boundary]]\nedge = 'west'\ntype = 'discharge'\nvalue = {inflow}");
    let keys = format!("{inlet}\n{OUTLET}");
    let shallow = format!("friction.shallow={{ {shallow} }}");
    let outcome = site.run(&keys, &[&["time.duration=4h", &shallow], changes].concat());
    let depths = outcome
        .field("depth")
        .into_iter()
        .filter(|it| (80.0..120.0).contains(&it[0]));
    depths.map(|it| it[2]).sum::<f64>() / 160.0
}

fn discharge(width: f64, depth: f64, manning: f64) -> f64 {
    width * depth.powf(5.0 / 3.0) * SLOPE.sqrt() / manning
}

#[test]
fn a_sheet_has_its_own_n_and_deep_water_the_ordinary_one() {
    let site = Site::new(|x, _| 10.0 - SLOPE * x);
    let shallow = "manning = 0.15, up_to = '2 cm', ends_at = 0.08";
    let halfway = 2.0 / (1.0 / 0.15 + 1.0 / 0.03);
    for (depth, manning) in [(0.015, 0.15), (0.05, halfway), (0.12, 0.03)] {
        let inflow = discharge(100.0, depth, manning);
        assert_near(mean_depth(&site, inflow, shallow, &[]), depth, 0.005);
        // Subgrid cells err by up to 6 % on this slope with any n, so they are held to their own flow.
        let uniform = [CELLS[1], &format!("friction.manning={manning}")];
        assert_near(
            mean_depth(&site, inflow, shallow, &[CELLS[1]]),
            mean_depth(&site, inflow, &format!("manning = {manning}"), &uniform),
            0.005,
        );
    }
}

#[test]
fn a_ditch_in_a_wide_cell_is_no_sheet() {
    // It is 0.3 m deep, which is 0.075 m over the cell's width.
    let site = Site::new(|x, y| 10.0 - 0.1 * SLOPE * x + f64::from(y != 47.5));
    let inflow = discharge(5.0, 0.3, 0.03) * 0.1_f64.sqrt();
    let [rough, plain] =
        ["manning = 0.3", "manning = 0.03"].map(|it| mean_depth(&site, inflow, it, &[CELLS[1]]));
    assert_near(rough, plain, 0.01);
}

#[test]
fn only_the_classes_named_are_rougher_and_the_scale_holds_for_them() {
    let site = Site::new(|x, _| 10.0 - SLOPE * x);
    let zones = [
        "friction.zones=use.asc",
        "friction.classes={ 1 = 0.02, 2 = 0.02 }",
        "friction.scale=2",
    ];
    for (class, manning) in [(1.0, 0.04), (2.0, 0.2)] {
        site.raster(
            "use.asc",
            |x, _| if x < 190.0 { class } else { 3.0 - class },
        );
        let found = mean_depth(
            &site,
            discharge(100.0, 0.02, manning),
            "classes = { 2 = 0.1 }",
            &zones,
        );
        assert_near(found, 0.02, 0.005);
    }
    for (shallow, part) in [
        ("classes = { 3 = 0.1 }", "no such class"),
        ("manning = 0.1, up_to = 0.09", "too abrupt"),
    ] {
        let shallow = format!("friction.shallow={{ {shallow} }}");
        assert_says(
            &site
                .command("", &[&zones[..], &[&shallow]].concat())
                .refused(),
            &[part],
        );
    }
}

#[test]
fn too_quick_a_fall_of_n_is_named_and_the_advice_gives_steady_runoff() {
    let site = Site::new(|x, _| 10.0 - SLOPE * x);
    let run = |ends_at: &str| {
        let shallow =
            format!("friction.shallow={{ manning = 0.4, up_to = 0.02, ends_at = {ends_at} }}");
        site.run(
            &format!("{OUTLET}\nname = 'foot'\n[rain]\nrate = 150"),
            &[&shallow, "time.duration=1h"],
        )
    };
    assert_says(&run("0.03").warnings, &["surges", "`ends_at` to 0.070"]);
    assert!(!run("0.07").warnings.contains("surges"));
    let table = site.desk.read("s-results/sections.csv");
    for row in table.lines().rev().take(20) {
        let outflow: f64 = row.split(',').nth(2).unwrap().parse().unwrap();
        assert_near(outflow.abs(), 0.15 / 3600.0 * 200.0 * 100.0, 0.02);
    }
}
