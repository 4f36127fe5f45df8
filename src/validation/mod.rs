//! The validation suite: cases with known answers, their scores and their verdicts.
//!
//! A case is a function in `cases/` that reports figures by name. The files under the top-level
//! `validation/` hold each figure's limit, and are compiled in.

mod bench;
pub mod benchmark;
mod cases;
mod catalog;
mod data;
mod exact;
mod page;
mod plot;
mod score;
pub(crate) mod synthetic;
mod table;
mod verdict;

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use bench::Bench;
pub(crate) use catalog::{Case, Catalog};
pub(crate) use page::{is_validation_page, page};
pub(crate) use table::{listing, table};
pub(crate) use verdict::{Outcome, Verdict, tally};

/// Why a case has no figures: its data is unreadable, or a run broke down.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Runs `cases` side by side on `threads` threads, and tells `done` of each as it ends. `data`
/// holds a folder for each measured set, and `seed` draws the landscapes. The outcomes come in the
/// order of the cases.
pub(crate) fn run<'a>(
    cases: &[&'a Case],
    data: Option<&Path>,
    seed: u64,
    threads: usize,
    done: impl Fn(&Outcome) + Sync,
) -> Vec<Outcome<'a>> {
    let workers = threads.min(cases.len()).max(1);
    // The long cases start first, so that no core is left alone with one at the end.
    let mut queue = Vec::from_iter(cases.iter().enumerate());
    queue.sort_by_key(|(_, case)| !case.full);
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::from_fn(|| queue.get(next.fetch_add(1, Ordering::Relaxed)))
            .map(|&(place, case)| (place, attempt(case, data, seed, threads / workers)))
            .inspect(|(_, outcome)| done(outcome))
            .collect::<Vec<_>>()
    };
    let mut outcomes: Vec<_> = std::thread::scope(|scope| {
        let workers = Vec::from_iter((0..workers).map(|_| scope.spawn(work)));
        let ended = workers.into_iter().map(|worker| worker.join());
        ended
            .flat_map(|ended| ended.unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    outcomes.sort_by_key(|&(place, _)| place);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

fn attempt<'a>(case: &'a Case, data: Option<&Path>, seed: u64, threads: usize) -> Outcome<'a> {
    let folder = (data.zip(case.data.as_ref())).map(|(data, set)| data.join(set));
    if case.data.is_some() && !folder.as_ref().is_some_and(|folder| folder.is_dir()) {
        return Outcome::not_run(case);
    }
    let (mut bench, start) = (Bench::new(folder, seed, threads), Instant::now());
    let error = cases::run(&case.name, &mut bench).err();
    Outcome {
        case,
        findings: Some(bench.findings),
        error: error.map(|error| error.to_string()),
        seconds: start.elapsed().as_secs_f64(),
    }
}
