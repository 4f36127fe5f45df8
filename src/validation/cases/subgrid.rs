//! Coarse cells on fine terrain.

use super::sample;
use crate::model::{Field, InitialWater, Layout, Model};
use crate::validation::bench::Bench;
use crate::validation::score::{critical_success_index, largest};
use crate::validation::{Result, plot, synthetic};

/// A bank three pixels wide, inside cells of sixteen, holds back a metre of water.
pub(super) fn hidden_levee(bench: &mut Bench) -> Result {
    let (layout, mut leaks) = (Layout::local(320, 256, [1.0; 2]), Vec::new());
    for degrees in [20.0_f64, 45.0] {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let across = sample(&layout, |x, y| (x - 150.0) * cos + (y - 128.0) * sin);
        let bed = across.mapv(|across| if across.abs() < 1.5 { 2.0 } else { 0.0 });
        let mut model = Model::new(layout, bed.into(), 1800.0);
        model.pixels_per_cell = [16; 2];
        model.manning = Field::Uniform(0.05);
        model.initial.water = InitialWater::Depth(across.mapv(|it| f64::from(it < -48.0)).into());
        let peaks = bench.run(&model)?.maxima()?;
        let behind = peaks
            .depth
            .iter()
            .zip(&across)
            .filter(|&(_, &across)| across > 0.0);
        leaks.push(largest(behind.map(|(&depth, _)| depth)));
        let title = format!("Peak depth, with the bank at {degrees}°");
        bench.plot(plot::depth_map(&title, &layout, &peaks.bed, &peaks.depth)?);
    }
    bench.report("depth behind, m", largest(leaks));
    Ok(())
}

pub(super) fn river(bench: &mut Bench) -> Result {
    let model = synthetic::river(1, 5.0, 1);
    let fine = bench.run(&model)?;
    let coarse = bench.run(&Model {
        pixels_per_cell: [8; 2],
        ..model.clone()
    })?;
    let mut peak_errors = Vec::new();
    for (number, gauge) in model.gauges.iter().enumerate() {
        let [found, reference] = [&coarse, &fine].map(|run| run.level(number));
        peak_errors.push((found.range().1 - reference.range().1).abs());
        let chart = plot::history("Level (m)", "40 m cells", &found)
            .line("5 m cells", plot::thinned(reference.points()));
        bench.plot(chart.figure(&format!("Gauge at {}", gauge.name)));
    }
    bench.report("peak level difference, m", largest(peak_errors));
    let peaks = [coarse.maxima()?, fine.maxima()?];
    let index = critical_success_index(peaks.each_ref().map(|it| &it.depth), model.flood_depth);
    bench.report("critical success index", index);
    bench.report("times faster", fine.seconds / coarse.seconds);
    for (title, peaks) in ["Peak depth, 40 m cells", "Peak depth, 5 m cells"]
        .iter()
        .zip(peaks)
    {
        bench.plot(plot::depth_map(
            title,
            &model.layout,
            &peaks.bed,
            &peaks.depth,
        )?);
    }
    Ok(())
}
