//! The same flow on any threads, on any ranks, and after a stop.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::random::Flood;
use std::ops::Range;

use ndarray::Array2;

use super::*;
use crate::lattice::{Instructions, Network, Ranks, ThreadRank};
use crate::model::{
    GriddedWind, Infiltration, InitialWater, Patch, PatchStrip, Rain, RainGauge, RainGauges,
    ReadError, ShallowRoughness, Stations, WeatherGrids, Weighting,
};
use crate::validation::synthetic;

/// A river with structures, a dam break, rain that soaks away, and subgrid terrain.
fn models() -> [Model; 5] {
    let flood = |pixels, inlet, outlet, has_structures| {
        Flood {
            pixels,
            slope: 0.004,
            relief: 0.3,
            phases: [1.0, 2.0, 3.0],
            inlet,
            outlet,
            has_structures,
        }
        .model()
    };
    let mut operated = flood(1, 0, 2, true);
    super::structures::add_operated(&mut operated);
    [
        flood(1, 0, 2, true),
        operated,
        flood(1, 2, 0, false),
        flood(1, 3, 1, false),
        flood(2, 0, 2, true),
    ]
}

fn state(simulation: &Simulation) -> Vec<u8> {
    let mut bytes = Vec::new();
    simulation.save(&mut bytes).unwrap();
    bytes
}

/// Gives `drive` the simulation of rank 0, while other threads are the other ranks.
fn on_ranks<T>(model: &Model, count: usize, drive: impl FnOnce(Simulation, &ThreadRank) -> T) -> T {
    let ranks = ThreadRank::connect(count);
    let start = |rank: &Arc<ThreadRank>| {
        Simulation::on_ranks(
            model,
            1,
            Ranks::new(Some(Arc::clone(rank) as Arc<dyn Network>)),
        )
        .unwrap()
    };
    std::thread::scope(|scope| {
        ranks[1..]
            .iter()
            .for_each(|rank| drop(scope.spawn(move || start(rank).serve())));
        drive(start(&ranks[0]), &ranks[0])
    })
}

fn small_river() -> Model {
    Model {
        duration: 3000.0,
        ..synthetic::river(1, 10.0, 1)
    }
}

#[test]
fn threads_change_no_bit() {
    let model = small_river();
    assert!(state(&run(&model)) == state(&finish(Simulation::new(&model, 3).unwrap())));
}

#[test]
fn the_portable_instructions_give_the_same_flow() {
    let [model, ..] = models();
    let mut portable = Simulation::new(&model, 1).unwrap();
    portable.grid.machine.instructions = Instructions::Portable(Instructions::portable());
    let (found, expected) = (finish(portable).depths(), run(&model).depths());
    assert!(mean_difference(&found, &expected) < 1e-3);
}

#[test]
fn a_restored_run_goes_on_bit_for_bit() {
    for model in models() {
        let (mut unbroken, mut relay) = (
            Simulation::new(&model, 1).unwrap(),
            Simulation::new(&model, 1).unwrap(),
        );
        while !unbroken.is_finished() {
            unbroken.step().unwrap();
            relay.step().unwrap();
            if unbroken.effort().steps % 37 == 0 {
                let saved = state(&relay);
                relay = Simulation::new(&model, 1).unwrap();
                relay.restore(&mut &saved[..]).unwrap();
            }
        }
        assert!(state(&relay) == state(&unbroken));
    }
}

/// Relative L1.
fn mean_difference(found: &Array2<f64>, expected: &Array2<f64>) -> f64 {
    let sum = |values: Array2<f64>| {
        values
            .iter()
            .filter(|value| !value.is_nan())
            .map(|value| value.abs())
            .sum::<f64>()
    };
    sum(found - expected) / sum(expected.clone())
}

#[test]
fn ranks_agree_with_one_process_and_resume_on_another_number() {
    for mut model in models() {
        (model.duration, model.step, model.numerics.tolerance) = (60.0, Some(0.5), Some(1e-6));
        let alone = run(&model);
        for count in 2..=4 {
            let saved = on_ranks(&model, count, |mut simulation, _| {
                (0..60).for_each(|_| simulation.step().unwrap());
                state(&simulation)
            });
            on_ranks(&model, 6 - count, |mut simulation, _| {
                simulation.restore(&mut &saved[..]).unwrap();
                let shared = finish(simulation);
                assert_close(
                    mean_difference(&shared.depths(), &alone.depths()),
                    0.0,
                    1e-4,
                );
                assert_close(
                    mean_difference(&shared.all_maxima().depth, &alone.all_maxima().depth),
                    0.0,
                    1e-4,
                );
                assert_close(
                    shared.ledger().inflow(),
                    alone.ledger().inflow(),
                    1e-4 * alone.ledger().inflow(),
                );
                assert_close(shared.gauge_level(0), alone.gauge_level(0), 1e-3);
                shared
                    .discharges()
                    .into_iter()
                    .zip(alone.discharges())
                    .for_each(|(found, expected)| assert_close(found, expected, 0.02));
            });
        }
    }
}

