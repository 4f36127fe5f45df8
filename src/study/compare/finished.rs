//! The result folder of a finished run, opened for reading.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::Array2;
use serde::Deserialize;

use crate::input::{Crs, Frame, InputError, Raster, RasterOptions, Resampling};
use crate::model::{Layout, Point, ReadError, RowSource};
use crate::output::FORMAT_VERSION;
use crate::output::STILL_RISING;
use crate::output::units::Units;
use crate::platform::{library_path, netcdf_path};

pub(super) struct FinishedRun {
    pub folder: PathBuf,
    /// The folder's own name, by which the report knows the run.
    pub name: String,
    pub summary: Summary,
    pub frame: Frame,
    pub depth: Arc<dyn RowSource>,
    pub level: Arc<dyn RowSource>,
    /// Only a file of fields holds it.
    pub bed: Option<Arc<dyn RowSource>>,
}

/// What a comparison needs of `summary.json`. The first release wrote none of those with defaults.
#[derive(Deserialize)]
pub(super) struct Summary {
    pub title: String,
    pub time: f64,
    pub start: Option<String>,
    flood: Flood,
    grid: Grid,
    pub scenario: String,
    #[serde(default)]
    pub units: Units,
    #[serde(default)]
    pub gauges: BTreeMap<String, Point>,
    warnings: Vec<String>,
}

#[derive(Deserialize)]
struct Flood {
    depth_threshold: f64,
    headline_depth: Option<f64>,
}

#[derive(Deserialize)]
struct Grid {
    columns: usize,
    rows: usize,
    origin: Point,
    spacing: [f64; 2],
    metres_per_map_unit: f64,
}

impl FinishedRun {
    pub fn open(folder: &Path) -> Result<Self, InputError> {
        let summary = read_summary(folder)?;
        let grid = &summary.grid;
        let layout = Layout {
            columns: grid.columns,
            rows: grid.rows,
            origin: grid.origin,
            spacing: grid.spacing,
            metres_per_unit: grid.metres_per_map_unit,
        };
        let (maxima, mut frame) = (folder.join("maxima.nc"), Frame { layout, crs: None });
        let mut open = |name: &str| {
            if maxima.exists() {
                frame.crs = system_of(&maxima);
                return Stored::open(&maxima, name, &layout);
            }
            let tiff = folder.join(format!("{name}.tif"));
            if !tiff.exists() {
                let remedy = "run it with \"netcdf\" or \"geotiff\" in output.formats";
                return Err(InputError::new(folder, "it holds no maxima.nc", remedy));
            }
            let raster = Raster::open(&tiff, &RasterOptions::default())?.value;
            frame.crs.clone_from(&raster.frame().crs);
            Ok(raster.on(&frame, Resampling::Classes, 1.0)?.value)
        };
        let (depth, level) = (open("max_depth")?, open("max_water_level")?);
        let real = folder.canonicalize().unwrap_or(folder.to_owned());
        Ok(Self {
            folder: folder.to_owned(),
            name: real
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned(),
            bed: Stored::open(&folder.join("fields.nc"), "bed", &layout).ok(),
            summary,
            frame,
            depth,
            level,
        })
    }

    /// The depth from which its report counted ground as flooded, m.
    pub fn flood_depth(&self) -> f64 {
        let flood = &self.summary.flood;
        flood.headline_depth.unwrap_or(flood.depth_threshold)
    }

    /// A warning, if the run ended before its peak.
    pub fn still_rising(&self) -> Option<String> {
        let is_rising = (self.summary.warnings.iter()).any(|it| it.starts_with(STILL_RISING));
        is_rising.then(|| {
            format!(
                "{STILL_RISING} of {}, so ground that is dry there may only flood later. Run it for longer.",
                self.name
            )
        })
    }

    pub fn has_geotiffs(&self) -> bool {
        self.folder.join("max_depth.tif").exists()
    }
}

fn read_summary(folder: &Path) -> Result<Summary, InputError> {
    let path = folder.join("summary.json");
    let Ok(text) = std::fs::read(&path) else {
        let cause = match folder.is_dir() {
            true => "it holds no summary.json",
            false if folder.exists() => "this is not a folder",
            false => "there is no such folder",
        };
        return Err(InputError::new(
            folder,
            cause,
            "give the result folder of a finished run",
        ));
    };
    let damaged = |cause: &dyn ToString| {
        let cause = format!("it is not a run's summary ({})", cause.to_string());
        InputError::new(&path, cause, "run that scenario again")
    };
    let summary: serde_json::Value =
        serde_json::from_slice(&text).map_err(|error| damaged(&error))?;
    if summary["format"].as_u64() > Some(FORMAT_VERSION.into()) {
        let cause = "its results have a format that is newer than this thalweg";
        return Err(InputError::new(folder, cause, "install a newer thalweg"));
    }
    if summary["status"]
        .as_str()
        .is_some_and(|status| status != "finished")
    {
        let remedy = "finish it first, with --resume";
        return Err(InputError::new(folder, "that run did not finish", remedy));
    }
    let summary = Summary::deserialize(summary).map_err(|error| damaged(&error))?;
    let grid = &summary.grid;
    let lengths = [grid.spacing[0], grid.spacing[1], grid.metres_per_map_unit];
    match grid.columns > 0 && grid.rows > 0 && lengths.iter().all(|&length| length > 0.0) {
        true => Ok(summary),
        false => Err(damaged(&"its grid is empty")),
    }
}

fn system_of(path: &Path) -> Option<Crs> {
    let file = netcdf::open(netcdf_path(path).ok()?).ok()?;
    let wkt = file.variable("crs")?.attribute_value("crs_wkt")?.ok()?;
    Crs::parse(&String::try_from(wkt).ok()?).ok()
}

/// A grid in one of our own NetCDF files.
#[derive(Debug)]
struct Stored {
    path: PathBuf,
    dataset: hdf5::Dataset,
}

impl Stored {
    fn open(path: &Path, name: &str, layout: &Layout) -> Result<Arc<dyn RowSource>, InputError> {
        let dataset = hdf5::File::open(library_path(path)).and_then(|file| file.dataset(name));
        let dataset = dataset.map_err(|error| unreadable(path, error))?;
        if dataset.shape() != [layout.rows, layout.columns] {
            return Err(unreadable(
                path,
                "it is not on the grid of summary.json".into(),
            ));
        }
        let path = path.to_owned();
        Ok(Arc::new(Self { path, dataset }))
    }
}

impl RowSource for Stored {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        let band = self.dataset.read_slice_2d((rows, ..));
        Ok(band.map_err(|error| unreadable(&self.path, error))?)
    }
}

fn unreadable(path: &Path, error: hdf5::Error) -> InputError {
    let cause = format!("it cannot be read as a run's results ({error})");
    InputError::new(path, cause, "run that scenario again")
}
