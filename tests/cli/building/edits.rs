use serde_json::json;

use super::*;
use crate::desk::assert_says;

#[test]
fn edits_are_made_in_order_and_their_numbers_can_be_set() {
    let site = Site::new(|_, _| 10.0);
    let edits = "
        [[terrain.edit]]
        name = 'new levee'
        line = [[0, 50], [200, 50]]
        width = 10
        raise_to = [12, 14]
        [[terrain.edit]]
        name = 'gap'
        area = [[80, 0], [100, 0], [100, 100], [80, 100]]
        lower_to = 11
        [[terrain.edit]]
        area = [[0, 0], [90, 0], [90, 50], [0, 50]]
        add = '-50 cm'";
    let outcome = site.run(
        edits,
        &[
            "terrain.edit.new levee.width=20",
            "terrain.edit.gap.offset=0.25",
        ],
    );
    outcome.assert_field("bed", 1e-5, |x, y| {
        let levee = if (40.0..60.0).contains(&y) {
            12.0 + x / 100.0
        } else {
            10.0
        };
        let cut = if (80.0..100.0).contains(&x) {
            levee.min(11.25)
        } else {
            levee
        };
        cut - if x < 90.0 && y < 50.0 { 0.5 } else { 0.0 }
    });
}

#[test]
fn a_layer_gives_its_attributes_and_its_heights() {
    let site = Site::new(|_, _| 3.0);
    let lines = [
        (
            json!({ "crest": 20, "top": "10 m" }),
            "LineString",
            json!([[0, 20, 10], [200, 20, 30]]),
        ),
        (
            json!({ "crest": "7 m", "top": 20 }),
            "LineString",
            json!([[0, 70, 40], [200, 70, 40]]),
        ),
    ];
    site.desk.write("banks.geojson", layer(&lines));
    let edit = |attribute| {
        format!(
            "[[terrain.edit]]\nline = 'banks.geojson'\nwidth = {{ attribute = 'top' }}\nunit = 'ft'\nlevel = {{ attribute = '{attribute}' }}"
        )
    };
    let expected = |y: f64, south: f64, north: f64| match y {
        15.0..25.0 => south,
        60.0..80.0 => north,
        _ => 3.0,
    };
    site.run(&edit("CREST"), &[])
        .assert_field("bed", 1e-9, |_, y| expected(y, 6.096, 7.0));
    site.run(&edit("z"), &[]).assert_field("bed", 1e-5, |x, y| {
        expected(y, 0.3048 * (10.0 + x / 10.0), 12.192)
    });
    assert_says(
        &site.refusal(&edit("height")),
        &["feature 1 has no `height`", "crest"],
    );
}

#[test]
fn an_attributes_name_gives_its_unit() {
    let site = Site::new(|_, _| 3.0);
    let lines = [(
        json!({ "CREST_FT": 20 }),
        "LineString",
        json!([[0, 20, 10], [200, 20, 30]]),
    )];
    site.desk.write("banks.geojson", layer(&lines));
    let edit = "[[terrain.edit]]\nline = 'banks.geojson'\nwidth = 10.0\nlevel = { attribute = 'CREST_FT' }";
    site.run(edit, &[])
        .assert_field("bed", 1e-9, |_, y| match y {
            15.0..25.0 => 6.096,
            _ => 3.0,
        });
}

#[test]
fn a_thin_bank_is_tight_and_a_thin_ditch_flows_at_any_angle() {
    for (south, north) in [(50, 150), (97, 113), (20, 181)] {
        let line = format!("[[terrain.edit]]\nline = [[{south}, 0], [{north}, 100]]\nwidth = 0.1");
        let bank = format!("{line}\nraise_to = 3\n[[source]]\nat = [5, 95]\ndischarge = 10");
        let site = Site::new(|_, _| 0.0);
        for [x, y, depth] in site.run(&bank, &["time.duration=600"]).field("depth") {
            let behind = x - f64::from(south) - f64::from(north - south) * y / 100.0;
            assert!(behind < 0.0 || depth == 0.0, "{depth} m at ({x}, {y})");
        }
        let ditch = format!(
            "{line}\nlower_to = [-2, -3]\n[[source]]\nat = [{south}, 0]\ndischarge = 0.5\n[[gauge]]\nname = 'end'\nat = [{north}, 100]"
        );
        let outcome = site.run(&ditch, &["time.duration=600"]);
        assert!(outcome.last("gauge", "end") > -2.6);
        assert!(
            outcome
                .field("water_level")
                .iter()
                .all(|it| it[2].is_nan() || it[2] <= 0.0)
        );
    }
}

