//! Bad scenarios end with status 2 before any step, and say where, why and what to do.

use crate::desk::{BASE, Desk, assert_says, plain_grid};

const INLET: &str = "[[boundary]]\nname = \"inlet\"\nedge = \"west\"\ntype = \"discharge\"\n";

#[test]
fn a_misspelt_key_gets_its_line_and_the_nearest_right_key() {
    let message = Desk::new().refusal("[friction]\nmaning = 0.03");
    assert_says(
        &message,
        &["s.toml:11", "11 | maning = 0.03", "did you mean `manning`?"],
    );
}

#[test]
fn a_missing_file_gets_its_line_and_the_nearest_right_name() {
    let message = Desk::new().refusal("[initial]\ndepth = \"Ground.asc.txt\"");
    assert_says(
        &message,
        &["s.toml:11", "no such file", "did you mean `ground.asc`?"],
    );
}

#[test]
fn a_hydrograph_shorter_than_the_run_is_refused_unless_it_is_held() {
    let desk = Desk::new();
    desk.write("q.csv", "time,flow\n0,1\n300,2\n");
    for value in ["\"q.csv\"", "[[0, 1], [300, 2]]"] {
        let inlet = format!("{INLET}value = {value}\n");
        assert_says(
            &desk.refusal(&inlet),
            &["s.toml:14", "boundary.inlet.value", "hold"],
        );
        // 1.5 m³/s for 300 s, then 2 m³/s for 300 s.
        assert_says(
            &desk.check(format!("{BASE}{inlet}hold = true")).done(),
            &["1,050 m³"],
        );
    }
}

#[test]
fn a_source_or_gauge_off_the_grid_or_on_no_data_is_named_with_its_place() {
    for (list, more) in [("gauge", ""), ("source", "discharge = 1")] {
        for (x, y) in [("499000", "5000050"), ("500155", "5000085")] {
            let message = Desk::new().refusal(&format!(
                "[[{list}]]\nname = \"mill\"\nat = [{x}, {y}]\n{more}"
            ));
            let first_line = message
                .lines()
                .find(|line| line.starts_with("error"))
                .unwrap();
            assert_says(first_line, &["s.toml:12", "mill", x, y]);
        }
    }
}

#[test]
fn faults_of_every_stage_come_at_once_and_each_only_once() {
    let message = Desk::new().refusal(&format!(
        "[numerics]\ntheta = 1.5\ndeparture = \"rk5\"\n{INLET}vallue = 3\n\
         [[gauge]]\nat = [0, 0]\n[rain]\nrate = \"storm.csv\"\n[frition]\nmanning = 0.03"
    ));
    let places = message
        .lines()
        .filter_map(|line| line.strip_prefix("error: s.toml:")?.split(':').next());
    assert_eq!(
        Vec::from_iter(places),
        ["11", "12", "17", "19", "21", "22"],
        "{message}"
    );
    assert_says(
        &message,
        &["6 faults", "at most 1", "`rk4`", "`value`", "`friction`"],
    );
}

