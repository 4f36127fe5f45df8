//! What `check` says of structures that do not fit their ground or their keys.

use super::{Plot, between_levels};
use crate::desk::assert_says;

/// A channel at 10 m between banks at 14 m. A road at 13 m crosses it from x = 36 to 44.
fn plot() -> Plot {
    Plot::new([120.0, 60.0], 2.0, |x, y| match (y - 30.0).abs() < 20.0 {
        true if (36.0..44.0).contains(&x) => 13.0,
        true => 10.0,
        false => 14.0,
    })
}

fn keys(structure: &str) -> String {
    let boundaries = between_levels([10.1, 10.1]);
    format!("time.duration = 60\n{boundaries}structure = [{{ name = '<b>', {structure} }}]")
}

const PIPE: &str = "type = 'culvert', from = [35, 30], to = [45, 30], diameter = 1";
const WEIR: &str = "type = 'weir', line = [[80, 8], [80, 52]]";
const BRIDGE: &str = "type = 'bridge', width = 8, top = 15";

#[test]
fn each_slip_is_named_and_sound_structures_have_none() {
    let (plot, breach) = (
        plot(),
        "breach = { at = [80, 30], time = 9, width = 5, bottom = 8 }",
    );
    for (structure, words) in [
        (format!("{PIPE}, invert = 10"), ""),
        (format!("{WEIR}, crest = 12"), ""),
        (
            format!("{BRIDGE}, line = [[80, 8], [80, 52]], soffit = 13"),
            "",
        ),
        (
            format!("{PIPE}, invert = [10, 8]"),
            "at `to`, 8.00 m, is 2.00 m below the ground",
        ),
        (format!("{PIPE}, invert = 12"), "is 2.00 m above the ground"),
        (
            format!("{BRIDGE}, line = [[40, 8], [40, 52]], soffit = 12.5"),
            "nothing passes under it",
        ),
        (
            format!("{BRIDGE}, line = [[40, 8], [40, 52]], soffit = 13.5"),
            "3.00 m higher than the channel",
        ),
        (
            format!("{BRIDGE}, line = [[80, 8], [80, 40]], soffit = 13"),
            "from bank to bank",
        ),
        (
            "type = 'weir', line = [[80, 8], [80, 40]], crest = 12".to_owned(),
            "goes round its end",
        ),
        (
            "type = 'weir', line = [[40, 0], [40, 30], [40, 60]], crest = [15, 12, 15]".to_owned(),
            "spills at 13.00 m",
        ),
        (
            format!("{WEIR}, crest = 12, {breach}"),
            "no deeper than the land",
        ),
    ] {
        let reply = plot.check(&keys(&structure), &[]);
        assert_eq!(
            reply.err.contains("structure.<b>"),
            !words.is_empty(),
            "{structure}: {}",
            reply.err
        );
        assert_says(&reply.err, &[words]);
        reply.done();
    }
}

#[test]
fn keys_that_cannot_work_together_are_refused() {
    let (plot, pump) = (plot(), "type = 'pump', from = [20, 30]");
    let gate = "type = 'gate', line = [[80, 8], [80, 52]], sill = 10";
    let gap = |y| format!("{{ at = [80, {y}], time = 9, width = 8, bottom = 10 }}");
    for (structure, words) in [
        (
            format!("{PIPE}, invert = 10, inlet = 'box_flared_wingwalls'"),
            "the barrel is round",
        ),
        (
            format!("{PIPE}, invert = 10, manning = 0.02"),
            "only where `inlet` is given",
        ),
        (
            format!("{PIPE}, invert = [33, 10], inlet = 'corrugated_mitred'"),
            "more than its length",
        ),
        (
            format!("{BRIDGE}, line = [[80, 8], [80, 52]], soffit = 16"),
            "below the soffit",
        ),
        (WEIR.to_owned(), "has no crest"),
        (
            format!("{WEIR}, crest = 12, breach = [{}, {}]", gap(30), gap(35)),
            "breaches 1 and 2 overlap",
        ),
        (
            format!("{gate}, control = {{ gauge = 'pool', opening = [[1, 0], [2, 1]] }}"),
            "no gauge is named `pool`",
        ),
        (
            format!("{pump}, start = 10, stop = 11, capacity = 1"),
            "no lower than it starts",
        ),
        (
            format!("{pump}, level = 10, curve = [[1, 2], [2, 1]]"),
            "no level to lift to",
        ),
        (
            format!("{WEIR}, crest = 12 }}, {{ {BRIDGE}, line = [[80, 20], [80, 40]], soffit = 13"),
            "would shut it",
        ),
    ] {
        assert_says(
            &plot.check(&keys(&structure), &[]).refused(),
            &["s.toml:", words],
        );
    }
}

#[test]
fn check_draws_each_structure_in_section_and_replaces_only_its_own_page() {
    let (plot, keys) = (plot(), keys(&format!("{PIPE}, invert = [10, 8]")));
    for _ in 0..2 {
        assert_says(
            &plot.command(&["check", "s.toml"], &keys, &[]).done(),
            &["s.structures.html"],
        );
    }
    let page = plot.desk.read("s.structures.html");
    assert_says(
        &page,
        &["<svg", "&lt;b&gt;, a culvert", "crown", "below the ground"],
    );
    plot.desk.write("s.structures.html", "mine");
    assert_says(
        &plot.command(&["check", "s.toml"], &keys, &[]).err,
        &["were not drawn"],
    );
    assert_eq!(plot.desk.read("s.structures.html"), "mine");
}
