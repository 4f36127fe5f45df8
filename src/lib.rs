//! A 2D shallow-water simulator for rivers and floods.

mod input;
mod model;
mod output;
mod scenario;
mod simulation;
pub mod solvers;

pub use model::Model;
pub use simulation::{Fields, RunError, SetupError, Simulation};