#[test]
fn an_edit_that_misses_is_named() {
    let site = Site::new(|_, _| 10.0);
    let edit = "[[terrain.edit]]\nname = 'wall'\nline = [[0, 50], [200, 50]]";
    assert_says(
        &site.run(&format!("{edit}\nraise_to = 2"), &[]).warnings,
        &["terrain.edit.wall", "changes nothing"],
    );
    assert_says(
        &site.run(&format!("{edit}\nraise_to = 935"), &[]).warnings,
        &["925 m", "unit"],
    );
    for (more, cause) in [
        ("", "does nothing"),
        ("add = 1\nlevel = 2", "several things"),
        ("add = [1, 2, 3]", "3 numbers for 2 vertices"),
        ("add = '3 cfs'", "not a unit of length"),
    ] {
        assert_says(
            &site.refusal(&format!("{edit}\n{more}")),
            &["terrain.edit.wall", cause],
        );
    }
    let away = "[[terrain.edit]]\nline = [[900, 50], [990, 50]]\nadd = 1";
    assert_says(&site.refusal(away), &["covers no pixel"]);
}

#[test]
fn sections_in_a_table_lay_a_bed_where_the_lidar_has_none() {
    let site = Site::new(|_, y| {
        if (40.0..60.0).contains(&y) {
            f64::NAN
        } else {
            10.0
        }
    });
    let rows = [(1, 0.0, 8.0), (2, 200.0, 6.0)].map(|(name, x, bed)| {
        format!(
            "{name};{x};72,5;1000\n{name};{x};52,5;{}\n{name};{x};32,5;1000\n",
            100.0 * bed
        )
    });
    site.desk.write(
        "survey.csv",
        format!("Section;Easting;Northing;z (cm)\n{}", rows.concat()),
    );
    let channel =
        "[[terrain.edit]]\nline = [[0, 52.5], [200, 52.5]]\ncross_sections = 'survey.csv'";
    site.run(channel, &[]).assert_field("bed", 1e-4, |x, y| {
        10.0 - (2.0 + x / 100.0) * (1.0 - (y - 52.5).abs() / 20.0).max(0.0)
    });
}

#[test]
fn gaps_and_pits_are_filled_on_request() {
    let plane = |x: f64| 10.0 - x / 100.0;
    let site = Site::new(|x, y| match (x, y) {
        (100.0..110.0, _) => f64::NAN,
        (52.5, 52.5) => plane(x) - 0.2,
        (152.5, 52.5) => plane(x) - 2.0,
        _ => plane(x),
    });
    site.run("fill_gaps = 10\nfill_pits = '1 ft'", &[])
        .assert_field("bed", 1e-9, |x, y| match (x, y) {
            (52.5, 52.5) => plane(57.5),
            (152.5, 52.5) => plane(x) - 2.0,
            _ => plane(x),
        });
}

#[test]
fn the_rain_on_roofs_reaches_the_ground_and_none_soaks_in_there() {
    let site = Site::new(|x, _| x / 1000.0);
    let houses = [[40.0, 20.0, 80.0, 60.0], [120.0, 40.0, 160.0, 80.0]]
        .map(|it| (json!({}), "Polygon", rectangle(it)));
    site.desk.write("houses.geojson", layer(&houses));
    let town = "[buildings]\nfootprints = 'houses.geojson'\nheight = 6\n[rain]\nrate = [[0, 60], [600, 60], [600, 0], [3600, 0]]";
    for cells in CELLS {
        let outcome = site.run(town, &[cells, "time.duration=1h"]);
        assert_near(outcome.volume("final"), 200.0, 1e-9);
        let (beds, depths) = (outcome.field("bed"), outcome.field("depth"));
        let roofs = Vec::from_iter(beds.iter().zip(&depths).filter(|it| it.0[2] > 1.0));
        assert!(
            roofs.len() == 128
                && roofs.iter().all(|it| [6.0775, 6.1575]
                    .iter()
                    .any(|roof| (it.0[2] - roof).abs() < 1e-9))
        );
        // Of the 32 m³ that fell on them.
        assert!(25.0 * roofs.iter().map(|it| it.1[2]).sum::<f64>() < 2.0);

        let soil = [
            "infiltration={ type = 'curve_number', curve_number = 30 }",
            "buildings.height=",
            "buildings.manning=0.5",
        ];
        let outcome = site.run(town, &[&soil[..], &[cells, "time.duration=600"]].concat());
        assert_near(outcome.volume("final"), 32.0, 1e-6);
    }
}

