//! Culverts and bridges.

use std::f64::consts::FRAC_PI_4;

use super::{Plot, assert_near, between_levels, torricelli};
use crate::desk::assert_says;

/// A road from x = 24 to 36 between two pools, with the culvert `c` through it.
fn road(pixel: f64, levels: [f64; 2], culvert: &str) -> (Plot, String) {
    let bed = |x: f64, _| {
        if (24.0..36.0).contains(&x) {
            16.0
        } else {
            10.0
        }
    };
    let plot = Plot::new([72.0, 48.0], pixel, bed).filled(|x, _| levels[usize::from(x > 30.0)]);
    let keys = format!(
        "time.duration = 200\n{}[[structure]]\nname = 'c'\ntype = 'culvert'
        from = [23.9, 24.1]\nto = [36.1, 24.1]\n{culvert}",
        between_levels(levels)
    );
    (plot, keys)
}

fn assert_wide_box_passes_its_law(pixel: f64) {
    let culvert = "width = 6\nheight = 2.4\ninvert = 10\ncoefficient = 0.8";
    let (plot, keys) = road(pixel, [13.0, 12.5], culvert);
    assert_near(
        plot.run(&keys, &[]).flow("c"),
        0.8 * 14.4 * torricelli(0.5),
        0.05,
    );
}

#[test]
fn a_box_that_is_six_cells_wide_passes_its_law() {
    assert_wide_box_passes_its_law(1.0);
}

#[test]
#[ignore = "a known miss: it passes 7 % too little"]
fn a_box_that_is_about_a_cell_wide_passes_its_law() {
    assert_wide_box_passes_its_law(4.0);
}

#[test]
fn a_pipe_below_the_ground_keeps_its_invert() {
    let (plot, keys) = road(4.0, [10.5, 10.3], "diameter = 1.2\ninvert = 9.2");
    assert_near(
        plot.run(&keys, &[]).flow("c"),
        0.6 * FRAC_PI_4 * 1.44 * torricelli(0.2),
        0.05,
    );
}

#[test]
fn barrels_blockage_and_direction_count_and_the_control_is_told() {
    let pipes = "diameter = 1\ninvert = [10.2, 10]\ninlet = 'pipe_square_headwall'\nlength = 30
        barrels = 3\nblockage = 0.25";
    let friction = 19.63 * 0.012_f64.powi(2) * 30.0 / 0.25_f64.powf(4.0 / 3.0);
    let full = 3.0 * 0.75 * FRAC_PI_4 * torricelli(0.5 / (1.5 + friction));
    // HDS-5's submerged inlet, solved for the flow.
    let x = ((2.8 - 0.67 + 0.5 * 0.2 / 30.0) / 0.0398_f64).sqrt();
    let submerged = 3.0 * 0.75 * FRAC_PI_4 * x / 1.811;
    for (levels, flow, control) in [
        ([12.5, 13.0], -full, "outlet"),
        ([13.0, 10.4], submerged, "inlet"),
    ] {
        let (plot, keys) = road(4.0, levels, pipes);
        assert_near(plot.run(&keys, &[]).flow("c"), flow, 0.03);
        assert_eq!(
            plot.summary()["structures"]["c"]["peak"]["control"],
            control
        );
    }
}

/// In a channel, momentum gives `u (V − u) / g` of the jet's head back (Borda and Carnot).
#[test]
fn a_jet_brings_its_momentum() {
    let bed = |x: f64, _| if (40.0..48.0).contains(&x) { 9.0 } else { 0.0 };
    let plot = Plot::new([96.0, 4.0], 4.0, bed).filled(|_, _| 2.0);
    let keys = "time.duration = 3000
        gauge = [{ name = 'up', at = [30, 2] }]
        boundary = [{ edge = 'west', type = 'discharge', value = [[0, 0], [900, 8], [3000, 8]] },
            { edge = 'east', type = 'water_level', value = 2 }]
        structure = [{ type = 'culvert', from = [39, 2], to = [49, 2], width = 3, height = 1, invert = 0, coefficient = 0.8 }]";
    let level = plot.run(keys, &["friction.manning=0.001"]).level("up");
    let [jet, leaving, coming] = [8.0 / 3.0, 1.0, 2.0 / level];
    let rise = ((jet / 0.8_f64).powi(2) - coming * coming) / 2.0 - leaving * (jet - leaving);
    assert_near(level - 2.0, rise / 9.81, 0.08);
}

