//! A thread that compresses and writes while the simulation goes on.

use std::panic::resume_unwind;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::thread::{self, JoinHandle};

use super::error::Result;

type Job<S> = Box<dyn FnOnce(&mut S) -> Result<()> + Send>;
type Worker = JoinHandle<Result<()>>;

/// Runs jobs in order on a state of its own, and none after one that fails.
pub(super) struct Background<S> {
    running: Option<(SyncSender<Job<S>>, Worker)>,
}

impl<S: Send + 'static> Background<S> {
    /// At most `waiting` jobs wait, and then [`Self::run`] does.
    pub fn start(mut state: S, waiting: usize) -> Self {
        let (jobs, queue) = sync_channel::<Job<S>>(waiting);
        let thread = thread::spawn(move || queue.iter().try_for_each(|job| job(&mut state)));
        Self {
            running: Some((jobs, thread)),
        }
    }

    /// Queues `job`, or reports the failure of an earlier one.
    pub fn run(&mut self, job: impl FnOnce(&mut S) -> Result<()> + Send + 'static) -> Result<()> {
        match &self.running {
            Some((jobs, _)) if jobs.send(Box::new(job)).is_ok() => Ok(()),
            _ => self.finish(),
        }
    }
}

impl<S> Background<S> {
    /// Waits for every job.
    pub fn finish(&mut self) -> Result<()> {
        self.running.take().map_or(Ok(()), |(jobs, thread)| {
            drop(jobs);
            thread.join().unwrap_or_else(|panic| resume_unwind(panic))
        })
    }
}

impl<S> Drop for Background<S> {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}
