//! Why a simulation could not start, or could not go on.

use serde::{Deserialize, Serialize};

use super::Simulation;
use crate::free_surface::Unsolved;
use crate::grid::Step;
use crate::model::{Point, ReadError};
use crate::solvers::Status;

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

impl Simulation {
    pub(super) fn stuck(&self, unsolved: Unsolved, step: Step) -> RunError {
        let (cause, remedy) = match unsolved.status {
            Status::Infeasible => (
                "more water is drawn from a pool than it holds",
                "reduce the outflow that is prescribed there",
            ),
            Status::NonFinite => (
                "the flow grew beyond any bound",
                "check the terrain, the initial state and the inflows there for impossible values",
            ),
            _ => (
                "the water levels could not be solved for",
                "check the terrain, boundaries and structures there, or leave `[numerics]` at its defaults",
            ),
        };
        RunError {
            time: step.start,
            place: Some(self.grid.centre(unsolved.cell)),
            cause: format!("{cause}, even in a step of {:.1e} s", step.length),
            remedy: remedy.to_owned(),
        }
    }
}
