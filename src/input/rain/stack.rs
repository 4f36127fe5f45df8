//! The grids of one file or of many, in order of time.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use jiff::tz::Offset;
use ndarray::Array2;

use super::RainOptions;
use super::axis::{Axis, Times};
use super::rasters::{Rasters, times_in_name};
use crate::input::error::{InputError, Note, Result, quote};
use crate::input::raster::{Dataset, Window};
use crate::input::{Crs, Frame, Quantity, Raster, Unit};

/// A system allows a process only so many open files.
const MOST_OPEN: usize = 4;

#[derive(Debug)]
pub(super) struct Stack {
    /// The place of all its grids.
    pub frame: Frame,
    pub unit: Unit,
    pub times: Vec<Times>,
    /// `None` where the times are no dates.
    pub zone: Option<Offset>,
    paths: Vec<PathBuf>,
    /// Each grid's file, and its step in that.
    homes: Vec<[usize; 2]>,
    files: Files,
}

#[derive(Debug)]
enum Files {
    NetCdf(Datasets),
    Rasters(Box<Rasters>),
}

#[derive(Debug)]
struct Datasets {
    /// Whose place, unit and name all the files share.
    first: Arc<Dataset>,
    stated: Option<Crs>,
    open: Mutex<VecDeque<(usize, Arc<Dataset>)>>,
}

impl Stack {
    /// `paths` is not empty.
    pub fn open(paths: &[PathBuf], options: &RainOptions) -> Result<Self> {
        if !Raster::recognises(&paths[0]) || Raster::is_netcdf(&paths[0]) {
            return Self::of_datasets(paths, options);
        }
        let rasters = Rasters::open(paths, options)?;
        let dated = paths.iter().enumerate();
        let dated = dated.map(|(file, path)| Ok((file, times_in_name(path)?)));
        let mut dated = dated.collect::<Result<Vec<_>>>()?;
        dated.sort_by(|a, b| a.1.stamp.total_cmp(&b.1.stamp));
        Ok(Self {
            frame: rasters.frame().clone(),
            unit: rasters.unit,
            times: dated.iter().map(|it| it.1).collect(),
            zone: Some(Offset::UTC),
            paths: paths.to_vec(),
            homes: dated.iter().map(|it| [it.0, 0]).collect(),
            files: Files::Rasters(Box::new(rasters)),
        })
    }

    fn of_datasets(paths: &[PathBuf], options: &RainOptions) -> Result<Self> {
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
            frame: Frame::new(
                &paths[0],
                first.placement.layout(&paths[0])?,
                first.crs.clone(),
            )?,
            unit,
            homes: homes.collect(),
            times: files.into_iter().flat_map(|(_, times)| times).collect(),
            zone,
            paths: paths.to_vec(),
            files: Files::NetCdf(Datasets {
                first,
                stated: options.crs.clone(),
                open: Mutex::default(),
            }),
        })
    }

    /// Of its values, for messages.
    pub fn name(&self) -> String {
        match &self.files {
            Files::NetCdf(files) => quote(&files.first.name),
            Files::Rasters(_) => "the rasters".to_owned(),
        }
    }

    /// How its times were found, where the files hold none.
    pub fn note(&self) -> Option<Note> {
        let first = jiff::Timestamp::from_second(self.times[0].stamp as i64).ok()?;
        matches!(self.files, Files::Rasters(_)).then(|| {
            Note::Info(format!(
                "its times were read from the files' names, in UTC; the first is {first}"
            ))
        })
    }

    /// What the files state.
    pub fn own_unit(&self) -> Option<Unit> {
        match &self.files {
            Files::NetCdf(Datasets { first, .. }) => find_unit(&first.text(&first.name, "units")?),
            Files::Rasters(rasters) => rasters.own_unit(),
        }
    }

    /// The period of the grid before, where both are mean rates since one time, as in GFS.
    pub fn shared_period(&self, grid: usize) -> Option<[f64; 2]> {
        let (before, own) = (
            self.times[grid.checked_sub(1)?].bounds?,
            self.times[grid].bounds?,
        );
        (!self.holds_depths() && own[0] == before[0] && own[1] > before[1]).then_some(before)
    }

    pub fn holds_depths(&self) -> bool {
        self.unit.quantity == Quantity::Length
    }

    /// An attribute of the variable, in lower case.
    pub fn says(&self, attribute: &str) -> String {
        let Files::NetCdf(Datasets { first, .. }) = &self.files else {
            return String::new();
        };
        first
            .text(&first.name, attribute)
            .unwrap_or_default()
            .to_lowercase()
    }

    pub fn error(&self, grid: usize, cause: impl Into<String>, remedy: &str) -> InputError {
        InputError::new(&self.paths[self.homes[grid][0]], cause, remedy)
    }

    /// In the file's unit, counted from the south-west.
    pub fn read(&self, grid: usize, window: &Window) -> Result<Array2<f64>> {
        let [file, step] = self.homes[grid];
        let path = &self.paths[file];
        let dataset = match &self.files {
            Files::NetCdf(files) => files.dataset(file, path)?,
            Files::Rasters(rasters) => return rasters.read(path, window),
        };
        dataset
            .placement
            .read(window, |stored| dataset.read(step, stored))
    }
}

impl Datasets {
    fn dataset(&self, file: usize, path: &Path) -> Result<Arc<Dataset>> {
        if file == 0 {
            return Ok(self.first.clone());
        }
        let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, dataset)) = open.iter().find(|(own, _)| *own == file) {
            return Ok(dataset.clone());
        }
        let name = Some(&*self.first.name);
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
