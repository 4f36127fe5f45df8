//! What several commands take in the same way.

use std::path::PathBuf;

use super::console::Host;
use crate::scenario::{Scenario, ScenarioError};
use crate::simulation::{MOST_THREADS_PER_CORE, cores};

#[derive(Debug, clap::Args)]
pub(super) struct ScenarioFile {
    /// The scenario file
    #[arg(value_name = "SCENARIO", value_hint = clap::ValueHint::FilePath)]
    pub path: PathBuf,
    /// Override one key of the scenario, as in boundary.inlet.value=900
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl ScenarioFile {
    pub fn load(&self) -> Result<Scenario, ScenarioError> {
        let text = Host::current().and_then(|host| host.scenario.clone());
        Scenario::load_as(&self.path, text.as_deref(), &self.set)
    }

    /// The path beside the scenario that has its name and `suffix`.
    pub fn beside(&self, suffix: &str) -> PathBuf {
        let mut name = self.path.file_stem().unwrap_or_default().to_owned();
        name.push(suffix);
        self.path.with_file_name(name)
    }
}

/// The threads to use, where 0 means all cores, and a warning if they are not those asked for.
pub(super) fn threads(asked: Option<usize>) -> (usize, Option<String>) {
    match (asked.unwrap_or(0), cores()) {
        (asked, cores) if asked > MOST_THREADS_PER_CORE * cores => {
            let warning = format!(
                "--threads {asked} is far more than this machine runs at once, so {cores} are used"
            );
            (cores, Some(warning))
        }
        (asked, _) => (asked, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_of_threads_is_cut_to_the_cores() {
        let (used, warning) = threads(Some(100_000));
        assert_eq!(used, cores());
        assert!(warning.unwrap().contains("--threads 100000"));
        assert_eq!([None, Some(3)].map(threads), [(0, None), (3, None)]);
    }
}
