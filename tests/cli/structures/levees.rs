//! Crests and breaches.

use serde_json::json;

use super::{Plot, assert_near};

/// Water at 12 m in the west, and a free outfall in the east.
const SPILLING: &str = "time.duration = 400
    boundary = [{ edge = 'west', type = 'water_level', value = 12 }, { edge = 'east', type = 'free' }]
    [[structure]]
    name = 'w'
    type = 'weir'\n";

/// The land is at 10 m beside a bank that stands at 13 m, and falls away behind it.
fn banked(notch: impl Fn(f64) -> f64) -> Plot {
    let bed = |x: f64, y: f64| match (x - 100.0).abs() {
        off if off < 8.0 => (14.0 - 0.5 * off).min(13.0 - notch(y)),
        off if off < 16.0 => 10.0,
        _ => 7.0,
    };
    Plot::new([192.0, 96.0], 2.0, bed).filled(|x, _| if x < 100.0 { 12.0 } else { 0.0 })
}

#[test]
fn a_notch_counts_in_full_wherever_it_lies_among_the_faces() {
    let plot =
        Plot::new([160.0, 160.0], 2.0, |_, _| 9.0).filled(|x, _| if x < 80.0 { 12.0 } else { 0.0 });
    for south in [74.0, 62.0] {
        let line =
            [0.0, south - 0.01, south, south + 12.0, south + 12.01, 160.0].map(|y| [80.0, y]);
        let keys = format!("{SPILLING}line = {line:?}\ncrest = [13, 13, 11, 11, 13, 13]");
        assert_near(
            plot.run(&keys, &["grid.cell_size=20"]).flow("w"),
            1.7 * 12.0,
            0.03,
        );
    }
}

#[test]
fn breaches_cut_through_a_bank_that_is_in_the_terrain() {
    let keys = format!(
        "{SPILLING}line = [[100, 0], [100, 96]]
        crest = 13
        breach = [{{ at = [100, 20], time = 60, width = 10, bottom = 10.5 }},
            {{ at = [100, 70], level = 11.9, width = 6, bottom = 11 }}]
        [[section]]
        name = 'along'
        line = [[100, 0], [100, 96]]"
    );
    let (plot, second) = (banked(|_| 0.0), 1.7 * 6.0);
    for cells in ["grid.cell_size=2", "grid.cell_size=8", "grid.cell_size=16"] {
        plot.run(&keys, &[cells]);
        assert_near(
            plot.flow("w"),
            1.7 * 10.0 * 1.5_f64.powf(1.5) + second,
            0.05,
        );
        assert_near(plot.flow("along"), plot.flow("w"), 1e-5);
    }
    let later = ["grid.cell_size=8", "structure.w.breach.breach1.time=9000"];
    assert_near(plot.run(&keys, &later).flow("w"), second, 0.05);
}

#[test]
fn a_crest_from_the_terrain_is_the_top_of_the_bank_beside_the_line() {
    let plot = banked(|y| if (40.0..50.0).contains(&y) { 1.5 } else { 0.0 });
    let keys = format!("{SPILLING}line = [[104, 0], [104, 96]]\ncrest = 'terrain'\noffset = 0.1");
    let found = plot.run(&keys, &["grid.cell_size=8"]).flow("w");
    assert_near(found, 1.7 * 10.0 * 0.4_f64.powf(1.5), 0.1);
}

#[test]
fn a_line_in_two_parts_is_one_levee_with_its_own_heights() {
    let plot =
        Plot::new([192.0, 96.0], 4.0, |_, _| 9.0).filled(|x, _| if x < 100.0 { 12.0 } else { 0.0 });
    let parts = [
        [[100.0, 0.0, 11.5], [100.0, 48.0, 12.5]],
        [[100.0, 48.0, 12.5], [100.0, 96.0, 13.0]],
    ];
    let geometry = json!({ "type": "MultiLineString", "coordinates": parts });
    let feature = json!({ "type": "Feature", "properties": {}, "geometry": geometry });
    let file = json!({ "type": "FeatureCollection", "features": [feature] });
    plot.desk.write("levee.json", file.to_string());
    plot.run(&format!("{SPILLING}line = 'levee.json'"), &[]);
    assert_near(plot.flow("w"), 1.7 * 48.0 * 0.4 * 0.5_f64.powf(2.5), 0.03);
    assert_eq!(plot.summary()["structures"]["w"]["peak"]["control"], "free");
}

#[test]
fn a_levee_to_the_terrains_edge_holds_where_the_last_cells_overhang_it() {
    let plot =
        Plot::new([160.0, 84.0], 2.0, |_, _| 9.0).filled(|x, _| if x < 80.0 { 12.0 } else { 0.0 });
    plot.run(
        &format!("{SPILLING}line = [[80, 0], [80, 84]]\ncrest = 13"),
        &["grid.cell_size=20"],
    );
    assert_eq!(
        plot.summary()["volume"]["items"]["boundary2"]["outflow"],
        0.0
    );
}
