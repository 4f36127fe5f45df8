//! Still water, dam breaks, moving shores and waves.

use ndarray::Array2;

use super::{Problem, edge, sample, strip};
use crate::model::GRAVITY;
use crate::model::{Condition, Edge, Field, InitialWater, Layout, Model, Radiated};
use crate::output::page::Chart;
use crate::validation::bench::Bench;
use crate::validation::exact::{Bowl, DamBreak, SimpleWave};
use crate::validation::score::largest;
use crate::validation::synthetic::noise;
use crate::validation::{Result, plot};

pub(super) fn lake_at_rest(bench: &mut Bench) -> Result {
    let (layout, altitude) = (Layout::local(80, 60, [2.0; 2]), 1500.0);
    let bed = sample(&layout, |x, y| {
        altitude
            + 2.0 * (x / 17.0).sin() * (y / 11.0).cos()
            + 0.5 * noise(1, [x as u64, y as u64, 0])
    });
    let depth = bed.mapv(|bed| (altitude + 0.7 - bed).max(0.0));
    let mut model = Model::new(layout, bed.clone().into(), 600.0);
    model.manning = Field::Uniform(0.03);
    model.initial.water = InitialWater::Depth(depth.clone().into());
    let run = bench.run(&model)?;
    bench.report("speed, m/s", largest(run.speed()));
    bench.report(
        "depth change, m",
        largest((&run.fields.depth - &depth).abs()),
    );
    let levels = plot::profile(
        &layout,
        "Level (m)",
        [&run.fields.water_level, &(&bed + depth)],
    );
    bench.plot(
        levels
            .line("bed", plot::middle_row(&layout, &bed))
            .figure("A section at the end"),
    );
    Ok(())
}

pub(super) fn stoker(cells: usize) -> Problem {
    dam_break(strip(10.0, cells), [0.005, 0.001], 6.0)
}

pub(super) fn ritter(cells: usize) -> Problem {
    dam_break(strip(10.0, cells), [0.005, 0.0], 6.0)
}

pub(super) fn strong_bore(cells: usize) -> Problem {
    dam_break(
        strip(2000.0, cells),
        [10.0, 0.1],
        600.0 / (GRAVITY * 10.0).sqrt(),
    )
}

fn dam_break(layout: Layout, [reservoir, tailwater]: [f64; 2], duration: f64) -> Problem {
    let dam = 0.5 * layout.spacing[0] * layout.columns as f64;
    let mut model = Model::new(layout, Field::Uniform(0.0), duration);
    let start = Field::from_fn(&layout, |x, _| if x < dam { reservoir } else { tailwater });
    model.initial.water = InitialWater::Depth(start);
    let flood = DamBreak::new(reservoir, tailwater);
    let depth = sample(&layout, |x, _| flood.depth(x - dam, duration));
    Problem { model, depth }
}

pub(super) fn thacker(bench: &mut Bench, kind: Bowl) -> Result {
    // Whole periods end where they began, which water that never moved would do too.
    let half = bowl(kind, 100, 0.5);
    let error = half.error(&bench.run(&half.model)?);
    bench.report("the same at half a period", error);
    bowl(kind, 100, 3.0).check(bench)
}

pub(super) fn bowl(bowl: Bowl, cells: usize, periods: f64) -> Problem {
    let layout = Layout::local(cells, cells, [Bowl::SIDE / cells as f64; 2]);
    let mut model = Model::new(
        layout,
        Field::from_fn(&layout, Bowl::bed),
        periods * bowl.period(),
    );
    let [depth, u, v] =
        [0, 1, 2].map(|part| Field::from_fn(&layout, |x, y| bowl.flow([x, y], 0.0)[part]));
    model.initial.water = InitialWater::Depth(depth);
    model.initial.velocity = [u, v];
    let depth = sample(&layout, |x, y| bowl.flow([x, y], model.duration)[0]);
    Problem { model, depth }
}

/// A closed kilometre of channel.
pub(super) fn hump(wave: &SimpleWave, cells: usize, duration: f64) -> Problem {
    let layout = strip(1000.0, cells);
    let mut model = Model::new(layout, Field::Uniform(0.0), duration);
    model.initial.water = InitialWater::Depth(Field::from_fn(&layout, |x, _| wave.depth(x, 0.0)));
    model.initial.velocity[0] = Field::from_fn(&layout, |x, _| wave.velocity(x, 0.0));
    let depth = sample(&layout, |x, _| wave.depth(x, duration));
    Problem { model, depth }
}

/// What is left is measured against a wall's echo, so that damping cannot pass for radiation.
pub(super) fn radiation(bench: &mut Bench, radiated: Radiated) -> Result {
    let wave = SimpleWave {
        still_depth: 10.0,
        height: 0.1,
        width: 50.0,
        crest: 500.0,
    };
    let mut model = hump(&wave, 200, 100.0).model;
    let closed = bench.run(&model)?.fields.depth - wave.still_depth;
    model
        .boundaries
        .push(edge(Edge::East, Condition::Radiation(radiated)));
    let open = bench.run(&model)?.fields.depth - wave.still_depth;
    let height = |surface: &Array2<f64>| largest(surface.abs());
    bench.report(
        "wave left, over a wall's echo",
        height(&open) / height(&closed),
    );
    let chart = Chart::new("x (m)", "Level (m)")
        .line("open", plot::middle_row(&model.layout, &open))
        .line("with a wall", plot::middle_row(&model.layout, &closed));
    bench.plot(chart.figure("The surface after the wave has met the boundary"));
    Ok(())
}
