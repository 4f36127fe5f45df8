//! Structures between two basins.

use super::*;
use crate::model::{
    Barrel, Breach, BreachTrigger, Bridge, Culvert, Gate, Inlet, Losses, Operation, Pump, Rating,
    Section, Structure, StructureKind, StructureSolver, Weir,
};

pub(super) fn add(model: &mut Model, kind: StructureKind) {
    model.structures.push(Structure {
        name: format!("structure {}", model.structures.len()),
        kind,
    });
}

pub(super) fn levee(line: [Point; 2], crest: f64, breach: Option<Breach>) -> StructureKind {
    StructureKind::Weir(Weir {
        breaches: breach.into_iter().collect(),
        ..Weir::level(line.into(), crest)
    })
}

pub(super) fn culvert(ends: [Point; 2], invert: f64, flap: bool) -> StructureKind {
    StructureKind::Culvert(Culvert {
        flap,
        ..Culvert::plain(ends, Barrel::Round { diameter: 1.0 }, invert)
    })
}

const DIAGONAL: [Point; 2] = [[60.0, 0.0], [140.0, 80.0]];
const ENDS: [Point; 2] = [[62.0, 42.0], [142.0, 42.0]];

/// 200 m by 80 m, with water at the given levels on the two sides of the diagonal.
fn basins(levels: [f64; 2], duration: f64) -> Model {
    let mut model = terrain([50, 20], 4.0, duration, |_, _| 0.0);
    fill(&mut model, |x, y| levels[usize::from(x - y > 60.0)]);
    gauge(&mut model, [10.0, 42.0]);
    gauge(&mut model, [190.0, 42.0]);
    model
}

#[test]
fn a_diagonal_levee_does_not_leak_and_has_the_length_of_its_line() {
    let mut model = basins([1.9, 0.0], 600.0);
    add(&mut model, levee(DIAGONAL, 2.0, None));
    let done = run(&model);
    assert_eq!(
        done.depths().iter().filter(|depth| **depth > 0.0).count(),
        done.all_maxima()
            .depth
            .iter()
            .filter(|depth| **depth == 1.9)
            .count()
    );
    assert_eq!(done.snapped_lines().structures[0].len(), 39);

    model.duration = 4000.0;
    open(&mut model, Edge::West, inflow(20.0));
    open(&mut model, Edge::East, Condition::Free);
    let head = (20.0 / (1.7 * 80.0 * 2_f64.sqrt())).powf(2.0 / 3.0);
    assert_close(run(&model).gauge_level(0), 2.0 + head, 0.003);
}

#[test]
fn a_culvert_with_a_dry_inlet_carries_nothing() {
    let mut model = basins([0.0, 0.0], 600.0);
    model.bed = Field::from_fn(&model.layout, |x, _| if x < 100.0 { 3.0 } else { 0.0 });
    fill(&mut model, |_, _| 1.0);
    add(&mut model, culvert(ENDS, 0.5, false));
    let done = run(&model);
    assert_eq!((done.discharges()[0], done.gauge_level(1)), (0.0, 1.0));
}

#[test]
fn a_culvert_runs_backwards_unless_it_has_a_flap_whichever_solver_is_chosen() {
    for solver in [
        StructureSolver::LeastSquares,
        StructureSolver::JacobianSmoothing,
        StructureSolver::InexactNewton,
    ] {
        for (levels, flap, evens_out) in [
            ([2.0, 3.0], false, true),
            ([2.0, 3.0], true, false),
            ([3.0, 2.0], true, true),
        ] {
            let mut model = basins(levels, 12_000.0);
            (model.numerics.structures, model.step) = (solver, Some(60.0));
            add(&mut model, levee(DIAGONAL, 9.0, None));
            add(&mut model, culvert(ENDS, 0.0, flap));
            let done = run(&model);
            let expected = if evens_out {
                done.ledger().initial / 16_000.0
            } else {
                levels[0]
            };
            assert_close(done.gauge_level(0), expected, 0.002);
            assert_eq!(done.effort().retried_steps, 0);
        }
    }
}

