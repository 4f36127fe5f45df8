//! The program as its users run it.

mod check_and_init;
mod desk;
mod result_folder;
mod results;
mod resume;
mod scenario_faults;
mod scenario_inputs;
mod scenario_reference;
mod valley;
