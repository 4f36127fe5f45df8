//! Rain on the whole model: a series, or grids in time.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ndarray::Array2;

use super::series::Reading;
use super::{Builder, NamedSeries, records};
use crate::input::{Quantity, RainFile, RainOptions, Raster};
use crate::model::{Rain, RainGrids, ReadError, Series};
use crate::output::words::number;
use crate::scenario::key::Key;
use crate::scenario::keys::forcing::{self as keys, Rate};
use crate::scenario::keys::values::{self, Interpolation};

impl Builder<'_> {
    pub(super) fn rain_everywhere(&mut self, rain: &keys::Rain, rate: &Rate) -> Option<Rain> {
        let key = Key::of("rain.rate");
        let (series, paths) = match rate {
            Rate::Series(series @ values::Series::Table(path)) => {
                (series, self.keep(self.files.matches(&key, &path.0))?)
            }
            Rate::Series(series) => (series, Vec::new()),
            Rate::Files(files) => {
                let files = files.iter().enumerate();
                let found = files
                    .map(|(at, file)| self.keep(self.files.matches(&key.element(at), &file.0)));
                let paths = Vec::from_iter(found)
                    .into_iter()
                    .collect::<Option<Vec<_>>>()?;
                return self.rain_grids(&key, &paths.concat(), rain);
            }
        };
        if paths.len() > 1 || paths.iter().any(|path| holds_grids(path)) {
            return self.rain_grids(&key, &paths, rain);
        }
        let of_grids = [
            ("variable", rain.variable.is_some()),
            ("crs", rain.crs.is_some()),
            ("cumulative", rain.cumulative.is_some() && paths.is_empty()),
        ];
        self.refuse_unused(
            &key.parent(),
            &of_grids,
            "this is for a NetCDF of grids, and `rate` is a series",
        );
        let reading = Reading {
            cumulative: rain.cumulative,
            ..Reading::of(Quantity::Rate, &rain.options).never_negative()
        };
        self.series(&key, series, reading).map(Rain::Uniform)
    }

    fn rain_grids(&mut self, key: &Key, paths: &[PathBuf], rain: &keys::Rain) -> Option<Rain> {
        let (table, timing) = (key.parent(), &rain.options.timing);
        let mut of_tables = rain.options.given();
        of_tables.retain(|(name, _)| match *name {
            "unit" | "hold" | "missing" => false,
            "interpolation" => timing.interpolation == Some(Interpolation::Linear),
            _ => true,
        });
        self.refuse_unused(
            &table,
            &of_tables,
            "this is for a series, and `rate` is grids",
        );
        let scale = rain.options.scale.unwrap_or(1.0);
        if scale < 0.0 {
            return self.refuse(
                &table.child("scale"),
                "rain cannot be negative",
                "it must be at least 0",
            );
        }
        let options = RainOptions {
            variable: rain.variable.clone(),
            unit: rain.options.unit.clone(),
            crs: self.crs(&table.child("crs"), rain.crs.as_ref())?,
            start: self.start.clone(),
            duration: self.duration,
            hold: timing.hold.unwrap_or(false),
            cumulative: rain.cumulative,
            interpolation: timing.interpolation.map(Into::into),
            missing: timing.missing.clone().unwrap_or_default(),
        };
        let grids = RainFile::open(paths, self.frame.as_ref()?, &options);
        let grids = self.read(key, grids)?;
        self.account_for(key, &grids, scale)?;
        Some(Rain::Grids(Arc::new(Scaled { grids, scale })))
    }

    /// Gives `check` the grids' mean as a series, and holds that and their peaks to the records.
    fn account_for(&mut self, key: &Key, grids: &RainFile, scale: f64) -> Option<()> {
        let rates = self.read(key, grids.summarise())?;
        let [mean, peak] = [rates.mean, rates.peak].map(|series| {
            Series::new(
                series
                    .points()
                    .iter()
                    .map(|it| (it.0, it.1 * scale))
                    .collect(),
            )
        });
        let in_one_pixel = grids.times().windows(2).find_map(|ends| {
            records::rain_beyond_record(1e3 * peak.integral(ends[0], ends[1]), ends[1] - ends[0])
        });
        let overall = records::passed_by(&mean, Quantity::Rate, self.duration?);
        if let Some(text) = overall.or(in_one_pixel) {
            self.warn(key, text);
        }
        let unit = Quantity::Rate.default_unit();
        let highest = number(peak.range().1 / unit.to_si);
        self.note(
            key,
            format!("its highest rate in one pixel is {highest} {}", unit.name),
        );
        self.series.push(NamedSeries {
            key: format!("{key}, mean of grids"),
            series: mean,
            unit,
            own: grids.unit(),
        });
        Some(())
    }
}

fn holds_grids(path: &Path) -> bool {
    let suffix = path.extension().unwrap_or_default();
    suffix.eq_ignore_ascii_case("nc") || Raster::recognises(path)
}

#[derive(Debug)]
struct Scaled {
    grids: RainFile,
    scale: f64,
}

impl RainGrids for Scaled {
    fn times(&self) -> &[f64] {
        self.grids.times()
    }

    fn read_rows(&self, period: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.grids.read_rows(period, rows)? * self.scale)
    }
}
