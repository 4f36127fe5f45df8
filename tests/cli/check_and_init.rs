//! `thalweg check`, `init` and `completions`.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::desk::{BASE, Desk, assert_says, grid, height, plain_grid};

const RIVER: &str = "[[boundary]]
name = \"inlet\"
edge = \"west\"
type = \"discharge\"
value = [[0, 0], [240, 100], [600, 0]]
unit = \"cfs\"
[[gauge]]
name = \"bridge\"
at = [500055, 5000025]
";

#[test]
fn check_prints_what_it_understood_and_runs_nothing() {
    let desk = Desk::new();
    let reply = desk.check(format!("{BASE}{RIVER}"));
    assert_says(&reply.err, &["warning: friction.manning"]);
    assert_says(
        &reply.done(),
        &[
            "UTM zone 11N",
            "x 500000 to 500200, y 5000000 to 5000100 (m)",
            "MiB",
            "3 points from 0 s to 10 min",
            "peak 2.83168 m³/s (100 cfs) at 4 min",
            "discharge, on 10 faces within x 500000 to 500000, y 5000000 to 5000100",
            "6 from the west and 3 from the south; bed 9.95 m, dry",
        ],
    );
    assert_eq!(desk.path(".").read_dir().unwrap().count(), 2);
}

#[test]
fn the_preview_shows_a_boundary_on_its_own_side() {
    let desk = Desk::new();
    desk.write("s.toml", format!("{BASE}{RIVER}"));
    let [west, east] = ["west", "east"].map(|edge| {
        desk.thalweg(&[
            "check",
            "s.toml",
            "--set",
            &format!("boundary.inlet.edge={edge}"),
        ])
        .done();
        let mut reader =
            png::Decoder::new(std::fs::File::open(desk.path("s.preview.png")).unwrap())
                .read_info()
                .unwrap();
        let mut pixels = vec![0; reader.output_buffer_size()];
        let size = reader.next_frame(&mut pixels).unwrap();
        let row = pixels
            .chunks(size.line_size)
            .nth(size.height as usize * 3 / 4)
            .unwrap();
        let is_green = |pixel: &[u8]| pixel[0] < 50 && pixel[1] > 130;
        row.chunks(3).position(is_green).unwrap() as f64 / f64::from(size.width)
    });
    assert!(west < 0.1 && east > 0.8, "{west} {east}");
}

#[test]
fn the_preview_replaces_no_file_of_the_user() {
    let desk = Desk::new();
    desk.write("s.toml", BASE);
    desk.write("s.preview.png", "mine");
    let reply = desk.thalweg(&["check", "s.toml"]);
    assert_says(&reply.err, &["not an earlier preview", "--preview"]);
    reply.done();
    desk.thalweg(&["check", "s.toml", "--preview", "ground.asc"])
        .refused();
    assert_eq!(
        (desk.read("s.preview.png"), desk.read("ground.asc")),
        ("mine".to_owned(), plain_grid(height))
    );
}

#[test]
fn a_gauge_off_the_terrain_is_still_drawn() {
    let desk = Desk::new();
    desk.write("s.toml", format!("{BASE}[[gauge]]\nat = [0, 0]"));
    desk.thalweg(&["check", "s.toml"]).refused();
    assert!(desk.path("s.preview.png").is_file());
}

/// Runs what `init` prints from another folder, and gives it with the share of rain that left.
fn first_run(terrain: String) -> (String, f64) {
    let desk = Desk::new();
    desk.write("my \"terrain\".asc", terrain);
    let scenario = desk.thalweg(&["init", "my \"terrain\".asc"]).done();
    desk.write(
        "work/storm.toml",
        scenario
            .replace("# [[source]]\n# name", "[[source]]\nname")
            .replace("# at", "at")
            .replace("# discharge", "discharge"),
    );
    assert_says(
        &desk.thalweg(&["check", "work/storm.toml"]).done(),
        &["inflow"],
    );
    desk.write("work/storm.toml", &scenario);
    desk.thalweg(&["run", "work/storm.toml", "--output", "out"])
        .done();
    let volume = &desk.summary("out")["volume"];
    (
        scenario,
        volume["outflow"].as_f64().unwrap() / volume["inflow"].as_f64().unwrap(),
    )
}

