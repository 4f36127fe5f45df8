//! `thalweg compare`: what differs between two runs, or between a run and an observed flood.

use std::path::PathBuf;

use super::Failure;
use super::study::{Progress, conclude, positive_metres};
use crate::study::{Comparison, compare};

#[derive(Debug, clap::Args)]
pub(super) struct Arguments {
    /// The result folder of a finished run
    #[arg(value_hint = clap::ValueHint::DirPath)]
    base: PathBuf,
    /// Another result folder; or polygons or a raster of the ground that was seen flooded
    #[arg(value_hint = clap::ValueHint::AnyPath)]
    other: PathBuf,
    /// The folder for the results [default: OTHER-comparison beside OTHER]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// The depth from which ground counts as flooded [default: as in the runs' reports]
    #[arg(long, value_name = "METRES", value_parser = positive_metres)]
    flood_depth: Option<f64>,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,
}

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let progress = Progress::new(arguments.quiet);
    let how = Comparison {
        folder: &(arguments.output.clone()).unwrap_or_else(|| arguments.default_folder()),
        flood_depth: arguments.flood_depth,
        watcher: &progress,
    };
    conclude(compare(&arguments.base, &arguments.other, &how), &progress)
}

impl Arguments {
    fn default_folder(&self) -> PathBuf {
        // A path such as `.` has no name of its own.
        let other = match self.other.file_name() {
            Some(_) => self.other.clone(),
            None => self.other.canonicalize().unwrap_or_default(),
        };
        let name = if other.is_file() {
            other.file_stem()
        } else {
            other.file_name()
        };
        let mut name = name.unwrap_or_default().to_owned();
        name.push("-comparison");
        other.with_file_name(name)
    }
}
