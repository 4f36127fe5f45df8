//! Rain as one GeoTIFF or ASCII grid for each step, with its time in its name.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use jiff::civil::DateTime;
use ndarray::Array2;

use super::RainOptions;
use super::axis::{EPOCH, Times};
use super::stack::find_unit;
use crate::input::error::{InputError, Result, quote};
use crate::input::raster::{Grid, Window};
use crate::input::{Frame, Quantity, Raster, RasterOptions, Unit};

#[derive(Debug)]
pub(super) struct Rasters {
    pub unit: Unit,
    first: Raster,
    options: RasterOptions,
    /// The one that was read last.
    held: Mutex<(PathBuf, Raster)>,
}

impl Rasters {
    /// Reads the first one's header. The others are held to it when they are read.
    pub fn open(paths: &[PathBuf], rain: &RainOptions) -> Result<Self> {
        const STATE_IT: &str =
            "set `unit` to a rate such as \"mm/h\", or to \"mm\" for the depth in each period";
        let fault = |cause: &str, remedy: &str| InputError::new(&paths[0], cause, remedy);
        let options = RasterOptions {
            crs: rain.crs.clone(),
            variable: None,
        };
        let first = Raster::open(&paths[0], &options)?.value;
        if first.is_rotated() {
            return Err(fault(
                "its grid is rotated",
                "warp the files to a north-up grid",
            ));
        }
        let unit = match &rain.unit {
            Some(text) => find_unit(text).ok_or_else(|| {
                fault(&format!("{} is not a unit of rain", quote(text)), STATE_IT)
            })?,
            None => own_unit(&first).ok_or_else(|| fault("it states no unit of rain", STATE_IT))?,
        };
        if rain.cumulative == Some(true) && unit.quantity == Quantity::Rate {
            return Err(fault("it holds a rate, not a total", "remove `cumulative`"));
        }
        Ok(Self {
            unit,
            held: Mutex::new((paths[0].clone(), first.clone())),
            first,
            options,
        })
    }

    pub fn frame(&self) -> &Frame {
        self.first.frame()
    }

    pub fn own_unit(&self) -> Option<Unit> {
        own_unit(&self.first)
    }

    /// In the file's unit, counted from the south-west.
    pub fn read(&self, path: &Path, window: &Window) -> Result<Array2<f64>> {
        let mut held = self.held.lock().unwrap_or_else(PoisonError::into_inner);
        if held.0 != path {
            let raster = Raster::open(path, &self.options)?.value;
            let (own, first) = (raster.frame(), self.frame());
            let systems = own.crs.as_ref().zip(first.crs.as_ref());
            if own.layout != first.layout
                || raster.is_rotated()
                || systems.is_some_and(|(a, b)| !a.same_as(b))
                || own_unit(&raster) != self.own_unit()
            {
                let cause = "its grid or its unit is not that of the first file";
                return Err(InputError::new(path, cause, "give files of one product"));
            }
            *held = (path.to_owned(), raster);
        }
        held.1.read(window)
    }
}

/// A vertical system's metres or feet are no unit of rain.
fn own_unit(raster: &Raster) -> Option<Unit> {
    raster
        .unit()
        .filter(|unit| unit.quantity == Quantity::Rate || unit.name == "mm")
}

pub(super) fn times_in_name(path: &Path) -> Result<Times> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let date = date_in(&name).ok_or_else(|| {
        let remedy =
            "name each file by its time in UTC, as in rain_20240601_1530.tif, or give a NetCDF";
        InputError::new(path, "its name holds no date", remedy)
    })?;
    Ok(Times {
        stamp: date.duration_since(EPOCH).as_secs_f64(),
        bounds: None,
        issued: None,
    })
}

/// The first year, month and day, with any hour, minute and second that follow closely.
fn date_in(name: &str) -> Option<DateTime> {
    let bytes = name.as_bytes();
    let runs = Vec::from_iter(bytes.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()));
    let is_number = |run: &[u8]| run[0].is_ascii_digit();
    (0..runs.len())
        .filter(|&at| is_number(runs[at]) && runs[at].len() >= 4)
        .find_map(|at| {
            let close = runs[at..].iter().take_while(|run| match is_number(run) {
                true => run.len() % 2 == 0,
                false => run.len() == 1 || matches!(run, [b'-', b'S']),
            });
            let digits = Vec::from_iter(
                close
                    .filter(|run| is_number(run))
                    .flat_map(|run| run.iter()),
            );
            let pair = |at: usize| {
                Some((10 * (*digits.get(at)? - b'0') + (*digits.get(at + 1)? - b'0')) as i8)
            };
            let year = 100 * i16::from(pair(0)?) + i16::from(pair(2)?);
            let [hour, minute, second] = [8, 10, 12].map(|at| pair(at).unwrap_or(0));
            let date = DateTime::new(year, pair(4)?, pair(6)?, hour, minute, second, 0);
            date.ok().filter(|_| (1850..2300).contains(&year))
        })
}

#[test]
fn agencies_names_give_their_times() {
    for (name, time) in [
        ("RW_20210713-0050.asc", "2021-07-13 00:50"),
        (
            "3B-HHR.MS.MRG.3IMERG.20210713-S013000-E015959.0090.V07B.tif",
            "2021-07-13 01:30",
        ),
        ("MRMS_QPE_01H_00.00_20210713-210000.tif", "2021-07-13 21:00"),
        ("chirps-v2.0.2021.07.13.tif", "2021-07-13 00:00"),
        ("epsg25832_2021-07-13T06_15.tif", "2021-07-13 06:15"),
        ("202107130605_v2.tif", "2021-07-13 06:05"),
    ] {
        assert_eq!(date_in(name), time.parse().ok(), "{name}");
    }
    assert_eq!(date_in("rain_0012.tif"), None);
}
