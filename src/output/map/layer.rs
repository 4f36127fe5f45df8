//! A grid with the unit and the colours in which it is shown.

use super::overview::Overview;
use super::ramp::{Palette, Ramp};
use crate::output::units::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nature {
    Quantity,
    /// A quantity whose zero means that there is nothing to show.
    Amount,
    /// A water level, which a section draws over the ground.
    Level,
    /// Whole numbers that the ramp's labels name.
    Classes,
}

#[derive(Clone, Debug)]
pub(crate) struct Layer {
    pub title: String,
    pub nature: Nature,
    pub unit: Unit,
    /// In `unit`, as the ramp is.
    pub grid: Overview,
    pub ramp: Ramp,
}

impl Layer {
    /// Converts an SI `grid`, and gives it the ramp that `colours` makes of a title and its values.
    pub fn new(
        title: &str,
        mut grid: Overview,
        unit: Unit,
        colours: impl FnOnce(&str, &Overview) -> Ramp,
    ) -> Self {
        grid.values /= unit.size as f32;
        Self {
            title: title.to_owned(),
            nature: Nature::Quantity,
            unit,
            ramp: colours(&unit.label(title), &grid),
            grid,
        }
    }

    /// Another SI grid of the same quantity, in this layer's unit.
    pub fn converted(&self, grid: &Overview) -> Overview {
        let mut grid = grid.clone();
        grid.values /= self.unit.size as f32;
        grid
    }

    /// With classes that suit the values from `least` up, which is in SI.
    pub fn fitted(title: &str, grid: Overview, unit: Unit, palette: Palette, least: f64) -> Self {
        let least = least / unit.size;
        let colours = |title: &str, grid: &Overview| {
            Ramp::fitting(title, palette, least, &grid.clone().at_least(least))
        };
        Self {
            nature: Nature::Amount,
            ..Self::new(title, grid, unit, colours)
        }
    }

    pub fn of_levels(title: &str, grid: Overview, unit: Unit) -> Self {
        Self {
            nature: Nature::Level,
            ..Self::new(title, grid, unit, Ramp::of_levels)
        }
    }

    /// Of seconds.
    pub fn of_times(title: &str, grid: Overview) -> Self {
        let latest = grid.quantile(0.99).unwrap_or(0.0);
        let unit = Unit::of_time(latest);
        Self::new(title, grid, unit, |title, _| {
            Ramp::even(title, Palette::TIME, 0.0, latest / unit.size)
        })
    }

    pub fn of_classes(title: &str, grid: Overview, ramp: Ramp) -> Self {
        Self {
            nature: Nature::Classes,
            ..Self::new(title, grid, Unit::NONE, |_, _| ramp)
        }
    }
}
