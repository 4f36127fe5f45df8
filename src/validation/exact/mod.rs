//! Exact solutions of the shallow-water equations.

mod bowl;
mod steady;
mod waves;

pub(super) use bowl::Bowl;
pub(super) use steady::{Bump, MacDonald};
pub(super) use waves::{DamBreak, SimpleWave};

/// Where `excess` changes sign between `from` and `to`, by bisection; `to` if it never does.
pub(super) fn root(mut from: f64, mut to: f64, excess: impl Fn(f64) -> f64) -> f64 {
    let starts_positive = excess(from) > 0.0;
    for _ in 0..80 {
        let middle = 0.5 * (from + to);
        if (excess(middle) > 0.0) == starts_positive {
            from = middle;
        } else {
            to = middle;
        }
    }
    to
}

/// Of a smooth function, by the two-point Gauss rule on 200 panels.
pub(super) fn integral(from: f64, to: f64, value: impl Fn(f64) -> f64) -> f64 {
    const PANELS: u32 = 200;
    let (width, offset) = ((to - from) / f64::from(PANELS), 0.5 / 3_f64.sqrt());
    let nodes =
        (0..PANELS).flat_map(|panel| [0.5 - offset, 0.5 + offset].map(|at| f64::from(panel) + at));
    0.5 * width * nodes.map(|node| value(from + node * width)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    //! Each solution is put back into the equations that it claims to solve.

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::model::GRAVITY;

    fn slope(at: f64, value: impl Fn(f64) -> f64) -> f64 {
        (value(at + 1e-4) - value(at - 1e-4)) / 2e-4
    }

    /// The largest residual of frictionless flow `[depth, u, v]` over `bed`, at `[x, y, t]`.
    fn residual(
        at: [f64; 3],
        bed: impl Fn(f64, f64) -> f64,
        flow: impl Fn([f64; 3]) -> [f64; 3],
    ) -> f64 {
        let partial = |axis: usize, value: &dyn Fn([f64; 3]) -> f64| {
            slope(at[axis], |moved| {
                value(std::array::from_fn(
                    |k| if k == axis { moved } else { at[k] },
                ))
            })
        };
        let [depth, u, v] = flow(at);
        let of = |part: usize, axis| partial(axis, &|at| flow(at)[part]);
        let following = |part| of(part, 2) + u * of(part, 0) + v * of(part, 1);
        let level = |axis| partial(axis, &|at| flow(at)[0] + bed(at[0], at[1]));
        let mass = following(0) + depth * (of(1, 0) + of(2, 1));
        let momentum = [0, 1].map(|axis| (following(1 + axis) + GRAVITY * level(axis)).abs());
        mass.abs() + momentum[0] + momentum[1]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(32)
        })]

        #[test]
        fn bowls_solve_the_equations(x in 1.7..2.3, y in 1.7..2.3, time in 0.0..5.0) {
            for bowl in [Bowl::Radial, Bowl::Planar] {
                prop_assert!(residual([x, y, time], Bowl::bed, |[x, y, t]| bowl.flow([x, y], t)) < 1e-6);
            }
        }

        #[test]
        fn a_simple_wave_solves_the_equations(x in 300.0..700.0, time in 0.0..30.0) {
            let wave = SimpleWave { still_depth: 10.0, height: 0.5, width: 50.0, crest: 300.0 };
            let flow = |[x, _, t]: [f64; 3]| [wave.depth(x, t), wave.velocity(x, t), 0.0];
            prop_assert!(residual([x, 0.0, time], |_, _| 0.0, flow) < 1e-6);
        }

        #[test]
        fn a_dam_break_keeps_its_water(tailwater in prop_oneof![Just(0.0), 0.001..0.9]) {
            let flood = DamBreak::new(1.0, tailwater);
            let slices = (-7000..7000).map(|k| flood.depth((f64::from(k) + 0.5) * 1e-3, 1.0) * 1e-3);
            prop_assert!((slices.sum::<f64>() - 7.0 * (1.0 + tailwater)).abs() < 1e-3);
        }

        #[test]
        fn channels_balance_their_momentum(x in prop_oneof![1.0..499.0, 501.0..999.0]) {
            use MacDonald as Channel;
            for channel in [Channel::SUBCRITICAL, Channel::SUPERCRITICAL, Channel::TRANSCRITICAL, Channel::JUMP, Channel::RAIN] {
                let (depth, flow) = (channel.depth(x), channel.discharge(x));
                let thrust = slope(x, |x| steady::thrust(channel.discharge(x), channel.depth(x)));
                let friction = (channel.manning * flow).powi(2) / depth.powf(10.0 / 3.0);
                let weight = GRAVITY * depth * (slope(x, |x| channel.bed(x)) + friction);
                prop_assert!((thrust + weight).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn the_jump_of_a_channel_joins_conjugate_depths_on_a_whole_bed() {
        let (channel, sides) = (MacDonald::JUMP, [500.0 - 1e-9, 500.0 + 1e-9]);
        let [before, after] = sides.map(|x| steady::thrust(2.0, channel.depth(x)));
        assert!((before / after - 1.0).abs() < 1e-4);
        assert!((channel.bed(sides[0]) - channel.bed(sides[1])).abs() < 1e-8);
    }

    /// The depths are those that SWASHES 1.05 prints (Delestre et al. 2013).
    #[test]
    fn depths_over_the_bump_agree_with_an_independent_solution() {
        let known = [
            (4.42, 2.0, [2.0, 1.829595, 1.829595, 2.0]),
            (1.53, 0.66, [1.014447, 0.8390226, 0.471247, 0.4057809]),
            (0.18, 0.33, [0.4137357, 0.2805229, 0.08793198, 0.33]),
        ];
        for (discharge, tail_depth, depths) in known {
            let bump = Bump {
                discharge,
                tail_depth,
            };
            for (x, depth) in [6.25, 8.75, 11.25, 13.75].into_iter().zip(depths) {
                assert!((bump.depth(x) - depth).abs() < 1e-6, "{discharge} at {x}");
            }
        }
    }
}
