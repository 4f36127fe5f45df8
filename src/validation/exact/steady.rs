//! Steady flow along a wide channel. Discharges are for a metre of its width.

use super::{integral, root};
use crate::model::GRAVITY;

/// Bernoulli's head above the bed.
fn energy(discharge: f64, depth: f64) -> f64 {
    depth + (discharge / depth).powi(2) / (2.0 * GRAVITY)
}

/// The flux of momentum with the pressure, which a jump leaves unchanged.
pub(super) fn thrust(discharge: f64, depth: f64) -> f64 {
    discharge * discharge / depth + 0.5 * GRAVITY * depth * depth
}

fn critical_depth(discharge: f64) -> f64 {
    (discharge * discharge / GRAVITY).cbrt()
}

/// Frictionless flow over a parabolic bump, in whichever regime the tailwater allows.
pub(in crate::validation) struct Bump {
    pub discharge: f64,
    pub tail_depth: f64,
}

impl Bump {
    pub const LENGTH: f64 = 25.0;
    const CREST: f64 = 10.0;

    pub fn bed(x: f64) -> f64 {
        (0.2 - 0.05 * (x - Self::CREST).powi(2)).max(0.0)
    }

    pub fn depth(&self, x: f64) -> f64 {
        let (flow, critical) = (self.discharge, critical_depth(self.discharge));
        let with_head = |head: f64, from| {
            root(from, critical, |depth| {
                energy(flow, depth) + Self::bed(x) - head
            })
        };
        let (slow, fast) = (|head| with_head(head, head), |head| with_head(head, 1e-6));
        let tail_head = energy(flow, self.tail_depth);
        let crest_head = Self::bed(Self::CREST) + 1.5 * critical;
        if x < Self::CREST || tail_head >= crest_head {
            slow(tail_head.max(crest_head))
        } else if thrust(flow, fast(crest_head)) > thrust(flow, slow(tail_head)) {
            fast(crest_head)
        } else {
            slow(tail_head)
        }
    }
}

/// A depth is chosen, and the bed that gives it follows (MacDonald et al. 1997). The depths are
/// those that Delestre et al. (2013) collected.
pub(in crate::validation) struct MacDonald {
    pub inflow: f64,
    pub manning: f64,
    /// m/s.
    pub rain: f64,
    /// The depth over the critical depth of 2 m²/s, against `x / LENGTH − ½`. It may jump at 0.
    shape: fn(f64) -> f64,
}

impl MacDonald {
    pub const LENGTH: f64 = 1000.0;

    pub const SUBCRITICAL: Self = Self {
        inflow: 2.0,
        manning: 0.033,
        rain: 0.0,
        shape: |s| 1.0 + 0.5 * (-16.0 * s * s).exp(),
    };
    pub const SUPERCRITICAL: Self = Self {
        inflow: 2.5,
        manning: 0.04,
        rain: 0.0,
        shape: |s| 1.0 - 0.2 * (-36.0 * s * s).exp(),
    };
    pub const TRANSCRITICAL: Self = Self {
        manning: 0.0218,
        shape: |s| {
            let rate = if s < 0.0 { 3.0 } else { 6.0 };
            1.0 - (rate * s).tanh() / rate
        },
        ..Self::SUBCRITICAL
    };
    pub const JUMP: Self = Self {
        shape: |s| {
            if s < 0.0 {
                return 0.9 - (-4.0 * s - 2.0).exp() / 6.0;
            }
            let decay = (-20.0 * s).exp();
            1.0 + decay * (-0.348427 + decay * (0.552264 - 0.55558 * decay)) + 0.8 * (s - 0.5).exp()
        },
        ..Self::TRANSCRITICAL
    };
    pub const RAIN: Self = Self {
        inflow: 1.0,
        rain: 1e-3,
        ..Self::SUBCRITICAL
    };

    pub fn depth(&self, x: f64) -> f64 {
        critical_depth(2.0) * (self.shape)(x / Self::LENGTH - 0.5)
    }

    pub fn discharge(&self, x: f64) -> f64 {
        self.inflow + self.rain * x
    }

    pub fn is_supercritical(&self, x: f64) -> bool {
        self.depth(x) < critical_depth(self.discharge(x))
    }

    /// Zero at the outlet. Each half is taken alone, since a jump loses head on a whole bed.
    pub fn bed(&self, x: f64) -> f64 {
        let middle = 0.5 * Self::LENGTH;
        self.fall(x.max(middle), Self::LENGTH) + self.fall(x.min(middle - 1e-9), middle - 1e-9)
    }

    /// Head is lost to friction, and to speeding up the rain.
    fn fall(&self, from: f64, to: f64) -> f64 {
        let head = |x| energy(self.discharge(x), self.depth(x));
        let loss = |x| {
            let (flow, depth) = (self.discharge(x), self.depth(x));
            (self.manning * flow).powi(2) / depth.powf(10.0 / 3.0)
                + flow * self.rain / (GRAVITY * depth * depth)
        };
        head(to) - head(from) + integral(from, to, loss)
    }
}
