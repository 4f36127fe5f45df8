//! `thalweg run`: simulates a scenario and writes its results.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::cluster::Cluster;
use super::console::launch;
use super::flags::{self, ScenarioFile};
use super::interrupt::catch_signals;
use super::progress::Progress;
use super::{Failure, print, tell, warn};
use crate::output::{Ending, OutputError, Recorder, Request};
use crate::scenario::Scenario;
use crate::simulation::Simulation;

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// The folder for the results [default: NAME-results beside NAME.toml]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// How many threads to compute on [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Go on from the checkpoint in the output folder, if it has one
    #[arg(long)]
    resume: bool,
    /// Delete the folder's earlier results once this run has finished, and keep no copy
    #[arg(long)]
    overwrite: bool,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn execute(arguments: Arguments) -> Result<(), Failure> {
    let began = Instant::now();
    let cluster = Cluster::join(launch())?;
    let scenario = arguments
        .scenario
        .load()
        .and_then(Scenario::with_observations);
    let mut scenario = cluster.agree(scenario.map_err(Failure::from))?;
    let (threads, too_many) = flags::threads(arguments.threads);
    let mut simulation = scenario.simulation_on(threads, cluster.ranks.clone())?;
    let stop = catch_signals();
    if cluster.ranks.rank() > 0 {
        simulation.serve();
        return Ok(());
    }
    scenario.look_for_slips(&simulation);
    warn(too_many.as_slice());
    warn(&scenario.provenance.warnings);

    let folder = (arguments.output).unwrap_or_else(|| arguments.scenario.beside("-results"));
    let request = Request {
        folder: &folder,
        settings: &scenario.settings,
        georeference: &scenario.georeference,
        provenance: &scenario.provenance,
        resume: arguments.resume,
        overwrite: arguments.overwrite,
        began,
    };
    let mut recorder = Recorder::open(request, &mut simulation).map_err(Failure::input)?;
    if !arguments.quiet {
        recorder.notes.iter().for_each(tell);
    }

    let progress = Progress::new(&simulation, arguments.quiet);
    let ending = advance(&mut simulation, &mut recorder, progress, &stop).map_err(Failure::run)?;
    let closing = recorder.close(&simulation, &ending);
    if let Ok(closing) = &closing {
        warn(&closing.warnings);
        if !arguments.quiet {
            // The results are safe, so a closed terminal is no failure.
            let _ = print(format!("{}\n", closing.lines));
        }
    }
    match (ending, closing) {
        (Ending::Failed(error), Ok(_)) => Err(Failure::run(error)),
        (Ending::Failed(error), Err(also)) => Err(Failure::run(format!("{error}\n{also}"))),
        (_, Err(error)) => Err(Failure::run(error)),
        (Ending::Interrupted, Ok(_)) => {
            tell("A checkpoint is saved. To go on, give the same command with --resume.");
            Err(Failure::Interrupted)
        }
        (Ending::Finished, Ok(_)) => Ok(()),
    }
}

fn advance(
    simulation: &mut Simulation,
    recorder: &mut Recorder,
    mut progress: Progress,
    stop: &AtomicBool,
) -> Result<Ending, OutputError> {
    loop {
        recorder.observe(simulation)?;
        progress.update(simulation);
        if simulation.is_finished() {
            return Ok(Ending::Finished);
        }
        if stop.load(Ordering::Relaxed) {
            return Ok(Ending::Interrupted);
        }
        if let Err(error) = simulation.step() {
            return Ok(Ending::Failed(error));
        }
    }
}
