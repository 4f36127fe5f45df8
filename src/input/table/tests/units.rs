use super::{assert_points, flow, read};
use crate::input::Quantity::{Discharge, Length, Rate, Velocity};
use crate::input::testing::*;

const CFS: f64 = 0.028_316_846_592;

#[test]
fn a_unit_in_a_header_is_applied() {
    let cases = [
        (
            Discharge,
            CFS,
            &[
                "flow (cfs)",
                "Q [ft³/s]",
                "discharge_cfs",
                "FlowCfs",
                "Q/cfs",
                "flow in cfs",
                "\"Discharge, cubic feet per second\"",
                "q_ft3_s",
                "7_00060_00003",
            ][..],
        ),
        (
            Discharge,
            1.0,
            &[
                "flow",
                "q_in",
                "Q(t)",
                "discharge_m3_s",
                "Q (m^3 s^-1)",
                "Q (cumecs)",
                "max_flow",
            ],
        ),
        (Discharge, 0.001, &["Q (L/s)", "flow_l_s"]),
        (
            Length,
            0.3048,
            &["stage_ft", "Elevation (ft NAVD88)", "level in feet"],
        ),
        (Length, 1.0, &["h", "level (m AOD)", "level_min"]),
        (Velocity, 0.3048, &["v (fps)", "velocity_ft_s"]),
        (
            Rate,
            0.001 / 3600.0,
            &["rain", "rain_mm_h", "rain (mm/hr)", "rain_mm_per_hour"],
        ),
        (Rate, 0.0254 / 3600.0, &["intensity (in/h)", "rain_in_hr"]),
    ];
    for (quantity, factor, names) in cases {
        for name in names {
            assert_points(
                read(format!("time,{name}\n0,2\n"), quantity, |_| {}),
                &[(0.0, 2.0 * factor)],
                name,
            );
        }
    }
    for (name, seconds) in [
        ("time (h)", 3600.0),
        ("hours", 3600.0),
        ("t/h", 3600.0),
        ("time_min", 60.0),
        ("Day", 86_400.0),
        ("t", 1.0),
    ] {
        assert_points(
            flow(format!("{name},q\n2,1\n")),
            &[(2.0 * seconds, 1.0)],
            name,
        );
    }
    for text in [
        "time,q\nh,cfs\n1,1\n",
        "hours,value,unit_of_measure\n1,1,ft^3/s\n",
        "# time (h), flow (cfs)\n1,1\n",
    ] {
        assert_points(flow(text), &[(3600.0, CFS)], text);
    }
}

#[test]
fn a_unit_that_cannot_be_applied_is_never_passed_over() {
    for name in [
        "flow (acre-ft/d)",
        "flow (1000 cfs)",
        "flow_1000_cfs",
        "stage (ft)",
        "q_m2_s/s",
        "7_00010",
    ] {
        assert_refused(flow(format!("time,{name}\n0,2\n")), &["line 1", "`unit`"]);
    }
    assert_refused(flow("time (weeks),q\n0,2\n"), &["weeks", "`time_unit`"]);
    assert_refused(
        flow("# All flows are in cfs\n0,2\n"),
        &["line 1", "cfs", "`unit`"],
    );
    let given =
        |text, unit: &str| read(text, Discharge, |options| options.unit = Some(unit.into()));
    assert_refused(given("t,q (cfs)\n0,2\n", "m3/s"), &["cfs", "m3/s"]);
    assert_refused(given("0,2\n", "ft"), &["not a unit of discharge", "cfs"]);
    assert_points(
        given("t,q (observed)\n0,2\n", "cfs"),
        &[(0.0, 2.0 * CFS)],
        "key",
    );
}

#[test]
fn depths_of_rain_become_steps_that_hold_the_same_water() {
    let text = "minutes,rain (mm)\n10,2\n20,0\n50,6\n";
    assert_refused(read(text, Rate, |_| {}), &["unit = \"mm\""]);
    let rain = read(text, Rate, |options| options.unit = Some("mm".into()))
        .unwrap()
        .value;
    for (start, end, depth) in [
        (0.0, 600.0, 0.002),
        (600.0, 1200.0, 0.0),
        (-1e4, 1e4, 0.008),
    ] {
        assert!((rain.integral(start, end) - depth).abs() < 1e-15);
    }
}

#[test]
fn a_multiplier_in_a_header_is_kept_when_the_unit_is_given() {
    let given = |name: &str, unit: &str| {
        read(format!("time,{name}\n0,2\n"), Discharge, |options| {
            options.unit = Some(unit.into())
        })
    };
    for name in ["Q (1000 cfs)", "flow_1000_cfs"] {
        for unit in ["cfs", "kcfs"] {
            assert_points(given(name, unit), &[(0.0, 2000.0 * CFS)], name);
        }
        assert_refused(given(name, "m3/s"), &["unit = \"cfs\""]);
    }
    let text = "minutes,rain (0.1 mm)\n10,20\n20,60\n";
    let rain = read(text, Rate, |options| options.unit = Some("mm".into())).unwrap();
    assert!((rain.value.integral(0.0, 1200.0) - 0.008).abs() < 1e-12);
    assert!(warns(&rain.notes, "multiplied by 0.1"));
}
