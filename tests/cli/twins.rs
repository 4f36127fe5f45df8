//! Whether a calibration's standard errors are honest, over many twins.
//!
//! A twin's records come from a plain run with known roughness, and carry normal noise. Its flood
//! only just covers the plains, whose roughness therefore has a weak effect.

use std::f64::consts::TAU;

use serde_json::Value;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::desk::Desk;
use crate::study::{number, parameters};

/// Of the channel upstream and downstream, and then of the plains.
const TRUTH: [f64; 4] = [0.028, 0.04, 0.09, 0.055];
const NOISE: f64 = 0.02;
const TWINS: u64 = 40;
const SHAPE: [usize; 2] = [48, 18];

fn channel_row(column: f64) -> f64 {
    9.0 + 2.5 * (column / 6.0).sin()
}

fn valley() -> Desk {
    let ([columns, rows], desk) = (SHAPE, Desk::new());
    let write = |name, value: &dyn Fn(f64, f64) -> f64| {
        let mut text =
            format!("ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize 20\n");
        for (row, column) in (0..rows)
            .rev()
            .flat_map(|row| (0..columns).map(move |k| (row, k)))
        {
            let along = column as f64 + 0.5;
            text += &format!(
                "{:.3} ",
                value(along, (row as f64 + 0.5 - channel_row(along)).abs())
            );
        }
        desk.write(name, text);
    };
    write("bed.asc", &|along, aside| {
        5.0 - 0.02 * along + 0.05 * aside - 1.8 * (-(aside / 2.0).powi(4)).exp()
    });
    write("zones.asc", &|along, aside| {
        1.0 + f64::from(along > 24.0) + 2.0 * f64::from(aside > 2.5)
    });
    let gauges = (0..6).map(|k| {
        let along = 3.5 + 8.0 * f64::from(k);
        format!(
            "{{ name = 'g{k}', at = [{}, {}] }},",
            20.0 * along,
            20.0 * channel_row(along)
        )
    });
    let ranges =
        (1..=4).map(|k| format!("{{ key = 'friction.classes.{k}', range = [0.015, 0.2] }},"));
    desk.write(
        "s.toml",
        format!(
            "format = 1
            terrain.elevation = 'bed.asc'
            grid.cell_size = 60
            time.duration = 5400
            friction = {{ zones = 'zones.asc', classes = {{ 1 = 0.035, 2 = 0.035, 3 = 0.06, 4 = 0.06 }} }}
            output = {{ report = false, formats = [], gauge_interval = 225 }}
            boundary = [
                {{ edge = 'west', type = 'discharge', value = [[0, 20], [900, 20], [2700, 330], [5400, 40]] }},
                {{ edge = 'east', type = 'normal_depth', slope = 0.001 }},
            ]
            gauge = [{}]
            calibration = {{ observations = 'seen.csv', parameter = [{}] }}",
            String::from_iter(gauges),
            String::from_iter(ranges),
        ),
    );
    desk
}

/// Each record of a plain run, once the channel has filled, as its `gauge,time` and its level.
fn records(desk: &Desk, roughness: &[f64]) -> Vec<(String, f64)> {
    let sets = (1..)
        .zip(roughness)
        .map(|(k, n)| format!(" --set friction.classes.{k}={n}"));
    let run = format!(
        "run s.toml -o plain --overwrite --threads 1{}",
        String::from_iter(sets)
    );
    desk.command(&run).done();
    let table = desk.read("plain/gauges.csv");
    let rows = table
        .lines()
        .skip(1 + 6 * 6)
        .map(|line| Vec::from_iter(line.split(',')));
    Vec::from_iter(rows.map(|row| (format!("{},{}", row[1], row[0]), row[2].parse().unwrap())))
}

/// Box and Muller's.
fn normal(seed: u64, index: usize) -> f64 {
    let [u, v] = [0, 1]
        .map(|k| xxh3_64_with_seed(&(2 * index + k).to_le_bytes(), seed) as f64 / 2_f64.powi(64));
    (-2.0 * u.ln()).sqrt() * (TAU * v).cos()
}

/// Each estimate's distance from the truth in standard errors, and by how much the answer's loss
/// exceeds the truth's, on the scale of χ².
fn twin(desk: &Desk, truth: &[(String, f64)], seed: u64) -> (Vec<f64>, f64) {
    let seen = Vec::from_iter((0..truth.len()).map(|k| truth[k].1 + NOISE * normal(seed, k)));
    let rows = truth
        .iter()
        .zip(&seen)
        .map(|((place, _), level)| format!("{place},{level}\n"));
    desk.write(
        "seen.csv",
        format!("gauge,time_s,water_level\n{}", String::from_iter(rows)),
    );
    let norm = ["huber", "l2"][seed as usize % 2];
    desk.command(&format!(
        "calibrate s.toml -o {seed} --set calibration.norm={norm}"
    ))
    .done();
    let result: Value = desk.json(&format!("{seed}/result.json"));
    let errors = result["standard_errors"]
        .as_object()
        .unwrap()
        .values()
        .map(number);
    let found = parameters(&result);
    let distances = found
        .iter()
        .zip(TRUTH)
        .zip(errors)
        .map(|((n, truth), error)| (n - truth) / error);
    let kink = if norm == "l2" {
        f64::INFINITY
    } else {
        1.345 * number(&result["noise"])
    };
    let loss = |records: &[(String, f64)]| {
        let sizes = records
            .iter()
            .zip(&seen)
            .map(|((_, level), seen)| (level - seen).abs());
        sizes
            .map(|size| size.min(kink) * (2.0 * size - size.min(kink)))
            .sum::<f64>()
            / NOISE.powi(2)
    };
    let outcome = (
        distances.collect(),
        loss(&records(desk, &found)) - loss(truth),
    );
    println!("twin {seed}: {} runs, {outcome:.2?}", result["runs"]);
    outcome
}

#[test]
fn nineteen_estimates_in_twenty_lie_within_two_standard_errors() {
    let desk = valley();
    let truth = records(&desk, &TRUTH);
    let (distances, excesses): (Vec<_>, Vec<_>) =
        (0..TWINS).map(|seed| twin(&desk, &truth, seed)).unzip();
    let distances = distances.concat();
    let within = |most: f64| {
        distances.iter().filter(|z| z.abs() <= most).count() as f64 / distances.len() as f64
    };
    println!(
        "{} within one standard error, and {} within two",
        within(1.0),
        within(2.0)
    );
    // Normal errors give 0.68 and 0.95, and 160 of them miss these bounds once in some hundreds.
    assert!(
        (0.55..0.81).contains(&within(1.0)) && within(2.0) >= 0.89,
        "{distances:.2?}"
    );
    // The records share the automatic steps of the truth, which no other run has. So an answer may
    // fit worse, but not by the 3.84 that χ² would need to tell them apart.
    assert!(
        excesses.iter().all(|&excess| excess < 3.84),
        "{excesses:.2?}"
    );
}

#[test]
fn at_a_fixed_step_no_answer_fits_worse_than_the_levels_own_roughness_explains() {
    let desk = valley();
    desk.write("s.toml", format!("time.step = 30\n{}", desk.read("s.toml")));
    let truth = records(&desk, &TRUTH);
    let excesses = Vec::from_iter((0..8).map(|seed| twin(&desk, &truth, seed).1));
    // The aim is 0, which is missed. Levels are rough in n by 0.5 mm, and that moves χ² by
    // `2 × 0.5 mm × √114 / NOISE`.
    assert!(
        excesses.iter().all(|&excess| excess <= 0.5),
        "{excesses:.2?}"
    );
}
