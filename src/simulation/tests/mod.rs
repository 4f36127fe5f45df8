//! Whole simulations. Exact solutions and measurements are in `validation`.

mod boundaries;
mod boundary_laws;
mod brugnano_casulli;
mod faults;
mod ground;
mod random;
mod repeatability;
mod saved;
mod steering;
mod structures;
mod subgrid;

use ndarray::{Array2, Zip};

use super::{AccountKind, Fields, Simulation};
use crate::model::{
    Boundary, Condition, Edge, Field, Gauge, InitialWater, Layout, Model, Placement, Point, Series,
    Source,
};

const MM_PER_HOUR: f64 = 1e-3 / 3600.0;

fn terrain(
    [columns, rows]: [usize; 2],
    spacing: f64,
    duration: f64,
    bed: impl Fn(f64, f64) -> f64,
) -> Model {
    let layout = Layout::local(columns, rows, [spacing; 2]);
    let mut model = Model::new(layout, Field::from_fn(&layout, bed), duration);
    model.manning = Field::Uniform(0.03);
    model
}

fn fill(model: &mut Model, level: impl Fn(f64, f64) -> f64) {
    model.initial.water = InitialWater::Level(Field::from_fn(&model.layout, level));
}

fn open(model: &mut Model, edge: Edge, condition: Condition) {
    model.boundaries.push(Boundary {
        name: format!("{edge:?}"),
        placement: Placement::Edge(edge),
        condition,
    });
}

fn inflow(discharge: f64) -> Condition {
    hydrograph(Series::constant(discharge))
}

fn hydrograph(discharge: Series) -> Condition {
    Condition::Discharge {
        discharge,
        depth: None,
    }
}

fn level(level: f64) -> Condition {
    Condition::WaterLevel(Series::constant(level))
}

fn source(model: &mut Model, at: Point, discharge: Series) {
    model.sources.push(Source {
        name: format!("source {}", model.sources.len()),
        at,
        discharge,
        ..Source::default()
    });
}

fn gauge(model: &mut Model, at: Point) {
    model.gauges.push(Gauge {
        name: format!("gauge {}", model.gauges.len()),
        at,
    });
}

/// Runs to the end, and checks what must hold after every run.
#[track_caller]
fn finish(mut simulation: Simulation) -> Simulation {
    while !simulation.is_finished() {
        simulation.step().unwrap();
    }
    let error = simulation.ledger().relative_error();
    assert!(error.abs() < 1e-11, "the ledger is open by {error:e}");
    let Fields {
        bed,
        depth,
        velocity_x,
        velocity_y,
        ..
    } = &simulation.fields().unwrap();
    assert!(
        Zip::from(bed)
            .and(depth)
            .and(velocity_x)
            .and(velocity_y)
            .all(|bed, depth, u, v| bed.is_nan() || (*depth >= 0.0 && (u + v).is_finite()))
    );
    simulation
}

#[track_caller]
fn run(model: &Model) -> Simulation {
    finish(Simulation::new(model, 1).unwrap())
}

impl Simulation {
    fn depths(&self) -> Array2<f64> {
        self.fields().unwrap().depth
    }

    fn all_maxima(&self) -> super::Maxima {
        self.maxima(0..self.model.layout.rows).unwrap()
    }

    fn gauge_level(&self, gauge: usize) -> f64 {
        self.gauges_at(self.time())[gauge].water_level
    }

    fn discharges(&self) -> Vec<f64> {
        self.discharges_at(self.time())
    }

    /// The net inflow of all items of a kind, m³.
    fn booked(&self, kind: AccountKind) -> f64 {
        let accounts = self
            .ledger()
            .accounts
            .iter()
            .filter(|account| account.kind == kind);
        accounts
            .map(|account| account.inflow - account.outflow)
            .sum()
    }
}

fn largest(values: &Array2<f64>) -> f64 {
    values.fold(0.0, |largest, value| value.abs().max(largest))
}

#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}
