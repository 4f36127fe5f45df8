//! How a case did against its limits.

use super::bench::Findings;
use super::catalog::{Case, Check};
use crate::output::words;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Passed,
    /// Its measured set is not at hand.
    NotRun,
    Short,
    /// It broke down before it had its figures.
    Failed,
}

impl Verdict {
    pub fn word(self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::NotRun => "not run",
            Self::Short => "SHORT",
            Self::Failed => "FAILED",
        }
    }
}

pub(crate) struct Outcome<'a> {
    pub case: &'a Case,
    /// `None` if it was not run.
    pub(super) findings: Option<Findings>,
    pub error: Option<String>,
    pub seconds: f64,
}

impl<'a> Outcome<'a> {
    pub(super) fn not_run(case: &'a Case) -> Self {
        Self {
            case,
            findings: None,
            error: None,
            seconds: 0.0,
        }
    }

    pub(super) fn figure(&self, check: &Check) -> Option<f64> {
        self.findings.as_ref()?.figures.get(&check.measure).copied()
    }

    pub(super) fn verdict_on(&self, check: &Check) -> Verdict {
        match self.figure(check) {
            _ if self.findings.is_none() => Verdict::NotRun,
            _ if self.error.is_some() => Verdict::Failed,
            Some(figure) if check.holds(figure) => Verdict::Passed,
            Some(_) => Verdict::Short,
            None => Verdict::Failed,
        }
    }

    /// The worst of its checks.
    pub fn verdict(&self) -> Verdict {
        let verdicts = self.case.checks.iter().map(|check| self.verdict_on(check));
        verdicts.max().unwrap_or(Verdict::Failed)
    }

    /// Whether it is short only where that is known, and by no more than is known.
    pub fn is_known_miss(&self) -> bool {
        let is_known = |check: &Check| match (self.verdict_on(check), self.figure(check)) {
            (Verdict::Short, Some(figure)) => {
                check.missed_up_to.is_some_and(|worst| figure <= worst)
            }
            (verdict, _) => verdict == Verdict::Passed,
        };
        self.verdict() == Verdict::Short && self.case.checks.iter().all(is_known)
    }

    /// Over all its runs.
    pub fn steps(&self) -> u64 {
        self.findings.as_ref().map_or(0, |findings| findings.steps)
    }
}

/// `30 cases: 27 passed, 2 not run, 1 short`.
pub(crate) fn tally(outcomes: &[Outcome]) -> String {
    use Verdict::{Failed, NotRun, Passed, Short};
    let counts = [Passed, NotRun, Short, Failed].map(|verdict| {
        let count = outcomes.iter().filter(|it| it.verdict() == verdict).count();
        (count > 0).then(|| format!("{count} {}", verdict.word().to_lowercase()))
    });
    let counts = Vec::from_iter(counts.into_iter().flatten()).join(", ");
    format!("{}: {counts}", words::count(outcomes.len() as u64, "case"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_miss_is_still_short_and_a_worse_one_is_not_known() {
        let text = "name = 'a'\nabout = ''\n\
            check = [{ measure = 'x', at_most = 2, missed_up_to = 3, reason = '' }]";
        let case: Case = toml::from_str(text).unwrap();
        for (figure, is_known) in [(2.5, true), (3.1, false), (f64::NAN, false)] {
            let figures = [("x".to_owned(), figure)].into();
            let outcome = Outcome {
                findings: Some(Findings {
                    figures,
                    ..Findings::default()
                }),
                ..Outcome::not_run(&case)
            };
            assert_eq!(
                (outcome.verdict(), outcome.is_known_miss()),
                (Verdict::Short, is_known)
            );
        }
    }

    #[test]
    fn only_a_finite_figure_within_its_limits_passes() {
        let text = "name = 'a'\nabout = ''\n\
            check = [{ measure = 'x', at_least = 1, at_most = 2, reason = '' }]";
        let case: Case = toml::from_str(text).unwrap();
        let verdict = |name: &str, figure, error: Option<&str>| {
            let findings = Findings {
                figures: [(name.to_owned(), figure)].into(),
                ..Findings::default()
            };
            let outcome = Outcome {
                findings: Some(findings),
                error: error.map(str::to_owned),
                ..Outcome::not_run(&case)
            };
            outcome.verdict()
        };
        assert_eq!(verdict("x", 2.0, None), Verdict::Passed);
        for figure in [0.99, 2.01, f64::NAN, f64::INFINITY] {
            assert_eq!(verdict("x", figure, None), Verdict::Short);
        }
        assert_eq!(verdict("y", 1.5, None), Verdict::Failed);
        assert_eq!(verdict("x", 1.5, Some("it broke")), Verdict::Failed);
        assert_eq!(Outcome::not_run(&case).verdict(), Verdict::NotRun);
    }
}
