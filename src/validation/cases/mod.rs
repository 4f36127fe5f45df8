//! The cases: each builds its models, runs them and reports its figures.

mod channels;
mod convergence;
mod cylinder;
mod floods;
mod flumes;
mod forcing;
mod hill;
mod landscapes;
mod oblique;
mod rhine;
mod rivers;
mod structures;
mod subgrid;
mod unsteady;

use ndarray::Array2;

use super::Result;
use super::bench::{Bench, Run};
use super::exact::{Bowl, MacDonald};
use super::{plot, score};
use crate::model::{
    Boundary, Condition, Edge, Gauge, Layout, Model, Placement, Point, Radiated, Series,
};
use crate::output::page::Chart;
use crate::output::words;

/// In m/s.
pub(super) const MM_PER_HOUR: f64 = 1e-3 / 3600.0;

type Procedure = fn(&mut Bench) -> Result;

/// In the order of the catalog.
#[rustfmt::skip]
pub(super) const CASES: &[(&str, Procedure)] = &[
    ("lake-at-rest", unsteady::lake_at_rest),
    ("stoker", |bench| unsteady::stoker(400).check(bench)),
    ("ritter", |bench| unsteady::ritter(400).check(bench)),
    ("bore-100", |bench| unsteady::strong_bore(400).check(bench)),
    ("thacker-radial", |bench| unsteady::thacker(bench, Bowl::Radial)),
    ("thacker-planar", |bench| unsteady::thacker(bench, Bowl::Planar)),
    ("bump-subcritical", |bench| channels::bump(4.42, 2.0).check(bench)),
    ("bump-transcritical", |bench| channels::bump(1.53, 0.66).check(bench)),
    ("bump-jump", |bench| channels::bump(0.18, 0.33).check(bench)),
    ("macdonald-subcritical", |bench| channels::check(bench, &MacDonald::SUBCRITICAL)),
    ("macdonald-supercritical", |bench| channels::check(bench, &MacDonald::SUPERCRITICAL)),
    ("macdonald-transcritical", |bench| channels::check(bench, &MacDonald::TRANSCRITICAL)),
    ("macdonald-jump", |bench| channels::check(bench, &MacDonald::JUMP)),
    ("macdonald-rain", |bench| channels::check(bench, &MacDonald::RAIN)),
    ("sheet-flow", |bench| channels::sheet_flow().check(bench)),
    ("oblique-30", |bench| oblique::FLAT.check(bench, &[30.0])),
    ("oblique-angles", |bench| oblique::FLAT.check(bench, &oblique::ANGLES)),
    ("levees", |bench| landscapes::check(bench, ["overflow error"], landscapes::levee)),
    ("storms", |bench| landscapes::check(bench, ["runoff error"], landscapes::storms)),
    ("riffles", |bench| landscapes::check(bench, ["level error / depth", "level swing, m", "level change by the step, m"], landscapes::riffles)),
    ("streets", |bench| landscapes::check(bench, ["depth error"], landscapes::street)),
    ("eddies", |bench| landscapes::check(bench, ["energy error"], landscapes::eddy)),
    ("drifting-eddy", landscapes::drifting_eddy),
    ("order-steady", convergence::steady),
    ("order-wave", convergence::wave),
    ("order-stoker", |bench| convergence::rough(bench, 200, unsteady::stoker)),
    ("order-ritter", |bench| convergence::rough(bench, 200, unsteady::ritter)),
    ("order-bore-100", |bench| convergence::rough(bench, 200, unsteady::strong_bore)),
    ("order-thacker", |bench| convergence::rough(bench, 25, |cells| unsteady::bowl(Bowl::Planar, cells, 1.0))),
    ("wind-setup", forcing::wind_setup),
    ("inertial-circle", forcing::inertial_circle),
    ("shear-layer", forcing::shear_layer),
    ("green-ampt", forcing::green_ampt),
    ("radiation-velocity", |bench| unsteady::radiation(bench, Radiated::Velocity)),
    ("radiation-level", |bench| unsteady::radiation(bench, Radiated::Level)),
    ("cylinder", |bench| cylinder::cylinder(bench, 4)),
    ("cylinder-fine", |bench| cylinder::cylinder(bench, 12)),
    ("gaussian-hill", hill::gaussian_hill),
    
    ("bellos-steps", flumes::bellos_steps),
    ("bellos-grids", flumes::bellos_grids),
    ("kootenai-steps", rivers::kootenai_steps),
    ("kootenai-grids", rivers::kootenai_grids),
    ("bellos", flumes::bellos),
    ("cadam-sill", flumes::cadam_sill),
    ("ucl-building", flumes::ucl_building),
    ("kootenai", rivers::kootenai),
    ("rhine", rhine::uncalibrated),
    ("rhine-fitted", rhine::fitted),
    ("malpasset", floods::malpasset),
    ("merewether", |bench| floods::merewether(bench, 1)),
    ("monai-valley", floods::monai_valley),
    ("oblique-30-subgrid", |bench| oblique::SUBGRID.check(bench, &[30.0])),
    ("oblique-angles-subgrid", |bench| oblique::SUBGRID.check(bench, &oblique::ANGLES)),
    ("narrow-30-subgrid", |bench| oblique::NARROW.check(bench, &[30.0])),
    ("narrow-angles-subgrid", |bench| oblique::NARROW.check(bench, &oblique::ANGLES)),
    ("hidden-levee", subgrid::hidden_levee),
    ("river-subgrid", subgrid::river),
    ("merewether-subgrid", |bench| floods::merewether(bench, 4)),
    ("weir", |bench| structures::weir(bench, 0.0)),
    ("weir-skew", |bench| structures::weir(bench, 20.0)),
    ("culvert", structures::culvert),
    ("flap-gate", structures::flap_gate),
    ("pump-holds", |bench| structures::pump(bench, 1.0)),
    ("pump-overrun", |bench| structures::pump(bench, 4.0)),
];

