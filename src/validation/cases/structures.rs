//! Two basins side by side, joined only by a structure whose steady state is known.

use std::f64::consts::PI;

use super::{edge, gauge, inflow};
use crate::model::{
    Barrel, Boundary, Condition, Edge, Field, GRAVITY, InitialWater, Layout, Model,
};
use crate::model::{Culvert, Point, Pump, Series, Structure, StructureKind, Weir};
use crate::validation::bench::Bench;
use crate::validation::score::largest;
use crate::validation::{Result, plot};

const DURATION: f64 = 7200.0;
/// The inflow rises over this time, since a sudden start would set off a seiche. The last
/// stretch of the same length is scored.
const RAMP: f64 = 600.0;
const WIDTH: f64 = 50.0;
/// The foot of the wall between the basins, along x.
const WALL: std::ops::Range<f64> = 96.0..104.0;
const INTAKE: Point = [91.0, 25.0];

/// The level in the west basin, and the flow through the structure.
struct Response {
    level: Series,
    flow: Series,
}

fn respond(
    bench: &mut Bench,
    level: f64,
    kind: StructureKind,
    boundaries: Vec<Boundary>,
) -> Result<Response> {
    let layout = Layout::local(100, 25, [2.0; 2]);
    let has_wall = !matches!(kind, StructureKind::Weir(_));
    let bed = Field::from_fn(&layout, |x, _| {
        if has_wall && WALL.contains(&x) {
            20.0
        } else {
            0.0
        }
    });
    let mut model = Model::new(layout, bed, DURATION);
    model.manning = Field::Uniform(0.02);
    model.initial.water = InitialWater::Level(Field::Uniform(level));
    model.structures.push(Structure {
        name: "structure".to_owned(),
        kind,
    });
    model.boundaries = boundaries;
    model.gauges.push(gauge([45.0, 25.0]));
    let run = bench.run(&model)?;
    Ok(Response {
        level: run.level(0),
        flow: run.discharge(model.boundaries.len()),
    })
}

impl Response {
    /// `level` and `flow` are what the run should end with.
    fn plot(&self, bench: &mut Bench, level: f64, flow: f64) {
        let plots = [
            ("The west basin", "Level (m)", &self.level, level),
            (
                "Through the structure",
                "Discharge (m³/s)",
                &self.flow,
                flow,
            ),
        ];
        for (title, quantity, computed, exact) in plots {
            let chart = plot::history(quantity, "computed", computed);
            bench.plot(
                chart
                    .line("exact at the end", [[0.0, exact], [DURATION, exact]])
                    .figure(title),
            );
        }
    }
}

/// The furthest that any step of the last stretch strays from `exact`.
fn settled_error(series: &Series, exact: f64) -> f64 {
    let last = series
        .points()
        .iter()
        .filter(|point| point.0 >= DURATION - RAMP);
    largest(last.map(|point| (point.1 - exact).abs()))
}

fn ramped(discharge: f64) -> Boundary {
    edge(
        Edge::West,
        inflow(Series::new(vec![(0.0, 0.0), (RAMP, discharge)])),
    )
}

/// `discharge` passes to tailwater at `tail`, and should raise the west basin to `level`.
fn settles(
    bench: &mut Bench,
    kind: StructureKind,
    discharge: f64,
    tail: f64,
    level: f64,
) -> Result {
    let outlet = edge(Edge::East, Condition::WaterLevel(Series::constant(tail)));
    let response = respond(bench, tail, kind, vec![ramped(discharge), outlet])?;
    bench.report("level error, m", settled_error(&response.level, level));
    response.plot(bench, level, discharge);
    Ok(())
}

/// Each end of the line lies `skew` metres off the middle. `Q = C L H^(3/2)`.
pub(super) fn weir(bench: &mut Bench, skew: f64) -> Result {
    let (discharge, crest, coefficient) = (20.0, 4.0, 1.7);
    let head = (discharge / (coefficient * WIDTH.hypot(2.0 * skew))).powf(2.0 / 3.0);
    let kind = StructureKind::Weir(Weir {
        coefficient,
        ..Weir::level(vec![[100.0 - skew, 0.0], [100.0 + skew, WIDTH]], crest)
    });
    settles(bench, kind, discharge, 2.0, crest + head)
}

/// Of 2 m diameter, and so an area of π.
fn pipe(flap: bool) -> StructureKind {
    let barrel = Barrel::Round { diameter: 2.0 };
    StructureKind::Culvert(Culvert {
        flap,
        ..Culvert::plain([INTAKE, [109.0, 25.0]], barrel, 0.0)
    })
}

/// Drowned at both ends: `Q = C A √(2 g Δη)`.
pub(super) fn culvert(bench: &mut Bench) -> Result {
    let (discharge, tail) = (6.0, 3.0);
    let head = (discharge / (0.6 * PI)).powi(2) / (2.0 * GRAVITY);
    settles(bench, pipe(false), discharge, tail, tail + head)
}

pub(super) fn flap_gate(bench: &mut Bench) -> Result {
    let ebb = 2.5;
    let tide = Series::new(vec![(0.0, 3.0), (600.0, ebb), (4000.0, ebb), (5000.0, 5.0)]);
    let response = respond(
        bench,
        3.0,
        pipe(true),
        vec![edge(Edge::East, Condition::WaterLevel(tide))],
    )?;
    bench.report("backflow, m³/s", largest([0.0, -response.flow.range().0]));
    bench.report(
        "level error, m",
        (response.level.mean(DURATION - RAMP, DURATION) - ebb).abs(),
    );
    response.plot(bench, ebb, 0.0);
    Ok(())
}

pub(super) fn pump(bench: &mut Bench, discharge: f64) -> Result {
    let (level, capacity) = (2.0, 3.0);
    let kind = StructureKind::Pump(Pump::holding(INTAKE, None, level, capacity));
    let response = respond(bench, level, kind, vec![ramped(discharge)])?;
    let pumped = discharge.min(capacity);
    let excess = discharge - pumped;
    let stored = excess * (DURATION - RAMP + 0.5 * RAMP * excess / discharge);
    let level = level + stored / (WALL.start * WIDTH);
    bench.report("flow error, m³/s", settled_error(&response.flow, pumped));
    bench.report(
        "level error, m",
        (response.level.at(DURATION) - level).abs(),
    );
    response.plot(bench, level, pumped);
    Ok(())
}
