use super::{assert_points, flow, read};
use crate::input::Quantity::{Discharge, Length};
use crate::input::testing::*;
use crate::input::{DateOrder, InputError, Noted, Start};
use crate::model::Series;

/// The clocks go back between its last two rows.
pub const RDB: &str = "# Gage height, feet\n#\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00065\t1_00065_cd\t2_00060\t2_00060_cd\n\
    5s\t15s\t20d\t6s\t14n\t10s\t14n\t10s\n\
    USGS\t01234567\t2002-10-27 01:00\tEDT\t10\tP\t1000\tP\n\
    USGS\t01234567\t2002-10-27 01:30\tEDT\t20\tP\t2000\tP\n\
    USGS\t01234567\t2002-10-27 01:00\tEST\t30\tP\t3000\tP\n";

fn from(start: &str, text: &str) -> Result<Noted<Series>, InputError> {
    read(text, Discharge, |options| {
        options.table.start = Some(Start::parse(start).unwrap())
    })
}

#[test]
fn every_spelling_of_a_date_gives_the_same_time() {
    let spellings = [
        "2002-06-13 14:30",
        "2002-06-13T14:30:00.000Z",
        "2002-06-13T16:30+02:00",
        "2002-06-13 09:30:00 -0500",
        "2002-06-13 10:30 EDT",
        "2002/6/13 14:30",
        "13.06.2002 14:30",
        "13/06/2002 14:30",
        "6/13/02 2:30 PM",
        "13-Jun-02 14:30",
        "13JUN2002 1430",
        "\"Thursday, June 13th, 2002 2:30 p.m.\"",
        "20020613T143000Z",
        "200206131430",
    ];
    for date in spellings {
        assert_points(
            from("2002-06-13 12:00Z", &format!("time,flow\n{date},5\n")),
            &[(9000.0, 5.0)],
            date,
        );
    }
    let layouts = [
        "date,time,flow\n2002-06-13,14:30,5\n",
        "date time flow\n2002-06-13 14:30 5\n",
        "2002-06-13 14:30:00 +00:00 5\n",
        "time (UTC+1),flow\n2002-06-13 15:30,5\n",
        "Ordinate,Date,Time,Flow\nUnits,,,CMS\nType,,,INST-VAL\n1,13Jun2002,1430,5\n",
    ];
    for text in layouts {
        assert_points(from("2002-06-13 12:00Z", text), &[(9000.0, 5.0)], text);
    }
    assert_points(
        from("2002-06-13", "12Jun2002 24:00,1\n6/13/2002 12:30 AM,2\n"),
        &[(0.0, 1.0), (1800.0, 2.0)],
        "midnight",
    );
}

#[test]
fn a_day_that_could_be_a_month_is_named_unless_another_row_settles_it() {
    let text = "date,flow\n01/02/2024,1\n01/03/2024,2\n";
    assert_refused(
        from("2024-01-02", text),
        &["line 2", "01/02/2024", "date_order"],
    );
    let ordered = read(text, Discharge, |options| {
        (options.table.start, options.table.date_order) =
            (Start::parse("2024-01-02").ok(), Some(DateOrder::MonthFirst))
    });
    assert_points(ordered, &[(0.0, 1.0), (86_400.0, 2.0)], text);
    assert_points(
        from("2024-01-02", "01/02/2024,1\n01/13/2024,2\n"),
        &[(0.0, 1.0), (950_400.0, 2.0)],
        "settled",
    );
    assert_refused(
        from("2024-01-02", "13/01/2024,1\n01/14/2024,2\n"),
        &["line 2", "other way round"],
    );
    assert_refused(
        from("2024-01-02", "2024-02-28,1\n2024-02-30,2\n"),
        &["line 2", "not a date"],
    );
    assert_refused(
        from("2024-01-02", "date,flow\n4529.5,1\n"),
        &["line 2", "not a date"],
    );
    assert_refused(
        from("2024-01-02 08:00", "08:00,1\n09:00,1\n"),
        &["times of day"],
    );
    assert_refused(
        flow("2024-01-02,1\n"),
        &["time.start", "2024-01-02 00:00:00"],
    );
    assert_refused(Start::parse("01/02/2024"), &["not a date such as"]);
}

#[test]
fn an_rdb_file_reads_as_downloaded() {
    let cfs = 0.3048_f64.powi(3);
    assert_points(
        from("2002-10-27 05:00Z", RDB),
        &[(0.0, 1e3 * cfs), (1800.0, 2e3 * cfs), (3600.0, 3e3 * cfs)],
        "discharge",
    );
    let stage = read(RDB, Length, |options| {
        options.table.start = Start::parse("2002-10-27 01:00").ok()
    });
    assert!(
        ["datum", "UTC-04:00"]
            .iter()
            .all(|phrase| warns(&stage.as_ref().unwrap().notes, phrase))
    );
    assert_points(
        stage,
        &[(0.0, 3.048), (1800.0, 6.096), (3600.0, 9.144)],
        "stage",
    );
}

#[test]
fn summer_time_is_undone_by_a_named_zone_and_never_passes_unseen() {
    let text = "2024-10-27 02:00,1\n2024-10-27 02:30,2\n2024-10-27 02:00,3\n2024-10-27 02:30,4\n2024-10-27 03:00,5\n";
    assert_refused(
        from("2024-10-27 02:00", text),
        &["line 3", "backwards", "time_zone"],
    );
    let zoned = read(text, Discharge, |options| {
        (options.table.start, options.table.time_zone) = (
            Start::parse("2024-10-27 00:00Z").ok(),
            Some("Europe/Berlin".into()),
        )
    });
    assert_points(
        zoned,
        &[
            (0.0, 1.0),
            (1800.0, 2.0),
            (3600.0, 3.0),
            (5400.0, 4.0),
            (7200.0, 5.0),
        ],
        text,
    );
    assert_refused(
        from(
            "2024-10-27",
            "2024-10-27 02:00,1\n2024-10-27 02:00,2\n2024-10-27 03:00,2\n",
        ),
        &["line 2", "repeated"],
    );
    assert_refused(
        from("2024-10-27", "2024-10-27 02:00Z,1\n2024-10-27 03:00,2\n"),
        &["line 2", "some have none"],
    );
}

#[test]
fn two_files_cannot_put_a_start_without_a_zone_in_different_zones() {
    let start = Start::parse("2024-06-01").ok();
    let with_start = |text| {
        read(text, Discharge, |options| {
            options.table.start = start.clone()
        })
    };
    assert_points(
        with_start("2024-06-01T00:00+02:00,1\n"),
        &[(0.0, 1.0)],
        "first",
    );
    assert_refused(
        with_start("2024-06-01T00:00Z,1\n"),
        &["UTC+02:00", "UTC+00:00", "time.start"],
    );
}
