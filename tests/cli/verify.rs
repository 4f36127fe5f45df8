//! `thalweg verify`, against a dam break and a wave whose heights are known exactly.
//!
//! A hump of water whose velocity is 2 (√(g h) − √(g h₀)) is a simple wave. Each depth in it travels
//! at its own speed, so the crest keeps its height until the wave breaks.

use serde_json::Value;

use crate::desk::{Desk, assert_says};
use crate::lake::{lake, numbers};

const DEPTH: f64 = 10.0;
const HEIGHT: f64 = 0.1;
const LENGTH: usize = 6400;

/// A grid of four equal rows, given its length and its pixels' in metres.
fn write_row(desk: &Desk, name: &str, [length, pixel]: [usize; 2], value: &dyn Fn(f64) -> f64) {
    let columns = length / pixel;
    let row = (0..columns).map(|k| format!("{} ", value((k as f64 + 0.5) * pixel as f64)));
    let header = format!("ncols {columns}\nnrows 4\nxllcorner 0\nyllcorner 0\ncellsize {pixel}\n");
    desk.write(
        &format!("{name}.asc"),
        header + &(String::from_iter(row) + "\n").repeat(4),
    );
}

/// Verifies the wave on pixels of `pixel` m, with `keys`.
fn wave(pixel: usize, keys: &str) -> (Desk, Value) {
    let desk = Desk::new();
    let hump = |x: f64| DEPTH + HEIGHT * (-((x - 1200.0) / 300.0).powi(2)).exp();
    let velocity = |x| 2.0 * ((9.81 * hump(x)).sqrt() - (9.81 * DEPTH).sqrt());
    write_row(&desk, "bed", [LENGTH, pixel], &|_| 0.0);
    write_row(&desk, "depth", [LENGTH, pixel], &hump);
    write_row(&desk, "u", [LENGTH, pixel], &velocity);
    desk.write(
        "s.toml",
        format!(
            "format = 1\nterrain.elevation = 'bed.asc'\ntime.duration = 420\nfriction.manning = 0\n\
             initial = {{ depth = 'depth.asc', velocity_x = 'u.asc' }}\n\
             gauge = [{{ name = 'far', at = [4800, {}] }}]\n{keys}",
            2 * pixel
        ),
    );
    desk.command("verify s.toml -o out --tolerance 0.0005")
        .done();
    let result = desk.json("out/verify.json");
    (desk, result)
}

/// The estimate of one error is near the true error, where the other one is small.
#[track_caller]
fn assert_within_twice(result: &Value, exact: f64, [large, small]: [&str; 2]) {
    let [peak, large, small] = numbers(&result["gauges"]["far"], ["/peak_level", large, small]);
    let error = (peak - exact).abs();
    println!("true error {error:.5}, estimated {large:.5}, and {small:.5} of the other kind");
    assert!(
        (0.5..2.0).contains(&(large / error)) && small < 0.5 * error,
        "{result:#}"
    );
}

#[test]
fn the_error_of_a_long_step_is_found() {
    for keys in ["time.step = 6", "time.step = 2\nnumerics.theta = 1"] {
        let (desk, result) = wave(10, keys);
        assert_within_twice(&result, DEPTH + HEIGHT, ["/step_error", "/grid_error"]);
        assert_eq!(result["refine_step"], true);
        assert_says(
            &desk.read("out/report.html"),
            &["Shorten the step: set time.step = "],
        );
        let on_map = desk.grid("out/verify.nc", "step_error")[480];
        let [at_gauge] = numbers(&result, ["/gauges/far/step_error"]);
        assert!(
            (on_map / at_gauge - 1.0).abs() < 0.25,
            "{on_map} {at_gauge}"
        );
    }
}

#[test]
fn the_error_of_large_cells_is_found_from_finer_ones() {
    let (_, result) = wave(
        25,
        "time.step = 0.25\nnumerics.theta = 0.5\ngrid.cell_size = 100",
    );
    assert_within_twice(&result, DEPTH + HEIGHT, ["/grid_error", "/step_error"]);
    assert_says(&result["advice"].to_string(), &["set grid.cell_size = 50"]);
}

