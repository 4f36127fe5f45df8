//! What `thalweg calibrate` and `thalweg design` share: their flags, progress and ending.

use std::io::{IsTerminal, stderr};
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use super::flags::{self, ScenarioFile};
use super::run::catch_signals;
use super::{Failure, print, tell, warn};
use crate::scenario::Scenario;
use crate::study::{Finding, StudyError, Watcher, Workplace};

const BAR_PERIOD: Duration = Duration::from_millis(200);
const LOG_PERIOD: Duration = Duration::from_secs(15);

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioFile,
    /// The folder for the results [default: NAME-calibration or NAME-design beside NAME.toml]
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
    pub fn load(&self) -> Result<Scenario, Failure> {
        let scenario = self.scenario.load()?;
        warn(scenario.warnings());
        Ok(scenario)
    }

    /// Carries out a study, whose default folder ends in `suffix`.
    pub fn conduct(
        &self,
        suffix: &str,
        study: impl FnOnce(&Workplace) -> Result<Finding, StudyError>,
    ) -> Result<(), Failure> {
        let (threads, too_many) = flags::threads(self.threads);
        warn(too_many.as_slice());
        let progress = Progress {
            quiet: self.quiet,
            bar: (!self.quiet && stderr().is_terminal()).then(ProgressBar::new_spinner),
            latest: Mutex::new(Instant::now()),
        };
        let finding = study(&Workplace {
            folder: &(self.output.clone()).unwrap_or(self.scenario.beside(suffix)),
            threads,
            stop: &catch_signals(),
            watcher: &progress,
        });
        progress.bar.iter().for_each(ProgressBar::finish_and_clear);
        let finding = finding.map_err(|error| match error {
            StudyError::Folder(_) => Failure::input(error),
            StudyError::Output(_) | StudyError::Failed(_) => Failure::run(error),
            StudyError::Interrupted => {
                tell("The finished runs are saved. To go on, give the same command.");
                Failure::Interrupted
            }
        })?;
        warn(&finding.warnings);
        if !self.quiet {
            // The results are safe, so a closed terminal is no failure.
            let _ = print(finding.lines.join("\n") + "\n");
        }
        finding
            .failure
            .map_or(Ok(()), |cause| Err(Failure::run(cause)))
    }
}

/// A line for each point tried, and between them the state of the run in hand.
struct Progress {
    quiet: bool,
    bar: Option<ProgressBar>,
    latest: Mutex<Instant>,
}

impl Watcher for Progress {
    fn note(&self, line: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| tell(line)),
            None if !self.quiet => tell(line),
            None => {}
        }
    }

    fn step(&self, finished: usize, share: f64) {
        let period = if self.bar.is_some() {
            BAR_PERIOD
        } else {
            LOG_PERIOD
        };
        if let Ok(mut latest) = self.latest.try_lock()
            && latest.elapsed() >= period
        {
            *latest = Instant::now();
            let line = format!("run {}: {}%", finished + 1, (100.0 * share).floor());
            match &self.bar {
                Some(bar) => {
                    bar.set_message(line);
                    bar.tick();
                }
                None => self.note(&line),
            }
        }
    }
}
