//! Threads that share the parts of a sweep.
//!
//! A step has hundreds of sweeps of a few microseconds, less than it takes to wake a thread. So
//! rayon's workers stay on the watch between sweeps, and go back to their pool when none comes.

use std::cell::{Cell, UnsafeCell};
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

/// How many of one thread's parts have been taken: the round, then a byte each for those from the
/// front and from the back. It stays in that thread's cache until another comes to help.
#[derive(Default)]
struct Claims(AtomicU64);

impl Claims {
    /// The number of the part taken, if any of this round's is left.
    fn take(&self, round: u64, from_front: bool) -> Option<usize> {
        let taken = |word: u64| [(word >> 8) as u8, word as u8].map(usize::from);
        let claim = |word: u64| {
            let word = word.max(round << 16);
            let is_left =
                word >> 16 == round && taken(word).iter().sum::<usize>() < PARTS_PER_THREAD;
            is_left.then(|| word + if from_front { 1 << 8 } else { 1 })
        };
        let before = self
            .0
            .fetch_update(Ordering::AcqRel, Ordering::Relaxed, claim)
            .ok()?;
        let [front, back] = taken(before.max(round << 16));
        Some(if from_front {
            front
        } else {
            PARTS_PER_THREAD - 1 - back
        })
    }
}

#[derive(Default)]
struct Notice {
    /// Counts the jobs; a change tells the workers of a new one.
    round: AtomicU64,
    job: UnsafeCell<Option<*const Job<'static>>>,
}

struct Board {
    notice: Apart<Notice>,
    claims: Vec<Apart<Claims>>,
    /// The parts that the workers have done, in all rounds.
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
    /// Returns how many it did.
    fn work(&self, round: u64, thread: usize) -> usize {
        let (threads, mut done) = (self.claims.len(), 0);
        for owner in (thread..threads).chain(0..thread) {
            while let Some(part) = self.claims[owner].0.take(round, owner == thread) {
                // SAFETY: see `Sync` above; `Team::run` keeps the job alive until the round ends.
                let job = unsafe { &*(*self.notice.0.job.get()).expect("a job is posted first") };
                let work = || job(owner * PARTS_PER_THREAD + part, threads * PARTS_PER_THREAD);
                if catch_unwind(AssertUnwindSafe(work)).is_err() {
                    self.panicked.store(true, Ordering::Relaxed);
                }
                done += 1;
            }
        }
        done
    }

    fn watch(&self, thread: usize) {
        let (round, mut seen) = (&self.notice.0.round, 0);
        loop {
            let idle_since = Instant::now();
            if !wait(
                || round.load(Ordering::Acquire) != seen,
                || idle_since.elapsed() > WATCH,
            ) {
                return self.watching[thread].store(false, Ordering::Release);
            }
            seen = round.load(Ordering::Acquire);
            self.finished
                .0
                .fetch_add(self.work(seen, thread), Ordering::Release);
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
    rounds: Cell<u64>,
    /// The parts left to the workers, in all rounds.
    delegated: Cell<usize>,
}

impl Team {
    /// A team of the calling thread and `threads − 1` others, or alone if none can be started.
    pub fn new(threads: usize) -> Self {
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads - 1).build());
        let board = Board {
            notice: Apart::default(),
            claims: (0..threads).map(|_| Apart::default()).collect(),
            finished: Apart::default(),
            watching: (0..threads).map(|_| AtomicBool::new(false)).collect(),
            panicked: AtomicBool::new(false),
        };
        Self {
            pool: pool.and_then(Result::ok),
            board: Arc::new(board),
            rounds: 0.into(),
            delegated: 0.into(),
        }
    }

    pub fn threads(&self) -> usize {
        self.board.claims.len()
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
            *board.notice.0.job.get() = Some(job);
        }
        self.rounds.update(|round| round + 1);
        board
            .notice
            .0
            .round
            .store(self.rounds.get(), Ordering::Release);
        let left = board.claims.len() * PARTS_PER_THREAD - board.work(self.rounds.get(), 0);
        self.delegated.update(|parts| parts + left);
        wait(
            || board.finished.0.load(Ordering::Acquire) == self.delegated.get(),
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