/// Ritter's dam break, with its exact peak at the gauge. There the depth only rises, so the peak is
/// the depth at the end.
fn dam_break(pixel: usize, options: &str) -> (Value, f64) {
    let desk = Desk::new();
    write_row(&desk, "bed", [800, pixel], &|_| 0.0);
    write_row(&desk, "depth", [800, pixel], &|x| {
        if x < 400.0 { 5.0 } else { 0.0 }
    });
    desk.write(
        "s.toml",
        "format = 1\nterrain.elevation = 'bed.asc'\ntime = { duration = 25, step = 0.02 }\n\
         friction.manning = 0\ninitial.depth = 'depth.asc'\ngauge = [{ name = 'far', at = [560, 10] }]",
    );
    desk.command(format!("verify s.toml -o out --tolerance 0.0005 {options}").trim_end())
        .done();
    let exact = (2.0 * (9.81_f64 * 5.0).sqrt() - 160.0 / 25.0).powi(2) / (9.0 * 9.81);
    (desk.json("out/verify.json"), exact)
}

#[test]
fn the_error_of_the_pixels_is_found_by_splitting_them() {
    for pixel in [5, 10] {
        let (result, exact) = dam_break(pixel, "");
        assert_within_twice(&result, exact, ["/grid_error", "/step_error"]);
        assert_eq!(result["other_cell_size"][0], 0.5 * pixel as f64);
        assert_says(&result["advice"].to_string(), &["needs a finer terrain"]);
    }
}

#[test]
fn the_error_of_the_pixels_is_found_from_coarser_ones() {
    let (result, exact) = dam_break(5, "--quick");
    assert_within_twice(&result, exact, ["/grid_error", "/step_error"]);
    assert_eq!(result["merged_pixels"], true);
    assert_says(&result["advice"].to_string(), &["needs a finer terrain"]);
}

/// The coarser cells are too few to show the wave, and the estimate here is several times too
/// large. It misses the factor of two, as docs/verify.md says.
#[test]
fn coarser_cells_that_miss_the_flow_give_the_order_of_the_error() {
    let (result, exact) = dam_break(10, "--quick");
    let [peak, estimate] = numbers(&result["gauges"]["far"], ["/peak_level", "/grid_error"]);
    assert!(
        (0.5..10.0).contains(&(estimate / (peak - exact).abs())),
        "{result:#}"
    );
}

#[test]
fn a_bank_of_one_pixel_is_neither_split_nor_merged_away() {
    let desk = Desk::new();
    write_row(&desk, "bed", [200, 10], &|x| {
        if x == 105.0 { 3.0 } else { 0.0 }
    });
    write_row(&desk, "depth", [200, 10], &|x| {
        if x < 100.0 { 2.0 } else { 0.0 }
    });
    desk.write(
        "s.toml",
        "format = 1\nterrain.elevation = 'bed.asc'\ntime.duration = 60\nfriction.manning = 0.03\n\
         initial.depth = 'depth.asc'",
    );
    for options in ["-o out", "-o out --quick"] {
        desk.command(&format!("verify s.toml {options}")).done();
        let result = desk.json("out/verify.json");
        assert!(
            result["merged_pixels"] == false && result["refine_grid"] == false,
            "{result:#}"
        );
        let areas = &result["flooded_areas"];
        assert_eq!(areas["other_cells"], areas["given"]);
    }
}

#[test]
fn a_lake_needs_no_refining_and_a_dry_gauge_has_no_error() {
    let desk = lake(9.905, "");
    let printed = desk.command("verify s.toml").done();
    assert_says(
        &printed,
        &["shore: dry in every run", "short enough", "small enough"],
    );
    let errors = numbers(
        &desk.json("s-verification/verify.json")["gauges"],
        ["/deep/grid_error", "/shore/grid_error"],
    );
    assert!(errors[0] < 1e-5 && errors[1] == 0.0, "{errors:?}");
    assert_says(
        &desk
            .command("verify s.toml --set gauge.deep.at=[0,0] -o bad")
            .refused(),
        &["gauge.deep"],
    );
    assert!(!desk.path("bad").exists());
}