pub(super) fn run(name: &str, bench: &mut Bench) -> Result {
    let case = CASES.iter().find(|case| case.0 == name);
    case.ok_or("the case has no code")?.1(bench)
}

/// A model, and the exact depth at its end.
struct Problem {
    model: Model,
    depth: Array2<f64>,
}

impl Problem {
    fn error(&self, run: &Run) -> f64 {
        score::relative_l1(&run.fields.depth, &self.depth)
    }

    fn check(&self, bench: &mut Bench) -> Result {
        let (run, layout) = (bench.run(&self.model)?, &self.model.layout);
        bench.report("depth, relative L1", self.error(&run));
        let depths = plot::profile(layout, "Depth (m)", [&run.fields.depth, &self.depth]);
        bench.plot(depths.figure("Depth at the end"));
        let errors = plot::middle_row(layout, &(&run.fields.depth - &self.depth));
        let errors = Chart::new("x (m)", "Depth error (m)").line("", errors);
        bench.plot(errors.figure("Computed less exact"));
        Ok(())
    }
}

/// For flow along x alone: four rows of square cells.
fn strip(length: f64, cells: usize) -> Layout {
    Layout::local(cells, 4, [length / cells as f64; 2])
}

/// A function of each pixel's centre.
pub(super) fn sample(layout: &Layout, value: impl Fn(f64, f64) -> f64) -> Array2<f64> {
    Array2::from_shape_fn((layout.rows, layout.columns), |(row, column)| {
        let [x, y] = layout.centre(column, row);
        value(x, y)
    })
}

pub(super) fn edge(edge: Edge, condition: Condition) -> Boundary {
    Boundary {
        name: format!("{edge:?}"),
        placement: Placement::Edge(edge),
        condition,
    }
}

pub(super) fn inflow(discharge: Series) -> Condition {
    Condition::Discharge {
        discharge,
        depth: None,
    }
}

pub(super) fn gauge(at: Point) -> Gauge {
    Gauge {
        name: words::place(at),
        at,
    }
}

#[cfg(test)]
fn assert_passes(name: &str) {
    use super::{Catalog, Verdict, attempt, table};

    let catalog = Catalog::built_in();
    let case = catalog.select(&[name.to_owned()], false).unwrap()[0];
    let outcomes = [attempt(case, None, 0, 1)];
    assert_eq!(
        outcomes[0].verdict(),
        Verdict::Passed,
        "\n{}",
        table(&outcomes)
    );
}
