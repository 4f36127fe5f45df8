//! Wind and air pressure from grids in time.

use std::sync::Arc;

use super::Builder;
use crate::input::{Weather, WeatherFile, WeatherOptions};
use crate::model::{GriddedWind, WeatherGrids};
use crate::scenario::key::Key;
use crate::scenario::keys::forcing as keys;

impl Builder<'_> {
    pub(super) fn gridded_wind(&mut self, wind: &keys::Wind) -> Option<GriddedWind> {
        let (table, key) = (Key::of("wind"), Key::of("wind.grids"));
        let Some(path) = &wind.grids else {
            let of_grids = [
                ("variables", wind.variables.is_some()),
                ("crs", wind.crs.is_some()),
            ];
            self.refuse_unused(&table, &of_grids, "this is for `grids`");
            return None;
        };
        let of_series = [
            ("speed", wind.speed.is_some()),
            ("direction", wind.direction.is_some()),
            ("velocity_x", wind.velocity_x.is_some()),
            ("velocity_y", wind.velocity_y.is_some()),
            ("speed_column", wind.speed_column.is_some()),
            ("direction_column", wind.direction_column.is_some()),
            ("velocity_x_column", wind.velocity_x_column.is_some()),
            ("velocity_y_column", wind.velocity_y_column.is_some()),
        ];
        let mut of_tables = wind.timing.given();
        of_tables.retain(|(name, _)| *name != "hold");
        self.refuse_unused(&table, &of_tables, "this is for a series");
        self.refuse_unused(&table, &of_series, "`grids` gives the whole wind");
        let path = self.find(&key, path)?;
        let mut options = self.weather_options(&table, wind.crs.as_ref(), wind.timing.hold)?;
        options.unit.clone_from(&wind.unit);
        let frame = self.frame.clone()?;
        let [x, y] = [(0, Weather::WindX), (1, Weather::WindY)].map(|(axis, weather)| {
            options.variable = wind.variables.as_ref().map(|names| names[axis].clone());
            WeatherFile::open(&path, weather, &frame, &options)
        });
        let (x, y) = (self.read(&key, x)?, self.read(&key, y)?);
        self.warnings.dedup();
        Some(GriddedWind {
            turn: x.turn(&frame).unwrap_or(0.0),
            components: [Arc::new(x), Arc::new(y)],
            scale: wind.scale.unwrap_or(1.0),
            drag: wind.drag,
        })
    }

    pub(super) fn pressure(&mut self, pressure: &keys::Pressure) -> Option<Arc<dyn WeatherGrids>> {
        let key = Key::of("pressure.grids");
        let options = WeatherOptions {
            variable: pressure.variable.clone(),
            unit: pressure.unit.clone(),
            ..self.weather_options(&key.parent(), pressure.crs.as_ref(), pressure.hold)?
        };
        let path = self.find(&key, &pressure.grids)?;
        let grids = WeatherFile::open(&path, Weather::Pressure, self.frame.as_ref()?, &options);
        Some(Arc::new(self.read(&key, grids)?))
    }

    fn weather_options(
        &mut self,
        table: &Key,
        crs: Option<&String>,
        hold: Option<bool>,
    ) -> Option<WeatherOptions> {
        Some(WeatherOptions {
            variable: None,
            unit: None,
            crs: self.crs(&table.child("crs"), crs)?,
            start: self.start.clone(),
            duration: self.duration?,
            hold: hold.unwrap_or(false),
        })
    }
}
