//! Dam breaks in laboratory flumes, against records of depth.

use super::edge;
use crate::input::Quantity;
use crate::model::{Condition, Edge, Field, GRAVITY, InitialWater, Layout, Model};
use crate::output::page::Chart;
use crate::validation::bench::{Bench, Run};
use crate::validation::data::Data;
use crate::validation::score::{largest, mean, misfit};
use crate::validation::{Result, plot};

/// The times and depths measured at each of a model's gauges.
struct Records(Vec<Vec<(f64, f64)>>);

impl Records {
    /// From a table with a row for each gauge and time. The first second is left out, since the
    /// gate takes time to open. Gives the model its gauges.
    fn read(data: &Data, model: &mut Model) -> Result<Self> {
        model.gauges = data.sheet("gauges.csv")?.gauges("gauge")?;
        let mut sheet = data.sheet("measured_depth.csv")?;
        let (names, times) = (
            sheet.texts("gauge")?,
            sheet.numbers("time_s", Quantity::Time)?,
        );
        let rows = Vec::from_iter(
            names
                .into_iter()
                .zip(times.into_iter().zip(sheet.lengths("depth_m")?)),
        );
        let of_gauge = |name: &str| {
            let own = rows
                .iter()
                .filter(|(gauge, (time, _))| gauge == name && *time > 1.0);
            own.map(|row| row.1).collect()
        };
        Ok(Self(
            model
                .gauges
                .iter()
                .map(|gauge| of_gauge(&gauge.name))
                .collect(),
        ))
    }

    /// Each gauge's root mean square error, m.
    fn misfits(&self, run: &Run) -> Vec<f64> {
        let of_gauge = |gauge| misfit(&run.gauge(gauge, |reading| reading.depth), &self.0[gauge]);
        (0..self.0.len()).map(of_gauge).collect()
    }

    /// MOD_FreeSurf2D's eq. 20A.
    fn sum_of_normalised_errors(&self, run: &Run) -> f64 {
        let peaks = self
            .0
            .iter()
            .map(|record| largest(record.iter().map(|point| point.1)));
        self.misfits(run)
            .iter()
            .zip(peaks)
            .map(|(misfit, peak)| misfit / peak)
            .sum()
    }

    fn plot(&self, bench: &mut Bench, run: &Run) {
        for (number, (gauge, measured)) in run
            .simulation
            .model()
            .gauges
            .iter()
            .zip(&self.0)
            .enumerate()
        {
            let computed = run.gauge(number, |reading| reading.depth);
            bench.plot(plot::record(&gauge.name, "Depth (m)", &computed, measured));
        }
    }
}

fn check(bench: &mut Bench, mut model: Model) -> Result {
    let records = Records::read(&bench.data()?, &mut model)?;
    let run = bench.run(&model)?;
    bench.report("depth RMSE, m", mean(records.misfits(&run)));
    records.plot(bench, &run);
    Ok(())
}

pub(super) fn cadam_sill(bench: &mut Bench) -> Result {
    check(
        bench,
        bench
            .data()?
            .basin("bed.asc", Some("initial_depth.asc"), 0.0125, 40.0)?,
    )
}

/// `grid` ends the names of the rasters.
fn bellos_flume(data: &Data, grid: &str) -> Result<Model> {
    let depth = format!("initial_depth{grid}.asc");
    let mut model = data.basin(&format!("bed{grid}.asc"), Some(&depth), 0.01, 70.0)?;
    model.boundaries.push(edge(Edge::East, Condition::Free));
    Ok(model)
}

pub(super) fn bellos(bench: &mut Bench) -> Result {
    check(bench, bellos_flume(&bench.data()?, "_square_0.025m")?)
}

/// MOD_FreeSurf2D's eq. 19: the Courant number of a wave in the 0.15 m behind the gate.
fn set_wave_courant(model: &mut Model, courant: f64) {
    model.step = Some(courant * model.layout.spacing[0] / (GRAVITY * 0.15).sqrt());
}

