//! `thalweg validate`: the validation suite, as a table and a page of plots.

use std::fs::File;
use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;

use super::{Failure, print, tell, warn};
use crate::output::words;
use crate::simulation::cores;
use crate::validation::{self, Catalog, Outcome, Verdict};

const DATA: &str = "THALWEG_DATA";

#[derive(Debug, Args)]
#[command(
    after_help = "Cases with measurements read them from the folder that THALWEG_DATA \
    names. Without it they are listed as not run."
)]
pub(super) struct Arguments {
    /// Cases, or groups of them [default: the quick set]
    #[arg(value_name = "CASE")]
    cases: Vec<String>,
    /// Name the cases, and run none
    #[arg(long)]
    list: bool,
    /// Run the slow cases too, which takes minutes
    #[arg(long)]
    full: bool,
    /// Exit with 0 if only the known misses fall short, and no further than they are known to
    #[arg(long)]
    allow_known_misses: bool,
    /// Draw other landscapes
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Where to write the page of plots
    #[arg(long, value_name = "HTML", default_value = "validation.html", value_hint = clap::ValueHint::FilePath)]
    output: PathBuf,
    /// How many threads to run on [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<(), Failure> {
    let catalog = Catalog::built_in();
    let cases = catalog.select(&arguments.cases, arguments.full || arguments.list);
    let cases = cases.map_err(Failure::Input)?;
    if arguments.list {
        return print(validation::listing(&catalog, &cases));
    }
    let path = &arguments.output;
    let unwritable = |error: io::Error| {
        let path = path.display();
        format!("cannot write the page {path}: {error}; choose another file with --output")
    };
    // Tried now, since minutes of work would otherwise be lost.
    drop(stage(path).map_err(|error| Failure::Input(unwritable(error)))?);

    let data = std::env::var_os(DATA)
        .filter(|folder| !folder.is_empty())
        .map(PathBuf::from);
    let threads = arguments
        .threads
        .map_or(usize::MAX, NonZeroUsize::get)
        .min(cores());
    let outcomes = validation::run(&cases, data.as_deref(), arguments.seed, threads, announce);
    print(format!(
        "{}\n{}\n",
        validation::table(&outcomes),
        validation::tally(&outcomes)
    ))?;
    let names = |wanted: &[Verdict]| {
        let is_allowed = |it: &Outcome| arguments.allow_known_misses && it.is_known_miss();
        let chosen =
            (outcomes.iter()).filter(|it| wanted.contains(&it.verdict()) && !is_allowed(it));
        Vec::from_iter(chosen.map(|it| it.case.name.as_str()))
    };
    match names(&[Verdict::NotRun]) {
        skipped if skipped.is_empty() => {}
        skipped if skipped.len() == cases.len() => {
            return Err(Failure::Input(lacking(&outcomes, data)));
        }
        _ => warn(&[lacking(&outcomes, data)]),
    }
    save(path, &validation::page(&catalog, &outcomes))
        .map_err(|error| Failure::Run(unwritable(error)))?;
    print(format!("Plots: {}\n", path.display()))?;
    match names(&[Verdict::Short, Verdict::Failed]) {
        short if short.is_empty() => Ok(()),
        short => Err(Failure::Run(format!("{} fell short", words::list(&short)))),
    }
}

fn announce(outcome: &Outcome) {
    let (name, verdict) = (&outcome.case.name, outcome.verdict());
    let [steps, time] = [
        words::count(outcome.steps(), "step"),
        words::duration(outcome.seconds),
    ];
    match &outcome.error {
        Some(error) => tell(format_args!("{name}: {}: {error}", verdict.word())),
        None if verdict == Verdict::NotRun => {}
        None => tell(format_args!(
            "{name}: {}, {steps} in {time}",
            verdict.word()
        )),
    }
}

/// Why some cases were not run, and what to do about it.
fn lacking(outcomes: &[Outcome], data: Option<PathBuf>) -> String {
    let skipped = outcomes.iter().filter(|it| it.verdict() == Verdict::NotRun);
    let sets = std::collections::BTreeSet::from_iter(
        skipped.clone().filter_map(|it| it.case.data.as_ref()),
    );
    let cause = data.map_or(format!("{DATA} is not set"), |data| {
        format!("{} lacks the data", data.display())
    });
    format!(
        "{} not run, since {cause}; point {DATA} at a folder that holds {}, as docs/measured-data.md describes",
        words::count(skipped.count() as u64, "case"),
        words::list(&Vec::from_iter(sets)),
    )
}

/// A file beside `path` that may take its place: nothing is there but an earlier page.
fn stage(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    if path.symlink_metadata().is_ok() {
        let mut head = Vec::new();
        if path.is_file() {
            File::open(path)?.take(1024).read_to_end(&mut head)?;
        }
        if !validation::is_validation_page(&String::from_utf8_lossy(&head)) {
            return Err(io::Error::other(
                "something is there that is not an earlier validation page",
            ));
        }
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    // Made as any other file is, not with a temporary one's private permissions.
    tempfile::Builder::new().make_in(folder, |path| File::create_new(path))
}

fn save(path: &Path, page: &str) -> io::Result<()> {
    let mut staged = stage(path)?;
    staged.write_all(page.as_bytes())?;
    staged.persist(path)?;
    Ok(())
}
