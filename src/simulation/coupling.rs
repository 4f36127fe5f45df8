//! What another model reads and sets when it is coupled to this one.

use std::ops::Range;
use std::sync::Arc;

use ndarray::{Array2, ArrayView2, s};

use super::steering::MM_PER_HOUR;
use super::{AccountKind, RunError, SetError, Simulation};
use crate::lattice::{Plane, Shape};
use crate::model::{Condition, Rain, RainGrids, ReadError, StructureKind};

impl Simulation {
    /// Gives away the plane behind a view of [`Self::cells`], and goes on with a copy of it.
    pub(crate) fn surrender(&mut self, view: usize) -> Box<dyn Send + Sync> {
        fn swap_out<T: Copy + Default>(plane: &mut Plane<T>, shape: Shape) -> Box<Plane<T>> {
            let mut copy = Plane::zeros(shape);
            copy.as_mut_slice().copy_from_slice(plane.as_slice());
            Box::new(std::mem::replace(plane, copy))
        }
        match view {
            0 => swap_out::<f64>(&mut self.flow.depth, self.grid.shape),
            _ => swap_out::<f32>(&mut self.flow.centre_velocity[view - 1], self.grid.shape),
        }
    }

    /// The level of the water in [`Self::cells`], m; NaN outside the model.
    pub(crate) fn cell_levels(&self) -> Array2<f64> {
        let size = [self.grid.layout.columns, self.grid.layout.rows];
        &self.terrain.datum.window(self.grid.shape, size) + &self.cells().depth
    }

    /// The address, the quantity and the present value of all that [`Self::set_value`] takes.
    pub(crate) fn controls(&self) -> Vec<(String, &'static str, f64)> {
        let model = &self.model;
        let boundaries = model.boundaries.iter().filter_map(|it| {
            let series = match &it.condition {
                Condition::Discharge { discharge, .. } => ("discharge", discharge),
                Condition::WaterLevel(level) => ("water_level", level),
                Condition::Depth(depth) => ("depth", depth),
                Condition::Velocity(velocity) => ("velocity", velocity),
                _ => return None,
            };
            Some(("boundary", &it.name, series))
        });
        let sources = model.sources.iter().map(|it| match &it.water_level {
            Some(level) => ("source", &it.name, ("water_level", level)),
            None => ("source", &it.name, ("discharge", &it.discharge)),
        });
        let gates = model.structures.iter().filter_map(|it| match &it.kind {
            StructureKind::Gate(gate) if gate.opening.gauge.is_none() => {
                Some(("structure", &it.name, ("opening", &gate.opening.target)))
            }
            _ => None,
        });
        (boundaries.chain(sources).chain(gates))
            .map(|(kind, name, (quantity, series))| {
                (format!("{kind}.{name}"), quantity, series.at(self.time()))
            })
            .collect()
    }

    /// The rain on each pixel now, mm/h. NaN where it comes from gauges, which is known by cell.
    pub(crate) fn rain_rates(&self) -> Result<Array2<f64>, RunError> {
        let (layout, now) = (&self.model.layout, self.time());
        let uniform = |rate| Array2::from_elem((layout.rows, layout.columns), rate);
        let rates = match &self.model.rain {
            None => uniform(0.0),
            Some(Rain::Uniform(rate)) => uniform(rate.at(now)),
            Some(Rain::Gauges(_)) => uniform(f64::NAN),
            Some(Rain::Grids(grids)) => {
                let mut periods = grids.times().windows(2);
                match periods.position(|ends| (ends[0]..ends[1]).contains(&now)) {
                    Some(period) => (grids.read_rows(period, 0..layout.rows))
                        .map_err(|error| RunError::unreadable(now, error))?,
                    None => uniform(0.0),
                }
            }
        };
        Ok(rates / MM_PER_HOUR)
    }

    /// Like [`Self::set_rain`], with a rate for each of the terrain's pixels.
    pub(crate) fn set_rain_rates(&mut self, rates: ArrayView2<'_, f64>) -> Result<(), SetError> {
        let pixels = (self.model.layout.rows, self.model.layout.columns);
        if rates.dim() != pixels {
            return Err(SetError(format!(
                "the rain has {:?} rows and columns, and the terrain has {pixels:?}",
                rates.dim()
            )));
        }
        let is_impossible = |rate: &f64| !(0.0..f64::INFINITY).contains(rate);
        if let Some(((row, column), rate)) = rates.indexed_iter().find(|it| is_impossible(it.1)) {
            return Err(SetError(format!(
                "the rain at [{row}, {column}] cannot have the rate {rate} mm/h"
            )));
        }
        if rates.iter().all(|&rate| rate == rates[[0, 0]]) {
            return self.set_rain(rates[[0, 0]]);
        }
        let grids = Arc::new(Lasting(&rates * MM_PER_HOUR));
        self.supply.restate_rain_grids(&self.grid, grids.clone());
        self.model.rain = Some(Rain::Grids(grids));
        self.progress.ledger.account(AccountKind::Rain, "rain");
        Ok(())
    }
}

/// Rain that never changes, m/s.
#[derive(Debug)]
struct Lasting(Array2<f64>);

impl RainGrids for Lasting {
    fn times(&self) -> &[f64] {
        &[0.0, f64::MAX]
    }

    fn read_rows(&self, _: usize, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(self.0.slice(s![rows, ..]).to_owned())
    }
}
