//! `thalweg calibrate`, on a twin experiment: the records come from a run with known roughness.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::desk::assert_says;
use crate::study::{Study, number, parameters};

const TRUTH: [f64; 3] = [0.028, 0.055, 0.04];
const RECORDS: &str = "data/calibration/gauges.csv";
/// Half the flood is enough where the accuracy of the example is not the point.
const SHORT: &str = "time.duration=1h";

fn twin() -> Study {
    Study::of("calibration", "calibrate")
}

fn worst_error(result: &Value) -> f64 {
    let errors = parameters(result).into_iter().zip(TRUTH);
    errors
        .map(|(found, truth)| (found / truth - 1.0).abs())
        .fold(0.0, f64::max)
}

#[test]
fn huber_and_l1_see_through_outliers_where_least_squares_does_not() {
    let study = twin();
    for norm in ["calibration.norm=l1", "calibration.norm=huber"] {
        let result = study.result(&[norm]);
        assert!(
            worst_error(&result) < 0.02 && number(&result["runs"]) <= 60.0,
            "{result:#}"
        );
        assert_eq!(result["outliers"].as_array().unwrap().len(), 12);
        assert_eq!(result["confounded"], json!([]));
    }
    let result = study.written();
    let errors = result["standard_errors"]
        .as_object()
        .unwrap()
        .values()
        .map(number);
    for ((found, truth), error) in parameters(&result).into_iter().zip(TRUTH).zip(errors) {
        assert!(
            (found - truth).abs() < 4.0 * error && error < 0.01 * truth,
            "{result:#}"
        );
    }
    assert_says(
        &study.desk.read("out/report.html"),
        &["discounted by the norm huber", "<svg"],
    );

    // The scenario that is written gives the very levels that were reported.
    let outlier = &result["outliers"][0];
    let gauge = outlier["gauge"].as_str().unwrap();
    let levels = study.levels("out/calibrated.toml", &["output.gauge_interval=360"], gauge);
    let level = levels[(number(&outlier["time_s"]) / 360.0) as usize];
    assert!((level - number(&outlier["modelled"])).abs() < 1e-4);

    let reply = study.reply(&["calibration.norm=l2"]);
    assert_says(
        &reply.err,
        &["The fit is pulled by", "Earlier results were moved"],
    );
    assert!(worst_error(&study.written()) > 0.05);
}

#[test]
fn every_other_norm_and_method_reaches_its_answer() {
    let study = twin();
    for change in [
        "norm=fair",
        "norm=tukey",
        "norm=welsch",
        "method=bfgs",
        "method=lbfgs",
    ] {
        let result = study.result(&[SHORT, &format!("calibration.{change}")]);
        assert!(worst_error(&result) < 0.02, "{change}: {result:#}");
    }
    let result = study.result(&[SHORT, "calibration.norm=lp", "calibration.power=1.1"]);
    assert!(worst_error(&result) < 0.02, "{result:#}");
    let [by_linf, by_l2] = ["calibration.norm=linf", "calibration.norm=l2"]
        .map(|norm| number(&study.result(&[SHORT, norm])["scores"][0]["after"]["largest"]));
    assert!(by_linf < 0.9 * by_l2, "{by_linf} {by_l2}");
}

#[test]
fn it_names_what_the_data_cannot_fix() {
    let study = twin();
    // Only the product of a series and its scale matters, and no pixel is of class 9.
    let head = study
        .text
        .split("[[calibration.parameter]]")
        .next()
        .unwrap();
    let parameter =
        |key, range| format!("[[calibration.parameter]]\nkey = '{key}'\nrange = {range}\n");
    let list = [
        parameter("boundary.inlet.value", "[50, 200]"),
        parameter("boundary.inlet.scale", "[0.5, 2]"),
        parameter("friction.classes.9", "[0.02, 0.04]"),
        parameter("friction.classes.2", "[0.02, 0.04]"),
    ];
    study.rewrite(&format!("{head}{}", list.concat()));
    let result = study.result(&[SHORT, "boundary.inlet.value=100"]);
    assert_eq!(
        result["confounded"],
        json!([["boundary.inlet.value", "boundary.inlet.scale"]])
    );
    assert_eq!(result["at_bound"]["friction.classes.2"], "upper");
    assert_eq!(result["parameters"]["friction.classes.9"], 0.03);
    assert_says(
        &study.desk.read("out/report.html"),
        &["cannot tell", "has no effect", "upper bound"],
    );
}

