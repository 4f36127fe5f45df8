//! `thalweg ensemble`, on lakes whose levels are known.

use std::fs;

use serde_json::{Value, json};

use crate::desk::{Desk, assert_says};
use crate::lake::{COLUMNS, assert_close, depth, lake, numbers};

pub const LISTED: &str = "members = [
    { name = 'often', initial.water_level = 9.865, weight = 7 },
    { name = '<rare>', 'initial.water_level' = 9.945, weight = 1 },
    { name = 'seldom', 'initial.water_level' = 9.905, weight = 2 },
]";
/// Its source lies on no-data.
pub const DOOMED: &str =
    "{ name = 'lost', source = [{ at = [500155, 5000085], discharge = 1 }] },\n]";

pub fn lakes(ensemble: &str) -> Desk {
    let desk = lake(9.9, "");
    desk.write(
        "s.toml",
        format!("{}[ensemble]\n{ensemble}\n", desk.read("s.toml")),
    );
    desk
}

fn outcome(desk: &Desk, flags: &str) -> Value {
    desk.command(format!("ensemble s.toml -o out {flags}").trim())
        .done();
    desk.json("out/ensemble.json")
}

#[test]
fn weights_give_the_probability_and_the_percentiles() {
    let desk = lakes(LISTED);
    let result = outcome(&desk, "");
    let row = |name| desk.grid("out/ensemble.nc", name)[..COLUMNS].to_vec();
    let columns = |value: fn(usize) -> f64| Vec::from_iter((0..COLUMNS).map(value));
    let probability = |column| match column {
        ..7 => 0.0,
        7..11 => 0.1,
        11..15 => 0.3,
        _ => 1.0,
    };
    assert_close(&row("flood_probability"), &columns(probability), 1e-6);
    assert_close(
        &row("max_depth"),
        &columns(|column| depth(9.945, column)),
        1e-5,
    );
    assert_close(
        &row("governing_member"),
        &columns(|k| if k < 7 { f64::NAN } else { 2.0 }),
        0.0,
    );
    assert!(desk.grid("out/ensemble.nc", "flood_probability")[8 * COLUMNS + 15].is_nan());
    let levels = numbers(
        &result["gauges"]["deep"]["percentiles"],
        ["/50", "/75", "/95"],
    );
    assert_close(&levels, &[9.865, 9.905, 9.945], 1e-5);
    let found = numbers(
        &result,
        [
            "/gauges/shore/wet_probability",
            "/flood/area_in_any",
            "/flood/area_in_all",
        ],
    );
    assert_close(&found, &[0.1, 12_900.0, 4900.0], 1e-9);
    let report = desk.read("out/report.html");
    assert!(report.contains("2: &lt;rare&gt;") && !report.contains("<rare>"));
}

#[test]
fn a_product_runs_every_combination_and_each_governs_where_it_is_highest() {
    let product = "product = { 'source.spring.at' = [[500015, 5000015], [500015, 5000085]], \
        'time.duration' = ['10s', '20s'] }\n[[source]]\nname = 'spring'\nat = [500095, 5000055]\ndischarge = 2";
    let desk = lakes(product);
    assert_eq!(outcome(&desk, "")["runs"], 4);
    let governing = desk.grid("out/ensemble.nc", "governing_member");
    assert_eq!(
        [governing[COLUMNS + 1], governing[8 * COLUMNS + 1]],
        [2.0, 4.0]
    );
    // A member is the very run that the same changes give.
    desk.command("run s.toml -o one --set source.spring.at=[500015,5000015]")
        .done();
    let [alone, envelope] =
        ["one/maxima.nc", "out/ensemble.nc"].map(|of| desk.grid(of, "max_depth"));
    assert_eq!(alone[COLUMNS + 1], envelope[COLUMNS + 1]);
}

