//! Wind stress, air pressure and the Coriolis force (MOD_FreeSurf2D, eqs 1, 2 and 14).

use super::OldForces;
use super::weather::{Weather, wind_stress};
use crate::grid::{Grid, Step, StepContext};
use crate::lattice::prelude::*;
use crate::model::{Model, ReadError, Wind};

/// Shallower water, m, lies among the roughness of the bed, and the wind's push on it fades.
const SHELTERED_DEPTH: f32 = 0.05;

pub(crate) struct BodyForces {
    wind: Option<Wind>,
    weather: Option<Weather>,
    /// The Coriolis parameter `f`, 1/s.
    coriolis: f64,
}

impl BodyForces {
    pub fn new(model: &Model) -> Option<Self> {
        let coriolis = model.coriolis_parameter();
        let has_weather = model.gridded_wind.is_some() || model.pressure.is_some();
        (has_weather || model.wind.is_some() || coriolis != 0.0).then(|| Self {
            wind: model.wind.clone(),
            weather: None,
            coriolis,
        })
    }

    /// Reads the grids of wind and pressure that a step needs.
    pub fn prepare(&mut self, grid: &Grid, model: &Model, step: Step) -> Result<(), ReadError> {
        self.weather = self.weather.take().or_else(|| Weather::new(grid, model));
        let Some(weather) = &mut self.weather else {
            return Ok(());
        };
        grid.machine.ranks.agree(weather.prepare(grid, model, step))
    }

    /// The wind's stress over the water's density, m²/s², in the mean over a step.
    fn stress(&self, context: StepContext<'_>) -> [f32; 2] {
        let Some(wind) = &self.wind else {
            return [0.0; 2];
        };
        let air = wind
            .velocity
            .each_ref()
            .map(|series| series.mean(context.step.start, context.step.end()));
        wind_stress(air, wind.drag).map(|stress| stress as f32)
    }

    /// Adds the step's impulse at each open face to both sets of planes:
    ///
    /// `Δt (τ / (ρ h) − ∂p/∂x / ρ + f v)` along x, and the same with `−f u` along y.
    pub fn push(&self, context: StepContext<'_>, impulses: [&mut [Plane<f32>; 2]; 2]) {
        let (axes, step, stress) = (context.grid.axes(), context.step, self.stress(context));
        let (length, coriolis) = (step.length as f32, self.coriolis as f32);
        let (old, depth) = (OldForces::new(context), context.surface.depth.view());
        let weather = (self.weather.as_ref()).map(|it| [&it.stress, &it.push].map(views));
        let impulses = impulses.map(outs);
        sweep!(context.grid.machine, context.spans, |tile| {
            for axis in axes {
                // The cross current feels gravity and friction for about half of the step,
                // and turns for as long: so the force is centred in time.
                let mut cross = tile.splat(0.0);
                for offset in [0, -axis.along, axis.across, axis.across - axis.along] {
                    let face = tile.shifted(offset);
                    let old_time = step.old_time(old.friction.time(face, axis.other));
                    let gain = old_time * old.at(face, axes[axis.other]);
                    cross += (face.get(old.velocity[axis.other]) + gain) * 0.25;
                }
                let turning = if axis.own == 0 { coriolis } else { -coriolis };
                let own = tile.get(old.velocity[axis.own]);
                let mid_step_cross = own.mul_add(-0.5 * turning * length, cross);

                let mean_depth = (tile.near(depth, -axis.along) + tile.get(depth)) * 0.5;
                let exposed = mean_depth.max(SHELTERED_DEPTH);
                let exposure = mean_depth / (exposed * exposed);

                let mut acceleration = mid_step_cross.mul_add(turning, exposure * stress[axis.own]);
                if let Some([stress, pressure_force]) = weather {
                    acceleration +=
                        exposure * tile.get(stress[axis.own]) + tile.get(pressure_force[axis.own]);
                }
                let is_open = old.friction.is_open(*tile, axis.own);
                let time = is_open.select(tile.splat(length), tile.splat(0.0));
                for impulse in impulses {
                    let pushed = acceleration.mul_add(time, tile.held(impulse[axis.own]));
                    tile.set(impulse[axis.own], pushed);
                }
            }
        });
    }
}
