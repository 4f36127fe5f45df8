//! The section of a culvert's barrel, and the water surface through it.

use crate::model::{Barrel, GRAVITY};

/// Depths from critical to full at which a [`Backwater`] knows the flow.
const DEPTHS: usize = 17;

/// The wet part of a barrel's section, m² and m.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wetted {
    pub area: f64,
    perimeter: f64,
    /// Zero in a full barrel.
    surface: f64,
}

impl Wetted {
    pub fn at(barrel: Barrel, depth: f64) -> Self {
        let depth = depth.clamp(0.0, barrel.rise());
        match barrel {
            Barrel::Box { width, height } => {
                let roof = if depth < height { 0.0 } else { width };
                Self {
                    area: width * depth,
                    perimeter: width + 2.0 * depth + roof,
                    surface: width - roof,
                }
            }
            Barrel::Round { diameter } => {
                let cosine = 1.0 - 2.0 * depth / diameter;
                let (angle, sine) = (cosine.acos(), (1.0 - cosine * cosine).sqrt());
                Self {
                    area: 0.25 * diameter * diameter * (angle - sine * cosine),
                    perimeter: diameter * angle,
                    surface: diameter * sine,
                }
            }
        }
    }

    pub fn velocity_head(self, flow: f64) -> f64 {
        (flow / self.area).powi(2) / (2.0 * GRAVITY)
    }

    fn froude(self, flow: f64) -> f64 {
        flow / self.area * (self.surface / (GRAVITY * self.area)).sqrt()
    }
}

/// The depth of critical flow, or nearly the barrel's rise if that is less.
pub(super) fn critical_depth(barrel: Barrel, flow: f64) -> f64 {
    let mut bracket = [0.0, 0.99 * barrel.rise()];
    for _ in 0..24 {
        let middle = 0.5 * (bracket[0] + bracket[1]);
        bracket[usize::from(Wetted::at(barrel, middle).froude(flow) < 1.0)] = middle;
    }
    bracket[1]
}

/// A flow at one depth.
#[derive(Clone, Copy, Debug)]
pub(super) struct State {
    /// Over the invert, m.
    pub energy: f64,
    pub velocity_head: f64,
    pub froude: f64,
    friction_slope: f64,
}

/// One subcritical flow in a barrel: `dE/dx = S_f − S_0`, with x upstream.
pub(super) struct Backwater {
    barrel: Barrel,
    flow: f64,
    pub critical_depth: f64,
    states: [State; DEPTHS],
}

impl Backwater {
    pub fn new(barrel: Barrel, manning: f64, flow: f64) -> Self {
        let critical_depth = critical_depth(barrel, flow);
        let states = std::array::from_fn(|at| {
            let share = 1.0 - at as f64 / (DEPTHS - 1) as f64;
            let depth = barrel.rise() * (critical_depth / barrel.rise()).powf(share);
            let wetted = Wetted::at(barrel, depth);
            let radius = wetted.area / wetted.perimeter;
            State {
                energy: depth + wetted.velocity_head(flow),
                velocity_head: wetted.velocity_head(flow),
                froude: wetted.froude(flow).min(1.0),
                friction_slope: (manning * flow / wetted.area).powi(2) / radius.powf(4.0 / 3.0),
            }
        });
        Self {
            barrel,
            flow,
            critical_depth,
            states,
        }
    }

    pub fn critical_energy(&self) -> f64 {
        self.states[0].energy
    }

    /// Just inside the inlet, given the tailwater's depth over the outlet's invert. An energy below
    /// the critical one says by how far the backwater falls short of the inlet.
    pub fn at_inlet(&self, tailwater: f64, length: f64, slope: f64) -> State {
        let depth = tailwater.max(self.critical_depth);
        let mut energy = depth + Wetted::at(self.barrel, depth).velocity_head(self.flow);
        let mut left = length;
        // The friction slope is linear in the energy between two states, so each leg is exact.
        loop {
            let rate = self.with_energy(energy).friction_slope - slope;
            let next = match rate > 0.0 {
                true => self.states.iter().find(|it| it.energy > energy),
                false => self.states.iter().rfind(|it| it.energy < energy),
            };
            let Some(next) = next else {
                return self.with_energy(energy + rate * left);
            };
            let (rise, next_rate) = (next.energy - energy, next.friction_slope - slope);
            let growth = (next_rate - rate) / rise;
            let is_uniform = (growth * left).abs() < 1e-9;
            let reach = match is_uniform {
                true => rate * left,
                false => rate * (growth * left).min(700.0).exp_m1() / growth,
            };
            if reach.abs() <= rise.abs() || next_rate * rate <= 0.0 {
                return self.with_energy(energy + reach);
            }
            left -= match is_uniform {
                true => rise / rate,
                false => (next_rate / rate).ln() / growth,
            };
            energy = next.energy;
        }
    }

    fn with_energy(&self, energy: f64) -> State {
        let above = self.states.partition_point(|it| it.energy <= energy);
        let [low, high] = [above.max(1) - 1, above.min(DEPTHS - 1)].map(|at| self.states[at]);
        let share = ((energy - low.energy) / (high.energy - low.energy).max(1e-12)).clamp(0.0, 1.0);
        let between = |of: fn(State) -> f64| of(low) + share * (of(high) - of(low));
        State {
            energy,
            velocity_head: between(|it| it.velocity_head),
            froude: between(|it| it.froude),
            friction_slope: between(|it| it.friction_slope),
        }
    }
}
