//! Where a command's words go: to the terminal, or to the program that hosts it.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use super::Failure;
use crate::lattice::Launch;

thread_local! {
    static HOST: RefCell<Option<Arc<Host>>> = const { RefCell::new(None) };
}

/// Something that a hosted command has said.
#[derive(Debug)]
pub enum Said {
    Output(String),
    Note(String),
    Warning(String),
    /// It replaces the one before.
    Progress(String),
}

/// A program that runs a command in its own process, and keeps its signals and streams to itself.
#[derive(Debug, Default)]
pub struct Host {
    /// The scenario's text, in place of its file's.
    pub scenario: Option<String>,
    /// Raising it does what Ctrl-C does.
    pub stop: Arc<AtomicBool>,
    said: Mutex<Vec<Said>>,
}

impl Host {
    pub fn new(scenario: Option<String>) -> Self {
        Self {
            scenario,
            ..Self::default()
        }
    }

    /// What was said since the last call.
    pub fn listen(&self) -> Vec<Said> {
        std::mem::take(&mut self.said.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn hear(&self, said: Said) {
        (self.said.lock().unwrap_or_else(PoisonError::into_inner)).push(said);
    }

    /// The host of this thread's command.
    pub(super) fn current() -> Option<Arc<Self>> {
        HOST.with_borrow(Clone::clone)
    }

    pub(super) fn during<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> T {
        let outer = HOST.replace(Some(self.clone()));
        let outcome = work();
        HOST.set(outer);
        outcome
    }
}

/// A host that MPI has launched has its own use for the other ranks.
pub(super) fn launch() -> Launch {
    match Host::current() {
        Some(_) => Launch {
            rank: 0,
            ranks: 1,
            ranks_here: 1,
        },
        None => Launch::detect(),
    }
}

/// Writes to standard output. A reader that has left early, as `head` does, is no fault.
pub(super) fn print(text: impl AsRef<[u8]>) -> Result<(), Failure> {
    if let Some(host) = Host::current() {
        host.hear(Said::Output(String::from_utf8_lossy(text.as_ref()).into()));
        return Ok(());
    }
    let mut output = io::stdout().lock();
    match output
        .write_all(text.as_ref())
        .and_then(|()| output.flush())
    {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::run(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub(super) fn tell(text: impl std::fmt::Display) {
    match Host::current() {
        Some(host) => host.hear(Said::Note(text.to_string())),
        None => drop(writeln!(io::stderr(), "{text}")),
    }
}

pub(super) fn warn(warnings: &[String]) {
    for warning in warnings {
        match Host::current() {
            Some(host) => host.hear(Said::Warning(warning.clone())),
            None => tell(format_args!("warning: {warning}")),
        }
    }
}
