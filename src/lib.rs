//! A 2D shallow-water simulator for rivers and floods.
//!
//! This is the library behind the `thalweg` program. A [`Scenario`] reads a TOML file and its
//! inputs into a [`Model`]. A [`Simulation`] steps that model and gives its [`Fields`], and writes
//! no file.
//!
//! ```
//! use thalweg::{Scenario, Simulation};
//!
//! let scenario = Scenario::load("scenarios/dam-break.toml")?;
//! let mut simulation = Simulation::new(scenario.model(), 1)?;
//! let before = simulation.fields()?.depth;
//! while simulation.time() < 30.0 && !simulation.is_finished() {
//!     simulation.step()?;
//! }
//! let after = simulation.fields()?.depth;
//!
//! // Arrays are indexed [row, column] from the south-west. This pixel is 100 m below the dam.
//! assert_eq!(before[[50, 100]], 0.0);
//! assert!(after[[50, 100]] > 1.0);
//! // No water has left yet, and none is lost.
//! assert!((after.sum() / before.sum() - 1.0).abs() < 1e-10);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`solvers`] holds the equation, complementarity and optimization solvers, which know no water
//! and can be used alone.
//!
//! Whatever this documentation shows keeps working in every later release.
//!
//! # Features
//!
//! - `static` (default) builds netCDF and HDF5 from source, which needs CMake, make and a C and a
//!   C++ compiler. Without it, the system's libraries are linked.
//! - `mpi` lets the program split a run among MPI ranks.

// Whatever can be reached from outside is a promise, so it must be exported on purpose.
#![warn(unnameable_types)]

mod advection;
mod boundary;
#[doc(hidden)]
pub mod cli;
mod earthworks;
mod forcing;
mod free_surface;
mod grid;
mod input;
mod lattice;
mod model;
mod output;
mod platform;
mod scenario;
mod simulation;
pub mod solvers;
mod structure;
mod study;
mod validation;

pub use model::Model;
pub use scenario::{Scenario, ScenarioError};
pub use simulation::{Cells, Fields, RunError, SetError, SetupError, Simulation};
#[doc(hidden)]
pub use validation::benchmark;