#[test]
fn a_seed_fixes_draws_that_cover_their_range() {
    let desk = lakes(
        "draws = 20\nseed = 3\nparameter = [{ key = 'initial.water_level', range = [9.85, 9.95] }]",
    );
    let first = outcome(&desk, "--threads 1");
    let probability = desk.grid("out/ensemble.nc", "flood_probability");
    // Column k floods from a level of 10.01 − k / 100, and each tenth of the range has two draws.
    let exact = Vec::from_iter((0..COLUMNS).map(|k| ((k as f64 - 6.0) / 10.0).clamp(0.0, 1.0)));
    assert_close(&probability[..COLUMNS], &exact, 1e-6);
    assert_eq!(outcome(&desk, "--threads 3")["members"], first["members"]);
    assert_ne!(
        outcome(&desk, "--set ensemble.seed=4")["members"],
        first["members"]
    );
}

#[test]
fn a_failed_member_is_left_out_and_only_what_is_missing_is_run_again() {
    let desk = lakes(&format!("{}{DOOMED}", LISTED.trim_end_matches(']')));
    let reply = desk.command("ensemble s.toml -o out");
    assert_says(
        &reply.err,
        &["1 of 4 members failed", "In `lost`", "no-data"],
    );
    reply.done();
    let (first, probability) = (
        desk.json("out/ensemble.json"),
        desk.grid("out/ensemble.nc", "flood_probability"),
    );
    assert_close(&[probability[8], probability[19]], &[0.1, 1.0], 1e-6);
    assert_eq!(
        (&first["complete"], &first["members"][3]["flooded_area"]),
        (&json!(false), &Value::Null)
    );

    // A crash may leave a member's maps cut short.
    let mut saved = fs::read_dir(desk.path("out/.thalweg/peaks-1")).unwrap();
    let saved = saved.next().unwrap().unwrap().path();
    let bytes = fs::read(&saved).unwrap();
    fs::write(saved, &bytes[..bytes.len() - 3]).unwrap();
    desk.write("s.toml", desk.read("s.toml").replace(DOOMED, "]"));
    let second = outcome(&desk, "");
    assert_eq!(numbers(&second, ["/runs", "/resumed_runs"]), [3.0, 2.0]);
    assert_eq!(second["gauges"], first["gauges"]);
    assert!(!desk.path("out/.thalweg/peaks-1").exists());

    let hopeless = lakes(&format!("members = [{DOOMED}")).command("ensemble s.toml");
    assert!(
        hopeless.status == 1 && hopeless.err.contains("every member failed"),
        "{hopeless:?}"
    );
}

#[test]
fn bad_members_are_refused_before_any_run() {
    let range =
        |more| format!("parameter = [{{ key = 'friction.manning', range = [0, 0.1]{more} }}]");
    for (keys, message) in [
        ("", "no members"),
        ("members = [{}, { 'friction.maning' = 1 }]", "in `member 2`"),
        ("members = [{ weight = -1 }]", "above 0"),
        (
            "members = [{ name = 'a' }, { name = 'a' }]",
            "another member",
        ),
        ("members = [{ 'output.units' = 'us' }]", "no bearing"),
        (
            "members = [{ 'gauge.deep.name' = 'b' }]",
            "changes the gauges",
        ),
        (
            "members = [{ 'gauge.deep.at' = [500005, 5000005] }]",
            "changes the gauges",
        ),
        ("product = { 'friction.manning' = 0.03 }", "no list"),
        (
            "members = [{ time.duration = 5 }]\nproduct = { time.duration = [5] }",
            "also set by",
        ),
        ("draws = 5", "nothing is drawn"),
        (&range(""), "no `draws`"),
        (
            &format!("draws = 5\n{}", range(", distribution = 'log_uniform'")),
            "above 0",
        ),
        (
            &format!("draws = 9000\nmembers = [{{}}, {{}}]\n{}", range("")),
            "the limit is 10000",
        ),
    ] {
        let desk = lakes(keys);
        assert_says(
            &desk.command("ensemble s.toml -o out").refused(),
            &["ensemble", message],
        );
        assert!(!desk.path("out").exists());
    }
    assert_says(
        &lake(9.9, "").command("ensemble s.toml").refused(),
        &["add [ensemble]"],
    );
}
