//! Set-ups that would give a wrong flood, each beside a sound one that gets no warning.

use crate::desk::{Desk, assert_says};

const HEAD: &str = "format = 1
terrain.elevation = \"a.asc\"
time.duration = 60
friction.manning = 0.03
";
const RIVER: &str = "[[boundary]]
name = \"in\"
edge = \"west\"
type = \"discharge\"
value = 20
";
const OUTLET: &str = "[[boundary]]\nname = \"out\"\ntype = \"free\"\n";
const SEA: &str =
    "[[boundary]]\nname = \"sea\"\nedge = \"west\"\ntype = \"water_level\"\nvalue = 0\n";
const NONE: f64 = -9999.0;

/// 60 × 30 pixels of 5 m from the origin; `height` takes a pixel's centre.
fn desk(height: impl Fn(f64, f64) -> f64) -> Desk {
    let centre = |index: usize| 5.0 * index as f64 + 2.5;
    let values = (0..1800).map(|at| height(centre(at % 60), centre(29 - at / 60)).to_string());
    let header = "ncols 60\nnrows 30\nxllcorner 0\nyllcorner 0\ncellsize 5\nNODATA_value -9999";
    let desk = Desk::new();
    desk.write(
        "a.asc",
        format!("{header}\n{}", Vec::from_iter(values).join(" ")),
    );
    desk
}

#[track_caller]
fn warnings(height: impl Fn(f64, f64) -> f64, keys: &str) -> String {
    let reply = desk(height).check(format!("{HEAD}{keys}"));
    assert_eq!(reply.status, 0, "{}", reply.err);
    reply.err
}

/// A channel 2 m deep between y = 50 and 100.
fn valley(x: f64, y: f64) -> f64 {
    10.0 - x / 1000.0 + if (50.0..100.0).contains(&y) { 0.0 } else { 2.0 }
}

/// A sea, a dike at x = 150, and a polder.
fn coast(x: f64, _: f64) -> f64 {
    if (150.0..160.0).contains(&x) {
        4.0
    } else {
        -3.0
    }
}

#[test]
fn a_boundary_must_take_its_line_and_its_channel() {
    let outlet = |line| format!("{RIVER}{OUTLET}line = {line}");
    for line in ["[[300, 50], [300, 100]]", "[[302, -40], [301, 190]]"] {
        assert_eq!(warnings(valley, &outlet(line)), "");
    }
    let coarse = format!("grid.cell_size = 20\n{}", outlet("[[300, 40], [300, 110]]"));
    assert_eq!(warnings(valley, &coarse), "");
    let askew = warnings(valley, &outlet("[[299, 45], [280, 105]]"));
    assert_says(
        &askew,
        &[
            "boundary.out.line",
            "`out` takes only part of its line",
            "(300, ",
        ],
    );
    let short = warnings(valley, &outlet("[[300, 50], [300, 70]]"));
    assert_says(
        &short,
        &[
            "part of the channel",
            "20 m are open, and 30 m",
            "bank to bank",
        ],
    );
    let ragged = |x, y| {
        if x > 295.0 && y > 60.0 {
            NONE
        } else {
            valley(x, y)
        }
    };
    let keys = format!("{RIVER}{OUTLET}edge = \"East\"");
    assert_says(&warnings(ragged, &keys), &["`out` takes only part"]);
}

#[test]
fn a_sea_must_start_full_and_a_polder_dry() {
    let beach = |x: f64, _| x / 50.0 - 3.0;
    assert_says(
        &warnings(beach, SEA),
        &["starts 2.95 m above a dry bed", "water_level = 0"],
    );
    let full = format!("initial.water_level = 0\n{SEA}");
    assert_eq!(warnings(beach, &full), "");
    assert_says(
        &warnings(coast, &full),
        &["2.1 ha", "not joined", "connected_to"],
    );
    let wall = "[[structure]]\ntype = \"weir\"\nline = [[150, 0], [170, 150]]\ncrest = ";
    assert_says(
        &warnings(|_, _| -3.0, &format!("{full}{wall}2")),
        &["not joined"],
    );
    assert_eq!(warnings(|_, _| -3.0, &format!("{full}{wall}-1")), "");
}

