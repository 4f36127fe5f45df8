//! The laws against published values, and their shape.

use super::*;
use crate::model::{Barrel, Culvert, Inlet, Losses, Rating, Series};
use crate::solvers::draws::Draws;

const INLETS: [Inlet; 10] = [
    Inlet::PipeSquareHeadwall,
    Inlet::PipeGrooveHeadwall,
    Inlet::PipeGrooveProjecting,
    Inlet::CorrugatedHeadwall,
    Inlet::CorrugatedMitred,
    Inlet::CorrugatedProjecting,
    Inlet::BoxFlaredWingwalls,
    Inlet::BoxSquareWingwalls,
    Inlet::BoxParallelWingwalls,
    Inlet::BoxBevelledHeadwall,
];

fn culvert(barrel: Barrel, inverts: [f64; 2], losses: Losses) -> Gravity {
    let stated = Culvert {
        inverts,
        losses,
        ..Culvert::plain([[0.0; 2], [1.0; 2]], barrel, 0.0)
    };
    Gravity::Culvert(Arc::new(CulvertLaw::new(&stated, [barrel.span(); 2])), 1.0)
}

fn hds5(inlet: Inlet, length: f64, manning: f64) -> Losses {
    Losses::Hds5 {
        inlet,
        length,
        manning,
    }
}

/// Over ground that is far below.
fn flow(law: &Gravity, levels: [f64; 2], position: f64) -> f64 {
    let sides = Sides::of(levels, [-99.0; 2]);
    sides.sign() * law.discharge(sides, position)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(
        (found / expected - 1.0).abs() < share,
        "{found} is not {expected}"
    );
}

fn draw_law(draws: &mut Draws, kind: usize) -> Gravity {
    let (rise, span) = (draws.uniform(0.4..2.0), draws.uniform(0.5..5.0));
    let inverts = [0, 1].map(|_| draws.uniform(0.0..1.0));
    let inlet = draws.uniform(0.0..10.0) as usize;
    let barrel = match inlet {
        ..6 => Barrel::Round { diameter: rise },
        _ => Barrel::Box {
            width: span,
            height: rise,
        },
    };
    match kind {
        0 => Gravity::Crest(Crest {
            pieces: Vec::from_iter((0..3).map(|_| Piece {
                chainage: [0.0, draws.uniform(0.1..9.0)],
                level: [0, 1].map(|_| draws.uniform(0.0..3.0)),
            })),
            coefficient: draws.uniform(1.2..2.2),
        }),
        1 => Gravity::Sluice(Sluice {
            length: span,
            sill: inverts[0],
            coefficient: draws.uniform(0.4..0.9),
        }),
        2 => culvert(
            barrel,
            inverts,
            Losses::Coefficient(draws.uniform(0.4..0.9)),
        ),
        3 => {
            let losses = hds5(
                INLETS[inlet],
                draws.uniform(5.0..150.0),
                draws.uniform(0.01..0.03),
            );
            culvert(barrel, inverts, losses)
        }
        _ => {
            let table = vec![(0.0, 0.0), (rise, span), (2.5, 1.5 * span)];
            let stated = Rating {
                from: [0.0; 2],
                to: [1.0; 2],
                width: span,
                sill: inverts[0],
                discharge: Series::new(table),
                flap: false,
            };
            Gravity::Rating(Arc::new(RatingLaw::new(&stated)), 1.0)
        }
    }
}

/// An arch between two abutments, over an uneven bed, with a pier.
fn draw_bridge(draws: &mut Draws) -> Waterway {
    let (crown, top) = (draws.uniform(1.0..2.5), draws.uniform(2.5..3.5));
    let strips = Vec::from_iter((0..12).map(|at| {
        let (ground, across) = (draws.uniform(0.0..0.8), (f64::from(at) - 5.5) / 4.5);
        Strip {
            width: 1.5,
            ground,
            soffit: (crown * (1.0 - across * across).max(0.0).sqrt()).max(ground),
            top,
        }
    }));
    let width = draws.uniform(0.0..1.5);
    Waterway {
        piers: vec![(Strip { width, ..strips[5] }, 2.0)],
        strips,
        blockage: draws.uniform(0.0..0.3),
        breadth: 10.0,
        coefficient: 1.44,
    }
}

