//! Why a simulation could not start, or could not go on.

use serde::{Deserialize, Serialize};

use crate::model::{Point, ReadError};

/// The part of a model that a fault belongs to. Indices follow the model's lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Subject {
    Terrain,
    Friction,
    Initial,
    Infiltration,
    Wetting,
    Boundary(usize),
    Source(usize),
    Structure(usize),
    Gauge(usize),
    Section(usize),
}

/// One thing wrong with a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fault {
    pub subject: Subject,
    /// What is wrong, with the item's name and place.
    pub cause: String,
    pub remedy: String,
}

/// Everything that keeps a model from running.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", faults.iter().map(|f| format!("{}; {}", f.cause, f.remedy)).collect::<Vec<_>>().join("\n"))]
pub struct SetupError {
    pub(crate) faults: Vec<Fault>,
}

/// A run that cannot go on. The simulation stays at its last good step.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the run stopped at {time:.3} s{}: {cause}; {remedy}", place.map(|[x, y]| format!(" near ({x:.2}, {y:.2})")).unwrap_or_default())]
pub struct RunError {
    pub(crate) time: f64,
    pub(crate) place: Option<Point>,
    pub(crate) cause: String,
    pub(crate) remedy: String,
}

impl RunError {
    pub(crate) fn unreadable(time: f64, error: ReadError) -> Self {
        let remedy = "leave the input files in place while the run lasts".to_owned();
        Self {
            time,
            place: None,
            cause: error.0,
            remedy,
        }
    }
}
