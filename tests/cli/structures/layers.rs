//! Many structures from one vector file.

use serde_json::{Value, json};

use super::{Plot, between_levels};
use crate::desk::assert_says;

fn plot_with(features: &[(Value, Value)]) -> Plot {
    let plot =
        Plot::new([80.0, 40.0], 4.0, |_, _| 0.0).filled(|x, _| if x < 40.0 { 2.0 } else { 1.5 });
    let features = features.iter().map(|(properties, line)| {
        let geometry = json!({ "type": "LineString", "coordinates": line });
        json!({ "type": "Feature", "properties": properties, "geometry": geometry })
    });
    let file = json!({ "type": "FeatureCollection", "features": Vec::from_iter(features) });
    plot.desk.write("works.json", file.to_string());
    plot
}

fn keys(structures: &str) -> String {
    format!(
        "time.duration = 60\n{}structure = [{structures}]",
        between_levels([2.0, 1.5])
    )
}

const LAYER: &str = "{ name = 'works', type = 'layer', features = 'works.json', \
    attributes = { diameter = 'DIAM_MM' }, defaults = { type = 'culvert', manning = 0.02 } }";

#[test]
fn a_layer_gives_the_flows_of_the_same_keys_written_out() {
    let pipe = json!({
        "name": "pipe", "DIAM_MM": 900, "INVERT_FRO": 0.2, "invert_to": 0.1, "Flap": "Y",
        "inlet": "corrugated_headwall", "owner": "county",
    });
    let plot = plot_with(&[
        (
            json!({ "name": "dam", "type": "Weir", "CREST_FT": 6.25 }),
            json!([[40, 0], [40, 40]]),
        ),
        (pipe, json!([[34, 10], [46, 10]])),
    ]);
    let flows = |structures| {
        plot.run(&keys(structures), &[]);
        [plot.flow("dam"), plot.flow("pipe")]
    };
    let written = flows(
        "{ name = 'dam', type = 'weir', line = [[40, 0], [40, 40]], crest = 1.905 },
        { name = 'pipe', type = 'culvert', from = [34, 10], to = [46, 10], diameter = 0.9, \
        invert = [0.2, 0.1], inlet = 'corrugated_headwall', manning = 0.02, flap = true }",
    );
    for (found, written) in flows(LAYER).into_iter().zip(written) {
        assert!(
            written > 0.5 && (found - written).abs() < 1e-4,
            "{found} and {written}"
        );
    }
    assert_says(
        &plot.check(&keys(LAYER), &[]).done(),
        &["not read: `owner`"],
    );
}

#[test]
fn a_features_fault_names_the_feature_and_the_key() {
    let line = json!([[34, 10], [46, 10]]);
    let pipe = |name, more: &str, value: Value| {
        let mut keys =
            json!({ "name": name, "DIAM_MM": 900, "invert": 0, "inlet": "corrugated_headwall" });
        keys[more] = value;
        (keys, line.clone())
    };
    let plot = plot_with(&[
        pipe("a", "blockage", json!(25)),
        pipe("b", "invert", Value::Null),
    ]);
    let message = plot.check(&keys(LAYER), &[]).refused();
    assert_says(
        &message,
        &[
            "structure.works.a.blockage: 25 is out of range",
            "structure.works.b.invert",
        ],
    );

    let reply = plot_with(&[pipe("a", "barels", json!(2))]).check(&keys(LAYER), &[]);
    assert_says(&reply.err, &["`barels` is not read; for `barrels`"]);
}
