//! What a simulation tells its observers.

use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::model::Point;

/// The flow at one time on rows of the terrain's pixels, indexed `[row, column]`, south first.
///
/// Outside the model every value is NaN. Dry ground has depth 0, its bed as level and no velocity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fields {
    /// Bed elevation, m.
    pub bed: Array2<f64>,
    /// Water depth, m.
    pub depth: Array2<f64>,
    /// Elevation of the water surface, m.
    pub water_level: Array2<f64>,
    /// Depth-averaged velocity along x, m/s.
    pub velocity_x: Array2<f64>,
    /// Depth-averaged velocity along y, m/s.
    pub velocity_y: Array2<f64>,
}

/// Extremes over every step so far, laid out like [`Fields`]. Outside the model they are NaN.
#[derive(Clone, Debug)]
pub(crate) struct Maxima {
    pub bed: Array2<f64>,
    /// m; 0 where water never came.
    pub depth: Array2<f64>,
    /// m; NaN where water never came.
    pub water_level: Array2<f64>,
    /// m/s, while flooded.
    pub speed: Array2<f64>,
    /// The largest depth × speed at one time, m²/s.
    pub depth_speed: Array2<f64>,
    /// When the depth first reached the model's flood depth, s; NaN if it never did.
    pub arrival_time: Array2<f64>,
    /// Time spent at or above the flood depth, s.
    pub duration: Array2<f64>,
}

/// A dry gauge's level is its bed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct GaugeReading {
    pub water_level: f64,
    pub depth: f64,
    pub velocity: [f64; 2],
}

/// Where every cubic metre came from and went.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ledger {
    pub initial: f64,
    pub current: f64,
    pub accounts: Vec<Account>,
}

/// The volumes, m³ and never negative, that one item has brought into and out of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Account {
    pub kind: AccountKind,
    pub name: String,
    pub inflow: f64,
    pub outflow: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum AccountKind {
    Boundary,
    Source,
    Structure,
    Rain,
    Infiltration,
    Evaporation,
    /// What a caller has added or taken by setting the water level.
    SetLevel,
}

impl Account {
    /// Books a `volume` that has come in, or left if it is negative, m³.
    pub fn enter(&mut self, volume: f64) {
        *(if volume > 0.0 {
            &mut self.inflow
        } else {
            &mut self.outflow
        }) += volume.abs();
    }
}

impl Ledger {
    /// The one account of a kind, which is opened if there is none.
    pub fn account(&mut self, kind: AccountKind, name: &str) -> &mut Account {
        let at = self
            .accounts
            .iter()
            .position(|account| account.kind == kind);
        let at = at.unwrap_or_else(|| {
            self.accounts.push(Account {
                kind,
                name: name.to_owned(),
                inflow: 0.0,
                outflow: 0.0,
            });
            self.accounts.len() - 1
        });
        &mut self.accounts[at]
    }

    pub fn inflow(&self) -> f64 {
        self.accounts
            .iter()
            .fold(0.0, |sum, account| sum + account.inflow)
    }

    pub fn outflow(&self) -> f64 {
        self.accounts
            .iter()
            .fold(0.0, |sum, account| sum + account.outflow)
    }

    /// Water gained from nowhere, as a share of all the water that the model has held.
    pub fn relative_error(&self) -> f64 {
        let held = self.initial + self.inflow();
        (self.current + self.outflow() - held) / held.max(f64::MIN_POSITIVE)
    }
}

/// What set the length of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Limit {
    Fixed,
    Growth,
    End,
    FlowCourant,
    WaveCourant,
    FastFlow,
    Front,
    Unsteadiness,
    Forcing,
    Viscosity,
    Retry,
    Pause,
}

impl Limit {
    /// Completes "the step was set by …".
    pub fn describe(self) -> &'static str {
        match self {
            Self::Fixed => "the scenario's fixed step",
            Self::Growth => "its gradual growth from a shorter one",
            Self::End => "the end of the run",
            Self::FlowCourant => "the distance that the current covers in a step",
            Self::WaveCourant => "the distance that a wave covers in a step",
            Self::FastFlow => "supercritical flow or sheet flow on steep ground",
            Self::Front => "a moving bore or flood front",
            Self::Unsteadiness => "waves and other quick changes of the flow",
            Self::Forcing => "a quick change in a boundary, source, rain or wind",
            Self::Viscosity => "the eddy viscosity",
            Self::Pause => "a time that the caller asked for",
            Self::Retry => "a longer step that failed",
        }
    }
}

/// One accepted step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StepRecord {
    /// s.
    pub length: f64,
    pub limit: Limit,
    /// Where the limit bound hardest.
    pub place: Option<Point>,
    pub newton_iterations: u64,
    pub linear_iterations: u64,
}

/// How often one limit set the step, and where most often.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LimitTally {
    pub limit: Limit,
    pub steps: u64,
    /// Up to five cell centres with their counts of steps, most frequent first.
    pub places: Vec<(Point, u64)>,
}

/// The work done since time zero. A resumed run counts as an unbroken one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Effort {
    pub steps: u64,
    pub retried_steps: u64,
    /// Steps that were far too long for a front, and could not be shortened.
    #[serde(default)]
    pub outrun_steps: u64,
    /// Wet and rim cells, summed over the steps.
    pub cell_steps: u64,
    pub newton_iterations: u64,
    pub linear_iterations: u64,
    pub wetting_fallbacks: u64,
    pub structure_iterations: u64,
    pub structure_fallbacks: u64,
    pub shortest_step: f64,
    pub longest_step: f64,
}

/// A cell face as its two ends on the map.
pub(crate) type Segment = [Point; 2];

/// The faces that each line was snapped to, in the order of the model's lists.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct SnappedLines {
    pub boundaries: Vec<Vec<Segment>>,
    pub sections: Vec<Vec<Segment>>,
    /// A culvert or pump has one segment, between the centres of its cells.
    pub structures: Vec<Vec<Segment>>,
}