#[test]
fn design_sizes_an_embankment() {
    let site = Site::new(|_, _| 0.0);
    site.write(
        "
        [[terrain.edit]]
        name = 'bank'
        line = [[100, 0], [100, 100]]
        width = 10
        raise_to = '5 ft'
        [[boundary]]
        edge = 'west'
        type = 'water_level'
        value = [[0, 0], [400, 1], [600, 1]]
        [[gauge]]
        name = 'town'
        at = [120, 50]
        [[design.variable]]
        key = 'terrain.edit.bank.raise_to'
        range = ['2 ft', '6 ft']
        cost = 1
        [[design.limit]]
        gauge = 'town'
        max_depth = '10 cm'",
    );
    let sets = [
        "--set",
        "time.duration=600",
        "--set",
        "terrain.window=[80, 40, 130, 60]",
    ];
    site.desk
        .thalweg(
            &[
                &["design", "s.toml", "--threads", "1", "-o", "out"],
                &sets[..],
            ]
            .concat(),
        )
        .done();
    let result: serde_json::Value =
        serde_json::from_str(&site.desk.read("out/result.json")).unwrap();
    // The river stands at 1 m. Of the range, from 0.61 to 1.83 m, only a crest a little lower lets
    // 0.1 m of water in.
    let crest = result["parameters"]["terrain.edit.bank.raise_to"]
        .as_f64()
        .unwrap();
    assert!((0.9..1.0).contains(&crest), "{crest}");
}

#[test]
fn check_draws_the_edits_and_writes_the_terrain_but_replaces_no_file() {
    let site = Site::new(|x, y| if x + y < 20.0 { f64::NAN } else { 10.0 });
    site.write("");
    site.desk
        .thalweg(&["check", "s.toml", "--preview", "plain.png"])
        .done();
    site.write("[[terrain.edit]]\nline = [[50, 50], [200, 50]]\nwidth = 10\nadd = 2");
    let check = ["check", "s.toml", "--write-terrain", "built.tif"];
    assert_says(
        &site.desk.thalweg(&check).done(),
        &["changes 60 pixels", "3,000 m³ of fill"],
    );
    let brown = |name| {
        let mut reader = png::Decoder::new(std::fs::File::open(site.desk.path(name)).unwrap())
            .read_info()
            .unwrap();
        let mut pixels = vec![0; reader.output_buffer_size()];
        reader.next_frame(&mut pixels).unwrap();
        pixels
            .chunks(3)
            .filter(|it| *it == [0x7c, 0x45, 0x12])
            .count()
    };
    assert!(brown("plain.png") == 0 && brown("s.preview.png") > 1000);
    assert_says(
        &site.desk.thalweg(&check).refused(),
        &["built.tif", "there already"],
    );
    site.run("elevation = 'built.tif'", &[])
        .assert_field("bed", 0.0, |x, y| match (x, y) {
            _ if x + y < 20.0 => f64::NAN,
            (50.0.., 45.0..55.0) => 12.0,
            _ => 10.0,
        });
}

#[test]
fn a_surveyed_bed_above_the_lidar_is_on_another_datum() {
    let site = Site::new(|_, _| 10.0);
    let sections = "section,x,y,z\na,10,30,33\na,10,50,26\na,10,70,33\nb,190,30,33\nb,190,50,25\nb,190,70,33\n";
    site.desk.write("survey.csv", sections);
    let channel = "[[terrain.edit]]\nline = [[0, 50], [200, 50]]\ncross_sections = 'survey.csv'";
    assert_says(
        &site.run(channel, &[]).warnings,
        &["cross_sections", "above the ground", "`unit`"],
    );
    assert!(
        !site
            .run(&format!("{channel}\nunit = 'ft'"), &[])
            .warnings
            .contains("cross_sections")
    );
}