pub(super) fn bellos_steps(bench: &mut Bench) -> Result {
    /// The paper finds its own results accurate up to here.
    const ACCURATE: f64 = 1.4;
    let data = bench.data()?;
    let mut model = bellos_flume(&data, "")?;
    let records = Records::read(&data, &mut model)?;
    let (mut errors, mut left) = (Vec::new(), Vec::new());
    for courant in [0.3, 0.6, 1.0, 1.4, 2.0] {
        set_wave_courant(&mut model, courant);
        let run = bench.run(&model)?;
        let ledger = run.simulation.ledger();
        errors.push([courant, mean(records.misfits(&run))]);
        left.push([courant, 100.0 * ledger.current / ledger.initial]);
    }
    let accurate = |points: &[[f64; 2]]| {
        Vec::from_iter(
            points
                .iter()
                .filter(|point| point[0] <= ACCURATE)
                .map(|point| point[1]),
        )
    };
    bench.report("worst depth RMSE, m", largest(accurate(&errors)));
    let drift = accurate(&left)
        .into_iter()
        .map(|share| (share - left[0][1]).abs());
    bench.report("drift in water left, % of all", largest(drift));
    let chart = |quantity, points| {
        Chart::new("Wave Courant number", quantity)
            .line("", points)
            .including_zero()
    };
    bench.plot(chart("Depth RMSE (m)", errors).figure("Error against the step"));
    bench.plot(chart("Water left (%)", left).figure("Water in the flume after 70 s"));
    Ok(())
}

pub(super) fn bellos_grids(bench: &mut Bench) -> Result {
    let data = bench.data()?;
    let mut model = bellos_flume(&data, "")?;
    let records = Records::read(&data, &mut model)?;
    let width = data
        .sheet("width_profile.csv")?
        .series(("x_m", Quantity::Length), "width_m")?;
    let mut errors = Vec::new();
    for (columns, rows, length) in [
        (43, 7, 0.5),
        (85, 14, 0.25),
        (170, 28, 0.125),
        (340, 56, 0.0625),
    ] {
        let layout = Layout {
            origin: [-8.5, 0.0],
            ..Layout::local(columns, rows, [length, 0.4 * length])
        };
        model.layout = layout;
        model.bed = Field::from_fn(&layout, |x, y| {
            if y < width.at(x) {
                -0.002 * x
            } else {
                f64::NAN
            }
        });
        let level = Field::from_fn(&layout, |x, _| if x < 0.0 { 0.15 } else { f64::NAN });
        model.initial.water = InitialWater::Level(level);
        set_wave_courant(&mut model, 1.0);
        errors.push([
            length,
            records.sum_of_normalised_errors(&bench.run(&model)?),
        ]);
    }
    bench.report("error, finest over coarsest", errors[3][1] / errors[0][1]);
    let chart = Chart::new("Cell length (m)", "Sum of normalised errors").line("", errors);
    bench.plot(chart.including_zero().figure("Error against the grid"));
    Ok(())
}

pub(super) fn ucl_building(bench: &mut Bench) -> Result {
    const RESERVOIR: &str = "G6";
    let data = bench.data()?;
    let mut model = data.basin("bed_5cm.asc", Some("initial_depth_5cm.asc"), 0.01, 30.0)?;
    model.gauges = data.sheet("gauges.csv")?.gauges("name")?;
    let mut sheet = data.sheet("gauge_depths.csv")?;
    let mut records = Records(Vec::new());
    for gauge in &model.gauges {
        records.0.push(
            sheet
                .record(&format!("{}_depth_m", gauge.name))?
                .points()
                .to_vec(),
        );
    }
    let run = bench.run(&model)?;
    let misfits = records.misfits(&run);
    for (measure, is_upstream) in [
        ("depth RMSE below the dam, m", false),
        ("depth RMSE in the reservoir, m", true),
    ] {
        let own = (model.gauges.iter().zip(&misfits))
            .filter(|(gauge, _)| (gauge.name == RESERVOIR) == is_upstream);
        bench.report(measure, mean(own.map(|(_, misfit)| *misfit)));
    }
    records.plot(bench, &run);
    Ok(())
}
