use proptest::prelude::*;

use super::{assert_points, flow, read};
use crate::input::Quantity;
use crate::input::Quantity::{Discharge, Length};
use crate::input::testing::*;
use crate::input::{CurveOptions, Decimal, Start, Table, TableOptions, read_curve};

const CLEAN: &str = "time,flow\n0,0.5\n600,1250.25\n1800,3\n";
const POINTS: [(f64, f64); 3] = [(0.0, 0.5), (600.0, 1250.25), (1800.0, 3.0)];

#[test]
fn every_way_of_saving_a_table_gives_the_same_series() {
    let semicolons = CLEAN.replace(',', ";").replace('.', ",");
    let variants = [
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', ",\t"),
        CLEAN.replace(',', "|"),
        CLEAN.replace('\n', "\r\n\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\n,,,\n"),
        CLEAN.replace("time,flow\n", ""),
        CLEAN.replace("time", "# time"),
        CLEAN.replace("flow\n", "flow\ns,m3/s\n"),
        CLEAN.replace("flow", "\"flow\n(m³/s)\""),
        CLEAN.replace("1250", "\"1,250").replace(".25", ".25\""),
        format!("\u{feff}{}", CLEAN.trim_end()),
        format!(
            "Design flood of 2024, 6 hour storm\nStation,4711\n\n# a \"comment\n{CLEAN}End of data\n"
        ),
        format!("sep=;\n{semicolons}"),
        semicolons.replace("1250", "1.250"),
        semicolons.replace("1250", "1\u{a0}250"),
        semicolons.replace(';', " "),
        semicolons.replace(';', "\t"),
        "\"time\",\"flow\"\n\"0\",\"0.5\"\n\"600\",\"1250.25\"\n\"1800\",\"3\"\n".into(),
        "time,flow\n0,\"0,5\"\n600,\"1250,25\"\n1800,3\n".into(),
        ",time,flow\n0,0,.5\n1,6e2,+1250.25\n2,1800,3.\n".into(),
        "flow,time,remark\n0.5,0,dry\n1250.25,600,\"peak, est.\"\n3,1800\n".into(),
        "Time (s)  Total flow (m3/s)\n0 0.5\n600 1250.25\n1800 3\n".into(),
        "time,flow\n0:00,0.5\n0:10,1250.25\n00:30:00,3\n".into(),
    ];
    for text in variants {
        assert_points(flow(&text), &POINTS, &text);
    }
    let text = CLEAN.replace("flow", "débit (m³/s)");
    for bytes in [
        utf16(&text),
        utf16(&format!("\u{feff}{text}")),
        encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
    ] {
        assert_points(flow(bytes), &POINTS, "encodings");
    }
}

#[test]
fn what_is_faulty_or_ambiguous_is_named_with_its_line() {
    let cases: [(&str, &[&str]); _] = [
        ("time,flow\n#DIV/0!,1\n60,2\n90,3\n", &["line 2", "#DIV/0!"]),
        (
            "date,flow\n2024-03-01 00:00,\n2024-03-02 00:00,\n",
            &["only its first column"],
        ),
        ("", &["empty"]),
        ("time,flow\n", &["no rows"]),
        ("time,flow\n\n0,1\n\n60,abc\n90,2\n", &["line 5", "\"abc\""]),
        ("0,abc\n60,1\n90,2\n", &["line 1", "\"abc\""]),
        ("time,flow\nO,1\n60,1\n90,2\n", &["line 2", "\"O\""]),
        ("time,flow\n0,1\n60,inf\n90,2\n", &["line 3", "\"inf\""]),
        (
            "time,flow\n0,1\n60,2\n30,3\n",
            &["line 4", "backwards", "line 3"],
        ),
        ("time,flow\n0,1\n,2\n30,3\n", &["line 3", "no time"]),
        ("time,flow\n0,1\n60,2,5\n", &["line 3", "3 cells"]),
        ("0,1,5\n60,2,5\n", &["`column`", "commas mark decimals"]),
        (
            "time;flow\n0;980\n60;1,250\n",
            &["line 3", "\"1,250\"", "`decimal`"],
        ),
        (
            "time;flow\n0;980\n60;1.250\n",
            &["line 3", "\"1.250\"", "`decimal`"],
        ),
        ("time;flow\n0;1.5\n60;2,5\n", &["line 3", "decimal point"]),
        (
            "time,flow,note\n0,1,\n60,2,\"open\n90,3,\n",
            &["line 3", "quotation mark"],
        ),
    ];
    for (text, phrases) in cases {
        assert_refused(flow(text), phrases);
    }
    assert_refused(flow(b"PK\x03\x04\x14\0"), &["workbook"]);
    assert_refused(flow("1,".repeat(3000)), &["limit"]);
    let settled = read("0;980\n60;1,250\n", Discharge, |options| {
        options.table.decimal = Some(Decimal::Point)
    });
    assert_points(settled, &[(0.0, 980.0), (60.0, 1250.0)], "decimal");
}

