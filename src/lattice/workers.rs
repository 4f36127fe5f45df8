//! Threads for work that is no sweep, such as reading a terrain or packing results.

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Keeps rayon's parallel calls to a number of threads. Outside one they would take every core.
pub(crate) struct Workers(ThreadPool);

impl Workers {
    pub fn new(threads: usize) -> Self {
        let pool = ThreadPoolBuilder::new().num_threads(threads.max(1)).build();
        Self(pool.expect("threads can be started"))
    }

    /// The calling thread sleeps until `work` is done.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.0.install(work)
    }
}
