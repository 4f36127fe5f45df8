//! What adds water, takes it away or pushes it.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::{Field, Point, ReadError, Series};

/// A point inflow, m³/s; negative is a sink.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub at: Point,
    pub discharge: Series,
}

/// Rain in m/s, never negative.
#[derive(Clone, Debug)]
pub(crate) enum Rain {
    Uniform(Series),
    Grids(Arc<dyn RainGrids>),
}

/// Rain that is constant in each of a row of periods, and zero outside them.
pub(crate) trait RainGrids: Debug + Send + Sync {
    /// Rising model times, s; period `k` runs from `times[k]` to `times[k + 1]`.
    fn times(&self) -> &[f64];

    /// The rate, m/s, in one period on a band of the terrain's pixel rows, south first.
    fn read_rows(&self, period: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError>;
}

#[derive(Clone, Debug)]
pub(crate) enum Infiltration {
    /// m/s.
    Constant { rate: Field },
    /// Saturated conductivity in m/s, suction head at the wetting front in m, and the share of
    /// the soil's volume that is still free to fill.
    GreenAmpt {
        conductivity: Field,
        suction: Field,
        moisture_deficit: Field,
    },
}

impl Infiltration {
    /// Its `type` in a scenario.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Constant { .. } => "constant",
            Self::GreenAmpt { .. } => "green_ampt",
        }
    }

    /// Whether the loss depends on what the soil has taken before.
    pub fn has_memory(&self) -> bool {
        !matches!(self, Self::Constant { .. })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Wind {
    /// The air's velocity along x and y at 10 m, m/s.
    pub velocity: [Series; 2],
    /// The drag coefficient; `None` is Garratt's (1977) law, capped at 0.0035.
    pub drag: Option<f64>,
}

/// Eddy viscosity: `constant + (smagorinsky · Δ)² · |strain|`, m²/s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viscosity {
    pub constant: f64,
    pub smagorinsky: f64,
}