#[test]
fn a_column_is_chosen_by_name_or_by_a_header_that_leaves_no_doubt() {
    let text = "time_s,outflow_level_m,inflow_m3_s\n0,11.8,5\n";
    assert_points(flow(text), &[(0.0, 5.0)], text);
    assert_points(read(text, Length, |_| {}), &[(0.0, 11.8)], text);
    assert!(!warns(&flow(text).unwrap().notes, "`column`"));
    for doubtful in ["time,inflow,tributary\n0,1,2\n", "time,stage\n0,1\n"] {
        assert!(
            warns(&flow(doubtful).unwrap().notes, "`column`"),
            "{doubtful}"
        );
    }
    for open in ["time,min,max\n0,1,2\n", "time,flow,flow no dam\n0,1,2\n"] {
        assert_refused(flow(open), &["`column`"]);
    }
    let text = "time,Q100 (m3/s),Q200 (m3/s)\n0,1,2\n";
    let named = |name: &str| {
        read(text, Discharge, |options| {
            options.column = Some(name.into())
        })
    };
    assert_points(named("q200"), &[(0.0, 2.0)], text);
    assert_points(named("2"), &[(0.0, 1.0)], text);
    assert_refused(named("Q50"), &["Q50", "Q100 (m3/s)"]);
    assert_refused(flow(text), &["`column`", "Q200"]);
}

#[test]
fn a_series_must_cover_the_run_and_its_gaps_are_named() {
    let run = |text: &str, duration, hold, max_gap| {
        read(text, Discharge, |options| {
            (options.duration, options.hold, options.max_gap) = (Some(duration), hold, max_gap)
        })
    };
    assert_refused(
        run(CLEAN, 3600.0, false, None),
        &["line 4", "ends at 1800 s", "1 h", "hold"],
    );
    assert_points(run(CLEAN, 3600.0, true, None), &POINTS, "hold");
    assert_refused(
        run("60,1\n900,1\n", 600.0, false, None),
        &["begins 60 s after"],
    );
    assert_refused(
        run("1700000000,1\n1700000900,1\n", 600.0, true, None),
        &["wholly outside"],
    );
    assert_refused(
        run("t,q\n0,NaN\n60,1\n90,1\n", 60.0, false, None),
        &["line 2", "has no value"],
    );
    assert!(warns(&flow("0,1\n#60,9\n90,1\n").unwrap().notes, "line 2"));
    for missing in ["", "NA", "Ice", "-9999"] {
        let text = format!("t,q\n0,1\n60,1\n120,{missing}\n180,4\n");
        assert_refused(
            run(&text, 180.0, false, None),
            &["line 4", "gap of 120 s", "max_gap"],
        );
        assert!(warns(
            &run(&text, 180.0, false, Some(120.0)).unwrap().notes,
            "gap"
        ));
        assert!(
            run(&text, 60.0, false, None).is_ok(),
            "the run ends before the gap"
        );
    }
    let skipping: String = (0..20)
        .filter(|step| *step != 9)
        .map(|step| format!("{},1\n", 60 * step))
        .collect();
    assert!(warns(
        &flow(skipping).unwrap().notes,
        "between lines 9 and 10"
    ));
}

