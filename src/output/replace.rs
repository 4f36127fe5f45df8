//! Putting a file in another's place, which Windows refuses while a viewer has that one open.
//!
//! The new version then waits in a private folder, and takes its place at the next chance.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::platform::is_held;

const WAITING: &str = ".thalweg/waiting";

/// The newest version of the result at `path`.
pub(crate) fn newest(path: &Path) -> PathBuf {
    Some(waiting(path))
        .filter(|waiting| waiting.exists())
        .unwrap_or_else(|| path.to_owned())
}

fn waiting(path: &Path) -> PathBuf {
    (path.with_file_name(WAITING)).join(path.file_name().unwrap_or_default())
}

/// Renames a file. On Windows it tries for two seconds, since a virus scanner holds each new one.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let retries = if cfg!(windows) { 40 } else { 0 };
    for _ in (0..).take(retries) {
        match fs::rename(from, to) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                std::thread::sleep(Duration::from_millis(50));
            }
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

/// Makes `from` the [`newest`] version of `target`.
pub(super) fn replace_or_wait(from: &Path, target: &Path) -> io::Result<()> {
    let waiting = waiting(target);
    if !waiting.exists() && !is_held(target) {
        match rename(from, target) {
            Err(_) if is_held(target) => {}
            outcome => return outcome,
        }
    }
    // By way of the waiting place, so that a crash never leaves an older version there.
    fs::create_dir_all(target.with_file_name(WAITING))?;
    rename(from, &waiting)?;
    let _ = fs::rename(waiting, target);
    Ok(())
}

/// Puts the waiting files of a result folder in their places, and names those that still wait.
pub(super) fn settle(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder.join(WAITING)).into_iter().flatten();
    (entries.flatten())
        .filter(|entry| fs::rename(entry.path(), folder.join(entry.file_name())).is_err())
        .map(|entry| entry.file_name().to_string_lossy().into_owned())
        .collect()
}
