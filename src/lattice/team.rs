//! Threads that share the parts of a sweep.
//!
//! A step has hundreds of sweeps of a few microseconds, less than it takes to wake a thread. So
//! rayon's workers stay on the watch between sweeps, and go back to their pool when none comes.

use std::cell::UnsafeCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Parts beyond one a thread let a quick thread relieve a slow one.
const PARTS_PER_THREAD: usize = 6;
const SPINS_BEFORE_YIELDING: u32 = 200;
const WATCH: Duration = Duration::from_millis(2);

type Job<'a> = dyn Fn(usize, usize) + Sync + 'a;

/// Keeps a value on a cache line of its own.
#[derive(Default)]
#[repr(align(128))]
struct Apart<T>(T);

struct Board {
    /// Counts the jobs; a change tells the workers of a new one.
    round: Apart<AtomicU64>,
    job: UnsafeCell<Option<*const Job<'static>>>,
    /// For each part, the last round in which a thread took it.
    taken: Vec<Apart<AtomicU64>>,
    finished: Apart<AtomicUsize>,
    watching: Vec<AtomicBool>,
    panicked: AtomicBool,
}

// SAFETY: `job` is written only between rounds, and read only by a thread that has taken a part
// of the current round, which cannot end before that part does.
unsafe impl Sync for Board {}
// SAFETY: the job itself is `Sync`.
unsafe impl Send for Board {}

impl Board {
    /// Does the thread's own parts, which its cache remembers, and then others' from the far end.
    fn work(&self, round: u64, thread: usize) {
        let parts = self.taken.len();
        let own = thread * PARTS_PER_THREAD..(thread + 1) * PARTS_PER_THREAD;
        let others = (own.end..parts + own.start).rev().map(|part| part % parts);
        let mut done = 0;
        for part in own.clone().chain(others) {
            let taken = &self.taken[part].0;
            if taken.load(Ordering::Relaxed) >= round
                || taken.fetch_max(round, Ordering::AcqRel) >= round
            {
                continue;
            }
            // SAFETY: see `Sync` above; `Team::run` keeps the job alive until the round ends.
            let job = unsafe { &*(*self.job.get()).expect("a job is posted before its round") };
            if catch_unwind(AssertUnwindSafe(|| job(part, parts))).is_err() {
                self.panicked.store(true, Ordering::Relaxed);
            }
            done += 1;
        }
        if done > 0 {
            self.finished.0.fetch_add(done, Ordering::Release);
        }
    }

    fn watch(&self, thread: usize) {
        let mut seen = 0;
        loop {
            let idle_since = Instant::now();
            let posted = || self.round.0.load(Ordering::Acquire) != seen;
            if !wait(posted, || idle_since.elapsed() > WATCH) {
                return self.watching[thread].store(false, Ordering::Release);
            }
            seen = self.round.0.load(Ordering::Acquire);
            self.work(seen, thread);
        }
    }
}

/// Waits until `ready`, and is false if it gave up first.
fn wait(ready: impl Fn() -> bool, give_up: impl Fn() -> bool) -> bool {
    let mut spins = 0;
    while !ready() {
        if spins < SPINS_BEFORE_YIELDING {
            spins += 1;
            std::hint::spin_loop();
        } else if give_up() {
            return false;
        } else {
            std::thread::yield_now();
        }
    }
    true
}

pub(super) struct Team {
    /// `None` when the calling thread works alone.
    pool: Option<ThreadPool>,
    board: Arc<Board>,
    /// Makes the team `!Sync`: one thread posts the jobs.
    rounds: std::cell::Cell<u64>,
}

impl Team {
    /// A team of the calling thread and `threads − 1` others, or alone if none can be started.
    pub fn new(threads: usize) -> Self {
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build());
        let board = Board {
            round: Apart::default(),
            job: UnsafeCell::new(None),
            taken: (0..threads * PARTS_PER_THREAD)
                .map(|_| Apart::default())
                .collect(),
            finished: Apart::default(),
            watching: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            panicked: AtomicBool::new(false),
        };
        Self {
            pool: pool.and_then(Result::ok),
            board: Arc::new(board),
            rounds: 0.into(),
        }
    }

    /// Calls `job(part, parts)` once for each part, and returns when all are done.
    pub fn run(&self, job: &Job<'_>) {
        let Some(pool) = &self.pool else {
            return job(0, 1);
        };
        let board = &*self.board;
        for thread in 1..board.watching.len() {
            if !board.watching[thread].load(Ordering::Acquire) {
                board.watching[thread].store(true, Ordering::Relaxed);
                let board = Arc::clone(&self.board);
                pool.spawn(move || board.watch(thread));
            }
        }
        // SAFETY: the last round has ended, and this function outlasts the next one.
        unsafe {
            let job = std::mem::transmute::<*const Job<'_>, *const Job<'static>>(job);
            *board.job.get() = Some(job);
        }
        board.finished.0.store(0, Ordering::Relaxed);
        self.rounds.set(self.rounds.get() + 1);
        board.round.0.store(self.rounds.get(), Ordering::Release);
        board.work(self.rounds.get(), 0);
        wait(
            || board.finished.0.load(Ordering::Acquire) == board.taken.len(),
            || false,
        );
        assert!(!board.panicked.load(Ordering::Relaxed), "a kernel panicked");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_runs_once_in_every_round() {
        let team = Team::new(3);
        let counts: Vec<_> = (0..3 * PARTS_PER_THREAD)
            .map(|_| AtomicUsize::new(0))
            .collect();
        for round in 1..=500 {
            team.run(&|part, _| _ = counts[part].fetch_add(1, Ordering::Relaxed));
            assert!(
                counts
                    .iter()
                    .all(|count| count.load(Ordering::Relaxed) == round)
            );
        }
    }
}
