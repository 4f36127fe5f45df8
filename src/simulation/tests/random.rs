//! Floods on random ground, with everything that a model can have.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::structures::{add, culvert, levee};
use super::*;
use crate::model::{Infiltration, Pump, Radiated, Rain, StructureKind};

#[derive(Clone, Copy, Debug)]
pub(super) struct Flood {
    pub pixels: usize,
    pub slope: f64,
    pub relief: f64,
    pub phases: [f64; 3],
    pub inlet: usize,
    pub outlet: usize,
    pub has_structures: bool,
}

impl Flood {
    /// 96 m by 136 m, in cells of 2 m × `pixels`.
    pub fn model(&self) -> Model {
        let (
            Self {
                slope,
                relief,
                phases: [a, b, c],
                ..
            },
            duration,
        ) = (*self, 240.0);
        let bed = |x: f64, y: f64| match (x - 48.0).hypot(y - 70.0) {
            ..7.0 => f64::NAN,
            _ => {
                -slope * x
                    + relief
                        * ((x / 13.0 + a).sin() * (y / 17.0 + b).cos()
                            + 0.3 * (x / 2.3 + y / 3.1 + c).sin())
            }
        };
        let mut model = terrain([48, 68], 2.0, duration, bed);
        model.pixels_per_cell = [self.pixels; 2];
        let hill = |peak| Series::new(vec![(0.0, 0.0), (30.0, peak), (150.0, peak), (180.0, 0.0)]);
        match self.inlet {
            0 => open(
                &mut model,
                Edge::West,
                Condition::Discharge {
                    discharge: hill(40.0),
                    depth: None,
                },
            ),
            1 => open(&mut model, Edge::West, Condition::WaterLevel(hill(1.0))),
            2 => fill(&mut model, |x, _| if x < 25.0 { 1.5 } else { f64::NAN }),
            3 => {
                model.rain = Some(Rain::Uniform(hill(5e-4)));
                model.infiltration = Some(Infiltration::Constant {
                    rate: Field::Uniform(2e-4),
                });
            }
            _ => {
                source(&mut model, [15.0, 63.0], hill(10.0));
                source(&mut model, [27.0, 65.0], hill(-10.0));
            }
        }
        let outlets = [
            Condition::Free,
            Condition::NormalDepth { slope: 0.01 },
            level(-slope * 96.0),
            Condition::Radiation(Radiated::Level),
            inflow(-5.0),
        ];
        open(&mut model, Edge::East, outlets[self.outlet].clone());
        if self.has_structures {
            add(
                &mut model,
                levee([[25.0, 0.0], [37.0, 136.0]], 0.5 + relief, None),
            );
            add(
                &mut model,
                culvert(
                    [[17.0, 21.0], [61.0, 111.0]],
                    -0.5,
                    self.outlet.is_multiple_of(2),
                ),
            );
            add(
                &mut model,
                StructureKind::Pump(Pump::holding([13.0, 101.0], Some([71.0, 15.0]), 0.0, 1.0)),
            );
        }
        gauge(&mut model, [61.0, 63.0]);
        model
    }
}

fn floods() -> impl Strategy<Value = Flood> {
    let ground = (
        prop::sample::select(vec![1, 1, 2, 4]),
        0.0..0.03,
        0.02..1.0,
        [0.0..6.0, 0.0..6.0, 0.0..6.0],
    );
    (ground, 0..5_usize, 0..5_usize, any::<bool>()).prop_map(
        |((pixels, slope, relief, phases), inlet, outlet, has_structures)| Flood {
            pixels,
            slope,
            relief,
            phases,
            inlet,
            outlet,
            has_structures,
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// `run` checks the ledger, and that no depth is negative.
    #[test]
    fn no_water_is_lost_and_none_runs_faster_than_it_could_fall(flood in floods()) {
        let most = run(&flood.model()).all_maxima();
        let lowest = most.bed.fold(f64::INFINITY, |lowest, bed| bed.min(lowest));
        let fall = most.water_level.fold(lowest, |highest, level| level.max(highest)) - lowest;
        // A front on a dry bed is the fastest water: `2 √(g h)`.
        prop_assert!(largest(&most.speed) <= 2.0 * (9.81 * fall).sqrt());
    }
}