#[test]
fn a_pump_holds_its_level_steadily_and_counts_in_a_section_that_it_passes() {
    let mut model = basins([2.0, 2.0], 3600.0);
    add(&mut model, levee(DIAGONAL, 9.0, None));
    add(
        &mut model,
        StructureKind::Pump(Pump::holding(ENDS[0], Some(ENDS[1]), 2.0, 3.0)),
    );
    source(
        &mut model,
        [10.0, 10.0],
        Series::new(vec![(0.0, 0.0), (900.0, 1.0)]),
    );
    model.sections.push(Section {
        name: "along".to_owned(),
        line: DIAGONAL.into(),
    });
    let done = run(&model);
    let [section, levee, pump] = done.discharges()[..] else {
        panic!("three lines")
    };
    assert_close(pump, 1.0, 0.01);
    assert_eq!((section, levee), (pump, 0.0));
    assert_close(done.gauge_level(0), 2.0, 0.003);
}

#[test]
fn a_gate_passes_its_law_and_closes() {
    let mut model = basins([3.0, 2.0], 1200.0);
    let opening = Series::new(vec![
        (0.0, 0.0),
        (200.0, 0.05),
        (1200.0, 0.05),
        (1300.0, 0.0),
    ]);
    add(
        &mut model,
        StructureKind::Gate(Gate {
            line: DIAGONAL.into(),
            sill: 0.0,
            opening: Operation::in_time(opening),
            coefficient: 0.6,
        }),
    );
    open(&mut model, Edge::West, level(3.0));
    open(&mut model, Edge::East, level(2.0));
    let expected = 0.6 * 0.05 * 80.0 * 2_f64.sqrt() * (2.0 * 9.81_f64).sqrt();
    assert_close(run(&model).discharges()[2], expected, 0.02 * expected);
    model.duration = 1400.0;
    assert_eq!(run(&model).discharges()[2], 0.0);
}

#[test]
fn a_levee_breaches_at_its_time_or_level_and_widens() {
    let breached = |trigger, duration| {
        let mut model = basins([1.5, 0.0], duration);
        model.bed = Field::from_fn(&model.layout, |x, y| if x - y > 60.0 { -2.0 } else { -4.0 });
        fill(&mut model, |x, y| if x - y > 60.0 { f64::NAN } else { 1.5 });
        let breach = Breach {
            at: [100.0, 40.0],
            trigger,
            width: 10.0,
            bottom: 1.0,
            duration: 600.0,
        };
        add(&mut model, levee(DIAGONAL, 2.0, Some(breach)));
        open(&mut model, Edge::West, level(1.5));
        open(&mut model, Edge::East, Condition::Free);
        run(&model).discharges()[2]
    };
    let in_full = 1.7 * 10.0 * 0.5_f64.powf(1.5);
    assert_eq!(breached(BreachTrigger::Time(1000.0), 900.0), 0.0);
    assert_close(
        breached(BreachTrigger::Time(1000.0), 1450.0),
        1.7 * 7.5 * 0.25_f64.powf(1.5),
        0.05,
    );
    assert_close(
        breached(BreachTrigger::Time(1000.0), 2500.0),
        in_full,
        0.02 * in_full,
    );
    assert_eq!(breached(BreachTrigger::Level(1.6), 900.0), 0.0);
    assert_close(
        breached(BreachTrigger::Level(1.4), 1500.0),
        in_full,
        0.02 * in_full,
    );
}

