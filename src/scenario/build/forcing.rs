//! Rain on the whole model, and viscosity.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use ndarray::Array2;

use super::Builder;
use super::series::Reading;
use crate::input::{Quantity, RainFile, RainOptions, Raster};
use crate::model::{Rain, RainGrids, ReadError, Viscosity};
use crate::scenario::key::Key;
use crate::scenario::keys::forcing as keys;
use crate::scenario::keys::values;

impl Builder<'_> {
    pub(super) fn rain_everywhere(
        &mut self,
        rain: &keys::Rain,
        rate: &values::Series,
    ) -> Option<Rain> {
        let key = Key::of("rain.rate");
        if let values::Series::Table(path) = rate {
            let path = self.find(&key, path)?;
            if path
                .extension()
                .is_some_and(|suffix| suffix.eq_ignore_ascii_case("nc"))
                || Raster::recognises(&path)
            {
                return self.rain_grids(&key, &path, rain);
            }
        }
        let of_grids = [
            ("variable", rain.variable.is_some()),
            ("crs", rain.crs.is_some()),
            ("cumulative", rain.cumulative.is_some()),
        ];
        self.refuse_unused(
            &key.parent(),
            &of_grids,
            "this is for a NetCDF of grids, and `rate` is a series",
        );
        self.series(
            &key,
            rate,
            Reading::of(Quantity::Rate, &rain.options).never_negative(),
        )
        .map(Rain::Uniform)
    }

    fn rain_grids(&mut self, key: &Key, path: &Path, rain: &keys::Rain) -> Option<Rain> {
        let (table, timing) = (key.parent(), &rain.options.timing);
        let of_tables = [
            ("column", rain.options.column.is_some()),
            ("sheet", timing.sheet.is_some()),
            ("time_column", timing.time_column.is_some()),
            ("time_unit", timing.time_unit.is_some()),
            ("time_zone", timing.time_zone.is_some()),
            ("date_order", timing.date_order.is_some()),
            ("decimal", timing.decimal.is_some()),
            ("max_gap", timing.max_gap.is_some()),
            ("interpolation", timing.interpolation.is_some()),
        ];
        self.refuse_unused(
            &table,
            &of_tables,
            "this is for a series, and `rate` is a NetCDF of grids",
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
            cumulative: rain.cumulative.unwrap_or(false),
        };
        let grids = RainFile::open(path, self.frame.as_ref()?, &options);
        Some(Rain::Grids(Arc::new(Scaled {
            grids: self.read(key, grids)?,
            scale,
        })))
    }

    pub(super) fn viscosity(&mut self, viscosity: &keys::Viscosity) -> Option<Viscosity> {
        if viscosity.constant.or(viscosity.smagorinsky).is_none() {
            return self.incomplete(
                &Key::of("viscosity"),
                "the table is empty",
                "add `constant` or `smagorinsky`, or remove the table",
            );
        }
        Some(Viscosity {
            constant: viscosity.constant.unwrap_or(0.0),
            smagorinsky: viscosity.smagorinsky.unwrap_or(0.0),
        })
    }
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