#[test]
fn a_hole_may_not_dam_a_river() {
    let keys = format!("{RIVER}{OUTLET}edge = \"east\"\n");
    let holed = |rows: std::ops::Range<f64>| {
        move |x, y| {
            if (150.0..160.0).contains(&x) && rows.contains(&y) {
                NONE
            } else {
                valley(x, y)
            }
        }
    };
    assert_says(
        &warnings(holed(0.0..150.0), &keys),
        &["cuts `in` off", "(150, ", "no-data"],
    );
    assert_says(
        &warnings(holed(40.0..110.0), &keys),
        &["across a channel", "(150, ", "no-data"],
    );
    for pier_or_house in [70.0..80.0, 110.0..130.0, 90.0..120.0] {
        assert_eq!(warnings(holed(pier_or_house), &keys), "");
    }
    let culvert = "[[structure]]\ntype = \"culvert\"\nfrom = [147, 77]\nto = [163, 77]\ndiameter = 2\ninvert = 10";
    for rows in [0.0..150.0, 40.0..110.0] {
        assert_eq!(warnings(holed(rows), &format!("{keys}{culvert}")), "");
    }
}

#[test]
fn rain_on_holes_is_counted_and_rain_outside_the_outline_is_not() {
    let inside = |x: f64, y: f64| (100.0..200.0).contains(&x) && (30.0..120.0).contains(&y);
    let town = warnings(
        |x, y| if inside(x, y) { NONE } else { 1.0 },
        "rain.rate = 50",
    );
    assert_says(&town, &["20 % of the rain", "holes"]);
    assert_eq!(
        warnings(
            |x, y| if inside(x, y) { 1.0 } else { NONE },
            "rain.rate = 50"
        ),
        ""
    );
}

#[test]
fn a_channel_must_share_its_pixels_sides() {
    let cut = |slope: f64, width: f64, depth: f64| {
        warnings(
            move |x, y| 10.0 - depth * f64::from((0.0..width).contains(&(y - slope * x))),
            "rain.rate = 5",
        )
    };
    for slope in [1.0, 0.5] {
        assert_says(&cut(slope, 5.0, 2.0), &["only at the corners", "2 m"]);
    }
    assert_eq!(cut(1.0, 10.0, 2.0), "");
    assert_eq!(cut(1.0, 5.0, -2.0), "", "a levee");
    assert_eq!(
        warnings(|x, y| (x - y).abs() / 5.0, "rain.rate = 5"),
        "",
        "a gorge"
    );
}

#[test]
fn a_river_does_not_fit_through_one_cell() {
    let source = |flow| {
        warnings(
            valley,
            &format!("[[source]]\nat = [12, 77]\ndischarge = {flow}"),
        )
    };
    assert_says(&source(100), &["one cell of 5 m at (12, 77)"]);
    assert_eq!(source(5), "");
}

#[test]
fn what_passes_every_record_is_named() {
    let river = |flow| RIVER.replace("20", flow);
    for (keys, part) in [
        ("rain.rate = 5000".to_owned(), "5,000 mm/h"),
        (river("5e5"), "any river on record"),
        (river("4e4"), "through an opening of 150 m"),
        (
            SEA.replace("= 0", "= [[0, -30], [60, 45]]"),
            "ranges over 75 m",
        ),
    ] {
        assert_says(&warnings(valley, &keys), &[part, "unit"]);
    }
    assert_eq!(warnings(valley, "rain.rate = 300"), "");
}

#[test]
fn levels_that_meet_must_agree() {
    let seas = |north: f64| {
        let sea = |name, line, level| {
            format!(
                "[[boundary]]\nname = \"{name}\"\nline = {line}\ntype = \"water_level\"\nvalue = {level}\n"
            )
        };
        let both = sea("a", "[[0, 0], [0, 75]]", 0.0) + &sea("b", "[[0, 75], [0, 150]]", north);
        warnings(|_, _| -3.0, &format!("initial.water_level = 0\n{both}"))
    };
    assert_says(&seas(0.15), &["0.15 m from `a`", "(0, 75)"]);
    assert_eq!(seas(0.0), "");
}

#[test]
fn a_run_warns_too_and_takes_a_bare_channels_banks_as_meant() {
    let desk = desk(coast);
    desk.write("s.toml", format!("{HEAD}initial.water_level = 0\n{SEA}"));
    assert_says(&desk.thalweg(&["run", "s.toml"]).err, &["not joined"]);
    assert_says(
        &desk.summary("s-results")["warnings"].to_string(),
        &["not joined"],
    );

    let strip = self::desk(|x, y| {
        if (70.0..80.0).contains(&y) {
            10.0 - x / 200.0
        } else {
            NONE
        }
    });
    let run = |outlet: &str| {
        strip.write(
            "s.toml",
            format!("{}{RIVER}{outlet}", HEAD.replace("= 60", "= 400")),
        );
        strip.thalweg(&["run", "s.toml", "--threads", "1"]).err
    };
    assert!(!run(&format!("{OUTLET}edge = \"east\"")).contains("closed edge"));
    assert_says(&run(""), &["closed edge"]);
}

