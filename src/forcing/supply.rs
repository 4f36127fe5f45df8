//! What each cell gains from the sky, and loses to the soil and the air.

use std::sync::Arc;

use super::infiltration::{Offer, Soil};
use super::rain::Rainfall;
use crate::grid::{BadInput, Grid, Input, Step, StepContext, Terrain, cell_means};
use crate::lattice::{Plane, Spans};
use crate::model::{Field, Model, RainGrids, ReadError, Series};

/// Soil under less water than this, m, recovers as if it lay bare.
const BARE: f64 = 1e-3;

pub(crate) struct Supply {
    rain: Option<Rainfall>,
    soil: Option<Soil>,
    /// The depth that the soil remembers, m, and its gain in this step.
    pub soaked: Plane<f32>,
    soaking: Plane<f32>,
    /// The share of that depth which bare soil forgets in this step.
    recovery: f64,
    /// The depth that open water loses in this step, m.
    evaporation: Option<f64>,
    /// This step's rain, infiltration and evaporation, m³.
    pub volumes: [f64; 3],
}

impl Supply {
    pub fn new(grid: &Grid, model: &Model, terrain: &Terrain) -> Result<Self, BadInput> {
        let mut soaked = Plane::zeros(grid.shape);
        if let Field::Rows(held) = &model.initial.soaked {
            let set = |cell, depth: f64| soaked[cell] = depth as f32;
            cell_means(grid, model, |rows| held.read_rows(rows), set)
                .map_err(BadInput::unreadable(Input::Initial))?;
        }
        let rain = model
            .rain
            .as_ref()
            .map(|rain| Rainfall::new(grid, model, rain));
        let soil = model
            .infiltration
            .as_ref()
            .map(|law| Soil::load(grid, model, terrain, law));
        Ok(Self {
            rain: rain
                .transpose()
                .map_err(BadInput::unreadable(Input::Terrain))?,
            soil: soil.transpose()?,
            soaked,
            soaking: Plane::zeros(grid.shape),
            recovery: 0.0,
            evaporation: None,
            volumes: [0.0; 3],
        })
    }

    /// From now on the rain is the same everywhere, with this `rate`, m/s.
    pub fn restate_rain(&mut self, rate: Series) {
        self.rain = Some(Rainfall::Uniform { rate, depth: 0.0 });
    }

    pub fn restate_rain_grids(&mut self, grid: &Grid, grids: Arc<dyn RainGrids>) {
        self.rain = Some(Rainfall::gridded(grid, grids));
    }

    /// Finds a step's rain, and says whether any may fall.
    pub fn prepare(&mut self, grid: &Grid, model: &Model, step: Step) -> Result<bool, ReadError> {
        let recovery_time = model.ground.recovery_time;
        self.recovery = recovery_time.map_or(0.0, |time| -(-step.length / time).exp_m1());
        self.evaporation =
            (model.evaporation.as_ref()).map(|rate| rate.integral(step.start, step.end()));
        self.rain
            .as_mut()
            .map_or(Ok(false), |rain| rain.integrate(grid, model, step))
    }

    /// Writes each cell's gain, and says whether the model has any. The soil takes its share
    /// before the water moves, so rain that it can absorb makes no runoff.
    pub fn write(&mut self, context: StepContext<'_>, gain: &mut Plane<f64>) -> bool {
        if self.rain.is_none() && self.soil.is_none() && self.evaporation.is_none() {
            return false;
        }
        let (gain, soaking) = (gain.out(), self.soaking.out());
        let (rain, soil, soaked) = (self.rain.as_ref(), self.soil.as_ref(), &self.soaked);
        let (terrain, depth, length) = (context.terrain, &context.flow.depth, context.step.length);
        let (recovery, evaporation) = (self.recovery, self.evaporation);
        let depths = context.grid.machine.sum_runs(context.spans, |run| {
            let mut sums = [0.0; 3];
            for cell in run.cells() {
                let (inside, wet) = terrain.shares(cell);
                let rain = rain.map_or(0.0, |rain| rain.depth(cell));
                let fallen = rain * inside;
                let mut net = fallen;
                if let Some(soil) = soil.filter(|_| inside > 0.0) {
                    let (soaked, wet) = (f64::from(soaked[cell]), wet / inside);
                    let standing = depth[cell] / inside;
                    let uptake = soil.uptake(
                        cell,
                        soaked,
                        Offer {
                            rain,
                            standing,
                            wet,
                            length,
                        },
                    );
                    net = ((rain - uptake.depth) * inside).max(-depth[cell]);
                    // All soil recovers when the step is accepted, which this undoes where it is wet.
                    let covered = if rain > 0.0 {
                        1.0
                    } else {
                        wet * f64::from(standing > BARE * wet)
                    };
                    run.set(
                        soaking,
                        cell,
                        (uptake.remembered + covered * recovery * soaked) as f32,
                    );
                }
                let left = evaporation.map_or(net, |lost| (net - lost * wet).max(-depth[cell]));
                run.set(gain, cell, left);
                sums = [
                    sums[0] + fallen,
                    sums[1] + (fallen - net),
                    sums[2] + (net - left),
                ];
            }
            sums
        });
        self.volumes = depths.map(|depth| depth * context.grid.cell_area());
        true
    }

    pub fn accept(&mut self, grid: &Grid, spans: &Spans) {
        if self.recovery > 0.0 {
            let damp = self
                .soaked
                .as_mut_slice()
                .iter_mut()
                .filter(|it| **it > 0.0);
            damp.for_each(|soaked| *soaked -= self.recovery as f32 * *soaked);
        }
        if self.soil.is_some() {
            let (soaked, soaking) = (self.soaked.out(), &self.soaking);
            grid.machine.sum_runs(spans, |run| {
                run.cells()
                    .for_each(|cell| run.set(soaked, cell, run.held(soaked, cell) + soaking[cell]));
                []
            });
        }
    }
}