#[test]
fn a_rating_curve_is_found_in_either_order_and_must_rise() {
    let curve = |text: &str| {
        read_curve(
            &Folder::new().write("a.csv", text),
            [Length, Discharge],
            &CurveOptions::default(),
        )
    };
    for text in [
        "1,0\n2,50\n",
        "Q;H\n0;1\n50;2\n",
        "flow (l/s),stage (cm),area\n0,100,3\n50000,200,9\n",
    ] {
        assert_points(curve(text), &[(1.0, 0.0), (2.0, 50.0)], text);
    }
    assert_refused(curve("1,0\n2,5\n2,6\n"), &["line 3", "does not rise"]);
    assert_refused(curve("1,0\n2,\n3,6\n"), &["line 2", "no value"]);
    assert_refused(curve("1,0,4\n2,5,6\n"), &["which of the columns"]);
}

#[test]
fn observations_keep_their_names_and_empty_cells() {
    let folder = Folder::new();
    let path = folder.write(
        "a.csv",
        "# marks\ngauge;time_s;Water level (cm)\nbridge 1;;150\n2;600;25\n3;900;\n4;30;50\n",
    );
    let mut table = Table::read(&path, &TableOptions::default()).unwrap();
    let [gauge, time, level] =
        ["gauge", "time", "water_level"].map(|name| table.column(name).unwrap());
    assert_eq!(table.texts(gauge), ["bridge 1", "2", "3", "4"]);
    assert_eq!(
        table.times(time).unwrap(),
        [None, Some(600.0), Some(900.0), Some(30.0)]
    );
    assert_eq!(
        table.numbers(level, Length, None).unwrap(),
        [Some(1.5), Some(0.25), None, Some(0.5)]
    );
    assert_eq!(table.line(1), 4);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_series_survives_any_dialect(
        values in prop::collection::vec(-900.0..1e5_f64, 1..12),
        delimiter in prop::sample::select(vec![",", ";", "\t", " "]),
        end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        [quoted, comma, header]: [bool; 3],
    ) {
        let points: Vec<_> = values.iter().enumerate().map(|(row, &value)| (row as f64 * 90.0, value)).collect();
        let cell = |text: String| if quoted || comma && delimiter == "," { format!("\"{text}\"") } else { text };
        let number = |value: f64| cell(value.to_string().replace('.', if comma { "," } else { "." }));
        let mut text = if header { format!("{}{delimiter}{}{end}", cell("time".into()), cell("flow".into())) } else { String::new() };
        text.extend(points.iter().map(|&(time, value)| format!("{}{delimiter}{}{end}", number(time), number(value))));
        assert_points(flow(&text), &points, &text);
    }

    #[test]
    fn a_damaged_table_is_read_or_refused(
        text in prop::sample::select(vec![CLEAN, super::dates::RDB, "Date Time Q (cfs)\n10Jun2002 08:00 1,5\n6/10/02 9:00 AM 2\n", "Datum;Zeit;Q/m³/s\n10.06.2002;0800;1\n"]),
        damage in Damage::any(),
    ) {
        match read(damage.apply(text), Discharge, |options| options.table.start = Start::parse("2002-06-10").ok()) {
            Ok(series) => prop_assert!(series.value.points().iter().all(|point| (point.0 + point.1).is_finite())),
            Err(error) => prop_assert!(!error.cause.is_empty() && !error.remedy.is_empty()),
        }
    }
}

#[test]
fn a_small_code_among_flows_or_levels_is_questioned() {
    let is_questioned = |quantity, values: &str, missing: Option<Vec<f64>>| {
        let rows = values
            .split(' ')
            .enumerate()
            .map(|(at, it)| format!("{},{it}\n", 600 * at));
        let text = format!("time_s,value\n{}", String::from_iter(rows));
        let read = read(text, quantity, |it| it.table.missing = missing).unwrap();
        crate::input::testing::warns(&read.notes, "looks like a code")
    };
    assert!(is_questioned(Quantity::Discharge, "40 55 -1 70 62", None));
    assert!(is_questioned(
        Quantity::Length,
        "14.2 14.3 0 14.6 14.5",
        None
    ));
    assert!(!is_questioned(
        Quantity::Discharge,
        "40 55 -1 70 62",
        Some(Vec::new())
    ));
    for sound in ["3 1 -1 -2.5 -1 2", "0 -1 -1 0 0", "0 55 0 70 62"] {
        assert!(!is_questioned(Quantity::Discharge, sound, None), "{sound}");
    }
    for sound in ["1 0.5 0 -1 0.2", "0 12 13 12.5 12", "12 13 12.5 12 0"] {
        assert!(!is_questioned(Quantity::Length, sound, None), "{sound}");
    }
}
