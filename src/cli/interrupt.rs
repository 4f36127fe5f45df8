//! Stopping a command at a point from which it can go on.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::console::Host;

/// A flag that Ctrl-C raises, or else the host. A second signal does no more than the first,
/// because `timeout` and batch systems send two.
///
/// Where a handler cannot be set, the signal kills the run, which resumes all the same.
pub(super) fn catch_signals() -> Arc<AtomicBool> {
    if let Some(host) = Host::current() {
        return host.stop.clone();
    }
    let stop = Arc::new(AtomicBool::new(false));
    raise_on_signal(stop.clone());
    stop
}

#[cfg(unix)]
fn raise_on_signal(stop: Arc<AtomicBool>) {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    for signal in [SIGINT, SIGTERM] {
        let _ = signal_hook::flag::register(signal, stop.clone());
    }
    // Passing a limit on file size then fails the write, like a full disk.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
}

/// Ctrl-Break too, which is all that one program can send to another.
#[cfg(windows)]
fn raise_on_signal(stop: Arc<AtomicBool>) {
    let _ = ctrlc::set_handler(move || stop.store(true, std::sync::atomic::Ordering::Relaxed));
}