#[test]
fn marks_speeds_dates_and_weights_are_read_from_a_spreadsheet() {
    let study = twin();
    // Uniform flow in a flat channel: h = (n q / √S)^0.6, so 1 m²/s at n = 0.04 is 0.935 m deep.
    let row =
        Vec::from_iter((0..60).map(|column| format!("{:.2}", 10.0 - 0.04 * f64::from(column))));
    let header = "ncols 60\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 20";
    study.desk.write(
        "scenarios/flat.asc",
        format!("{header}\n{}\n", row.join(" ")),
    );
    study.rewrite(
        "format = 1
        terrain.elevation = 'flat.asc'
        time = { duration = '2h', start = '2002-06-20 08:00' }
        friction.manning = 0.025
        initial.depth = 0.5
        boundary = [
            { edge = 'west', type = 'discharge', value = [[0, 5], [3600, 20], [7200, 20]] },
            { edge = 'east', type = 'normal_depth', slope = 0.002 },
        ]
        calibration.observations = 'survey.csv'
        calibration.parameter = [{ key = 'friction.manning', range = [0.01, 0.1] }]",
    );
    study.desk.write(
        "scenarios/survey.csv",
        "\u{feff}Station;X;Y;Date;Water level (cm);Speed (m/s);Weight\r
        <b>barn;410;10;;1013,5;;2\r
        boat;610;10;20.06.2002 10:00;;1,069;\r
        boat;610;10;21.06.2002 10:00;;3,5;\r
        ;810;10;;943,5;;0\r\n",
    );
    let result = study.result(&[]);
    assert!(
        (parameters(&result)[0] / 0.04 - 1.0).abs() < 0.01,
        "{result:#}"
    );
    let left_out = &result["scores"][1];
    assert_eq!(left_out["role"], "left_out");
    assert!(
        (number(&left_out["after"]["bias"]) + 0.1).abs() < 0.01,
        "{result:#}"
    );
    assert_says(&result["warnings"].to_string(), &["outside the 2"]);
}

#[test]
fn a_study_that_was_stopped_goes_on_to_the_same_answer() {
    let study = twin();
    let whole = study.result(&[]);
    let mut program = Command::new(env!("CARGO_BIN_EXE_thalweg"));
    program
        .current_dir(study.desk.path(""))
        .args(study.arguments(&[]));
    let mut child = crate::signals::spawn(program.stderr(Stdio::null()).stdout(Stdio::null()));
    let journal = study.desk.path("out/.thalweg/runs-1.jsonl");
    let finished =
        || std::fs::read_to_string(&journal).map_or(0, |text| text.matches("}}").count());
    while finished() < 5 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    crate::signals::send(&child, "INT");
    assert_eq!(child.wait().unwrap().code(), Some(130));

    let saved = finished();
    study
        .desk
        .thalweg(&[study.arguments(&[]), vec!["--threads", "1"]].concat())
        .done();
    let resumed = study.written();
    assert_eq!(resumed["resumed_runs"], saved);
    assert_eq!(
        (&resumed["parameters"], &resumed["runs"]),
        (&whole["parameters"], &whole["runs"])
    );
}

#[test]
fn max_runs_holds_and_runs_of_another_model_are_not_reused() {
    let study = twin();
    let result = study.result(&[SHORT, "calibration.max_runs=12"]);
    assert!(
        result["complete"] == false && number(&result["runs"]) <= 12.0,
        "{result:#}"
    );
    let other = study.result(&[SHORT, "calibration.max_runs=12", "initial.depth=0.6"]);
    assert_eq!(other["resumed_runs"], 0);
    // Only the last run, which scored the unfinished answer, is of no use to a longer search.
    let resumed = number(&study.result(&[SHORT])["resumed_runs"]);
    assert_eq!(resumed, number(&result["runs"]) - 1.0);
}

