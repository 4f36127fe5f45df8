//! Records as agencies, loggers and other models write them.

use proptest::prelude::*;

use super::*;
use crate::input::Start;
use crate::input::testing::{Damage, assert_refused, seeded, warns};

const CFS: f64 = 0.3048 * 0.3048 * 0.3048;
const MIXED: &str = "ID,PARAM,Date,Value\nX1,1,2024/09/26,0.1\nX1,1,2024/09/27,0.2\nX1,2,2024/09/26,2.5\nX1,2,2024/09/27,2.5\n";
const PASTED: &str = "\tDate\tSimulation Time\tFlow\n\t\t(hours)\t(cfs)\n1\t25Sep2024 2400\t00:00\t100\n2\t26Sep2024 0100\t01:00\t200\n";

fn dated(options: &mut SeriesOptions) {
    options.table.start = Start::parse("2024-09-26 00:00").ok();
}

fn dated_flow(text: &str) -> Result<Noted<Series>, InputError> {
    read(text, Quantity::Discharge, dated)
}

#[test]
fn a_unit_is_found_in_a_code_or_written_onto_a_name() {
    let names = [
        "00060_Mean",
        "00060",
        "X_00060_00003",
        "00060_00003",
        "Q100cfs",
        "QCFS",
        "peakcfs",
        "flow-cfs",
        "Q100yrCFS",
        "mainrivercfs",
    ];
    for name in names {
        assert_points(
            flow(format!("time,{name}\n0,1\n9,2")),
            &[(0.0, CFS), (9.0, 2.0 * CFS)],
            name,
        );
    }
    for (name, size) in [
        ("Q100", 1.0),
        ("Q24h", 1.0),
        ("Q100kcfs", 1e3 * CFS),
        ("Q2lps", 1e-3),
    ] {
        assert_points(flow(format!("time,{name}\n0,1")), &[(0.0, size)], name);
    }
    let by_code = "time,parameter_code,value\n0,00060,1\n9,00060,1";
    assert_points(flow(by_code), &[(0.0, CFS), (9.0, CFS)], by_code);
    assert_points(
        read("timehr,stageft\n1,1", Quantity::Length, |_| {}),
        &[(3600.0, 0.3048)],
        "",
    );
    assert_refused(flow("time,creekcfs\n0,1"), &["`unit`"]);
}

#[test]
fn a_code_for_no_value_is_named_and_a_key_settles_it() {
    for code in [-99.0, -777.0, 9999.0, 99.99, -32768.0] {
        let text = format!("time,level\n0,0.2\n10,{code}\n20,0.4\n");
        let level = |missing| {
            read(&text, Quantity::Length, |it| {
                (it.table.missing, it.max_gap) = (missing, Some(20.0))
            })
        };
        assert_refused(level(None), &["line 3", &format!("missing = [{code}]")]);
        assert_points(level(Some(vec![code])), &[(0.0, 0.2), (20.0, 0.4)], &text);
        assert_eq!(level(Some(Vec::new())).unwrap().value.at(10.0), code);
    }
    let true_level = read("0,98.5\n1,99\n2,99.9\n3,100.2", Quantity::Length, |_| {});
    assert!(!warns(&true_level.unwrap().notes, ""));
    assert_refused(flow("0,5\n1,-99\n2,6"), &["missing = [-99]"]);
    assert!(warns(
        &flow("0,5\n1,6\n2,9999\n3,6\n4,5\n5,4").unwrap().notes,
        "missing = [9999]"
    ));
}

#[test]
fn a_remark_is_no_flow_or_a_gap() {
    let with = |remark| flow(format!("time,flow\n0,1\n1,{remark}\n2,1"));
    for remark in ["ZFl", "Dry"] {
        assert_points(with(remark), &[(0.0, 1.0), (1.0, 0.0), (2.0, 1.0)], remark);
    }
    for remark in ["Ice", "Fld", "Pmp", "_Eqp"] {
        assert_refused(with(remark), &["gap", "max_gap"]);
    }
}

#[test]
fn rows_are_read_newest_first_and_without_their_totals() {
    let expected = [(0.0, 1.0), (3600.0, 2.0), (7200.0, 4.0)];
    for text in [
        "date,flow\n2024-09-26 02:00,4\n2024-09-26 01:00,2\n2024-09-26 00:00,1",
        "time,flow\n7200,4\n3600,2\n0,1",
        "time,flow\n0,1\n3600,2\n7200,4\nTotal,7\nMax:,4",
        "time,flow\n0,1\n3600,2\n7200,4\n,7",
        "date,flow\n45561,1\n45561.04167,2\n45561.08333,4",
        "time;flow\n45561;1\n45561,0417;2\n45561,0833;4",
        "Date,Time,Flow\n25Sep2024,2400,1\n26Sep2024,100,2\n26Sep2024,200,4",
    ] {
        let read = dated_flow(text);
        assert!(
            !read.as_ref().is_ok_and(|read| warns(&read.notes, "")),
            "{text}"
        );
        assert_points(read, &expected, text);
    }
    assert_refused(
        flow("date,flow\n45561,1\n45562,2"),
        &["time.start", "2024-09-26"],
    );
    assert_refused(flow("time,flow\n0,1\n3600,2\n7200,4\n,9"), &["no time"]);
}