#[test]
fn bad_geometry_is_named_before_the_run() {
    let mut model = basins([1.0, 1.0], 10.0);
    add(&mut model, levee(DIAGONAL, -1.0, None));
    add(&mut model, levee([[60.0, 0.0], [60.0, 900.0]], 2.0, None));
    add(
        &mut model,
        culvert([[62.0, 42.0], [500.0, 42.0]], 0.0, false),
    );
    add(
        &mut model,
        culvert([[61.0, 42.0], [63.0, 42.0]], 0.0, false),
    );
    let faults = Simulation::new(&model, 1).err().unwrap().faults;
    for (number, words) in [
        "below the ground",
        "leaves the terrain",
        "`to` end at (500, 42) is off",
        "one cell",
    ]
    .into_iter()
    .enumerate()
    {
        assert!(faults[number].cause.contains(words), "{faults:?}");
    }
}

#[test]
fn a_flow_that_no_solver_finds_fails_the_step() {
    for flap in [false, true] {
        let mut model = basins([2.0, 1.0], 60.0);
        add(&mut model, levee(DIAGONAL, 9.0, None));
        let rating = Rating {
            from: ENDS[0],
            to: ENDS[1],
            width: 1.0,
            sill: 0.0,
            discharge: Series::new(vec![(0.0, 0.0), (1.0, f64::NAN)]),
            flap,
        };
        add(&mut model, StructureKind::Rating(rating));
        let error = Simulation::new(&model, 1).unwrap().step().unwrap_err();
        assert_eq!(error.place, Some(ENDS[0]));
    }
}

#[test]
fn the_memory_of_the_first_releases_is_taken_up() {
    let mut model = basins([2.0, 1.0], 60.0);
    let breach = Breach {
        at: [100.0, 40.0],
        trigger: BreachTrigger::Level(9.0),
        width: 10.0,
        bottom: 1.0,
        duration: 0.0,
    };
    add(&mut model, levee(DIAGONAL, 9.0, Some(breach)));
    let barrel = Barrel::Box {
        width: 10.0,
        height: 1.0,
    };
    add(
        &mut model,
        StructureKind::Culvert(Culvert::plain(ENDS, barrel, 0.0)),
    );
    let flows = [vec![0.0; 39], vec![3.0]].concat();
    let saved = serde_json::json!({ "flows": flows, "breached": [-5.0, null] });
    let mut simulation = Simulation::new(&model, 1).unwrap();
    simulation.outlets.structures.memory = serde_json::from_value(saved).unwrap();
    assert!(simulation.outlets.structures.adopt_memory());
    assert_close(simulation.discharges()[1], 3.0, 1e-12);
    assert!(finish(simulation).discharges()[0] > 5.0);
}

/// One of each kind that has a state, across the rows that ranks share, on ground of 96 m by 136 m.
pub(super) fn add_operated(model: &mut Model) {
    let breach = Breach {
        at: [31.0, 68.0],
        trigger: BreachTrigger::Time(10.0),
        width: 30.0,
        bottom: 0.2,
        duration: 60.0,
    };
    if let StructureKind::Weir(weir) = &mut model.structures[0].kind {
        weir.breaches.push(breach);
        weir.movable_crest = Some(Operation {
            target: Series::new(vec![(0.0, 1.0), (1.0, 0.7)]),
            gauge: Some([13.0, 41.0]),
            speed: 0.002,
        });
    }
    let bridge = Bridge {
        line: vec![[75.0, 0.0], [66.0, 136.0]],
        width: 5.0,
        soffit: vec![-0.1; 2],
        top: vec![0.2; 2],
        piers: Vec::new(),
        blockage: 0.2,
        coefficient: 1.44,
    };
    add(model, StructureKind::Bridge(bridge));
    let (width, height) = (12.0, 0.5);
    let culvert = Culvert {
        losses: Losses::Hds5 {
            inlet: Inlet::BoxFlaredWingwalls,
            length: 30.0,
            manning: 0.012,
        },
        ..Culvert::plain(
            [[21.0, 67.0], [37.0, 69.0]],
            Barrel::Box { width, height },
            0.0,
        )
    };
    add(model, StructureKind::Culvert(culvert));
    let pump = Pump {
        start: Some(0.3),
        ..Pump::holding([13.0, 101.0], None, 0.1, 0.5)
    };
    add(model, StructureKind::Pump(pump));
}
