//! Why a command did not finish, as a message and an exit status.

use super::tell;
use crate::scenario::{Diagnostic, ScenarioError};

/// More would push the first ones off the screen.
const MOST_SHOWN: usize = 100;
/// Of a scenario's line, in bytes. A longer one is data, such as an inline series.
const LONGEST_SHOWN: usize = 200;

#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    /// Status 2.
    #[error(transparent)]
    Scenario(#[from] ScenarioError),
    /// Status 2: other bad input, found before any step.
    #[error("{0}")]
    Input(String),
    /// Status 1.
    #[error("{0}")]
    Run(String),
    /// Status 130. The command has said how to go on.
    #[error("interrupted")]
    Interrupted,
}

impl Failure {
    pub fn input(cause: impl ToString) -> Self {
        Self::Input(cause.to_string())
    }

    pub fn run(cause: impl ToString) -> Self {
        Self::Run(cause.to_string())
    }

    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> u8 {
        if !matches!(self, Self::Interrupted) {
            tell(self.message());
        }
        self.status()
    }

    pub fn message(&self) -> String {
        match self {
            Self::Scenario(error) => list_faults(&error.diagnostics),
            other => format!("error: {other}"),
        }
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::Scenario(_) | Self::Input(_) => 2,
            Self::Run(_) => 1,
            Self::Interrupted => 130,
        }
    }
}

fn list_faults(diagnostics: &[Diagnostic]) -> String {
    let mut parts = Vec::from_iter(diagnostics.iter().take(MOST_SHOWN).map(render));
    match diagnostics.len() {
        0 | 1 => {}
        count @ ..=MOST_SHOWN => parts.push(format!("{count} faults were found")),
        count => parts.push(format!(
            "{count} faults were found; the first {MOST_SHOWN} are shown"
        )),
    }
    parts.join("\n")
}

fn render(diagnostic: &Diagnostic) -> String {
    let Diagnostic {
        place,
        excerpt,
        cause,
        remedy,
    } = diagnostic;
    let mut text = format!("error: {place}: {cause}\n");
    if let Some(excerpt) = excerpt
        .as_ref()
        .filter(|excerpt| excerpt.text.len() <= LONGEST_SHOWN)
    {
        let (number, line) = (
            excerpt.line.to_string(),
            excerpt.text.replace(char::is_control, " "),
        );
        let width = |text: &str| text.chars().count();
        let indent = " ".repeat(width(&excerpt.text[..excerpt.span.start]));
        let marks = "^".repeat(width(&excerpt.text[excerpt.span.clone()]).max(1));
        text += &format!("{number:>6} | {line}\n{:>6} | {indent}{marks}\n", "");
    }
    if !remedy.is_empty() {
        text += &format!("  help: {remedy}\n");
    }
    text
}
