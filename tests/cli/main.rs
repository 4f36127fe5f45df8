//! The program as its users run it.

mod calibrate;
mod check_and_init;
mod design;
mod desk;
mod result_folder;
mod results;
mod resume;
mod scenario_faults;
mod scenario_inputs;
mod scenario_reference;
mod study;
mod valley;