fn through_bridge(bridge: &Waterway, [first, second]: [f64; 2]) -> f64 {
    let (head, loss) = (first.max(second), first - second);
    let [under, over] = (bridge.opening(head)).discharges(&bridge.strips, head, loss.abs());
    (under + over).copysign(loss)
}

/// Each level in turn passes the other in steps of a millimetre. A root's steepest step is then about
/// 2 % of its range, and a jump would not shrink as the step does.
#[track_caller]
fn assert_continuous_and_monotone(flow: impl Fn([f64; 2]) -> f64, held: f64, about: &str) {
    for (end, sign) in [(0, 1.0), (1, -1.0)] {
        let at = |level: f64| {
            let mut levels = [held; 2];
            levels[end] = level;
            sign * flow(levels)
        };
        let range = at(4.0) - at(0.0);
        for level in (0..4000).map(|step| f64::from(step) * 1e-3) {
            let (mut bracket, gain) = ([level, level + 1e-3], at(level + 1e-3) - at(level));
            assert!(
                gain >= -1e-9 * range,
                "falls at {level} with {held}: {about}"
            );
            if gain > 2e-3 * range {
                for _ in 0..20 {
                    let middle = 0.5 * (bracket[0] + bracket[1]);
                    let is_lower = at(middle) - at(bracket[0]) > at(bracket[1]) - at(middle);
                    bracket[usize::from(is_lower)] = middle;
                }
                let left = at(bracket[1]) - at(bracket[0]);
                assert!(left < 1e-4 * range, "jumps at {level} with {held}: {about}");
            }
        }
        assert_eq!(at(held), 0.0, "{about}");
    }
}

#[test]
fn every_flow_is_continuous_and_monotone_in_both_levels() {
    let mut draws = Draws::seeded();
    for kind in (0..5).cycle().take(200) {
        let (law, position) = (draw_law(&mut draws, kind), draws.uniform(0.0..2.0));
        let floors = [0, 1].map(|_| draws.uniform(-1.0..1.0));
        let flow = |levels| {
            let sides = Sides::of(levels, floors);
            sides.sign() * law.discharge(sides, position)
        };
        let about = format!("{law:?} at {position} over {floors:?}");
        assert_continuous_and_monotone(flow, draws.uniform(1.0..4.0), &about);
    }
    for _ in 0..20 {
        let bridge = draw_bridge(&mut draws);
        let flow = |levels| through_bridge(&bridge, levels);
        assert_continuous_and_monotone(flow, draws.uniform(0.0..4.0), &format!("{bridge:?}"));
    }
}

#[test]
fn nothing_flows_from_dry_ground() {
    let mut draws = Draws::seeded();
    for kind in (0..5).cycle().take(50) {
        let sides = Sides::of([3.0, 1.0], [3.0, 0.0]);
        assert_eq!(draw_law(&mut draws, kind).discharge(sides, 1.0), 0.0);
    }
}

#[test]
fn a_sloping_crest_is_a_v_notch_and_the_sum_of_its_slices() {
    let crest = |pieces| {
        let coefficient = 1.7;
        Gravity::Crest(Crest {
            pieces,
            coefficient,
        })
    };
    let whole = Piece {
        chainage: [0.0, 6.0],
        level: [0.0, 2.0],
    };
    let free = flow(&crest(vec![whole]), [1.5, -1.0], f64::MIN);
    assert_near(free, 1.7 * 3.0 * 0.4 * 1.5_f64.powf(2.5), 1e-6);
    let slices = (0..3000).map(|at| Piece {
        chainage: [0.0, 0.002],
        level: [whole.level_at((f64::from(at) + 0.5) * 0.002); 2],
    });
    let laws = [crest(vec![whole]), crest(slices.collect())];
    let [exact, summed] = laws.map(|law| flow(&law, [1.5, 1.3], 0.2));
    assert_near(exact, summed, 1e-5);
}