#[test]
fn init_opens_the_edges() {
    let (scenario, drained) = first_run(plain_grid(height));
    assert_eq!(scenario.matches("\nedge = ").count(), 4);
    assert!(drained > 0.5, "{drained}");
}

#[test]
fn init_finds_an_outlet_where_the_data_stops_short_of_the_edges() {
    let island = |column: usize, row: usize| {
        ((3..17).contains(&column) && (3..7).contains(&row)).then_some(20.0 - column as f64 / 10.0)
    };
    let (scenario, drained) = first_run(plain_grid(island));
    assert_says(&scenario, &["line = [[500170.0, 5000030.0], "]);
    assert!(
        !scenario.contains("\nedge = ") && drained > 0.5,
        "{drained}"
    );
}

#[test]
fn init_projects_a_terrain_in_degrees() {
    let in_degrees = plain_grid(height)
        .replace("500000\n", "-119.8\n")
        .replace("5000000\n", "45.15\n")
        .replace("cellsize 10", "cellsize 0.0002777778");
    let (scenario, drained) = first_run(in_degrees);
    assert_says(
        &scenario,
        &["crs = \"EPSG:4326\"", "project_to = \"EPSG:32611\""],
    );
    assert!(drained > 0.5, "{drained}");
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 30, ..ProptestConfig::default() })]

    #[test]
    fn init_gives_a_sound_scenario_whatever_the_shape_of_the_data(
        heights in vec(0.0..5.0f64, 200),
        patches in vec((0..20usize, 0..10usize, 0..6usize), 1..5),
    ) {
        let is_data = |column: usize, row: usize| patches.iter().any(|(x, y, reach)| column.abs_diff(*x) + row.abs_diff(*y) <= *reach);
        let desk = Desk::new();
        desk.write("ground.asc", plain_grid(|column, row| is_data(column, row).then_some(heights[20 * row + column])));
        let scenario = desk.thalweg(&["init", "ground.asc"]).done();
        assert_says(&desk.check(scenario).done(), &["free outfall"]);
    }
}

#[test]
fn init_refuses_what_is_no_terrain() {
    let desk = Desk::new();
    desk.write("void.asc", plain_grid(|_, _| None));
    assert_says(
        &desk.thalweg(&["init", "void.asc"]).refused(),
        &["void.asc", "no-data"],
    );
    assert_says(
        &desk.thalweg(&["init", "absent.tif"]).refused(),
        &["absent.tif"],
    );
}

#[test]
fn completions_know_the_commands_and_flags() {
    assert_says(
        &Desk::new().thalweg(&["completions", "bash"]).done(),
        &["check", "--resume"],
    );
}

#[test]
fn check_keeps_the_digits_of_large_coordinates() {
    let desk = Desk::new();
    let corner = "xllcorner 32500000.125\nyllcorner 9300000.0625";
    desk.write("ground.asc", grid(corner, "-9999", height));
    let scenario = BASE.replace("crs = \"EPSG:32611\"", "")
        + "[grid]\ncell_size = 30\n[[gauge]]\nat = [32500055.375, 9300025.4375]\n"
        + "[[boundary]]\nedge = \"east\"\ntype = \"free\"";
    assert_says(
        &desk.check(scenario).done(),
        &[
            "x 32500000.125 to 32500200.125, y 9300000.0625 to 9300100.0625 (m)",
            "(32500055.375, 9300025.4375)",
            "within x 32500200.125 to 32500200.125, y 9300000.0625 to 9300100.0625",
        ],
    );
}

#[test]
fn init_and_check_word_the_heights_alike() {
    let desk = Desk::new();
    let assumed = "assumed, since the raster states none";
    for (crs, heights) in [
        ("EPSG:32611", "9.81 to 10.00 m"),
        ("local ft", "9.81 to 10.00 ft, which is 2.99 to 3.05 m"),
    ] {
        let scenario = desk.thalweg(&["init", "ground.asc", "--crs", crs]).done();
        assert_says(&scenario, &[heights, assumed]);
        assert_says(
            &desk.check(scenario).done(),
            &[heights, "as `vertical_unit` says"],
        );
    }
    assert_says(
        &desk.check(BASE).done(),
        &[&format!("heights in m: {assumed}")],
    );
}