#[test]
fn a_run_that_fails_counts_as_too_long_a_step() {
    let study = twin();
    // The low peak asks for a short run, but one that ends before the second row fails.
    study.desk.write(
        RECORDS,
        "gauge,time_s,water_level,weight\ngauge1,,10.7,1\ngauge1,2000,11,0\n",
    );
    let parameter = "calibration.parameter=[{ key = 'time.duration', range = [600, 2600] }]";
    let result = study.result(&["time.duration=2500", parameter]);
    assert!(
        (2000.0..2050.0).contains(&parameters(&result)[0]),
        "{result:#}"
    );
    assert!(number(&result["failed_runs"]) > 0.0);
    assert_says(&result["warnings"].to_string(), &["that failed"]);
}

#[test]
fn bad_input_is_refused_before_any_run() {
    let study = twin();
    for (change, message) in [
        ("key=friction.maning", "did you mean `manning`?"),
        ("key=boundary.inlt.scale", "did you mean `inlet`?"),
        ("key=boundary.inlet.value", "name the `scale`"),
        ("key=friction.classes.2", "listed twice"),
        ("key=output.interval", "no bearing"),
        ("range=[0.09, 0.01]", "is not below"),
        ("range=[-1, 0.1]", "out of range"),
        ("start=0.5", "outside the range"),
    ] {
        let change = format!("calibration.parameter.parameter1.{change}");
        assert_says(&study.reply(&[&change]).refused(), &[message]);
    }
    assert_says(
        &study
            .reply(&["calibration.norm=l1", "calibration.method=bfgs"])
            .refused(),
        &["kinks"],
    );
    assert_says(
        &study.reply(&["calibration="]).refused(),
        &["add [calibration]"],
    );
    for (table, message) in [
        (
            "gauge,time_s,water_level\ngauge1,5,11\ngage2,5,11\n",
            "line 3: no gauge is named `gage2`",
        ),
        (
            "gauge,time_s,height\ngauge1,5,11\n",
            "no column water_level",
        ),
        (
            "gauge,time_h,water_level\ngauge1,5,11\n",
            "no row has a value",
        ),
        (
            "gauge,when,water_level\ngauge1,5,11\ngauge1,6,11\n",
            "no column of times",
        ),
        ("gauge,water_level,weight\ngauge1,11,-1\n", "negative"),
        ("name,x,y,water_level\nfar,9000,50,11\n", "far"),
    ] {
        study.desk.write(RECORDS, table);
        assert_says(
            &study.reply(&[]).refused(),
            &["calibration.observations", message],
        );
    }
    study
        .desk
        .thalweg(&["check", "scenarios/s.toml", "--no-preview"])
        .refused();
    assert!(!study.desk.path("out").exists());

    std::fs::remove_file(study.desk.path(RECORDS)).unwrap();
    assert_says(&study.reply(&[]).refused(), &["no such file"]);
    study
        .desk
        .thalweg(&["run", "scenarios/s.toml", "--set", "time.duration=60"])
        .done();
}

#[test]
fn one_factor_is_fitted_to_a_whole_table_of_roughness() {
    let study = twin();
    let (model, _) = study.text.split_once("[[calibration.parameter]]").unwrap();
    study.rewrite(&format!(
        "{model}[[calibration.parameter]]\nkey = \"friction.scale\"\nrange = [0.5, 2]\n"
    ));
    let too_smooth = [1, 2, 3].map(|k| format!("friction.classes.{k}={}", TRUTH[k - 1] / 1.25));
    let result = study.result(&too_smooth.each_ref().map(String::as_str));
    assert!((parameters(&result)[0] - 1.25).abs() < 0.02, "{result:#}");
}
