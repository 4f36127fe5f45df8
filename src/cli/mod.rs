//! The `thalweg` program. Its commands are stable; this module is not an interface.

mod calibrate;
mod check;
mod cluster;
mod compare;
mod console;
mod design;
mod ensemble;
mod example;
mod failure;
mod flags;
pub mod hosted;
mod init;
mod interrupt;
mod progress;
mod run;
mod study;
mod validate;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::Once;

use clap::{CommandFactory, Parser, Subcommand};

use self::console::{print, tell, warn};
use self::failure::Failure;

const EXIT_STATUS: &str = "Exit status: 0 done; 1 the run or a validation failed; 2 bad input, \
    found before any step; 130 interrupted, after a checkpoint.";

/// A 2D shallow-water simulator for rivers and floods.
#[derive(Debug, Parser)]
#[command(name = "thalweg", version, after_help = EXIT_STATUS)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Simulate a scenario and write its results
    Run(run::Arguments),
    /// Read every input, print what was understood and draw a preview, without a run
    Check(check::Arguments),
    /// Print a commented scenario that runs on a terrain
    Init(init::Arguments),
    /// Write an example scenario and its data into a folder
    Example(example::Arguments),
    /// Check the simulator against exact solutions and measurements
    Validate(validate::Arguments),
    /// Map what changes between two runs, or score a run against an observed flood
    Compare(compare::Arguments),
    /// Estimate how much of the answer the time step and the cell size decide
    Verify(verify::Arguments),
    /// Run many versions of a scenario, and map their envelope and the probability of flooding
    Ensemble(study::Arguments),
    /// Fit numbers of a scenario, such as roughness, to measurements
    Calibrate(study::Arguments),
    /// Find the cheapest levee or pump that is safe in every design flood
    Design(study::Arguments),
    /// Print the JSON Schema of scenarios, with which editors complete keys
    Schema,
    /// Print a script that completes thalweg's commands in a shell
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect()).into()
}

/// Runs a command as the whole work of this process, and gives the exit status.
pub fn main_with(arguments: Vec<OsString>) -> u8 {
    let command = Program::parse_from(arguments).command;
    prepare();
    let failure = execute(command).err().filter(|_| is_first());
    failure.map_or(0, |failure| failure.report())
}

/// Call this before any scenario is read.
pub fn prepare() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        crate::output::prepare_libraries();
        crate::input::quieten_netcdf_panics();
    });
}

/// Of several launched processes, only the first speaks, and only runs need the others.
fn is_first() -> bool {
    console::launch().rank == 0
}

fn execute(command: Command) -> Result<(), Failure> {
    match command {
        Command::Run(arguments) => run::execute(arguments),
        Command::Verify(arguments) => verify::execute(&arguments),
        Command::Ensemble(arguments) => ensemble::execute(&arguments),
        Command::Calibrate(arguments) => calibrate::execute(&arguments),
        Command::Design(arguments) => design::execute(&arguments),
        _ if !is_first() => Ok(()),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Init(arguments) => init::execute(&arguments),
        Command::Example(arguments) => example::execute(&arguments),
        Command::Validate(arguments) => validate::execute(&arguments),
        Command::Compare(arguments) => compare::execute(&arguments),
        Command::Schema => print(format!("{:#}\n", crate::scenario::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Program::command(), "thalweg", &mut script);
            print(script)
        }
    }
}
