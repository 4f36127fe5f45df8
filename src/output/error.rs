//! Why results could not be written.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::model::ReadError;
use crate::simulation::RunError;

pub(crate) type Result<T> = std::result::Result<T, OutputError>;

pub(super) const START_AGAIN: &str = "run without --resume to start again";

#[derive(Debug, thiserror::Error)]
pub(crate) enum OutputError {
    /// The folder, or what it holds, does not suit this run.
    #[error("{}: {cause}; {remedy}", path.display())]
    Refused {
        path: PathBuf,
        cause: String,
        remedy: String,
    },
    #[error("cannot write {}: {error}; {}", path.display(), remedy(error))]
    Write { path: PathBuf, error: io::Error },
    /// The simulation could not give a reading.
    #[error(transparent)]
    Run(#[from] RunError),
    /// What the results are made from could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
}

impl OutputError {
    pub(super) fn refused(path: &Path, cause: impl Into<String>, remedy: &str) -> Self {
        Self::Refused {
            path: path.to_owned(),
            cause: cause.into(),
            remedy: remedy.to_owned(),
        }
    }
}

fn remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "make room on the disk, then go on with --resume"
        }
        _ => "choose a folder that you can write to with --output",
    }
}

/// Names the file in an error that came from writing it.
pub(super) trait Writing<T> {
    fn writing(self, path: &Path) -> Result<T>;
}

impl<T> Writing<T> for io::Result<T> {
    fn writing(self, path: &Path) -> Result<T> {
        self.map_err(|error| OutputError::Write {
            path: path.to_owned(),
            error,
        })
    }
}
