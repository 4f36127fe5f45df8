//! Numbers and rasters, as fields on the terrain's pixels.

use std::sync::Arc;

use super::Builder;
use crate::input::{Quantity, Raster, RasterOptions, Resampling, Unit};
use crate::model::{Field, RowSource};
use crate::scenario::key::Key;
use crate::scenario::keys::values::{self, FilePath, RasterFile};

/// What a field's numbers measure.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// Taken as they are.
    Plain,
    /// In the unit that the raster states, else the quantity's default.
    Of(Quantity),
    In(Unit),
}

impl Builder<'_> {
    pub(super) fn field(
        &mut self,
        key: &Key,
        field: &values::Field,
        measure: Measure,
    ) -> Option<Field> {
        let raster = match field {
            values::Field::Uniform(value) => {
                return Some(Field::Uniform(value * self.scale(key, measure, None)));
            }
            values::Field::Path(path) => self.raster(key, path, None)?,
            values::Field::File(file) => self.raster(key, &file.file, Some(file))?,
        };
        let scale = self.scale(key, measure, raster.unit());
        self.on_terrain(key, &raster, Resampling::Quantity, scale)
            .map(Field::Rows)
    }

    pub(super) fn scale(&mut self, key: &Key, measure: Measure, own: Option<Unit>) -> f64 {
        let quantity = match measure {
            Measure::Plain => return 1.0,
            Measure::In(unit) => return unit.to_si,
            Measure::Of(quantity) => quantity,
        };
        // By name, since m/s is both a velocity and a rate.
        let own = own.and_then(|unit| Unit::parse(unit.name, quantity).ok());
        if let Some(unit) = own.filter(|unit| *unit != quantity.default_unit()) {
            self.note(key, format!("converted from {}", unit.name));
        }
        own.unwrap_or(quantity.default_unit()).to_si
    }

    pub(super) fn raster(
        &mut self,
        key: &Key,
        path: &FilePath,
        file: Option<&RasterFile>,
    ) -> Option<Raster> {
        let (variable, crs) = file.map_or((None, None), |file| {
            (file.variable.as_ref(), file.crs.as_ref())
        });
        let options = self.raster_options(key, variable, crs);
        let path = self.find(key, path)?;
        self.read(key, self.files.raster(&path, &options?))
    }

    pub(super) fn raster_options(
        &mut self,
        table: &Key,
        variable: Option<&String>,
        crs: Option<&String>,
    ) -> Option<RasterOptions> {
        Some(RasterOptions {
            crs: self.crs(&table.child("crs"), crs)?,
            variable: variable.cloned(),
        })
    }

    pub(super) fn on_terrain(
        &mut self,
        key: &Key,
        raster: &Raster,
        resampling: Resampling,
        scale: f64,
    ) -> Option<Arc<dyn RowSource>> {
        let laid = raster.on(self.frame.as_ref()?, resampling, scale);
        self.read(key, laid)
    }
}
