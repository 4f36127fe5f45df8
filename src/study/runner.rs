//! Making a study's runs, and none of them twice.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::json;
use xxhash_rust::xxh3::xxh3_128;

use super::crew::Crew;
use super::journal::Journal;
use super::peaks::StoredPeaks;
use super::run::{Delivery, Order, Readings, Unfinished};
use super::workplace::{StudyError, Watcher, Workplace};
use crate::output::OutputError;
use crate::scenario::Scenario;

pub(super) type Outcome = Result<Arc<Readings>, Unfinished>;

pub(super) struct Runner<'a> {
    crew: Crew<'a>,
    pub watcher: &'a dyn Watcher,
    record: RefCell<Record>,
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
    /// Whether any process has been told to stop.
    is_interrupted: bool,
}

impl<'a> Runner<'a> {
    pub fn new(scenario: &'a Scenario, journal: Journal, place: &'a Workplace<'a>) -> Self {
        Self {
            crew: Crew { scenario, place },
            watcher: place.watcher,
            record: RefCell::new(Record {
                journal,
                outcomes: HashMap::new(),
                recalled: 0,
                failures: Vec::new(),
                broken: None,
                is_interrupted: false,
            }),
        }
    }

    /// As many as an unbroken study would have made.
    pub fn runs(&self) -> usize {
        self.record.borrow().outcomes.len()
    }

    pub fn recalled(&self) -> usize {
        self.record.borrow().recalled
    }

    pub fn failures(&self) -> Vec<String> {
        self.record.borrow().failures.clone()
    }

    pub fn is_stopped(&self) -> bool {
        let record = self.record.borrow();
        let is_signalled = self.crew.place.stop.load(Ordering::Relaxed);
        is_signalled || record.is_interrupted || record.broken.is_some()
    }

    /// An error if the study cannot go on.
    pub fn check(&self) -> Result<(), StudyError> {
        let broken = self.record.borrow_mut().broken.take();
        match broken {
            Some(error) => Err(error.into()),
            None if self.is_stopped() => Err(StudyError::Interrupted),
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

    pub fn outcomes(&self, orders: Vec<Order>) -> Vec<Outcome> {
        let names = self.make(orders);
        names.iter().map(|name| self.outcome(name)).collect()
    }

    /// Likewise, with the maps of each run's peaks.
    pub fn mapped(&self, orders: Vec<Order>) -> Vec<Result<Mapped, Unfinished>> {
        let orders = orders.into_iter().map(|order| Order {
            keeps_peaks: true,
            ..order
        });
        let mapped = |name: &String| {
            Ok(Mapped {
                readings: self.outcome(name)?,
                peaks: self.record.borrow().journal.peaks(name),
            })
        };
        self.make(orders.collect()).iter().map(mapped).collect()
    }

    fn outcome(&self, name: &str) -> Outcome {
        let known = self.record.borrow().outcomes.get(name).cloned();
        known.unwrap_or(Err(Unfinished::Interrupted))
    }

    /// Makes the runs whose outcomes are not known, and gives the names of all.
    fn make(&self, orders: Vec<Order>) -> Vec<String> {
        let names = Vec::from_iter(orders.iter().map(|order| self.name(order)));
        let mut seen = HashSet::new();
        let fresh = names.iter().zip(orders);
        let fresh = fresh.filter(|(name, order)| !self.recall(name, order) && seen.insert(*name));
        let (fresh, orders): (Vec<_>, Vec<_>) = fresh.unzip();
        if !self.is_stopped() {
            let (finished, watcher) = (AtomicUsize::new(self.runs()), self.watcher);
            let on_step = |share| watcher.step(finished.load(Ordering::Relaxed), share);
            self.crew
                .carry_out(orders, &on_step, &mut |(index, outcome)| {
                    self.record.borrow_mut().take(fresh[index], outcome);
                    finished.store(self.runs(), Ordering::Relaxed);
                    !self.is_stopped()
                });
        }
        let mut record = self.record.borrow_mut();
        record.is_interrupted |= fresh
            .iter()
            .any(|name| !record.outcomes.contains_key(*name));
        names
    }

    /// A digest of all that decides a run's readings.
    fn name(&self, order: &Order) -> String {
        let scenario = self.crew.scenario.changed(&order.changes);
        let inputs = (scenario.as_ref().map_err(ToString::to_string))
            .map(|scenario| (&scenario.provenance.fingerprint, scenario.model().duration));
        let asked = json!([order.marks, order.probes, order.schedule, order.keeps_peaks]);
        let all = json!([env!("CARGO_PKG_VERSION"), inputs, order.pixels, asked]);
        format!("{:032x}", xxh3_128(all.to_string().as_bytes()))
    }

    /// Whether the order's outcome is known.
    fn recall(&self, name: &str, order: &Order) -> bool {
        let mut record = self.record.borrow_mut();
        let stored = record.journal.take(name).filter(|readings| {
            readings.values.len() == order.probes.len()
                && (!order.keeps_peaks || record.journal.peaks(name).is_sound())
        });
        if let Some(readings) = stored {
            (record.outcomes).insert(name.to_owned(), Ok(Arc::new(readings)));
            record.recalled += 1;
        }
        record.outcomes.contains_key(name)
    }
}

/// A finished run whose peaks were kept.
pub(super) struct Mapped {
    pub readings: Arc<Readings>,
    pub peaks: StoredPeaks,
}

impl Record {
    fn take(&mut self, name: &str, outcome: Result<Delivery, Unfinished>) {
        match &outcome {
            Ok(delivery) => {
                if let Err(error) = self.journal.add(name, delivery) {
                    self.broken = Some(error);
                }
            }
            // The cause may lie outside the model, so a resumed study tries again.
            Err(Unfinished::Failed(cause)) => self.failures.push(cause.clone()),
            Err(Unfinished::Interrupted) => return,
        }
        let outcome = outcome.map(|delivery| Arc::new(delivery.readings));
        self.outcomes.insert(name.to_owned(), outcome);
    }
}
