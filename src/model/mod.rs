//! A flood problem as plain data: SI units, with places in the terrain's map coordinates.

mod boundary;
mod field;
mod forcing;
mod frozen;
mod layout;
mod numerics;
mod series;
mod stations;
mod structure;

use std::sync::Arc;

pub(crate) use boundary::{Boundary, Condition, Edge, Placement, Radiated};
pub(crate) use field::{Field, ReadError, RowSource};
pub(crate) use forcing::{
    GriddedWind, Ground, Infiltration, Patch, PatchStrip, Rain, RainGauge, RainGauges, RainGrids,
    RainZone, ShallowRoughness, Source, Viscosity, WeatherGrids, Weighting, Wind,
};
pub(crate) use layout::{Layout, Point};
pub(crate) use numerics::{Advection, Closure, Departure, Numerics, StructureSolver, Wetting};
pub(crate) use series::Series;
pub(crate) use stations::Stations;
pub(crate) use structure::{
    Barrel, Breach, BreachTrigger, Bridge, CrestLine, Culvert, Gate, Inlet, Losses, Operation,
    Pier, Pump, Rating, Structure, StructureKind, Weir,
};

/// Acceleration of gravity, m/s².
pub(crate) const GRAVITY: f64 = 9.81;

/// Everything that decides a flow. A scenario builds one, and a simulation starts from one.
#[derive(Clone, Debug)]
pub struct Model {
    /// The terrain's pixels. Every [`Field`] lies on them.
    pub(crate) layout: Layout,
    /// Pixels per cell along x and y; above 1 the terrain is subgrid.
    pub(crate) pixels_per_cell: [usize; 2],
    /// Bed elevation, m; NaN is outside the model.
    pub(crate) bed: Field,
    /// Manning's n, s/m^(1/3).
    pub(crate) manning: Field,
    pub(crate) shallow_roughness: Option<ShallowRoughness>,
    pub(crate) initial: Initial,
    /// Length of the run, s.
    pub(crate) duration: f64,
    /// A fixed time step, s; `None` is automatic.
    pub(crate) step: Option<f64>,
    pub(crate) boundaries: Vec<Boundary>,
    pub(crate) sources: Vec<Source>,
    pub(crate) structures: Vec<Structure>,
    pub(crate) rain: Option<Rain>,
    pub(crate) infiltration: Option<Infiltration>,
    pub(crate) ground: Ground,
    /// From open water, m/s.
    pub(crate) evaporation: Option<Series>,
    pub(crate) wind: Option<Wind>,
    pub(crate) gridded_wind: Option<GriddedWind>,
    /// Of the air, Pa.
    pub(crate) pressure: Option<Arc<dyn WeatherGrids>>,
    /// Latitude for the Coriolis force, degrees north.
    pub(crate) latitude: Option<f64>,
    pub(crate) viscosity: Option<Viscosity>,
    pub(crate) gauges: Vec<Gauge>,
    pub(crate) sections: Vec<Section>,
    pub(crate) numerics: Numerics,
    /// The depth, m, from which a place counts as flooded for arrival time and duration.
    pub(crate) flood_depth: f64,
}

impl Model {
    /// A dry, frictionless, closed basin.
    pub(crate) fn new(layout: Layout, bed: Field, duration: f64) -> Self {
        Self {
            layout,
            pixels_per_cell: [1, 1],
            bed,
            manning: Field::Uniform(0.0),
            shallow_roughness: None,
            initial: Initial {
                water: InitialWater::Depth(Field::Uniform(0.0)),
                velocity: [Field::Uniform(0.0), Field::Uniform(0.0)],
                soaked: Field::Uniform(0.0),
                steady: false,
            },
            duration,
            step: None,
            boundaries: Vec::new(),
            sources: Vec::new(),
            structures: Vec::new(),
            rain: None,
            infiltration: None,
            ground: Ground {
                impervious: Field::Uniform(0.0),
                recovery_time: None,
            },
            evaporation: None,
            wind: None,
            gridded_wind: None,
            pressure: None,
            latitude: None,
            viscosity: None,
            gauges: Vec::new(),
            sections: Vec::new(),
            numerics: Numerics::default(),
            flood_depth: 0.01,
        }
    }

    /// `f = 2 Ω sin(latitude)`, 1/s.
    pub(crate) fn coriolis_parameter(&self) -> f64 {
        const EARTH_ROTATION: f64 = 7.292_115e-5;
        2.0 * EARTH_ROTATION * self.latitude.unwrap_or(0.0).to_radians().sin()
    }

    /// Calls `visit` with each series in time, and with whether its values are levels.
    pub(crate) fn for_each_series(&self, mut visit: impl FnMut(&Series, bool)) {
        for boundary in &self.boundaries {
            match &boundary.condition {
                Condition::WaterLevel(level) | Condition::Depth(level) => visit(level, true),
                Condition::Stations(stations) => {
                    stations.levels.iter().for_each(|it| visit(&it.1, true))
                }
                Condition::Discharge {
                    discharge: flow, ..
                }
                | Condition::Velocity(flow) => visit(flow, false),
                _ => {}
            }
        }
        for structure in &self.structures {
            if let Some(operation) = structure.kind.operation().filter(|it| it.gauge.is_none()) {
                visit(&operation.target, false);
            }
        }
        for source in &self.sources {
            visit(&source.discharge, false);
            source
                .water_level
                .iter()
                .for_each(|level| visit(level, true));
        }
        self.wind
            .iter()
            .flat_map(|wind| &wind.velocity)
            .for_each(|component| visit(component, false));
        let wind = self.gridded_wind.iter().map(|wind| &wind.components[0]);
        for grids in wind.chain(&self.pressure) {
            // It swings through its range from each grid to the next, so that the step follows them.
            let swings = grids
                .times()
                .iter()
                .copied()
                .zip([0.0, 1.0].into_iter().cycle());
            visit(&Series::new(swings.collect()), false);
        }
        match &self.rain {
            Some(Rain::Uniform(rate)) => visit(rate, false),
            Some(Rain::Gauges(rain)) => {
                rain.gauges.iter().for_each(|it| visit(&it.rate, false));
                rain.zones.iter().for_each(|it| visit(&it.rate, false));
            }
            _ => {}
        }
    }
}

/// The flow at time zero. NaN means dry, or at rest.
#[derive(Clone, Debug)]
pub(crate) struct Initial {
    pub water: InitialWater,
    /// x and y components at pixel centres, m/s.
    pub velocity: [Field; 2],
    /// The depth that the soil holds, m.
    pub soaked: Field,
    /// Whether this is only the first guess at the steady flow, from which the run starts.
    pub steady: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum InitialWater {
    Depth(Field),
    Level(Field),
}

impl InitialWater {
    /// The depth that the field's `value` stands for on ground at `bed`.
    pub fn depth(&self, value: f64, bed: f64) -> f64 {
        match self {
            _ if value.is_nan() => 0.0,
            Self::Depth(_) => value,
            Self::Level(_) => (value - bed).max(0.0),
        }
    }
}

/// A point whose level and velocity are recorded.
#[derive(Clone, Debug)]
pub(crate) struct Gauge {
    pub name: String,
    pub at: Point,
}

/// A line whose discharge is recorded, positive to the right of its direction.
#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub name: String,
    pub line: Vec<Point>,
}
