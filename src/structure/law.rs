//! The discharge of each kind of passage, from the levels at its ends.

use crate::model::{Barrel, GRAVITY, StructureKind};

/// Below this difference of level, m, flow is linear in it, so that its derivative stays finite.
const CREEP: f64 = 1e-3;
/// A cell with less water, m, gives none to a pump and sets off no breach.
pub(super) const DRY: f64 = 0.01;
/// The weir coefficient of critical flow, `(2/3)^1.5 √g`, which holds under a raised gate.
const BROAD_CREST: f64 = 1.705;

#[derive(Clone, Copy, Debug)]
pub(super) enum Law {
    /// `gap` of its `length` has been breached down to `gap_floor`.
    Weir {
        length: f64,
        crest: f64,
        coefficient: f64,
        gap: f64,
        gap_floor: f64,
    },
    Gate {
        length: f64,
        sill: f64,
        coefficient: f64,
        opening: f64,
    },
    Culvert {
        barrel: Barrel,
        invert: f64,
        coefficient: f64,
        flap: bool,
    },
    Pump {
        level: f64,
        capacity: f64,
    },
}

impl Law {
    /// Sets a gate's opening or a breach's size for a time. `breach` gives when it began and the
    /// chainage of its centre, and `chainage` the stretch of the line that this passage stands for.
    pub fn open(
        &mut self,
        kind: &StructureKind,
        time: f64,
        breach: (Option<f64>, f64),
        chainage: [f64; 2],
    ) {
        match (self, kind, breach) {
            (
                Self::Gate { opening, .. },
                StructureKind::Gate {
                    opening: series, ..
                },
                _,
            ) => {
                *opening = series.at(time).max(0.0);
            }
            (
                Self::Weir {
                    length,
                    crest,
                    gap,
                    gap_floor,
                    ..
                },
                StructureKind::Weir {
                    breach: Some(breach),
                    ..
                },
                (Some(start), centre),
            ) => {
                let grown = ((time - start) / breach.duration.max(1e-9)).clamp(0.0, 1.0);
                let half = 0.5 * grown * breach.width;
                *gap = (chainage[1].min(centre + half) - chainage[0].max(centre - half))
                    .clamp(0.0, *length);
                *gap_floor = *crest + grown * (breach.bottom - *crest).min(0.0);
            }
            _ => {}
        }
    }

    /// The least and the greatest flow, m³/s.
    pub fn bounds(&self) -> (f64, f64) {
        match *self {
            Self::Pump { capacity, .. } => (0.0, capacity),
            Self::Culvert { flap: true, .. } => (0.0, f64::INFINITY),
            _ => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    /// The flow by gravity from the first end to the second, m³/s, as if there were no flap.
    pub fn discharge(&self, levels: [f64; 2], floors: [f64; 2]) -> f64 {
        if levels[0] < levels[1] {
            return -self.discharge([levels[1], levels[0]], [floors[1], floors[0]]);
        }
        // Nothing flows from below the ground upstream.
        let heads = |sill: f64| levels.map(|level| (level - sill.max(floors[0])).max(0.0));
        match *self {
            Self::Weir {
                length,
                crest,
                coefficient,
                gap,
                gap_floor,
            } => {
                let breached = if gap > 0.0 {
                    gap * over_crest(heads(gap_floor.max(floors[1])))
                } else {
                    0.0
                };
                coefficient * ((length - gap) * over_crest(heads(crest.max(floors[1]))) + breached)
            }
            Self::Gate {
                length,
                sill,
                coefficient,
                opening,
            } => {
                let [head, tail] = heads(sill);
                // A lip above the water soon has no hold on it.
                let jet = coefficient * opening + 10.0 * (opening - head).max(0.0);
                let under = jet
                    * torricelli(head - tail.max(coefficient.min(2.0 / 3.0) * opening.min(head)));
                length * under.min(BROAD_CREST * over_crest([head, tail]))
            }
            Self::Culvert {
                barrel,
                invert,
                coefficient,
                ..
            } => {
                let [head, tail] = heads(invert);
                let (depth, area) = filled(barrel, head);
                coefficient * area * torricelli(head - tail.max(2.0 / 3.0 * depth))
            }
            Self::Pump { .. } => 0.0,
        }
    }
}

/// `√(2 g fall)`, but linear where the fall is very small.
fn torricelli(fall: f64) -> f64 {
    (2.0 * GRAVITY).sqrt() * fall / (fall * fall + CREEP * CREEP).sqrt().sqrt()
}

/// `head^1.5`, less where the tailwater stands above two thirds of the head. The drowned form
/// `1.5 √3 · tail · √(head − tail)` meets the free one there in value and slope.
fn over_crest([head, tail]: [f64; 2]) -> f64 {
    let depth = tail.max(2.0 / 3.0 * head);
    1.5 * (1.5 / GRAVITY).sqrt() * depth * torricelli(head - depth)
}

/// The depth and area of water in a barrel under a head.
fn filled(barrel: Barrel, head: f64) -> (f64, f64) {
    match barrel {
        Barrel::Box { width, height } => (head.min(height), width * head.min(height)),
        Barrel::Round { diameter } if head >= diameter => {
            (diameter, std::f64::consts::FRAC_PI_4 * diameter * diameter)
        }
        Barrel::Round { diameter } => {
            let angle = 2.0 * (1.0 - 2.0 * head / diameter).acos();
            (head, diameter * diameter * (angle - angle.sin()) / 8.0)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LAWS: [Law; 4] = [
        Law::Weir {
            length: 10.0,
            crest: 2.0,
            coefficient: 1.7,
            gap: 3.0,
            gap_floor: 1.0,
        },
        Law::Gate {
            length: 4.0,
            sill: 1.0,
            coefficient: 0.6,
            opening: 0.5,
        },
        Law::Culvert {
            barrel: Barrel::Round { diameter: 1.0 },
            invert: 0.5,
            coefficient: 0.6,
            flap: false,
        },
        Law::Culvert {
            barrel: Barrel::Box {
                width: 2.0,
                height: 1.0,
            },
            invert: -1.0,
            coefficient: 0.6,
            flap: false,
        },
    ];

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn water_runs_downhill_and_tailwater_never_helps_it(a in 0.0..4.0, b in 0.0..4.0_f64, more in 0.0..1.0) {
            for law in LAWS {
                let flow = law.discharge([a, b], [0.0; 2]);
                prop_assert!(flow * (a - b) >= 0.0);
                prop_assert!(b + more > a || law.discharge([a, b + more], [0.0; 2]) <= flow + 1e-6);
                prop_assert_eq!(law.discharge([a, b], [a.max(b); 2]), 0.0);
            }
        }
    }

    #[test]
    fn a_gate_is_an_orifice_when_low_and_a_weir_when_raised() {
        let gate = |opening| Law::Gate {
            length: 2.0,
            sill: 0.0,
            coefficient: 0.6,
            opening,
        };
        let orifice = 0.6 * 0.5 * 2.0 * (2.0 * GRAVITY * (3.0 - 1.0)).sqrt();
        assert!((gate(0.5).discharge([3.0, 1.0], [0.0; 2]) / orifice - 1.0).abs() < 1e-5);
        let weir = 2.0 * (2.0_f64 / 3.0).powf(1.5) * GRAVITY.sqrt();
        assert!((gate(5.0).discharge([1.0, 0.0], [0.0; 2]) / weir - 1.0).abs() < 1e-3);
    }
}
