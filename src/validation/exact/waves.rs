//! Waves on a flat bed without friction.

use super::root;
use crate::model::GRAVITY;

fn celerity(depth: f64) -> f64 {
    (GRAVITY * depth).sqrt()
}

/// A dam at x = 0 that vanishes at time zero: Stoker (1957), or Ritter (1892) on a dry bed.
pub(in crate::validation) struct DamBreak {
    reservoir: f64,
    tailwater: f64,
    /// The depth between the rarefaction and the bore.
    plateau: f64,
}

impl DamBreak {
    pub fn new(reservoir: f64, tailwater: f64) -> Self {
        // The velocity behind the rarefaction is the one behind the bore.
        let mismatch = |depth: f64| {
            let behind_bore = GRAVITY * (depth + tailwater) / (2.0 * depth * tailwater);
            2.0 * (celerity(reservoir) - celerity(depth)) - (depth - tailwater) * behind_bore.sqrt()
        };
        let plateau = if tailwater > 0.0 {
            root(tailwater, reservoir, mismatch)
        } else {
            0.0
        };
        Self {
            reservoir,
            tailwater,
            plateau,
        }
    }

    pub fn depth(&self, x: f64, time: f64) -> f64 {
        let (speed, head) = (x / time, celerity(self.reservoir));
        let current = 2.0 * (head - celerity(self.plateau));
        if speed < -head {
            self.reservoir
        } else if speed < current - celerity(self.plateau) {
            (2.0 * head - speed).powi(2) / (9.0 * GRAVITY)
        } else if speed * (self.plateau - self.tailwater) < self.plateau * current {
            self.plateau
        } else {
            self.tailwater
        }
    }
}

/// A Gaussian hump that runs towards +x and steepens, until it breaks: each depth keeps its
/// speed `u + c`, with `u − 2c` the same everywhere.
pub(in crate::validation) struct SimpleWave {
    pub still_depth: f64,
    pub height: f64,
    /// From the crest to where the height has fallen by e.
    pub width: f64,
    /// Where the crest starts.
    pub crest: f64,
}

impl SimpleWave {
    pub fn depth(&self, x: f64, time: f64) -> f64 {
        let initial = |x: f64| {
            self.still_depth + self.height * (-((x - self.crest) / self.width).powi(2)).exp()
        };
        let travel = |depth| (3.0 * celerity(depth) - 2.0 * celerity(self.still_depth)) * time;
        let earliest = x - travel(self.still_depth + self.height) - self.width;
        initial(root(earliest, x, |start| {
            start + travel(initial(start)) - x
        }))
    }

    pub fn velocity(&self, x: f64, time: f64) -> f64 {
        2.0 * (celerity(self.depth(x, time)) - celerity(self.still_depth))
    }
}
