//! What adds water, takes it away or pushes it.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use ndarray::Array2;

use super::{Field, Point, ReadError, Series};

/// Water that enters or leaves inside the model.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    /// Its point, or one in the middle of its patches.
    pub at: Point,
    /// Of a line or an area; none for a point.
    pub patches: Vec<Patch>,
    /// m³/s; negative is a sink.
    pub discharge: Series,
    /// A level to hold instead, with whatever flow that takes.
    pub water_level: Option<Series>,
}

impl Source {
    /// One in each of its cells.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        let own = self.patches.is_empty().then_some(self.at);
        self.patches.iter().map(|patch| patch.at).chain(own)
    }
}

impl Default for Source {
    fn default() -> Self {
        Self {
            name: String::new(),
            at: [0.0; 2],
            patches: Vec::new(),
            discharge: Series::constant(0.0),
            water_level: None,
        }
    }
}

/// The part of a source that lies in one cell.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    /// Its lowest pixel.
    pub at: Point,
    pub ground: Vec<PatchStrip>,
}

/// Ground of one level, as a part of the section through which a source flows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PatchStrip {
    pub level: f64,
    pub width: f64,
    pub manning: f64,
}

/// Rain in m/s, never negative.
#[derive(Clone, Debug)]
pub(crate) enum Rain {
    Uniform(Series),
    Grids(Arc<dyn RainGrids>),
    Gauges(RainGauges),
}

/// The gauges hold outside the zones.
#[derive(Clone, Debug)]
pub(crate) struct RainGauges {
    pub gauges: Vec<RainGauge>,
    pub weighting: Weighting,
    pub zones: Vec<RainZone>,
}

#[derive(Clone, Debug)]
pub(crate) struct RainGauge {
    pub at: Point,
    pub rate: Series,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Weighting {
    Nearest,
    InverseDistance,
}

#[derive(Clone, Debug)]
pub(crate) struct RainZone {
    /// 1 inside and 0 outside. Zones do not overlap.
    pub area: Field,
    pub rate: Series,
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
    /// `ratio` is the initial abstraction's share of the retention.
    CurveNumber { number: Field, ratio: f64 },
    /// m, and then m/s.
    InitialContinuing { initial: Field, rate: Field },
    /// m/s, m/s and 1/s.
    Horton {
        initial_rate: Field,
        final_rate: Field,
        decay: Field,
    },
}

/// What holds for a soil of any law.
#[derive(Clone, Debug)]
pub(crate) struct Ground {
    /// The share that takes no water.
    pub impervious: Field,
    /// Bare soil forgets what it has taken with this time constant, s.
    pub recovery_time: Option<f64>,
}

impl Infiltration {
    /// Its `type` in a scenario.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Constant { .. } => "constant",
            Self::GreenAmpt { .. } => "green_ampt",
            Self::CurveNumber { .. } => "curve_number",
            Self::InitialContinuing { .. } => "initial_continuing",
            Self::Horton { .. } => "horton",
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

/// A quantity at each of a row of times. It is linear between them, and level beyond them.
pub(crate) trait WeatherGrids: Debug + Send + Sync {
    /// Rising model times, s; at least one.
    fn times(&self) -> &[f64];

    /// One grid on a band of the terrain's pixel rows, south first.
    fn read_rows(&self, index: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError>;
}

#[derive(Clone, Debug)]
pub(crate) struct GriddedWind {
    /// m/s at 10 m.
    pub components: [Arc<dyn WeatherGrids>; 2],
    /// From the model's axes to those of the components, anticlockwise in radians.
    pub turn: f64,
    pub scale: f64,
    /// As for a [`Wind`].
    pub drag: Option<f64>,
}

/// Manning's n for thin sheets.
#[derive(Clone, Debug)]
pub(crate) struct ShallowRoughness {
    pub manning: Field,
    /// It holds up to the first, m, and the ordinary n from the second.
    pub depths: [f64; 2],
}

/// Eddy viscosity: `constant + (smagorinsky · Δ)² · |strain|`, m²/s.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Viscosity {
    pub constant: f64,
    pub smagorinsky: f64,
}
