//! The models that the benchmarks time, and what they count. This module is not an interface.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use ndarray::Array2;

use super::cases::{edge, inflow};
pub use super::synthetic::{river, storm};
use crate::model::{
    Barrel, Condition, Culvert, Edge, Field, Gate, InitialWater, Layout, Model, Operation, Pump,
    ReadError, RowSource, Series, Structure, StructureKind, Weir,
};
use crate::simulation::Simulation;

const SLOPE: f64 = 3e-4;

/// Heights that are computed when asked for, so that only the simulation takes memory.
#[derive(Debug)]
struct Computed {
    layout: Layout,
    height: fn(f64, f64) -> f64,
    /// North of this the ground is high and dry.
    bank: f64,
}

impl RowSource for Computed {
    fn read_rows(&self, rows: Range<usize>) -> Result<Array2<f64>, ReadError> {
        Ok(Array2::from_shape_fn(
            (rows.len(), self.layout.columns),
            |(row, column)| {
                let [x, y] = self.layout.centre(column, rows.start + row);
                if y > self.bank {
                    50.0 + y / 100.0
                } else {
                    (self.height)(x, y)
                }
            },
        ))
    }
}

/// `steps` steps of a current 3 m deep over dunes, at a flow Courant number of 3, on pixels of 5 m
/// of which the first `wet_rows` rows are under water.
pub fn current(
    [columns, rows]: [usize; 2],
    wet_rows: usize,
    pixels_per_cell: usize,
    steps: usize,
) -> Model {
    let (layout, step) = (
        Layout::local(columns, rows, [5.0; 2]),
        12.5 * pixels_per_cell as f64,
    );
    let field = |height| {
        Field::Rows(Arc::new(Computed {
            layout,
            height,
            bank: 5.0 * wet_rows as f64,
        }))
    };
    let mut model = Model::new(
        layout,
        field(|x, y| 0.4 * (x / 37.0).sin() * (y / 53.0).cos() - SLOPE * x),
        step * steps as f64,
    );
    (model.step, model.pixels_per_cell, model.manning) =
        (Some(step), [pixels_per_cell; 2], Field::Uniform(0.03));
    model.initial.water = InitialWater::Level(field(|x, _| 3.0 - SLOPE * x));
    model.initial.velocity[0] = Field::Uniform(1.2);
    let discharge = Series::constant(3.6 * 5.0 * wet_rows as f64);
    model.boundaries = vec![
        edge(Edge::West, inflow(discharge)),
        edge(Edge::East, Condition::NormalDepth { slope: SLOPE }),
    ];
    model
}

/// The river with fifty structures on its floodplain: ten walls 100 m long that the flood
/// overtops, each with a gate, a culvert, a flap and a pump.
pub fn river_with_structures(seed: u64) -> Model {
    let mut model = river(seed, 5.0, 1);
    for group in 0..10 {
        let x = 300.0 + 360.0 * f64::from(group);
        let (y, ground) = (
            if (x / 500.0 + 3.0) as usize % 4 < 2 {
                200.0
            } else {
                700.0
            },
            10.0 - SLOPE * x,
        );
        let [from, to] = [x - 12.0, x + 27.0];
        let barrel = Barrel::Round { diameter: 1.0 };
        let culvert = |y, flap| {
            let ends = [[from, y], [to, y]];
            StructureKind::Culvert(Culvert {
                flap,
                ..Culvert::plain(ends, barrel, ground - 0.5)
            })
        };
        let outlet = Some([to, y + 82.0]);
        let kinds = [
            StructureKind::Weir(Weir::level(
                vec![[x, y], [x + 15.0, y + 100.0]],
                ground + 0.5,
            )),
            StructureKind::Gate(Gate {
                line: vec![[x + 15.0, y + 100.0], [x + 15.0, y + 110.0]],
                sill: ground,
                opening: Operation::in_time(Series::constant(0.8)),
                coefficient: 0.6,
            }),
            culvert(y + 22.0, false),
            culvert(y + 52.0, true),
            StructureKind::Pump(Pump::holding([from, y + 82.0], outlet, ground + 0.4, 1.0)),
        ];
        let named = kinds
            .into_iter()
            .enumerate()
            .map(|(number, kind)| Structure {
                name: format!("{group}.{number}"),
                kind,
            });
        model.structures.extend(named);
    }
    model
}

/// The cost of a run's steps, without its set-up.
#[derive(Debug)]
pub struct Timing {
    pub seconds: f64,
    pub steps: u64,
    /// Wet cells, summed over the steps.
    pub cell_steps: u64,
    pub linear_iterations: u64,
    pub phases: Vec<(&'static str, f64)>,
}

/// # Panics
/// If the model does not run.
pub fn time(model: &Model, threads: usize) -> Timing {
    let mut simulation = Simulation::new(model, threads).expect("the model is sound");
    let start = Instant::now();
    while !simulation.is_finished() {
        simulation.step().expect("the model runs");
    }
    let (seconds, effort) = (start.elapsed().as_secs_f64(), simulation.effort());
    Timing {
        seconds,
        steps: effort.steps,
        cell_steps: effort.cell_steps,
        linear_iterations: effort.linear_iterations,
        phases: simulation.phase_seconds(),
    }
}