/// A slower solver, or a chattier one, shows here without a clock.
#[test]
fn steps_iterations_and_messages_stay_at_their_counts() {
    let river = run(&small_river()).effort().clone();
    let storm = run(&synthetic::storm(1, 100)).effort().clone();
    let (shared, swaps, collectives) = on_ranks(&small_river(), 4, |simulation, rank| {
        let effort = finish(simulation).effort().clone();
        (
            effort,
            rank.traffic.swaps.load(Ordering::Relaxed),
            rank.traffic.collectives.load(Ordering::Relaxed),
        )
    });
    let counts = [
        river.steps,
        river.newton_iterations,
        river.linear_iterations,
        storm.steps,
        storm.newton_iterations,
        storm.linear_iterations,
        shared.linear_iterations,
        swaps,
        collectives,
    ];
    let pinned = [210, 423, 1021, 514, 1025, 2377, 1021, 20_589, 6456];
    assert!(
        counts
            .iter()
            .zip(pinned)
            .all(|(&count, pinned)| count.abs_diff(pinned) <= pinned / 10),
        "{counts:?}"
    );
}

#[test]
fn ranks_agree_on_a_steady_start_from_a_spread_source_under_gauged_rain() {
    let mut model = terrain([16, 24], 5.0, 60.0, |x, y| 1.0 - 0.01 * x + 0.002 * y);
    let patch = |row: u8| {
        let y = 2.5 + 5.0 * f64::from(row);
        let strip = PatchStrip {
            level: 0.975 + 0.002 * y,
            width: 5.0,
            manning: 0.03,
        };
        Patch {
            at: [2.5, y],
            ground: vec![strip],
        }
    };
    source(&mut model, [2.5, 60.0], Series::constant(20.0));
    model.sources[0].patches = (0..24).map(patch).collect();
    open(
        &mut model,
        Edge::East,
        Condition::NormalDepth { slope: 0.01 },
    );
    let gauge = |y, rate| RainGauge {
        at: [0.0, y],
        rate: Series::constant(rate * MM_PER_HOUR),
    };
    model.rain = Some(Rain::Gauges(RainGauges {
        gauges: vec![gauge(0.0, 100.0), gauge(120.0, 400.0)],
        weighting: Weighting::InverseDistance,
        zones: Vec::new(),
    }));
    model.infiltration = Some(Infiltration::CurveNumber {
        number: Field::Uniform(98.0),
        ratio: 0.2,
    });
    model.initial.steady = true;
    let alone = run(&model);
    on_ranks(&model, 3, |simulation, _| {
        let shared = finish(simulation);
        assert_close(
            mean_difference(&shared.depths(), &alone.depths()),
            0.0,
            2e-3,
        );
        for kind in [
            AccountKind::Source,
            AccountKind::Rain,
            AccountKind::Infiltration,
        ] {
            assert_close(shared.booked(kind), alone.booked(kind), 1e-4);
        }
    });
}

/// `base`, and `rise` for each row of 16 pixels after the first of two times.
#[derive(Debug)]
struct Ramp {
    base: f64,
    rise: f64,
}

impl WeatherGrids for Ramp {
    fn times(&self) -> &[f64] {
        &[0.0, 30.0]
    }

    fn read_rows(&self, index: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let value = |(row, _)| self.base + self.rise * (index * (rows.start + row)) as f64;
        Ok(Array2::from_shape_fn((rows.len(), 16), value))
    }
}

#[test]
fn threads_and_ranks_agree_under_weather_grids_with_stations_and_rough_sheets() {
    let mut model = terrain([16, 24], 5.0, 60.0, |x, _| 0.02 * x - 1.0);
    model.initial.water = InitialWater::Level(Field::Uniform(0.0));
    model.shallow_roughness = Some(ShallowRoughness {
        manning: Field::Uniform(0.2),
        depths: [0.1, 0.4],
    });
    let ramp = |base, rise| Arc::new(Ramp { base, rise }) as Arc<dyn WeatherGrids>;
    model.pressure = Some(ramp(1e5, -20.0));
    model.gridded_wind = Some(GriddedWind {
        components: [ramp(10.0, 1.0), ramp(0.0, -1.0)],
        turn: 0.1,
        scale: 1.0,
        drag: None,
    });
    let rising = |to| Series::new(vec![(0.0, 0.0), (60.0, to)]);
    let stations = Stations {
        line: vec![[0.0, 0.0], [0.0, 120.0]],
        levels: vec![(0.0, rising(0.1)), (120.0, rising(0.15))],
    };
    open(&mut model, Edge::West, Condition::Stations(stations));
    let alone = run(&model);
    assert_eq!(
        finish(Simulation::new(&model, 3).unwrap()).depths(),
        alone.depths()
    );
    on_ranks(&model, 3, |simulation, _| {
        assert_close(
            mean_difference(&finish(simulation).depths(), &alone.depths()),
            0.0,
            1e-4,
        );
    });
}