#[test]
fn a_gate_is_an_orifice_when_low_and_a_weir_when_raised() {
    let gate = Gravity::Sluice(Sluice {
        length: 2.0,
        sill: 0.0,
        coefficient: 0.6,
    });
    let orifice = 0.6 * 0.5 * 2.0 * (2.0 * GRAVITY * (3.0 - 1.0)).sqrt();
    assert_near(flow(&gate, [3.0, 1.0], 0.5), orifice, 1e-5);
    let weir = 2.0 * (2.0_f64 / 3.0).powf(1.5) * GRAVITY.sqrt();
    assert_near(flow(&gate, [1.0, 0.0], 5.0), weir, 1e-3);
}

#[test]
fn a_barrel_follows_the_equations_of_hds_5_under_either_control_and_either_way() {
    let (width, height, length) = (2.0, 1.5, 40.0);
    let losses = hds5(Inlet::BoxSquareWingwalls, length, 0.012);
    let law = culvert(Barrel::Box { width, height }, [1.0, 0.2], losses);
    let control = |levels| law.control(Sides::of(levels, [-99.0; 2]), 0.0);
    let x = |flow: f64| 1.811 * flow / (width * height * f64::sqrt(height));

    let critical_energy = 1.5 * ((3.0 / width).powi(2) / GRAVITY).cbrt();
    let free = 1.0 + critical_energy + height * (0.061 * x(3.0).powf(0.75) - 0.5 * 0.02);
    let submerged = 1.0 + height * (0.04 * x(12.0).powi(2) + 0.8 - 0.5 * 0.02);
    for (headwater, expected) in [(free, 3.0), (submerged, 12.0)] {
        assert_near(flow(&law, [headwater, 0.0], 0.0), expected, 0.003);
        assert_eq!(control([headwater, 0.0]), Control::Inlet);
    }

    let friction = 19.63 * 0.012_f64.powi(2) * length / (3.0_f64 / 7.0).powf(4.0 / 3.0);
    let full = 3.0 + (1.0 + 0.5 + friction) * 2_f64.powi(2) / (2.0 * GRAVITY);
    assert_near(flow(&law, [full, 3.0], 0.0), 6.0, 0.001);
    assert_near(flow(&law, [3.0, full], 0.0), -6.0, 0.001);
    assert_eq!(control([full, 3.0]), Control::Outlet);
}

/// In a long barrel the water finds its normal depth, whatever the tailwater.
#[test]
fn a_long_part_full_barrel_runs_at_its_normal_depth() {
    let barrel = Barrel::Round { diameter: 2.0 };
    let law = culvert(
        barrel,
        [3.0, 0.0],
        hds5(Inlet::CorrugatedHeadwall, 3000.0, 0.024),
    );
    let speed = 0.5_f64.powf(2.0 / 3.0) * 0.001_f64.sqrt() / 0.024;
    let headwater = 3.0 + 1.0 + 1.5 * speed * speed / (2.0 * GRAVITY);
    for tailwater in [0.0, 1.0] {
        let found = flow(&law, [headwater, tailwater], 0.0);
        assert_near(found, speed * std::f64::consts::FRAC_PI_2, 0.01);
    }
}

/// HEC-RAS gives 0.8 for a drowned opening, and 0.5 for a sluice that is well under water.
#[test]
fn a_full_bridge_opening_is_the_orifice_and_the_sluice_of_the_handbooks() {
    let strip = |width, soffit| Strip {
        width,
        ground: 0.0,
        soffit,
        top: 9.0,
    };
    let bridge = Waterway {
        strips: vec![strip(200.0, 0.0), strip(10.0, 2.0)],
        piers: Vec::new(),
        blockage: 0.0,
        breadth: 12.0,
        coefficient: 1.44,
    };
    let orifice = 0.8 * 20.0 * (2.0 * GRAVITY * 0.5).sqrt();
    assert_near(through_bridge(&bridge, [4.5, 4.0]), orifice, 0.04);
    let sluice = 0.5 * 20.0 * (2.0 * GRAVITY * (3.0 - 1.0)).sqrt();
    assert_near(through_bridge(&bridge, [3.0, 0.5]), sluice, 0.16);
}
