//! Gates and crests that follow a gauge, pumps, and tables.

use super::{Plot, assert_near, between_levels, torricelli};

/// A pool of 2,500 m² at 2 m, west of x = 50, with the gauge `pool`. The east drains freely.
fn pool(inflow: &str, structures: &str) -> (Plot, String) {
    let bed = |x: f64, _| if x < 55.0 { 0.0 } else { -2.0 };
    let plot = Plot::new([100.0, 50.0], 5.0, bed).filled(|x, _| if x < 50.0 { 2.0 } else { -9.0 });
    let keys = format!(
        "time = {{ duration = 12000, step = 120 }}
        gauge = [{{ name = 'pool', at = [22, 22] }}]
        boundary = [{{ edge = 'west', type = 'discharge', value = {inflow} }}, {{ edge = 'east', type = 'free' }}]
        structure = [{structures}]"
    );
    (plot, keys)
}

const RISING: &str = "[[0, 0], [2400, 5], [12000, 5]]";
const DAM: &str = "{ type = 'weir', line = [[50, 0], [50, 50]], crest = 9 }";

fn spread(values: &[f64]) -> f64 {
    let last = values[3 * values.len() / 4..].iter().copied();
    last.clone().fold(f64::MIN, f64::max) - last.fold(f64::MAX, f64::min)
}

const GATE: &str = "{ name = 'g', type = 'gate', line = [[50, 0], [50, 50]], sill = 0, \
    control = { gauge = 'pool', opening = [[2, 0], [2.1, 0.1]] } }";
const WEIR: &str = "{ name = 'w', type = 'weir', line = [[50, 0], [50, 50]], crest = 1, \
    speed = 0.001, control = { gauge = 'pool', crest = [[2, 2], [2.1, 1.5]] } }";

#[test]
#[ignore = "a known miss: the flow alternates by 1 % from step to step"]
fn a_steep_control_is_steady_to_half_a_per_cent_at_a_long_step() {
    for (name, structure) in [("g", GATE), ("w", WEIR)] {
        let (plot, keys) = pool(RISING, structure);
        assert!(spread(&plot.run(&keys, &[]).flows(name)) < 0.05);
    }
}

/// With its gauge beside it, a gate once rocked this pool by metres.
#[test]
fn a_gate_follows_its_gauge_at_a_long_step_without_rocking_its_pool() {
    let (plot, keys) = pool(RISING, GATE);
    let levels = plot.run(&keys, &["gauge.pool.at=[47, 22]"]).levels("pool");
    assert!(spread(&levels) < 0.01);
    let level = plot.run(&keys, &[]).level("pool");
    assert_near(
        0.6 * 50.0 * (level - 2.0) * torricelli(level - 0.1),
        5.0,
        0.03,
    );

    // From shut, it cannot be open by more than its speed allows.
    plot.run(&keys, &["structure.g.speed=1e-6"]);
    let (flow, level) = (plot.flows("g")[1200], plot.levels("pool")[1200]);
    assert_near(flow, 0.6 * 50.0 * 0.012 * torricelli(level), 0.03);
}

#[test]
fn a_movable_crest_falls_as_its_gauge_rises() {
    let (plot, keys) = pool(RISING, WEIR);
    let level = plot.run(&keys, &[]).level("pool");
    assert_near(1.7 * 50.0 * (6.0 * (level - 2.0)).powf(1.5), 5.0, 0.03);
}

#[test]
fn a_pump_cycles_between_its_start_and_stop_levels() {
    let pump =
        "{ name = 'p', type = 'pump', from = [42, 22], start = 2.4, stop = 2.1, capacity = 1.5 }";
    let (plot, keys) = pool("0.5", &format!("{DAM}, {pump}"));
    let levels = plot.run(&keys, &["time.step=30"]).levels("pool");
    let cycling = &levels[250..];
    assert_near(cycling.iter().copied().fold(0.0, f64::max), 2.4, 0.01);
    assert_near(cycling.iter().copied().fold(9.0, f64::min), 2.1, 0.01);
    // It first starts after 2,000 s. It then takes 750 s to draw down, and 1,500 s to fill.
    let flows = plot.flows("p");
    assert_eq!(
        flows
            .windows(2)
            .filter(|it| it[0] == 0.0 && it[1] > 0.0)
            .count(),
        5
    );
}

#[test]
fn a_pump_lifts_what_its_curve_allows() {
    let pump = "{ name = 'p', type = 'pump', from = [42, 22], level = 0.5, outlet_level = 6, \
        curve = [[3, 7], [5, 1]] }";
    let (plot, keys) = pool("[[0, 4], [2400, 5], [12000, 5]]", &format!("{DAM}, {pump}"));
    assert_near(
        plot.run(&keys, &[]).level("pool"),
        6.0 - (3.0 + 2.0 / 3.0),
        0.01,
    );
    let weaker = plot
        .run(&keys, &["structure.p.curve[0][1]=6"])
        .level("pool");
    assert_near(weaker, 6.0 - (3.0 + 2.0 / 5.0), 0.01);
}

#[test]
fn pumps_in_one_cell_or_one_pool_start_in_their_order_and_no_step_fails() {
    for places in [[[42, 22]; 3], [[42, 22], [12, 42], [32, 7]]] {
        let pumps = (0..3).map(|at| {
            let (from, level) = (places[at], [2.0, 2.05, 2.1][at]);
            format!("{{ name = 'p{at}', type = 'pump', from = {from:?}, level = {level}, capacity = 1 }}")
        });
        let structures = format!("{DAM}, {}", Vec::from_iter(pumps).join(", "));
        let (plot, keys) = pool(
            "[[0, 0], [3000, 2.5], [6000, 1.5], [12000, 1.5]]",
            &structures,
        );
        plot.run(&keys, &["time.step=300"]);
        assert_eq!(
            [plot.flow("p0"), plot.flow("p2")].map(|it| (it * 1e6).round()),
            [1e6, 0.0]
        );
        assert_near(plot.flow("p1"), 0.5, 0.02);
        assert_eq!(plot.summary()["solver"]["retried_steps"], 0);
    }
}

#[test]
fn a_table_gives_the_free_flow_and_tailwater_drowns_it() {
    let bed = |x: f64, _| if (40.0..50.0).contains(&x) { 9.0 } else { -3.0 };
    for (tail, share) in [
        (0.0, 1.0),
        (2.0, (1.0 - (1.0_f64 / 1.5).powf(1.5)).powf(0.385)),
    ] {
        let plot =
            Plot::new([90.0, 40.0], 5.0, bed).filled(|x, _| if x < 45.0 { 2.5 } else { tail });
        let keys = format!(
            "time.duration = 300\n{}structure = [{{ name = 't', type = 'rating', from = [38, 22], \
            to = [52, 22], width = 3, sill = 1, table = [[1, 2], [2, 6]] }}]",
            between_levels([2.5, tail])
        );
        assert_near(plot.run(&keys, &[]).flow("t"), 4.0 * share, 0.01);
    }
}
