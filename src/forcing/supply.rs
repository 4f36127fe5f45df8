//! What each cell gains from the sky and loses to the soil.

use super::infiltration::Soil;
use super::rain::Rainfall;
use crate::grid::{BadInput, Grid, Input, Scene, Step, Terrain, cell_means};
use crate::lattice::{Plane, Spans};
use crate::model::{Field, Model, ReadError};

pub(crate) struct Supply {
    rain: Option<Rainfall>,
    soil: Option<Soil>,
    /// The depth that the soil has taken so far, m, and that it takes in this step.
    pub soaked: Plane<f32>,
    soaking: Plane<f32>,
    /// This step's rain and infiltration, m³.
    pub volumes: [f64; 2],
}

impl Supply {
    pub fn new(grid: &Grid, model: &Model, terrain: &Terrain) -> Result<Self, BadInput> {
        let mut soaked = Plane::zeros(grid.shape);
        if let Field::Rows(held) = &model.initial.soaked {
            let set = |cell, depth: f64| soaked[cell] = depth as f32;
            cell_means(grid, model, |rows| held.read_rows(rows), set)
                .map_err(BadInput::unreadable(Input::Initial))?;
        }
        Ok(Self {
            rain: model.rain.as_ref().map(|rain| Rainfall::new(grid, rain)),
            soil: model
                .infiltration
                .as_ref()
                .map(|law| Soil::load(grid, model, terrain, law))
                .transpose()?,
            soaked,
            soaking: Plane::zeros(grid.shape),
            volumes: [0.0; 2],
        })
    }

    /// Finds a step's rain, and says whether any may fall.
    pub fn prepare(&mut self, grid: &Grid, model: &Model, step: Step) -> Result<bool, ReadError> {
        self.rain
            .as_mut()
            .map_or(Ok(false), |rain| rain.integrate(grid, model, step))
    }

    /// Writes each cell's gain, and says whether the model has any. The soil takes its share
    /// before the water moves, so rain that it can absorb makes no runoff.
    pub fn write(&mut self, scene: Scene<'_>, gain: &mut Plane<f64>) -> bool {
        if self.rain.is_none() && self.soil.is_none() {
            return false;
        }
        let (gain, soaking) = (gain.out(), self.soaking.out());
        let (rain, soil, soaked) = (self.rain.as_ref(), self.soil.as_ref(), &self.soaked);
        let (terrain, depth, length) = (scene.terrain, &scene.flow.depth, scene.step.length);
        let depths = scene.grid.machine.sum_runs(scene.spans, |run| {
            let (mut fallen, mut lost) = (0.0, 0.0);
            for cell in run.cells() {
                let (inside, wet) = terrain.shares(cell);
                let rain = rain.map_or(0.0, |rain| rain.depth(cell) * inside);
                let mut net = rain;
                if let Some(soil) = soil.filter(|_| inside > 0.0) {
                    // Rain soaks in everywhere, standing water only where it stands.
                    let capacity = soil.capacity(cell, soaked[cell].into(), length);
                    let spare = capacity * inside - rain;
                    net = if spare > 0.0 {
                        (-spare * wet / inside).max(-depth[cell])
                    } else {
                        -spare
                    };
                    run.set(soaking, cell, ((rain - net) / inside) as f32);
                }
                run.set(gain, cell, net);
                (fallen, lost) = (fallen + rain, lost + (rain - net));
            }
            [fallen, lost]
        });
        self.volumes = depths.map(|depth| depth * scene.grid.cell_area());
        true
    }

    pub fn accept(&mut self, grid: &Grid, spans: &Spans) {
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
