//! A 2D shallow-water simulator for rivers and floods.

#[doc(hidden)]
pub mod cli;
mod input;
mod model;
mod output;
mod scenario;
mod simulation;
pub mod solvers;

pub use model::Model;
pub use scenario::{Scenario, ScenarioError};
pub use simulation::{Fields, RunError, SetupError, Simulation};
