//! A finished run beside another one, or beside the outline of a flood that happened.

mod change;
mod finished;
mod outline;
mod records;
mod report;
mod request;
mod resample;

use std::path::Path;

pub(crate) use request::Comparison;

use self::finished::FinishedRun;
use super::workplace::{Finding, StudyError};

/// `other` is a result folder, or a file of polygons or a raster that shows what was flooded.
pub(crate) fn compare(base: &Path, other: &Path, how: &Comparison) -> Result<Finding, StudyError> {
    let base = FinishedRun::open(base).map_err(StudyError::refused)?;
    if other.is_file() {
        return outline::compare(&base, other, how);
    }
    let mut runs = [base, FinishedRun::open(other).map_err(StudyError::refused)?];
    if runs[0].name == runs[1].name {
        for (run, role) in runs.iter_mut().zip(["base", "other"]) {
            run.name = format!("{} ({role})", run.name);
        }
    }
    report::compare(&runs, how)
}
