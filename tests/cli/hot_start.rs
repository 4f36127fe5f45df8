//! A run that starts from another goes on as one long run would.

use std::fs;

use crate::desk::{BASE, Desk, assert_says, plain_grid};

const POLDER: &str = "
[friction]
manning = 0.03
[[boundary]]
name = 'river'
edge = 'west'
type = 'water_level'
value = [[0, 10], [100, 12.2], [150, 11.5], [9000, 11.5]]
[[structure]]
name = 'levee'
type = 'weir'
line = [[500040, 5000000], [500040, 5000100]]
crest = 13
breach = { at = [500040, 5000050], level = 12, width = 10, bottom = 10, duration = '15min' }
";

const SOIL: &str = "
[friction]
manning = 0.03
[rain]
rate = 120
[infiltration]
type = 'green_ampt'
conductivity = 'soil.asc'
suction = 0.2
moisture_deficit = 0.3
";

fn desk_with(more: &str) -> Desk {
    let desk = Desk::new();
    desk.write("s.toml", format!("{BASE}{more}"));
    let conductivity = |column, row| Some(2.0 + (column / 10 + 2 * (row / 4)) as f64);
    desk.write("soil.asc", plain_grid(conductivity));
    desk
}

/// Gives the warnings.
fn run(desk: &Desk, folder: &str, changes: &[&str]) -> String {
    let mut words = vec!["run", "s.toml", "--threads", "1", "-q", "-o", folder];
    words.extend(changes.iter().flat_map(|change| ["--set", change]));
    let reply = desk.thalweg(&words);
    assert_eq!(reply.status, 0, "{}", reply.err);
    reply.err
}

fn final_volume(desk: &Desk, folder: &str) -> f64 {
    desk.summary(folder)["volume"]["final"].as_f64().unwrap()
}

#[test]
fn a_breach_goes_on_growing() {
    let desk = desk_with(POLDER);
    run(&desk, "whole", &["time.duration=20min"]);
    run(&desk, "first", &[]);
    let sequel = ["initial.from=first", "boundary.river.value=11.5"];
    run(&desk, "second", &sequel);
    let [whole, first, second] = ["whole", "first", "second"].map(|it| final_volume(&desk, it));
    assert!(whole > 1.5 * first, "{first}, then {whole} m³");
    assert!((second / whole - 1.0).abs() < 0.02, "{second} for {whole}");

    let mended = [sequel[0], sequel[1], "structure.levee.breach="];
    assert_says(&run(&desk, "mended", &mended), &["`levee` was breached"]);
}

#[test]
fn the_soil_stays_wet_on_flat_and_subgrid_cells() {
    for cells in ["grid.cell_size=10", "grid.cell_size=20"] {
        let desk = desk_with(SOIL);
        run(&desk, "whole", &[cells, "time.duration=20min"]);
        run(&desk, "first", &[cells]);
        let said = run(&desk, "second", &[cells, "initial.from=first"]);
        assert!(!said.contains("soil"), "{said}");
        let [whole, second] = ["whole", "second"].map(|it| final_volume(&desk, it));
        assert!((second / whole - 1.0).abs() < 0.01, "{second} for {whole}");
    }
}

#[test]
fn a_window_of_the_terrain_gets_its_own_part_of_the_soil() {
    let desk = desk_with(SOIL);
    // So much rain that the soil is never short of water.
    let (rain, window) = (
        "rain.rate=3000",
        "terrain.window=[500100, 5000040, 500200, 5000080]",
    );
    run(&desk, "whole", &[rain, window, "time.duration=20min"]);
    run(&desk, "part", &[rain, window]);
    run(&desk, "first", &[rain]);
    run(&desk, "second", &[rain, window, "initial.from=first"]);
    let [whole, part, second] = ["whole", "part", "second"].map(|folder| {
        let lost = &desk.summary(folder)["volume"]["items"]["infiltration"]["outflow"];
        lost.as_f64().unwrap()
    });
    assert!((second / (whole - part) - 1.0).abs() < 0.01, "{second}");
}

#[test]
fn state_that_is_missing_is_named() {
    for (more, lost) in [(POLDER, "breach starts closed"), (SOIL, "soil starts dry")] {
        let desk = desk_with(more);
        run(&desk, "first", &["time.duration=1"]);
        fs::remove_file(desk.path("first/checkpoint.thalweg")).unwrap();
        let said = run(&desk, "second", &["time.duration=1", "initial.from=first"]);
        assert_says(&said, &["initial.from", lost]);
    }
}

#[test]
fn damaged_fields_are_refused_or_read_whole() {
    let desk = desk_with("[initial]\ndepth = 0.5\n");
    run(&desk, "first", &["time.duration=1"]);
    let sound = fs::read(desk.path("first/fields.nc")).unwrap();
    let heap = sound.windows(4).position(|it| it == b"GCOL").unwrap();
    let places = (heap..heap + 160).step_by(8);
    let places = places.chain((0..sound.len()).step_by(sound.len() / 40));
    let sequel = format!("{BASE}[initial]\nfrom = 'first'\n");
    let water = |report: &str| {
        let line = report.lines().find(|line| line.contains("initial water"));
        line.map(str::to_owned)
    };
    let whole = water(&desk.check(&sequel).done());
    let mut refusals = 0;
    for at in places {
        let mut damaged = sound.clone();
        damaged[at] ^= 0x5a;
        desk.write("first/fields.nc", damaged);
        let reply = desk.check(&sequel);
        if reply.status == 0 {
            assert_eq!(water(&reply.out), whole, "byte {at}");
        } else {
            assert_says(&reply.refused(), &["initial", "fields.nc"]);
            refusals += 1;
        }
    }
    assert!(whole.is_some() && refusals > 5, "{refusals}");
}
