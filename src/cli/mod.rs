//! The `thalweg` program. Its commands are stable; this module is not an interface.

mod calibrate;
mod check;
mod cluster;
mod compare;
mod design;
mod ensemble;
mod failure;
mod flags;
mod init;
mod progress;
mod run;
mod study;
mod validate;
mod verify;

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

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
    let command = Program::parse().command;
    crate::output::prepare_libraries();
    crate::input::quieten_netcdf_panics();
    // Of several launched processes, only the first speaks, and only runs need the others.
    let is_first = crate::lattice::Launch::detect().rank == 0;
    let outcome = match command {
        Command::Run(arguments) => run::execute(arguments),
        Command::Verify(arguments) => verify::execute(&arguments),
        Command::Ensemble(arguments) => ensemble::execute(&arguments),
        Command::Calibrate(arguments) => calibrate::execute(&arguments),
        Command::Design(arguments) => design::execute(&arguments),
        _ if !is_first => Ok(()),
        Command::Check(arguments) => check::execute(&arguments),
        Command::Init(arguments) => init::execute(&arguments),
        Command::Validate(arguments) => validate::execute(&arguments),
        Command::Compare(arguments) => compare::execute(&arguments),
        Command::Schema => print(format!("{:#}\n", crate::scenario::schema())),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Program::command(), "thalweg", &mut script);
            print(script)
        }
    };
    (outcome.err().filter(|_| is_first)).map_or(ExitCode::SUCCESS, |failure| failure.report())
}

/// Writes to standard output. A reader that has left early, as `head` does, is no fault.
fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output
        .write_all(text.as_ref())
        .and_then(|()| output.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::run(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
fn tell(text: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn warn(warnings: &[String]) {
    for warning in warnings {
        tell(format_args!("warning: {warning}"));
    }
}
