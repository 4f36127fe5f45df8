//! The `netcdf` crate panics where the library reports damaged metadata. This makes that an error.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use crate::input::error::{InputError, Result};

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Keeps those panics from being printed. The hook is the whole process's, so only the program
/// may install it, and not the library.
pub(crate) fn quieten_netcdf_panics() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let ours = panic
            .location()
            .is_some_and(|at| Path::new(at.file()).starts_with("src"));
        if ours || !GUARDED.get() {
            report(panic);
        }
    }));
}

pub(super) fn guarded<T>(path: &Path, read: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(read));
    GUARDED.set(outer);
    result.unwrap_or_else(|_| {
        Err(InputError::damaged(
            path,
            "its names or attributes cannot be read",
        ))
    })
}
