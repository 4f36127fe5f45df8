//! What a reader tells the user: faults, and what it did to make a file fit.

use std::fmt::{self, Display};
use std::io;
use std::path::{Path, PathBuf};

use crate::model::ReadError;

pub(super) type Result<T, E = InputError> = std::result::Result<T, E>;

/// A file that cannot be used. Displays as `file, line N: cause; remedy`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InputError {
    pub file: PathBuf,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
    pub remedy: String,
}

impl InputError {
    pub fn new(file: &Path, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            file: file.to_owned(),
            line: None,
            cause: cause.into(),
            remedy: remedy.into(),
        }
    }

    pub fn at_line(mut self, line: usize) -> Self {
        self.line = Some(line);
        self
    }

    pub(super) fn io(file: &Path, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::new(file, "there is no such file", "check the path"),
            io::ErrorKind::UnexpectedEof => Self::damaged(file, "it ends too soon"),
            _ => Self::new(
                file,
                format!("it cannot be read ({error})"),
                "check the path and its permissions",
            ),
        }
    }

    pub(super) fn damaged(file: &Path, detail: impl Display) -> Self {
        Self::new(
            file,
            format!("the file is damaged or cut short: {detail}"),
            "copy or export it again",
        )
    }
}

impl Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}; {}", self.cause, self.remedy)
    }
}

impl std::error::Error for InputError {}

impl From<InputError> for ReadError {
    fn from(error: InputError) -> Self {
        Self(error.to_string())
    }
}

/// Something done to a file or assumed of it. The text does not name the file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Note {
    /// For `check` to list: a conversion, a resampling, the column taken.
    Info(String),
    /// For every command to show: an assumption that may be wrong, or a gap that was bridged.
    Warning(String),
}

/// What was read, and how.
#[derive(Clone, Debug)]
pub(crate) struct Noted<T> {
    pub value: T,
    pub notes: Vec<Note>,
}

/// A piece of a file in quotes, short and printable enough for a message.
pub(super) fn quote(text: &str) -> String {
    const LONGEST: usize = 60;
    let printable = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let shown: String = text.chars().take(LONGEST).map(printable).collect();
    let more = text.chars().nth(LONGEST).map_or("", |_| "…");
    format!("\"{shown}{more}\"")
}

/// The first few of `names`, quoted, for a message.
pub(super) fn list(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 12;
    let mut names = names.into_iter();
    let first = names.by_ref().take(MOST);
    let mut shown: Vec<_> = first.map(|name| quote(name.as_ref())).collect();
    shown.extend(names.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
