use super::*;
use crate::input::testing::{assert_refused, warns};
use crate::input::{Interpolation, Start};

/// The mm in each of `count` periods of `hours`.
fn fall(
    text: &str,
    count: u32,
    hours: f64,
    set: impl FnOnce(&mut SeriesOptions),
) -> Result<Noted<Vec<f64>>, InputError> {
    let length = 3600.0 * hours;
    let Noted { value, notes } = read(text, Quantity::Rate, |options| {
        options.table.start = Start::parse("2024-09-26 00:00").ok();
        options.duration = Some(f64::from(count) * length);
        set(options);
    })?;
    let depth =
        |period: u32| value.integral(f64::from(period) * length, f64::from(period + 1) * length);
    let value = (0..count)
        .map(|period| (depth(period) * 1e9).round() / 1e6)
        .collect();
    Ok(Noted { value, notes })
}

fn in_mm(options: &mut SeriesOptions) {
    options.unit = Some("mm".into());
}

#[test]
fn running_totals_are_told_by_their_heading_or_asked_about() {
    let table = |name: &str| format!("time (h),{name}\n0,0\n1,4\n2,10\n3,11\n");
    for name in ["cumulative rainfall (mm)", "AccumPrecip_mm", "cum. rain"] {
        assert_eq!(
            fall(&table(name), 3, 1.0, |_| {}).unwrap().value,
            [4.0, 6.0, 1.0],
            "{name}"
        );
    }
    let plain = table("rain (mm)");
    assert_refused(
        fall(&plain, 3, 1.0, |_| {}),
        &["unit = \"mm\"", "cumulative = true"],
    );
    assert!(warns(
        &fall(&plain, 3, 1.0, in_mm).unwrap().notes,
        "cumulative = true"
    ));
    for (is_total, expected) in [(true, [4.0, 6.0, 1.0]), (false, [4.0, 10.0, 11.0])] {
        let read = fall(&plain, 3, 1.0, |options| {
            in_mm(options);
            options.cumulative = Some(is_total);
        });
        assert!(read.is_ok_and(|read| read.value == expected && !warns(&read.notes, "")));
    }
}

#[test]
fn a_gauge_may_be_emptied_or_drift_but_a_storm_is_no_total() {
    let totals = |values: &str| {
        let rows = values
            .split(' ')
            .enumerate()
            .map(|(hour, value)| format!("{hour},{value}\n"));
        fall(
            &format!("hours,cumulative (mm)\n{}", String::from_iter(rows)),
            4,
            1.0,
            |_| {},
        )
    };
    assert_eq!(totals("20 30 2 5 9").unwrap().value, [10.0, 2.0, 3.0, 4.0]);
    assert_eq!(
        totals("0 30 29.9 30 31").unwrap().value,
        [30.0, 0.0, 0.0, 1.0]
    );
    assert_refused(totals("0 9 7 3 0"), &["line 4", "cumulative = false"]);
}

#[test]
fn a_daily_total_falls_on_the_day_of_its_date() {
    let days = "date,rain\n2024-09-25,0\n2024-09-26,72\n2024-09-27,24\n2024-09-28,0\n";
    assert_eq!(fall(days, 2, 24.0, in_mm).unwrap().value, [72.0, 24.0]);
    let per_day = fall(days, 2, 24.0, |it| it.unit = Some("mm/d".into()));
    assert_eq!(per_day.unwrap().value, [72.0, 24.0]);
    let before = fall(days, 2, 24.0, |options| {
        in_mm(options);
        options.interpolation = Some(Interpolation::SincePrevious);
    });
    assert_eq!(before.unwrap().value, [24.0, 0.0]);
    let timed = days
        .replace(",0\n", " 00:00,0\n")
        .replace(",72", " 00:00,72")
        .replace(",24", " 00:00,24");
    assert!(warns(
        &fall(&timed, 2, 24.0, in_mm).unwrap().notes,
        "day before"
    ));
}

#[test]
fn following_the_hint_to_hold_adds_no_rain() {
    let rates = "time (h),rain (mm/h)\n1,4\n2,4\n3,4\n";
    assert_refused(
        fall(rates, 4, 1.0, |_| {}),
        &["`hold = true` to have no rain outside"],
    );
    let read = fall(rates, 4, 1.0, |it| it.hold = true).unwrap();
    assert!(read.value == [0.0, 4.0, 4.0, 0.0] && warns(&read.notes, "still raining"));
}

#[test]
fn a_heading_for_depths_is_not_read_as_a_rate() {
    let table = |name: &str| format!("minutes,{name}\n0,0\n15,5\n30,10\n");
    for name in [
        "Rain_mm_Tot",
        "rain_mm_15min",
        "precip_mm_sum",
        "rain depth",
    ] {
        assert_refused(fall(&table(name), 2, 0.25, |_| {}), &["unit = \"mm\""]);
        assert_eq!(
            fall(&table(name), 2, 0.25, in_mm).unwrap().value,
            [5.0, 10.0],
            "{name}"
        );
    }
    assert_refused(
        fall(&table("Rain_in_Tot"), 2, 0.25, |_| {}),
        &["is in in", "unit = \"in\""],
    );
}

#[test]
fn a_daily_restart_counts_where_the_next_hour_passes_all_of_the_day_before() {
    // Each day's rain falls in the hour after its restart.
    let table = |restart: usize, days: &[f64]| {
        let total = |hour: usize| {
            hour.checked_sub(restart + 1)
                .map_or(0.0, |it| days[it / 24])
        };
        let rows = (0..=24 * days.len()).map(|hour| format!("{hour},{}\n", total(hour)));
        format!("hours,cumulative (mm)\n{}", String::from_iter(rows))
    };
    for (restart, days) in [
        (0, &[2.0, 30.0, 1.0][..]),
        (0, &[2.0, 30.0, 20.0]),
        (9, &[2.0, 30.0, 5.0, 0.0]),
    ] {
        let read = fall(&table(restart, days), days.len() as u32, 24.0, |_| {}).unwrap();
        assert!(
            read.value == days && warns(&read.notes, "each day"),
            "{read:?}"
        );
    }
    let once = table(9, &[2.0, 30.0, 1.0]);
    let read = fall(&once, 3, 24.0, |_| {}).unwrap();
    assert!(read.value == [2.0, 28.0, 1.0] && warns(&read.notes, "go on at line 36"));
    let mended = once.replace("\n33,2\n", "\n33,2\n33,0\n");
    assert_eq!(
        fall(&mended, 3, 24.0, |_| {}).unwrap().value,
        [2.0, 30.0, 1.0]
    );
}
