//! The wind's stress and the push of air pressure, where they vary from place to place.

use std::sync::Arc;

use crate::grid::{Grid, Step, cell_means};
use crate::lattice::Plane;
use crate::model::{Model, ReadError, WeatherGrids};

/// Of fresh water, kg/m³.
const DENSITY: f64 = 1000.0;
/// The density of air over that of fresh water.
const DENSITY_RATIO: f64 = 1.225 / DENSITY;

/// The stress over the water's density, m²/s², of a wind at 10 m.
pub(super) fn wind_stress(air: [f64; 2], drag: Option<f64>) -> [f64; 2] {
    let speed = air[0].hypot(air[1]);
    let drag = drag.unwrap_or(((0.75 + 0.067 * speed) * 1e-3).min(0.0035));
    air.map(|component| DENSITY_RATIO * drag * speed * component)
}

/// The two grids around a time, as means over the cells.
struct Bracket {
    grids: Arc<dyn WeatherGrids>,
    held: [(Option<usize>, Plane<f64>); 2],
    /// The later one's weight.
    share: f64,
}

impl Bracket {
    fn new(grid: &Grid, grids: &Arc<dyn WeatherGrids>) -> Self {
        Self {
            grids: grids.clone(),
            held: grid.planes().map(|plane| (None, plane)),
            share: 0.0,
        }
    }

    fn seek(&mut self, grid: &Grid, model: &Model, time: f64) -> Result<(), ReadError> {
        let (grids, times) = (&self.grids, self.grids.times());
        let next = times.partition_point(|own| *own <= time);
        let wanted = [next.saturating_sub(1), next.min(times.len() - 1)];
        let span = times[wanted[1]] - times[wanted[0]];
        self.share = if span > 0.0 {
            (time - times[wanted[0]]) / span
        } else {
            0.0
        };
        if self.held[0].0 != Some(wanted[0]) {
            self.held.swap(0, 1);
        }
        for ((own, plane), index) in self.held.iter_mut().zip(wanted) {
            if own.take() != Some(index) {
                let set = |cell, mean: f64| plane[cell] = mean;
                cell_means(grid, model, |rows| grids.read_rows(index, rows), set)?;
            }
            *own = Some(index);
        }
        Ok(())
    }

    fn at(&self, cell: usize) -> f64 {
        let [before, after] = [0, 1].map(|end| self.held[end].1[cell]);
        before + self.share * (after - before)
    }
}

pub(super) struct Weather {
    wind: Option<[Bracket; 2]>,
    pressure: Option<Bracket>,
    /// On each face: the wind's stress, m²/s², and the pressure's acceleration, m/s².
    pub stress: [Plane<f32>; 2],
    pub push: [Plane<f32>; 2],
}

impl Weather {
    pub fn new(grid: &Grid, model: &Model) -> Option<Self> {
        let (wind, pressure) = (model.gridded_wind.as_ref(), model.pressure.as_ref());
        (wind.is_some() || pressure.is_some()).then(|| Self {
            wind: wind.map(|wind| wind.components.each_ref().map(|it| Bracket::new(grid, it))),
            pressure: pressure.map(|grids| Bracket::new(grid, grids)),
            stress: grid.planes(),
            push: grid.planes(),
        })
    }

    /// Takes both at the middle of the step.
    pub fn prepare(&mut self, grid: &Grid, model: &Model, step: Step) -> Result<(), ReadError> {
        for bracket in self.wind.iter_mut().flatten().chain(&mut self.pressure) {
            bracket.seek(grid, model, step.start + 0.5 * step.length)?;
        }
        let (sin, cos) = model
            .gridded_wind
            .as_ref()
            .map_or(0.0, |it| it.turn)
            .sin_cos();
        let rows = grid
            .shape
            .owned_rows()
            .filter(|row| *row < grid.layout.rows);
        for place in rows.flat_map(|row| (0..grid.layout.columns).map(move |column| [column, row]))
        {
            let cell = grid.shape.index(place[0], place[1]);
            for axis in grid.axes().into_iter().filter(|axis| place[axis.own] > 0) {
                let behind = cell.wrapping_add_signed(-axis.along);
                if let Some((brackets, wind)) = self.wind.as_ref().zip(model.gridded_wind.as_ref())
                {
                    let [x, y] = brackets
                        .each_ref()
                        .map(|it| 0.5 * wind.scale * (it.at(cell) + it.at(behind)));
                    let air = [cos * x - sin * y, sin * x + cos * y];
                    self.stress[axis.own][cell] = wind_stress(air, wind.drag)[axis.own] as f32;
                }
                if let Some(pressure) = &self.pressure {
                    let fall = (pressure.at(behind) - pressure.at(cell)) / DENSITY;
                    self.push[axis.own][cell] = fall as f32 * axis.per_length;
                }
            }
        }
        Ok(())
    }
}
