//! Steady flow along a strip, reached from still tailwater or a dry bed.

use super::{MM_PER_HOUR, Problem, edge, sample, strip};
use crate::model::{Condition, Edge, Field, InitialWater, Model, Rain, Series};
use crate::validation::Result;
use crate::validation::bench::Bench;
use crate::validation::exact::{Bump, MacDonald};

const CELLS: usize = 250;

/// `discharge` is for a metre of width. The bed is zero at the outlet, which is a free outfall if
/// it has no depth.
fn open_ends(model: &mut Model, discharge: f64, [inlet_depth, tail_depth]: [Option<f64>; 2]) {
    let width = model.layout.rows as f64 * model.layout.spacing[1];
    let inlet = Condition::Discharge {
        discharge: Series::constant(discharge * width),
        depth: inlet_depth.map(Series::constant),
    };
    let outlet = tail_depth.map_or(Condition::Free, |level| {
        Condition::WaterLevel(Series::constant(level))
    });
    model.boundaries = vec![edge(Edge::West, inlet), edge(Edge::East, outlet)];
    if let Some(level) = tail_depth {
        model.initial.water = InitialWater::Level(Field::Uniform(level));
    }
}

pub(super) fn bump(discharge: f64, tail_depth: f64) -> Problem {
    let (layout, bump) = (
        strip(Bump::LENGTH, CELLS),
        Bump {
            discharge,
            tail_depth,
        },
    );
    let mut model = Model::new(layout, Field::from_fn(&layout, |x, _| Bump::bed(x)), 600.0);
    open_ends(&mut model, discharge, [None, Some(tail_depth)]);
    let depth = sample(&layout, |x, _| bump.depth(x));
    Problem { model, depth }
}

pub(super) fn check(bench: &mut Bench, channel: &MacDonald) -> Result {
    macdonald(channel, CELLS).check(bench)
}

pub(super) fn macdonald(channel: &MacDonald, cells: usize) -> Problem {
    let (layout, end) = (strip(MacDonald::LENGTH, cells), MacDonald::LENGTH);
    let mut model = Model::new(
        layout,
        Field::from_fn(&layout, |x, _| channel.bed(x)),
        6000.0,
    );
    model.manning = Field::Uniform(channel.manning);
    model.rain = (channel.rain > 0.0).then(|| Rain::Uniform(Series::constant(channel.rain)));
    let inlet_depth = channel.is_supercritical(0.0).then(|| channel.depth(0.0));
    let tail_depth = (!channel.is_supercritical(end)).then(|| channel.depth(end));
    open_ends(&mut model, channel.inflow, [inlet_depth, tail_depth]);
    let depth = sample(&layout, |x, _| channel.depth(x));
    Problem { model, depth }
}

/// The kinematic wave's steady state: Manning's law carries all the rain from upslope.
pub(super) fn sheet_flow() -> Problem {
    let (layout, slope, manning, rain) = (strip(200.0, 100), 0.1_f64, 0.03, 50.0 * MM_PER_HOUR);
    let mut model = Model::new(
        layout,
        Field::from_fn(&layout, |x, _| 100.0 - slope * x),
        3600.0,
    );
    model.manning = Field::Uniform(manning);
    model.rain = Some(Rain::Uniform(Series::constant(rain)));
    model
        .boundaries
        .push(edge(Edge::East, Condition::NormalDepth { slope }));
    let depth = sample(&layout, |x, _| {
        (manning * rain * x / slope.sqrt()).powf(0.6)
    });
    Problem { model, depth }
}
