//! The files of one measured set.

use std::path::PathBuf;

use super::Result;
use crate::input::{InputError, Quantity, Raster, RasterOptions, Resampling, Table, TableOptions};
use crate::model::{Field, Gauge, InitialWater, Model, Point, Series};

/// The set's folder.
pub(super) struct Data(pub PathBuf);

/// A table whose columns must be complete.
pub(super) struct Sheet {
    path: PathBuf,
    table: Table,
}

impl Data {
    fn raster(&self, name: &str) -> Result<Raster> {
        Ok(Raster::open(&self.0.join(name), &RasterOptions::default())?.value)
    }

    /// The raster `name` on the pixels of the raster `bed`, held in memory.
    pub fn field(&self, name: &str, bed: &str) -> Result<Field> {
        let frame = self.raster(bed)?.frame().clone();
        let source = self.raster(name)?.on(&frame, Resampling::Quantity, 1.0)?;
        Ok(source.value.read_rows(0..frame.layout.rows)?.into())
    }

    /// A closed basin on the raster `bed`, with water at rest if there is a raster of its `depth`.
    pub fn basin(
        &self,
        bed: &str,
        depth: Option<&str>,
        manning: f64,
        duration: f64,
    ) -> Result<Model> {
        let layout = self.raster(bed)?.frame().layout;
        let mut model = Model::new(layout, self.field(bed, bed)?, duration);
        model.manning = Field::Uniform(manning);
        if let Some(depth) = depth {
            model.initial.water = InitialWater::Depth(self.field(depth, bed)?);
        }
        Ok(model)
    }

    pub fn sheet(&self, name: &str) -> Result<Sheet> {
        let path = self.0.join(name);
        let table = Table::read(&path, &TableOptions::default())?;
        Ok(Sheet { path, table })
    }
}

impl Sheet {
    pub fn texts(&self, column: &str) -> Result<Vec<String>> {
        let texts = self.table.texts(self.table.column(column)?);
        Ok(texts.into_iter().map(str::to_owned).collect())
    }

    /// In SI.
    pub fn numbers(&mut self, column: &str, quantity: Quantity) -> Result<Vec<f64>> {
        let numbers = (self.table).numbers(self.table.column(column)?, quantity, None)?;
        let present = |(row, number): (usize, Option<f64>)| {
            number.ok_or_else(|| self.fault(row, format!("`{column}` has no value")))
        };
        numbers.into_iter().enumerate().map(present).collect()
    }

    pub fn lengths(&mut self, column: &str) -> Result<Vec<f64>> {
        self.numbers(column, Quantity::Length)
    }

    pub fn places(&mut self) -> Result<Vec<Point>> {
        let (x, y) = (self.lengths("x_m")?, self.lengths("y_m")?);
        Ok(x.into_iter().zip(y).map(Point::from).collect())
    }

    /// One at each row's place, named by `column`.
    pub fn gauges(&mut self, column: &str) -> Result<Vec<Gauge>> {
        let named = self.texts(column)?.into_iter().zip(self.places()?);
        Ok(named.map(|(name, at)| Gauge { name, at }).collect())
    }

    /// A column of lengths against another, which must not fall.
    pub fn series(&mut self, along: (&str, Quantity), column: &str) -> Result<Series> {
        let places = self.numbers(along.0, along.1)?;
        if let Some(row) = places.windows(2).position(|pair| pair[1] < pair[0]) {
            return Err(self.fault(row + 1, format!("`{}` falls", along.0)));
        }
        if places.is_empty() {
            return Err(InputError::new(&self.path, "it has no rows", RESTORE).into());
        }
        let values = self.lengths(column)?;
        Ok(Series::new(places.into_iter().zip(values).collect()))
    }

    /// A column of lengths against `time_s`.
    pub fn record(&mut self, column: &str) -> Result<Series> {
        self.series(("time_s", Quantity::Time), column)
    }

    fn fault(&self, row: usize, cause: String) -> Box<dyn std::error::Error> {
        let error = InputError::new(&self.path, cause, RESTORE);
        error.at_line(self.table.line(row)).into()
    }
}

const RESTORE: &str = "restore the file from its source";
