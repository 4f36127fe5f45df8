//! How the error falls as the cells are halved.

use super::{Problem, channels, unsteady};
use crate::model::GRAVITY;
use crate::output::page::Chart;
use crate::output::words::{self, number};
use crate::validation::Result;
use crate::validation::bench::Bench;
use crate::validation::exact::{MacDonald, SimpleWave};
use crate::validation::score::{largest, observed_order};

/// Each count of cells with its relative L1 error.
type Errors = Vec<[f64; 2]>;

fn refine(
    bench: &mut Bench,
    coarsest: usize,
    problem: impl Fn(usize) -> Problem,
) -> Result<Errors> {
    let error = |cells: usize| {
        let problem = problem(cells);
        Ok([cells as f64, problem.error(&bench.run(&problem.model)?)])
    };
    (0..4)
        .map(|halvings| coarsest << halvings)
        .map(error)
        .collect()
}

/// Above 1 if some refinement made the error larger.
fn worst_ratio(errors: &Errors) -> f64 {
    largest(errors.windows(2).map(|pair| pair[1][1] / pair[0][1]))
}

fn plot(bench: &mut Bench, studies: &[(&str, &Errors)]) {
    let logs = |errors: &Errors| Vec::from_iter(errors.iter().map(|pair| pair.map(f64::log10)));
    let mut chart = Chart::new("log₁₀ cells along x", "log₁₀ relative L1 error");
    for (name, errors) in studies {
        chart = chart.line(name, logs(errors));
    }
    let first = logs(studies[0].1);
    for (name, order) in [("first order", 1.0), ("second order", 2.0)] {
        let slope = first
            .iter()
            .map(|&[x, _]| [x, first[0][1] - order * (x - first[0][0])]);
        chart = chart.line(name, slope);
    }
    let mut figure = chart.figure("Error of depth");
    let errors = studies[0].1.iter();
    let errors = errors.map(|&[cells, error]| format!("{} on {}", number(error), number(cells)));
    figure.note = format!("{} cells.", words::list(&Vec::from_iter(errors)));
    bench.plot(figure);
}

pub(super) fn steady(bench: &mut Bench) -> Result {
    let channel = |cells| channels::macdonald(&MacDonald::SUBCRITICAL, cells);
    let mut errors = refine(bench, 25, channel)?;
    let finest = channel(400);
    errors.push([400.0, finest.error(&bench.run(&finest.model)?)]);
    bench.report("observed order", observed_order(&errors));
    bench.report("least order of a halving", -worst_ratio(&errors).log2());
    plot(bench, &[("computed", &errors)]);
    Ok(())
}

pub(super) fn wave(bench: &mut Bench) -> Result {
    let wave = SimpleWave {
        still_depth: 10.0,
        height: 0.5,
        width: 50.0,
        crest: 300.0,
    };
    let automatic = refine(bench, 100, |cells| unsteady::hump(&wave, cells, 30.0))?;
    let in_step = refine(bench, 100, |cells| {
        let mut problem = unsteady::hump(&wave, cells, 30.0);
        let crossing = problem.model.layout.spacing[0] / (GRAVITY * wave.still_depth).sqrt();
        problem.model.step = Some(0.5 * crossing);
        problem
    })?;
    bench.report("observed order", observed_order(&in_step));
    bench.report("worst error ratio, automatic step", worst_ratio(&automatic));
    plot(
        bench,
        &[
            ("wave Courant number 0.5", &in_step),
            ("automatic step", &automatic),
        ],
    );
    Ok(())
}

/// For flow with a bore, a front or a shore.
pub(super) fn rough(bench: &mut Bench, coarsest: usize, problem: fn(usize) -> Problem) -> Result {
    let errors = refine(bench, coarsest, problem)?;
    bench.report("observed order", observed_order(&errors));
    bench.report("worst error ratio", worst_ratio(&errors));
    plot(bench, &[("computed", &errors)]);
    Ok(())
}
