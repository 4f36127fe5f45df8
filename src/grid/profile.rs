//! The ground along one face.

use serde::{Deserialize, Serialize};

use crate::model::GRAVITY;

/// Strips side by side, each with its bed level and Manning's n. A flat cell's face has one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Profile {
    pub strips: Vec<(f64, f64)>,
    /// Each strip's share of the face's width.
    pub share: f64,
}

/// The wet part of a face, over its whole width.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wetted {
    /// Area over width, m.
    pub depth: f64,
    pub width: f64,
    /// Discharge over width and over the root of the slope, m²/s.
    pub conveyance: f64,
}

impl Wetted {
    /// The speed of a long wave, m/s.
    pub fn celerity(&self) -> f64 {
        if self.width > 0.0 {
            (GRAVITY * self.depth / self.width).sqrt()
        } else {
            0.0
        }
    }
}

impl Profile {
    /// Smoother than any real bed; it keeps the conveyance of a frictionless one finite.
    const LEAST_MANNING: f64 = 1e-6;

    pub fn lowest(&self) -> f64 {
        self.strips
            .iter()
            .fold(f64::INFINITY, |lowest, strip| lowest.min(strip.0))
    }

    pub fn has_friction(&self) -> bool {
        self.strips.iter().all(|strip| strip.1 > 0.0)
    }

    pub fn wetted(&self, level: f64) -> Wetted {
        let mut wetted = Wetted::default();
        for &(bed, manning) in self.strips.iter().filter(|strip| strip.0 < level) {
            let depth = level - bed;
            wetted.depth += self.share * depth;
            wetted.width += self.share;
            wetted.conveyance +=
                self.share * depth * depth / depth.cbrt() / manning.max(Self::LEAST_MANNING);
        }
        wetted
    }
}