#[test]
fn a_table_pasted_from_a_river_model_is_read_with_or_without_a_date() {
    let expected = [(0.0, 100.0 * CFS), (3600.0, 200.0 * CFS)];
    assert_points(dated_flow(PASTED), &expected, "dated");
    assert_points(flow(PASTED), &expected, "undated");
}

#[test]
fn series_that_share_a_column_are_told_apart() {
    let choose = |wanted: Option<&str>| {
        read(MIXED, Quantity::Discharge, |options| {
            dated(options);
            options.column = Some("Value".into());
            options
                .select
                .extend(wanted.map(|it| ("param".to_owned(), it.to_owned())));
        })
    };
    assert_refused(
        choose(None),
        &["several series", "select = { PARAM = \"1\" }"],
    );
    assert_points(choose(Some("1")), &[(0.0, 0.1), (86_400.0, 0.2)], "1");
    assert_refused(choose(Some("3")), &["\"1\", \"2\""]);
    let in_turn = "time,kind,value\n0,Q,5\n0,H,1\n60,Q,6\n60,H,2";
    assert_refused(flow(in_turn), &["kind = "]);
    let jump = "time,phase,value\n0,a,5\n60,a,5\n60,b,0\n99,b,0";
    assert_eq!(flow(jump).unwrap().value.points().len(), 4);
}

#[test]
fn hours_that_state_no_unit_are_not_taken_for_seconds_in_silence() {
    let held = |text: &str| {
        let read = read(text, Quantity::Discharge, |it| {
            (it.duration, it.hold) = (Some(7200.0), true)
        });
        warns(&read.unwrap().notes, "time_unit")
    };
    assert!(held("Time,Flow\n0,0\n0.5,1\n2,0") && held("Time,Flow\n0,0\n60,1\n120,0"));
    assert!(!held("Time (s),Flow\n0,0\n2,1") && !held("Time,Flow\n0,0\n1800,1"));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_damaged_record_is_read_or_refused(
        text in prop::sample::select(vec![
            MIXED, PASTED, "date,Q100cfs\n45562,1\n45561.5,ZFl\n45561,-99\nTotal,3",
            "date,cumulative rain (in)\n2024-09-26,0\n2024-09-27,T\n2024-09-28,2\n2024-09-29,0.5",
        ]),
        quantity in prop::sample::select(vec![Quantity::Discharge, Quantity::Rate]),
        damage in Damage::any(),
    ) {
        let set = |options: &mut SeriesOptions| {
            dated(options);
            (options.duration, options.hold) = (Some(3600.0), true);
        };
        match read(damage.apply(text), quantity, set) {
            Ok(read) => prop_assert!(read.value.integral(0.0, 3600.0).is_finite()),
            Err(error) => prop_assert!(!error.remedy.is_empty()),
        }
    }
}

#[test]
fn a_unit_is_found_where_agencies_state_it() {
    for text in [
        "Parametereinheit;Zeitstempel;Wert\nl/s;2024-09-26 00:00:00;10\nl/s;2024-09-26 01:00:00;20\n",
        "date_obs;libelle_unite;resultat_obs\n2024-09-26 00:00:00;l/s;10\n2024-09-26 01:00:00;l/s;20\n",
        "#ZRXPVERSION3014.03|*|\n#CUNITl/s|*|RINVAL-777|*|\n20240926000000 10\n20240926010000 20\n",
    ] {
        assert_points(dated_flow(text), &[(0.0, 0.01), (3600.0, 0.02)], text);
    }
    let acre_feet = [(0.0, 43_560.0 * CFS / 86_400.0)];
    assert_points(flow("time,flow_afd\n0,1"), &acre_feet, "afd");
    assert_refused(flow("time,Abfluss_ls\n0,1"), &["ls", "`unit`"]);
}

#[test]
fn a_sensors_number_is_not_taken_for_the_time() {
    let value = |text: &str| {
        read(text, Quantity::Discharge, |options| {
            dated(options);
            options.column = Some("VALUE".into());
        })
    };
    let text = "STATION_ID,SENSOR_NUMBER,DATE TIME,VALUE,UNITS\nFPT,20,20240926 0000,10,CFS\nFPT,20,20240926 0100,20,CFS\n";
    assert_points(
        value(text),
        &[(0.0, 10.0 * CFS), (3600.0, 20.0 * CFS)],
        text,
    );
    assert_refused(
        value("SENSOR_NUMBER,VALUE\n20,10\n20,20\n20,15\n"),
        &["SENSOR_NUMBER", "`time_column`"],
    );
}
