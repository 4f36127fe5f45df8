//! The grids of one file or of many, in order of time.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use jiff::tz::Offset;
use ndarray::Array2;

use super::RainOptions;
use super::axis::{Axis, Times};
use crate::input::error::{InputError, Result, quote};
use crate::input::raster::{Dataset, Window};
use crate::input::{Crs, Quantity, Unit};

/// A system allows a process only so many open files.
const MOST_OPEN: usize = 4;

#[derive(Debug)]
pub(super) struct Stack {
    /// Whose place, unit and name all the files share.
    pub first: Arc<Dataset>,
    pub unit: Unit,
    pub times: Vec<Times>,
    /// `None` where the times are no dates.
    pub zone: Option<Offset>,
    paths: Vec<PathBuf>,
    /// Each grid's file, and its step in that.
    homes: Vec<[usize; 2]>,
    stated: Option<Crs>,
    open: Mutex<VecDeque<(usize, Arc<Dataset>)>>,
}

impl Stack {
    /// `paths` is not empty.
    pub fn open(paths: &[PathBuf], options: &RainOptions) -> Result<Self> {
        let open = |path, name| Dataset::open(path, name, options.crs.as_ref(), true);
        let first = Arc::new(open(&paths[0], options.variable.as_deref())?);
        let unit = unit(&first, options)?;
        let (mut files, mut zone) = (Vec::new(), None);
        for (file, path) in paths.iter().enumerate() {
            let dataset = match file {
                0 => first.clone(),
                _ => Arc::new(open(path, Some(&first.name))?),
            };
            let axis = Axis::read(&dataset, options.start.is_some())?;
            zone = zone.or(axis.zone);
            let systems = dataset.crs.as_ref().zip(first.crs.as_ref());
            let differs = [
                ("grid", dataset.placement != first.placement),
                (
                    "coordinate system",
                    systems.is_some_and(|(a, b)| !a.same_as(b)),
                ),
                ("unit", self::unit(&dataset, options)? != unit),
                ("kind of time", axis.zone.is_some() != zone.is_some()),
            ];
            if let Some((what, _)) = differs.iter().find(|(_, differs)| *differs) {
                let cause = format!("its {what} is not that of {}", first.path.display());
                return Err(InputError::new(path, cause, "give files of one product"));
            }
            files.push((file, axis.times));
        }
        files.sort_by(|a, b| a.1[0].stamp.total_cmp(&b.1[0].stamp));
        let homes = files
            .iter()
            .flat_map(|(file, times)| (0..times.len()).map(|step| [*file, step]));
        Ok(Self {
            first,
            unit,
            homes: homes.collect(),
            times: files.into_iter().flat_map(|(_, times)| times).collect(),
            zone,
            paths: paths.to_vec(),
            stated: options.crs.clone(),
            open: Mutex::default(),
        })
    }

    pub fn holds_depths(&self) -> bool {
        self.unit.quantity == Quantity::Length
    }

    /// An attribute of the variable, in lower case.
    pub fn says(&self, attribute: &str) -> String {
        let text = self.first.text(&self.first.name, attribute);
        text.unwrap_or_default().to_lowercase()
    }

    pub fn error(&self, grid: usize, cause: impl Into<String>, remedy: &str) -> InputError {
        InputError::new(&self.paths[self.homes[grid][0]], cause, remedy)
    }

    /// In the file's unit, counted from the south-west.
    pub fn read(&self, grid: usize, window: &Window) -> Result<Array2<f64>> {
        let [file, step] = self.homes[grid];
        let dataset = self.dataset(file)?;
        dataset
            .placement
            .read(window, |stored| dataset.read(step, stored))
    }

    fn dataset(&self, file: usize) -> Result<Arc<Dataset>> {
        if file == 0 {
            return Ok(self.first.clone());
        }
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, dataset)) = open.iter().find(|(own, _)| *own == file) {
            return Ok(dataset.clone());
        }
        let (path, name) = (&self.paths[file], Some(&*self.first.name));
        let dataset = Arc::new(Dataset::open(path, name, self.stated.as_ref(), true)?);
        open.push_front((file, dataset.clone()));
        open.truncate(MOST_OPEN);
        Ok(dataset)
    }
}

/// A rate, or a length for depths.
pub(super) fn find_unit(text: &str) -> Option<Unit> {
    let text = text.trim_end_matches(" of water equivalent");
    Unit::find(text, Quantity::Rate).or_else(|| Unit::find(text, Quantity::Length))
}

/// The user's, else the file's.
fn unit(dataset: &Dataset, options: &RainOptions) -> Result<Unit> {
    let written = dataset.text(&dataset.name, "units");
    let state_it =
        "set `unit` to a rate such as \"mm/h\", or to \"mm\" for the depth in each period";
    let name = quote(&dataset.name);
    let text = options.unit.as_deref().or(written.as_deref());
    let (cause, remedy) = match (text.and_then(find_unit), &options.unit) {
        (Some(unit), _) if options.cumulative == Some(true) && unit.quantity == Quantity::Rate => (
            format!("{name} is a rate in {}, not a total", unit.name),
            "remove `cumulative`",
        ),
        (Some(unit), _) => {
            let multiple = written.and_then(|text| Unit::multiple(&text, unit.quantity));
            return Ok(match multiple {
                Some((factor, own)) if !own.times(factor).agrees_with(unit) => unit.times(factor),
                _ => unit,
            });
        }
        (None, Some(text)) => (format!("{} is not a unit of rain", quote(text)), state_it),
        (None, None) => {
            let written = written.map_or("nothing".into(), |text| quote(&text));
            (format!("{name} has {written} for its unit"), state_it)
        }
    };
    Err(InputError::new(&dataset.path, cause, remedy))
}
