//! Making runs side by side, and none of them twice.

use std::collections::{HashMap, HashSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;

use serde_json::json;
use xxhash_rust::xxh3::xxh3_128;

use super::journal::Journal;
use super::run::{Readings, Unfinished, run};
use super::{StudyError, Watcher, Workplace};
use crate::model::{Gauge, Model};
use crate::output::OutputError;
use crate::scenario::study::Probe;
use crate::scenario::{Scenario, ScenarioError};
use crate::simulation::cores;

pub(super) type Outcome = Result<Arc<Readings>, Unfinished>;

/// A run to make.
pub(super) struct Job<'a> {
    /// A digest of all that decides its readings.
    name: String,
    /// Values that are each in range may still not go together.
    model: Result<Model, String>,
    probes: &'a [Probe],
    schedule: &'a [f64],
}

impl<'a> Job<'a> {
    /// With an empty `schedule` the run chooses its own steps.
    pub fn new(
        scenario: Result<Scenario, ScenarioError>,
        marks: &[Gauge],
        probes: &'a [Probe],
        schedule: &'a [f64],
    ) -> Self {
        let scenario = scenario.map_err(|error| error.to_string());
        let inputs = scenario
            .as_ref()
            .map(|scenario| (&scenario.provenance.fingerprint, scenario.model().duration));
        let places = Vec::from_iter(marks.iter().map(|mark| mark.at));
        let all = json!([env!("CARGO_PKG_VERSION"), inputs, places, probes, schedule]);
        Self {
            name: format!("{:032x}", xxh3_128(all.to_string().as_bytes())),
            model: scenario.map(|scenario| {
                let mut model = scenario.model().clone();
                model.gauges.extend_from_slice(marks);
                model
            }),
            probes,
            schedule,
        }
    }
}

pub(super) struct Runner<'a> {
    threads: usize,
    stop: &'a AtomicBool,
    pub watcher: &'a dyn Watcher,
    record: Mutex<Record>,
}

struct Record {
    journal: Journal,
    /// Every run that the study has needed.
    outcomes: HashMap<String, Outcome>,
    /// How many of them came from the journal.
    recalled: usize,
    failures: Vec<String>,
    /// Why the journal could not be written, which ends the study.
    broken: Option<OutputError>,
}

impl<'a> Runner<'a> {
    pub fn new(journal: Journal, place: &Workplace<'a>) -> Self {
        Self {
            threads: if place.threads == 0 {
                cores()
            } else {
                place.threads
            },
            stop: place.stop,
            watcher: place.watcher,
            record: Mutex::new(Record {
                journal,
                outcomes: HashMap::new(),
                recalled: 0,
                failures: Vec::new(),
                broken: None,
            }),
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// As many as an unbroken study would have made.
    pub fn runs(&self) -> usize {
        self.record().outcomes.len()
    }

    pub fn recalled(&self) -> usize {
        self.record().recalled
    }

    pub fn failures(&self) -> Vec<String> {
        self.record().failures.clone()
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::Relaxed) || self.record().broken.is_some()
    }

    /// An error if the study cannot go on.
    pub fn check(&self) -> Result<(), StudyError> {
        match self.record().broken.take() {
            Some(error) => Err(error.into()),
            None if self.stop.load(Ordering::Relaxed) => Err(StudyError::Interrupted),
            None => Ok(()),
        }
    }

    /// For a run that the study cannot do without, which is `about` something.
    pub fn require<T>(&self, result: Result<T, Unfinished>, about: &str) -> Result<T, StudyError> {
        self.check()?;
        result.map_err(|unfinished| match unfinished {
            Unfinished::Failed(cause) => StudyError::Failed(format!("{about}, {cause}")),
            Unfinished::Interrupted => StudyError::Interrupted,
        })
    }

    /// The outcome of each job. The threads are shared among those that have to be run.
    pub fn outcomes(&self, jobs: &[Job]) -> Vec<Outcome> {
        let mut names = HashSet::new();
        let fresh = jobs
            .iter()
            .filter(|job| !self.recall(job) && names.insert(&job.name));
        let fresh = Vec::from_iter(fresh);
        let workers = self.threads.min(fresh.len());
        let queue = Mutex::new(fresh.into_iter());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        thread::scope(|scope| {
            for _ in 0..workers {
                scope.spawn(|| {
                    while let Some(job) = next().filter(|_| !self.is_stopped()) {
                        self.make(job, self.threads / workers);
                    }
                });
            }
        });
        let record = self.record();
        let outcome = |job: &Job| record.outcomes.get(&job.name).cloned();
        Vec::from_iter(
            jobs.iter()
                .map(|job| outcome(job).unwrap_or(Err(Unfinished::Interrupted))),
        )
    }

    /// Whether the job's outcome is known.
    fn recall(&self, job: &Job) -> bool {
        let mut record = self.record();
        let stored = record.journal.take(&job.name);
        if let Some(readings) = stored.filter(|readings| readings.values.len() == job.probes.len())
        {
            record
                .outcomes
                .insert(job.name.clone(), Ok(Arc::new(readings)));
            record.recalled += 1;
        }
        record.outcomes.contains_key(&job.name)
    }

    fn make(&self, job: &Job, threads: usize) {
        let finished = self.runs();
        let go_on = |share| {
            self.watcher.step(finished, share);
            !self.stop.load(Ordering::Relaxed)
        };
        let outcome = match &job.model {
            Ok(model) => run(model, job.probes, job.schedule, threads, go_on),
            Err(cause) => Err(Unfinished::Failed(cause.clone())),
        };
        let mut record = self.record();
        match &outcome {
            Ok(readings) => {
                if let Err(error) = record.journal.add(&job.name, readings) {
                    record.broken = Some(error);
                }
            }
            // The cause may lie outside the model, so a resumed study tries again.
            Err(Unfinished::Failed(cause)) => record.failures.push(cause.clone()),
            Err(Unfinished::Interrupted) => return,
        }
        record
            .outcomes
            .insert(job.name.clone(), outcome.map(Arc::new));
    }
}
