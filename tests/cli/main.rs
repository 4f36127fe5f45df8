//! The program as its users run it.

#[cfg(unix)]
mod build_script;
mod building;
mod calibrate;
mod check_and_init;
mod compare;
mod deliverables;
mod design;
mod desk;
mod ensemble;
mod example_command;
mod examples;
mod flooded_area;
mod hot_start;
mod jumps;
mod lake;
mod mpi;
mod portability;
mod records;
mod result_folder;
mod results;
mod resume;
mod scenario_faults;
mod scenario_inputs;
mod scenario_reference;
mod set_ups;
mod signals;
mod slips;
mod stored;
mod structures;
mod study;
#[cfg(unix)]
mod tutorial;
mod twins;
mod validate;
mod valley;
mod verify;
