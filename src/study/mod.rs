//! Studies: what takes more than one run, or looks at more than one.
//!
//! A `run` turns an order into a few numbers, and the maps of its `peaks` if asked. The `runner`
//! has a `crew` make runs side by side, and keeps each in a `journal`. Every study is
//! deterministic, so an interrupted one resumes by starting again and finding its runs there.
//!
//! Calibration and design are a `search`, in which a `response` gives those numbers, and their
//! slopes, as functions of the variables. Ensembles, verifications and comparisons write `maps`.

mod calibration;
mod compare;
mod crew;
mod design;
mod ensemble;
mod hydrographs;
mod journal;
mod maps;
mod peaks;
mod response;
mod run;
mod runner;
mod search;
mod session;
mod verify;
mod workplace;

pub(crate) use calibration::calibrate;
pub(crate) use compare::{Comparison, compare};
pub(crate) use crew::{dismiss, serve};
pub(crate) use design::design;
pub(crate) use ensemble::ensemble;
pub(crate) use verify::verify;
pub(crate) use workplace::{Finding, StudyError, Watcher, Workplace};
