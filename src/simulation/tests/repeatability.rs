//! The same flow on any threads, on any ranks, and after a stop.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::random::Flood;
use super::*;
use crate::lattice::{Instructions, Network, Ranks, ThreadRank};
use crate::validation::synthetic;

/// A river with structures, a dam break, rain that soaks away, and subgrid terrain.
fn models() -> [Model; 4] {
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
    [
        flood(1, 0, 2, true),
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