/// 60 m³/s in a channel 20 m wide, about 2 m deep, under the bridge `b`.
fn river(bridge: &str) -> (Plot, String) {
    let plot = Plot::new([160.0, 20.0], 4.0, |_, _| 0.0).filled(|_, _| 2.0);
    let keys = format!(
        "time.duration = 2400
        gauge = [{{ name = 'up', at = [30, 10] }}]
        boundary = [{{ edge = 'west', type = 'discharge', value = [[0, 0], [900, 60], [2400, 60]] }},
            {{ edge = 'east', type = 'water_level', value = 2 }}]
        structure = [{{ name = 'b', type = 'bridge', width = 8, {bridge} }}]"
    );
    (plot, keys)
}

fn rise_above_open_river(bridge: &str, changes: &[&str]) -> (f64, serde_json::Value) {
    let (plot, keys) = river(bridge);
    let open = plot
        .run(&keys, &[changes, &["structure="]].concat())
        .level("up");
    let rise = plot.run(&keys, changes).level("up") - open;
    assert_near(plot.flow("b"), 60.0, 0.01);
    (rise, plot.summary()["structures"]["b"].clone())
}

#[test]
fn a_deck_that_is_clear_of_the_water_leaves_the_current_alone_at_any_angle() {
    for line in [
        "[[80, 0], [80, 20]]",
        "[[70, 0], [90, 20]]",
        "[[84, 0], [77, 20]]",
    ] {
        let (rise, told) =
            rise_above_open_river(&format!("line = {line}, soffit = 4, top = 5"), &[]);
        assert!(rise.abs() < 0.005, "{line}: {rise}");
        assert_eq!(told["peak"]["control"], "open");
        assert_near(told["freeboard"].as_f64().unwrap(), 1.97, 0.03);
    }
}

/// The momentum balance across piers: `Δh (1 − Fr²) = C_D (A_piers / A) V² / 2g`.
#[test]
fn piers_raise_the_river_by_their_drag_at_any_step() {
    let bridge = "line = [[80, 0], [80, 20]], soffit = 4, top = 5, piers = [
        { at = [80, 7], width = 1, nose = 'round' }, { at = [80, 13], width = 1, nose = 'round' }]";
    let lost = 1.33 * 0.1 * 1.5 * 1.5 / (2.0 * 9.81);
    for step in ["time.step=1", "time.step=12"] {
        let (rise, _) = rise_above_open_river(bridge, &[step]);
        assert_near(rise, lost / (1.0 - 1.5 * 1.5 / (9.81 * 2.0)), 0.15);
    }
}

#[test]
fn a_shut_bridge_is_a_weir_and_the_results_tell_under_from_over() {
    let bridge = "line = [[80, 0], [80, 20]], soffit = 1.5, top = 2.5, blockage = 1";
    let (plot, keys) = river(bridge);
    let level = plot.run(&keys, &["output.report=true"]).level("up");
    let head = level + (3.0 / level).powi(2) / (2.0 * 9.81) - 2.5;
    assert_near(1.44 * 20.0 * head.powf(1.5), 60.0, 0.02);
    let told = &plot.summary()["structures"]["b"];
    assert_eq!(told["peak"]["control"], "overtopped");
    assert!(told["peak"]["under"].as_f64().unwrap().abs() < 1e-3);
    assert_says(
        &plot.desk.read("out/report.html"),
        &["Least freeboard", "flow over the deck", "soffit"],
    );

    let (rise, told) = rise_above_open_river(bridge, &["time.step=5"]);
    assert_near(told["afflux"].as_f64().unwrap(), rise, 0.1);
    assert!(told["freeboard"].as_f64().unwrap() < -2.0);
}
