//! Floods over land, against the marks that they left.

use ndarray::Array2;

use super::edge;
use crate::model::{Condition, Edge, Field, InitialWater, Layout, Point, Series, Source};
use crate::output::page::Chart;
use crate::validation::bench::Bench;
use crate::validation::score::{differences, largest, mean, misfit, root_mean_square};
use crate::validation::{Result, plot};

fn distance(from: Point, to: Point) -> f64 {
    (from[0] - to[0]).hypot(from[1] - to[1])
}

/// The level in the pixel nearest each mark that is deeper than `least`, since some marks lie
/// below the terrain, and dry ground must not pass for water.
fn levels_at(
    marks: &[Point],
    layout: &Layout,
    [bed, depth]: [&Array2<f64>; 2],
    least: f64,
) -> Vec<f64> {
    let nearest = |&mark: &Point| {
        let away = |(row, column)| distance(layout.centre(column, row), mark);
        let wet = depth.indexed_iter().filter(|&(_, &depth)| depth > least);
        let pixel = wet.min_by(|a, b| away(a.0).total_cmp(&away(b.0)));
        pixel.map_or(f64::NAN, |(at, depth)| bed[at] + depth)
    };
    marks.iter().map(nearest).collect()
}

fn numbered(values: impl IntoIterator<Item = f64>) -> impl Iterator<Item = [f64; 2]> {
    (1..)
        .zip(values)
        .map(|(number, value)| [f64::from(number), value])
}

pub(super) fn malpasset(bench: &mut Bench) -> Result {
    let (data, mut marks, mut surveyed) = (bench.data()?, Vec::new(), Vec::new());
    let model = data.basin("bed_30m.asc", Some("initial_depth_30m.asc"), 0.033, 4000.0)?;
    for name in ["police_points.csv", "model_gauges.csv"] {
        let mut sheet = data.sheet(name)?;
        marks.extend(sheet.places()?);
        surveyed.extend(sheet.lengths("max_level_m")?);
    }
    let peaks = bench.run(&model)?.maxima()?;
    let found = levels_at(&marks, &model.layout, [&peaks.bed, &peaks.depth], 0.01);
    bench.report(
        "peak level RMSE, m",
        root_mean_square(differences(&found, &surveyed)),
    );
    let chart = Chart::new(
        "Police marks 1 to 17, then the scale model's gauges",
        "Peak level (m)",
    )
    .dots("computed", numbered(found))
    .dots("measured", numbered(surveyed));
    bench.plot(chart.figure("Peak levels"));
    bench.plot(plot::depth_map(
        "Peak depth",
        &model.layout,
        &peaks.bed,
        &peaks.depth,
    )?);
    Ok(())
}

pub(super) fn merewether(bench: &mut Bench, pixels_per_cell: usize) -> Result {
    const INLET: Point = [382_265.0, 6_354_280.0];
    let data = bench.data()?;
    let mut model = data.basin("bed.asc", None, 0.0, 1000.0)?;
    model.pixels_per_cell = [pixels_per_cell; 2];
    model.manning = data.field("manning.asc", "bed.asc")?;
    model.boundaries = [Edge::North, Edge::East]
        .map(|side| edge(side, Condition::Free))
        .into();
    // 19.7 m³/s over a circle of 10 m radius.
    let lattice = ndarray::indices((9, 9)).into_iter();
    let lattice = lattice.map(|(i, j)| {
        [
            INLET[0] + 2.0 * i as f64 - 8.0,
            INLET[1] + 2.0 * j as f64 - 8.0,
        ]
    });
    let spots = Vec::from_iter(lattice.filter(|&at| distance(at, INLET) <= 10.0));
    model.sources.extend(spots.iter().map(|&at| Source {
        name: "inflow".to_owned(),
        at,
        discharge: Series::constant(19.7 / spots.len() as f64),
        ..Source::default()
    }));
    let mut marks = data.sheet("observations.csv")?;
    let (places, surveyed) = (marks.places()?, marks.lengths("level_m")?);
    let peer = marks.lengths("tuflow_level_m")?;
    let end = bench.run(&model)?.fields;
    let found = levels_at(&places, &model.layout, [&end.bed, &end.depth], 0.01);
    bench.report(
        "mean level error, m",
        mean(differences(&found, &surveyed).map(f64::abs)),
    );
    let chart = Chart::new("Mark", "Level error (m)")
        .dots("computed", numbered(differences(&found, &surveyed)))
        .dots("TUFLOW", numbered(differences(&peer, &surveyed)));
    bench.plot(chart.including_zero().figure("Computed less surveyed"));
    bench.plot(plot::depth_map(
        "Depth at the end",
        &model.layout,
        &end.bed,
        &end.depth,
    )?);
    Ok(())
}

pub(super) fn monai_valley(bench: &mut Bench) -> Result {
    const REPEATS: [&str; 6] = [
        "109_105", "109_106", "109_107", "210_101", "210_102", "210_103",
    ];
    let data = bench.data()?;
    let mut model = data.basin("bed.asc", None, 0.01, 22.5)?;
    model.initial.water = InitialWater::Level(Field::Uniform(0.0));
    let wave = data.sheet("input_wave.csv")?.record("level_m")?;
    model
        .boundaries
        .push(edge(Edge::West, Condition::WaterLevel(wave)));
    model.gauges = data.sheet("gauges.csv")?.gauges("name")?;
    let (mut levels, mut runup) = (data.sheet("gauge_levels.csv")?, data.sheet("runup.csv")?);
    let run = bench.run(&model)?;

    let (mut misfits, mut peak_errors) = (Vec::new(), Vec::new());
    for (number, gauge) in model.gauges.iter().enumerate() {
        let (computed, record) = (
            run.level(number),
            levels.record(&format!("{}_level_m", gauge.name))?,
        );
        // The wave comes after 10 s.
        let during = |&&(time, _): &&(f64, f64)| (10.0..=model.duration).contains(&time);
        let measured = Vec::from_iter(record.points().iter().filter(during).copied());
        misfits.push(misfit(&computed, &measured));
        peak_errors
            .push((computed.range().1 - largest(measured.iter().map(|point| point.1))).abs());
        bench.plot(plot::record(&gauge.name, "Level (m)", &computed, &measured));
    }
    bench.report("level RMSE, m", mean(misfits));
    bench.report("worst peak error, m", largest(peak_errors));

    let (peaks, places) = (run.maxima()?, runup.places()?);
    let found = levels_at(&places, &model.layout, [&peaks.bed, &peaks.depth], 1e-3);
    let repeats = REPEATS
        .iter()
        .map(|repeat| runup.lengths(&format!("run_{repeat}_m")));
    let repeats = repeats.collect::<Result<Vec<_>>>()?;
    let beyond = |(place, &height): (usize, &f64)| {
        let measured = || repeats.iter().map(|repeat| repeat[place]);
        largest([
            0.0,
            height - largest(measured()),
            -largest(measured().map(|it| -it)) - height,
        ])
    };
    bench.report(
        "run-up outside the measured range, m",
        largest(found.iter().enumerate().map(beyond)),
    );
    let along = |heights: &[f64]| {
        Vec::from_iter(
            places
                .iter()
                .zip(heights)
                .map(|(at, &height)| [at[1], height]),
        )
    };
    let chart = Chart::new("y (m)", "Run-up (m)")
        .dots("computed", along(&found))
        .dots(
            "six repeats",
            repeats.iter().flat_map(|repeat| along(repeat)),
        );
    bench.plot(chart.figure("Run-up at three places"));
    Ok(())
}
