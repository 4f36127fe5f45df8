//! The depth of rain that falls in a step.

use std::sync::Arc;

use super::gauged_rain::Gauged;
use crate::grid::{Grid, Step, cell_means};
use crate::lattice::Plane;
use crate::model::{Model, Rain, RainGrids, ReadError, Series};

pub(super) enum Rainfall {
    Uniform { rate: Series, depth: f64 },
    Grids(Box<Gridded>),
    Gauges(Box<Gauged>),
}

pub(super) struct Gridded {
    grids: Arc<dyn RainGrids>,
    /// The period whose rates, m/s, are loaded.
    period: Option<usize>,
    rates: Plane<f32>,
    depths: Plane<f64>,
}

impl Rainfall {
    pub fn new(grid: &Grid, model: &Model, rain: &Rain) -> Result<Self, ReadError> {
        Ok(match rain {
            Rain::Gauges(gauges) => Self::Gauges(Box::new(Gauged::new(grid, model, gauges)?)),
            Rain::Uniform(rate) => Self::Uniform {
                rate: rate.clone(),
                depth: 0.0,
            },
            Rain::Grids(grids) => Self::gridded(grid, grids.clone()),
        })
    }

    pub fn gridded(grid: &Grid, grids: Arc<dyn RainGrids>) -> Self {
        Self::Grids(Box::new(Gridded {
            grids,
            period: None,
            rates: Plane::zeros(grid.shape),
            depths: Plane::zeros(grid.shape),
        }))
    }

    /// Integrates the rain over a step, and says whether any may fall.
    pub fn integrate(&mut self, grid: &Grid, model: &Model, step: Step) -> Result<bool, ReadError> {
        match self {
            Self::Uniform { rate, depth } => {
                *depth = rate.integral(step.start, step.end());
                Ok(*depth > 0.0)
            }
            Self::Gauges(gauged) => Ok(gauged.integrate(step)),
            Self::Grids(gridded) => grid
                .machine
                .ranks
                .agree(gridded.integrate(grid, model, step)),
        }
    }

    #[inline]
    pub fn depth(&self, cell: usize) -> f64 {
        match self {
            Self::Uniform { depth, .. } => *depth,
            Self::Grids(gridded) => gridded.depths[cell],
            Self::Gauges(gauged) => gauged.depths[cell],
        }
    }
}

impl Gridded {
    fn integrate(&mut self, grid: &Grid, model: &Model, step: Step) -> Result<bool, ReadError> {
        let (grids, mut falls) = (&self.grids, false);
        self.depths.as_mut_slice().fill(0.0);
        for (period, ends) in grids.times().windows(2).enumerate() {
            let overlap = ends[1].min(step.end()) - ends[0].max(step.start);
            if overlap <= 0.0 {
                continue;
            }
            if self.period.take() != Some(period) {
                let set = |cell, mean: f64| self.rates[cell] = mean.max(0.0) as f32;
                cell_means(grid, model, |rows| grids.read_rows(period, rows), set)?;
            }
            (self.period, falls) = (Some(period), true);
            for (depth, &rate) in self
                .depths
                .as_mut_slice()
                .iter_mut()
                .zip(self.rates.as_slice())
            {
                *depth += overlap * f64::from(rate);
            }
        }
        Ok(falls)
    }
}
