//! Thacker's (1981) oscillations in a paraboloid, whose shore moves.

use std::f64::consts::TAU;

use crate::model::{GRAVITY, Point};

/// At the centre and at rest, m. The shore then has a radius of 1 m.
const DEPTH: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(in crate::validation) enum Bowl {
    /// A curved surface that rises and falls about the axis.
    Radial,
    /// A tilted plane that circles the axis.
    Planar,
}

impl Bowl {
    /// Of the square that holds the bowl, m.
    pub const SIDE: f64 = 4.0;

    pub fn bed(x: f64, y: f64) -> f64 {
        let [x, y] = [x, y].map(|at| at - 0.5 * Self::SIDE);
        DEPTH * (x * x + y * y - 1.0)
    }

    pub fn period(self) -> f64 {
        match self {
            Self::Radial => TAU / (8.0 * GRAVITY * DEPTH).sqrt(),
            Self::Planar => TAU / (2.0 * GRAVITY * DEPTH).sqrt(),
        }
    }

    /// The depth, and the velocity along x and y.
    pub fn flow(self, point: Point, time: f64) -> [f64; 3] {
        let [x, y] = point.map(|at| at - 0.5 * Self::SIDE);
        let frequency = TAU / self.period();
        let (sin, cos) = (frequency * time).sin_cos();
        let flow = match self {
            Self::Radial => {
                // Thacker's A, for his r₀ = 0.8 m.
                let amplitude: f64 = (1.0 - 0.64) / (1.0 + 0.64);
                let squeeze = (1.0 - amplitude.powi(2)).sqrt() / (1.0 - amplitude * cos);
                let strain = 0.5 * frequency * amplitude * sin / (1.0 - amplitude * cos);
                let depth = DEPTH * squeeze * (1.0 - squeeze * (x * x + y * y));
                [depth, strain * x, strain * y]
            }
            Self::Planar => {
                // The still pool, carried round a circle of this radius.
                let radius = 0.5;
                let depth = DEPTH * (1.0 - (x - radius * cos).powi(2) - (y - radius * sin).powi(2));
                [depth, -radius * frequency * sin, radius * frequency * cos]
            }
        };
        if flow[0] > 0.0 { flow } else { [0.0; 3] }
    }
}