#[test]
fn each_bad_value_is_refused_on_its_line_with_its_cause() {
    let weir = "[[structure]]\ntype = \"weir\"\nline = [[500100, 5000000], [500100, 5000100]]\n";
    let pipe = "[[structure]]\ntype = \"culvert\"\nfrom = [500015, 5000015]\nto = [500055, 5000015]\ninvert = 10\n";
    let gauge = "[[gauge]]\nname = \"a\"\nat = [500015, 5000015]\n";
    let desk = Desk::new();
    desk.write(
        "classes.asc",
        plain_grid(|column, _| Some(if column < 5 { 1.0 } else { 7.0 })),
    );
    for (text, line, cause) in [
        ("[friction]\nmanning = nan", 11, "not a finite number"),
        ("[friction]\nmanning = -0.03", 11, "at least 0"),
        ("[friction]\nmanning = \"0,03\"", 11, "without quotes"),
        (
            "[friction]\nmanning = true",
            11,
            "write a number, or a file's path",
        ),
        (
            "[friction]\nzones = \"classes.asc\"\nclasses = { 1 = 0.03 }",
            11,
            "class `7`",
        ),
        ("[friction]\nclasses = { 1 = 0.03 }", 10, "no `zones`"),
        ("[rain]\nrate = 1e300", 11, "too large"),
        ("[rain]\nrate = [[0, 5], [600, -9999]]", 11, "negative"),
        (
            "[rain]\nrate = [[0, 5],\n[700, 5],\n[600, 5]]",
            13,
            "runs backwards",
        ),
        ("[rain]\nrate = [[60, 5], [600, 5]]", 11, "starts at 1 min"),
        (&format!("{INLET}value = 1e11"), 14, "beyond any real flood"),
        ("[rain]\nrate = []", 11, "needs 1 or more"),
        ("[rain]\nrate = 5\nunit = \"cfs\"", 12, "mm/h"),
        ("[grid]\ncell_size = 25", 11, "the nearest are 20 and 30"),
        ("[grid]\ncell_size = 1e9", 11, "the limit is"),
        ("[grid]\nmanning = 0.03", 11, "belongs under [friction]"),
        ("interval = \"6 fortnights\"", 10, "not a duration"),
        ("interval = 0", 10, "above 0"),
        ("interval = 1e-6", 10, "the limit is"),
        ("formats = [\"netcdf\", \"geotif\"]", 10, "`geotiff`"),
        ("[initial]\ndepth = 1\nwater_level = 11", 12, "keep one"),
        ("[initial]\nfrom = \".\"", 11, "no fields.nc"),
        ("[gauge]\nat = [500015, 5000015]", 10, "[[gauge]]"),
        ("[[gauge]]\nat = [500015, 5000015, 3]", 11, "needs 2"),
        (&format!("{gauge}{gauge}"), 14, "also named `a`"),
        ("[[boundary]]\ntype = \"free\"", 10, "add `edge` or `line`"),
        (
            "[[boundary]]\nedge = \"left\"\ntype = \"free\"",
            11,
            "`west`",
        ),
        (
            "[[boundary]]\nedge = \"east\"\ntype = \"level\"",
            12,
            "`water_level`",
        ),
        (
            "[[boundary]]\nedge = \"east\"\ntype = \"free\"\nvalue = 3",
            13,
            "for the type `free`",
        ),
        (
            "[[boundary]]\nedge = \"east\"\ntype = \"normal_depth\"",
            10,
            "slope",
        ),
        (
            "[[boundary]]\nedge = \"east\"\ntype = \"rating_curve\"\nvalue = [[10, 5], [11, 4]]",
            13,
            "never fall",
        ),
        (
            "[[boundary]]\nline = [[500050, 5000040], [500050, 5000060]]\ntype = \"free\"",
            11,
            "boundary1",
        ),
        (
            "[[section]]\nline = [[500050, 5000040], [500050, 5000040]]",
            11,
            "no length",
        ),
        (
            &format!("{weir}crest = [11, 11, 11]"),
            13,
            "3 levels for the line's 2 points",
        ),
        (
            &format!(
                "{weir}crest = 11\nbreach = {{ at = [500100, 5000050], width = 5, bottom = 10 }}"
            ),
            14,
            "`time` or `level`",
        ),
        (&format!("{pipe}diameter = 0"), 15, "above 0"),
        (&format!("{pipe}width = 1"), 10, "`width` and `height`"),
        ("[wind]\nspeed = 10", 10, "`direction`"),
        ("[wind]\nspeed = 10\ndirection = 999", 12, "0 to 360"),
        ("[coriolis]\nlatitude = 120", 11, "at most 90"),
        ("[infiltration]\nrate = 5", 10, "`green_ampt`"),
    ] {
        let message = desk.refusal(text);
        assert_says(&message, &[&format!("s.toml:{line}:"), cause]);
        assert_eq!(message.matches("error: ").count(), 1, "{message}");
    }
}

#[test]
fn slips_of_syntax_get_the_remedy_that_fits() {
    for (line, remedy) in [
        ("manning = 0,035", "decimal point"),
        ("manning = n.asc", "put text in quotes"),
        ("manning = “n.asc”", "curly quotes"),
        (r#"manning = "C:\data\m.asc""#, "forward slashes"),
        (r#"manning = "maps\new.asc""#, "forward slashes"),
        (r"manning = 'C:\data\m.asc'", "Windows drive"),
        ("[time]", "once"),
    ] {
        assert_says(
            &Desk::new().refusal(&format!("[friction]\n{line}")),
            &["s.toml:11", remedy],
        );
    }
}

#[test]
fn an_empty_scenario_is_told_the_three_keys_that_it_needs() {
    assert_says(
        &Desk::new().check("").refused(),
        &["format:", "terrain.elevation:", "time.duration:"],
    );
}

#[test]
fn a_newer_format_is_refused_for_that_alone() {
    let message = Desk::new()
        .check(BASE.replace("format = 1", "format = 2") + "[sediment]")
        .refused();
    assert_says(&message, &["s.toml:1:", "format 2 is newer"]);
    assert!(!message.contains("sediment"));
}

#[test]
fn a_bad_override_is_blamed_on_itself() {
    let desk = Desk::new();
    desk.write("s.toml", format!("{BASE}{INLET}value = 3"));
    for (change, cause) in [
        ("boundary.inlett.value=9", "did you mean `inlet`?"),
        ("numerics.theta=2", "at most 1"),
        ("numeric.theta=0.8", "did you mean `numerics`?"),
        ("gauge.a.at=[1, 2]", "has no [[gauge]]"),
        ("time.duration.hours=2", "is a value"),
        ("boundary.inlet=2", "incomplete"),
        ("theta", "KEY=VALUE"),
    ] {
        let message = desk.thalweg(&["run", "s.toml", "--set", change]).refused();
        assert_says(&message, &[&format!("--set {change}:"), cause]);
    }
}
