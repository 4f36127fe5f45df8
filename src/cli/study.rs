//! What the commands that make many runs share: their flags, progress and ending.

use std::io::{IsTerminal, stderr};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::cluster::Cluster;
use super::console::{Host, Said, launch};
use super::flags::{self, ScenarioFile};
use super::interrupt::catch_signals;
use super::{Failure, print, tell, warn};
use crate::scenario::{Scenario, ScenarioError};
use crate::study::{Finding, StudyError, Watcher, Workplace, dismiss, serve};

const BAR_PERIOD: Duration = Duration::from_millis(200);
const LOG_PERIOD: Duration = Duration::from_secs(15);

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// The folder for the results [default: NAME-calibration, NAME-design, NAME-ensemble or
    /// NAME-verification, beside NAME.toml]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// How many threads to share among the runs [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Changes nothing: a study always goes on from the finished runs in its folder
    #[arg(long)]
    resume: bool,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

impl Arguments {
    /// Carries out a study, whose default folder ends in `suffix`. `study` fails at once if the
    /// scenario does not suit it.
    pub fn conduct(
        &self,
        suffix: &str,
        study: impl FnOnce(&Scenario, &Workplace) -> Result<Result<Finding, StudyError>, ScenarioError>,
    ) -> Result<(), Failure> {
        let mut launch = launch();
        // Without MPI, the first of the launched processes does it all.
        if !cfg!(feature = "mpi") {
            if launch.rank > 0 {
                return Ok(());
            }
            launch.ranks = 1;
        }
        let cluster = Cluster::join(launch)?;
        let mut scenario = cluster.agree(self.scenario.load().map_err(Failure::from))?;
        let (threads, too_many) = flags::threads(self.threads);
        let progress = Progress::new(self.quiet || launch.rank > 0);
        let place = Workplace {
            folder: &(self.output.clone()).unwrap_or(self.scenario.beside(suffix)),
            threads,
            ranks: &cluster.ranks,
            stop: &catch_signals(),
            watcher: &progress,
        };
        if launch.rank > 0 {
            serve(&scenario, &place);
            return Ok(());
        }
        warn(too_many.as_slice());
        scenario.look_for_slips_before_runs();
        warn(scenario.warnings());
        let finding = study(&scenario, &place);
        dismiss(&cluster.ranks);
        conclude(finding?, &progress)
    }
}

/// Tells the user how a study ended.
pub(super) fn conclude(
    finding: Result<Finding, StudyError>,
    progress: &Progress,
) -> Result<(), Failure> {
    progress.bar.iter().for_each(ProgressBar::finish_and_clear);
    let finding = finding.map_err(|error| match error {
        StudyError::Refused(_) => Failure::input(error),
        StudyError::Output(_) | StudyError::Failed(_) => Failure::run(error),
        StudyError::Interrupted => {
            tell("The finished runs are saved. To go on, give the same command.");
            Failure::Interrupted
        }
    })?;
    warn(&finding.warnings);
    if !progress.quiet {
        // The results are safe, so a closed terminal is no failure.
        let _ = print(finding.lines.join("\n") + "\n");
    }
    (finding.failure).map_or(Ok(()), |cause| Err(Failure::run(cause)))
}

pub(super) fn positive_metres(text: &str) -> Result<f64, &'static str> {
    let metres = text
        .parse()
        .ok()
        .filter(|metres| (1e-9..1e4).contains(metres));
    metres.ok_or("write a number of metres above 0, such as 0.05")
}

/// A line for each point tried, and between them the state of the run in hand.
pub(super) struct Progress {
    quiet: bool,
    /// Kept, since other threads speak too.
    host: Option<Arc<Host>>,
    bar: Option<ProgressBar>,
    latest: Mutex<Instant>,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        let host = Host::current();
        let has_bar = !quiet && host.is_none() && stderr().is_terminal();
        Self {
            quiet,
            host,
            bar: has_bar.then(ProgressBar::new_spinner),
            latest: Mutex::new(Instant::now()),
        }
    }
}

impl Watcher for Progress {
    fn note(&self, line: &str) {
        match (&self.bar, &self.host) {
            _ if self.quiet => {}
            (Some(bar), _) => bar.suspend(|| tell(line)),
            (None, Some(host)) => host.hear(Said::Note(line.to_owned())),
            (None, None) => tell(line),
        }
    }

    fn step(&self, finished: usize, share: f64) {
        let period = if self.bar.is_some() || self.host.is_some() {
            BAR_PERIOD
        } else {
            LOG_PERIOD
        };
        if let Ok(mut latest) = self.latest.try_lock()
            && latest.elapsed() >= period
        {
            *latest = Instant::now();
            let line = format!("run {}: {}%", finished + 1, (100.0 * share).floor());
            match (&self.bar, &self.host) {
                (Some(bar), _) => {
                    bar.set_message(line);
                    bar.tick();
                }
                (None, Some(host)) if !self.quiet => host.hear(Said::Progress(line)),
                (None, _) => self.note(&line),
            }
        }
    }
}