#[test]
fn an_outlet_over_the_flood_plain_must_take_the_channel_too() {
    // A channel 20 m wide between y = 110 and 130.
    let plain = |x: f64, y: f64| 10.0 - x / 1000.0 + 2.0 * f64::from(!(110.0..130.0).contains(&y));
    let outlet = |end: u32| {
        warnings(
            plain,
            &format!("{RIVER}{OUTLET}line = [[300, 0], [300, {end}]]"),
        )
    };
    assert_says(
        &outlet(120),
        &["only part of the channel", "10 m of the bed"],
    );
    assert_says(
        &outlet(90),
        &["misses the bottom of the channel", "2 m below"],
    );
    assert_eq!(outlet(130), "");
    let tributary = RIVER.replace("edge = \"west\"", "line = [[0, 60], [0, 90]]");
    assert_eq!(
        warnings(plain, &format!("{tributary}{OUTLET}edge = 'east'")),
        ""
    );
    let hillside = format!("{RIVER}{OUTLET}line = [[300, 100], [300, 150]]");
    assert_eq!(warnings(|_, y| y / 20.0, &hillside), "");
}

#[test]
fn a_depth_may_not_start_over_dry_ground_unless_the_start_is_steady() {
    let outlet = |kind: &str| format!("{RIVER}{}edge = 'east'\n", OUTLET.replace("\"free\"", kind));
    assert_says(
        &warnings(valley, &outlet("'depth'\nvalue = 6")),
        &["6 m above a dry bed"],
    );
    assert_eq!(warnings(valley, &outlet("'depth'\nvalue = 0.5")), "");
    let steady = format!(
        "grid.cell_size = 25\ninitial.steady = true\n{}",
        outlet("'water_level'\nvalue = 11.2")
    );
    assert_eq!(warnings(valley, &steady), "");
}

#[test]
fn a_held_level_or_a_pool_far_above_the_ground_is_named() {
    let held = |level| {
        warnings(
            valley,
            &format!("[[source]]\nname = 'lake'\nat = [50, 77]\nwater_level = {level}"),
        )
    };
    assert_says(&held(36), &["source.lake.water_level", "far above"]);
    assert_eq!(held(11), "");
    let pool = "initial = { water_level = 110, connected_to = [50, 77] }";
    assert_says(
        &warnings(valley, pool),
        &["initial.water_level", "far above"],
    );
}

#[test]
fn zeros_far_below_all_other_ground_look_like_no_data() {
    let cut = |base: f64| move |x: f64, y: f64| if x + y < 40.0 { 0.0 } else { base + x / 10.0 };
    assert_says(
        &warnings(cut(410.0), "rain.rate = 5"),
        &["exactly 0", "no_data = 0"],
    );
    assert_eq!(
        warnings(cut(410.0), "terrain.no_data = 0\nrain.rate = 5"),
        ""
    );
    assert_eq!(warnings(cut(2.0), "rain.rate = 5"), "", "a coast");
}

#[test]
fn rough_ground_has_no_burned_channel() {
    for seed in 1..6 {
        let noise = |x: f64, y: f64| {
            ((12.9898 * x + 78.233 * y + f64::from(seed)).sin() * 43_758.545).fract()
        };
        assert_eq!(
            warnings(|x, y| 100.0 + 10.0 * noise(x, y), "rain.rate = 5"),
            ""
        );
    }
}

#[test]
fn a_study_looks_for_slips_too() {
    let desk = desk(coast);
    let members =
        "[ensemble]\nmembers = [{ 'friction.manning' = 0.02 }, { 'friction.manning' = 0.04 }]";
    desk.write(
        "s.toml",
        format!("{HEAD}initial.water_level = 0\n{SEA}{members}"),
    );
    assert_says(
        &desk.thalweg(&["ensemble", "s.toml", "--threads", "1"]).err,
        &["not joined"],
    );
}

#[test]
fn an_outlet_may_not_end_on_a_sloping_bed_that_the_flood_covers() {
    // It is deepest at y = 130, and rises gently to a bank at y = 20.
    let bend = |x: f64, y: f64| match y {
        20.0..135.0 => 10.0 - x / 1000.0 + (130.0 - y).abs() / 60.0,
        _ => 15.0,
    };
    let outlet = |flow, start: u32| {
        let river = RIVER.replace("20", flow);
        warnings(
            bend,
            &format!("{river}{OUTLET}line = [[300, {start}], [300, 150]]"),
        )
    };
    assert_says(
        &outlet("400", 85),
        &["only part of the channel", "65 m of the bed"],
    );
    assert_eq!(outlet("400", 10), "");
    assert_eq!(outlet("5", 85), "", "a low flow keeps to the open part");
}
