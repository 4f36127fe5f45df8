//! A 2D shallow-water simulator for rivers and floods.

mod advection;
mod boundary;
#[doc(hidden)]
pub mod cli;
mod forcing;
mod free_surface;
mod grid;
mod input;
mod lattice;
mod model;
mod output;
mod scenario;
mod simulation;
pub mod solvers;
mod structure;
mod study;
mod validation;

pub use model::Model;
pub use scenario::{Scenario, ScenarioError};
pub use simulation::{Fields, RunError, SetupError, Simulation};
#[doc(hidden)]
pub use validation::synthetic;
